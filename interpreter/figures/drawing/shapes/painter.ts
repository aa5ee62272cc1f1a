// What the drawing needs to know of each shape, and what it hands to it.
import { AXES, type AxisName, type Numbers } from '../../figure';
import type { Pen, Points } from '../../shapes';
import { Layer } from '../raster';
import { extentOf, placeAll, placeOn, placer, scaleOf, surveyOf, type Span } from '../span';
import { clamp, unitOf, type Box, type Surface } from '../surface';
import { inkOf } from '../theme';
import { visitSegment, type Plotted, type Trace } from '../thinning';

export interface Reach {
  values: Numbers[];
  /** An axis that ends at one of these has no margin there. */
  stops?: number[];
}

export interface Painter<Drawn> {
  /** What an axis must have room for. */
  reach(shape: Drawn, axis: AxisName, isLog: boolean): Reach;
  paint(shape: Drawn, frame: Frame): void;
  /** Marks what a legend must not hide. A backdrop has none of that. */
  cover?(shape: Drawn, cover: Cover): void;
}

/** The area of a panel, and what it shows. */
export class Frame {
  /** For dense markers. Whoever paints something else shows it first. */
  readonly markers: Layer;
  private readonly places = {
    x: new Map<Numbers, Float64Array>(),
    y: new Map<Numbers, Float64Array>(),
  };

  constructor(
    readonly surface: Surface,
    readonly area: Box,
    readonly x: Span,
    readonly y: Span,
    readonly isMoved: boolean,
    /** Whether a note there would hide neither data nor the legend. */
    readonly isFree: (box: Box) => boolean,
  ) {
    this.markers = new Layer(surface, area);
  }

  /** In unit coordinates. Shapes and tips often ask for the same values. */
  placed(axis: AxisName, values: Numbers): Float64Array {
    const known = this.places[axis];
    if (!known.has(values)) known.set(values, placeAll(scaleOf(this[axis]), values));
    return known.get(values)!;
  }

  /** Whether a point has no place on the axes. */
  hasGaps({ x, y }: Points): boolean {
    return surveyOf(x, this.x.isLog).hasOthers || surveyOf(y, this.y.isLog).hasOthers;
  }

  /** Whether all the points that have a place lie in the area. */
  holds(points: Points): boolean {
    return AXES.every((axis) => {
      const ends = extentOf([points[axis]], this[axis].isLog) ?? [];
      return ends.map(placer(this[axis])).every((at) => at >= 0 && at <= 1);
    });
  }

  plotted({ x, y }: Points): Plotted {
    return { x, y, across: scaleOf(this.x), up: scaleOf(this.y) };
  }

  traceOf({ x, y }: Points): Trace {
    return { x: this.placed('x', x), y: this.placed('y', y) };
  }

  inked(pen: Pen): Pen {
    return { ...pen, color: inkOf(this.surface.theme, pen.color) };
  }
}

const SIDE = 64;
/** Data may come this close to a legend, as a share of the area. */
const CLEARANCE = 0.01;

/** A coarse map of where a panel's data is. */
export class Cover {
  private readonly cells = new Uint8Array(SIDE * SIDE);
  private readonly placeX: (value: number) => number;
  private readonly placeY: (value: number) => number;

  constructor(private readonly home: Record<AxisName, Span>) {
    this.placeX = placer(home.x);
    this.placeY = placer(home.y);
  }

  /** Between two points of the data, which may be the same. A line from 0 on a log scale starts at its end. */
  segment(x0: number, y0: number, x1: number, y1: number): void {
    const { placeX, placeY } = this;
    visitSegment(
      x0 === 0 ? placeX(0) || 0 : placeX(x0),
      y0 === 0 ? placeY(0) || 0 : placeY(y0),
      placeX(x1),
      placeY(y1),
      this.mark,
    );
  }

  points({ x, y }: Points): void {
    const [across, up] = [scaleOf(this.home.x), scaleOf(this.home.y)];
    for (let i = 0; i < x.length; i++) {
      const right = placeOn(across, x[i]);
      const above = placeOn(up, y[i]);
      if (right >= 0 && right <= 1 && above >= 0 && above <= 1)
        this.cells[cellOf(above) * SIDE + cellOf(right)] = 1;
    }
  }

  all(): void {
    this.cells.fill(1);
  }

  /** Of a part of an area that shows the whole of the data. */
  isFree(box: Box, area: Box): boolean {
    const { x: left, y: top } = unitOf(area, { x: box.left, y: box.top });
    const [right, bottom] = [left + box.width / area.width, top - box.height / area.height];
    for (let row = cellOf(bottom - CLEARANCE); row <= cellOf(top + CLEARANCE); row++) {
      const cells = this.cells.subarray(
        row * SIDE + cellOf(left - CLEARANCE),
        row * SIDE + cellOf(right + CLEARANCE) + 1,
      );
      if (cells.includes(1)) return false;
    }
    return true;
  }

  private readonly mark = (x0: number, y0: number, x1: number, y1: number): void => {
    const steps = Math.ceil(Math.max(Math.abs(x1 - x0), Math.abs(y1 - y0)) * SIDE) || 1;
    for (let i = 0; i <= steps; i++) {
      this.cells[
        cellOf(y0 + ((y1 - y0) * i) / steps) * SIDE + cellOf(x0 + ((x1 - x0) * i) / steps)
      ] = 1;
    }
  };
}

const cellOf = (at: number): number => clamp((at * SIDE) | 0, 0, SIDE - 1);

/** Evenly chosen positions among many, which are enough to tell where a shape's strokes lie. */
export function forSome(count: number, visit: (index: number) => void): void {
  const step = Math.ceil(count / 20_000);
  for (let i = 0; i < count; i += step) visit(i);
}

export const pointReach = (shape: Points, axis: AxisName): Reach => ({ values: [shape[axis]] });
