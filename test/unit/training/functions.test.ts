// The network built-ins against PyTorch. After a change to a kernel, try more and larger cases:
// TORCH_ROUNDS=20 TORCH_SCALE=4 npx vitest run test/unit/training/functions.test.ts
import { beforeAll, expect, test } from 'vitest';
import { scratchFolder } from '../../support/folders';
import { evaluate, failureOf, runUnlab } from '../../support/unlab';
import { COMPARE, runPython } from './torch';

const { TORCH_ROUNDS, TORCH_SCALE = 2 } = process.env;
const folder = scratchFolder();
let cases: { code: string; inputs: Record<string, number[]> }[];

beforeAll(async () => {
  cases = await runPython('torch_functions.py', folder, TORCH_ROUNDS ?? 8, TORCH_SCALE);
});

const CHECK = `${COMPARE}
arrays = loadnpz("cases.npz")?
function stored(number, name); arrays[format(number, ".", name)]; end
function weighted(data, p); sum(data.f(p) .* data.slope); end
function check(number, label, names, f)
    p = {}
    for name in names; p[name] = stored(number, name); end
    compare(label, f(p), stored(number, "output"))
    found = grad(p, { f: f; slope: stored(number, "slope") }, weighted).grad
    for name in names; compare(label + ": d" + name, found[name], stored(number, "d" + name)); end
end`;

test.each([
  ['cpu', {}],
  ['cpu', { UNLAB_SIMD: 'avx2', UNLAB_THREADS: '5' }],
  ['cpu', { UNLAB_BLAS: 'off' }],
  ['webgpu', {}],
] as const)('outputs and gradients on %s %j', async (backend, env) => {
  // A software GPU is slow to compile each shape's shaders.
  const chosen = backend === 'webgpu' && !TORCH_ROUNDS ? cases.slice(0, cases.length / 4) : cases;
  const checks = chosen.map(({ code, inputs }, i) => {
    const label = JSON.stringify(`${code} of ${JSON.stringify(inputs)}`);
    const names = Object.keys(inputs).map((name) => `"${name}"`);
    return `function f${i}(p); ${code}; end; check(${i}, ${label}, .[ ${names} .], f${i})`;
  });
  const source = [CHECK, ...checks, 'print("done")'].join('\n');
  expect(await runUnlab(source, { backend, folder, env })).toEqual({
    stdout: 'done',
    stderr: '',
    status: 0,
  });
});

test('a maximum passes NaN on, and an empty batch gives an empty result', () => {
  const source = `x = vcat([1; nan; 3; 2], ones(396, 1))
    print(sum(isnan(maxpool2d(x, .[ 1, 20, 20 .], { size: 2 }))), " ")
    print(size(conv2d(zeros(9, 0), .[ 1, 3, 3 .], ones(2, 4), none, { size: 2 })))`;
  expect(evaluate(source)).toBe('1 .[ 8 0 .]');
});

test.each([
  ['conv2d(x, .[ 1, 4, 4 .], ones(1, 9), none, { size: 3 })', 'need 16 rows, but x has 18'],
  ['conv2d(x, shape, ones(1, 9), none, { size: 3 })', 'W must be a 1x18 matrix'],
  ['conv2d(x, shape, ones(3, 1), none, { size: 1; groups: 2 })', '2 groups must divide'],
  ['conv2d(x, shape, ones(1, 8), none, { size: 2; dilation: 3 })', 'the window covers 4x4'],
  ['conv2d(x, shape, ones(1, 2), none, { size: 1; padding: 100000 })', 'too large'],
  ['maxpool2d(x, shape, { size: 2; strides: 1 })', 'window has no field strides'],
  ['maxpool2d(x, shape, { size: 2; stride: 0 })', 'window.stride must be from 1'],
  ['avgpool2d(x, shape, { size: 2; padding: 2 })', 'at most half'],
  ['attend(x, x, x, { heads: 4 })', '4 heads must divide the width'],
  ['attend(x, x, x, { length: 2 })', 'do not make sequences of 2'],
  ['grusteps(x, { U: ones(8, 2) }, 5)', 'weights.U must be a 6x2 matrix'],
])('%s says what is wrong', (call, message) => {
  expect(failureOf(`x = ones(18, 5); shape = .[ 2, 3, 3 .]; ${call}`)).toContain(message);
});
