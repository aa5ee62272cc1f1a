// The direct path: tiny matrices are plain arrays, computed at once and left to JavaScript's
// collector. Each element is worked out in float64 and rounded once.
import type { Indices } from './backend';
import { countOf, indexAt } from './indices';
import { Matrix } from './matrix';
import {
  SCALAR_BINARY,
  SCALAR_UNARY,
  type BinaryOp,
  type Direction,
  type Reduction,
  type UnaryOp,
} from './operations';

type Values = number[];

const { fround } = Math;

/** Every array starts here, so that V8 learns once that they hold doubles. */
function allocate(length: number): Values {
  return new Array<number>(length);
}

export function directMatrix(rows: number, columns: number, values: Values): Matrix {
  return new Matrix(rows, columns, values, undefined);
}

export function toValues(data: Float32Array, start = 0, count = data.length): Values {
  const result = allocate(count);
  for (let i = 0; i < count; i++) result[i] = data[start + i];
  return result;
}

function fill(length: number, value: number): Values {
  const result = allocate(length);
  for (let i = 0; i < length; i++) result[i] = value;
  return result;
}

/** By length. Values never change, so matrices may share them. */
const ONES: Values[] = [];

export function repeated(length: number, value: number): Values {
  return value === 1 ? (ONES[length] ??= fill(length, 1)) : fill(length, value);
}

export function areOnes(values: Values): boolean {
  return values === ONES[values.length] || values.every((value) => value === 1);
}

export function unary(op: UnaryOp, values: Values): Values {
  const apply = SCALAR_UNARY[op];
  const result = allocate(values.length);
  for (let i = 0; i < result.length; i++) result[i] = fround(apply(values[i]));
  return result;
}

function at(operand: Values | number, index: number): number {
  return typeof operand === 'number' ? operand : operand[index];
}

export function binary(
  op: BinaryOp,
  length: number,
  a: Values | number,
  b: Values | number,
): Values {
  // A number becomes the result's first contents, so that every loop reads two arrays.
  const number = typeof a === 'number' ? a : b;
  const result = typeof number === 'number' ? fill(length, number) : allocate(length);
  const x = typeof a === 'number' ? result : a;
  const y = typeof b === 'number' ? result : b;
  // Arithmetic has loops of its own, since a call for each element would triple its cost.
  if (op === 'add') for (let i = 0; i < length; i++) result[i] = fround(x[i] + y[i]);
  else if (op === 'sub') for (let i = 0; i < length; i++) result[i] = fround(x[i] - y[i]);
  else if (op === 'mul') for (let i = 0; i < length; i++) result[i] = fround(x[i] * y[i]);
  else if (op === 'div') for (let i = 0; i < length; i++) result[i] = fround(x[i] / y[i]);
  else {
    const apply = SCALAR_BINARY[op];
    for (let i = 0; i < length; i++) result[i] = fround(apply(x[i], y[i]));
  }
  return result;
}

export function select(condition: Values, a: Values | number, b: Values | number): Values {
  const result = allocate(condition.length);
  for (let i = 0; i < result.length; i++) result[i] = condition[i] === 0 ? at(b, i) : at(a, i);
  return result;
}

export function multiply(m: number, n: number, k: number, a: Values, b: Values): Values {
  const result = allocate(m * n);
  for (let i = 0; i < m; i++) {
    for (let j = 0; j < n; j++) {
      let sum = 0;
      for (let p = 0; p < k; p++) sum += a[i * k + p] * b[p * n + j];
      result[i * n + j] = fround(sum);
    }
  }
  return result;
}

/** A transpose or a repetition, depending on the strides. */
export function restride(
  values: Values,
  rows: number,
  columns: number,
  rowStride: number,
  columnStride: number,
): Values {
  const result = allocate(rows * columns);
  for (let i = 0; i < rows; i++) {
    for (let j = 0; j < columns; j++) {
      result[i * columns + j] = values[i * rowStride + j * columnStride];
    }
  }
  return result;
}

/** A matrix seen as `count` lines, `gap` apart, each of `length` elements that are `step` apart. */
export function linesOf(rows: number, columns: number, direction: Direction) {
  const isDown = direction === 'down';
  return {
    count: isDown ? columns : rows,
    gap: isDown ? 1 : columns,
    length: isDown ? rows : columns,
    step: isDown ? columns : 1,
  };
}

/** The position in a line of its first largest (`sign` 1) or smallest (-1) element. */
export function findExtreme(
  values: ArrayLike<number>,
  start: number,
  step: number,
  length: number,
  sign: number,
): number {
  let position = 0;
  let best = sign * values[start];
  for (let i = 1; i < length; i++) {
    const value = sign * values[start + i * step];
    if (value > best || (Number.isNaN(best) && !Number.isNaN(value))) {
      best = value;
      position = i;
    }
  }
  return position;
}

export function reduce(
  op: Reduction,
  values: Values,
  rows: number,
  columns: number,
  direction: Direction,
): Values {
  const { count, gap, length, step } = linesOf(rows, columns, direction);
  const result = allocate(count);
  for (let line = 0; line < count; line++) {
    const start = line * gap;
    if (op === 'sum') {
      let sum = 0;
      for (let i = 0; i < length; i++) sum += values[start + i * step];
      result[line] = fround(sum);
    } else {
      const sign = op === 'max' || op === 'argmax' ? 1 : -1;
      const position = findExtreme(values, start, step, length, sign);
      result[line] = op === 'max' || op === 'min' ? values[start + position * step] : position;
    }
  }
  return result;
}

export function softmax(values: Values, columns: number, logarithm: boolean): Values {
  const { length } = values;
  const result = allocate(length);
  for (let j = 0; j < columns; j++) {
    let largest = -Infinity;
    for (let i = j; i < length; i += columns) if (values[i] > largest) largest = values[i];
    let sum = 0;
    for (let i = j; i < length; i += columns) sum += result[i] = Math.exp(values[i] - largest);
    const logSum = logarithm ? Math.log(sum) : 0;
    for (let i = j; i < length; i += columns) {
      result[i] = fround(logarithm ? values[i] - largest - logSum : result[i] / sum);
    }
  }
  return result;
}

export function cumsum(
  values: Values,
  rows: number,
  columns: number,
  direction: Direction,
): Values {
  const { count, gap, length, step } = linesOf(rows, columns, direction);
  const result = allocate(values.length);
  for (let line = 0; line < count; line++) {
    let sum = 0;
    for (let i = 0, index = line * gap; i < length; i++, index += step) {
      result[index] = fround((sum += values[index]));
    }
  }
  return result;
}

export function gather(values: Values, width: number, rows: Indices, columns: Indices): Values {
  const [height, count] = [countOf(rows), countOf(columns)];
  const result = allocate(height * count);
  for (let i = 0; i < height; i++) {
    const start = indexAt(rows, i) * width;
    for (let j = 0; j < count; j++) result[i * count + j] = values[start + indexAt(columns, j)];
  }
  return result;
}

export function scatterAdd(
  values: Values,
  rows: Indices,
  columns: Indices,
  height: number,
  width: number,
): Values {
  const result = fill(height * width, 0);
  const count = countOf(columns);
  values.forEach((value, position) => {
    const row = indexAt(rows, Math.floor(position / count));
    const index = row * width + indexAt(columns, position % count);
    result[index] = fround(result[index] + value);
  });
  return result;
}

/** Each part gives `widths[part]` elements to each of `rows` rows. */
export function interleave(parts: Values[], widths: number[], rows: number): Values {
  const result = allocate(parts.reduce((length, part) => length + part.length, 0));
  let next = 0;
  for (let i = 0; i < rows; i++) {
    parts.forEach((part, index) => {
      for (let j = 0; j < widths[index]; j++) result[next++] = part[i * widths[index] + j];
    });
  }
  return result;
}
