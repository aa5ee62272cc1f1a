// Operands, and the pieces of code that test, box, hold and drop them.
import { lentBox } from '../values/boxes';
import type { Emitter } from './emitter';

/**
 * Where an expression's value is, once its code has run. A float is never in a box here: `code` is
 * then undefined, and the number is in `float`, which V8 keeps in a register.
 */
export interface Operand {
  /** A JavaScript variable or literal. */
  code: string;
  /** Left out if it cannot be a float. */
  float?: string;
  /** An int literal's value. */
  int?: number;
  /** Its type, where that is known; `int` means one that is a plain number. */
  type?: 'int' | 'float' | 'bool' | 'string' | 'none';
  /**
   * Who has counted it, should it be a matrix: a local, a module's variable, which any call may
   * overwrite, or the operand itself, which must then be dropped or handed on. Left out if it
   * cannot be a counted matrix.
   */
  holder?: 'local' | 'module' | 'self';
  /** A condition under which, should it be a container, nothing else has the matrices in it. */
  isFresh?: string;
}

export function allOf(...conditions: string[]): string {
  if (conditions.includes('false')) return 'false';
  return conditions.filter((condition) => condition !== 'true').join(' && ') || 'true';
}

export function anyOf(...conditions: string[]): string {
  if (conditions.includes('true')) return 'true';
  const possible = conditions.filter((condition) => condition !== 'false');
  return possible.length === 0 ? 'false' : `(${possible.join(' || ')})`;
}

export function isInt({ code, type }: Operand): string {
  return type ? String(type === 'int') : `typeof ${code} === 'number'`;
}

export function isFloat({ code, type, float }: Operand): string {
  if (type) return String(type === 'float');
  return float ? `${code} === undefined` : 'false';
}

export function isNumber(operand: Operand): string {
  return anyOf(isFloat(operand), isInt(operand));
}

/** For an operand that is an int. */
export function intAsFloat({ code, int }: Operand): string {
  return int === undefined ? `fround(${code})` : `(${Math.fround(int)})`;
}

/** For an operand that is an int or a float. */
export function asFloat(operand: Operand): string {
  if (operand.type === 'float') return operand.float!;
  if (!operand.float) return intAsFloat(operand);
  return `(${isFloat(operand)} ? ${operand.float} : ${intAsFloat(operand)})`;
}

/** The operand as an ordinary value. `stamp` is for a box that goes straight into a container. */
export function boxed({ code, float, type }: Operand, stamp = '0'): string {
  if (!float) return code;
  const box = `new Float(${float}, ${stamp})`;
  return type === 'float' ? box : `(${code} === undefined ? ${box} : ${code})`;
}

/** As `boxed`, for a call's argument at this position, or its result. */
export function lent(emitter: Emitter, { code, float, type }: Operand, position: number): string {
  if (!float) return code;
  const name = emitter.constant(lentBox(position));
  const box = `(${name}.value = ${float}, ${name})`;
  return type === 'float' ? box : `(${code} === undefined ? ${box} : ${code})`;
}

/** As `boxed`, in less code, for where speed matters little. */
export function valueOf({ code, float }: Operand): string {
  return float ? `box(${code}, ${float})` : code;
}

/**
 * A condition on a property of the operand, such as `fields !== undefined`. V8 answers it with one
 * check of the shape, where `instanceof` takes it a loop, and `?.` keeps it from seeing the answer.
 */
export function has({ code, float }: Operand, test: string): string {
  return `${code} !== null && ${float ? `${code} !== undefined && ` : ''}${code}.${test}`;
}

/**
 * Does nothing, in the branch where the operand is no float. V8 leaves out a branch that it has
 * never seen taken only if there is an operation in it, and then knows the type in all that follows.
 */
export function notFloat({ float }: Operand): string {
  return `${float} |= 0;`;
}

/** Makes an operand of the ordinary value in its `code`. */
export function unboxing(operand: Operand): string {
  const { code, float } = operand;
  const isBox = has({ code }, 'isFloat === true');
  return `if (${isBox}) { ${float} = ${code}.value; ${code} = undefined; } else ${notFloat(operand)}`;
}

export function copying(target: Operand, source: Operand): string {
  return `${target.code} = ${source.code}; ${target.float} = ${source.float ?? 0};`;
}

/** For a variable of a pair. V8 answers this sooner than whether it is an object. */
export function isNoNumber(code: string): string {
  return `typeof ${code} !== 'number' && ${code} !== undefined`;
}

export function isCounted(code: string): string {
  return `${isNoNumber(code)} && ${has({ code }, 'holders > 0')}`;
}

/** Makes the operand a holder of its value, unless it is one. */
export function holding({ code, holder }: Operand): string {
  return holder === 'local' || holder === 'module'
    ? `if (${isCounted(code)}) ${code}.holders++;`
    : '';
}

/** For when the operand has been used, and the result may share its members. */
export function dropping({ code, holder }: Operand): string {
  return holder === 'self' ? `drop(${code});` : '';
}

/** For when the operand has been used by something that keeps none of its members, if `guard`. */
export function droppingMembers({ code, isFresh }: Operand, guard = 'true'): string {
  if (!isFresh) return '';
  return `if (${allOf(guard, isFresh, isNoNumber(code))}) releaseMembers(${code});`;
}

export function escaping({ code, holder }: Operand): string {
  return holder ? `if (${isCounted(code)}) ${code}.holders = 0;` : '';
}

/** Uses the operand up. */
export function truthOf({ code, type, float, holder }: Operand): string {
  if (type === 'bool') return code;
  const general = `${holder === 'self' ? 'dropForTruth' : 'isTruthy'}(${code})`;
  const other = float ? `(${code} === undefined ? ${float} !== 0 : ${general})` : general;
  return `(${code} === true || (${code} !== false && ${other}))`;
}
