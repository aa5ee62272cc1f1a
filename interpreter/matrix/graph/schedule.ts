// When work happens. Element-wise operations wait, within bounds, until something needs their
// values. Every other operation runs at once, so kernels are cut at the same places in every step
// of a loop, and the second step compiles nothing.
import type { Backend, Elements, Kernel } from '../backend';
import { checkSize, chooseBackend, currentBackend, isDirect, isFusing } from '../devices';
import { directMatrix } from '../direct';
import { REJOINING_ELEMENTS } from '../limits';
import type { Matrix, Shape } from '../matrix';
import type { ElementOp } from '../operations';
import { evaluate } from './fusion';
import { handleOf, nodeOf } from './handles';
import {
  blockOf,
  collectGarbage,
  collectIfDue,
  collections,
  createStored,
  isWorthCollecting,
  moveTo,
} from './memory';
import { Node, pendingNodes, releaseAll, type Block, type Operand } from './node';

const DEEPEST_CHAIN = 48;
const MOST_PENDING = 4096;

const COPY: Kernel = { key: 'copy', instructions: [{ op: 'input', index: 0 }], results: [0] };
const FILL: Kernel = { key: 'fill', instructions: [{ op: 'scalar', index: 0 }], results: [0] };

let collectionsSeen = 0;

function evaluateAll(): void {
  // Newest first, so that each kernel takes in all that leads up to it.
  for (const node of [...pendingNodes].sort((a, b) => b.order - a.order)) {
    if (node.op !== undefined && !node.isLost) evaluate(node);
  }
}

/** The memory that only pending operations hold on to. */
function countPinnedBytes(): number {
  const blocks = new Set<Block>();
  for (const node of pendingNodes) {
    for (const operand of node.operands) {
      if (typeof operand !== 'number' && operand.handles === 0 && operand.block?.references === 1) {
        blocks.add(operand.block);
      }
    }
  }
  return [...blocks].reduce((bytes, block) => bytes + 4 * block.elements, 0);
}

/** Keeps memory and the graph bounded. Every operation that makes a node starts with this. */
export function makeRoom(): void {
  collectIfDue();
  if (collectionsSeen !== collections || pendingNodes.length > MOST_PENDING) reviewPending();
}

function reviewPending(): void {
  const isCrowded = pendingNodes.length > MOST_PENDING;
  if (isCrowded) collectGarbage();
  collectionsSeen = collections;
  if (isCrowded || isWorthCollecting(countPinnedBytes() / 2)) {
    evaluateAll();
    // What is left can never be computed. Its handles still find the lost inputs.
    pendingNodes.length = 0;
  }
}

/** Computes all that is pending and still held, and waits for the device. */
export function synchronize(): void {
  evaluateAll();
  currentBackend()?.finish();
}

export function upload(backend: Backend, { rows, columns }: Shape, data: Elements): Node {
  return createStored(backend, rows, columns, (buffer) => backend.write(buffer, data));
}

/** The value of every element, if the matrix is known to have just one. */
export function constantOf(matrix: Matrix): number | undefined {
  if (matrix.values === undefined) return nodeOf(matrix).constant;
  return matrix.values.length === 1 ? matrix.values[0] : undefined;
}

/** Postpones an element-wise operation on matrices of one shape, and numbers. */
export function defer(op: ElementOp, shape: Shape, inputs: readonly (Matrix | number)[]): Matrix {
  makeRoom();
  const operands: Operand[] = [];
  let depth = 0;
  try {
    for (let index = 0; index < inputs.length; index++) {
      const input = inputs[index];
      const operand =
        typeof input === 'number' ? Math.fround(input) : (constantOf(input) ?? retainNode(input));
      operands.push(operand);
      if (typeof operand === 'number') continue;
      if (operand.depth >= DEEPEST_CHAIN) evaluate(operand);
      if (operand.block !== undefined) blockOf(operand);
      if (operand.depth > depth) depth = operand.depth;
    }
  } catch (error) {
    releaseAll(operands);
    throw error;
  }
  const node = new Node(shape.rows, shape.columns).defer(op, operands, depth + 1);
  const result = handleOf(node);
  if (!isFusing) evaluate(node);
  return result;
}

/** A reference to the matrix's node, or to a stored copy of a matrix on the direct path. */
export function retainNode(matrix: Matrix, backend?: Backend): Node {
  const { values } = matrix;
  if (values === undefined) return nodeOf(matrix).retain();
  backend ??= chooseBackend(values.length, values.length, false);
  return upload(backend, matrix, values);
}

/** How an operation needs its inputs: with any strides, dense either way round, or row by row. */
export type Layout = 'strided' | 'dense' | 'rows';

/** A reference to a node with this value that the back end holds in the given layout. */
function retainStored(matrix: Matrix, backend: Backend, layout: Layout): Node {
  const { node } = matrix;
  const isReady = node !== undefined && node.block?.backend === backend && hasLayout(node, layout);
  return isReady ? node.retain() : rearrange(matrix, backend, layout);
}

function hasLayout(node: Node, layout: Layout): boolean {
  return node.isRowMajor || layout === 'strided' || (layout === 'dense' && node.isColumnMajor);
}

function rearrange(matrix: Matrix, backend: Backend, layout: Layout): Node {
  const node = retainNode(matrix, backend);
  const { rows, columns, constant } = node;
  try {
    if (constant !== undefined) {
      const [height, width] = layout === 'strided' ? [1, 1] : [rows, columns];
      const filled = createStored(backend, height, width, (buffer) => {
        const call = { rows: height, columns: width, inputs: [], outputs: [buffer] };
        backend.map(FILL, { ...call, scalars: [constant] });
      });
      if (layout !== 'strided') return filled;
      const repeated = new Node(rows, columns).store(filled.block!, 0, 0);
      filled.release();
      return repeated;
    }
    moveTo(node, backend);
    if (hasLayout(node, layout)) return node.retain();
    return createStored(backend, rows, columns, (buffer) => {
      const inputs = [node.strided()];
      backend.map(COPY, { rows, columns, inputs, scalars: [], outputs: [buffer] });
    });
  } finally {
    node.release();
  }
}

/** Computes the inputs, and gives the back end that suits them and the work. */
function prepare(inputs: readonly Matrix[], work: number, resultElements: number): Backend {
  makeRoom();
  let largest = resultElements;
  let hasGpuInput = false;
  for (let index = 0; index < inputs.length; index++) {
    const { rows, columns, node } = inputs[index];
    largest = Math.max(largest, rows * columns);
    if (node === undefined) continue;
    evaluate(node);
    if (node.block !== undefined && blockOf(node).backend.name !== 'cpu') hasGpuInput = true;
  }
  return chooseBackend(Math.max(work, resultElements), largest, hasGpuInput);
}

/** A reference to a node with this value that is stored row by row. */
export function retainByRows(matrix: Matrix): Node {
  return retainStored(matrix, prepare([matrix], 0, matrix.rows * matrix.columns), 'rows');
}

export interface Operation extends Shape {
  readonly inputs: readonly Matrix[];
  readonly layout: Layout;
  /** In elements, or their equivalent. */
  readonly work: number;
  /** Writes the result row by row. */
  run(backend: Backend, nodes: readonly Node[], output: unknown): void;
}

/** Runs an operation now. A small result on the CPU rejoins the direct path. */
export function compute({ rows, columns, inputs, layout, work, run }: Operation): Matrix {
  checkSize(rows, columns);
  const elements = rows * columns;
  const backend = prepare(inputs, work, elements);
  const nodes: Node[] = [];
  try {
    for (let index = 0; index < inputs.length; index++) {
      nodes.push(retainStored(inputs[index], backend, layout));
    }
    const result = createStored(backend, rows, columns, (output) => run(backend, nodes, output));
    const rejoins = elements <= REJOINING_ELEMENTS && isDirect(elements);
    if (!rejoins || backend.readValues === undefined) return handleOf(result);
    const values = backend.readValues(result.block!.buffer, elements);
    result.release();
    return directMatrix(rows, columns, values);
  } finally {
    releaseAll(nodes);
  }
}
