// Looking inside a network while it trains, and having it when the run ends early.
import { expect, test } from '@playwright/test';
import fs from 'node:fs';
import path from 'node:path';
import { summarizeRun } from '../../../interpreter/figures/runs/log-reader';
import type { App } from '../support/app';
import { cell, openViewer, shareApp, stop, variable } from './pane-support';

const SETUP = `uselib("std/nn")
seed(1)
x = linspace(-1, 1, 64)
line = { x: x; y: x .* x }
function train(net, data, options = {})
    nn::fit(net, data, options + { loss: nn::mse; epochs: 1000000; monitor: false; verbose: false })
end`;
const ENDLESS = `uselib("std/nn")
x = linspace(-1, 1, 64)
net = .[ nn::dense(1, 8), tanh, nn::dense(8, 1) .]
options = { loss: nn::mse; optimizer: nn::adam(str2float(args()[1])); epochs: 1000000; verbose: false }
nn::fit(net, { x: x; y: x .* x }, options + { monitor: { haswindow: false } })`;

let app: App;
test.describe.configure({ mode: 'serial' });
shareApp({ files: { 'endless.un': ENDLESS } }, (launched) => (app = launched));

const pane = () => app.pane('network');
const layer = (name: string) => pane().getByRole('row', { name: new RegExp(`^${name} `) });
const chart = (name: string) => pane().getByRole('figure', { name });
const findings = () => pane().getByRole('note');
const dialogButton = (name: string) => app.page.getByRole('dialog').getByRole('button', { name });
const runFiles = () =>
  fs.readdirSync(path.join(app.home, 'runs')).map((name) => path.join(app.home, 'runs', name));

test('the workspace and its viewers follow the network in fit, and Stop keeps it', async () => {
  await app.run(SETUP);
  await app.enter('net = .[ nn::dense(1, 8), tanh, nn::dense(8, 1) .]; train(net, line)');
  for (const name of ['livenet', '[1]', 'params']) {
    await variable(app, name).click();
    await app.page.keyboard.press('ArrowRight');
  }
  const first = cell(await openViewer(app, 'W', 'livenet › [1] › params › W'), 1, 1);
  await expect(first).toHaveText(/\d/);
  await expect(first).not.toHaveText((await first.textContent())!);
  await app.page.getByRole('toolbar').getByRole('button', { name: /^Stop/ }).click();
  await app.expectConsole('The network so far is in the variable livenet.');
  const gain = 'nn::evaluate(livenet, line, nn::mse) < nn::evaluate(net, line, nn::mse) / 2';
  expect(await app.run(gain)).toBe('true');
});

test('so does Ctrl+C', async () => {
  await app.run('clear livenet');
  await expect(variable(app, 'livenet')).toBeHidden();
  await app.enter('train(.[ nn::dense(1, 3), nn::dense(3, 1) .], line)');
  await expect(variable(app, 'livenet')).toBeVisible();
  await app.page.keyboard.press('Control+c');
  await app.expectConsole('The network so far is in the variable livenet.');
  expect(await app.run('size(livenet[1].params.W)')).toBe('.[ 3 1 .]');
});

test('after an error the network is that of the last step, beside a livenet of the user', async () => {
  const failing = 'function fail(net, report); ::seen = net; assert(report.epoch < 3); end';
  const output = await app.run(`${failing}; livenet = 7; train(net, line, { onepoch: fail })`);
  expect(output).toContain('in the variable livenet2.');
  const same = 'all(eq(livenet2[1].params.W, seen[1].params.W))';
  expect(await app.run(`println(livenet, " ", ${same}); removevar("livenet")`)).toBe('7 true');
});

test('the pane shows the layers of a convolutional network, with charts and filters', async () => {
  await app.tab('Network').click();
  await expect(pane()).toContainText('No network in training');
  await app.enter(`pictures = { x: randu(192, 32); y: randu(2, 32) }
    net = .[ nn::image(3, 8, 8), nn::conv(3, 8, 3), relu, nn::conv(8, 4, 3), nn::batchnorm(4),
        nn::flatten(), nn::dense(64, 2) .]
    net[2].params.b[1 to 2] = -100; net[2].params.b[3 to 8] = 100
    train(net, pictures)`);
  await expect(pane().getByRole('status')).toContainText('654 parameters');
  await expect(layer('2').getByRole('gridcell')).toHaveText([
    '2 conv(3, 8, 3)',
    '8×6×6',
    '224',
    /\d/,
    /\d/,
    '',
  ]);
  await expect(chart('Filters').getByRole('img')).toHaveCount(8);
  for (const name of ['Weights', 'Gradients', 'Activations']) {
    await expect(chart(name).getByRole('img')).toHaveAccessibleName(/^([2-9]|\d\d+) histograms/);
  }
  await expect(chart('Update ÷ weights')).toContainText(/\d/);
  await app.screenshot('network-conv');
  await layer('3').click();
  await expect(chart('Dead units').locator('figcaption')).toHaveText('Dead units 25%');
  await expect(findings()).toHaveCount(0);
  await stop(app);
});

test('attention is a picture for each head, and blocks list their layers', async () => {
  await app.run(`tokens = ceil(9 * randu(12, 8))
    net = .[ nn::embedding(9, 16), nn::transformer(16, 2, { causal: true }), nn::dense(16, 9) .]
    r = train(net, { x: tokens; y: tokens }, { loss: nn::crossentropy; epochs: 20 })`);
  await expect(layer('2')).toContainText('12×163,280');
  await layer('2.1.2').click();
  const heads = chart('Attention').getByRole('img');
  await expect(heads).toHaveCount(2);
  // The first query sees the first key alone.
  const opacities = await heads.first().evaluate((canvas: HTMLCanvasElement) => {
    const { data } = canvas.getContext('2d')!.getImageData(0, 0, 12, 1);
    return [...data].filter((_, index) => index % 4 === 3);
  });
  expect(opacities).toEqual([255, ...Array(11).fill(0)]);
  await expect(findings()).toHaveCount(0);
  await app.command('Network');
  await app.command('Maximize or Restore Pane');
  await app.screenshot('network-attention');
  await app.command('Maximize or Restore Pane');
});

test('it names the layer where gradients vanish, explode or first turn NaN', async () => {
  const stack = (layer: string) =>
    `net = .[.]; for i in 1 to 8; append(net, .[ ${layer} .]); end; r = train(net, line, { epochs: 1 })`;
  const scaled = (factor: number) =>
    `nn::layer({ b: zeros(1, 1) }, @(p, x, training) ${factor} * x + p.b)`;
  await app.run(stack(scaled(0.2)));
  await expect(findings()).toContainText(/^Gradients vanish at layer 3, .* 3,100 times smaller/);
  await app.run(stack(scaled(5)));
  await expect(findings()).toContainText(/^Gradients explode at layer 3, .* 3,100 times/);

  // The root's slope is infinite from the 30th step on, while its value stays finite.
  await app.run(`steps = 0
    function turn(batch); ::steps = steps + 1; batch; end
    bend = nn::layer({}, @(p, x, training) x + sqrt(0 * x + max(0, 30 - ::steps)))
    net = .[ nn::dense(1, 4), tanh, nn::dense(4, 4), bend, nn::dense(4, 1) .]
    r = train(net, line, { epochs: 40; augment: turn })`);
  await expect(findings().first()).toContainText(
    /^Gradients first turn NaN at layer 3, dense\(4, 4\), in step 30. They come from layer 4/,
  );
  await app.screenshot('network-nan');
  await app.run('r = train(.[ nn::dense(1, 4), log, nn::dense(4, 1) .], line, { epochs: 1 })');
  await expect(findings()).toHaveText(['Outputs first turn NaN at layer 2, log, in step 1.']);
});

test("a loop of one's own gets the same with one call", async () => {
  await app.run(`model = { W: [50; 0.1]; V: [1, 1] }
    for step in 1 to 5
        result = grad(model, @(p) nn::mse(p.V * tanh(p.W * x), x))
        nn::watch(model, result, { H: tanh(model.W * x) })
        model = model .- 0.01 .* result.grad
    end`);
  await expect(pane().getByRole('row')).toHaveText([/^Layer/, /V2/, /W2/, /H247%/]);
  await layer('H').click();
  await expect(chart('Saturated units')).toContainText('47%');
  expect(await app.run('keys(livenet)')).toMatch(/V.*W/);
});

test('closed, the pane has no layer run for it; open, it leaves the result as it is', async () => {
  const counting = `calls = 0
    function noisy(p, x, training); ::calls = ::calls + 1; x + 0.1 * rand(); end
    seed(2); net = .[ nn::dense(1, 1), nn::layer({}, noisy) .]
    r = train(net, line, { epochs: 5 }); println(calls, " ", r.history[5].loss)`;
  const [callsOpen, lossOpen] = (await app.run(counting)).split(' ');
  await app.command('Network');
  await app.command('Close Tab');
  expect(await app.run(counting)).toBe(`10 ${lossOpen}`);
  expect(Number(callsOpen)).toBeGreaterThan(10);
});

async function startEndless(rate: string): Promise<void> {
  await app.open('endless.un');
  await app.command('Run with Arguments');
  await app.page.keyboard.type(`${rate}\n`);
  await app.tab('Runs').click();
  const newest = app.pane('runs').locator('tbody tr').first();
  await expect(newest).toContainText(
    new RegExp(`^endless.unRunning.*loss \\d.*endless.un ${rate}`),
  );
}

test('Restart asks first, and the Runs pane has the script, options and network', async () => {
  await startEndless('0.01');
  await app.command('Restart');
  await dialogButton('Cancel').click();
  await expect(app.pane('runs')).toContainText('Running');
  await app.command('Restart');
  await dialogButton('Stop and Restart').click();
  await expect(app.pane('runs')).toContainText('Interrupted');

  await app.pane('runs').getByRole('button', { name: 'Script, Options and Network' }).click();
  const details = app.page.getByRole('region', { name: 'Run details' });
  await expect(details).toContainText(/optimizer.rate0.01.*25 parameters1 denseW 8×1, b 8×1/);
  await app.screenshot('run-details');
  await details.getByRole('button', { name: 'Open as It Ran' }).click();
  await expect.poll(() => app.editorText()).toBe(ENDLESS);
  await details.getByRole('button', { name: 'Load Its Network' }).click();
  expect(await app.run('size(nn::predict(savednet, [1, 2]))')).toBe('.[ 1 2 .]');
});

test('closing the window asks first, and the run is logged as interrupted, with its network', async () => {
  await startEndless('0.02');
  await expect(app.pane('runs').locator('tbody tr').last()).toContainText('· optimizer.rate 0.01');
  const window = await app.electron.browserWindow(app.page);
  await window.evaluate((own) => own.close());
  await app.screenshot('quit-during-run');
  await dialogButton('Cancel').click();
  await expect(app.page.getByRole('status', { name: 'Interpreter' })).toHaveText('Running');
  await window.evaluate((own) => own.close());
  const closed = app.electron.waitForEvent('close');
  await dialogButton('Stop and Quit').dispatchEvent('click');
  await closed;
  const logs = runFiles().filter((file) => file.endsWith('.jsonl'));
  expect(logs.map((log) => summarizeRun(log).progress.state)).toEqual([
    'interrupted',
    'interrupted',
  ]);
  expect(runFiles().filter((file) => file.endsWith('.net'))).toHaveLength(2);
});
