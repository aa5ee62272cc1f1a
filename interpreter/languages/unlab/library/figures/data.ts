// Turns a script's values into the numbers of a figure. Everything is copied.
import { checkPointCount } from '../../../../figures/client';
import { Matrix, readMatrix } from '../../../../matrix';
import type { Runtime } from '../../runtime/runtime';
import { describe } from '../../values/describe';
import { cursorOf, isIterable } from '../../values/iterate';
import { isNumber, peekFloat, toFloat } from '../../values/numbers';
import { Float, FloatRange, IntRange, RowSlice, type Value } from '../../values/value';
import { ArgumentError } from '../arguments';

const POLL_INTERVAL = 1 << 14;

/** Row by row. Looking at values for a picture is no use that `grad` has to follow. */
export function valuesOf(matrix: Matrix): Float32Array {
  checkPointCount(matrix.rows * matrix.columns);
  return readMatrix(matrix);
}

export function isScalarMatrix(value: Value): value is Matrix {
  return value instanceof Matrix && value.rows === 1 && value.columns === 1;
}

/** Never fails, as `float` does not. */
export function numberOf(value: Value): number {
  if (value instanceof Float) return value.value;
  if (isScalarMatrix(value)) return valuesOf(value)[0];
  return isNumber(value) ? peekFloat(value) : toFloat(value);
}

/** Visits the first `limit` elements of an iterable, or of a matrix row by row. */
export function forEachElement(
  runtime: Runtime,
  value: Value,
  name: string,
  visit: (element: Value) => void,
  limit = Infinity,
): void {
  if (!(value instanceof Matrix) && !isIterable(value)) {
    throw new ArgumentError(
      `value isn't iterable: ${name} is ${describe(value)}`,
      'Data is an array, a range or a matrix.',
    );
  }
  const values = value instanceof Matrix ? readMatrix(value) : undefined;
  const cursor = values ? undefined : cursorOf(value);
  for (let count = 0; count < limit; count++) {
    const element = values
      ? count < values.length
        ? new Float(values[count])
        : undefined
      : cursor!.next();
    if (element === undefined) return;
    if (count % POLL_INTERVAL === 0) runtime.poll();
    visit(element);
  }
}

/** Without going through the elements. It is 0 for what cannot tell. */
export function roughLength(value: Value): number {
  if (Array.isArray(value) || typeof value === 'string') return value.length;
  if (!(value instanceof IntRange || value instanceof FloatRange) || !value.step) return 0;
  return (Number(value.to) - Number(value.from)) / Number(value.step) || 0;
}

function numbersIn(range: IntRange, limit: number): Float32Array {
  const [from, step] = [Number(range.from), Number(range.step)];
  const span = BigInt(range.to) - BigInt(range.from);
  const isEmpty = step > 0 ? span < 0 : span > 0;
  const count = isEmpty ? 0 : Number(span / BigInt(range.step)) + 1;
  const numbers = new Float32Array(Math.min(limit, count));
  for (let i = 0; i < numbers.length; i++) numbers[i] = from + i * step;
  return numbers;
}

export function numbersOf(
  runtime: Runtime,
  value: Value,
  name: string,
  limit = Infinity,
): Float32Array {
  if (value instanceof Matrix) return valuesOf(value);
  if (value instanceof RowSlice) {
    const { data, columns } = value.parent;
    checkPointCount(columns);
    return data.slice(value.row * columns, (value.row + 1) * columns);
  }
  checkPointCount(Math.min(limit, roughLength(value)));
  if (value instanceof IntRange && value.step) return numbersIn(value, limit);
  const numbers: number[] = [];
  forEachElement(runtime, value, name, (element) => numbers.push(numberOf(element)), limit);
  return new Float32Array(numbers);
}

export interface Table {
  rows: number;
  columns: number;
  /** Row by row. */
  values: Float32Array;
}

/** A matrix, or an iterable of equally long iterables. */
export function tableOf(runtime: Runtime, value: Value, name: string): Table {
  if (value instanceof Matrix)
    return { rows: value.rows, columns: value.columns, values: valuesOf(value) };
  const rows: Float32Array[] = [];
  forEachElement(runtime, value, name, (element) => {
    const rowName = `row ${rows.length + 1} of ${name}`;
    const row = numbersOf(runtime, element, rowName);
    if (row.length !== (rows[0] ?? row).length) {
      throw new ArgumentError(
        `${rowName} has length ${row.length}, but row 1 has ${rows[0].length}`,
      );
    }
    checkPointCount(rows.push(row) * row.length);
  });
  const columns = rows[0]?.length ?? 0;
  const values = new Float32Array(rows.length * columns);
  rows.forEach((row, i) => values.set(row, i * columns));
  return { rows: rows.length, columns, values };
}

export function columnOf({ rows, columns, values }: Table, column: number): Float32Array {
  const own = new Float32Array(rows);
  for (let row = 0; row < rows; row++) own[row] = values[row * columns + column];
  return own;
}
