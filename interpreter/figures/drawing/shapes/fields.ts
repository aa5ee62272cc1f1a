// Values over a grid, as coloured cells or regions. Both cost what the pixels do, whatever the grid.
import type { AxisName, Numbers } from '../../figure';
import { formatValue } from '../../number-format';
import type { CellsShape, Field, RegionsShape } from '../../shapes';
import { Raster } from '../raster';
import { cellRuns, FAULT_COLOR, shadeRuns, shaderOf, stepColors } from '../shading';
import { floorOn, placer, scaleOf } from '../span';
import { clamp, drawText, pixelOf, textWidth } from '../surface';
import type { Frame, Painter, Reach } from './painter';

/** How many of the ascending `bounds` are at or below a value. */
export function countBelow(bounds: ArrayLike<number>, value: number): number {
  let low = 0;
  let high = bounds.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (bounds[middle] <= value) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Gives the position among a field's places, from 0 and with a fraction, of a unit coordinate. */
export function indexer(frame: Frame, axis: AxisName, places: Numbers): (unit: number) => number {
  if (places.length < 2) {
    const [start, end] = cellEnds(places, Boolean(frame[axis].isLog)).map(placer(frame[axis]));
    return (unit) => (unit - start) / (end - start) - 0.5;
  }
  const scale = scaleOf(frame[axis]);
  const placed = Float64Array.from(places, (place) => floorOn(scale, place));
  const sign = placed[0] > placed[placed.length - 1] ? -1 : 1;
  const ascending = sign > 0 ? placed : placed.map((at) => -at);
  return (unit) => {
    const below = clamp(countBelow(ascending, sign * unit) - 1, 0, placed.length - 2);
    return below + (unit - placed[below]) / (placed[below + 1] - placed[below]);
  };
}

/** The outer edges of the first and the last cell, which reach as far out as they do in. */
function cellEnds(places: Numbers, isLog: boolean): number[] {
  const { length } = places;
  if (length === 0) return [];
  if (length === 1)
    return isLog ? [places[0] / 2, places[0] * 2] : [places[0] - 0.5, places[0] + 0.5];
  const beyond = (end: number, inner: number): number =>
    isLog ? end * Math.sqrt(end / inner) : end + (end - inner) / 2;
  return [beyond(places[0], places[1]), beyond(places[length - 1], places[length - 2])];
}

/** The axis ends where the field's places do. */
export function nodeReach({ field }: { field: Field }, axis: AxisName): Reach {
  return { values: [field[axis]], stops: [field[axis][0], field[axis].at(-1)!] };
}

const CELL_TEXT_SIZES = [11, 10, 9];
const MAX_WRITTEN_CELLS = 2500;

/** Only if all that are in view fit. */
function writeValues({ field, scale }: CellsShape, frame: Frame): void {
  const { surface, area } = frame;
  const inView = (axis: AxisName, length: number) => {
    const placed = frame.placed(axis, field[axis]);
    const [first, last] = [0, 1]
      .map(indexer(frame, axis, field[axis]))
      .sort((a, b) => a - b)
      .map((at) => clamp(Math.round(at), 0, placed.length - 1));
    const indices = Array.from(
      { length: Math.min(last - first + 1, MAX_WRITTEN_CELLS + 1) },
      (_, i) => first + i,
    );
    const room = Math.min(
      length,
      ...indices.slice(1).map((i) => Math.abs(placed[i] - placed[i - 1]) * length),
    );
    return { placed, indices, room };
  };
  const [across, down] = [inView('x', area.width), inView('y', area.height)];
  if (!(
    across.indices.length * down.indices.length <= MAX_WRITTEN_CELLS &&
    across.room >= 18 &&
    down.room >= 13
  ))
    return;
  const cells = down.indices.flatMap((row) =>
    across.indices.map((column) => ({
      value: field.values[row * field.columns + column],
      at: pixelOf(area, across.placed[column], down.placed[row]),
    })),
  );
  // Each is written as exactly as the largest is: to three digits, or else to two.
  const largest = Math.max(
    1e-30,
    ...cells.map(({ value }) => (Number.isFinite(value) ? Math.abs(value) : 0)),
  );
  const textOf = (value: number, digits: number): string => {
    const unit = 10 ** (Math.ceil(Math.log10(largest)) - digits);
    return formatValue(
      Number.isInteger(value) ? value : Math.round(value / unit) * unit + 0,
      digits,
    );
  };
  for (const size of CELL_TEXT_SIZES) {
    for (const digits of [3, 2]) {
      const texts = cells.map(({ value }) => textOf(value, digits));
      const longest = texts.reduce((most, text) => (text.length > most.length ? text : most), '');
      if (textWidth(surface, longest, { size }) > across.room - 4) continue;
      return cells.forEach(({ value, at }, i) =>
        drawText(surface, texts[i], at, {
          size,
          align: 'center',
          color: shaderOf(scale).textColorOn(value),
        }),
      );
    }
  }
}

export const cells: Painter<CellsShape> = {
  reach({ field }, axis, isLog) {
    const stops = cellEnds(field[axis], isLog);
    return { values: [field[axis], Float64Array.from(stops)], stops };
  },
  paint(shape, frame) {
    const { field } = shape;
    if (field.values.length === 0) return;
    const raster = new Raster(frame.surface, frame.area);
    const { width, height } = raster;
    const [columnAt, rowAt] = [indexer(frame, 'x', field.x), indexer(frame, 'y', field.y)];
    const across = cellRuns((pixel) => columnAt(pixel / width) + 0.5, field.columns, 0, width);
    const down = cellRuns((pixel) => rowAt(1 - pixel / height) + 0.5, field.rows, 0, height);
    shadeRuns(raster, across, down, field, shaderOf(shape.scale));
    raster.show(shape.opacity);
    if (shape.writesValues) writeValues(shape, frame);
  },
  cover: (_, cover) => cover.all(),
};

/** Gives the colour between four values, at `right` and `down` of the way from the first. */
type Blend = (a: number, b: number, c: number, d: number, right: number, down: number) => number;

function bandBlend(bands: number[], colors: number[]): Blend {
  let band = 0;
  return (a, b, c, d, right, down) => {
    const value = (a + (b - a) * right) * (1 - down) + (c + (d - c) * right) * down;
    if (!Number.isFinite(value)) return FAULT_COLOR;
    // Mostly it is the band of the pixel before.
    if (!(value >= bands[band] && value < bands[band + 1]))
      band = clamp(countBelow(bands, value) - 1, 0, colors.length - 1);
    return colors[band];
  };
}

/** Classes cannot be averaged: the one that has the most weight among the four wins. */
function classBlend(values: number[], colors: number[]): Blend {
  const colorOf = (value: number): number =>
    Number.isFinite(value) ? colors[countBelow(values, value) - 1] : FAULT_COLOR;
  return (a, b, c, d, right, down) => {
    if (a === b && a === c && a === d) return colorOf(a);
    const weightOf = (value: number): number =>
      (+(value === a) * (1 - right) + +(value === b) * right) * (1 - down) +
      (+(value === c) * (1 - right) + +(value === d) * right) * down;
    let best = a;
    if (weightOf(b) > weightOf(best)) best = b;
    if (weightOf(c) > weightOf(best)) best = c;
    return colorOf(weightOf(d) > weightOf(best) ? d : best);
  };
}

/** The mean of each channel. */
const mixed = (one: number, other: number): number =>
  (one & other) + (((one ^ other) & 0xfefefefe) >>> 1);

export const regions: Painter<RegionsShape> = {
  reach: nodeReach,
  paint({ field, scale, opacity }, frame) {
    const { rows, columns, values } = field;
    const raster = new Raster(frame.surface, frame.area);
    const { width, height, pixels } = raster;
    const colors = stepColors(scale, frame.surface.theme);
    const blend = scale.classes
      ? classBlend(
          scale.classes.map(({ value }) => value),
          colors,
        )
      : bandBlend(scale.bands!, colors);
    const [columnAt, rowAt] = [indexer(frame, 'x', field.x), indexer(frame, 'y', field.y)];
    // Places a quarter of a pixel apart: the middles, and those at which borders are looked at again.
    const across = new Float64Array(4 * width).map((_, i) => columnAt(i / 4 / width));
    const down = new Float64Array(4 * height).map((_, i) => rowAt(1 - i / 4 / height));
    const colorAt = (x: number, y: number): number => {
      const column = clamp(across[x] | 0, 0, columns - 2);
      const row = clamp(down[y] | 0, 0, rows - 2);
      const i = row * columns + column;
      return blend(
        values[i],
        values[i + 1],
        values[i + columns],
        values[i + columns + 1],
        across[x] - column,
        down[y] - row,
      );
    };
    for (let y = 0; y < height; y++) {
      if (!(down[4 * y + 2] >= 0 && down[4 * y + 2] <= rows - 1)) continue;
      for (let x = 0; x < width; x++) {
        if (!(across[4 * x + 2] >= 0 && across[4 * x + 2] <= columns - 1)) continue;
        const one = colorAt(4 * x + 1, 4 * y + 1);
        const other = colorAt(4 * x + 3, 4 * y + 3);
        pixels[y * width + x] =
          one === other
            ? one
            : mixed(
                mixed(one, other),
                mixed(colorAt(4 * x + 3, 4 * y + 1), colorAt(4 * x + 1, 4 * y + 3)),
              );
      }
    }
    raster.show(opacity);
  },
};
