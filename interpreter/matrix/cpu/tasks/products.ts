// The tasks of products. A piece is a rectangle of the result, or some blocks of a batch. Its sums
// are made a band at a time, and the launch's kernel takes each band while it is in the cache.
import { isBare, PRODUCT, withProductAsInput } from '../../plan/kernel';
import { accessesOf, denseView, moved, restrided, transposed } from '../../plan/plan';
import type { KernelCall, ProductLaunch, View } from '../../plan/plan';
import type { Lanes, Routine } from '../code/routine';
import { TILE_ROWS, UNROLLED, writeTiles } from '../kernels/tiles';
import { inScratch, SCRATCH_FLOATS, SCRATCH_PART, spreadStride, type Records } from '../records';
import { BLAS } from '../runner';
import { addMap, costOfKernel, inBlock, movedCall, recordCopy, recordMap } from './maps';
import { countFinePieces, countPieces, LINE_FLOATS, shareOf, type Setting } from './task';

// Sizes are in floats.
/** A block of B stays in the second-level cache while the rows of A pass it. */
const BLOCK_OF_B = 2 ** 16;
const BLOCK_COLUMNS = 128;
const MOST_DEPTH = 512;
/** A band of sums is read again from the first- or second-level cache. */
const BAND_OF_C = 2 ** 13;
/** A multiple of every tile's height. */
const ROW_UNIT = 24;
/** Of a transposed A that is copied. */
const ROWS_OF_A = 4 * ROW_UNIT;
/** Rows this far apart compete for a few sets of the cache, and defeat its prefetching. */
const FAR_STRIDE = 512;
/** What memory delivers in the time of one term of a tile. */
const FETCHED_PER_TERM = 4;

/** In multiply-adds. Below this a BLAS loses more by its call and its packing than it gains. */
const LEAST_BLAS_PRODUCT = 2 ** 18;

export function tileColumns(lanes: Lanes): number {
  return lanes * TILE_ROWS[lanes].length;
}

/** In nanoseconds. */
export function costOfSums(rows: number, columns: number, depth: number, lanes: number): number {
  return 0.25 * rows * Math.ceil(columns / lanes) * (depth + 8);
}

export interface Sums {
  readonly rows: number;
  readonly columns: number;
  readonly depth: number;
  readonly a: View;
  /** Its rows are contiguous. With `steps`, each tile's columns lie that far after the last's. */
  readonly b: View;
  readonly c: View;
  /** Whether C has earlier terms. */
  readonly continues: boolean;
  /** Where the sums will end up, if not in C. */
  readonly ahead?: View;
}

/** The height of tiles that leaves no stub, if there is one that is nearly as good. */
function chooseHeight(rows: number, tallest: number): number {
  for (let height = tallest; rows < 16 * tallest && 4 * height >= 3 * tallest; height--) {
    if (rows % height === 0) return height;
  }
  return Math.min(rows, tallest);
}

/** Notes a rectangle that is contiguous one way or the other as the next to be read. */
export function expectRead(out: Records, view: View, rows: number, columns: number): void {
  out.soon =
    view.columnStride === 1
      ? { view, rows, columns }
      : { view: transposed(view), rows: columns, columns: rows };
}

/** Ends the table of some tiles. Each fetches about as much as can arrive while it computes. */
function recordFetches(out: Records, tiles: number, depth: number): void {
  const { soon } = out;
  const affordable = soon ? Math.floor((FETCHED_PER_TERM * (depth + 16)) / soon.columns) : 0;
  if (soon === undefined || affordable === 0) return void out.words.push(0, 0, 0, 0);
  const rows = Math.min(affordable, Math.ceil(soon.rows / tiles));
  out.address(soon.view).stride(soon.view.rowStride).count(soon.columns).count(rows);
  soon.view = moved(soon.view, rows * tiles, 0);
  if ((soon.rows -= rows * tiles) <= 0) out.soon = undefined;
}

/** Whole tiles, and smaller ones along the lower and right edges. */
export function recordSums(out: Records, sums: Sums): void {
  const { rows, columns, depth, a, b, c, continues, ahead = c } = sums;
  const { lanes } = out.compiler;
  const widest = tileColumns(lanes);
  const tileStep = b.steps === undefined ? widest : b.steps[0];
  const isAByRows = a.columnStride === 1;
  const whole = Math.floor(columns / widest);
  for (let column = 0; column < columns; column += Math.max(1, whole) * widest) {
    const across = column === 0 ? Math.max(1, whole) : 1;
    const width = Math.min(widest, columns - column);
    const vectors = Math.ceil(width / lanes);
    const isRagged = width % lanes !== 0;
    // AVX2's limit takes a register.
    const spared = isRagged && lanes === 8 ? 1 : 0;
    const tallest = chooseHeight(rows, TILE_ROWS[lanes][vectors - 1] - spared);
    for (let row = 0; row < rows;) {
      const height = Math.min(tallest, rows - row);
      const down = Math.floor((rows - row) / height);
      const key = `tiles ${height} ${vectors} ${isRagged} ${isAByRows}`;
      const write = (r: Routine) => writeTiles(r, { rows: height, vectors, isRagged, isAByRows });
      const { words } = out.call(out.compiler.code(key, write, true));
      out.address(a, row * a.rowStride).stride(isAByRows ? a.rowStride : a.columnStride);
      out
        .address(b, (column / widest) * tileStep)
        .stride(b.rowStride)
        .stride(tileStep);
      out.address(c, row * c.rowStride + column).stride(c.rowStride);
      const rest = depth % UNROLLED[lanes];
      words.push((depth - rest) / UNROLLED[lanes], rest, down, across, width % lanes, +continues);
      out.address(ahead, row * ahead.rowStride + column).stride(ahead.rowStride);
      recordFetches(out, down * across, depth);
      row += down * height;
    }
    if (column > 0) break;
  }
}

/** Copies B into scratch memory, each tile's columns in one piece. */
export function packColumns(out: Records, b: View, depth: number, columns: number): View {
  const widest = tileColumns(out.compiler.lanes);
  const stride = Math.min(widest, LINE_FLOATS * Math.ceil(columns / LINE_FLOATS));
  const packed = restrided(inScratch('b', stride), stride, 1, [depth * stride, 0]);
  const source = restrided(b, b.rowStride, b.columnStride, [widest * b.columnStride, 0]);
  const whole = Math.floor(columns / widest);
  if (whole > 0) recordCopy(out, source, packed, depth, widest, whole);
  if (whole * widest < columns) {
    recordCopy(
      out,
      inBlock(source, 0, 0, whole, 0),
      inBlock(packed, 0, 0, whole, 0),
      depth,
      columns - whole * widest,
    );
  }
  return packed;
}

/** Gives B for a layer of the depth. */
export type Layers = readonly { depth: number; b(): View }[];

/** A block of a product, whose views start at that block, and the launch's kernel on it. */
export function recordBlock(
  out: Records,
  call: KernelCall,
  rows: number,
  columns: number,
  a: View,
  layers: Layers,
): void {
  const isDirect = isBare(call.kernel);
  const stride = LINE_FLOATS * Math.ceil(columns / LINE_FLOATS);
  const kernel = isDirect ? call.kernel : withProductAsInput(call.kernel, call.inputs.length);
  const copiesA = a.columnStride >= FAR_STRIDE && layers[0].depth > 32 && columns > 64;
  const bandRows = ROW_UNIT * Math.ceil(BAND_OF_C / stride / ROW_UNIT);
  let inner = 0;
  layers.forEach(({ depth, b: makeB }, layer) => {
    const b = makeB();
    const isFinishing = !isDirect && layer === layers.length - 1;
    const band = Math.min(isFinishing ? bandRows : rows, copiesA ? ROWS_OF_A : rows);
    for (let row = 0, height; row < rows; row += height) {
      // A stub joins the band before it.
      height = rows - row < band + ROW_UNIT ? rows - row : band;
      let bandOfA = moved(a, row, inner);
      if (copiesA) {
        const copy = inScratch('a', 1, spreadStride(height));
        recordCopy(out, bandOfA, copy, height, depth);
        bandOfA = copy;
      }
      const sums = moved(inScratch('c', stride), layers.length > 1 ? row : 0, 0);
      const c = isDirect ? moved(call.outputs[0], row, 0) : sums;
      const { inputs, scalars, outputs } = movedCall(call, row, 0);
      const ahead = isFinishing ? outputs[0] : c;
      if (isFinishing && outputs.length > 1) expectRead(out, outputs[1], height, columns);
      const continues = layer > 0;
      recordSums(out, { rows: height, columns, depth, a: bandOfA, b, c, continues, ahead });
      if (!isFinishing) continue;
      recordMap(
        out,
        { kernel, inputs: [...inputs, sums], scalars, outputs },
        { rows: height, columns },
      );
    }
    inner += depth;
  });
}

/** The most rows whose sums fit in scratch memory. */
export function mostRows(columns: number): number {
  return (
    ROW_UNIT * Math.floor((SCRATCH_FLOATS - SCRATCH_PART.c) / (columns + LINE_FLOATS) / ROW_UNIT)
  );
}

function recordProduct(
  out: Records,
  call: KernelCall,
  { rows, columns, depth, a, b }: Omit<Sums, 'c' | 'continues'>,
): void {
  const { lanes } = out.compiler;
  // A shallow product's blocks are wider, to be worth their records.
  const widest = Math.min(columns, depth <= 32 ? 8 * BLOCK_COLUMNS : BLOCK_COLUMNS);
  const paddedWidth = tileColumns(lanes) * Math.ceil(widest / tileColumns(lanes));
  const deepest = Math.ceil(
    depth / Math.ceil(depth / Math.min(BLOCK_OF_B / paddedWidth, MOST_DEPTH)),
  );
  const isAwkward = b.rowStride >= FAR_STRIDE || (b.rowStride > lanes && b.rowStride % lanes !== 0);
  const packs = b.columnStride !== 1 || (rows > 2 * ROW_UNIT && (isAwkward || lanes === 4));
  const tallest = mostRows(widest);
  for (let row = 0; row < rows; row += tallest) {
    for (let column = 0; column < columns; column += widest) {
      const width = Math.min(widest, columns - column);
      const layers: Layers[number][] = [];
      for (let inner = 0; inner < depth; inner += deepest) {
        const part = restrided(moved(b, inner, column), b.rowStride, b.columnStride);
        const count = Math.min(deepest, depth - inner);
        const [nextInner, nextColumn] =
          inner + count < depth ? [inner + count, column] : [0, column + width];
        const makeB = (): View => {
          const nextWidth = Math.min(widest, columns - nextColumn);
          const nextDepth = Math.min(deepest, depth - nextInner);
          if (nextWidth > 0) expectRead(out, moved(b, nextInner, nextColumn), nextDepth, nextWidth);
          return packs ? packColumns(out, part, count, width) : part;
        };
        layers.push({ depth: count, b: makeB });
      }
      const height = Math.min(tallest, rows - row);
      recordBlock(out, movedCall(call, row, column), height, width, moved(a, row, 0), layers);
    }
  }
}

/** How many bands of rows make the pieces nearest to squares, which have the least to read. */
function countBands(rows: number, columns: number, pieces: number): number {
  let best = 1;
  const edges = (bands: number): number => bands * columns + (pieces / bands) * rows;
  for (let bands = 2; bands <= pieces; bands++) {
    if (pieces % bands === 0 && edges(bands) <= edges(best)) best = bands;
  }
  return best;
}

export function addProduct(setting: Setting, launch: ProductLaunch): void {
  const { out, threads, lanes } = setting;
  const { rows, columns, depth, batch, kernel } = launch;
  const blocks = batch[0] * batch[1];
  const blas =
    lanes === 4 && blocks === 1 && rows * columns * depth >= LEAST_BLAS_PRODUCT && setting.blas();
  if (blas && !isBare(kernel)) return addInTwoSteps(setting, launch);
  const packing = launch.b.columnStride === 1 ? 0 : 0.25 * depth * columns;
  const finishing = isBare(kernel) ? 0 : costOfKernel(kernel, rows, columns, lanes);
  const cost =
    blocks * (40 + costOfSums(rows, columns, depth, blas ? 16 : lanes) + packing + finishing);
  const isAlone = !!blas && !blas.isShareable;
  const most =
    blocks > 1 ? blocks : Math.ceil(rows / LINE_FLOATS) * Math.ceil(columns / LINE_FLOATS);
  // Each rectangle packs its factors anew, so only a batch has spare pieces.
  const pieces = (blocks > 1 ? countFinePieces : countPieces)(cost, isAlone ? 1 : threads, most);
  // An update of weights keeps to the rows that the next product with them will read.
  const isUpdate = launch.inputs.some(
    ({ rowStride, columnStride }) => rowStride > 0 && columnStride > 0,
  );
  const keepsRows = isUpdate && rows >= 64 * pieces;
  const bands = keepsRows ? pieces : countBands(rows, columns, pieces);
  if (bands === 1 && pieces > 1) {
    for (const view of launch.outputs) setting.bandedSlots.set(view.slot, view.rowStride);
  }

  const writeBlocks = (piece: number): void => {
    const [first, count] = shareOf(blocks, piece, pieces);
    for (let block = first; block < first + count; block++) {
      const inner = block % batch[0];
      const outer = Math.floor(block / batch[0]);
      const a = inBlock(launch.a, 0, 0, inner, outer);
      const b = inBlock(launch.b, 0, 0, inner, outer);
      recordProduct(out, movedCall(launch, 0, 0, inner, outer), { rows, columns, depth, a, b });
    }
  };
  const writeRectangle = (piece: number): void => {
    const across = pieces / bands;
    const [row, height] = shareOf(rows, Math.floor(piece / across), bands, 4);
    const [column, width] = shareOf(columns, piece % across, across, LINE_FLOATS);
    if (height === 0 || width === 0) return;
    const call = movedCall(launch, row, column);
    const [a, b] = [moved(launch.a, row, 0), moved(launch.b, 0, column)];
    if (!blas) return recordProduct(out, call, { rows: height, columns: width, depth, a, b });
    out.call(BLAS).count(height).count(width).count(depth).view(a).view(b);
    out.address(call.outputs[0]).stride(call.outputs[0].rowStride);
  };
  const isWhole = pieces === 1 && !blas;
  const writeWhole = () => recordProduct(out, launch, launch);
  const write = blocks > 1 ? writeBlocks : isWhole ? writeWhole : writeRectangle;
  const { reads, writes } = accessesOf(launch);
  const isPart = launch.isPart === true;
  setting.tasks.push({ reads, writes, isPart, cost, pieces, write, isAlone });
}

/** A BLAS only stores its product, so the kernel follows as a task of its own. */
function addInTwoSteps(setting: Setting, launch: ProductLaunch): void {
  const { rows, columns, inputs } = launch;
  const product = denseView(setting.temporary(rows * columns), columns);
  addProduct(setting, {
    ...launch,
    kernel: PRODUCT,
    inputs: [],
    scalars: [],
    outputs: [product],
    isPart: false,
  });
  const kernel = withProductAsInput(launch.kernel, inputs.length);
  addMap(setting, { ...launch, kind: 'map', groups: 1, kernel, inputs: [...inputs, product] });
}
