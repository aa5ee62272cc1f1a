// What nn::fit promises about its figures, its checkpoints and bad data.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import path from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { scratchFolder } from '../../support/folders';
import { LastingHost } from '../../support/lasting-host';
import { CLI, isolatedEnvironment, writeFiles } from '../../support/unlab';

const host = new LastingHost();
afterAll(() => host.stop());

const PROBLEM = `uselib("std/nn")
seed(1)
x = randn(4, 24)
data = { x: x; y: x[1, :] .* x[2, :] }
net = .[ nn::dense(4, 8), nn::batchnorm(8), relu, nn::dropout(0.1), nn::dense(8, 1) .]
o = { loss: nn::mse; optimizer: nn::adam(0.01); batch: 8; epochs: 2; monitor: false; verbose: false }
kept = { checkpoint: "a.ck" } + o
distance = @(a, b) amax(abs(nn::predict(a, x) - nn::predict(b, x)))
`;
const fixture = (name: string) => fs.readFileSync(path.join(__dirname, 'fixtures', name));
const run = (source: string) => host.runUnlab(PROBLEM + source);

async function output(source: string): Promise<string> {
  const { stdout, stderr } = await run(source);
  expect(stderr).toBe('');
  return stdout;
}

describe('checkpoints', () => {
  test.each([
    ['net[3] = tanh', 'it has "3 relu" where this network has "3 tanh"'],
    ['net[4] = nn::dropout(0.5)', '"4 dropout(0.5)"'],
    ['net[1] = nn::freeze(net[1])', '"1 dense(4, 8), frozen"'],
    ['push(net, sigmoid)', '"6 sigmoid"'],
    ['kept.optimizer = nn::sgd(0.01, 0)', 'is for adam on 24 samples'],
    ['kept.optimizer = nn::adamw(0.01, 0.5)', 'decay 0.5'],
  ])('one is refused after %s, and left alone', async (change, message) => {
    const source = `first = nn::fit(net, data, kept)?; original = clone(net); ${change}
      println(nn::fit(net, data, kept))
      print(distance(first.net, (nn::fit(original, data, { checkpoint: "a.ck" } + o)?).net))`;
    const [refusal, distance] = (await output(source)).split('\n');
    expect(refusal).toContain(message);
    expect(distance).toBe('0');
  });

  test('resuming says so in one line, also at another rate', async () => {
    const source = `nn::fit(net, data, kept)?
      nn::fit(net, data, { epochs: 3; verbose: true; optimizer: nn::adam(0.001) } + kept)?`;
    expect(await output(source)).toMatch(
      /^resuming from a.ck at step 6, with 2 of 3 epochs done\nepoch 3 .*\n$/,
    );
  });

  test('running statistics, frozen weights and augmentation resume exactly', async () => {
    const source = `net[1] = nn::freeze(net[1])
      more = { augment: @(b) { x: b.x + 0.1 * randn(4, 8); y: b.y }; clip: 1; epochs: 4 }
      seed(2); whole = nn::fit(net, data, more + o)?
      seed(2); nn::fit(net, data, { epochs: 2 } + more + kept)?
      given = net[1].params.W
      net[1] = nn::freeze(nn::dense(4, 8))
      resumed = nn::fit(net, data, more + kept)?
      print(distance(whole.net, resumed.net), " ", amax(abs(resumed.net[1].params.W - given)), " ")
      print(resumed.net[2].running.batches, " ", net[2].running.batches)`;
    expect(await output(source)).toBe('0 0 12 0');
  });

  test('other data get a warning, and the best epoch is measured again', async () => {
    const source = `nn::fit(net, data, { validation: data } + kept)?
      other = clone(data); other.y[1, 24] += 100
      result = nn::fit(net, data, { validation: other; epochs: 3; patience: 5 } + kept)?
      print(load("a.ck")[1].best.loss - nn::evaluate(result.net, other, nn::mse))
      nn::fit(net, other, { validation: other; loss: nn::mae } + kept)?`;
    const { stdout, stderr } = await run(source);
    expect(stdout).toBe('0');
    expect(stderr).toMatch(/with other validation data,.*\n.*with other data and another loss,/);
  });

  test('an unwritable one is found before the first step', async () => {
    const source = `result = nn::fit(net, data, { checkpoint: "no/a.ck"; loss: @(a, b) exit(3) } + o)
      print(errorkind(result), " ", result)`;
    expect(await output(source)).toMatch(/^io .*no\/a.ck/);
  });

  test('a later failure to write costs one warning, and not the network', async () => {
    const source = `mkdir("d")?
      result = nn::fit(net, data, { checkpoint: "d/a.ck"; onepoch: @(n, r) rmdir("d") } + o)?
      print(result.stopped, " ", result.epochs)`;
    expect(await run(source)).toMatchObject({
      stdout: 'finished 2',
      stderr: expect.stringMatching(/^warning: .*checkpoint was not written.*\n$/),
    });
  });

  test("the last release's checkpoint resumes, and its network loads", async () => {
    const names = ['version1-checkpoint.bin', 'version1-network.bin'];
    const source = `${fixture('version1.un')}
      saved = load("${names[1]}")?
      result = nn::fit(net, data.training, { epochs: 4; checkpoint: "${names[0]}" } + options)?
      for each in .[ saved[1], result.net .]; print(amax(abs(nn::predict(each, x) - saved[2])) < 1e-4, " "); end
      print(load("${names[0]}")[1].version, " ", length(result.history))`;
    const files = Object.fromEntries(names.map((name) => [name, fixture(name)]));
    expect(await host.runUnlab(source, { files })).toMatchObject({
      stdout: 'true true 2 4',
      stderr: '',
    });
  });

  test('a stored checkpoint of version 2 resumes', async () => {
    const files = { 'version2-checkpoint.bin': fixture('version2-checkpoint.bin') };
    expect(await host.runUnlab(String(fixture('version2.un')), { files })).toMatchObject({
      stdout: expect.stringMatching(/^resuming .* at step 2,.*\nepoch 2 loss \d/),
      stderr: '',
    });
  });

  const folder = scratchFolder();
  test('SIGTERM in the middle of a step loses nothing', async () => {
    const source = `${PROBLEM}calls = 0
      function stalling(output, y)
          ::calls += 1
          if calls == 2 and not exist("a.ck"); println("stalled"); while true; end; end
          nn::mse(output, y)
      end
      seed(2); resumed = nn::fit(net, data, { loss: stalling } + kept)?
      seed(2); whole = nn::fit(net, data, o)?
      print(calls, " ", distance(whole.net, resumed.net), " ", whole.history == resumed.history)`;
    writeFiles(folder, { 'main.un': source });
    const env = isolatedEnvironment(folder);
    const child = spawn(process.execPath, [CLI, 'main.un'], { cwd: folder, env });
    await once(child.stdout, 'data');
    child.kill('SIGTERM');
    expect((await once(child, 'close'))[0]).toBe(143);
    const files = { 'a.ck': fs.readFileSync(path.join(folder, 'a.ck')) };
    expect(await host.runUnlab(source, { files })).toMatchObject({ stdout: '5 0 true' });
  });
});

describe('figures that are not finite', () => {
  const MASKED = 'masked = @(out, y) nn::mse(where(isnan(y), 0, out), where(isnan(y), 0, y))\n';

  test.each([
    ['data.x[3, 17] = nan', 'the data has NaN in row 3 of sample 17 of x'],
    ['data.y[1, 2] = nan', 'the data has NaN in row 1 of sample 2 of y'],
    ['o.validation = clone(data); o.validation.x[2, 9] = nan', 'validation has NaN in row 2 of'],
    // This loss is finite, but its gradient is not.
    ['data.y[1, 5] = nan; o.loss = @(a, y) mean(where(isnan(y), 0, (a - y) .^ 2))', 'sample 5'],
  ])('after %s, fit fails and names the place', async (change, message) => {
    expect(await run(`${change}\nnn::fit(net, data, o)`)).toMatchObject({
      status: 1,
      stderr: expect.stringContaining(message),
    });
  });

  test('a loss that copes with NaN goes on working, and is not blamed for a divergence', async () => {
    const source = `${MASKED}data.y[1, 5] = nan; o.loss = masked`;
    expect(await output(`${source}\nprint((nn::fit(net, data, o)?).history[2].loss < 9)`)).toBe(
      'true',
    );
    expect(
      await run(`${source}; o.optimizer = nn::sgd(1e30, 0)\nnn::fit(net, data, o)?`),
    ).toMatchObject({
      status: 0,
      stderr: expect.stringMatching(/^warning: nn::fit: the loss is \S+ at step 2;.*\n$/),
    });
  });

  test.each([4, 6])('a step %i to NaN is never the best epoch, nor saved', async (step) => {
    const source = `kept.optimizer = nn::sgd(@(step) step == ${step} and nan or 0.05, 0)
      result = nn::fit(net, data, { epochs: 9; patience: 2 } + kept)?
      print(result.stopped, " ", result.best, " ", sum(isnan(nn::predict(result.net, x))), " ")
      print(length(load("a.ck")[1].history))`;
    expect(await run(source)).toMatchObject({
      stdout: 'early 1 0 1',
      stderr: expect.stringMatching(new RegExp(`^warning: .* step ${step === 4 ? 5 : 6};.*\\n$`)),
    });
  });
});

test('the best network comes with its own running statistics', async () => {
  const source = `test = { x: randn(4, 50); y: randn(1, 50) }
    result = nn::fit(net, data, { validation: test; epochs: 200; patience: 3 } + o)?
    print(result.epochs - result.best, " ", result.history[result.best].val_loss - nn::evaluate(result.net, test, nn::mse))`;
  expect(await output(source)).toBe('3 0');
});

test('a stratified holdout keeps the share of each class, and every sample', async () => {
  const source = `labels = hcat(ones(1, 90), 2 * ones(1, 5), 3 * ones(1, 25))
    for y in .[ labels, onehot(labels, 3) .]
        parts = nn::holdout({ x: rowvector(1 to 120); y: y }, 0.2, { stratify: true })
        held = labels[parts.validation.x]
        print(map(1 to 3, @(k) sum(eq(held, k))), sum(parts.validation.x) + sum(parts.training.x))
    end`;
  expect(await output(source)).toBe('.[ 18 1 5 .]7260'.repeat(2));
});

test.each([
  ['nn::crossentropy([1, 0; 2, 0; -inf, 0], [2, 3])', '0.7059'],
  ['nn::binarycrossentropy([-inf, inf], [0, 1])', '0'],
  ['nn::accuracy([1; 0; 0; 1; 1; 0], [1; 2; 2])', '0.6667'],
  ['nn::accuracy([nan, 1; nan, 0], [1, 1])', '0.5000'],
  ['matrixarray(nn::confusion([2, 0, 1, 5; 1, 3, 0, 0], [1, 2, 2, 2]))[2]', '[ 2 1 ]'],
  ['matrixarray(nn::confusion([2, -1, 1], [1, 1, 1]))[2]', '[ 1 2 ]'],
  ['nn::evaluate(.[.], { x: rowvector(1 to 5000); y: zeros(1, 5000) }, @(a, y) amax(a))', '5000'],
  ['size(nn::predict(.[ nn::sequence(2), @(x) x[1 to 3, :], nn::dense(3, 5) .], x))', '.[ 5 24 .]'],
  ['size(nn::predict(.[ nn::sequence(2), @(x) -x, nn::last() .], ones(6, 300)))', '.[ 2 300 .]'],
])('%s is %s', async (code, expected) => {
  expect(await output(`print(${code})`)).toBe(expected);
});

test('generate follows the logits, at its temperature', async () => {
  const source = `counter = .[ nn::embedding(3, 3) .]
    counter[1].params.W = log([0.1, 0.1, 0.8; 0.8, 0.1, 0.1; 0.1, 0.8, 0.1])
    print(nn::generate(counter, .[ 3, 1 .], 4, { temperature: 0 }))
    for temperature in .[ 1, 3 .]
        drawn = rowvector(nn::generate(counter, [1], 600, { temperature: temperature; context: 1 }))
        print(" ", mean(eq(drawn[2 to end], drawn[1 to end - 1])))
    end`;
  const [greedy, repeats] = (await output(source)).split('.] ');
  expect(greedy).toBe('.[ 2 3 1 2 ');
  expect(repeats.split(' ').map(Number)).toEqual([0.1, 0.25].map((p) => expect.closeTo(p, 1)));
});

test('summary lists shapes and parameters', async () => {
  const source = `nn::summary(.[
      nn::image(1, 8, 8), nn::freeze(nn::conv(1, 4, 3, { padding: "same" })), nn::maxpool(2),
      nn::sequence(16), nn::transformer(16, 2, { causal: true }), nn::last() .], ones(64, 3))`;
  expect(await output(source)).toBe(`layer                               output  parameters
input                                   64
1 image(1, 8, 8)                     1x8x8           0
2 conv(1, 4, 3, padding 1), frozen   4x8x8          40
3 maxpool(2)                         4x4x4           0
4 sequence(16)                        4x16           0
5 transformer(16, 2, causal)          4x16        3280
6 last                                  16           0
total                                             3320
trainable                                         3280
`);
});

test.each([
  ['nn::mse(ones(3, 4), ones(1, 4))', 'the output is 3x4 and the target is 1x4'],
  ['nn::binarycrossentropy(ones(3, 4), ones(3, 1))', 'must have the same shape'],
  ['nn::crossentropy(ones(3, 4), ones(3, 1))', 'the target must have that shape too'],
  ['nn::crossentropy(ones(3, 2), [1, 0])', 'for numbers that start at 0, write + 1'],
  ['nn::accuracy(ones(3, 2), [4, 1])', 'class 4 in row 1 of sample 1 is not a whole number'],
  ['nn::crossentropy(ones(3, 2), [1, 1.5])', 'class 1.5000 in row 1 of sample 2'],
  [
    'data.y = ones(1, 24); data.y[20] = 3; nn::fit(.[ nn::dense(4, 2) .], data, { loss: nn::crossentropy } + o)',
    'class 3 in row 1 of sample 20',
  ],
  ['nn::predict(.[ nn::embedding(9, 2) .], [1; 0])', 'layer 1: token 0 in row 2 of sample 1'],
  ['nn::predict(.[ nn::conv(1, 2, 1) .], x)', 'takes images, but gets 4 plain rows; put nn::image'],
  ['nn::predict(.[ nn::image(1, 3, 3) .], x)', 'layer 1, image(1, 3, 3), takes 9 rows'],
  ['nn::predict(.[ nn::image(1, 2, 2), nn::conv(3, 2, 1) .], x)', 'takes 3 channels'],
  ['nn::predict(.[ nn::image(1, 2, 2), nn::maxpool(3) .], x)', 'images of at least 3x3'],
  ['nn::predict(.[ nn::image(1, 2, 2), nn::dense(4, 1) .], x)', 'put nn::flatten() before it'],
  ['nn::predict(.[ nn::sequence(1), nn::positions(3, 1) .], x)', 'takes at most 3 tokens'],
  ['nn::predict(.[ nn::sequence(2), nn::residual(.[ nn::gru(3, 3) .]) .], x)', 'layer 2.1, gru'],
  ['nn::predict(.[ nn::residual(.[ nn::dense(4, 1) .]) .], x)', 'its layers give 1 plain rows'],
  ['nn::predict(.[ relu, .[ relu .] .], x)', 'member 2 of the network is no layer'],
  ['nn::conv(4, 4, 3, { pad: 1 })', 'nn::conv: there is no option pad'],
  ['nn::attention(10, 4)', '4 heads must divide the width'],
  ['nn::fit(nn::freeze(net), data, o)', 'nothing to train'],
])('%s says what is wrong', async (code, message) => {
  expect(await run(code)).toMatchObject({ status: 1, stderr: expect.stringContaining(message) });
});

describe.each(['cpu', 'webgpu'] as const)('a recorded step on %s', (backend) => {
  const recordingHost = backend === 'cpu' ? host : new LastingHost(backend);
  if (recordingHost !== host) afterAll(() => recordingHost.stop());

  // A loss of the script's own makes fit run its code at every step.
  test.each([
    'more = { optimizer: nn::adamw(nn::cosine(0.05, 6), 0.1); clip: 0.5; batch: 7 }',
    'more = { optimizer: nn::sgd(0.05, 0.9); augment: @(b) b.x + 0.1 * randn(4, 8) }',
    'net[2] = nn::freeze(net[2]); more = { optimizer: nn::sgd(0.05, 0) }',
    'data.x = ceil(300 * randu(4, 24)); more = {}\n' +
      'distance = @(a, b) amax(abs(nn::predict(a, data.x) - nn::predict(b, data.x)))\n' +
      'net = .[ nn::embedding(300, 2), nn::flatten(), nn::dense(8, 1) .]',
  ])('gives the very same network after %s', async (change) => {
    const { stdout, stderr } = await recordingHost.runUnlab(`${PROBLEM}${change}
      seen = .[.]
      more.onepoch = @(net, report) push(seen, net)
      seed(2); recorded = nn::fit(net, data, more + o)?; after = rand()
      seed(2); plain = nn::fit(net, data, { loss: @(a, y) nn::mse(a, y) } + more + o)?
      println(after == rand(), " ", recorded.history == plain.history, " ", distance(net, plain.net) > 0)
      println(distance(recorded.net, plain.net), " ", distance(seen[1], seen[3]))`);
    expect(stdout + stderr).toBe('true true true\n0 0\n');
  });
});

test('a stepper runs its function once for each shape, and declines one that reads', async () => {
  const source = `calls = .[.]
    function add(total, data)
      push(calls, columns(data.x))
      { state: total + data.k * sum(data.x, 2); value: total; details: .[ 2 * total, "text" .] }
    end
    s = fitstepper([0], add)
    for x in .[ [1], [2], [3, 4], [5] .]
      last = s.advance({ x: x; k: 1.0 * x[1] }, true)
    end
    println(calls, " ", item(s.state()), " ", item(last.value), " ", item(last.details[1]), last.details[2])
    reading = fitstepper([1], @(total, data) { state: total * item(total); value: total })
    println(reading.advance({}, false), " ", item(reading.state()))`;
  expect(await output(source)).toBe('.[ 1 2 .] 51 26 52text\nnone 1\n');
});

test('the samples that onepoch puts into the data are those of the next epoch', async () => {
  const source = `net = .[ nn::dense(4, 1) .]
    change = @(net, report) append(data, { x: zeros(4, 9); y: ones(1, 9) + nn::predict(net, zeros(4, 1)) })
    result = nn::fit(net, data, { optimizer: nn::sgd(0, 0); onepoch: change } + o)?
    print(result.history[2].loss)`;
  expect(Number(await output(source))).toBeCloseTo(1, 4);
});
