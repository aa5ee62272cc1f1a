import type { Look } from '../figure';
import type { Points, Shape } from '../shapes';
import { classesOf } from './classes';
import { lines, lookOf, namesFor, positions, type Call, type Kind } from './kind';

export interface BoxplotSeries extends Look {
  kind: 'boxplot';
  names: string[];
  /** One of each for every box. The whiskers end at `low` and `high`. */
  low: Float64Array;
  lowerQuartile: Float64Array;
  median: Float64Array;
  upperQuartile: Float64Array;
  high: Float64Array;
  /** How many values were finite, and how many were not. */
  counts: Float64Array;
  omitted: Float64Array;
  /** The box, from 1, and the value of each outlier. */
  outlierBoxes: Float32Array;
  outliers: Float32Array;
}

/** Tukey's: a whisker reaches the last value within so many heights of the box. */
const WHISKER_REACH = 1.5;
const BREADTH = 0.55;

/** Interpolated between the two nearest values, as NumPy and R do by default. */
function quantile(sorted: Float32Array, share: number): number {
  const at = (sorted.length - 1) * share;
  const below = sorted[Math.floor(at)];
  return below + (sorted[Math.ceil(at)] - below) * (at - Math.floor(at));
}

function summaryOf(values: Float32Array) {
  const all = values.slice().sort();
  // Sorting puts infinities at the ends, and NaN last.
  const start = Math.max(0, all.findIndex(Number.isFinite));
  const sorted = all.subarray(start, all.findLastIndex(Number.isFinite) + 1);
  const [lowerQuartile, median, upperQuartile] = [0.25, 0.5, 0.75].map((share) =>
    quantile(sorted, share),
  );
  const reach = WHISKER_REACH * (upperQuartile - lowerQuartile);
  const first = sorted.findIndex((value) => value >= lowerQuartile - reach);
  const last = sorted.findLastIndex((value) => value <= upperQuartile + reach);
  return {
    low: Math.min(sorted[first], lowerQuartile),
    lowerQuartile,
    median,
    upperQuartile,
    high: Math.max(sorted[last], upperQuartile),
    count: sorted.length,
    omitted: values.length - sorted.length,
    outliers: [...sorted.subarray(0, first), ...sorted.subarray(last + 1)],
  };
}

function samplesOf({ data: { values, groups } }: Call): {
  samples: Float32Array[];
  names?: string[];
} {
  if (!groups) return { samples: values!.vectors() };
  const all = values!.numbers();
  const { names, split } = classesOf(groups, all.length);
  return { samples: split(all), names };
}

function read(call: Call): BoxplotSeries[] {
  const { samples, names = samples.map((_, i) => String(i + 1)) } = samplesOf(call);
  const boxes = samples.map(summaryOf);
  const each = (field: Exclude<keyof (typeof boxes)[number], 'outliers'>) =>
    Float64Array.from(boxes, (box) => box[field]);
  const named = (field: string) =>
    call.option(field, (given) => namesFor(given, boxes.length, 'boxes'));
  return [
    {
      kind: 'boxplot',
      ...lookOf(call.styles(1)[0]),
      names: named('names') ?? named('xnames') ?? named('labels') ?? names,
      low: each('low'),
      lowerQuartile: each('lowerQuartile'),
      median: each('median'),
      upperQuartile: each('upperQuartile'),
      high: each('high'),
      counts: each('count'),
      omitted: each('omitted'),
      outlierBoxes: new Float32Array(boxes.flatMap(({ outliers }, i) => outliers.map(() => i + 1))),
      outliers: new Float32Array(boxes.flatMap(({ outliers }) => outliers)),
    },
  ];
}

export const boxplot: Kind<BoxplotSeries> = {
  functions: [
    {
      name: 'boxplot',
      forms: [['values'], ['values', 'groups']],
      help: lines(
        'Draws the median, the quartiles and the outliers of samples.',
        '',
        'There is a box for each column of a matrix, for each vector of an array, or for each of the `groups`, which has a number or a text for every value. ' +
          'The option `names` names the boxes. Whiskers reach the last value within 1.5 heights of the box. NaN and infinities are left out, and the data tip counts them.',
      ),
      example: 'boxplot({ names: .[ "a", "b", "c" .] }, randn(100, 3))',
      read,
    },
  ],
  depict(series) {
    const { names, low, lowerQuartile, median, upperQuartile, high, color } = series;
    const x = positions(names.length);
    const pen = { color, width: series.width ?? 1.25 };
    const fill = { color, opacity: series.opacity ?? 0.25 };
    const bars = {
      type: 'bars',
      at: x,
      from: lowerQuartile,
      to: upperQuartile,
      breadth: BREADTH,
      pen: fill,
      outline: pen,
    } as const;
    const across = (y: Float64Array, breadth: number): Record<'from' | 'to', Points> => ({
      from: { x: x.map((at) => at - breadth / 2), y },
      to: { x: x.map((at) => at + breadth / 2), y },
    });
    const outliers = { x: series.outlierBoxes, y: series.outliers };
    const shapes: Shape[] = [
      bars,
      { type: 'segments', from: { x, y: low }, to: { x, y: lowerQuartile }, pen },
      { type: 'segments', from: { x, y: upperQuartile }, to: { x, y: high }, pen },
      { type: 'segments', ...across(low, BREADTH / 2), pen },
      { type: 'segments', ...across(high, BREADTH / 2), pen },
      { type: 'segments', ...across(median, BREADTH), pen: { color, width: 2 * pen.width } },
      { type: 'markers', ...outliers, pen, marker: 'circles', size: series.markerSize ?? 5 },
    ];
    const columns = [
      { name: 'box', axis: 'x', values: names } as const,
      { name: 'upper whisker', values: high },
      { name: 'upper quartile', values: upperQuartile },
      { name: 'median', values: median },
      { name: 'lower quartile', values: lowerQuartile },
      { name: 'lower whisker', values: low },
      { name: 'count', values: series.counts },
    ];
    if (series.omitted.some(Boolean)) columns.push({ name: 'not finite', values: series.omitted });
    return {
      shapes,
      swatch: { fill },
      x: {
        names: { at: x, labels: names },
        includes: [0.5, x.length + 0.5],
        margin: 0,
        hidesGrid: true,
      },
      data: { x, y: median, bars: { ...bars, from: low, to: high }, columns },
    };
  },
};
