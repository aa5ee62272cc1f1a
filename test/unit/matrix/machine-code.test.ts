// Kernels in machine code must give the very bits that their WebAssembly gives.
import fs from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import type { Instruction, Kernel } from '../../../interpreter/matrix/backend';
import { VECTOR_OPS } from '../../../interpreter/matrix/cpu/wasm/vector-math';
import { detectLanes } from '../../../interpreter/matrix/cpu/x64/machine';
import { writeStage } from '../../../interpreter/matrix/cpu/x64/stage';
import { SCALAR_UNARY, type ElementOp } from '../../../interpreter/matrix/operations';
import { openBackend, randomData } from './support';

const OPS = Object.keys(VECTOR_OPS) as ElementOp[];
const SPECIALS = [0, -0, 1, -1, 0.5, 2.5, -1.5, 1e-40, 3e38, Infinity, -Infinity, NaN];
const MARGIN = 20;

const arityOf = (op: ElementOp) => (op === 'select' ? 3 : op in SCALAR_UNARY ? 1 : 2);
const inputsOf = (count: number): Instruction[] =>
  Array.from({ length: count }, (_, index) => ({ op: 'input', index }));

function kernelOf(instructions: Instruction[], results = [instructions.length - 1]): Kernel {
  return { key: JSON.stringify([instructions, results]), instructions, results };
}

function single(op: ElementOp): Kernel {
  const inputs = inputsOf(arityOf(op));
  return kernelOf([...inputs, { op, operands: inputs.map((_, position) => position) }]);
}

/** Special values in every pairing, floats of every exponent, and ordinary ones. */
function dataOf(count: number, input: number): Float32Array {
  const data = randomData(count, input, -6, 6);
  const bits = new Int32Array(data.buffer);
  const { length } = SPECIALS;
  for (let i = 0; i < count; i++) {
    if (i < Math.min(length ** 3, count / 3)) {
      data[i] = SPECIALS[Math.floor(i / length ** (input % 3)) % length];
    } else if (i % 2 === 0) bits[i] = Math.imul(i + input, 0x9e3779b1);
  }
  return data;
}

const LAYOUTS = {
  rows: (_rows: number, columns: number) => [columns, 1],
  columns: (rows: number) => [1, rows],
  repeatedColumn: () => [1, 0],
  repeatedRow: () => [0, 1],
  repeatedElement: () => [0, 0],
};
type Layout = keyof typeof LAYOUTS;

function run(
  { backend, store }: ReturnType<typeof openBackend>,
  kernel: Kernel,
  rows: number,
  columns: number,
  layouts: Layout[],
): Float32Array[] {
  const count = rows * columns;
  const inputs = layouts.map((layout, index) => {
    const [rowStride, columnStride] = LAYOUTS[layout](rows, columns);
    return { buffer: store(dataOf(count, index)), rowStride, columnStride };
  });
  // Each output is followed by a neighbour that must stay as it is.
  const [outputs, neighbours] = [[], []] as ReturnType<typeof store>[][];
  kernel.results.forEach(() => {
    outputs.push(store(new Float32Array(count).fill(7)));
    neighbours.push(store(new Float32Array(MARGIN).fill(7)));
  });
  backend.map(kernel, { rows, columns, inputs, scalars: [0.25, -3], outputs });
  for (const neighbour of neighbours) {
    expect(new Set(backend.read(neighbour, 0, MARGIN))).toEqual(new Set([7]));
  }
  return outputs.map((output) => backend.read(output, 0, count));
}

function expectSame(actual: Float32Array[], expected: Float32Array[]) {
  actual.forEach((values, output) => {
    const at = values.findIndex((value, index) => !Object.is(value, expected[output][index]));
    if (at >= 0) expect.fail(`item ${at} is ${values[at]}, not ${expected[output][at]}`);
  });
}

const isX64Linux = process.platform === 'linux' && process.arch === 'x64';

test.runIf(isX64Linux)('the vectors that are found are those that the system lists', () => {
  const flags = /^flags.*/m.exec(fs.readFileSync('/proc/cpuinfo', 'utf8'))![0].split(' ');
  const widths = { avx512f: 16, avx2: 8 };
  const listed = Object.entries(widths).filter(([flag]) => flags.includes(flag));
  expect(detectLanes()).toEqual(listed.map(([, lanes]) => lanes));
});

test('every vector operation but the sine and cosine has machine code', () => {
  for (const lanes of [8, 16] as const) {
    const lacking = OPS.filter((op) => {
      const instructions = [...single(op).instructions];
      const stores = [{ position: instructions.length - 1, flush: true }];
      return writeStage({ instructions, stores }, 0, lanes) === undefined;
    });
    expect(lacking).toEqual(['sin', 'cos']);
  }
});

describe.each(detectLanes())('with vectors of %i floats', (lanes) => {
  const portable = openBackend({ UNLAB_SIMD: 'off' });
  const native = openBackend({ UNLAB_SIMD: lanes === 8 ? 'avx2' : undefined });
  const compare = (kernel: Kernel, rows: number, columns: number, layouts: Layout[]) =>
    expectSame(
      run(native, kernel, rows, columns, layouts),
      run(portable, kernel, rows, columns, layouts),
    );

  test.each(OPS)('%s', (op) => compare(single(op), 301, 203, new Array(arityOf(op)).fill('rows')));

  test('random kernels over operands of every layout', () => {
    const picks = fc.tuple(fc.nat(), fc.nat(), fc.nat());
    const kernels = fc.record({
      layouts: fc.array(fc.constantFrom(...(Object.keys(LAYOUTS) as Layout[])), {
        minLength: 1,
        maxLength: 9,
      }),
      steps: fc.array(fc.tuple(fc.constantFrom(...OPS), picks), { minLength: 1, maxLength: 23 }),
      rows: fc.constantFrom(1, 2, 7, 130),
      columns: fc.constantFrom(1, 3, 4, 8, 20, 24, 48, 1001, 1024),
    });
    const agree = fc.property(fc.noBias(kernels), ({ layouts, steps, rows, columns }) => {
      const instructions = inputsOf(layouts.length);
      instructions.push({ op: 'scalar', index: 0 }, { op: 'scalar', index: 1 });
      // As in the engine's kernels, every value is used or stored.
      let results: number[] = [];
      for (const [op, numbers] of steps) {
        const operands = numbers.slice(0, arityOf(op)).map((pick) => pick % instructions.length);
        if (numbers[2] % 4 !== 0) results = results.filter((each) => !operands.includes(each));
        results.push(instructions.length);
        instructions.push({ op, operands });
      }
      compare(kernelOf(instructions, results), rows, columns, layouts);
    });
    fc.assert(agree, { seed: 11, numRuns: 150, endOnFailure: true });
  });

  test('a stage with more live values than registers', () => {
    // Every input is used twice, the second time after all the others.
    const instructions = inputsOf(18);
    const positions = [...instructions.keys()];
    for (const second of [...positions.slice(0, 9), ...positions.slice(0, 9)]) {
      instructions.push({ op: 'select', operands: [instructions.length - 1, second, second + 9] });
    }
    const stores = [{ position: instructions.length - 1, flush: false }];
    expect(writeStage({ instructions, stores }, 0, lanes) === undefined).toBe(lanes === 8);
    compare(kernelOf(instructions), 20, 48, new Array(18).fill('rows'));
  });

  test('operands that lie beyond 2 GiB', () => {
    const roomy = openBackend({ UNLAB_SIMD: lanes === 8 ? 'avx2' : undefined });
    roomy.backend.allocate(2 ** 29);
    for (const second of ['rows', 'columns', 'repeatedColumn'] as const) {
      const call = [single('div'), 300, 320, ['rows', second]] as [
        Kernel,
        number,
        number,
        Layout[],
      ];
      expectSame(run(roomy, ...call), run(portable, ...call));
    }
  });
});
