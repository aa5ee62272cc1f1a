// `W - rate * (A * B)` may run as one operation, and must then be just what its parts give.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { evaluate, failureOf, runUnlab } from '../../support/unlab';

const WAVE = 'function wave(n, m); sin(colvector(1 to n) * rowvector(1 to m) * 0.37); end\n';

/** Prints the largest difference, where NaN differs from all but NaN. */
function comparison(setUp: string, sign: string, rate: string): string {
  return `${WAVE}${setUp}
    folded = W ${sign} ${rate} * (A * B)
    product = A * B
    apart = W ${sign} ${rate} * product
    print(amax(ne(folded, apart) - isnan(folded) .* isnan(apart)))`;
}

const size = fc.constantFrom(1, 2, 7, 8, 19, 70, 130);
const form = (rows: number, columns: number) =>
  fc.constantFrom(
    `wave(${rows}, ${columns})`,
    `wave(${rows}, ${columns}) / 3.0`,
    `wave(${columns}, ${rows})'`,
    `repeat(wave(${rows}, 1), ${columns})`,
    `ones(${rows}, ${columns})`,
  );
const updates = fc
  .tuple(size, size, fc.oneof(size, fc.constant(1100)))
  .chain(([m, n, k]) =>
    fc
      .tuple(
        form(m, n),
        form(m, k),
        form(k, n),
        fc.constantFrom('+', '-'),
        fc.constantFrom('0.1', '3', '0', 'nan', 'inf', '(0.5 / 7.0)'),
      )
      .map(([w, a, b, sign, rate]) => comparison(`W = ${w}; A = ${a}; B = ${b}`, sign, rate)),
  );

test('an update has the elements that its parts give', () => {
  const property = fc.property(fc.noBias(updates), (source) => {
    expect(evaluate(source)).toBe('0');
  });
  fc.assert(property, { seed: 8, numRuns: 200 });
});

test.each(['avx2', 'off'])('so it has with UNLAB_SIMD=%s', async (setting) => {
  const sources = fc.sample(fc.noBias(updates), { seed: 9, numRuns: 60 });
  const source = WAVE + sources.map((each) => each.replace(WAVE, '')).join('\n');
  const { stdout, stderr } = await runUnlab(source, { env: { UNLAB_SIMD: setting } });
  expect(stderr + stdout).toBe('0'.repeat(60));
});

test('a subnormal update becomes zero, and later floats are not flushed', () => {
  const source = `${WAVE}W = (wave(40, 40) * 0.0 + 3e-38)'; A = wave(40, 2) * 0.0 + 1.0
    print(amax(W' - 1.25e-38 * (A * A')) == 0.0, " ", amin(W ./ 100.0) > 0.0)`;
  expect(evaluate(source)).toBe('true true');
});

test.each([
  ['1 - 2 * (3 * 4)', '-23'],
  ['x + x * (x * 2)', '6'],
  ['(x + x) - (x / 3.0) * ((x - 1.0) * (x + 0.5))', '2.5000'],
  ['sum(1 - x * (M * M))', '-77'],
  ['sum(M - M * (M * M))', '-280'],
  ['sum(M + 2 * (M * x))', '40'],
])('the same form of other values: %s', (expression, printed) => {
  const setUp = `x = 1.5; M = [1, 2; 3, 4]`;
  expect(evaluate(`${setUp}; print(${expression})`)).toBe(printed);
});

test.each([
  ['A - 0.1 * (A * A)', 'cannot multiply 30x20 by 30x20'],
  ["A - 0.1 * (A * A')", 'cannot subtract 30x30 from 30x20'],
  ["A * A' - none * (A * A')", 'cannot multiply none by'],
])('%s fails as its parts do', (expression, message) => {
  expect(failureOf(`${WAVE}A = wave(30, 20)\n${expression}`)).toContain(message);
});

test('grad sees through it', () => {
  const source = `${WAVE}function loss(data, P); sum(P - 2 * (P * P)); end
    M = wave(40, 40); J = ones(40, 40)
    print(amax(abs(grad(M, 0, loss).grad - (1 - 2 * (J * M' + M' * J)))) < 1e-4)`;
  expect(evaluate(source)).toBe('true');
});
