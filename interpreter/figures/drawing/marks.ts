// How lines and markers look, however many there are. Colours here are already the theme's.
import { LineElement, type PointElement, type PointStyle } from 'chart.js';
import { drawPoint } from 'chart.js/helpers';
import type { LineMark, Numbers, PointMark } from '../figure';
import type { Pen } from '../shapes';
import { packHex, Raster, stampOf, unpackColor, type Layer, type Stamp } from './raster';
import { placeOn } from './span';
import {
  contextOf,
  pixelOf,
  type Box,
  type Context,
  type Datum,
  type Point,
  type Surface,
} from './surface';
import { hexOf, withOpacity } from './theme';
import {
  fewInside,
  forEachSegment,
  isInside,
  lonePoints,
  MAX_SHAPES,
  pixelAt,
  plotted,
  thinLine,
  thinMarkers,
  traceOf,
  type Plotted,
  type Thinned,
  type Trace,
} from './thinning';

/** For a line two pixels wide. */
const DASHES: Record<LineMark, number[]> = {
  solid: [],
  dashed: [8, 5],
  dotted: [2, 3],
  dashdot: [9, 3, 2, 3],
};

export const LINE_WIDTH = 1.75;

interface MarkerForm {
  pointStyle: PointStyle;
  /** From side to side, unless a series chooses. */
  size: number;
  /** The radius that Chart.js needs for the form to look as large as a disc, over the disc's. */
  stretch: number;
  isFilled?: boolean;
}

const MARKERS: Record<PointMark, MarkerForm> = {
  circles: { pointStyle: 'circle', size: 8, stretch: 1 },
  crosses: { pointStyle: 'crossRot', size: 8, stretch: 1.25 },
  pluses: { pointStyle: 'cross', size: 8, stretch: 1.2 },
  dots: { pointStyle: 'circle', size: 3, stretch: 1, isFilled: true },
  discs: { pointStyle: 'circle', size: 6, stretch: 1, isFilled: true },
  triangles: { pointStyle: 'triangle', size: 8, stretch: 1.3, isFilled: true },
  squares: { pointStyle: 'rect', size: 7, stretch: 1.25, isFilled: true },
  diamonds: { pointStyle: 'rectRot', size: 7, stretch: 1.3, isFilled: true },
};

/** A marker larger than this would only be slow. */
const MAX_MARKER_SIZE = 200;
/** Beyond this many markers, stamping pixels is faster than a canvas's shapes. */
const MAX_DRAWN_MARKERS = 3000;
const MAX_RIMMED = 3000;
/** How many times over the markers may cover the area, and still all be stamped. */
const MAX_UNTHINNED_LAYERS = 3;
/** Fainter markers would be lost to rounding, if they were laid on each other one by one. */
const LEAST_PILED_OPACITY = 0.1;

export function drawMarker(
  context: Context,
  look: { marker: PointMark; color: string; size?: number; rotation?: number; rim?: string },
  at: Point,
): void {
  const { pointStyle, stretch, isFilled, size: usual } = MARKERS[look.marker];
  const { color, rotation, rim, size = usual } = look;
  const borderWidth = isFilled ? (rim ? 0.6 : 0) : Math.min(1.5, size / 4);
  context.fillStyle = isFilled ? color : 'transparent';
  context.strokeStyle = (isFilled && rim) || color;
  context.lineWidth = borderWidth;
  drawPoint(
    context,
    { pointStyle, rotation, borderWidth, radius: (stretch * size) / 2 },
    at.x,
    at.y,
  );
}

/** A NaN point is a break. */
export function tracePath(context: Context, points: Point[]): void {
  context.beginPath();
  points.forEach(({ x, y }, i) => {
    if (Number.isNaN(x + y)) return;
    if (i > 0 && !Number.isNaN(points[i - 1].x + points[i - 1].y)) context.lineTo(x, y);
    else context.moveTo(x, y);
  });
}

export function strokePath(
  context: Context,
  points: Point[],
  color: string,
  width = 1,
  dash: number[] = [],
): void {
  context.save();
  context.strokeStyle = color;
  context.lineWidth = width;
  context.lineJoin = 'round';
  context.setLineDash(dash);
  tracePath(context, points);
  context.stroke();
  context.restore();
}

export function cssColor({ color, opacity = 1 }: Pen): string {
  return withOpacity(color, opacity);
}

/** Strokes the context's path. */
export function strokeWith(context: Context, pen: Pen, usualWidth = LINE_WIDTH): void {
  const width = pen.width ?? usualWidth;
  if (width === 0) return;
  context.save();
  context.strokeStyle = cssColor(pen);
  context.lineWidth = width;
  context.lineJoin = 'round';
  context.setLineDash(
    DASHES[pen.dash ?? 'solid'].map((length) => length * Math.max(0.7, width / 2)),
  );
  context.stroke();
  context.restore();
}

export interface MarkerPen extends Pen {
  marker: PointMark;
  size?: number | Numbers;
  /** The packed colour of a point, in place of `color`. */
  colorAt?(index: number): number;
}

/** What so many markers on top of each other come to. */
const piledUp = (opacity: number, count = 1): number =>
  opacity === 1 || count === 1 ? opacity : 1 - (1 - opacity) ** count;

function sizeAt(size: number | Numbers, index: number): number {
  return Math.min(MAX_MARKER_SIZE, typeof size === 'number' ? size : size[index]);
}

/** Of all the points, unless they have been thinned. */
function stampMarkers(raster: Raster, points: Plotted, pen: MarkerPen, thinned?: Thinned): void {
  const { marker, colorAt, opacity = 1, size = MARKERS[marker].size } = pen;
  const { x, y, across, up } = points;
  const { indices, weights } = thinned ?? {};
  const stamps: Stamp[] = [];
  const stampFor = (size: number): Stamp =>
    stampOf(raster.surface, size * 0.7 + 2, (context) =>
      drawMarker(context, { marker, size, color: '#000000' }, { x: 0, y: 0 }),
    );
  const ink = packHex(pen.color);
  const piles = Float64Array.from({ length: 256 }, (_, count) => piledUp(opacity, count));
  const { length } = indices ?? x;
  for (let k = 0; k < length; k++) {
    const i = indices ? indices[k] : k;
    const right = placeOn(across, x[i]);
    const above = placeOn(up, y[i]);
    const halves = (2 * sizeAt(size, i) + 0.5) | 0;
    if (halves <= 0 || !isInside(right, above)) continue;
    const count = weights ? weights[k] : 1;
    raster.stamp(
      (stamps[halves] ??= stampFor(halves / 2)),
      right,
      above,
      colorAt ? colorAt(i) : ink,
      count < piles.length ? piles[count] : piledUp(opacity, count),
    );
  }
}

/** Undefined where stamping them all takes less time than thinning them would. */
function markersToShow(
  surface: Surface,
  area: Box,
  points: Plotted,
  pen: MarkerPen,
): Thinned | undefined {
  const few = fewInside(points);
  if (few) return { indices: few };
  const { marker, opacity = 1, size = MARKERS[marker].size } = pen;
  const count = points.x.length;
  const step = Math.ceil(count / 1000);
  let usual = 0;
  for (let i = 0; i < count; i += step) usual += (step / count) * (sizeAt(size, i) || 0);
  const layers = (count * (usual * surface.pixelRatio) ** 2) / (area.width * area.height);
  if (layers <= MAX_UNTHINNED_LAYERS && opacity >= LEAST_PILED_OPACITY && !surface.isVector)
    return undefined;
  // Markers that are closer than a small part of their size look like one.
  const cell = Math.max(1, usual / 3);
  const cells = { width: area.width / cell, height: area.height / cell };
  return thinMarkers(points, cells, typeof size === 'number' ? undefined : size);
}

export function paintMarkers(
  surface: Surface,
  area: Box,
  points: Plotted,
  pen: MarkerPen,
  shared?: Layer,
): void {
  const { marker, colorAt, opacity = 1, size = MARKERS[marker].size } = pen;
  const thinned = markersToShow(surface, area, points, pen);
  if (!thinned || thinned.indices.length > (surface.isVector ? MAX_SHAPES : MAX_DRAWN_MARKERS)) {
    const raster = shared?.raster ?? new Raster(surface, area);
    stampMarkers(raster, points, pen, thinned);
    return shared ? undefined : raster.show();
  }
  shared?.flush();
  const context = contextOf(surface);
  // One end of a colour map is always like the background.
  const rim =
    colorAt && points.x.length <= MAX_RIMMED
      ? withOpacity(surface.theme.mutedText, 0.6 * opacity)
      : undefined;
  thinned.indices.forEach((i, k) => {
    if (!(sizeAt(size, i) > 0)) return;
    const ink = colorAt ? hexOf(unpackColor(colorAt(i))) : pen.color;
    const color = withOpacity(ink, piledUp(opacity, thinned.weights?.[k]));
    drawMarker(context, { marker, color, rim, size: sizeAt(size, i) }, pixelAt(area, points, i));
  });
}

/** A line that goes up and down the area more often than this is drawn fine: it shows more, faster. */
const MAX_BOLD_TRAVEL = 25;

function widthFor(points: Point[]): number {
  const travel = points.reduce((sum, { y }, i) => sum + (Math.abs(y - points[i - 1]?.y) || 0), 0);
  return travel > MAX_BOLD_TRAVEL ? 1 : LINE_WIDTH;
}

export function paintLine(
  surface: Surface,
  area: Box,
  data: Plotted,
  pen: Pen,
  hasGaps = true,
): void {
  const points = thinLine(data, { ...area, width: area.width * Math.min(2, surface.pixelRatio) });
  if (points) {
    const line = new LineElement({ options: {} });
    // A line element reads no more of its points than this.
    line.points = points.map(({ x, y }) => ({
      ...pixelOf(area, x, y),
      skip: Number.isNaN(x),
    })) as unknown as PointElement[];
    const context = contextOf(surface);
    context.beginPath();
    line.path(context);
    strokeWith(context, pen, widthFor(points));
  } else {
    const raster = new Raster(surface, area);
    forEachSegment(traceOf(data), raster.pen(packHex(pen.color)));
    raster.show(pen.opacity);
  }
  // A line whose points all coincide has no length to be seen by.
  const isSpeck = points?.every(({ x, y }) => x === points[0].x && y === points[0].y);
  if (!isSpeck && !hasGaps) return;
  paintMarkers(surface, area, isSpeck ? data : plotted(lonePoints(traceOf(data))), {
    ...pen,
    marker: 'discs',
  });
}

/** How close, in pixels, the pointer must come to a point. */
const PICK_DISTANCE = 24;

/** Hidden series have no trace. Of equals the later wins, since it is drawn on top. */
export function nearestPoint(
  traces: (Trace | undefined)[],
  area: Box,
  to: Point,
  reach = PICK_DISTANCE,
): Datum | undefined {
  let best: Datum | undefined;
  let least = reach ** 2;
  for (const [series, trace] of traces.entries()) {
    for (let index = 0; trace && index < trace.x.length; index++) {
      const across = area.left + trace.x[index] * area.width - to.x;
      const down = area.top + (1 - trace.y[index]) * area.height - to.y;
      const distance = across * across + down * down;
      if (distance <= least && isInside(trace.x[index], trace.y[index])) {
        least = distance;
        best = { series, index };
      }
    }
  }
  return best;
}
