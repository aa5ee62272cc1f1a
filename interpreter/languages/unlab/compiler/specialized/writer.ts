// Collects the JavaScript of a specialized loop, and knows what kind of value each part of it has.
import { Matrix } from '../../../../matrix';
import { Float, Struct, UnlabFunction, type Value } from '../../values/value';
import type { LoopSite } from './site';

/** A `number` is an int at some times and a float at others. A `function` is always its sample. */
export type Kind =
  'int' | 'float' | 'number' | 'bool' | 'string' | 'array' | 'struct' | 'matrix' | 'function';

export interface Typed {
  kind: Kind;
  /** A JavaScript variable or literal. A float is a bare number. */
  code: string;
  /** A condition. */
  isFloat: string;
  /** A value that it has had, from which the kinds of its members are foretold. */
  sample: Value;
}

/** Thrown while compiling: general code must run this statement. */
export class Unsupported extends Error {}

export function unsupported(): never {
  throw new Unsupported();
}

export function kindOf(value: Value | undefined): Kind {
  if (typeof value === 'number') return 'int';
  if (typeof value === 'boolean') return 'bool';
  if (typeof value === 'string') return 'string';
  if (value instanceof Float) return 'float';
  if (Array.isArray(value)) return 'array';
  if (value instanceof Struct) return 'struct';
  if (value instanceof Matrix) return 'matrix';
  return value instanceof UnlabFunction ? 'function' : unsupported();
}

export function isNumeric(kind: Kind): boolean {
  return kind === 'int' || kind === 'float' || kind === 'number';
}

const SAMPLES: Partial<Record<Kind, Value>> = { float: new Float(1), bool: true, string: '' };

export function typed(kind: Kind, code: string, sample: Value = SAMPLES[kind] ?? 1): Typed {
  return { kind, code, isFloat: String(kind === 'float'), sample };
}

export function expecting(value: Typed, kind: Kind): string {
  return value.kind === kind ? value.code : unsupported();
}

/** Adding -0 changes no number, but keeps V8 from taking a whole one for an int, and regretting it. */
export function wholeFloat(code: string): string {
  return `(fround(${code}) + -0)`;
}

/** Rounding leaves a float as it is, so a `number` needs no test. */
export function asFloat({ kind, code }: Typed): string {
  if (kind === 'int') return wholeFloat(code);
  if (kind === 'number') return `fround(${code})`;
  return kind === 'float' ? code : unsupported();
}

const CLASSES = { float: 'Float', array: 'Array', struct: 'Struct', matrix: 'Matrix' };

/** V8 optimizes nothing much larger. */
const MOST_LINES = 1500;

export class Writer {
  readonly constants: unknown[] = [];
  lines: string[] = [];
  /** The variables that the exit can see, and what it does before it puts the loop's own back. */
  readonly lasting: string[] = [];
  readonly atExit: string[] = [];
  /** Whether the statement has done something that must not be done again, so that it cannot stop. */
  hasActed = false;
  /** How many calls of `pop` have been written. */
  pops = 0;
  /** How often general code has come to the statements that are stops. */
  pastStops = 0;
  /** False after code that leaves the block whatever happens. */
  isReachable = true;
  private nameCount = 0;

  constructor(readonly site: LoopSite) {}

  line(code: string): void {
    if (this.lines.push(code) > MOST_LINES) unsupported();
  }

  name(prefix: string): string {
    return `${prefix}${this.nameCount++}`;
  }

  /** Gives a new variable that has the value of `code`. */
  compute(code: string): string {
    const name = this.name('t');
    this.line(`let ${name} = ${code};`);
    return name;
  }

  /** As `compute`, for the exit to see. It is 0 until then. */
  keep(code: string): string {
    const name = this.name('p');
    this.lasting.push(name);
    this.line(`${name} = ${code};`);
    return name;
  }

  constant(value: unknown): string {
    if (!this.constants.includes(value)) this.constants.push(value);
    return `k${this.constants.indexOf(value)}`;
  }

  /** Stops unless the condition holds. So does an exception in it, which saves tests for null. */
  check(condition: string, suspect?: unknown): void {
    if (this.hasActed) unsupported();
    const blame = suspect === undefined ? '' : `suspect = ${this.constant(suspect)}; `;
    this.line(`if (!(${condition})) { ${blame}break exit; }`);
  }

  stop(): void {
    if (this.hasActed) unsupported();
    this.jump('break exit;');
  }

  jump(code: string): void {
    this.lines.push(code);
    this.isReachable = false;
  }

  /** Writes a stop instead, if what `write` wants is not supported. Gives whether it was. */
  attempt(write: () => void): boolean {
    const { hasActed } = this;
    const { length } = this.lines;
    try {
      write();
      return true;
    } catch (error) {
      if (!(error instanceof Unsupported)) throw error;
      this.lines.length = length;
      this.hasActed = hasActed;
      this.stop();
      return false;
    }
  }

  /** A condition under which an ordinary value is of the kind. */
  isOfKind(code: string, kind: Exclude<Kind, 'number'>, sample: Value): string {
    if (kind === 'int') return `typeof ${code} === 'number'`;
    if (kind === 'bool') return `typeof ${code} === 'boolean'`;
    if (kind === 'string') return `typeof ${code} === 'string'`;
    if (kind === 'function') return `${code} === ${this.constant(sample)}`;
    return `${code}.constructor === ${CLASSES[kind]}`;
  }

  /** The kind to expect of a variable or an expression. */
  foretell(key: unknown, sample: Value | undefined): Kind {
    const kind = kindOf(sample);
    return isNumeric(kind) && this.site.mixed.has(key) ? 'number' : kind;
  }

  /** Takes in an ordinary value, such as a container's member. `key` stands for the expression. */
  member(place: string, sample: Value | undefined, key?: unknown): Typed {
    const kind = this.foretell(key, sample);
    const code = this.compute(place);
    if (kind === 'number') {
      const isFloat = this.compute(`typeof ${code} !== 'number'`);
      this.check(`!${isFloat} || ${code}.constructor === Float`);
      const number = this.compute(`${isFloat} ? ${code}.value : ${code}`);
      return { kind, code: number, isFloat, sample: sample! };
    }
    this.check(this.isOfKind(code, kind, sample!), isNumeric(kind) ? key : undefined);
    return typed(kind, kind === 'float' ? this.compute(`${code}.value`) : code, sample);
  }

  /** What the two give if all of the numbers are ints, and if any is a float. */
  byKind(numbers: Typed[], ofInts: () => Typed, ofFloats: () => Typed): Typed {
    if (!numbers.every(({ kind }) => isNumeric(kind))) unsupported();
    if (numbers.some(({ kind }) => kind === 'float')) return ofFloats();
    if (numbers.every(({ kind }) => kind === 'int')) return ofInts();
    const isFloat = this.compute(numbers.map((number) => number.isFloat).join(' || '));
    const code = this.compute('0');
    const [float, int] = [ofFloats, ofInts].map((write) => {
      this.line(write === ofFloats ? `if (${isFloat}) {` : '} else {');
      const result = write();
      this.line(`${code} = ${result.code};`);
      return result;
    });
    this.line('}');
    return float.kind === int.kind
      ? typed(int.kind, code)
      : { ...int, kind: 'number', code, isFloat };
  }

  float(code: string): Typed {
    return typed('float', this.compute(`fround(${code})`));
  }

  /** For a result that may be too large for a plain number. */
  int(code: string, sample?: Value): Typed {
    const result = this.compute(code);
    this.check(`(${result} | 0) === ${result} || abs(${result}) <= ${Number.MAX_SAFE_INTEGER}`);
    return typed('int', result, sample);
  }
}
