// Bars and bands. Where they are finer than the pixels, a pixel shows the furthest that any reaches.
import { BarElement } from 'chart.js';
import type { BandShape, BarsShape } from '../../shapes';
import { cssColor, strokeWith, tracePath } from '../marks';
import { extentOf, floorOn, placeOn, scaleOf } from '../span';
import { clamp, contextOf, pixelOf, type Point } from '../surface';
import { forSome, type Frame, type Painter } from './painter';

/** Far enough out of the area for an edge there not to show. */
const held = (at: number): number => clamp(at, -0.1, 1.1);

/** In unit coordinates: its two sides, and its two ends. */
type Bar = [start: number, end: number, low: number, high: number];

function barsInView(shape: BarsShape, frame: Frame): { bars: Bar[]; isMerged: boolean } {
  const [along, across] = shape.isHorizontal ? (['y', 'x'] as const) : (['x', 'y'] as const);
  const { area, surface } = frame;
  const pixels = Math.ceil(
    (shape.isHorizontal ? area.height : area.width) * Math.min(2, surface.pixelRatio),
  );
  const [alongScale, acrossScale] = [scaleOf(frame[along]), scaleOf(frame[across])];
  const { at, breadth } = shape;
  const bars: Bar[] = [];
  const lows = new Float64Array(pixels).fill(Infinity);
  const highs = new Float64Array(pixels).fill(-Infinity);
  let isMerged = false;
  for (let i = 0; i < at.length; i++) {
    const one = placeOn(alongScale, at[i] - breadth / 2);
    const other = placeOn(alongScale, at[i] + breadth / 2);
    const from = floorOn(acrossScale, shape.from[i]);
    const to = floorOn(acrossScale, shape.to[i]);
    const start = Math.min(one, other);
    const end = Math.max(one, other);
    const low = held(Math.min(from, to));
    const high = held(Math.max(from, to));
    if (!(end >= 0 && start <= 1 && low <= high) || (low === high && !shape.outline)) continue;
    if ((end - start) * pixels >= 1.5 && bars.length < 4 * pixels) {
      bars.push([held(start), held(end), low, high]);
      continue;
    }
    isMerged = true;
    const first = clamp((start * pixels) | 0, 0, pixels - 1);
    for (let pixel = first; pixel === first || pixel < Math.min(pixels, end * pixels); pixel++) {
      if (low < lows[pixel]) lows[pixel] = low;
      if (high > highs[pixel]) highs[pixel] = high;
    }
  }
  lows.forEach(
    (low, pixel) =>
      low < Infinity && bars.push([pixel / pixels, (pixel + 1) / pixels, low, highs[pixel]]),
  );
  return { bars, isMerged };
}

export const bars: Painter<BarsShape> = {
  reach({ at, from, to, breadth, isHorizontal, isGrounded }, axis) {
    if (axis === (isHorizontal ? 'x' : 'y'))
      return { values: [from, to], stops: isGrounded ? [0] : [] };
    const [first, last] = extentOf([at]) ?? [NaN, NaN];
    return { values: [Float64Array.of(first - breadth / 2, first, last + breadth / 2)] };
  },
  paint(shape, frame) {
    const { surface, area } = frame;
    const context = contextOf(surface);
    const { bars, isMerged } = barsInView(shape, frame);
    const backgroundColor = cssColor(frame.inked(shape.pen));
    // Edges between pixels would be blurred, and stacked bars would show seams.
    const snap = (at: number): number =>
      surface.isVector ? at : Math.round(at * surface.pixelRatio) / surface.pixelRatio;
    for (const [start, end, low, high] of bars) {
      const [a, b] = shape.isHorizontal
        ? [pixelOf(area, low, end), pixelOf(area, high, start)]
        : [pixelOf(area, start, high), pixelOf(area, end, low)];
      // Snapping both sides of narrow bars would make some of them visibly wider.
      const isNarrow = !isMerged && Math.abs(shape.isHorizontal ? b.y - a.y : b.x - a.x) < 12;
      const [left, right] = [a.x, b.x].map((x) => (isNarrow && !shape.isHorizontal ? x : snap(x)));
      const [top, bottom] = [a.y, b.y].map((y) => (isNarrow && shape.isHorizontal ? y : snap(y)));
      const placing = { x: (left + right) / 2, y: top, base: bottom, width: right - left };
      new BarElement({
        ...placing,
        borderSkipped: {},
        inflateAmount: 0,
        options: { backgroundColor },
      }).draw(context);
      if (!shape.outline || isMerged) continue;
      context.beginPath();
      context.rect(left, top, right - left, bottom - top);
      strokeWith(context, frame.inked(shape.outline), 1.25);
    }
  },
  cover({ at, from, to, breadth, isHorizontal }, cover) {
    cover.points(isHorizontal ? { x: to, y: at } : { x: at, y: to });
    forSome(at.length, (i) => {
      for (const side of [-0.5, -0.25, 0, 0.25, 0.5]) {
        const place = at[i] + side * breadth;
        if (isHorizontal) cover.segment(from[i], place, to[i], place);
        else cover.segment(place, from[i], place, to[i]);
      }
    });
  },
};

/** A band whose x goes to and fro has more columns than this, and is merged by pixel throughout. */
const MAX_COLUMNS = 8000;

interface Column {
  x: number;
  /** It stands for several points, and is drawn a whole pixel wide so that a spike among them shows. */
  isMerged?: boolean;
  low: number;
  high: number;
}

const areBeyond = (a: number, b: number, c: number): boolean =>
  Math.max(a, b, c) < 0 || Math.min(a, b, c) > 1;

/** The unbroken stretches of a band, with the points that follow each other in a pixel merged. */
function stretchesOf(shape: BandShape, frame: Frame, order?: Uint32Array): Column[][] | undefined {
  const x = frame.placed('x', shape.x);
  const up = scaleOf(frame.y);
  const { width } = frame.area;
  const stretches: Column[][] = [];
  let last: Column | undefined;
  let count = 0;
  const pixelAt = (at: number): number => Math.floor(clamp(at, -0.01, 1.01) * width);
  for (let k = 0; k < x.length; k++) {
    const i = order ? order[k] : k;
    const low = floorOn(up, shape.low[i]);
    const high = floorOn(up, shape.high[i]);
    const bottom = Math.min(low, high);
    const top = Math.max(low, high);
    if (Number.isNaN(x[i] + bottom)) {
      if (!order) last = undefined;
    } else if (last && pixelAt(last.x) === pixelAt(x[i]) && x[i] >= 0 && x[i] <= 1) {
      last.isMerged = true;
      last.low = Math.min(last.low, bottom);
      last.high = Math.max(last.high, top);
    } else {
      if (!last) stretches.push([]);
      const stretch = stretches[stretches.length - 1];
      // Of the points beyond one side of the area, only the first and the last shape what is seen.
      if (stretch.length > 1 && areBeyond(x[i], last!.x, stretch[stretch.length - 2].x))
        stretch.pop();
      else if (++count > MAX_COLUMNS && !order) return undefined;
      stretch.push((last = { x: x[i], low: bottom, high: top }));
    }
  }
  return stretches;
}

/** The positions of values by the pixel that they fall in, from the left. */
function orderByPixel(x: Float64Array, width: number): Uint32Array {
  const pixelAt = (at: number): number => Math.floor(clamp(at || 0, -1 / width, 1) * width) + 1;
  const starts = new Uint32Array(width + 4);
  for (let i = 0; i < x.length; i++) starts[pixelAt(x[i]) + 1]++;
  for (let pixel = 1; pixel < starts.length; pixel++) starts[pixel] += starts[pixel - 1];
  const order = new Uint32Array(x.length);
  for (let i = 0; i < x.length; i++) order[starts[pixelAt(x[i])]++] = i;
  return order;
}

export const band: Painter<BandShape> = {
  reach: ({ x, low, high }, axis) => ({ values: axis === 'x' ? [x] : [low, high] }),
  paint(shape, frame) {
    const { area } = frame;
    const context = contextOf(frame.surface);
    const stretches =
      stretchesOf(shape, frame) ??
      stretchesOf(shape, frame, orderByPixel(frame.placed('x', shape.x), area.width))!;
    context.fillStyle = cssColor(frame.inked(shape.pen));
    for (const stretch of stretches) {
      const sides = stretch[0].x <= stretch[stretch.length - 1].x ? [0, 1] : [1, 0];
      const edge = (side: 'low' | 'high'): Point[] =>
        stretch.flatMap((column) => {
          const { x, y } = pixelOf(area, column.x, column[side]);
          return column.isMerged ? sides.map((edge) => ({ x: Math.floor(x) + edge, y })) : { x, y };
        });
      tracePath(context, [...edge('high'), ...edge('low').reverse()]);
      context.fill();
    }
  },
  cover({ x, low, high }, cover) {
    forSome(x.length, (i) => {
      const next = Math.min(i + 1, x.length - 1);
      cover.segment(x[i], low[i], x[i], high[i]);
      cover.segment(x[i], low[i], x[next], low[next]);
      cover.segment(x[i], high[i], x[next], high[next]);
    });
  },
};
