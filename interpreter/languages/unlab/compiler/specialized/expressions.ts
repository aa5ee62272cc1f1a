// Specialized code for expressions. Each gives what general code gives, or stops.
import type { ArithmeticOperator, ComparisonOperator, Expression, OfKind } from '../../syntax/tree';
import { Float, type Struct, type Value } from '../../values/value';
import { quote } from '../emitter';
import { literalValue } from '../literals';
import type { Names } from './variables';
import { asFloat, expecting, isNumeric, kindOf, typed, unsupported, wholeFloat } from './writer';
import type { Typed, Writer } from './writer';

export interface Context {
  writer: Writer;
  names: Names;
  call(node: OfKind<Expression, 'call'>, callee: Typed, args: Typed[]): Typed;
  /** Code for the value of `end`. */
  lastPosition?: string;
}

export type Slot = [owner: string, key: string];

/** An element or a field. What might fail in finding it has been checked. */
export interface Place {
  read(): Typed;
  /** Left out where only general code can assign. */
  write?(value: Typed): void;
  /** Code for the object and the key, if it is in a container. */
  slot?: Slot;
}

export function constantOf(writer: Writer, value: Value): Typed {
  const kind = kindOf(value);
  if (!(value instanceof Float)) {
    return typed(kind, kind === 'int' ? `(${value})` : writer.constant(value), value);
  }
  // JavaScript would write -0 as 0.
  const number = Object.is(value.value, -0) ? '(-0)' : `(${value.value})`;
  return typed(kind, Number.isInteger(value.value) ? wholeFloat(number) : number, value);
}

export function writeExpression(context: Context, node: Expression): Typed {
  const { writer } = context;
  const write = (part: Expression): Typed => writeExpression(context, part);
  const literal = literalValue(node);
  if (literal !== undefined) return constantOf(writer, literal);
  switch (node.kind) {
    case 'name':
      return context.names.read(node);
    case 'unary': {
      if (node.operator !== '-') unsupported();
      const operand = write(node.operand);
      return writer.byKind(
        [operand],
        () => typed('int', writer.compute(`0 - ${operand.code}`)),
        () => typed('float', writer.compute(`-${operand.code}`)),
      );
    }
    case 'not':
      return typed('bool', writer.compute(`!${writeCondition(context, node.operand)}`));
    case 'and':
    case 'or': {
      const side = (part: Expression) => expecting(write(part), 'bool');
      return typed('bool', writeLogic(writer, node, side));
    }
    case 'arithmetic':
      return writeArithmetic(writer, node.operator, write(node.left), write(node.right));
    case 'comparison':
      return writeComparison(writer, node.operator, write(node.left), write(node.right));
    case 'index':
    case 'field':
      return writePlace(context, node, false).read();
    case 'end':
      return typed('int', context.lastPosition ?? unsupported());
    case 'call':
      return context.call(node, write(node.callee), node.args.map(write));
    case 'array': {
      if (node.elements.count) unsupported();
      const members = node.elements.items.map(write);
      const code = writer.compute(`[${members.map(asMember).join(', ')}]`);
      const sample = members.map((member) => member.sample);
      return typed('array', code, sample);
    }
    default:
      return unsupported();
  }
}

function writeLogic(
  writer: Writer,
  node: OfKind<Expression, 'and'>,
  side: (part: Expression) => string,
): string {
  const result = writer.compute(side(node.left));
  writer.line(`if (${node.kind === 'or' ? '!' : ''}${result}) {`);
  writer.line(`${result} = ${side(node.right)};\n}`);
  return result;
}

export function writeCondition(context: Context, node: Expression): string {
  if (node.kind === 'and' || node.kind === 'or') {
    return writeLogic(context.writer, node, (part) => writeCondition(context, part));
  }
  const value = writeExpression(context, node);
  return isNumeric(value.kind) ? `(${value.code} !== 0)` : expecting(value, 'bool');
}

export function writeArithmetic(
  writer: Writer,
  operator: ArithmeticOperator,
  a: Typed,
  b: Typed,
): Typed {
  const symbol = operator.at(-1)!;
  const ofFloats = (): Typed =>
    writer.float(
      symbol === '^'
        ? `raise(${asFloat(a)}, ${asFloat(b)})`
        : `${asFloat(a)} ${symbol} ${asFloat(b)}`,
    );
  if (operator.startsWith('.') || operator === '^') return ofFloats();
  // A product or a quotient can be -0, which adding 0 mends.
  const ofInts = (): Typed => {
    const exact = `${a.code} ${symbol} ${b.code}`;
    if (operator !== '/') return writer.int(operator === '*' ? `${exact} + 0` : exact, a.sample);
    writer.check(`${b.code} !== 0`);
    return typed('int', writer.compute(`trunc(${exact}) + 0`));
  };
  return writer.byKind([a, b], ofInts, ofFloats);
}

function writeComparison(
  writer: Writer,
  operator: ComparisonOperator,
  left: Typed,
  right: Typed,
): Typed {
  const isEquality = operator === '==' || operator === '!=';
  // `a >= b` is `not (a < b)`, and `a <= b` is `not (b < a)`.
  const [a, b] = operator === '>' || operator === '<=' ? [right, left] : [left, right];
  const not = operator === '!=' || operator === '>=' || operator === '<=' ? '!' : '';
  const compare = (x: string, y: string): Typed =>
    typed('bool', writer.compute(`${not}(${x} ${isEquality ? '===' : '<'} ${y})`));
  const asTheyAre = () => compare(a.code, b.code);
  if (isEquality && a.kind === b.kind && (a.kind === 'string' || a.kind === 'bool')) {
    return asTheyAre();
  }
  return writer.byKind([a, b], asTheyAre, () => compare(asFloat(a), asFloat(b)));
}

/** Code for the value as a new member of a container. A matrix would have to escape. */
export function asMember({ kind, code, isFloat }: Typed): string {
  if (kind === 'matrix') unsupported();
  const box = `new Float(${code}, stamps.current)`;
  return kind === 'number' ? `(${isFloat} ? ${box} : ${code})` : kind === 'float' ? box : code;
}

function placeOf([owner, key]: Slot): string {
  return `${owner}[${key}]`;
}

function memberPlace(writer: Writer, slot: Slot, sample: Value | undefined, key: unknown): Place {
  const place = placeOf(slot);
  return {
    slot,
    read: () => writer.member(place, sample, key),
    write({ kind, code, isFloat }) {
      if (kind === 'matrix') unsupported();
      const box = writer.name('t');
      writer.line(`if (${isFloat}) {
        const old = ${place}, ${box} = refill(old, ${code});
        if (${box} !== old) ${place} = ${box};
      } else ${place} = ${code};`);
    },
  };
}

export function writePlace(
  context: Context,
  node: OfKind<Expression, 'index' | 'field'>,
  isAssigned: boolean,
): Place {
  const { writer } = context;
  const inner = node.target;
  const home =
    inner.kind === 'index' || inner.kind === 'field'
      ? writePlace(context, inner, false)
      : undefined;
  const target = home?.read() ?? writeExpression(context, inner);
  const { kind, code, sample } = target;
  if (node.kind === 'field') {
    const slot: Slot = [`${expecting(target, 'struct')}.fields`, quote(node.name)];
    return memberPlace(writer, slot, (sample as Struct).get(node.name), node);
  }

  const isPair = node.indices.length === 2;
  const matrixEnds = isPair ? ['rows', 'columns'] : ['cells.length'];
  const ends = kind === 'matrix' ? matrixEnds : kind === 'array' ? ['length'] : [];
  if (kind === 'matrix') writer.check(`${code}.cells !== undefined`);
  else if (isPair) unsupported();
  const indices = node.indices.map((index, place) => {
    const lastPosition = ends[place] && `${code}.${ends[place]}`;
    return writeExpression({ ...context, lastPosition }, index);
  });
  const [first, second] = indices.map((index) => expecting(index, 'int'));
  const checkBounds = (): void =>
    indices.forEach((index, place) =>
      writer.check(`${index.code} >= 1 && ${index.code} <= ${code}.${ends[place]}`),
    );

  if (kind === 'string') {
    const character = writer.compute(`characterAt(${code}, ${first} - 1)`);
    writer.check(`${character} !== undefined`);
    return { read: () => typed('string', character) };
  }
  if (kind === 'array') {
    if (isAssigned) checkBounds();
    const elements = sample as Value[];
    const element = elements[Number(indices[0].sample) - 1] ?? elements[0];
    return memberPlace(writer, [code, `${first} - 1`], element, node);
  }
  if (kind !== 'matrix') unsupported();
  if (!isPair) writer.check(`${code}.rows === 1 || ${code}.columns === 1`);
  checkBounds();
  const position = writer.compute(
    isPair ? `(${first} - 1) * ${code}.columns + ${second} - 1` : `${first} - 1`,
  );
  const read = () => typed('float', writer.compute(`${code}.cells[${position}]`));
  if (!isAssigned) return { read };
  if (inner.kind === 'name' && context.names.isOwn(inner)) {
    writer.check(`${code}.isWritable && ${code}.holders === 1`);
    return {
      read,
      write: (value) => writer.line(`${code}.cells[${position}] = ${asFloat(value)};`),
    };
  }
  if (!home) return { read };
  // Nobody counts who else has a container's matrix, so the container is given a new handle.
  writer.check(`!isTraced(${code})`);
  const write = (value: Typed): void =>
    writer.line(`${placeOf(home.slot!)} = withCell(${code}, ${position}, ${asFloat(value)});`);
  return { read, write };
}
