// Code for literals: constants, arrays, matrices and structures.
import type { Expression, Fillable, OfKind } from '../syntax/tree';
import { normalizeInt, toFloat } from '../values/numbers';
import { Float, type Int, type Value } from '../values/value';
import { asMember } from './elements';
import { quote, type Emitter } from './emitter';
import { valueOf, type Operand } from './operands';

type Emit = (node: Expression) => Operand;

function numberLiteral(node: Expression): Int | Float | undefined {
  const isNegated = node.kind === 'unary' && node.operator === '-';
  const inner = isNegated ? node.operand : node;
  if (inner.kind === 'int') return normalizeInt(isNegated ? -inner.value : inner.value);
  if (inner.kind === 'float') return new Float(isNegated ? -inner.value : inner.value);
  return undefined;
}

export function literalValue(node: Expression): Value | undefined {
  return node.kind === 'constant' ? node.value : numberLiteral(node);
}

/** Undefined unless the expression is a constant. */
export function literalOperand(emitter: Emitter, node: Expression): Operand | undefined {
  const value = literalValue(node);
  if (value === undefined) return undefined;
  if (value === null) return { code: 'null', type: 'none' };
  if (typeof value === 'number') return { code: `(${value})`, type: 'int', int: value };
  if (typeof value === 'boolean') return { code: String(value), type: 'bool' };
  if (value instanceof Float) {
    // JavaScript would write -0 as 0.
    const float = Object.is(value.value, -0) ? '(-0)' : `(${value.value})`;
    return { code: 'undefined', type: 'float', float };
  }
  return { code: emitter.constant(value), type: typeof value === 'string' ? 'string' : undefined };
}

/** The number of items, evaluating a `fill` count. */
function emitCount<Item>(emitter: Emitter, { items, count }: Fillable<Item>, emit: Emit): string {
  if (!count) return String(items.length);
  return emitter.compute(`fillCount(${valueOf(emit(count))})`, count.from);
}

function emitEach<Item>(
  emitter: Emitter,
  list: Fillable<Item>,
  count: string,
  emitItem: (item: Item) => void,
): void {
  if (!list.count) {
    for (const item of list.items) emitter.reusingTemporaries(() => emitItem(item));
    return;
  }
  const left = emitter.temporary();
  emitter.block(`for (${left} = ${count}; ${left} > 0; ${left}--)`, () => {
    emitter.poll(list.count!.from);
    emitItem(list.items[0]);
  });
}

/** Up to this many members are evaluated into temporaries, so that the array is made at its size. */
const SHORT_ARRAY = 16;

export function emitArray(emitter: Emitter, elements: Fillable<Expression>, emit: Emit): Operand {
  const literals = elements.items.map(literalValue);
  const isConstant = !literals.includes(undefined);
  if (!elements.count && literals.length <= SHORT_ARRAY) {
    const members = elements.items.map((item) => asMember(emitter, emit(item)));
    return { code: emitter.compute(`[${members.join(', ')}]`) };
  }
  if (isConstant && !elements.count) {
    return { code: emitter.compute(`${emitter.constant(literals)}.slice()`) };
  }
  const count = emitCount(emitter, elements, emit);
  if (elements.count) emitter.line(`checkArrayLength(${count});`);
  if (isConstant) {
    return { code: emitter.compute(`new Array(${count}).fill(${emitter.constant(literals[0])})`) };
  }
  const result = emitter.compute('[]');
  emitEach(emitter, elements, count, (item) => {
    emitter.line(`${result}.push(${asMember(emitter, emit(item))});`);
  });
  return { code: result };
}

/** The data of a literal that is numbers alone, which may be a large table. */
function constantElements(rows: Fillable<Fillable<Expression>>): Float32Array | undefined {
  const columns = rows.items[0]?.items.length;
  if (rows.count || rows.items.some((row) => row.count || row.items.length !== columns)) return;
  const numbers = rows.items.flatMap((row) => row.items.map(numberLiteral));
  if (numbers.includes(undefined)) return;
  return Float32Array.from(numbers, (number) => toFloat(number!));
}

export function emitMatrix(
  emitter: Emitter,
  { rows, from }: OfKind<Expression, 'matrix'>,
  emit: Emit,
): Operand {
  const data = constantElements(rows);
  if (data) {
    const shape = `${rows.items.length}, ${rows.items[0]?.items.length ?? 0}`;
    const code = emitter.compute(
      `own(fromData(${shape}, ${emitter.constant(data)}.slice()))`,
      from,
    );
    return { code, holder: 'self' };
  }
  const rowCount = emitCount(emitter, rows, emit);
  const builder = emitter.compute(`new MatrixBuilder(${rowCount})`);
  emitEach(emitter, rows, rowCount, (row) => {
    const columnCount = emitCount(emitter, row, emit);
    emitter.line(emitter.placed(from, `${builder}.expectColumns(${columnCount});`));
    emitEach(emitter, row, columnCount, (element) => {
      emitter.line(emitter.placed(element.from, `${builder}.add(${valueOf(emit(element))});`));
    });
    emitter.line(emitter.placed(from, `${builder}.endRow();`));
  });
  return { code: emitter.compute(`own(${builder}.finish())`, from), holder: 'self' };
}

export function emitStruct(
  emitter: Emitter,
  { fields }: OfKind<Expression, 'struct'>,
  emit: Emit,
): Operand {
  const result = emitter.compute('new Struct()');
  const seen = new Set<string>();
  for (const { name, value, from } of fields) {
    if (seen.has(name)) emitter.fail(from, `the field ${name} is given twice`);
    seen.add(name);
    emitter.reusingTemporaries(() => {
      emitter.line(`${result}.fields[${quote(name)}] = ${asMember(emitter, emit(value))};`);
    });
  }
  return { code: result };
}
