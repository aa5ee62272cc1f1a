// Convolutions of 3 x 3 with many channels, by Winograd's method. A square of 2 x 2 responses comes
// from one of 4 x 4 pixels by 16 multiplications for each pair of channels, in place of 36. Those
// are 16 products of matrices, with a column for each square and sample.
import { PRODUCT, withProductAsInput, ZEROS } from '../../plan/kernel';
import { accessesOf, countWindows, denseView, moved, restrided, transposed } from '../../plan/plan';
import type { ConvolutionLaunch, KernelCall, Pair, View } from '../../plan/plan';
import { writeTransform, type Transform } from '../kernels/transforms';
import { inScratch, SCRATCH_FLOATS, type Records } from '../records';
import { addSumOfPieces, movedCall, plainCall, recordCopy, recordMap } from './maps';
import { costOfSums, expectRead, recordSums } from './products';
import { countFinePieces, countPieces, LINE_FLOATS, shareOf, type Setting } from './task';

const [PLACES, PRODUCTS, RESPONSES] = [9, 16, 4];
/** With fewer multiplications for each channel that is transformed, the transforms cost too much. */
const LEAST_REUSE = 16;
const LEAST_SAMPLES = 16;
/** In nanoseconds. A piece starts with much of its scratch memory out of the cache. */
const LEAST_SPARE_PIECE = 400_000;

/** Channel after channel, each pixel's samples side by side. */
interface Pictures {
  readonly view: View;
  readonly channels: number;
  readonly size: Pair;
}

/** The samples of one square that are in a block. `top` and `left` are those of its first response. */
interface Segment {
  readonly top: number;
  readonly left: number;
  readonly sample: number;
  readonly column: number;
  readonly length: number;
}

/** Matrices of one shape, `gap` floats apart. */
interface Stack {
  readonly view: View;
  readonly gap: number;
}

/** A cache line between the matrices keeps them from competing for the same sets of the cache. */
function stackAt(start: View, rows: number, columns: number): Stack {
  const gap = LINE_FLOATS * (Math.ceil((rows * columns) / LINE_FLOATS) | 1);
  return { view: restrided(start, columns, 1), gap };
}

const nth = ({ view, gap }: Stack, index: number): View => moved(view, 0, 0, index * gap);

/** The columns of a block, or 0 if scratch memory is too small. */
function blockColumns({ window: { channels }, filters }: ConvolutionLaunch): number {
  const rows = PRODUCTS * (channels + filters) + RESPONSES * Math.max(channels, filters);
  const gaps = 2 * LINE_FLOATS * (2 * PRODUCTS + RESPONSES);
  return [64, 32].find((columns) => rows * columns + gaps <= SCRATCH_FLOATS) ?? 0;
}

export function suitsWinograd(launch: ConvolutionLaunch): boolean {
  const { window, groups, filters, samples } = launch;
  const { channels, size, stride, dilation, padding } = window;
  const isPlain = (axis: number): boolean =>
    size[axis] === 3 && stride[axis] === 1 && dilation[axis] === 1 && padding[axis] <= 2;
  return (
    isPlain(0) &&
    isPlain(1) &&
    groups === 1 &&
    samples >= LEAST_SAMPLES &&
    Math.min(...countWindows(window)) >= 4 &&
    channels * filters >= LEAST_REUSE * (channels + filters) &&
    blockColumns(launch) > 0
  );
}

function recordTransform(
  out: Records,
  transform: Transform,
  source: Stack,
  target: Stack,
  channels: number,
  length: number,
): void {
  out.call(out.compiler.code(`transform ${transform}`, (r) => writeTransform(r, transform)));
  for (const { view, gap } of [source, target])
    out.address(view).stride(gap).stride(view.rowStride);
  out.count(channels).count(length);
}

/** The gradient of the pictures is a convolution too: of the responses, with the filters turned round. */
export class Winograd {
  private readonly out: Records;
  private readonly from: Pictures;
  private readonly to: Pictures;
  private readonly padding: Pair;
  /** Of one block, and of all. */
  private readonly columns: number;
  private readonly total: number;
  private readonly blocks: number;
  private readonly cost: number;

  constructor(
    private readonly setting: Setting,
    private readonly launch: ConvolutionLaunch,
  ) {
    const { window, samples, filters, computes } = launch;
    const { channels, height, width, padding } = window;
    const sideOf = (view: View, count: number, size: Pair): Pictures => ({
      view: restrided(view, size[0] * size[1] * samples, 1),
      channels: count,
      size,
    });
    const pictures = sideOf(launch.pictures, channels, [height, width]);
    const responses = sideOf(launch.responses, filters, countWindows(window));
    const isBack = computes === 'pictures';
    [this.from, this.to] = isBack ? [responses, pictures] : [pictures, responses];
    this.padding = isBack ? [2 - padding[0], 2 - padding[1]] : padding;
    this.out = setting.out;
    this.columns = blockColumns(launch);
    this.total = Math.ceil(this.to.size[0] / 2) * Math.ceil(this.to.size[1] / 2) * samples;
    this.blocks = Math.ceil(this.total / this.columns);
    this.cost = PRODUCTS * costOfSums(filters + 8, this.total, channels, setting.lanes);
  }

  private segmentsOf(block: number): Segment[] {
    const { samples } = this.launch;
    const across = Math.ceil(this.to.size[1] / 2);
    const start = block * this.columns;
    const columns = Math.min(this.columns, this.total - start);
    const segments: Segment[] = [];
    for (let column = 0, length; column < columns; column += length) {
      const square = Math.floor((start + column) / samples);
      const sample = start + column - square * samples;
      length = Math.min(samples - sample, columns - column);
      const [top, left] = [2 * Math.floor(square / across), 2 * (square % across)];
      segments.push({ top, left, sample, column, length });
    }
    return segments;
  }

  /** Where a segment's samples of a pixel start in a channel, or -1 outside the picture. */
  private offsetOf({ size }: Pictures, segment: Segment, down: number, across: number): number {
    const [y, x] = [segment.top + down, segment.left + across];
    const isInside = y >= 0 && y < size[0] && x >= 0 && x < size[1];
    return isInside ? (y * size[1] + x) * this.launch.samples + segment.sample : -1;
  }

  private responseOffset(segment: Segment, response: number): number {
    return this.offsetOf(this.to, segment, response >> 1, response & 1);
  }

  private pixelOffset(segment: Segment, pixel: number): number {
    const [down, across] = this.padding;
    return this.offsetOf(this.from, segment, (pixel >> 2) - down, (pixel & 3) - across);
  }

  /** Gives the transformed pixels, which are first in scratch memory. */
  private recordInputs(segments: readonly Segment[]): Stack {
    const { out, from } = this;
    const inputs = stackAt(inScratch('b', 0), from.channels, this.columns);
    for (const segment of segments) {
      const target = { view: moved(inputs.view, 0, segment.column), gap: inputs.gap };
      const source = { view: from.view, gap: 0 };
      recordTransform(out, 'input', source, target, from.channels, segment.length);
      for (let pixel = 0; pixel < PRODUCTS; pixel++) out.stride(this.pixelOffset(segment, pixel));
    }
    return inputs;
  }

  /** Has one of a block's products fetch a part of the responses of `soon`, or of the next pixels. */
  private expect(product: number, soon: readonly Segment[], next: readonly Segment[]): void {
    const isResponse = product < RESPONSES;
    const [segment] = isResponse ? soon : next;
    const { view, channels } = isResponse ? this.to : this.from;
    if (segment === undefined) return;
    const offset = isResponse
      ? this.responseOffset(segment, product)
      : this.pixelOffset(segment, product);
    if (offset >= 0) expectRead(this.out, moved(view, 0, offset), channels, segment.length);
  }

  private forBlocks(
    piece: number,
    pieces: number,
    write: (own: Segment[], next: Segment[], columns: number, isFirst: boolean) => void,
  ): void {
    const [first, count] = shareOf(this.blocks, piece, pieces);
    for (let block = first; block < first + count; block++) {
      const columns = Math.min(this.columns, this.total - block * this.columns);
      write(this.segmentsOf(block), this.segmentsOf(block + 1), columns, block === first);
    }
  }

  /** Adds the task that transforms the filters. Each matrix has a row for each channel. */
  private addFilters(): Stack {
    const { out, setting } = this;
    const { weights, filters, window, computes } = this.launch;
    const { channels } = window;
    const copy = denseView(setting.temporary(PLACES * channels * filters), filters);
    const { gap } = stackAt(copy, channels, filters);
    const stack = { view: denseView(setting.temporary(PRODUCTS * gap), filters), gap };
    const cost = 10 * channels * filters;
    const pieces = countPieces(cost, setting.threads, channels);
    const write = (piece: number): void => {
      const [first, count] = shareOf(channels, piece, pieces);
      const own = moved(copy, PLACES * first, 0);
      recordCopy(out, moved(transposed(weights), PLACES * first, 0), own, PLACES * count, filters);
      const isTurned = computes === 'pictures';
      const start = moved(own, isTurned ? PLACES - 1 : 0, 0);
      const source = {
        view: restrided(start, PLACES * filters, 1),
        gap: isTurned ? -filters : filters,
      };
      const target = { view: moved(stack.view, first, 0), gap };
      recordTransform(out, 'filter', source, target, count, filters);
    };
    const writes = [copy, stack.view];
    setting.tasks.push({ reads: [weights], writes, isPart: false, cost, pieces, write });
    return stack;
  }

  responses(): void {
    const filters = this.addFilters();
    this.convolve({ view: transposed(filters.view), gap: filters.gap }, this.launch.call!);
  }

  pictures(): void {
    this.convolve(this.addFilters(), plainCall(PRODUCT, [], this.to.view));
  }

  private convolve(filters: Stack, call: KernelCall): void {
    const { out, setting, cost } = this;
    const [rows, depth] = [this.to.channels, this.from.channels];
    const kernel = withProductAsInput(call.kernel, call.inputs.length);
    const pieces = countFinePieces(cost, setting.threads, this.blocks, LEAST_SPARE_PIECE);
    const write = (piece: number): void =>
      this.forBlocks(piece, pieces, (segments, next, columns) => {
        const inputs = this.recordInputs(segments);
        const sums = stackAt(nth(inputs, PRODUCTS), rows, this.columns);
        for (let product = 0; product < PRODUCTS; product++) {
          const [a, b, c] = [filters, inputs, sums].map((stack) => nth(stack, product));
          this.expect(product, segments, next);
          recordSums(out, { rows, columns, depth, a, b, c, continues: false });
        }
        const results = stackAt(nth(sums, PRODUCTS), rows, this.columns);
        recordTransform(out, 'output', sums, results, rows, columns);
        for (const segment of segments) {
          for (let response = 0; response < RESPONSES; response++) {
            const offset = this.responseOffset(segment, response);
            if (offset < 0) continue;
            const { inputs: others, scalars, outputs } = movedCall(call, 0, offset);
            const all = [...others, moved(nth(results, response), 0, segment.column)];
            const part = { rows, columns: segment.length };
            recordMap(out, { kernel, inputs: all, scalars, outputs }, part);
          }
        }
      });
    const { reads, writes } = accessesOf(this.launch);
    const isPart = call.isPart === true;
    setting.tasks.push({ reads: [...reads, filters.view], writes, isPart, cost, pieces, write });
  }

  /** Gives the transformed gradients of the responses, each with a column for each filter. */
  private recordGradients(segments: readonly Segment[], columns: number, start: View): Stack {
    const { out } = this;
    const { view, channels: filters } = this.to;
    const gradients = stackAt(start, columns, filters);
    const plain = stackAt(nth(gradients, PRODUCTS), columns, filters);
    for (const segment of segments) {
      for (let response = 0; response < RESPONSES; response++) {
        const offset = this.responseOffset(segment, response);
        const target = moved(nth(plain, response), segment.column, 0);
        const rows = segment.length;
        if (offset < 0) recordMap(out, plainCall(ZEROS, [], target), { rows, columns: filters });
        else recordCopy(out, transposed(moved(view, 0, offset)), target, rows, filters);
      }
    }
    recordTransform(out, 'outputGradient', plain, gradients, 1, columns * filters);
    return gradients;
  }

  weights(): void {
    const { out, setting, cost } = this;
    const [rows, filters] = [this.from.channels, this.to.channels];
    const least = LEAST_SPARE_PIECE + 4 * PRODUCTS * rows * filters;
    const pieces = countFinePieces(cost, setting.threads, this.blocks, least);
    const { gap } = stackAt(this.launch.weights, rows, filters);
    const transformed = denseView(setting.temporary(pieces * PRODUCTS * gap), filters);
    const write = (piece: number, result: View): void => {
      const sums = { view: moved(transformed, 0, 0, piece * PRODUCTS * gap), gap };
      this.forBlocks(piece, pieces, (segments, next, depth, isFirst) => {
        const inputs = this.recordInputs(segments);
        const gradients = this.recordGradients(segments, depth, nth(inputs, PRODUCTS));
        for (let product = 0; product < PRODUCTS; product++) {
          const [a, b, c] = [inputs, gradients, sums].map((stack) => nth(stack, product));
          this.expect(product, next, next);
          recordSums(out, { rows, columns: filters, depth, a, b, c, continues: !isFirst });
        }
      });
      const target = { view: restrided(result, PLACES * filters, 1), gap: filters };
      recordTransform(out, 'filterGradient', sums, target, rows, filters);
    };
    const { reads } = accessesOf(this.launch);
    const task = { reads, writes: [transformed], cost, pieces, write };
    addSumOfPieces(setting, task, this.launch.weights, PLACES * rows * filters);
  }
}
