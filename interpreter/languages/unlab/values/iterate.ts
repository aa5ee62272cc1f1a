import { ScriptError } from '../../../base/failures.part';
import { Matrix, gather, isTraced } from '../../../matrix';
import { describe } from './describe';
import { normalizeInt } from './numbers';
import { characterAt, characterAtOffset } from './text';
import {
  Float,
  FloatRange,
  IntRange,
  MatrixArray,
  RowSlice,
  Struct,
  TracedFloat,
  type Value,
} from './value';

/** Lighter than an iterator: `next` gives the element itself, or undefined at the end. */
export interface Cursor {
  next(): Value | undefined;
}

type Sequence = Value[] | MatrixArray | RowSlice;

export function isIterable(value: Value): boolean {
  return (
    typeof value === 'string' ||
    value instanceof IntRange ||
    value instanceof FloatRange ||
    isSequence(value)
  );
}

export function isSequence(value: Value): value is Sequence {
  return Array.isArray(value) || value instanceof MatrixArray || value instanceof RowSlice;
}

/** `index` counts from 0. Undefined when it is out of range. */
export function elementAt(value: Sequence | string, index: number): Value | undefined {
  if (typeof value === 'string') return characterAt(value, index);
  if (index < 0) return undefined;
  if (Array.isArray(value)) return index < value.length ? value[index] : undefined;
  if (value instanceof MatrixArray) {
    return index < value.rows ? new RowSlice(value, index) : undefined;
  }
  const { columns, traced } = value.parent;
  if (index >= columns) return undefined;
  if (traced && isTraced(traced)) {
    const one = (start: number) => ({ start, step: 1, count: 1 });
    return new TracedFloat(gather(traced, one(value.row), one(index)));
  }
  return new Float(value.parent.element(value.row, index));
}

export class IntCursor implements Cursor {
  constructor(
    public value: number,
    readonly end: number,
    readonly step: number,
  ) {}

  next(): Value | undefined {
    const value = this.value;
    if (this.step > 0 ? value > this.end : value < this.end) return undefined;
    this.value = value + this.step;
    return value;
  }
}

class BigIntCursor implements Cursor {
  constructor(
    private value: bigint,
    private readonly end: bigint,
    private readonly step: bigint,
  ) {}

  next(): Value | undefined {
    const value = this.value;
    if (this.step > 0n ? value > this.end : value < this.end) return undefined;
    this.value = value + this.step;
    return normalizeInt(value);
  }
}

class FloatCursor implements Cursor {
  private previous = NaN;

  constructor(private readonly range: FloatRange) {}

  next(): Value | undefined {
    const { from, to, step } = this.range;
    if (this.previous === to) return undefined;
    const value = Number.isNaN(this.previous) ? from : Math.fround(this.previous + step);
    if (!(step > 0 ? value <= to : value >= to)) return undefined;
    if (value === this.previous) {
      throw new ScriptError(
        'the range step is too small to advance',
        'A 32-bit float has about 7 digits. Count with ints instead.',
      );
    }
    this.previous = value;
    return new Float(value);
  }
}

class StringCursor implements Cursor {
  private offset = 0;

  constructor(private readonly text: string) {}

  next(): Value | undefined {
    if (this.offset >= this.text.length) return undefined;
    const character = characterAtOffset(this.text, this.offset);
    this.offset += character.length;
    return character;
  }
}

/** Reads by position, so changes to the array during the loop are seen. */
export class ArrayCursor implements Cursor {
  constructor(
    readonly array: Value[],
    public index = 0,
  ) {}

  next(): Value | undefined {
    return this.index < this.array.length ? this.array[this.index++] : undefined;
  }
}

class SequenceCursor implements Cursor {
  private index = 0;

  constructor(private readonly sequence: Sequence) {}

  next(): Value | undefined {
    return elementAt(this.sequence, this.index++);
  }
}

export function notIterable(value: Value): ScriptError {
  let hint: string | undefined;
  if (value instanceof Matrix) hint = 'matrixarray(M) gives its rows.';
  else if (value instanceof Struct) hint = 'keys(s) gives its field names.';
  else if (typeof value === 'number') hint = `To count, write 1 to ${value}.`;
  return new ScriptError(`cannot iterate over ${describe(value)}`, hint);
}

export function cursorOf(value: Value): Cursor {
  if (Array.isArray(value)) return new ArrayCursor(value);
  if (value instanceof IntRange || value instanceof FloatRange) {
    if (!value.step) throw new ScriptError('the range step is zero or NaN');
    if (value instanceof FloatRange) return new FloatCursor(value);
    const { from, to, step } = value;
    return typeof from === 'number' && typeof to === 'number' && typeof step === 'number'
      ? new IntCursor(from, to, step)
      : new BigIntCursor(BigInt(from), BigInt(to), BigInt(step));
  }
  if (typeof value === 'string') return new StringCursor(value);
  if (isSequence(value)) return new SequenceCursor(value);
  throw notIterable(value);
}

export function* iterate(value: Value): Generator<Value, void> {
  const cursor = cursorOf(value);
  for (let element; (element = cursor.next()) !== undefined;) yield element;
}
