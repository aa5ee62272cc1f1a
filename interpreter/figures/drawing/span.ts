// The stretch of an axis that is on show: how it is chosen, divided and moved.
import type { Axis, Numbers, Range } from '../figure';
import { formatValue } from '../number-format';

export interface Span {
  range: Range;
  isLog?: boolean;
}

export interface Tick {
  /** From 0 to 1 along the axis. */
  at: number;
  label: string;
  /** Written small and raised after the label. */
  exponent?: string;
}

export const UNIT: Range = [0, 1];

/** Narrower than this, relative to its ends, a span's ticks could not be told apart. */
const MIN_RELATIVE_WIDTH = 1e-11;

function isTooNarrow([start, end]: Range): boolean {
  const scale = Math.max(Math.abs(start), Math.abs(end), 1e-200);
  return Math.abs(end - start) <= scale * MIN_RELATIVE_WIDTH;
}

/** Of the values that an axis can show. */
interface Survey {
  /** Without any such values, `low` is the greater. */
  low: number;
  high: number;
  hasOthers: boolean;
}

function survey(values: Numbers, isLog: boolean): Survey {
  const floor = isLog ? 0 : -Infinity;
  let low = Infinity;
  let high = -Infinity;
  let hasOthers = false;
  for (let i = 0; i < values.length; i++) {
    const value = values[i];
    if (value >= low && value <= high) continue;
    if (value > floor && value < Infinity) {
      low = Math.min(low, value);
      high = Math.max(high, value);
    } else hasOthers = true;
  }
  return { low, high, hasOthers };
}

const surveys = { linear: new WeakMap<Numbers, Survey>(), log: new WeakMap<Numbers, Survey>() };

/** Made once for each array, so its numbers must not change afterwards. A figure's never do. */
export function surveyOf(values: Numbers, isLog = false): Survey {
  const known = isLog ? surveys.log : surveys.linear;
  if (!known.has(values)) known.set(values, survey(values, isLog));
  return known.get(values)!;
}

/** Of the values that an axis can show. Undefined without any. */
export function extentOf(arrays: Numbers[], isLog = false): Range | undefined {
  const found = arrays.map((values) => surveyOf(values, isLog));
  const low = found.reduce((least, each) => Math.min(least, each.low), Infinity);
  const high = found.reduce((most, each) => Math.max(most, each.high), -Infinity);
  return low <= high ? [low, high] : undefined;
}

export function widened(range: Range, isLog = false): Range {
  if (!isTooNarrow(range)) return range;
  const [value] = range;
  if (isLog) return [value / 2, value * 2];
  const reach = Math.abs(value) > 1e-200 ? Math.abs(value) / 10 : 1;
  return [value - reach, value + reach];
}

/** The user's range, else the script's limits, else the data's extent with a margin. */
export function spanOf(
  axis: Axis,
  zoomed: Range | undefined,
  data: Numbers[],
  margin: number,
): Span {
  const { isLog } = axis;
  const given = zoomed ?? axis.limits;
  if (given) return { range: widened(given, isLog), isLog };
  const extent = extentOf(data, isLog);
  if (!extent) return { range: isLog ? [1, 10] : UNIT, isLog };
  return { range: partOf({ range: widened(extent, isLog), isLog }, -margin, 1 + margin), isLog };
}

export function valueAt({ range: [start, end], isLog }: Span, at: number): number {
  if (!isLog) return start + (end - start) * at;
  return Math.exp(Math.log(start) + (Math.log(end) - Math.log(start)) * at);
}

/** The range between two places along a span; the span's own if numbers cannot hold that. */
export function partOf(span: Span, from: number, to: number): Range {
  const range: Range = [valueAt(span, from), valueAt(span, to)];
  const isHeld = range.every((end) => Math.abs(end) < 1e300 && (!span.isLog || end > 1e-300));
  return isHeld && !isTooNarrow(range) ? range : span.range;
}

/** Further out than this, precision would be lost in clipping a line to the area. */
const FAR = 1e6;

/** A span in the form that is quickest to place values on. */
export interface Scale {
  origin: number;
  length: number;
  isLog: boolean;
}

export function scaleOf({ range: [start, end], isLog = false }: Span): Scale {
  const origin = isLog ? Math.log(start) : start;
  return { origin, length: (isLog ? Math.log(end) : end) - origin, isLog };
}

/** Where a value lies along the span, or NaN for one that has no place on it. */
export function placeOn(scale: Scale, value: number): number {
  const scaled = scale.isLog ? Math.log(value) : value;
  const at = (scaled - scale.origin) / scale.length;
  return Math.abs(at) < FAR ? at : Number.isFinite(scaled) ? Math.sign(at) * FAR : NaN;
}

/** As `placeOn`, but what is too low for a log scale lies beyond its low end. */
export function floorOn(scale: Scale, value: number): number {
  if (scale.isLog && value <= 0) return scale.length > 0 ? -1 : 2;
  return placeOn(scale, value);
}

export function placer(span: Span): (value: number) => number {
  const scale = scaleOf(span);
  return (value) => placeOn(scale, value);
}

/** A plain loop: `map` would box each of a million values. */
export function placeAll(scale: Scale, values: Numbers): Float64Array {
  const places = new Float64Array(values.length);
  for (let i = 0; i < places.length; i++) places[i] = placeOn(scale, values[i]);
  return places;
}

/** The smallest of 1, 2 or 5 times a power of ten that is at least `rough`. */
export function roundStep(rough: number): number {
  const power = 10 ** Math.floor(Math.log10(rough));
  return power * ([1, 2, 5].find((multiple) => multiple * power >= rough * 0.999) ?? 10);
}

function multiplesIn(low: number, high: number, step: number): number[] {
  const first = Math.ceil(low / step - 1e-6);
  const count = Math.floor(high / step + 1e-6) - first + 1;
  return Array.from({ length: Math.max(0, count) }, (_, i) => (first + i) * step + 0);
}

function logTickValues(low: number, high: number, most: number): number[] {
  const [from, to] = [Math.log10(low), Math.log10(high)];
  const multiples = (to - from) * 3 <= most ? [1, 2, 5] : [1];
  const decadeStep = Math.max(1, roundStep((to - from) / most));
  return multiplesIn(Math.floor(from), to, decadeStep)
    .flatMap((decade) => multiples.map((multiple) => Number(`${multiple}e${decade}`)))
    .filter((value) => value >= low * 0.999999 && value <= high * 1.000001);
}

/** Fewer than three ticks do not give the scale, so the step shrinks until there are that many. */
function evenTickValues(low: number, high: number, most: number, minStep: number): number[] {
  const step = Math.max(minStep, roundStep((high - low) / most));
  const values = multiplesIn(low, high, step);
  return values.length >= 3 || step === minStep
    ? values
    : evenTickValues(low, high, most + 1, minStep);
}

/** Round values, about `most` of them at most, and no closer than `minStep`. */
export function ticksOf(span: Span, most: number, minStep = 0): Tick[] {
  const [low, high] = [Math.min(...span.range), Math.max(...span.range)];
  const count = Math.max(3, most);
  let values = span.isLog ? logTickValues(low, high, count) : [];
  if (span.isLog && values.length < 3) values = logTickValues(low, high, 2 * count);
  if (values.length < 3 && !(span.isLog && high > 100 * low)) {
    values = evenTickValues(low, high, count, minStep);
  }
  const place = placer(span);
  return values
    .map((value) => ({ at: Math.max(0, Math.min(1, place(value))), label: formatValue(value, 13) }))
    .sort((a, b) => a.at - b.at);
}

/** Where 2 to 9 times each power of ten lie along a log axis, if there is room for them. */
export function minorTicksOf(span: Span, length: number): number[] {
  const [from, to] = span.range.map(Math.log10).sort((a, b) => a - b);
  if (!span.isLog || to - from < 1 || length / (to - from) < 30) return [];
  const place = placer(span);
  return multiplesIn(Math.floor(from), to, 1)
    .flatMap((decade) => [2, 3, 4, 5, 6, 7, 8, 9].map((multiple) => place(multiple * 10 ** decade)))
    .filter((at) => at > 0 && at < 1);
}

/** Powers of ten are written as such, once some of them would be long in full. */
export function withPowers(ticks: Tick[]): Tick[] {
  const powers = ticks.map(({ label }) => Math.log10(Number(label)));
  const arePowers = powers.every((power) => Math.abs(power - Math.round(power)) < 1e-9);
  if (!arePowers || powers.every((power) => Math.abs(power) < 3.5)) return ticks;
  return ticks.map(({ at }, i) => ({
    at,
    label: '10',
    exponent: String(Math.round(powers[i]) + 0),
  }));
}
