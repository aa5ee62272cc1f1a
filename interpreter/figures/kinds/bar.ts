import type { Look, Numbers } from '../figure';
import { dashOfRound } from '../palette';
import type { BarsShape } from '../shapes';
import {
  lines,
  lookOf,
  namesFor,
  positions,
  shifted,
  type AxisWish,
  type Call,
  type Kind,
} from './kind';

export interface BarSeries extends Look {
  kind: 'bar';
  /** The middles of the groups, which the series of a call have in common. */
  places: Numbers;
  names?: string[];
  heights: Numbers;
  /** Where each bar starts, if they are stacked. */
  bases?: Numbers;
  /** From the middle of a group to that of its bar, and the bar's breadth. */
  offset: number;
  breadth: number;
  isHorizontal?: boolean;
  /** As `Style.round`: later rounds are paler, and outlined. */
  round: number;
}

/** Of the distance between groups, what their bars fill. */
const GROUP_SHARE = 0.8;

function leastGap(places: Float32Array): number {
  const sorted = places.slice().sort();
  let least = Infinity;
  for (let i = 1; i < sorted.length; i++) {
    const gap = sorted[i] - sorted[i - 1];
    if (gap > 0 && gap < least) least = gap;
  }
  return least < Infinity ? least : 1;
}

function areWhole(values: Numbers): boolean {
  for (let i = 0; i < values.length; i++) if (!Number.isInteger(values[i])) return false;
  return true;
}

/** Positive heights pile up from 0, and negative ones down. */
function basesOf(columns: Float32Array[]): Float64Array[] {
  const [above, below] = [0, 0].map(() => new Float64Array(columns[0]?.length ?? 0));
  return columns.map((heights) =>
    above.map((_, i) => {
      const pile = heights[i] < 0 ? below : above;
      const base = pile[i];
      if (Number.isFinite(heights[i])) pile[i] += heights[i];
      return base;
    }),
  );
}

function read(call: Call): BarSeries[] {
  const { x, heights } = call.data;
  const given = x?.form === 'texts' || x?.form === 'text' ? x.texts() : x?.numbers();
  const columns = heights!.vectors(given?.length);
  const count = given?.length ?? columns[0]?.length ?? 0;
  if (columns.some(({ length }) => length !== count)) {
    throw heights!.refuse(`must have ${count} numbers in each series, one for each group of bars`);
  }
  const isHorizontal = call.option('horizontal', (flag) => flag.flag());
  const named = (field: string) =>
    call.option(field, (names) => namesFor(names, count, 'groups of bars'));
  const names = Array.isArray(given)
    ? given
    : (named('names') ?? named(isHorizontal ? 'ynames' : 'xnames'));
  const places = given instanceof Float32Array ? given : positions(count);
  const bases = call.option('stacked', (flag) => flag.flag()) ? basesOf(columns) : undefined;
  const pitch =
    (GROUP_SHARE * (places === given ? leastGap(places) : 1)) / (bases ? 1 : columns.length);
  return call.styles(columns.length).map((style, i) => ({
    kind: 'bar',
    ...lookOf(style),
    round: style.round,
    places,
    names,
    heights: columns[i],
    bases: bases?.[i],
    offset: bases ? 0 : (i - (columns.length - 1) / 2) * pitch,
    breadth: bases || columns.length === 1 ? pitch : pitch * 0.92,
    isHorizontal,
  }));
}

export const bar: Kind<BarSeries> = {
  functions: [
    {
      name: 'bar',
      forms: [['heights'], ['x', 'heights']],
      help: lines(
        'Draws a bar for each height.',
        '',
        '`x` has the places of the bars, or their names, which the option `names` also gives. ' +
          'A matrix has a row for each group of bars and a column for each series, which `labels` names. ' +
          'The series stand side by side, or on each other with `stacked: true`. `horizontal: true` lays the bars down.',
      ),
      example: lines(
        'scores = [',
        '    0.91, 0.88',
        '    0.97, 0.93',
        ']',
        'bar({ labels: .[ "train", "test" .] }, .[ "linear", "deep" .], scores)',
      ),
      read,
    },
  ],
  depict(series) {
    const { places, names, heights, bases, offset, breadth, isHorizontal, color, round } = series;
    const from = bases ?? new Float32Array(places.length);
    const bars: BarsShape = {
      type: 'bars',
      at: offset ? Float64Array.from(places).map((place) => place + offset) : places,
      from,
      to: bases ? shifted(bases, 1, heights) : heights,
      breadth,
      isHorizontal,
      isGrounded: true,
      pen: { color, opacity: series.opacity ?? (round > 0 ? 0.35 : 1) },
      outline: round > 0 ? { color, dash: dashOfRound(round - 1) } : undefined,
    };
    const along: AxisWish = {
      names: names && { at: places, labels: names },
      isWhole: areWhole(places),
      // Names are read from the top down.
      isReversed: isHorizontal && Boolean(names),
      hidesGrid: true,
      margin: 0.03,
    };
    const [axis, other] = isHorizontal ? (['y', 'x'] as const) : (['x', 'y'] as const);
    return {
      shapes: [bars],
      swatch: { fill: bars.pen },
      [axis]: along,
      data: {
        ...(isHorizontal ? { x: bars.to, y: bars.at } : { x: bars.at, y: bars.to }),
        bars,
        columns: [
          { name: names ? 'name' : axis, axis, values: names ?? places },
          { name: 'height', axis: other, values: heights },
        ],
      },
    };
  },
};
