// Making nodes. Scripts and the rules of derivatives both do it with these functions.
import { checkSize } from '../devices';
import type { Shape } from '../matrix';
import type { Axis, BinaryOp, Direction, Reduction, UnaryOp } from '../operations';
import { operations, type OperationName } from '../table';
import { NO_SETTINGS, type Operation, type Settings } from '../table/operation';
import { NO_OPERANDS, Node, totals, type Block, type Operand } from './node';

/** So much work weighs as much as a node does. In elements. */
const WORK_PER_WEIGHT = 2 ** 16;
/** No back end has a lower limit, in elements. */
const SURELY_FITS = 2 ** 20;

/** The gradients that are being taken, a bit for each, and every node that has one of those bits. */
export const tape = { active: 0, nodes: [] as Node[] };

/** A node that was made during a recording. The recording holds it, and the nodes in `held`. */
export interface Made {
  readonly node: Node;
  readonly operands: readonly Operand[];
  readonly held: readonly Node[];
  /** For random elements: makes a node with new ones. */
  draw?: () => Node;
}

/** What is noted while recording.ts listens. */
export const recorder: { current: { made: Made[]; read: Node[] } | undefined } = {
  current: undefined,
};

/** Nodes that were just made. Those that nothing has taken by the end of a call are let go. */
const loose: Node[] = [];
let looseCount = 0;
let table: ReturnType<typeof operations> | undefined;

export function releaseLoose(): void {
  while (looseCount > 0) {
    const node = loose[--looseCount];
    if (node.references > 1) node.references--;
    else node.release();
  }
}

export function isConstant(node: Node): boolean {
  return node.operation.name === 'constant';
}

/** The value of every element, if there is known to be just one and no gradient follows it. */
export function constantOf(node: Node): number | undefined {
  return node.traces === 0 && isConstant(node) ? (node.operands[0] as number) : undefined;
}

export function trace(node: Node, traces: number): void {
  if (node.traces === 0 && traces !== 0) {
    node.references++;
    tape.nodes[tape.nodes.length] = node;
  }
  node.traces |= traces;
}

function create(
  operation: Operation,
  rows: number,
  columns: number,
  operands: readonly Operand[],
  settings: Settings,
): Node {
  if (rows * columns > SURELY_FITS) checkSize(rows, columns);
  // Sizes that were computed as doubles would make V8 box these fields in every node.
  const isSmall = rows + columns < 2 ** 30;
  const node = new Node(
    isSmall ? rows | 0 : rows,
    isSmall ? columns | 0 : columns,
    operation,
    operands,
    settings,
  );
  node.references = 1;
  if (recorder.current !== undefined) noteMade(node, recorder.current.made);
  return (loose[looseCount++] = node);
}

function noteMade(node: Node, made: Made[]): void {
  const { operands } = node;
  const held = operands.filter((operand) => typeof operand !== 'number');
  for (const each of [node, ...held]) each.retain();
  made.push({ node, operands, held });
}

export function constant(rows: number, columns: number, value: number): Node {
  return create(
    (table ??= operations()).constant,
    rows,
    columns,
    [Math.fround(value)],
    NO_SETTINGS,
  );
}

export function storedNode(
  rows: number,
  columns: number,
  block: Block,
  down: number,
  across: number,
): Node {
  const node = create((table ??= operations()).data, rows, columns, NO_OPERANDS, NO_SETTINGS);
  node.store(block, down | 0, across | 0);
  return node;
}

/** Zeros that gradients follow wherever they follow the operands, and get nothing from. */
export function zerosFrom({ rows, columns }: Shape, operands: readonly Operand[]): Node {
  const node = constant(rows, columns, 0);
  for (const operand of operands) {
    if (typeof operand !== 'number') trace(node, operand.traces & tape.active);
  }
  return node;
}

/** It may change `operands`, and keeps them. */
export function apply(name: OperationName, operands: Operand[], settings = NO_SETTINGS): Node {
  const operation = (table ??= operations())[name];
  const shape = operation.shape(operands, settings);
  const { rows, columns } = shape;
  if (rows === 0 || columns === 0) return zerosFrom(shape, operands);
  return make(operation, rows, columns, operands, settings);
}

/** As `apply`, for a shape that is known and not empty. */
export function make(
  operation: Operation,
  rows: number,
  columns: number,
  operands: Operand[],
  settings: Settings,
): Node {
  const node = create(operation, rows, columns, operands, settings);
  let traces = 0;
  for (let index = 0; index < operands.length; index++) {
    const operand = operands[index];
    if (typeof operand === 'number') continue;
    if (isConstant(operand) && operation.isElementwise && operand.traces === 0) {
      operands[index] = operand.operands[0];
    } else {
      operand.references++;
      traces |= operand.traces;
    }
  }
  if (traces !== 0 && operation.derivative !== 'none') trace(node, traces & tape.active);
  if (operation.strides !== undefined && viewAtOnce(node)) return node;
  const work = operation.work === undefined ? rows * columns : operation.work(node);
  totals.weight += node.weight = work < WORK_PER_WEIGHT ? 1 : 1 + ((work / WORK_PER_WEIGHT) | 0);
  return node;
}

/** A view of what is stored needs no plan. */
function viewAtOnce(node: Node): boolean {
  const { block, rowStride, columnStride } = node.operands[0] as Node;
  if (block === undefined) return false;
  const strides = node.operation.strides!(node, rowStride, columnStride);
  if (strides === undefined) return false;
  node.store(block, strides[0], strides[1]);
  if (node.traces === 0) node.dropOperands();
  return true;
}

export function unary(op: UnaryOp, x: Node): Node {
  // On the other side of a pending reshape, it can be fused with what comes before.
  if (x.operation.name === 'reshape' && x.block === undefined) {
    return reshape(unary(op, x.operands[0] as Node), x.rows, x.columns);
  }
  return apply(op, [x]);
}

/** At least one operand is a node. */
export function binary(op: BinaryOp, a: Operand, b: Operand): Node {
  // The commonest power by far, and a product gives the same result.
  return op === 'pow' && b === 2 ? apply('mul', [a, a]) : apply(op, [a, b]);
}

export const add = (a: Operand, b: Operand): Node => apply('add', [a, b]);
export const sub = (a: Operand, b: Operand): Node => apply('sub', [a, b]);
export const mul = (a: Operand, b: Operand): Node => apply('mul', [a, b]);
export const div = (a: Operand, b: Operand): Node => apply('div', [a, b]);

export function select(condition: Node, a: Operand, b: Operand): Node {
  return apply('select', [condition, a, b]);
}

export interface Shaped extends Settings, Shape {}

/** For an operation that only moves the elements of `operands[0]`, so that constants stay such. */
function rearranged(name: OperationName, operands: Operand[], rows: number, columns: number): Node {
  const settings: Shaped = { variant: 0, rows, columns };
  const x = operands[0] as Node;
  const value = x.operation.name === 'constant' ? constantOf(x) : undefined;
  if (value === undefined) return apply(name, operands, settings);
  operations()[name].shape(operands, settings);
  return constant(rows, columns, value);
}

/** What `x` was made of, if that is still known and it was made this way. */
function before(name: OperationName, x: Node): Node | undefined {
  return x.operation.name === name && x.operands.length > 0 ? (x.operands[0] as Node) : undefined;
}

export function transpose(x: Node): Node {
  return before('transpose', x) ?? rearranged('transpose', [x], x.columns, x.rows);
}

/** Repeats a column, a row or a single element. */
export function broadcast(x: Node, { rows, columns }: Shape): Node {
  return x.rows === rows && x.columns === columns ? x : rearranged('broadcast', [x], rows, columns);
}

/** Keeps the row-by-row order of the elements. */
export function reshape(x: Node, rows: number, columns: number): Node {
  if (x.rows === rows && x.columns === columns) return x;
  const inner = before('reshape', x);
  const isUndone = inner?.rows === rows && inner.columns === columns;
  return isUndone ? inner : rearranged('reshape', [x], rows, columns);
}

export function slice(x: Node, row: number, column: number, rows: number, columns: number): Node {
  if (x.rows === rows && x.columns === columns) return x;
  return rearranged('slice', [x, row, column], rows, columns);
}

export interface Directed<Way = Direction> extends Settings {
  readonly way: Way;
}

const ALONG = {
  down: { variant: 0, way: 'down' },
  across: { variant: 1, way: 'across' },
  all: { variant: 2, way: 'all' },
} as const;

export interface Listed extends Directed {
  readonly list: Int32Array;
}

/** A list of rows goes `down`. */
export function listed(way: Direction, list: Int32Array): Listed {
  return { variant: ALONG[way].variant, way, list };
}

export function concat(parts: readonly Node[], way: Direction): Node {
  return parts.length === 1 ? parts[0] : apply('concat', [...parts], ALONG[way]);
}

export function reduce(op: Reduction, x: Node, way: Axis): Node {
  if (op === 'sum' && x.rows * x.columns === 0) {
    return zerosFrom(operations()[op].shape([x], ALONG[way]), [x]);
  }
  if (way === 'all' && (op === 'argmax' || op === 'argmin') && x.rows * x.columns > 0) {
    return reduce(op, reshape(x, 1, x.rows * x.columns), 'across');
  }
  return apply(op === 'max' ? 'amax' : op === 'min' ? 'amin' : op, [x], ALONG[way]);
}

export function cumsum(x: Node, way: Direction): Node {
  return apply('cumsum', [x], ALONG[way]);
}

/** The way of computing depends on the shapes alone, so that the result depends on the values alone. */
export function matmul(a: Node, b: Node): Node {
  const isThin = a.rows <= 1 || a.columns <= 1 || b.columns === 1;
  if (!isThin || a.columns !== b.rows) return apply('product', [a, b]);
  const shape = { rows: a.rows, columns: b.columns };
  if (a.rows * a.columns * b.columns === 0) return zerosFrom(shape, [a, b]);
  if (a.columns === 1) return mul(broadcast(a, shape), broadcast(b, shape));
  return b.columns === 1
    ? reduce('sum', mul(a, constantOf(b) ?? broadcast(transpose(b), a)), 'across')
    : reduce('sum', mul(constantOf(a) ?? broadcast(transpose(a), b), b), 'down');
}
