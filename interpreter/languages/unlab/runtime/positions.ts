// What an index selects.
import { ScriptError } from '../../../base/failures.part';
import { Matrix, isTraced, readMatrix, type Selection } from '../../../matrix';
import { countOf, describe } from '../values/describe';
import { isIterable, iterate } from '../values/iterate';
import { gradientCut, isNumber, toInt } from '../values/numbers';
import { IntRange, type Value } from '../values/value';

/** The index `:`. */
export const ALL = Symbol(':');

export type Index = Value | typeof ALL;

/** Counted from 0, and all within bounds. */
export type Positions = NonNullable<Selection>;

export const MASK_HINT =
  'A mask is no index: which(mask) gives its positions, as in X[:, which(y > 0)].';

/** One direction of something that is indexed. */
export interface Extent {
  target: Value;
  length: number;
  unit: 'row' | 'column' | 'element' | 'character';
  /** For a position past the end. */
  hint?: string;
}

export function outOfBounds(position: number | bigint, extent: Extent): ScriptError {
  const { target, length, unit, hint } = extent;
  const isLine = target instanceof Matrix && unit !== 'element';
  const size = target instanceof Matrix ? '' : ` of ${countOf(length, unit)}`;
  return new ScriptError(
    `${isLine ? unit : 'index'} ${position} is out of bounds for ${describe(target)}${size}`,
    position < 1 ? `Indices start at 1.${position < 0 ? ' The last is `end`.' : ''}` : hint,
  );
}

export function positionOf(index: Value, extent: Extent): number {
  if (!isNumber(index)) {
    const hint = index === null ? 'All positions are written `:`.' : undefined;
    throw new ScriptError(`cannot index ${describe(extent.target)} with ${describe(index)}`, hint);
  }
  const position = toInt(index);
  if (position < 1 || position > extent.length) throw outOfBounds(position, extent);
  return Number(position) - 1;
}

function rangePositions({ from, to, step }: IntRange, extent: Extent): Positions {
  const [first, stride] = [Number(from), Number(step)];
  const count = Math.max(0, Math.floor((Number(to) - first) / stride) + 1);
  if (count === 0) return { start: 0, step: 1, count };
  const start = positionOf(from, extent);
  positionOf(first + (count - 1) * stride, extent);
  if (stride > 0) return { start, step: count === 1 ? 1 : stride, count };
  return Int32Array.from({ length: count }, (_, index) => start + index * stride);
}

function vectorPositions(vector: Matrix, extent: Extent): Positions {
  if (vector.rows > 1 && vector.columns > 1) {
    const message = `an index must have one row or one column, but is ${describe(vector)}`;
    throw new ScriptError(message, MASK_HINT);
  }
  if (isTraced(vector)) throw gradientCut();
  const elements = readMatrix(vector);
  const positions = new Int32Array(elements.length);
  for (let index = 0; index < elements.length; index++) {
    const position = Math.trunc(elements[index]);
    if (!(position >= 1 && position <= extent.length)) {
      const error = outOfBounds(position, extent);
      if (position === 0) error.hint = `Indices start at 1. ${MASK_HINT}`;
      throw error;
    }
    positions[index] = position - 1;
  }
  return positions;
}

function listedPositions(indices: Value[], extent: Extent): Positions {
  const positions = new Int32Array(indices.length);
  for (let each = 0; each < indices.length; each++) {
    const index = indices[each];
    const isPlain = typeof index === 'number' && index >= 1 && index <= extent.length;
    positions[each] = isPlain ? index - 1 : positionOf(index, extent);
  }
  return positions;
}

/** Whether the index selects a list of positions, rather than one. */
export function isList(index: Index): boolean {
  return (
    index === ALL || index instanceof Matrix || (typeof index !== 'string' && isIterable(index))
  );
}

export function positionsOf(index: Index, extent: Extent): Positions {
  if (index === ALL) return { start: 0, step: 1, count: extent.length };
  if (!isList(index)) return { start: positionOf(index, extent), step: 1, count: 1 };
  if (index instanceof Matrix) return vectorPositions(index, extent);
  if (index instanceof IntRange && index.step !== 0) return rangePositions(index, extent);
  if (Array.isArray(index)) return listedPositions(index, extent);
  return Int32Array.from(iterate(index), (element) => positionOf(element, extent));
}

export function countPositions(positions: Positions): number {
  return positions instanceof Int32Array ? positions.length : positions.count;
}

export function positionAt(positions: Positions, index: number): number {
  return positions instanceof Int32Array
    ? positions[index]
    : positions.start + index * positions.step;
}
