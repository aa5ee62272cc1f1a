// Reduces a series to what can be seen of it, never dropping a point that stands out.
import type { Numbers, Size } from '../figure';
import type { Points } from '../shapes';
import { placeAll, placeOn, scaleOf, UNIT, type Scale } from './span';
import { pixelOf, type Box, type Point } from './surface';

/** A series in unit coordinates. A point with a NaN has no place. */
export interface Trace {
  x: Float64Array;
  y: Float64Array;
}

/** A series with the scales that place it. Making a trace of a million points costs as much as thinning them. */
export interface Plotted extends Points {
  across: Scale;
  up: Scale;
}

export function plotted({ x, y }: Trace): Plotted {
  const unit = scaleOf({ range: UNIT });
  return { x, y, across: unit, up: unit };
}

export function pixelAt(area: Box, { x, y, across, up }: Plotted, i: number): Point {
  return pixelOf(area, placeOn(across, x[i]), placeOn(up, y[i]));
}

export function traceOf({ x, y, across, up }: Plotted): Trace {
  return { x: placeAll(across, x), y: placeAll(up, y) };
}

/** Beyond this many points a series is faster, and smaller in a file, as pixels. */
export const MAX_SHAPES = 12_000;
/** Lines and markers reach a little beyond the area, so that clipping cuts them cleanly. */
const LOW = -0.02;
const HIGH = 1.02;

export function isPlaced({ x, y }: Trace, i: number): boolean {
  return !Number.isNaN(x[i] + y[i]);
}

export function isInside(x: number, y: number): boolean {
  return x >= LOW && x <= HIGH && y >= LOW && y <= HIGH;
}

/** Returns false to end the walk. */
export type SegmentVisitor = (x0: number, y0: number, x1: number, y1: number) => boolean | void;

/** The Liang-Barsky method. */
function visitClipped(
  x0: number,
  y0: number,
  x1: number,
  y1: number,
  visit: SegmentVisitor,
): boolean | void {
  if ((x0 < LOW && x1 < LOW) || (x0 > HIGH && x1 > HIGH)) return;
  if ((y0 < LOW && y1 < LOW) || (y0 > HIGH && y1 > HIGH)) return;
  const dx = x1 - x0;
  const dy = y1 - y0;
  const enter = (from: number, delta: number): number =>
    delta === 0 ? 0 : ((delta > 0 ? LOW : HIGH) - from) / delta;
  const leave = (from: number, delta: number): number =>
    delta === 0 ? 1 : ((delta > 0 ? HIGH : LOW) - from) / delta;
  const start = Math.max(0, enter(x0, dx), enter(y0, dy));
  const end = Math.min(1, leave(x0, dx), leave(y0, dy));
  if (start > end) return;
  if (end === 1) return visit(x0 + dx * start, y0 + dy * start, x1, y1);
  return visit(x0 + dx * start, y0 + dy * start, x0 + dx * end, y0 + dy * end);
}

/** Visits the part of a segment that lies in the area, if any does. */
export function visitSegment(
  x0: number,
  y0: number,
  x1: number,
  y1: number,
  visit: SegmentVisitor,
): boolean | void {
  if (Number.isNaN(x0 + y0 + x1 + y1)) return;
  const isWhole = isInside(x0, y0) && isInside(x1, y1);
  return isWhole ? visit(x0, y0, x1, y1) : visitClipped(x0, y0, x1, y1, visit);
}

/** Visits the parts of a line that lie in the area, in order. */
export function forEachSegment({ x, y }: Trace, visit: SegmentVisitor): void {
  for (let i = 1; i < x.length; i++) {
    if (visitSegment(x[i - 1], y[i - 1], x[i], y[i], visit) === false) return;
  }
}

/** Where a thinned line has got to, and what it has passed over in that column of pixels. */
interface LinePen extends Point {
  column: number;
  skipped: number;
  low: number;
  high: number;
}

function skipTo(pen: LinePen, x: number, y: number): void {
  pen.skipped++;
  if (y < pen.low) pen.low = y;
  if (y > pen.high) pen.high = y;
  pen.x = x;
  pen.y = y;
}

/** Most points of a long line stay in the pen's column, and need no clipping. Gives the last such. */
function skipColumn(
  { x, y, across, up }: Plotted,
  from: number,
  pen: LinePen,
  width: number,
): number {
  let i = from + 1;
  for (; i < x.length; i++) {
    const right = placeOn(across, x[i]);
    const above = placeOn(up, y[i]);
    if (Math.floor(right * width) !== pen.column || !isInside(right, above)) break;
    skipTo(pen, right, above);
  }
  return i - 1;
}

/**
 * Of the points that follow each other within one column of pixels, keeps the lowest, the highest
 * and the last. A NaN point stands for a break. Undefined if too many points remain.
 */
export function thinLine(line: Plotted, { width }: Size): Point[] | undefined {
  const points: Point[] = [];
  const pen: LinePen = { column: NaN, x: NaN, y: NaN, skipped: 0, low: Infinity, high: -Infinity };
  const endColumn = (): void => {
    if (pen.skipped > 1) points.push({ x: pen.x, y: pen.low }, { x: pen.x, y: pen.high });
    if (pen.skipped > 0) points.push({ x: pen.x, y: pen.y });
    Object.assign(pen, { skipped: 0, low: Infinity, high: -Infinity });
  };
  const draw: SegmentVisitor = (x0, y0, x1, y1) => {
    if (x0 !== pen.x || y0 !== pen.y) {
      endColumn();
      if (points.length > 0) points.push({ x: NaN, y: NaN });
      points.push({ x: x0, y: y0 });
      pen.column = NaN;
    }
    if (Math.floor(x1 * width) === pen.column) return skipTo(pen, x1, y1);
    endColumn();
    points.push({ x: x1, y: y1 });
    Object.assign(pen, { column: Math.floor(x1 * width), x: x1, y: y1 });
  };
  const { x, y, across, up } = line;
  for (let i = 1; i < x.length && points.length <= MAX_SHAPES; i++) {
    const x1 = placeOn(across, x[i]);
    const y1 = placeOn(up, y[i]);
    visitSegment(placeOn(across, x[i - 1]), placeOn(up, y[i - 1]), x1, y1, draw);
    if (x1 === pen.x && y1 === pen.y) i = skipColumn(line, i, pen, width);
  }
  endColumn();
  return points.length <= MAX_SHAPES ? points : undefined;
}

/** The markers that stand for all: the positions of their points, and how many each stands for. */
export interface Thinned {
  indices: Int32Array;
  weights?: Int32Array;
}

/** The positions of the points in the area; undefined if there are too many for shapes. */
export function fewInside({ x, y, across, up }: Plotted): Int32Array | undefined {
  const inside = new Int32Array(Math.min(MAX_SHAPES, x.length));
  let count = 0;
  for (let i = 0; i < x.length; i++) {
    if (!isInside(placeOn(across, x[i]), placeOn(up, y[i]))) continue;
    if (count === MAX_SHAPES) return undefined;
    inside[count++] = i;
  }
  return inside.subarray(0, count);
}

/** A grid over the area. Each loop is a method of its own, so that V8 optimizes it early and once. */
class Tally {
  private readonly columns: number;
  /** For each cell, how many points it has and which is chosen: side by side, for the cache. */
  private readonly cells: Int32Array;

  constructor(private readonly size: Size) {
    this.columns = Math.ceil(size.width * (HIGH - LOW)) + 1;
    this.cells = new Int32Array(2 * this.columns * (Math.ceil(size.height * (HIGH - LOW)) + 1));
  }

  add({ x, y, across, up }: Plotted, sizes?: Numbers): void {
    const { cells } = this;
    const largest = sizes && new Float32Array(cells.length / 2);
    for (let i = 0; i < x.length; i++) {
      const right = placeOn(across, x[i]);
      const above = placeOn(up, y[i]);
      if (!isInside(right, above)) continue;
      const cell = this.cellOf(right, above);
      const isFirst = cells[2 * cell]++ === 0;
      if (largest && sizes[i] >= largest[cell]) largest[cell] = sizes[i];
      else if (largest && !isFirst) continue;
      cells[2 * cell + 1] = i;
    }
  }

  chosen(): Int32Array {
    const { cells } = this;
    const indices = new Int32Array(cells.length / 2);
    let count = 0;
    for (let at = 0; at < cells.length; at += 2)
      if (cells[at] > 0) indices[count++] = cells[at + 1];
    return indices.subarray(0, count);
  }

  crowdsAt({ x, y, across, up }: Plotted, indices: Int32Array): Int32Array {
    const crowds = new Int32Array(indices.length);
    for (let k = 0; k < indices.length; k++) {
      const i = indices[k];
      crowds[k] = this.cells[2 * this.cellOf(placeOn(across, x[i]), placeOn(up, y[i]))];
    }
    return crowds;
  }

  private cellOf(x: number, y: number): number {
    const { width, height } = this.size;
    return (((y - LOW) * height) | 0) * this.columns + (((x - LOW) * width) | 0);
  }
}

/** Keeps one point of each cell of a grid: the largest, and of those the last. */
export function thinMarkers(points: Plotted, cells: Size, sizes?: Numbers): Thinned {
  const tally = new Tally(cells);
  tally.add(points, sizes);
  const indices = tally.chosen().sort();
  return { indices, weights: tally.crowdsAt(points, indices) };
}

export function pointsWhere(trace: Trace, isWanted: (i: number) => boolean): Trace {
  const indices: number[] = [];
  for (let i = 0; i < trace.x.length; i++) if (isWanted(i)) indices.push(i);
  const pick = (values: Float64Array) => new Float64Array(indices).map((i) => values[i]);
  return { x: pick(trace.x), y: pick(trace.y) };
}

/** The points of a line that no segment reaches, such as a value between two NaNs. */
export function lonePoints(trace: Trace): Trace {
  const last = trace.x.length - 1;
  return pointsWhere(
    trace,
    (i) =>
      !(i > 0 && isPlaced(trace, i - 1)) &&
      !(i < last && isPlaced(trace, i + 1)) &&
      isPlaced(trace, i),
  );
}
