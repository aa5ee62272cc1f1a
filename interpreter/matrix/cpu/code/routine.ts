// The language that the CPU's kernels are written in: loops, integers, and vectors of any width.
// Each kernel stands once, and becomes WebAssembly (wasm.ts) or machine code (x64.ts).
import type { BinaryOp, UnaryOp } from '../../operations';

/** How many floats a vector holds. */
export type Lanes = 4 | 8 | 16;

/** An integer, a pointer or a vector. It has one value unless `set` gives it another. */
export class Value {
  constructor(
    readonly id: number,
    readonly isVector: boolean,
  ) {}
}

/** A vector that is filled with these 32-bit words, over and over. */
export class Constant {
  constructor(readonly words: readonly number[]) {}
}

export type Vector = Value | Constant;
export type Integer = Value | number;

/** `base + offset + (index << shift)`, in bytes. */
export interface Address {
  readonly base: Value;
  readonly offset?: number;
  readonly index?: Value;
  readonly shift?: number;
}

/** Of floats, only `ne` holds if either is NaN. Integers are signed. */
export type Comparison = 'eq' | 'ne' | 'lt' | 'le' | 'gt' | 'ge';

/** Lane by lane. `min` and `max` give their first operand unless the second beats it. */
export type BinaryStep =
  | 'add'
  | 'sub'
  | 'mul'
  | 'div'
  | 'min'
  | 'max'
  | 'and'
  | 'or'
  | 'xor'
  | 'addInts'
  | 'subInts'
  | 'addDoubles'
  | 'subDoubles'
  | 'mulDoubles'
  // In each group of four lanes: a0 b0 a1 b1, and a2 b2 a3 b3.
  | 'zipLow'
  | 'zipHigh'
  // Every second group of the first operand, then of the second. Not for 4 lanes.
  | 'evenGroups'
  | 'oddGroups'
  // Floats from two vectors of doubles.
  | 'narrow';

export type UnaryStep =
  | 'copy'
  | 'sqrt'
  | 'floor'
  | 'ceil'
  | 'trunc'
  | 'fromInts'
  | 'roundDoubles'
  // Doubles from half of the floats.
  | 'widenLow'
  | 'widenHigh'
  // Zero, with its sign, in place of a subnormal number.
  | 'flush'
  // These three take a number: a count of bits, or two bits for each lane of a group.
  | 'shiftLeft'
  | 'shiftRight'
  | 'permute';

export type StepName =
  | BinaryStep
  | UnaryStep
  | 'multiplyAdd'
  | 'choose'
  | 'call'
  | 'limit'
  | 'within'
  | 'load'
  | 'splat'
  | 'store'
  | 'storeOne'
  | 'prefetch'
  | 'word'
  | 'signedWord'
  | 'pointer'
  | 'copyInteger'
  | 'plus'
  | 'minus'
  | 'times'
  | 'loop'
  | 'again'
  | 'if'
  | 'ifAny'
  | 'end';

/** An operation with no vector form, for which its JavaScript definition is called. */
export interface Callee {
  readonly op: UnaryOp | BinaryOp;
  readonly arity: number;
}

export class Step {
  address: Address | undefined = undefined;
  immediate = 0;
  comparison: Comparison = 'eq';
  /** It touches only the lanes of the last `limit`. */
  isLimited = false;

  constructor(
    readonly name: StepName,
    public result: Value | undefined,
    readonly operands: readonly (Vector | Integer)[],
  ) {}
}

/** The words of a record that come before its table. */
export const HEADER_WORDS = 4;

const bits = new DataView(new ArrayBuffer(8));

export function float(value: number): Constant {
  bits.setFloat32(0, value, true);
  return new Constant([bits.getInt32(0, true)]);
}

export function double(value: number): Constant {
  bits.setFloat64(0, value, true);
  return new Constant([bits.getInt32(0, true), bits.getInt32(4, true)]);
}

export const ZERO = float(0);

/** A function of one pointer, to a record. Each method writes its steps at once. */
export class Routine {
  readonly steps: Step[] = [];
  readonly values: Value[] = [new Value(0, false)];
  readonly record = this.values[0];
  /** A routine with any can only be WebAssembly. */
  readonly callees: Callee[] = [];
  readonly vectorBytes: number;

  constructor(readonly lanes: Lanes) {
    this.vectorBytes = 4 * lanes;
  }

  private effect(name: StepName, ...operands: (Vector | Integer)[]): Step {
    const step = new Step(name, undefined, operands);
    this.steps.push(step);
    return step;
  }

  private step(name: StepName, isVector: boolean, operands: (Vector | Integer)[]): Step {
    const result = new Value(this.values.length, isVector);
    const step = new Step(name, result, operands);
    this.values.push(result);
    this.steps.push(step);
    return step;
  }

  private read(name: StepName, isVector: boolean, address: Address, isLimited = false): Value {
    const step = this.step(name, isVector, []);
    step.address = address;
    step.isLimited = isLimited;
    return step.result!;
  }

  /** `value` must be the result of the step just written, and is not to be used again. */
  set(variable: Value, value: Value): void {
    const last = this.steps.at(-1)!;
    if (last.result !== value) throw new Error('only the last result can be set');
    last.result = variable;
  }

  /** The place of a word of the table. */
  field(index: number): Address {
    return { base: this.record, offset: 4 * (HEADER_WORDS + index) };
  }

  word(index: number): Value {
    return this.read('word', false, this.field(index));
  }

  signedWord(address: Address): Value {
    return this.read('signedWord', false, address);
  }

  /** The table holds offsets into the shared memory. */
  pointer(index: number): Value {
    return this.read('pointer', false, this.field(index));
  }

  integer(value: Integer): Value {
    return this.step('copyInteger', false, [value]).result!;
  }

  plus(a: Value, b: Integer): Value {
    return this.step('plus', false, [a, b]).result!;
  }

  minus(a: Value, b: Integer): Value {
    return this.step('minus', false, [a, b]).result!;
  }

  times(a: Value, b: Integer): Value {
    return this.step('times', false, [a, b]).result!;
  }

  advance(variable: Value, by: Integer): void {
    this.set(variable, this.plus(variable, by));
  }

  /** Runs the body `count` times, which must be at least once. */
  repeat(count: Integer, body: () => void): void {
    this.countDown(count, 1, body);
  }

  /** Runs the body at least once, and until `step` a time has used up `count`. */
  countDown(count: Integer, step: number, body: (left: Value) => void): void {
    const left = this.integer(count);
    this.effect('loop');
    body(left);
    this.set(left, this.minus(left, step));
    this.effect('again', left, 0).comparison = 'gt';
  }

  /** Goes over `count` floats, a vector at a time, each under a `limit`, which the body must not change. */
  forVectors(count: Value, body: (offset: Value) => void): void {
    const offset = this.integer(0);
    this.limit(count);
    this.countDown(count, this.lanes, (left) => {
      this.when(left, 'lt', this.lanes, () => this.limit(left));
      body(offset);
      this.advance(offset, this.vectorBytes);
    });
  }

  when(a: Value, comparison: Comparison, b: Integer, body: () => void): void {
    this.effect('if', a, b).comparison = comparison;
    body();
    this.effect('end');
  }

  /** If the comparison holds in any lane. */
  whenAny(a: Vector, comparison: Comparison, b: Vector, body: () => void): void {
    this.effect('ifAny', a, b).comparison = comparison;
    body();
    this.effect('end');
  }

  /** From here on, limited steps touch at most the first `count` lanes, which is at least 1. */
  limit(count: Value): void {
    this.effect('limit', count);
  }

  /** `fill` in the lanes past the limit. */
  within(x: Vector, fill: Vector): Value {
    return this.step('within', true, [x, fill]).result!;
  }

  /** Past a limit the lanes hold anything. WebAssembly does read them, so memory has room to spare. */
  load(address: Address, isLimited = true): Value {
    return this.read('load', true, address, isLimited);
  }

  splat(address: Address): Value {
    return this.read('splat', true, address);
  }

  store(address: Address, x: Vector, isLimited = true): void {
    const step = this.effect('store', x);
    step.address = address;
    step.isLimited = isLimited;
  }

  storeOne(address: Address, x: Vector): void {
    this.effect('storeOne', x).address = address;
  }

  get canPrefetch(): boolean {
    return this.lanes > 4;
  }

  prefetch(address: Address, cache: 1 | 2): void {
    const step = this.effect('prefetch');
    step.address = address;
    step.immediate = cache;
  }

  unary(name: UnaryStep, x: Vector, immediate = 0): Value {
    const step = this.step(name, true, [x]);
    step.immediate = immediate;
    return step.result!;
  }

  binary(name: BinaryStep, a: Vector, b: Vector): Value {
    return this.step(name, true, [a, b]).result!;
  }

  copy(x: Vector): Value {
    return this.unary('copy', x);
  }

  add(a: Vector, b: Vector): Value {
    return this.binary('add', a, b);
  }

  sub(a: Vector, b: Vector): Value {
    return this.binary('sub', a, b);
  }

  mul(a: Vector, b: Vector): Value {
    return this.binary('mul', a, b);
  }

  div(a: Vector, b: Vector): Value {
    return this.binary('div', a, b);
  }

  /** a * b + c, rounded once where the processor can. */
  multiplyAdd(a: Vector, b: Vector, c: Vector): Value {
    return this.step('multiplyAdd', true, [a, b, c]).result!;
  }

  choose(a: Vector, comparison: Comparison, b: Vector, yes: Vector, no: Vector): Value {
    const step = this.step('choose', true, [a, b, yes, no]);
    step.comparison = comparison;
    return step.result!;
  }

  /** To each lane in turn. */
  call(op: Callee['op'], operands: Vector[]): Value {
    const step = this.step('call', true, operands);
    step.immediate = this.callees.push({ op, arity: operands.length }) - 1;
    return step.result!;
  }

  /** 0, 1, 2 and so on. */
  counting(): Constant {
    return new Constant(Array.from({ length: this.lanes }, (_, lane) => float(lane).words[0]));
  }

  /** Gives every lane the result of combining them all. */
  acrossLanes(combine: BinaryStep, x: Value, areDoubles: boolean): Value {
    for (let groups = this.lanes / 4; groups > 1; groups /= 2) {
      x = this.binary(combine, this.binary('evenGroups', x, x), this.binary('oddGroups', x, x));
    }
    x = this.binary(combine, x, this.unary('permute', x, 0b01_00_11_10));
    return areDoubles ? x : this.binary(combine, x, this.unary('permute', x, 0b10_11_00_01));
  }

  /** Of a square of `lanes` vectors. */
  transpose(lines: readonly Value[]): Value[] {
    const mixed = [...lines];
    const mix = (low: BinaryStep, high: BinaryStep, from: number, count: number, gap: number) => {
      const before = [...mixed];
      for (let pair = 0; pair < count / 2; pair++) {
        const isZip = low === 'zipLow';
        const a = before[from + gap * (isZip ? pair : 2 * pair)];
        const b = before[from + gap * (isZip ? pair + count / 2 : 2 * pair + 1)];
        mixed[from + gap * (isZip ? 2 * pair : pair)] = this.binary(low, a, b);
        mixed[from + gap * (isZip ? 2 * pair + 1 : pair + count / 2)] = this.binary(high, a, b);
      }
    };
    // First the squares of 4 x 4 within themselves, and then the square of those squares.
    const groups = this.lanes / 4;
    for (let group = 0; group < groups; group++) {
      for (let pass = 0; pass < 2; pass++) mix('zipLow', 'zipHigh', 4 * group, 4, 1);
    }
    for (let line = 0; line < 4; line++) {
      for (let size = groups; size > 1; size /= 2) mix('evenGroups', 'oddGroups', line, groups, 4);
    }
    return mixed;
  }
}
