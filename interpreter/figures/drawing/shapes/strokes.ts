// Lines, markers, segments and arrows.
import { shifted } from '../../kinds/kind';
import type { ArrowsShape, LineShape, MarkersShape, Pen, SegmentsShape } from '../../shapes';
import { cssColor, paintLine, paintMarkers, strokeWith, tracePath } from '../marks';
import { packHex, Raster } from '../raster';
import { shaderOf } from '../shading';
import { floorOn, placeOn, placer, scaleOf } from '../span';
import { clamp, contextOf, pixelOf, type Point } from '../surface';
import {
  isInside,
  MAX_SHAPES,
  plotted,
  pointsWhere,
  visitSegment,
  type SegmentVisitor,
  type Trace,
} from '../thinning';
import { forSome, pointReach, type Frame, type Painter } from './painter';

export const line: Painter<LineShape> = {
  reach: pointReach,
  paint: (shape, frame) =>
    paintLine(
      frame.surface,
      frame.area,
      frame.plotted(shape),
      frame.inked(shape.pen),
      frame.hasGaps(shape),
    ),
  cover(shape, cover) {
    const { x, y } = shape;
    cover.points(shape);
    forSome(x.length - 1, (i) => cover.segment(x[i], y[i], x[i + 1], y[i + 1]));
  },
};

const BEYOND_LIMITS_OPACITY = 0.35;
/** Between the few markers that tell a line from others, in pixels. */
const SPARSE_PITCH = 110;

/** The points outside the area, moved onto its border. */
function pointsBeyond(trace: Trace): Trace {
  const { x, y } = pointsWhere(
    trace,
    // A NaN spoils the maximum, so a point without a place is left out.
    (i) => Math.max(Math.abs(trace.x[i] - 0.5), Math.abs(trace.y[i] - 0.5)) > 0.5 + 1e-6,
  );
  return { x: x.map((at) => clamp(at, 0, 1)), y: y.map((at) => clamp(at, 0, 1)) };
}

function sparsePoints(trace: Trace, width: number, phase: number): Trace {
  const count = Math.max(3, width / SPARSE_PITCH);
  const stretchOf = (i: number): number => Math.floor(trace.x[i] * count - phase);
  return pointsWhere(trace, (i) => i > 0 && stretchOf(i) !== stretchOf(i - 1));
}

export const markers: Painter<MarkersShape> = {
  reach: pointReach,
  paint(shape, frame) {
    const { surface, area } = frame;
    const { marker, size, scale, phase } = shape;
    const pen = { ...frame.inked(shape.pen), marker, size };
    if (shape.staysInSight && !frame.isMoved && !frame.holds(shape)) {
      const beyond = plotted(pointsBeyond(frame.traceOf(shape)));
      paintMarkers(
        surface,
        area,
        beyond,
        { ...pen, opacity: BEYOND_LIMITS_OPACITY },
        frame.markers,
      );
    }
    const shader = scale && shaderOf(scale);
    const colorAt = shader && ((i: number) => shader.colorOf(scale.values[i]));
    paintMarkers(
      surface,
      area,
      phase === undefined
        ? frame.plotted(shape)
        : plotted(sparsePoints(frame.traceOf(shape), area.width, phase)),
      { ...pen, colorAt },
      frame.markers,
    );
  },
  cover: (shape, cover) => cover.points(shape),
};

const BREAK = { x: NaN, y: NaN };

function paintDenseSegments({ from, to }: SegmentsShape, frame: Frame, pen: Pen): void {
  const raster = new Raster(frame.surface, frame.area);
  const { width } = raster;
  const draw = raster.pen(packHex(pen.color));
  const [across, up] = [scaleOf(frame.x), scaleOf(frame.y)];
  // For each column of pixels, a stretch that is inked already. Most upright segments lie within it.
  const lows = new Float64Array(width).fill(NaN);
  const highs = new Float64Array(width).fill(NaN);
  for (let i = 0; i < from.x.length; i++) {
    const x0 = floorOn(across, from.x[i]);
    const y0 = floorOn(up, from.y[i]);
    const y1 = placeOn(up, to.y[i]);
    const column = Math.floor(x0 * (width - 1) + 0.5);
    const low = Math.min(y0, y1);
    const high = Math.max(y0, y1);
    if (from.x[i] === to.x[i] && column >= 0 && column < width) {
      if (low >= lows[column] && high <= highs[column]) continue;
      const isJoined = low <= highs[column] && high >= lows[column];
      if (isJoined || !(high - low <= highs[column] - lows[column])) {
        lows[column] = isJoined ? Math.min(low, lows[column]) : low;
        highs[column] = isJoined ? Math.max(high, highs[column]) : high;
      }
    }
    visitSegment(x0, y0, placeOn(across, to.x[i]), y1, draw);
  }
  raster.show(pen.opacity);
}

/** In pixels; undefined if there are too many for shapes. */
function segmentsInView({ from, to }: SegmentsShape, frame: Frame): Point[][] | undefined {
  const [across, up] = [scaleOf(frame.x), scaleOf(frame.y)];
  const shown: Point[][] = [];
  const keep: SegmentVisitor = (x0, y0, x1, y1) =>
    void shown.push([pixelOf(frame.area, x0, y0), pixelOf(frame.area, x1, y1)]);
  for (let i = 0; i < from.x.length; i++) {
    // An error bar that reaches below 0 on a log scale runs out of the area.
    const x0 = floorOn(across, from.x[i]);
    const y0 = floorOn(up, from.y[i]);
    visitSegment(x0, y0, placeOn(across, to.x[i]), placeOn(up, to.y[i]), keep);
    if (shown.length > MAX_SHAPES) return undefined;
  }
  return shown;
}

export const segments: Painter<SegmentsShape> = {
  reach: ({ from, to }, axis) => ({ values: [from[axis], to[axis]] }),
  paint(shape, frame) {
    const { surface, area } = frame;
    const pen = frame.inked(shape.pen);
    const shown = segmentsInView(shape, frame);
    if (!shown) return paintDenseSegments(shape, frame, pen);
    // Caps that would touch each other are only clutter.
    const cap = shape.cap && shown.length * shape.cap < area.width ? shape.cap : 0;
    const context = contextOf(surface);
    for (const [start, end] of shown) {
      const length = Math.hypot(end.x - start.x, end.y - start.y);
      if (length === 0) continue;
      const [dx, dy] = [end.y - start.y, start.x - end.x].map((side) => (side * cap) / length / 2);
      const capAt = ({ x, y }: Point): Point[] => [
        BREAK,
        { x: x - dx, y: y - dy },
        { x: x + dx, y: y + dy },
      ];
      tracePath(context, [start, end, ...(cap ? [start, end].flatMap(capAt) : [])]);
      strokeWith(context, pen);
    }
  },
  cover({ from, to }, cover) {
    cover.points(from);
    cover.points(to);
    forSome(from.x.length, (i) => cover.segment(from.x[i], from.y[i], to.x[i], to.y[i]));
  },
};

/** Arrows that are closer than this, in pixels, cannot be made out. */
const ARROW_PITCH = 14;

/** An arrow that is this many times as long as the usual one is an outlier. */
const OUTLIER_LENGTH = 4;

/** Of the arrows in view, all if there is room. Otherwise the middle one of each cell, or its outlier. */
function chosenArrows(frame: Frame, { x, y, u, v }: ArrowsShape): number[] {
  const { area } = frame;
  const [across, up] = [scaleOf(frame.x), scaleOf(frame.y)];
  const [columns, rows] = [area.width, area.height].map((side) => Math.ceil(side / ARROW_PITCH));
  const cells = columns * rows;
  const [longest, nearest] = [0, 0].map(() => new Int32Array(cells).fill(-1));
  const [squares, distances] = [-1, Infinity].map((start) => new Float64Array(cells).fill(start));
  const all: number[] = [];
  let count = 0;
  let total = 0;
  for (let i = 0; i < x.length; i++) {
    const square = u[i] * u[i] + v[i] * v[i];
    const right = placeOn(across, x[i]);
    const above = placeOn(up, y[i]);
    if (!isInside(right, above) || !(square < Infinity)) continue;
    if (count++ < 2 * cells) all.push(i);
    total += square;
    const column = clamp((right * columns) | 0, 0, columns - 1);
    const row = clamp((above * rows) | 0, 0, rows - 1);
    const cell = row * columns + column;
    const distance = Math.abs(right * columns - column - 0.5) + Math.abs(above * rows - row - 0.5);
    if (square > squares[cell]) {
      squares[cell] = square;
      longest[cell] = i;
    }
    if (distance < distances[cell]) {
      distances[cell] = distance;
      nearest[cell] = i;
    }
  }
  if (count <= 2 * cells) return all;
  const usual = (OUTLIER_LENGTH ** 2 * total) / count;
  return Array.from(nearest, (i, cell) => (squares[cell] > usual ? longest[cell] : i)).filter(
    (i) => i >= 0,
  );
}

/** About how far apart points are, if they are spread evenly over the box around them. */
function spacingOf(points: Point[], frame: Frame): number {
  const sideOf = (axis: 'x' | 'y'): number =>
    points.reduce((most, at) => Math.max(most, at[axis]), -Infinity) -
    points.reduce((least, at) => Math.min(least, at[axis]), Infinity);
  const [width, height] = [sideOf('x'), sideOf('y')];
  const spacing = Math.max(
    Math.sqrt((width * height) / points.length),
    Math.max(width, height) / points.length,
  );
  const most = Math.min(frame.area.width, frame.area.height) / 8;
  return Math.min(most, Math.max(ARROW_PITCH, spacing || most));
}

export const arrows: Painter<ArrowsShape> = {
  reach(shape, axis) {
    const [starts, lengths, { factor }] = [shape[axis], axis === 'x' ? shape.u : shape.v, shape];
    return {
      values: factor === undefined ? [starts] : [starts, shifted(starts, factor, lengths)],
    };
  },
  paint(shape, frame) {
    const { surface, area } = frame;
    const { x, y, u, v, factor } = shape;
    const chosen = chosenArrows(frame, shape);
    const [placeX, placeY] = [placer(frame.x), placer(frame.y)];
    const starts = chosen.map((i) => pixelOf(area, placeX(x[i]), placeY(y[i])));
    /** How far an arrow goes along an axis, in unit coordinates. Without a factor, only its direction counts. */
    const stepOf = (axis: 'x' | 'y', at: number, length: number): number => {
      const {
        range: [start, end],
        isLog,
      } = frame[axis];
      const place = axis === 'x' ? placeX : placeY;
      if (factor !== undefined) return place(at + factor * length) - place(at);
      return isLog ? length / at / Math.log(end / start) : length / (end - start);
    };
    const steps = chosen.map((i) => ({
      x: stepOf('x', x[i], u[i]) * area.width,
      y: -stepOf('y', y[i], v[i]) * area.height,
    }));
    const longest = steps.reduce((most, step) => Math.max(most, Math.hypot(step.x, step.y)), 0);
    const stretch = factor === undefined ? (1.1 * spacingOf(starts, frame)) / longest : 1;
    const context = contextOf(surface);
    const pen = frame.inked(shape.pen);
    context.fillStyle = cssColor(pen);
    starts.forEach((start, k) => {
      const [dx, dy] = [steps[k].x * stretch, steps[k].y * stretch];
      const length = Math.hypot(dx, dy);
      if (!(length > 0.2)) return;
      const head = Math.min(0.45, (5 + 2 * (pen.width ?? 1)) / length);
      const at = (along: number, aside = 0): Point => ({
        x: start.x + dx * along - dy * aside,
        y: start.y + dy * along + dx * aside,
      });
      tracePath(context, [start, at(1 - head * 0.9)]);
      strokeWith(context, pen, 1.1);
      tracePath(context, [at(1), at(1 - head, head * 0.42), at(1 - head, -head * 0.42)]);
      context.fill();
    });
  },
  cover: (shape, cover) => cover.points(shape),
};
