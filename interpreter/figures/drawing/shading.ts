// Numbers as colours: the colour maps, and grids of cells.
import type { ColormapName, Numbers, Range, Shading, Table } from '../figure';
import type { ColorScale } from '../shapes';
import { packColor, Raster, unpackColor } from './raster';
import { extentOf, valueAt, widened } from './span';
import { clamp, type Box } from './surface';
import { channelsOf, inkOf, lightnessOf, type Theme } from './theme';

/** Evenly spaced colours of each map. Viridis and magma are by Stéfan van der Walt and Nathaniel Smith (CC0). */
const STOPS: Record<ColormapName, string[]> = {
  viridis: [
    '#440154',
    '#472d7b',
    '#3b528b',
    '#2c728e',
    '#21918c',
    '#28ae80',
    '#5ec962',
    '#addc30',
    '#fde725',
  ],
  gray: ['#000000', '#ffffff'],
  diverging: ['#1d4f9f', '#7fb0dc', '#f7f7f7', '#ee9a78', '#b0182b'],
  magma: [
    '#000004',
    '#1c1044',
    '#4f127b',
    '#812581',
    '#b5367a',
    '#e55064',
    '#fb8761',
    '#fec287',
    '#fcfdbf',
  ],
  blues: ['#f6faff', '#c3daf0', '#6faad8', '#276fb7', '#0a2f6b'],
};

/** Magenta is in none of the maps. */
export const FAULT_COLOR = packColor(255, 0, 255);
const LEVELS = 256;

export class Shader {
  readonly range: Range;
  private readonly colors: Int32Array;

  constructor({ colormap, range }: Shading, data: Numbers[]) {
    let extent = range ?? extentOf(data) ?? [0, 1];
    if (!range && colormap === 'diverging') {
      const reach = Math.max(...extent.map(Math.abs));
      extent = [-reach, reach];
    }
    this.range = widened(extent);
    const stops = STOPS[colormap].map(channelsOf);
    this.colors = new Int32Array(LEVELS).map((_, level) => {
      const at = (level / (LEVELS - 1)) * (stops.length - 1);
      const below = Math.min(Math.floor(at), stops.length - 2);
      const mix = (channel: number): number =>
        Math.round(
          stops[below][channel] +
            (stops[below + 1][channel] - stops[below][channel]) * (at - below),
        );
      return packColor(mix(0), mix(1), mix(2));
    });
  }

  levelOf(value: number): number {
    const { range } = this;
    return (clamp((value - range[0]) / (range[1] - range[0]), 0, 1) * (LEVELS - 1) + 0.5) | 0;
  }

  colorOf(value: number): number {
    return Number.isFinite(value) ? this.colors[this.levelOf(value)] : FAULT_COLOR;
  }

  /** Black or white, whichever can be read on the value's colour. */
  textColorOn(value: number): string {
    return lightnessOf(unpackColor(this.colorOf(value))) > 140 ? '#000000' : '#ffffff';
  }
}

const shaders = new WeakMap<ColorScale, Shader>();

export function shaderOf(scale: ColorScale): Shader {
  const steps = scale.bands ?? scale.lines;
  if (!shaders.has(scale))
    shaders.set(scale, new Shader(scale, [steps ? Float64Array.from(steps) : scale.values]));
  return shaders.get(scale)!;
}

/** One for each band, line or class of a scale that has such steps. */
export function stepColors(scale: ColorScale, theme: Theme): number[] {
  const { bands, lines = [], classes, colormap } = scale;
  if (classes) return classes.map(({ color }) => packColor(...channelsOf(inkOf(theme, color))));
  const shader = shaderOf(scale);
  // Steps are spread evenly, so that uneven levels are told apart, unless values have set colours.
  const isByValue = scale.range || colormap === 'diverging';
  if (bands) {
    return bands
      .slice(1)
      .map((top, i, all) =>
        shader.colorOf(isByValue ? (bands[i] + top) / 2 : valueAt(shader, (i + 0.5) / all.length)),
      );
  }
  // A thin line would vanish in the end of the map that is like the background.
  const isDarkFirst = colormap !== 'blues';
  const [from, to] = isDarkFirst === theme.isDark ? [0.3, 1] : [0, 0.8];
  return lines.map((level, i) =>
    shader.colorOf(
      isByValue ? level : valueAt(shader, from + ((to - from) * i) / Math.max(1, lines.length - 1)),
    ),
  );
}

/** A row or column of pixels, the first cell that it shows, and the one after its last. */
export type Run = [pixel: number, from: number, to: number];

/** `cellAt` gives how many cells lie before a place among the pixels. */
export function cellRuns(
  cellAt: (pixel: number) => number,
  cells: number,
  first: number,
  end: number,
): Run[] {
  const runs: Run[] = [];
  for (let pixel = first; pixel < end; pixel++) {
    const [before, middle, after] = [cellAt(pixel), cellAt(pixel + 0.5), cellAt(pixel + 1)];
    const [low, high] = [Math.min(before, after), Math.max(before, after)];
    const isEnlarged = high - low <= 1;
    if (isEnlarged ? !(middle >= 0 && middle < cells) : !(high > 0 && low < cells)) continue;
    const from = clamp(Math.floor(isEnlarged ? middle : low + 1e-6), 0, cells - 1);
    runs.push([
      pixel,
      from,
      isEnlarged ? from + 1 : clamp(Math.floor(high + 1e-6), from + 1, cells),
    ]);
  }
  return runs;
}

type Grid = Table & { channels?: 1 | 3 };

/** A pixel shows the mean of all the cells in it, not a sample of them, so a single NaN is never lost. */
export function shadeRuns(
  raster: Raster,
  across: Run[],
  down: Run[],
  grid: Grid,
  shader: Shader,
): void {
  const { columns, channels = 1, values } = grid;
  const { pixels, width } = raster;
  let drawn: Run | undefined;
  for (const rowRun of down) {
    const [y, firstRow, endRow] = rowRun;
    if (across.length > 0 && drawn?.[1] === firstRow && drawn[2] === endRow) {
      const start = across[0][0];
      pixels.copyWithin(
        y * width + start,
        drawn[0] * width + start,
        drawn[0] * width + across.at(-1)![0] + 1,
      );
      continue;
    }
    drawn = rowRun;
    for (let i = 0; i < across.length; i++) {
      const run = across[i];
      let color = 0;
      for (let channel = 0; channel < channels; channel++) {
        let sum = 0;
        for (let row = firstRow; row < endRow; row++) {
          for (let column = run[1]; column < run[2]; column++) {
            sum += values[(row * columns + column) * channels + channel];
          }
        }
        const mean = sum / ((endRow - firstRow) * (run[2] - run[1]));
        if (channels === 1 || !Number.isFinite(mean)) {
          color = shader.colorOf(mean);
          break;
        }
        color |= packColor(0, 0, 0) | (shader.levelOf(mean) << (8 * channel));
      }
      pixels[y * width + run[0]] = color;
    }
  }
}

/** Fills `box`, which may reach beyond the raster, with equal cells. */
export function shadeBox(raster: Raster, box: Box, grid: Grid, shader: Shader): void {
  if (grid.values.length === 0) return;
  const { pixelRatio } = raster.surface;
  const runsOf = (start: number, length: number, cells: number, pixels: number): Run[] =>
    cellRuns(
      (pixel) => ((pixel - start) / length) * cells,
      cells,
      Math.max(0, Math.round(start)),
      Math.min(pixels, Math.round(start + length)),
    );
  const across = runsOf(
    box.left * pixelRatio - raster.left,
    box.width * pixelRatio,
    grid.columns,
    raster.width,
  );
  const down = runsOf(
    box.top * pixelRatio - raster.top,
    box.height * pixelRatio,
    grid.rows,
    raster.height,
  );
  shadeRuns(raster, across, down, grid, shader);
}
