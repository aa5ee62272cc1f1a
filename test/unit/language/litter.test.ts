// An outermost loop frees the matrices that it has dropped, and no others.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { startTestHost } from '../../support/host';
import { FRAMED, evaluate, runUnlab } from '../../support/unlab';

/** Large enough that each pass is followed by a census. */
const MAKE = '(ones(300, 300) * 1.0 + i)';
const CHURN = `for j in 1 to 3; litter = ${MAKE}' + j; end`;

test.each([
  ['an array', 'held = .[ 1, .[ NEW .] .]', 'held[2][1]'],
  ['a structure', 'held = { a: { b: NEW } }', 'held.a.b'],
  ['a matrix array', 'held = matrixarray(NEW)', 'matrix(held)'],
  ['a row slice', 'held = matrixarray(NEW)[2]', 'repeat(rowvector(held), 300)'],
  ['a weak reference', 'held = weak(.[ NEW .])', 'strong(held)[1]'],
  ['a container that holds itself', 'held = .[ 1, NEW .]; held[1] = held', 'held[1][2]'],
  ['a very long array', 'held = .[ 0 fill 100000 .]; held[7] = NEW', 'held[7]'],
  ["a built-in's name", 'pi = NEW', 'pi'],
  ['a module', 'outer::inner::held = NEW', 'outer::inner::held'],
  ['a variable that a function set', 'remember(NEW)', 'outer::kept'],
  [
    'an import of a removed module',
    'gone::held = NEW; usevar("gone::held"); removemod("gone")',
    'held',
  ],
])('a matrix in %s is kept', (_, store, fetch) => {
  const source = `module outer; module inner; end; end; module gone; end
    function remember(M); outer::kept = M; end
    for i in 4 to 4
      ${store.replace('NEW', MAKE)}
      ${CHURN}
      print(mean(${fetch}))
    end`;
  expect(evaluate(source)).toBe('5');
});

test.each([
  ['for M in .[ NEW, NEW + 1 .]', '5 6 '],
  ['for M in .[ NEW .]; for N in .[ M + 2, M + 3 .]; M = N', '7 8 '],
])('what a loop walks through is kept: %s', (header, printed) => {
  const ends = 'end; '.repeat(header.split('for').length - 1);
  const source = `i = 4; ${header.replaceAll('NEW', MAKE)}; ${CHURN}; print(mean(M), " "); ${ends}`;
  expect(evaluate(source)).toBe(printed);
});

test('the matrices of a function that runs a script are kept', async () => {
  const source = `i = 4
    function outer(); own = ${MAKE}; run("churn.un"); own; end
    print(mean(${MAKE} + outer()))`;
  const { stdout, stderr } = await runUnlab(source, { files: { 'churn.un': CHURN } });
  expect(stderr + stdout).toBe('10');
});

test('loops that copy and replace matrices give what framed code gives', () => {
  const place = fc.constantFrom('A', 'B', 'C', 'p.a', 'q.a', 'list[1]');
  const value = fc.oneof(
    place,
    place.map((a) => `${a}'`),
    place.map((a) => `tanh(${a}) + i`),
    place.map((a) => `same(${a})`),
    fc.tuple(place, place).map(([a, b]) => `${a} - 0.001 * (${b} * ${a})`),
    fc.tuple(place, place).map(([a, b]) => `0.5 * ${a} + 0.25 * ${b}`),
  );
  const assignment = fc.tuple(place, value).map(([a, b]) => `${a} = ${b}`);
  const statement = fc.oneof(
    { weight: 5, arbitrary: assignment },
    fc.constantFrom('q = p', 'p = p .* 0.5', 'p = { a: A }', 'list = .[ B .] + list'),
    assignment.map((inner) => `for j in 1 to 2; ${inner}; end`),
    fc.tuple(value, assignment).map(([a, inner]) => `for C in .[ ${a}, A + 1 .]; ${inner}; end`),
  );
  const property = fc.property(fc.array(statement, { minLength: 1, maxLength: 6 }), (body) => {
    const source = `function same(x); x; end
      A = sin(colvector(1 to 270) * rowvector(1 to 270)); B = A + 1; C = A'
      p = { a: B * 2.0 }; q = { a: A }; list = .[ C - 1 .]
      for i in 1 to 4\n${body.join('\n')}\nend
      for M in .[ A, B, C, p.a, q.a .] + list; print(sum(M), " "); end`;
    expect(evaluate(source)).toBe(evaluate(FRAMED + source));
  });
  fc.assert(property, { seed: 3, numRuns: 80 });
});

test.each(['W = tanh(W * X) + 1', 'net = step(net)'])(
  'a training loop uses the same few buffers again: %s',
  async (pass) => {
    const host = startTestHost();
    try {
      await host.printed(`function step(net); { W: tanh(net.W * X) + 1 }; end
      X = randu(256, 256); W = X; net = { W: X }
      for i in 1 to 100; ${pass}; end`);
      const { engine } = await host.client.call('status', {});
      const matrixBytes = 4 * 256 * 256;
      expect((engine.liveBytes + engine.pooledBytes) / matrixBytes).toBeLessThan(8);
    } finally {
      await host.stop();
    }
  },
);
