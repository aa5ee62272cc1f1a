// Products on the processor's own vectors, which are two or four times as wide as WebAssembly's.
import type { Core } from '../core';
import { SCRATCH_BYTES } from '../jobs/job';
import type { ProductPiece, Update } from '../jobs/product';
import type { Machine, NativeFunction } from './machine';
import {
  ACCUMULATES,
  Field,
  TILE_ROWS,
  TILE_VECTORS,
  UPDATES,
  writeTiles,
  type Ending,
} from './tiles';
import { TRANSPOSED_BLOCK, writeTransposer } from './transposer';

/** In elements. A block of B stays in the second-level cache while the rows of A pass it. */
const BLOCK_ELEMENTS = 2 ** 16;
const BLOCK_COLUMNS = 256;
/** Up to this depth a block is wider, to be worth its calls, and A needs no copy. */
const SHALLOW = 32;
const SHALLOW_BLOCK_COLUMNS = BLOCK_ELEMENTS / SHALLOW;
const LARGEST_DEPTH = 1024;
/** Of a transposed A that is copied. */
const BLOCK_ROWS = 16 * TILE_ROWS;

/** In bytes. Rows this far apart compete for a few sets of the cache, and defeat its prefetching. */
const FAR_STRIDE = 2048;
const CACHE_LINE = 64;

/** Where things are in a thread's scratch memory, after the table. Each copy is under 400 KiB. */
const COPY_OF_B = 256;
const COPY_OF_A = SCRATCH_BYTES / 2;

export class Multiplier {
  /** By the number of a tile's shape, of which there are under two hundred. */
  private readonly routines: NativeFunction[] = [];
  private transposer: NativeFunction | undefined;
  private readonly tileColumns: number;

  constructor(
    private readonly core: Core,
    private readonly machine: Machine,
  ) {
    this.tileColumns = machine.lanes * TILE_VECTORS[machine.lanes];
  }

  multiply(whole: ProductPiece, update: Update | undefined): void {
    if (update !== undefined) {
      const { integers, floats, scratch } = this.core;
      integers[(scratch >>> 2) + Field.addendOffset] = update.addendOffset;
      floats[(scratch >>> 2) + Field.scale] = update.scale;
    }
    const { n, k, aColumnStride, bRowStride, bColumnStride } = whole;
    const widest = Math.min(n, k <= SHALLOW ? SHALLOW_BLOCK_COLUMNS : BLOCK_COLUMNS);
    const layers = Math.ceil(k / Math.min(BLOCK_ELEMENTS / widest, LARGEST_DEPTH));
    const deepest = Math.min(Math.ceil(k / layers), Math.floor(BLOCK_ELEMENTS / widest));
    const copiesB = bColumnStride !== 4 || (bRowStride >= FAR_STRIDE && whole.m > 4 * TILE_ROWS);
    // An odd number of cache lines spreads the rows over all the cache's sets.
    const copyStride = CACHE_LINE * (Math.ceil((4 * widest) / CACHE_LINE) | 1);
    const block = { ...whole };
    for (let column = 0; column < n; column += widest) {
      block.n = Math.min(widest, n - column);
      block.c = whole.c + 4 * column;
      for (let inner = 0; inner < k; inner += deepest) {
        block.k = Math.min(deepest, k - inner);
        block.a = whole.a + inner * aColumnStride;
        block.b = whole.b + inner * bRowStride + column * bColumnStride;
        if (copiesB) {
          block.bRowStride = bRowStride;
          this.copyB(block, copyStride);
        }
        const updates = update !== undefined && inner + deepest >= k;
        const ending = (inner > 0 ? ACCUMULATES : 0) | (updates ? UPDATES : 0);
        if (aColumnStride < FAR_STRIDE || k <= SHALLOW) this.multiplyBlock(block, ending);
        else this.multiplyByCopies(block, ending);
      }
    }
  }

  /** Leaves the block pointing at a copy of its B that has contiguous rows, `stride` apart. */
  private copyB(block: ProductPiece, stride: number): void {
    const { b, k, n, bRowStride, bColumnStride } = block;
    const { routines, scratch } = this.core;
    const { link, base } = this.machine;
    const target = (block.b = scratch + COPY_OF_B);
    block.bRowStride = stride;
    if (bColumnStride === 4 || k < TRANSPOSED_BLOCK || n < TRANSPOSED_BLOCK) {
      return routines.copy(b, bRowStride, bColumnStride, target, stride, k, n);
    }
    // The last block may run past B's last row: into its next column, or its chunk's spare line.
    const bands = Math.floor(n / TRANSPOSED_BLOCK);
    const blocks = Math.ceil(k / TRANSPOSED_BLOCK);
    this.transposer ??= link(writeTransposer(), 6);
    this.transposer(base + b, bColumnStride, base + target, stride, bands, blocks);
    const done = bands * TRANSPOSED_BLOCK;
    if (done === n) return;
    routines.copy(
      b + done * bColumnStride,
      4,
      bColumnStride,
      target + 4 * done,
      stride,
      k,
      n - done,
    );
  }

  /** For a transposed A with long columns. */
  private multiplyByCopies(block: ProductPiece, ending: Ending): void {
    const { routines, scratch } = this.core;
    const { m, k, aRowStride, aColumnStride } = block;
    const band = { ...block, a: scratch + COPY_OF_A, aRowStride: 4, aColumnStride: 4 * BLOCK_ROWS };
    for (let row = 0; row < m; row += BLOCK_ROWS) {
      band.m = Math.min(BLOCK_ROWS, m - row);
      band.c = block.c + row * block.cRowStride;
      const source = block.a + row * aRowStride;
      routines.copy(source, aColumnStride, aRowStride, band.a, band.aColumnStride, k, band.m);
      this.multiplyBlock(band, ending);
    }
  }

  /** Whole tiles, and smaller ones along the lower and right edges. */
  private multiplyBlock(block: ProductPiece, ending: Ending): void {
    const { m, n } = block;
    const { integers, scratch } = this.core;
    const table = scratch >>> 2;
    integers[table + Field.aRowStride] = block.aRowStride;
    integers[table + Field.aColumnStride] = block.aColumnStride;
    integers[table + Field.bRowStride] = block.bRowStride;
    integers[table + Field.cRowStride] = block.cRowStride;
    integers[table + Field.depth] = block.k;
    const lastRows = m % TILE_ROWS;
    const lastColumns = n % this.tileColumns;
    const rows = m - lastRows;
    const columns = n - lastColumns;
    if (columns > 0) {
      if (rows > 0) this.fill(block, 0, rows, 0, columns, ending);
      if (lastRows > 0) this.fill(block, rows, lastRows, 0, columns, ending);
    }
    if (lastColumns > 0) {
      if (rows > 0) this.fill(block, 0, rows, columns, lastColumns, ending);
      if (lastRows > 0) this.fill(block, rows, lastRows, columns, lastColumns, ending);
    }
  }

  /** A rectangle whose sides are each a multiple of a tile's, or less than it. */
  private fill(
    block: ProductPiece,
    row: number,
    height: number,
    column: number,
    width: number,
    ending: Ending,
  ): void {
    const { lanes, link, base } = this.machine;
    const { integers, scratch } = this.core;
    const rows = Math.min(height, TILE_ROWS);
    const columns = Math.min(width, this.tileColumns);
    const table = scratch >>> 2;
    integers[table + Field.a] = block.a + row * block.aRowStride;
    integers[table + Field.b] = block.b + 4 * column;
    integers[table + Field.c] = block.c + row * block.cRowStride + 4 * column;
    integers[table + Field.tilesDown] = height / rows;
    integers[table + Field.tilesAcross] = width / columns;

    const lastLanes = columns % lanes;
    const isRagged = lastLanes > 0;
    if (isRagged) this.writeMask(table + Field.mask, lastLanes);
    const vectors = Math.ceil(columns / lanes);
    const shape = 32 * (rows - 1) + 8 * (vectors - 1) + (isRagged ? 4 : 0) + ending;
    this.routines[shape] ??= link(writeTiles(lanes, { rows, vectors, isRagged, ending }), 2);
    this.routines[shape](base, base + scratch);
  }

  private writeMask(start: number, count: number): void {
    const { integers } = this.core;
    if (this.machine.lanes === 16) integers[start] = (1 << count) - 1;
    else for (let lane = 0; lane < 8; lane++) integers[start + lane] = lane < count ? -1 : 0;
  }
}
