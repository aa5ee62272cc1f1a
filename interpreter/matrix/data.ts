// Getting elements into matrices and out of them.
import { checkSize, homeBackend } from './devices';
import * as build from './graph/build';
import { nodeOf } from './graph/handles';
import { sourceOf, upload } from './graph/memory';
import { Block, type Node } from './graph/node';
import { adopt, evaluate, makeRoom } from './graph/schedule';
import type { Matrix } from './matrix';
import { isRowMajor } from './plan/plan';

/** Up to so many elements are read one by one, which is quicker than any view or plan. */
const PEEKED_ELEMENTS = 4;
const PEEKED_WINDOW = 2 ** 14;

/** A stored node that nothing holds yet. */
export function dataNode(rows: number, columns: number, rowMajor: Float32Array): Node {
  const elements = rows * columns;
  if (rowMajor.length !== elements) {
    throw new Error(`${rowMajor.length} elements were given for a ${rows}x${columns} matrix`);
  }
  const backend = homeBackend();
  if (elements === 0) return build.constant(rows, columns, 0);
  checkSize(rows, columns);
  makeRoom();
  const block = new Block(backend, upload(backend, rowMajor, { rows, columns }), elements);
  return build.storedNode(rows, columns, block, columns, 1);
}

export function fromData(rows: number, columns: number, rowMajor: Float32Array): Matrix {
  return adopt(dataNode(rows, columns, rowMajor));
}

/** As `fromData`, for elements that a recording must draw anew each time. */
export function drawn(rows: number, columns: number, draw: () => Float32Array): Matrix {
  const drawNode = (): Node => dataNode(rows, columns, draw());
  const node = drawNode();
  const made = build.recorder.current?.made.at(-1);
  if (made !== undefined) made.draw = drawNode;
  return adopt(node);
}

/** Takes no memory: kernels get the value as a scalar. */
export function constant(rows: number, columns: number, value: number): Matrix {
  homeBackend();
  return adopt(build.constant(rows, columns, value));
}

/** The elements, row by row. */
export function readMatrix(matrix: Matrix): Float32Array {
  return readWindow(matrix, 0, 0, matrix.rows, matrix.columns);
}

/** The element of a 1 x 1 matrix. */
export function readScalar(matrix: Matrix): number {
  const node = nodeOf(matrix).retain();
  try {
    if (build.isConstant(node)) return node.operands[0] as number;
    evaluate(node);
    const { backend, buffer } = sourceOf(node);
    return backend.peek ? backend.peek(buffer, 0) : backend.read(buffer, 0, 1)[0];
  } finally {
    node.release();
  }
}

/** The elements of a rectangle, row by row, without a copy of the whole matrix. */
export function readWindow(
  matrix: Matrix,
  row: number,
  column: number,
  rows: number,
  columns: number,
): Float32Array {
  const node = nodeOf(matrix).retain();
  try {
    return readRectangle(node, row, column, rows, columns);
  } finally {
    node.release();
  }
}

function readRectangle(
  node: Node,
  row: number,
  column: number,
  rows: number,
  columns: number,
): Float32Array {
  const count = rows * columns;
  if (count === 0 || build.isConstant(node)) {
    return new Float32Array(count).fill(node.operands[0] as number);
  }
  evaluate(node);
  const { backend, buffer } = sourceOf(node);
  const { rowStride, columnStride } = node;
  const first = row * rowStride + column * columnStride;
  const isDense = isRowMajor(node, rows, columns);
  if (backend.peek && count <= (isDense ? PEEKED_ELEMENTS : PEEKED_WINDOW)) {
    const values = new Float32Array(count);
    for (let i = 0, at = 0; i < rows; i++) {
      for (let j = 0; j < columns; j++) {
        values[at++] = backend.peek(buffer, first + i * rowStride + j * columnStride);
      }
    }
    return values;
  }
  if (isDense) return backend.read(buffer, first, count);
  if (count === node.rows * node.columns) {
    return arrangeByRows(backend.read(buffer, 0, node.block!.elements), node);
  }
  const window = build.slice(node, row, column, rows, columns).retain();
  build.releaseLoose();
  try {
    return readRectangle(window, 0, 0, rows, columns);
  } finally {
    window.release();
  }
}

function arrangeByRows(stored: Float32Array, node: Node): Float32Array {
  const { rows, columns, rowStride, columnStride } = node;
  const result = new Float32Array(rows * columns);
  // In bands of columns, so that a transposed matrix is read from the cache.
  const band = 64;
  for (let from = 0; from < columns; from += band) {
    const to = Math.min(columns, from + band);
    for (let i = 0; i < rows; i++) {
      for (let j = from; j < to; j++) {
        result[i * columns + j] = stored[i * rowStride + j * columnStride];
      }
    }
  }
  return result;
}
