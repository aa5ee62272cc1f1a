// How Unlab's values are represented:
//   none            null (undefined is never a value: it marks a variable that is not set)
//   bool, string    JavaScript's own; strings are always well formed
//   int             a number while it is a safe integer, never -0; beyond that a bigint
//   array           a plain array, without holes
//   the rest        the classes below, and the engine's Matrix
// A class that keeps a matrix lets it escape: see ownership.ts.
import { compareCodePoints } from '../../../base/text-order';
import {
  currentBackend,
  detach,
  readMatrix,
  readWindow,
  release,
  type Matrix,
} from '../../../matrix';
import type { Source } from '../../../base/source';
import type { Scope } from '../runtime/namespace';
import type { Parameter, Statement } from '../syntax/tree';
import { escape } from './ownership';

export type Int = number | bigint;

export type Value =
  | null
  | boolean
  | Int
  | string
  | Float
  | TracedFloat
  | IntRange
  | FloatRange
  | Matrix
  | MatrixArray
  | RowSlice
  | UnlabFunction
  | ErrorValue
  | WindowId
  | Weak
  | Struct
  | Value[];

export type Container = Struct | Value[];

export class Float {
  /**
   * `value` is already rounded to 32 bits; `makeFloat` rounds. Only compiled code changes it, in a
   * box that is in no other place, as its `stamp` says, or that is lent.
   */
  constructor(
    readonly value: number,
    readonly stamp = 0,
  ) {}

  /** Compiled code asks this, which V8 answers with one check; `instanceof` takes it a loop. */
  declare readonly isFloat: true;
}
Object.defineProperty(Float.prototype, 'isFloat', { value: true });

export function makeFloat(value: number): Float {
  return new Float(Math.fround(value));
}

/**
 * A float that `grad` is following, kept as a 1 x 1 matrix. It is no `Float`, so code that does
 * not know it fails rather than silently cutting the gradient.
 */
export class TracedFloat {
  constructor(readonly matrix: Matrix) {
    escape(matrix);
  }

  /** For uses that no gradient flows through, such as comparing and printing. */
  peek(): number {
    return readMatrix(this.matrix)[0];
  }
}

export class IntRange {
  constructor(
    readonly from: Int,
    readonly to: Int,
    readonly step: Int,
  ) {}
}

export class FloatRange {
  constructor(
    readonly from: number,
    readonly to: number,
    readonly step: number,
  ) {}
}

/** Below this many elements, copying them all costs about as much as fetching a few. */
const LAZY_ELEMENTS = 2 ** 16;
const SINGLE_READS = 16;

export class MatrixArray {
  readonly rows: number;
  readonly columns: number;
  /** A large matrix in main memory is copied only once more than a few elements are wanted. */
  private contents: Float32Array | Matrix;
  private singleReads = 0;

  /** `traced` is the source matrix if `grad` is following it, so that its elements are followed. */
  constructor(
    matrix: Matrix,
    readonly traced?: Matrix,
  ) {
    escape(traced);
    this.rows = matrix.rows;
    this.columns = matrix.columns;
    const isLazy = this.rows * this.columns >= LAZY_ELEMENTS && currentBackend()?.name === 'cpu';
    this.contents = isLazy ? detach(matrix) : readMatrix(matrix);
    // Scripts make a matrix array in order to wait for the matrix.
    if (isLazy) this.element(0, 0);
  }

  /** Row by row. */
  get data(): Float32Array {
    const { contents } = this;
    if (contents instanceof Float32Array) return contents;
    this.contents = readMatrix(contents);
    release(contents);
    return this.contents;
  }

  /** Both count from 0. */
  element(row: number, column: number): number {
    const { contents } = this;
    if (contents instanceof Float32Array || ++this.singleReads > SINGLE_READS) {
      return this.data[row * this.columns + column];
    }
    return readWindow(contents, row, column, 1, 1)[0];
  }
}

export class RowSlice {
  /** `row` counts from 0. */
  constructor(
    readonly parent: MatrixArray,
    readonly row: number,
  ) {}

  get data(): Float32Array {
    const { data, columns } = this.parent;
    return data.subarray(this.row * columns, (this.row + 1) * columns);
  }
}

/** More arguments than any call has. Unlike Infinity, V8 compares it as a small int. */
export const MANY = 1 << 29;

/** A script function or a built-in. Call one with `callFunction`, which checks the arguments. */
export class UnlabFunction {
  /** Given this many arguments or more, a built-in keeps none, and its matrices are new. */
  pureFromArguments = MANY;
  /** What a mathematical built-in does with one or two numbers, before rounding. */
  ofFloat: ((x: number) => number) | undefined = undefined;
  ofFloats: ((a: number, b: number) => number) | undefined = undefined;
  /** Whether those do not serve where all arguments are ints. */
  isExactForInts = false;
  signatures: readonly string[] = [];
  documentation: string | undefined = undefined;
  /** For an anonymous function: what the names in it held when it was made, where they were set. */
  captured: (Value | undefined)[] | undefined = undefined;
  /** What a loop needs to put a script function in line. `captures` name what is `captured`. */
  definition:
    { scope: Scope; parameters: Parameter[]; body: Statement[]; captures: string[] } | undefined =
    undefined;
  /** Where a script function was defined. */
  origin: { source: Source; at: number } | undefined = undefined;

  constructor(
    readonly name: string,
    /** The modules from the root down; null for a built-in. */
    readonly modulePath: readonly string[] | null,
    readonly minArguments: number,
    readonly maxArguments: number,
    /** Drops its arguments, and gives a result that the caller holds. Floats may be lent: see boxes.ts. */
    public invoke: (...args: Value[]) => Value,
  ) {}

  get qualifiedName(): string {
    return [...(this.modulePath ?? []), this.name].join('::');
  }
}

export class ErrorValue {
  constructor(
    readonly kind: string,
    readonly message: string,
  ) {}
}

export class WindowId {
  constructor(readonly id: number) {}
}

export class Weak {
  private readonly reference: WeakRef<Container> | undefined;

  constructor(target?: Container) {
    this.reference = target && new WeakRef(target);
  }

  get target(): Container | undefined {
    return this.reference?.deref();
  }
}

/** Inherits nothing, so any string is a plain key, yet keeps V8's fast object layout. */
class Fields {
  [name: string]: Value | undefined;
}
Object.setPrototypeOf(Fields.prototype, null);
Reflect.deleteProperty(Fields.prototype, 'constructor');

export class Struct {
  readonly fields = new Fields();

  static from(entries: Iterable<readonly [string, Value]>): Struct {
    const struct = new Struct();
    for (const [name, value] of entries) struct.fields[name] = value;
    return struct;
  }

  static of(fields: Record<string, Value>): Struct {
    return Struct.from(Object.entries(fields));
  }

  get(name: string): Value | undefined {
    return this.fields[name];
  }

  set(name: string, value: Value): void {
    this.fields[name] = value;
  }

  delete(name: string): void {
    delete this.fields[name];
  }

  /** A copy with other values. The order is not Unlab's, but is the same for the copy. */
  map(change: (value: Value, name: string) => Value): Struct {
    const copy = new Struct();
    for (const name in this.fields) copy.fields[name] = change(this.fields[name] as Value, name);
    return copy;
  }

  /** In Unlab's order. */
  names(): string[] {
    return Object.keys(this.fields).sort(compareCodePoints);
  }

  /** In Unlab's order. */
  entries(): [string, Value][] {
    return this.names().map((name) => [name, this.fields[name] as Value]);
  }
}

export function isInt(value: Value): value is Int {
  return typeof value === 'number' || typeof value === 'bigint';
}

export function isContainer(value: Value): value is Container {
  return Array.isArray(value) || value instanceof Struct;
}
