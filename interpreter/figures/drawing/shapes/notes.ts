// Reference lines and text.
import type { RuleShape, TextShape } from '../../shapes';
import { strokeWith, tracePath } from '../marks';
import { placer, valueAt } from '../span';
import {
  contains,
  contextOf,
  drawNote,
  drawText,
  pixelOf,
  textWidth,
  type Point,
  type TextStyle,
} from '../surface';
import { fewInside, pixelAt, thinMarkers, visitSegment } from '../thinning';
import { pointReach, type Frame, type Painter } from './painter';

/** A sloping line is a curve on a log scale. */
const RULE_PIECES = 64;
/** Text stands beside its point rather than on it, since there is often a marker there. */
const TEXT_GAP = 6;
/** Of many texts, one in each patch of this size is written. */
const TEXT_PATCH = { width: 40, height: 14 };

/** In unit coordinates, as far as it is in view. */
function courseOf({ place }: RuleShape, frame: Frame): Point[] {
  const [placeX, placeY] = [placer(frame.x), placer(frame.y)];
  const pieces = frame.x.isLog || frame.y.isLog ? RULE_PIECES : 1;
  const pointAt = (share: number): Point =>
    'x' in place
      ? { x: placeX(place.x), y: share }
      : { x: share, y: placeY(place.y + place.slope * valueAt(frame.x, share)) };
  const course: Point[] = [];
  for (let i = 0; i < pieces; i++) {
    const [from, to] = [pointAt(i / pieces), pointAt((i + 1) / pieces)];
    visitSegment(from.x, from.y, to.x, to.y, (x0, y0, x1, y1) => {
      if (course.length === 0) course.push({ x: x0, y: y0 });
      course.push({ x: x1, y: y1 });
    });
  }
  return course;
}

/** Near an end of the line or else its middle, on the first side where that hides nothing. */
function writeAlong(frame: Frame, course: Point[], text: string, color: string): void {
  const { surface, area } = frame;
  const style: TextStyle = { size: 11, color, align: 'center' };
  const length = textWidth(surface, text, style);
  const [before, end] = course.slice(-2);
  const direction = (from: Point): number => Math.atan2(from.y - end.y, end.x - from.x);
  // On a log scale the line may bend, and only its last straight stretch is used.
  const start = course.find((from) => Math.abs(direction(from) - direction(before)) < 0.03)!;
  const whole = Math.hypot(end.x - start.x, end.y - start.y);
  const angle = direction(start);
  const [sin, cos] = [Math.sin(angle), Math.cos(angle)];
  const inset = length / 2 + 7 + 22 * Math.abs(Math.sin(2 * angle));
  const [width, height] = [
    length * Math.abs(cos) + 8 * Math.abs(sin),
    length * Math.abs(sin) + 8 * Math.abs(cos),
  ];
  const places = [inset, whole - inset, whole / 2]
    .flatMap((back) =>
      [10, -10].map((aside) => ({
        x: end.x - back * cos - aside * sin,
        y: end.y + back * sin - aside * cos,
      })),
    )
    .filter(
      ({ x, y }) =>
        contains(area, { x: x - width / 2, y: y - height / 2 }) &&
        contains(area, { x: x + width / 2, y: y + height / 2 }),
    );
  const free = places.find(({ x, y }) =>
    frame.isFree({ left: x - width / 2, top: y - height / 2, width, height }),
  );
  const at = free ?? places[0] ?? { x: (start.x + end.x) / 2, y: (start.y + end.y) / 2 };
  drawNote(surface, text, at, { ...style, angle: (angle * 180) / Math.PI });
}

export const rule: Painter<RuleShape> = {
  reach({ place }, axis) {
    const value =
      'x' in place ? axis === 'x' && place.x : axis === 'y' && place.slope === 0 && place.y;
    return { values: value === false ? [] : [Float64Array.of(value)] };
  },
  paint(shape, frame) {
    const { surface, area } = frame;
    const course = courseOf(shape, frame).map(({ x, y }) => pixelOf(area, x, y));
    if (course.length === 0) return;
    const pen = frame.inked(shape.pen);
    tracePath(contextOf(surface), course);
    strokeWith(contextOf(surface), pen);
    if (shape.text) writeAlong(frame, course, shape.text, pen.color);
  },
};

export const text: Painter<TextShape> = {
  reach: pointReach,
  paint(shape, frame) {
    const { surface, area } = frame;
    const { size, align } = shape;
    const { color, opacity = 1 } = frame.inked(shape.pen);
    contextOf(surface).globalAlpha *= opacity;
    const patches = {
      width: area.width / TEXT_PATCH.width,
      height: area.height / TEXT_PATCH.height,
    };
    const points = frame.plotted(shape);
    for (const i of fewInside(points) ?? thinMarkers(points, patches).indices) {
      const { x, y } = pixelAt(area, points, i);
      const reach = textWidth(surface, shape.texts[i], { size }) + TEXT_GAP;
      const fits = { left: x + reach <= area.left + area.width, right: x - reach >= area.left };
      // Text that the edge would cut goes to the other side of its point.
      const side =
        align !== 'center' && fits.left !== fits.right ? (fits.left ? 'left' : 'right') : align;
      const gap = { left: TEXT_GAP, center: 0, right: -TEXT_GAP }[side];
      drawText(surface, shape.texts[i], { x: x + gap, y }, { size, color, align: side });
    }
  },
  cover: (shape, cover) => cover.points(shape),
};
