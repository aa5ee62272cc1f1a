// The tasks of convolutions and pools. A convolution is a product with a matrix of patches, which is
// made a block at a time in scratch memory, so that any stride, padding and batch is as fast.
import { ZEROS } from '../../plan/kernel';
import { accessesOf, countWindows, moved, restrided, transposed } from '../../plan/plan';
import type { ConvolutionLaunch, PoolLaunch, View, Window } from '../../plan/plan';
import { RUN_WORDS, writePatches } from '../kernels/moves';
import { writePool, type PoolForm } from '../kernels/pools';
import { inScratch, spreadStride, type Records } from '../records';
import { addSumOfPieces, movedCall, plainCall, recordMap } from './maps';
import {
  costOfSums,
  expectRead,
  mostRows,
  packColumns,
  recordBlock,
  recordSums,
  type Layers,
} from './products';
import { countFinePieces, countPieces, shareOf, SPARE_PIECE, type Setting } from './task';
import { suitsWinograd, Winograd } from './winograd';

// Sizes are in floats.
/** What a block of patches aims at, and what it must not pass. */
const BLOCK_OF_PATCHES = 2 ** 15;
const MOST_PATCHES = 2 ** 16;
const [LEAST_COLUMNS, MOST_COLUMNS] = [128, 1024];

/** For each window and each place in it, the pixel there or -1. */
function listPixels(window: Window): number[] {
  const { height, width, size, stride, padding, dilation } = window;
  const [down, across] = countWindows(window);
  const pixels: number[] = [];
  for (let position = 0; position < down * across; position++) {
    const top = Math.floor(position / across) * stride[0] - padding[0];
    const left = (position % across) * stride[1] - padding[1];
    for (let place = 0; place < size[0] * size[1]; place++) {
      const y = top + Math.floor(place / size[1]) * dilation[0];
      const x = left + (place % size[1]) * dilation[1];
      pixels.push(y >= 0 && y < height && x >= 0 && x < width ? y * width + x : -1);
    }
  }
  return pixels;
}

/** Neighbouring columns of the matrix of patches, which has one for each window and sample. */
interface Block {
  readonly index: number;
  readonly column: number;
  readonly columns: number;
}

function cutIntoBlocks(total: number, wanted: number): Block[] {
  return Array.from({ length: Math.ceil(total / wanted) }, (_, index) => {
    const column = index * wanted;
    return { index, column, columns: Math.min(wanted, total - column) };
  });
}

/** Some rows of the matrix of patches: whole channels, or some places of a very large window. */
interface Layer {
  readonly channel: number;
  readonly channels: number;
  readonly place: number;
  readonly places: number;
  readonly row: number;
  readonly rows: number;
}

class Convolution {
  private readonly out: Records;
  private readonly places: number;
  /** Of one group. */
  private readonly channels: number;
  private readonly filters: number;
  private readonly pixels: number;
  private readonly columns: number;
  /** For each block, the word where the runs of each place start, and where the last end. */
  private readonly runs: number[][];
  private readonly blocks: Block[];
  private readonly cost: number;

  constructor(
    private readonly setting: Setting,
    private readonly launch: ConvolutionLaunch,
  ) {
    const { window, groups, samples } = launch;
    const [down, across] = countWindows(window);
    this.out = setting.out;
    this.places = window.size[0] * window.size[1];
    this.channels = window.channels / groups;
    this.filters = launch.filters / groups;
    this.pixels = window.height * window.width;
    this.columns = down * across * samples;
    const depth = this.channels * this.places;
    const fitting = Math.min(BLOCK_OF_PATCHES / Math.max(depth, this.filters), MOST_COLUMNS);
    const wanted = Math.max(LEAST_COLUMNS, 64 * Math.floor(fitting / 64));
    this.blocks = cutIntoBlocks(this.columns, wanted);
    this.cost = groups * costOfSums(this.filters + 8, this.columns, depth, setting.lanes);
    const pixels = listPixels(window);
    this.runs = this.blocks.map((block) => this.listRuns(block, pixels));
  }

  /** Neighbouring windows mostly cover neighbouring pixels, which then move in one piece. */
  private listRuns(block: Block, pixels: readonly number[]): number[] {
    const { places } = this;
    const { words } = this.out;
    const { samples } = this.launch;
    const stride = spreadStride(block.columns);
    const starts = [words.length];
    for (let place = 0; place < places; place++) {
      let next: number | undefined;
      for (let done = 0, length; done < block.columns; done += length) {
        const sample = (block.column + done) % samples;
        const pixel = pixels[((block.column + done - sample) / samples) * places + place];
        length = Math.min(samples - sample, block.columns - done);
        if (pixel === next) words[words.length - 1] += length;
        else {
          const source = pixel < 0 ? -1 : 4 * (pixel * samples + sample);
          words.push(source, 4 * (place * stride + done), length);
        }
        next = pixel < 0 ? pixel : pixel + 1;
      }
      starts.push(words.length);
    }
    return starts;
  }

  private layersOf(block: Block, from = 0, count = this.channels): Layer[] {
    const { places } = this;
    const most = Math.floor(MOST_PATCHES / spreadStride(block.columns));
    const step = Math.ceil(count / Math.ceil(count / Math.max(1, Math.floor(most / places))));
    const layers: Layer[] = [];
    for (let channel = from; channel < from + count; channel += step) {
      for (let place = 0; place < places; place += most) {
        const size = {
          channels: Math.min(step, from + count - channel),
          places: Math.min(most, places - place),
        };
        const row = channel * places + place;
        layers.push({ channel, place, ...size, row, rows: size.channels * size.places });
      }
    }
    return layers;
  }

  private recordPatches(
    kind: 'gather' | 'scatterAdd',
    group: number,
    block: Block,
    layer: Layer,
    patches: View,
  ) {
    const { out, pixels } = this;
    const { pictures, samples } = this.launch;
    const channel = group * this.channels + layer.channel;
    out.call(out.compiler.code(`patches ${kind}`, (r) => writePatches(r, kind)));
    out.address(pictures, channel * pixels * samples).stride(pixels * samples);
    out.address(patches, -layer.place * patches.rowStride).stride(layer.places * patches.rowStride);
    const starts = this.runs[block.index];
    const [first, end] = [starts[layer.place], starts[layer.place + layer.places]];
    out
      .own(first)
      .count((end - first) / RUN_WORDS)
      .count(layer.channels);
    return patches;
  }

  /** A group's responses in a block. */
  private responsesOf(group: number, block: Block): View {
    return moved(
      restrided(this.launch.responses, this.columns, 1),
      group * this.filters,
      block.column,
    );
  }

  private expectAfter(group: number, block: Block): void {
    const next = this.blocks[block.index + 1];
    if (next) expectRead(this.out, this.responsesOf(group, next), this.filters, next.columns);
  }

  /** Calls `write` for each group and block of a piece. */
  private forBlocks(
    piece: number,
    pieces: number,
    write: (group: number, block: Block, isFirst: boolean) => void,
  ) {
    const [first, count] = shareOf(this.blocks.length, piece, pieces);
    for (let group = 0; group < this.launch.groups; group++) {
      for (let index = 0; index < count; index++)
        write(group, this.blocks[first + index], index === 0);
    }
  }

  private add(pieces: number, write: (piece: number) => void): void {
    const { reads, writes } = accessesOf(this.launch);
    const isPart = this.launch.call?.isPart === true;
    this.setting.tasks.push({ reads, writes, isPart, cost: this.cost, pieces, write });
  }

  responses(): void {
    const { out, filters } = this;
    const { weights, call } = this.launch;
    const pieces = countFinePieces(this.cost, this.setting.threads, this.blocks.length);
    this.add(pieces, (piece) =>
      this.forBlocks(piece, pieces, (group, block) => {
        const patches = inScratch('b', spreadStride(block.columns));
        const layers: Layers = this.layersOf(block).map((layer) => ({
          depth: layer.rows,
          b: () => this.recordPatches('gather', group, block, layer, patches),
        }));
        const tallest = mostRows(block.columns);
        for (let filter = 0; filter < filters; filter += tallest) {
          const row = group * filters + filter;
          const rows = Math.min(tallest, filters - filter);
          recordBlock(
            out,
            movedCall(call!, row, block.column),
            rows,
            block.columns,
            moved(weights, row, 0),
            layers,
          );
        }
      }),
    );
  }

  /** Calls `use` for as many filters at a time as a packed B has room for. */
  private forFilters(block: Block, use: (filter: number, count: number) => void): void {
    const most = 64 * Math.max(1, Math.floor(MOST_PATCHES / spreadStride(block.columns) / 64));
    for (let filter = 0; filter < this.filters; filter += most)
      use(filter, Math.min(most, this.filters - filter));
  }

  /** Windows overlap, so each piece has channels of its own. */
  pictures(): void {
    const { out, channels, filters } = this;
    const { pictures, weights, samples, window } = this.launch;
    const perChannel = this.pixels * samples;
    const pieces = countPieces(this.cost, this.setting.threads, window.channels);
    this.add(pieces, (piece) => {
      const [first, count] = shareOf(window.channels, piece, pieces);
      const own = restrided(moved(pictures, 0, 0, first * perChannel), 0, 1);
      recordMap(out, plainCall(ZEROS, [], own), { rows: 1, columns: count * perChannel });
      for (let group = Math.floor(first / channels); group * channels < first + count; group++) {
        const from = Math.max(0, first - group * channels);
        const to = Math.min(channels, first + count - group * channels);
        for (const block of this.blocks) {
          const { columns } = block;
          this.expectAfter(group, block);
          const c = inScratch('c', spreadStride(columns));
          let b: View | undefined;
          for (const layer of this.layersOf(block, from, to - from)) {
            this.forFilters(block, (filter, depth) => {
              const responses = moved(this.responsesOf(group, block), filter, 0);
              if (b === undefined || depth < filters)
                b = packColumns(out, responses, depth, columns);
              const a = transposed(moved(weights, group * filters + filter, layer.row));
              recordSums(out, { rows: layer.rows, columns, depth, a, b, c, continues: filter > 0 });
            });
            this.recordPatches('scatterAdd', group, block, layer, c);
          }
        }
      }
    });
  }

  /** The result is stored by columns. Each piece sums over its own blocks, and those sums are added. */
  weights(): void {
    const { out, setting, filters } = this;
    const { weights, filters: allFilters } = this.launch;
    const elements = this.channels * this.places * allFilters;
    const most = Math.min(this.blocks.length, Math.max(2, 2 ** 25 / elements));
    const pieces = countFinePieces(this.cost, setting.threads, most, SPARE_PIECE + 4 * elements);
    const write = (piece: number, sums: View): void =>
      this.forBlocks(piece, pieces, (group, block, isFirst) => {
        const depth = block.columns;
        this.expectAfter(group, block);
        const own = restrided(sums, allFilters, 1);
        let b: View | undefined;
        for (const layer of this.layersOf(block)) {
          const a = this.recordPatches(
            'gather',
            group,
            block,
            layer,
            inScratch('a', spreadStride(depth)),
          );
          this.forFilters(block, (filter, columns) => {
            const responses = transposed(moved(this.responsesOf(group, block), filter, 0));
            if (b === undefined || columns < filters)
              b = packColumns(out, responses, depth, columns);
            const c = moved(own, layer.row, group * filters + filter);
            recordSums(out, { rows: layer.rows, columns, depth, a, b, c, continues: !isFirst });
          });
        }
      });
    const { reads } = accessesOf(this.launch);
    addSumOfPieces(
      setting,
      { reads, writes: [], cost: this.cost, pieces, write },
      weights,
      elements,
    );
  }
}

export function addConvolution(setting: Setting, launch: ConvolutionLaunch): void {
  const Method = suitsWinograd(launch) ? Winograd : Convolution;
  new Method(setting, launch)[launch.computes]();
}

export function addPool({ out, tasks, threads, lanes }: Setting, launch: PoolLaunch): void {
  const { kind, window, samples, input, guide, output } = launch;
  const { channels, height, width, size, stride, padding, dilation } = window;
  const [down, across] = countWindows(window);
  const isTiled = (axis: number, count: number, length: number): boolean =>
    size[axis] === stride[axis] &&
    padding[axis] === 0 &&
    dilation[axis] === 1 &&
    count * size[axis] === length;
  const isOwnGuide = kind === 'pool' && guide?.slot === input.slot && guide.shift === input.shift;
  const form: PoolForm = {
    kind,
    guide: guide === undefined ? 'none' : isOwnGuide ? 'self' : 'other',
    isTiling: kind === 'spread' && isTiled(0, down, height) && isTiled(1, across, width),
  };
  const list = out.data(listPixels(window));
  const places = size[0] * size[1];
  const perChannel = height * width * samples;
  const cost = 5 * channels * down * across * places * Math.ceil(samples / lanes);
  const pieces = countFinePieces(cost, threads, channels);
  const write = (piece: number): void => {
    const [first, count] = shareOf(channels, piece, pieces);
    const [whole, pooled] = kind === 'pool' ? [input, output] : [output, input];
    const pictures = restrided(moved(whole, 0, 0, first * perChannel), 0, 1);
    if (kind === 'spread' && !form.isTiling) {
      recordMap(out, plainCall(ZEROS, [], pictures), { rows: 1, columns: count * perChannel });
    }
    out.call(out.compiler.code(JSON.stringify(form), (r) => writePool(r, form)));
    out.address(pictures).address(moved(guide ?? whole, 0, 0, first * perChannel));
    out.address(moved(pooled, 0, 0, first * down * across * samples)).own(list);
    out
      .count(count)
      .count(down * across)
      .count(places)
      .count(samples)
      .stride(perChannel);
  };
  tasks.push({ ...accessesOf(launch), isPart: false, cost, pieces, write });
}
