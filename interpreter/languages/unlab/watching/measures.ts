// The figures and pictures of one layer. Each reads a bounded part of a matrix, however large.
import type { LayerSample, Spread, Tiles } from '../../../base/network-sample';
import { plainLine } from '../../../figures/plain-text';
import { Matrix, hasNonFinite, readWindow } from '../../../matrix';
import { textOf } from '../values/print';
import type { Struct, Value } from '../values/value';
import { countElements, elementsOf, tensorsOf, type Tensor } from './layers';

const BINS = 32;
const MOST_WEIGHTS = 1 << 13;
/** A larger matrix is read in this many bands of rows, from its top to its bottom. */
const BANDS = 8;
/** So many are searched for dead units, and fewer are enough for a histogram. */
const MOST_OUTPUTS = { read: 1 << 17, counted: 1 << 13 };
const MOST_FILTERS = 64;
/** Of filters over many channels: so many filters, and so many of their channels. */
const MOSAIC = { filters: 6, channels: 12 };

/** An output smaller than this counts as none. */
const SILENT = 1e-6;
/** Of activations that level off: the middle of their range, and how far from it the slope is gone. */
const LEVELS = new Map([
  ['tanh', { middle: 0, reach: 0.99 }],
  ['lstm', { middle: 0, reach: 0.99 }],
  ['gru', { middle: 0, reach: 0.99 }],
  ['sigmoid', { middle: 0.5, reach: 0.495 }],
]);

/** The same elements of any two matrices of one shape. */
function partsOf({ value }: Tensor): Float32Array[] {
  if (!(value instanceof Matrix)) return [Float32Array.of(value.value)];
  const { rows, columns } = value;
  if (rows * columns === 0) return [];
  if (rows * columns <= MOST_WEIGHTS) return [readWindow(value, 0, 0, rows, columns)];
  const bands = Math.min(BANDS, rows);
  const width = Math.min(columns, Math.floor(MOST_WEIGHTS / bands));
  const height = Math.floor(MOST_WEIGHTS / bands / width);
  return Array.from({ length: bands }, (_, band) => {
    const share = bands === 1 ? 0 : band / (bands - 1);
    const [row, column] = [share * (rows - height), share * (columns - width)].map(Math.floor);
    return readWindow(value, row, column, height, width);
  });
}

/** `partlyRead` are searched whole for what is not finite. */
function spreadOf(parts: Float32Array[], partlyRead: Matrix[]): Spread {
  let [min, max, squares, count] = [Infinity, -Infinity, 0, 0];
  let nonFinite: Spread['nonFinite'];
  for (const part of parts) {
    for (let i = 0; i < part.length; i++) {
      const value = part[i];
      if (!Number.isFinite(value)) {
        nonFinite = Number.isNaN(value) ? 'NaN' : (nonFinite ?? 'infinite');
        continue;
      }
      if (value < min) min = value;
      if (value > max) max = value;
      squares += value * value;
      count++;
    }
  }
  if (!nonFinite && partlyRead.some(hasNonFinite)) nonFinite = 'NaN';
  if (count === 0) return { min: 0, max: 0, rms: NaN, histogram: [], nonFinite };
  const counts = new Int32Array(BINS + 1);
  const scale = max > min ? BINS / (max - min) : 0;
  for (const part of parts) {
    for (let i = 0; i < part.length; i++) {
      if (Number.isFinite(part[i])) counts[((part[i] - min) * scale) | 0]++;
    }
  }
  counts[BINS - 1] += counts[BINS];
  const histogram = Array.from(counts.subarray(0, BINS));
  return { min, max, rms: Math.sqrt(squares / count), histogram, nonFinite };
}

export function spreadOfTensors(
  tensors: Tensor[],
  parts = tensors.flatMap(partsOf),
): Spread | undefined {
  const large = tensors.filter((tensor) => elementsOf(tensor) > MOST_WEIGHTS);
  return parts.length > 0
    ? spreadOf(
        parts,
        large.map(({ value }) => value as Matrix),
      )
    : undefined;
}

function updateSize(before: Float32Array[], after: Float32Array[]): number | undefined {
  if (after.length !== before.length) return undefined;
  let [changes, squares] = [0, 0];
  for (let index = 0; index < before.length; index++) {
    const [old, next] = [before[index], after[index]];
    for (let i = 0; i < old.length; i++) {
      const change = next[i] - old[i];
      changes += change * change;
      squares += old[i] * old[i];
    }
  }
  return squares > 0 ? Math.sqrt(changes / squares) : undefined;
}

/** One from each stretch, at a place that moves by the golden ratio, so that no row or column is favoured. */
function evenlyChosen(values: Float32Array, most: number): Float32Array {
  if (values.length <= most) return values;
  const chosen = new Float32Array(most);
  const stretch = values.length / most;
  for (let i = 0; i < most; i++) chosen[i] = values[((i + ((i * 0.618034) % 1)) * stretch) | 0];
  return chosen;
}

function saturatedOf(values: Float32Array, kind: string): LayerSample['idle'] {
  const level = LEVELS.get(kind);
  if (!level) return undefined;
  let count = 0;
  for (let i = 0; i < values.length; i++) {
    if (Math.abs(values[i] - level.middle) > level.reach) count++;
  }
  return { kind: 'saturated', share: count / values.length };
}

/** `values` holds unit after unit. A unit is dead if it is silent for all of its values. */
function deadOf(values: Float32Array, units: number): LayerSample['idle'] {
  let count = 0;
  const length = values.length / units;
  for (let unit = 0; unit < units; unit++) {
    let at = unit * length;
    while (at < (unit + 1) * length && Math.abs(values[at]) < SILENT) at++;
    if (at === (unit + 1) * length) count++;
  }
  return { kind: 'dead', share: count / units };
}

/** A unit is a row or, in images, one of the `channels`. */
function measureOutputs(
  output: Matrix,
  kind: string,
  channels = output.rows,
): Pick<LayerSample, 'outputs' | 'idle'> {
  const { rows } = output;
  const columns = Math.max(1, Math.min(output.columns, Math.floor(MOST_OUTPUTS.read / rows)));
  const values = readWindow(output, 0, 0, rows, columns);
  const some = evenlyChosen(values, MOST_OUTPUTS.counted);
  const outputs = spreadOf([some], some.length < rows * output.columns ? [output] : []);
  if (outputs.nonFinite) return { outputs };
  return { outputs, idle: saturatedOf(some, kind) ?? deadOf(values, channels) };
}

const countOf = (shown: number, all: number): string =>
  `${shown < all ? `${shown} of ` : ''}${all}`;

const someOf = (shown: number, all: number, noun: string): string =>
  `${countOf(shown, all)} ${noun}${all === 1 ? '' : 's'}`;

/** Each row of `weights` is a filter, channel after channel. */
function filterTiles(weights: Matrix, [height, width]: number[]): Tiles {
  const inputs = weights.columns / (height * width);
  const isWhole = inputs === 1 || inputs === 3;
  const filters = Math.min(weights.rows, isWhole ? MOST_FILTERS : MOSAIC.filters);
  const channels = isWhole ? inputs : Math.min(inputs, MOSAIC.channels);
  const values = readWindow(weights, 0, 0, filters, channels * height * width);
  const common = { kind: 'filters', height, width, values } as const;
  if (isWhole)
    return {
      ...common,
      count: filters,
      channels: inputs,
      caption: `${countOf(filters, weights.rows)}, each ${height}×${width}`,
    };
  return {
    ...common,
    count: filters * channels,
    columns: channels,
    channels: 1,
    caption: `${someOf(filters, weights.rows, 'filter')} down, ${someOf(channels, inputs, 'input')} across`,
  };
}

/** `weights` holds head below head, each with a row for each query. */
function attentionTiles(weights: Matrix): Tiles {
  const size = weights.columns;
  return {
    kind: 'attention',
    count: weights.rows / size,
    channels: 1,
    height: size,
    width: size,
    values: readWindow(weights, 0, 0, weights.rows, size),
    caption: `a head each: ${size} queries down, their keys across`,
  };
}

/** `layer` is a row as `std/nn/watching.un` makes them. */
export function measureLayer(layer: Struct): LayerSample {
  const text = (name: string): string => plainLine(textOf(layer.get(name) ?? ''));
  const tensors = (name: string): Tensor[] => tensorsOf(layer.get(name) ?? null);
  const sizes = (name: string): number[] | undefined => {
    const value = layer.get(name);
    return Array.isArray(value) ? value.map(Number) : undefined;
  };
  const matrix = (name: string): Matrix | undefined => {
    const value = layer.get(name);
    return value instanceof Matrix && value.rows * value.columns > 0 ? value : undefined;
  };
  const weights = tensors('weights');
  const before = weights.flatMap(partsOf);
  const [output, filters, attention] = ['output', 'filters', 'attention'].map(matrix);
  const [shape, window] = [sizes('shape'), sizes('window')];
  return {
    place: text('place'),
    name: text('name'),
    shape,
    parameters: countElements([...weights, ...tensors('inner')]),
    weights: spreadOfTensors(weights, before),
    gradients: spreadOfTensors(tensors('gradient')),
    update: updateSize(before, tensors('after').flatMap(partsOf)),
    ...(output && measureOutputs(output, text('kind'), shape?.length === 3 ? shape[0] : undefined)),
    tiles:
      filters && window ? filterTiles(filters, window) : attention && attentionTiles(attention),
  };
}

/** NaN flows back to the first layer, and there to the bias, so one small matrix tells of all. */
export function isSpoilt(values: Value): boolean {
  let tensors = Array.isArray(values) ? [] : tensorsOf(values);
  for (const layer of Array.isArray(values) ? values : []) {
    if ((tensors = tensorsOf(layer)).length > 0) break;
  }
  const value = tensors.sort((a, b) => elementsOf(a) - elementsOf(b)).at(0)?.value;
  return value instanceof Matrix ? hasNonFinite(value) : !Number.isFinite(value?.value ?? 0);
}
