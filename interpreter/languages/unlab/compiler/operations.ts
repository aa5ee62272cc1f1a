// Code for operators and calls. Ints and floats are handled in line, so that V8 learns the types
// of each place separately; everything else goes to runtime/operators.ts.
import type { Use } from '../runtime/operators';
import type { ArithmeticOperator, ComparisonOperator, UnaryOperator } from '../syntax/tree';
import { quote, type Case, type Emitter } from './emitter';
import {
  allOf,
  anyOf,
  asFloat,
  dropping,
  droppingMembers,
  has,
  holding,
  intAsFloat,
  isFloat,
  isInt,
  isNumber,
  lent,
  unboxing,
  valueOf,
  type Operand,
} from './operands';

const ARITHMETIC: Record<ArithmeticOperator, string> = {
  '+': 'add',
  '-': 'subtract',
  '*': 'multiply',
  '/': 'divide',
  '^': 'power',
  '.+': 'dotAdd',
  '.-': 'dotSubtract',
  '.*': 'dotMultiply',
  './': 'dotDivide',
  '.^': 'dotPower',
};

const UNARY: Record<UnaryOperator, string> = {
  '-': 'negate',
  '.-': 'dotNegate',
  "'": 'transposeValue',
};

const ORDERINGS = { '<': 'lt', '<=': 'le', '>': 'gt', '>=': 'ge' };

const SAFE = Number.MAX_SAFE_INTEGER;

function tracing(emitter: Emitter, result: Operand, operands: Operand[], guard = 'true'): string {
  if (!emitter.options.isFramed) return '';
  const list = operands.map(valueOf).join(', ');
  return `if (${guard}) runtime.tracer?.computed?.(${result.code}, [${list}]);`;
}

function generalCase(
  emitter: Emitter,
  result: Operand,
  helper: string,
  operands: Operand[],
  offset: number,
): Case {
  const call = `${result.code} = own(${helper}(${operands.map(valueOf).join(', ')}));`;
  const steps = [
    emitter.placed(offset, call),
    tracing(emitter, result, operands),
    ...operands.map(dropping),
    // The sum of two containers shares their members.
    ...(helper === 'add' ? [] : operands.map((operand) => droppingMembers(operand))),
    unboxing(result),
  ];
  return ['true', steps.join(' ')];
}

function givingFloat(result: Operand, number: string): string {
  return `${result.float} = fround(${number}); ${result.code} = undefined;`;
}

/**
 * The three ways in which a float meets a number. V8 leaves out those that it has not seen taken.
 * Framed code has none: in the general case a new NaN is noticed.
 */
function floatCases(
  emitter: Emitter,
  a: Operand,
  b: Operand,
  use: (a: string, b: string) => string,
): Case[] {
  if (emitter.options.isFramed) return [];
  return [
    [allOf(isFloat(a), isFloat(b)), use(a.float!, b.float!)],
    [allOf(isFloat(a), isInt(b)), use(a.float!, intAsFloat(b))],
    [allOf(isFloat(b), isInt(a)), use(intAsFloat(a), b.float!)],
  ];
}

export function emitUnary(
  emitter: Emitter,
  operator: UnaryOperator,
  operand: Operand,
  offset: number,
): Operand {
  const result = emitter.operand('self');
  const isNegation = String(operator === '-');
  emitter.cases(
    [allOf(isNegation, isFloat(operand)), givingFloat(result, `-${operand.float}`)],
    [allOf(isNegation, isInt(operand)), `${result.code} = 0 - ${operand.code};`],
    generalCase(emitter, result, UNARY[operator], [operand], offset),
  );
  return { ...result, isFresh: operator === '.-' ? 'true' : undefined };
}

export function emitArithmetic(
  emitter: Emitter,
  operator: ArithmeticOperator,
  a: Operand,
  b: Operand,
  offset: number,
): Operand {
  const result = emitter.operand('self');
  const { code } = result;
  const symbol = operator.at(-1)!;
  const ofFloats = (left: string, right: string): string =>
    givingFloat(result, symbol === '^' ? `raise(${left}, ${right})` : `${left} ${symbol} ${right}`);
  const areInts = allOf(isInt(a), isInt(b));
  let intCase: Case;
  // A product or a quotient can be -0, which adding 0 mends.
  if (operator === '+' || operator === '-' || operator === '*') {
    const exact = `${a.code} ${symbol} ${b.code}${operator === '*' ? ' + 0' : ''}`;
    // V8 drops the first test where it has seen only small ints, which it cannot do with the second.
    intCase = [
      allOf(areInts, `(((${code} = ${exact}) | 0) === ${code} || abs(${code}) <= ${SAFE})`),
      '',
    ];
  } else if (operator === '/') {
    intCase = [allOf(areInts, `${b.code} !== 0`), `${code} = trunc(${a.code} / ${b.code}) + 0;`];
  } else {
    intCase = [
      emitter.options.isFramed ? 'false' : areInts,
      ofFloats(intAsFloat(a), intAsFloat(b)),
    ];
  }
  emitter.cases(
    intCase,
    ...floatCases(emitter, a, b, ofFloats),
    generalCase(emitter, result, ARITHMETIC[operator], [a, b], offset),
  );
  return { ...result, isFresh: operator.startsWith('.') ? 'true' : undefined };
}

/** A condition under which the operand is equal only to what JavaScript takes for the same. */
function isComparedAsIs({ code, type }: Operand): string {
  return type ? String(type !== 'int' && type !== 'float') : `typeof ${code} === 'string'`;
}

export function emitComparison(
  emitter: Emitter,
  operator: ComparisonOperator,
  left: Operand,
  right: Operand,
  offset: number,
  use?: Use,
): Operand {
  const isEquality = operator === '==' || operator === '!=';
  // `a >= b` is `not (a < b)`, and `a <= b` is `not (b < a)`.
  const [a, b] = operator === '>' || operator === '<=' ? [right, left] : [left, right];
  const not = operator === '!=' || operator === '>=' || operator === '<=' ? '!' : '';
  const code = emitter.temporary();
  const inLine = (x: string, y: string) =>
    `${code} = ${not}(${x} ${isEquality ? '===' : '<'} ${y});`;
  const values = `${valueOf(left)}, ${valueOf(right)}`;
  const general = isEquality
    ? `${not}areEqual(${values})`
    : `own(compare('${ORDERINGS[operator]}', ${values}, ${use && quote(use)}))`;
  const drops = dropping(a) + dropping(b);
  emitter.cases(
    [allOf(isInt(a), isInt(b)), inLine(a.code, b.code)],
    ...floatCases(emitter, a, b, inLine),
    [
      isEquality ? isComparedAsIs(b) : 'false',
      inLine(a.code, b.code) +
        (a.holder === 'self' ? `if (typeof ${a.code} === 'object') ${dropping(a)}` : ''),
    ],
    ['true', emitter.placed(offset, `${code} = ${general}; ${drops}`)],
  );
  return isEquality || use ? { code, type: 'bool' } : { code, holder: 'self' };
}

/** A mathematical built-in of numbers is called without boxes, under whatever name it goes. */
function scalarCall(callee: string, args: Operand[], result: Operand): Case {
  if (args.length !== 1 && args.length !== 2) return ['false', ''];
  const method = `${callee}.${args.length === 1 ? 'ofFloat' : 'ofFloats'}`;
  const givesFloat = anyOf(...args.map(isFloat), `${callee}.isExactForInts === false`);
  return [
    allOf(`${method} !== undefined`, ...args.map(isNumber), givesFloat),
    givingFloat(result, `${method}(${args.map(asFloat).join(', ')})`),
  ];
}

export function emitCall(
  emitter: Emitter,
  target: Operand,
  name: string | undefined,
  args: Operand[],
  offset: number,
): Operand {
  const { isFramed, unit } = emitter.options;
  const callee = target.code;
  const count = args.length;
  emitter.mostArguments = Math.max(emitter.mostArguments, count);
  const isCallable = has(target, `minArguments <= ${count} && ${callee}.maxArguments >= ${count}`);
  const refusal = `badCall(${valueOf(target)}, ${count}, ${name && quote(name)})`;
  if (name !== undefined) unit.callees.set(offset, name);
  emitter.line(emitter.placed(offset, `if (!(${isCallable})) throw ${refusal};`));

  const result = emitter.operand('self');
  const isPure = `${callee}.pureFromArguments <= ${count}`;
  // The callee drops its arguments, so a tracer needs a hold of its own.
  const traced = isFramed ? args.filter(({ holder }) => holder) : [];
  const steps = [
    ...args.map(holding),
    ...traced.map(({ code }) => `hold(${code});`),
    `${result.code} = ${callee}.invoke(${args.map((arg, position) => lent(emitter, arg, position)).join(', ')});`,
    tracing(emitter, result, args, `${callee}.modulePath === null`),
    ...traced.map(({ code }) => `drop(${code});`),
    ...args.map((arg) => droppingMembers(arg, isPure)),
    unboxing(result),
  ];
  emitter.cases(isFramed ? ['false', ''] : scalarCall(callee, args, result), [
    'true',
    steps.join(' '),
  ]);
  return { ...result, isFresh: isPure };
}
