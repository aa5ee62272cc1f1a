import type { Look, Numbers, PointMark, Shading } from '../figure';
import { markerOfRound } from '../palette';
import type { Points } from '../shapes';
import { classesOf, classPositions } from './classes';
import {
  amountForEach,
  lines,
  lookOf,
  oneForEach,
  penOf,
  pointColumns,
  type Argument,
  type Call,
  type Kind,
  type Style,
} from './kind';

export interface ScatterSeries extends Look, Points {
  kind: 'scatter';
  marker: PointMark;
  /** The area of each marker, in square pixels. */
  sizes?: Numbers;
  /** What each is coloured by. */
  values?: Numbers;
  shading?: Shading;
  classValue?: number;
}

/** Markers shrink as they get more, so that they hide each other less. */
function sizeFor(count: number): number {
  return count <= 300 ? 7 : count <= 3000 ? 5 : count <= 30_000 ? 3.5 : 2;
}

function sidesOf(areas: Numbers): Float32Array {
  const sides = new Float32Array(areas.length);
  for (let i = 0; i < sides.length; i++) sides[i] = Math.sqrt(areas[i]);
  return sides;
}

/** Given as an argument or as an option. */
function perPoint(call: Call, name: string, count: number): Float32Array | undefined {
  const read = (argument: Argument): Float32Array =>
    (name === 'sizes' ? amountForEach : oneForEach)(argument, count);
  const given = call.data[name];
  return given && given.form !== 'none' ? read(given) : call.option(name, read);
}

function read(call: Call): ScatterSeries[] {
  const x = call.data.x!.numbers();
  const count = x.length;
  const columns = call.data.y!.form === 'table' ? call.data.y!.vectors(count) : undefined;
  if (columns?.some((y) => y.length !== count)) {
    throw call.data.y!.refuse(`must have a row for each of the ${count} points`);
  }
  const sizes = perPoint(call, 'sizes', count);
  const values = perPoint(call, 'values', count);
  const classes = call.option('classes', (argument) => {
    if (values || columns)
      throw argument.refuse('cannot colour points that have values, or several y');
    return classesOf(argument, count);
  });
  const seriesOf = (style: Style, points: Points): ScatterSeries => ({
    kind: 'scatter',
    ...lookOf(style),
    ...points,
    marker: style.marker ?? markerOfRound(style.round),
    markerSize: style.markerSize ?? sizeFor(count),
  });
  const ys = columns ?? [oneForEach(call.data.y!, count)];
  if (!classes) {
    const shading = values && call.shading('viridis');
    return call
      .styles(ys.length)
      .map((style, i) => ({ ...seriesOf(style, { x, y: ys[i] }), sizes, values, shading }));
  }
  const labelCount = call.option('labels', (labels) => labels.texts().length);
  const isOneEach = !classes.values || labelCount === classes.names.length;
  const places = isOneEach ? [...classes.names.keys()] : classPositions(classes.values!);
  const styles = call.styles(Math.max(labelCount ?? 0, ...places.map((place) => place + 1)));
  const [across, up, areas] = [x, ys[0], sizes].map((all) => all && classes.split(all));
  return classes.names.map((name, i) => ({
    ...seriesOf(styles[places[i]], { x: across![i], y: up![i] }),
    label: labelCount ? styles[places[i]].label : name,
    sizes: areas?.[i],
    classValue: classes.values?.[i],
  }));
}

export const scatter: Kind<ScatterSeries> = {
  functions: [
    {
      name: 'scatter',
      forms: [
        ['x', 'y'],
        ['x', 'y', 'sizes'],
        ['x', 'y', 'sizes', 'values'],
      ],
      help: lines(
        'Draws a marker at each point, coloured by class or by value.',
        '',
        '| option | meaning |',
        '| --- | --- |',
        '| `classes` | a number or a text for each point; each class gets a colour and a row of the legend, which `labels` may name |',
        '| `values` | a number for each point, shown through `colormap` and `range` with a colour bar |',
        '| `sizes` | the area of each marker, in square pixels |',
        '| `marker`, `markersize`, `opacity` | as for `plot` |',
      ),
      example: lines(
        'x = randn(1, 300)',
        'y = randn(1, 300)',
        'scatter({ classes: x .* y > 0; labels: .[ "unlike", "alike" .] }, x, y)',
      ),
      read,
    },
  ],
  depict(series) {
    const { x, y, marker, sizes, values, shading } = series;
    const pen = penOf(series);
    const scale = values && shading && { ...shading, values };
    const columns = pointColumns(series);
    if (values) columns.push({ name: shading?.colorLabel || 'value', values });
    if (sizes) columns.push({ name: 'size', values: sizes });
    const size = sizes ? sidesOf(sizes) : series.markerSize;
    return {
      shapes: [{ type: 'markers', x, y, pen, marker, size, scale }],
      swatch: { marker: { pen: { color: scale ? '#808080' : pen.color }, marker } },
      scale,
      data: { x, y, columns },
    };
  },
};
