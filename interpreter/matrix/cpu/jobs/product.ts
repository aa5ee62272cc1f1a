// Matrix products. Each piece is a rectangle of the output, done by the system's BLAS, by
// machine code of our own, or by a packed, register-blocked WebAssembly kernel.
import type { Product } from '../../backend';
import type { Core } from '../core';
import type { Chunk } from '../heap';
import { TILE_COLUMNS, TILE_ROWS } from '../wasm/routines';
import { boundary, type Job } from './job';

/** A packed block of B is 256 KiB and stays in the second-level cache; a panel of A, in the first. */
const BLOCK_DEPTH = 256;
const BLOCK_COLUMNS = 256;

/** Pieces meet at multiples of a cache line, which the kernels of a BLAS also like. */
const PIECE_UNIT = 16;

/** Each band reads all of B, and may have to copy it. */
const LEAST_BAND_ROWS = 64;

/** A rectangle of C = A * B. */
export interface ProductPiece {
  m: number;
  n: number;
  k: number;
  a: number;
  aRowStride: number;
  aColumnStride: number;
  b: number;
  bRowStride: number;
  bColumnStride: number;
  c: number;
  cRowStride: number;
}

/** Makes C `addend + scale * product`. The addend is like C, `addendOffset` bytes after it. */
export interface Update {
  addendOffset: number;
  scale: number;
}

/** How many bands of rows make the pieces nearest to squares, which have the least to pack. */
function countBands(m: number, n: number, pieces: number): number {
  let best = 1;
  for (let bands = 2; bands <= pieces; bands++) {
    const isBetter = bands * n + (pieces / bands) * m <= best * n + (pieces / best) * m;
    if (pieces % bands === 0 && isBetter) best = bands;
  }
  return best;
}

/** What multiplies: the system's BLAS, generated machine code, or WebAssembly. */
export const Method = { blas: 0, native: 1, wasm: 2 } as const;
export type Method = (typeof Method)[keyof typeof Method];

export function describeProduct(product: Product<Chunk>, method: Method, pieces: number): number[] {
  const { m, n, k, a, b, transposeA, transposeB, output, update } = product;
  // Kernels share a matrix out by rows, so with these pieces its rows stay in one core's cache.
  const keepsRows = method === Method.native && m >= LEAST_BAND_ROWS * pieces;
  const bands = keepsRows ? pieces : countBands(m, n, pieces);
  const fields = [m, n, k, a.address, b.address, output.address, +transposeA, +transposeB];
  fields.push(bands, method);
  if (update !== undefined) fields.push(update.addend.address - output.address, update.scale);
  return fields;
}

export const productJob: Job = (core, fields, piece, pieces) => {
  const { 0: m, 1: n, 2: k, 3: a, 4: b, 5: c, 6: transposeA, 7: transposeB } = fields;
  const { 8: bands, 9: method } = fields;
  const across = pieces / bands;
  const band = Math.floor(piece / across);
  const row = boundary(m, band, bands, PIECE_UNIT);
  const column = boundary(n, piece % across, across, PIECE_UNIT);
  const aRowStride = transposeA ? 4 : 4 * k;
  const bColumnStride = transposeB ? 4 * k : 4;
  const part: ProductPiece = {
    m: boundary(m, band + 1, bands, PIECE_UNIT) - row,
    n: boundary(n, (piece % across) + 1, across, PIECE_UNIT) - column,
    k,
    a: a + row * aRowStride,
    aRowStride,
    aColumnStride: transposeA ? 4 * m : 4,
    b: b + column * bColumnStride,
    bRowStride: transposeB ? 4 : 4 * n,
    bColumnStride,
    c: c + 4 * (row * n + column),
    cRowStride: 4 * n,
  };
  if (part.m === 0 || part.n === 0) return;
  const update = fields.length > 10 ? { addendOffset: fields[10], scale: fields[11] } : undefined;
  if (method === Method.native) core.multiplier!.multiply(part, update);
  else if (method === Method.blas && core.blas) core.blas.multiply(core.floats, part);
  else multiplyPacked(core, part);
};

function multiplyPacked({ routines, scratch }: Core, part: ProductPiece): void {
  const { copy, multiplyStrip } = routines;
  const { m, n, k, aRowStride, aColumnStride, bRowStride, bColumnStride, cRowStride } = part;
  const packedB = scratch;
  const packedA = packedB + 4 * BLOCK_DEPTH * BLOCK_COLUMNS;
  const edge = packedA + 4 * BLOCK_DEPTH * TILE_ROWS;
  const edgeStride = 4 * BLOCK_COLUMNS;

  for (let column = 0; column < n; column += BLOCK_COLUMNS) {
    const width = Math.min(BLOCK_COLUMNS, n - column);
    const tiles = Math.ceil(width / TILE_COLUMNS);
    for (let inner = 0; inner < k; inner += BLOCK_DEPTH) {
      const depth = Math.min(BLOCK_DEPTH, k - inner);
      const accumulate = Number(inner > 0);
      for (let offset = 0; offset < width; offset += TILE_COLUMNS) {
        const source = part.b + inner * bRowStride + (column + offset) * bColumnStride;
        const panel = packedB + 4 * offset * depth;
        const count = Math.min(TILE_COLUMNS, width - offset);
        copy(source, bRowStride, bColumnStride, panel, 4 * TILE_COLUMNS, depth, count);
      }
      for (let row = 0; row < m; row += TILE_ROWS) {
        const height = Math.min(TILE_ROWS, m - row);
        const source = part.a + row * aRowStride + inner * aColumnStride;
        copy(source, aColumnStride, aRowStride, packedA, 4 * TILE_ROWS, depth, height);
        const c = part.c + row * cRowStride + 4 * column;
        if (height === TILE_ROWS && width % TILE_COLUMNS === 0) {
          multiplyStrip(packedA, packedB, c, cRowStride, depth, tiles, accumulate);
          continue;
        }
        // Whole tiles would overrun C. Their spare lanes hold rubbish, which is left behind here.
        if (accumulate) copy(c, cRowStride, 4, edge, edgeStride, height, width);
        multiplyStrip(packedA, packedB, edge, edgeStride, depth, tiles, accumulate);
        copy(edge, edgeStride, 4, c, cRowStride, height, width);
      }
    }
  }
}
