import type { LineMark, Look, Numbers, PointMark } from '../figure';
import { markerOfRound } from '../palette';
import type { Points, Shape } from '../shapes';
import {
  amountForEach,
  lines,
  lookOf,
  penOf,
  pointColumns,
  shifted,
  xOf,
  type Argument,
  type Kind,
} from './kind';

export interface ErrorbarSeries extends Look, Points {
  kind: 'errorbar';
  /** How far each bar reaches from its point. */
  below: Numbers;
  above: Numbers;
  sideways?: Numbers;
  dash?: LineMark;
  marker?: PointMark;
}

const CAP = 7;

const lengthsOf = (argument: Argument, count: number): Float32Array =>
  amountForEach(argument, count, 'An error is a distance from the point.');

export const errorbar: Kind<ErrorbarSeries> = {
  functions: [
    {
      name: 'errorbar',
      forms: [
        ['y', 'errors'],
        ['x', 'y', 'errors'],
        ['x', 'y', 'below', 'above'],
      ],
      help: lines(
        'Draws a line with a bar through each point, reaching as far as its error.',
        '',
        'An error is a vector, or one number for all points. A style with a marker, such as `"o"`, leaves the line out. The option `xerrors` adds horizontal bars.',
      ),
      example: 'errorbar(1 to 4, [0.62, 0.81, 0.88, 0.9], [0.08, 0.05, 0.03, 0.02], ",accuracy")',
      read(call) {
        const { errors, below = errors!, above } = call.data;
        const y = call.data.y!.numbers();
        const [style] = call.styles(1);
        const lengths = lengthsOf(below, y.length);
        const isPlain = !style.dash && !style.marker;
        return [
          {
            kind: 'errorbar',
            ...lookOf(style),
            x: xOf(call, y.length),
            y,
            below: lengths,
            above: above ? lengthsOf(above, y.length) : lengths,
            sideways: call.option('xerrors', (given) => lengthsOf(given, y.length)),
            dash: isPlain ? 'solid' : style.dash,
            marker: isPlain && y.length <= 100 ? markerOfRound(style.round) : style.marker,
          },
        ];
      },
    },
  ],
  depict(series) {
    const { x, y, below, above, sideways, dash, marker, markerSize: size } = series;
    const barPen = { ...penOf(series), width: series.width ?? 1.25 };
    const bars = (from: Points, to: Points): Shape => ({
      type: 'segments',
      from,
      to,
      pen: barPen,
      cap: CAP,
    });
    const shapes = [bars({ x, y: shifted(y, -1, below) }, { x, y: shifted(y, 1, above) })];
    const columns = [
      ...pointColumns(series),
      { name: 'below', values: below },
      { name: 'above', values: above },
    ];
    if (sideways) {
      shapes.push(bars({ x: shifted(x, -1, sideways), y }, { x: shifted(x, 1, sideways), y }));
      columns.push({ name: 'x error', values: sideways });
    }
    const swatch = {
      line: dash && penOf(series, dash),
      marker: marker && { pen: penOf(series), marker },
    };
    if (swatch.line) shapes.push({ type: 'line', x, y, pen: swatch.line });
    if (swatch.marker) shapes.push({ type: 'markers', x, y, ...swatch.marker, size });
    return { shapes, swatch, data: { x, y, columns } };
  },
};
