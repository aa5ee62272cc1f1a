// Getting elements into matrices and out of them.
import { checkSize, chooseBackend, isDirect } from '../devices';
import { directMatrix, repeated, toValues } from '../direct';
import { evaluate } from '../graph/fusion';
import { handleOf, nodeOf } from '../graph/handles';
import { blockOf } from '../graph/memory';
import { Node } from '../graph/node';
import { makeRoom, upload } from '../graph/schedule';
import type { Matrix } from '../matrix';

/** Takes ownership of `rowMajor`. */
export function fromData(rows: number, columns: number, rowMajor: Float32Array): Matrix {
  const elements = rows * columns;
  if (rowMajor.length !== elements) {
    throw new Error(`${rowMajor.length} elements were given for a ${rows}x${columns} matrix`);
  }
  if (isDirect(elements)) return directMatrix(rows, columns, toValues(rowMajor));
  checkSize(rows, columns);
  makeRoom();
  return handleOf(upload(chooseBackend(elements, elements, false), { rows, columns }, rowMajor));
}

/** Takes no memory: kernels get the value as a parameter. */
export function constant(rows: number, columns: number, value: number): Matrix {
  const rounded = Math.fround(value);
  if (isDirect(rows * columns))
    return directMatrix(rows, columns, repeated(rows * columns, rounded));
  checkSize(rows, columns);
  makeRoom();
  const node = new Node(rows, columns);
  node.constant = rounded;
  return handleOf(node);
}

/** The elements, row by row. */
export function readMatrix(matrix: Matrix): Float32Array {
  const { rows, columns, values } = matrix;
  if (values !== undefined) return new Float32Array(values);
  const node = nodeOf(matrix).retain();
  try {
    if (node.constant !== undefined) return new Float32Array(rows * columns).fill(node.constant);
    evaluate(node);
    const { backend, buffer, elements } = blockOf(node);
    const stored = backend.read(buffer, 0, elements);
    return node.isRowMajor ? stored : arrangeByRows(stored, node);
  } finally {
    node.release();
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
