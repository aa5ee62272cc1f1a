// The fixed routines. Addresses and strides are in bytes; counts are in elements.
import {
  advance,
  f32x4,
  f64x2,
  i32,
  instantiate,
  Routine,
  set,
  v128,
  when,
  type Code,
} from './assembler';
import type { MultiplyAdd } from './multiply-add';

/** Eight accumulators, with their operands, are what x86-64's sixteen vector registers hold. */
export const TILE_ROWS = 4;
export const TILE_COLUMNS = 8;

export type Fold = 'sum' | 'max' | 'min';

export const FOLD_STARTS: Record<Fold, number> = { sum: 0, max: -Infinity, min: Infinity };

type Copy = (
  source: number,
  rowStride: number,
  columnStride: number,
  target: number,
  targetStride: number,
  rows: number,
  columns: number,
) => void;

type Folder = (
  source: number,
  rowStride: number,
  rows: number,
  columns: number,
  target: number,
  totals: number,
) => void;

export interface Routines {
  copy: Copy;
  /** Multiplies a packed panel of A by `tiles` packed panels of B, into a strip of C. */
  multiplyStrip(
    a: number,
    b: number,
    c: number,
    cStride: number,
    depth: number,
    tiles: number,
    accumulate: number,
  ): void;
  /** Folds each row to one element of `target`. */
  foldAlong: Record<Fold, Folder>;
  /** Folds each column likewise. `totals` is working space for a float64 for each, and one more. */
  foldDown: Record<Fold, Folder>;
}

const upTo = (count: number) => Array.from({ length: count }, (_, index) => index);
const at = (base: Code, index: Code | number, stride: Code | number) =>
  i32.add(base, i32.mul(index, stride));

function transposeBlock(routine: Routine, lines: Code[]): Code[] {
  const mix = (a: Code, b: Code, lanes: number[]) => routine.bind(v128.shuffle(a, b, lanes));
  return [
    [0, 4, 1, 5],
    [2, 6, 3, 7],
  ].flatMap((lanes) => {
    const front = mix(lines[0], lines[1], lanes);
    const back = mix(lines[2], lines[3], lanes);
    return [mix(front, back, [0, 1, 4, 5]), mix(front, back, [2, 3, 6, 7])];
  });
}

/** Vectors do the part of the rectangle that the strides allow, and single elements the rest. */
function writeCopy(): Routine {
  const routine = new Routine(7);
  const [source, rowStride, columnStride, target, targetStride, rows, columns] = routine.parameters;
  const wholeColumns = routine.bind(i32.and(columns, -4), 'i32');
  const doneRows = routine.local('i32');
  const rowOf = (row: Code) => ({
    from: routine.bind(at(source, row, rowStride), 'i32'),
    to: routine.bind(at(target, row, targetStride), 'i32'),
  });
  const copyVectors = (load: (from: Code, column: Code) => Code) =>
    routine.capture(() => {
      routine.forRange(0, rows, 1, (row) => {
        const { from, to } = rowOf(row);
        routine.forRange(0, wholeColumns, 4, (column) => {
          routine.emit(v128.store(at(to, column, 4), load(from, column)));
        });
      });
      routine.emit(set(doneRows, rows));
    });
  const copyBlocks = routine.capture(() => {
    routine.emit(set(doneRows, i32.and(rows, -4)));
    routine.forRange(0, wholeColumns, 4, (column) => {
      routine.forRange(0, doneRows, 4, (row) => {
        const from = routine.bind(at(at(source, row, 4), column, columnStride), 'i32');
        const to = routine.bind(at(at(target, column, 4), row, targetStride), 'i32');
        const lines = upTo(4).map((line) => routine.bind(v128.load(at(from, line, columnStride))));
        transposeBlock(routine, lines).forEach((line, index) => {
          routine.emit(v128.store(at(to, index, targetStride), line));
        });
      });
    });
  });
  const copySingles = (fromRow: Code | number, toRow: Code, fromColumn: Code | number) =>
    routine.capture(() =>
      routine.forRange(fromRow, toRow, 1, (row) => {
        const { from, to } = rowOf(row);
        routine.forRange(fromColumn, columns, 1, (column) => {
          routine.emit(i32.store(at(to, column, 4), i32.load(at(from, column, columnStride))));
        });
      }),
    );
  routine.emit(
    when(
      i32.equal(columnStride, 4),
      copyVectors((from, column) => v128.load(at(from, column, 4))),
    ),
    when(
      i32.equal(columnStride, 0),
      copyVectors((from) => v128.load32Splat(from)),
    ),
    when(i32.and(i32.equal(doneRows, 0), i32.equal(rowStride, 4)), copyBlocks),
    when(i32.less(wholeColumns, columns), copySingles(0, doneRows, wholeColumns)),
    copySingles(doneRows, rows, 0),
  );
  return routine;
}

function writeMultiplyStrip(multiplyAdd: MultiplyAdd): Routine {
  const routine = new Routine(7);
  const [a, b, c, cStride, depth, tiles, accumulate] = routine.parameters;
  const vectors = upTo(TILE_COLUMNS / 4);
  routine.forRange(0, tiles, 1, () => {
    const sums = upTo(TILE_ROWS).map(() => vectors.map(() => routine.bind(f32x4.constant(0))));
    const eachSum = (write: (sum: (typeof sums)[0][0], row: Code, offset: number) => Code) =>
      sums.map((line, row) => line.map((sum, part) => write(sum, at(c, row, cStride), 16 * part)));
    const nextA = routine.bind(a, 'i32');
    routine.forRange(0, depth, 1, () => {
      const right = vectors.map((part) => routine.bind(v128.load(b, 16 * part)));
      sums.forEach((line, row) => {
        const left = routine.bind(v128.load32Splat(nextA, 4 * row));
        routine.emit(line.map((sum, part) => set(sum, multiplyAdd(left, right[part], sum))));
      });
      routine.emit(advance(nextA, 4 * TILE_ROWS), advance(b, 4 * TILE_COLUMNS));
    });
    routine.emit(
      when(
        accumulate,
        eachSum((sum, row, offset) => set(sum, f32x4.add(sum, v128.load(row, offset)))),
      ),
      eachSum((sum, row, offset) => v128.store(row, sum, offset)),
      advance(c, 4 * TILE_COLUMNS),
    );
  });
  return routine;
}

/** Totals are float64, so a sum of millions is as good as its terms. `max` and `min` pass NaN by. */
const FOLD_STEPS = { sum: f64x2.add, max: f64x2.max, min: f64x2.min };

const loadPair = (address: Code, offset = 0) => f64x2.fromLowFloats(v128.load64(address, offset));

function writeFoldAlong(fold: Fold): Routine {
  const combine = FOLD_STEPS[fold];
  const routine = new Routine(6);
  const [source, rowStride, rows, columns, target] = routine.parameters;
  const whole = routine.bind(i32.and(columns, -8), 'i32');
  routine.forRange(0, rows, 1, (row) => {
    const next = routine.bind(at(source, row, rowStride), 'i32');
    const parts = upTo(4).map(() => routine.bind(f64x2.constant(FOLD_STARTS[fold])));
    routine.forRange(0, whole, 8, () => {
      routine.emit(parts.map((part, index) => set(part, combine(part, loadPair(next, 8 * index)))));
      routine.emit(advance(next, 32));
    });
    const pair = routine.bind(combine(combine(parts[0], parts[1]), combine(parts[2], parts[3])));
    const total = routine.bind(combine(pair, v128.shuffle(pair, pair, [2, 3, 0, 1])));
    routine.forRange(whole, columns, 1, () => {
      routine.emit(set(total, combine(total, loadPair(next))), advance(next, 4));
    });
    routine.emit(v128.store32(at(target, row, 4), f64x2.toLowFloats(total)));
  });
  return routine;
}

function writeFoldDown(fold: Fold): Routine {
  const combine = FOLD_STEPS[fold];
  const routine = new Routine(6);
  const [source, rowStride, rows, columns, target, totals] = routine.parameters;
  routine.forRange(0, columns, 2, (column) => {
    routine.emit(v128.store(at(totals, column, 8), f64x2.constant(FOLD_STARTS[fold])));
  });
  routine.forRange(0, rows, 1, () => {
    routine.forRange(0, columns, 2, (column) => {
      const total = routine.bind(at(totals, column, 8), 'i32');
      routine.emit(v128.store(total, combine(v128.load(total), loadPair(at(source, column, 4)))));
    });
    routine.emit(advance(source, rowStride));
  });
  routine.forRange(0, columns, 1, (column) => {
    const total = f64x2.toLowFloats(v128.load64(at(totals, column, 8)));
    routine.emit(v128.store32(at(target, column, 4), total));
  });
  return routine;
}

/** Each routine is compiled by its first call, so that a thread is ready sooner. */
export function createRoutines(memory: WebAssembly.Memory, multiplyAdd: MultiplyAdd): Routines {
  type Compiled = (...values: number[]) => number;
  const onDemand = <Name extends string>(writers: Record<Name, () => Routine>) => {
    const routines = {} as Record<Name, Compiled>;
    for (const name in writers) {
      let compiled: Compiled | undefined;
      routines[name] = (...values) => {
        routines[name] = compiled ??= instantiate<Compiled>(writers[name](), memory);
        return compiled(...values);
      };
    }
    return routines;
  };
  const eachFold = (write: (fold: Fold) => Routine) =>
    onDemand({ sum: () => write('sum'), max: () => write('max'), min: () => write('min') });
  return Object.assign(
    onDemand({ copy: writeCopy, multiplyStrip: () => writeMultiplyStrip(multiplyAdd) }),
    { foldAlong: eachFold(writeFoldAlong), foldDown: eachFold(writeFoldDown) },
  );
}
