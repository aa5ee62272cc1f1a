// What a kind of series is: how scripts ask for it, and which shapes and data it comes to.
// A kind knows no language and no canvas, so the interpreter and the pages both load it.
import type { AxisName, LineMark, Look, Numbers, PointMark, Shading, Table } from '../figure';
import type { BarsShape, ColorScale, Field, Pen, Points, Shape } from '../shapes';

/** A script's value. Each reader throws an error that names it, if it is not what was asked for. */
export interface Argument {
  readonly form: 'none' | 'number' | 'text' | 'texts' | 'function' | 'vector' | 'table';
  flag(): boolean;
  number(): number;
  /** A vector; one number is a vector too. */
  numbers(): Float32Array;
  /** One text, or each element as it prints. */
  texts(): string[];
  /** As `texts`, but one text is a name for each of its letters. */
  names(): string[];
  choice<Choice extends string>(choices: readonly Choice[]): Choice;
  table(): Table;
  /** A vector, those of an array, or a matrix's columns; its rows if only those have `length`. */
  vectors(length?: number): Float32Array[];
  /** Calls a function for each position of the inputs. */
  evaluate(...inputs: Float32Array[]): Float32Array;
  /** `complaint` follows the name: "must be above 0". */
  refuse(complaint: string, hint?: string): Error;
}

/** A series' look as the script chose it, and its colour by position if the script chose none. */
export interface Style extends Look {
  dash?: LineMark;
  marker?: PointMark;
  hasOwnColor: boolean;
  /** How often the default colours have started again; 0 with a colour of its own. */
  round: number;
}

export interface Call {
  /** By the names in the form that was called. */
  data: Partial<Record<string, Argument>>;
  /** A field of the style, or else of the chart. */
  option<Result>(name: string, read: (argument: Argument) => Result): Result | undefined;
  /** For so many series. */
  styles(count: number): Style[];
  shading(colormap: Shading['colormap']): Shading;
}

export interface KindFunction<Made> {
  name: string;
  /** The names of the data arguments, for each number of them that may be given. */
  forms: string[][];
  /** Markdown. The first sentence is the summary. */
  help: string;
  example: string;
  read(call: Call): Made[];
}

/** What a series asks of an axis, beyond room for its shapes. */
export interface AxisWish {
  /** Ticks with names, in place of numbers. */
  names?: { at: Numbers; labels: string[] };
  /** Beside the names, there are numbers up to here. */
  numbersUpTo?: number;
  /** Ticks are whole numbers. */
  isWhole?: boolean;
  isReversed?: boolean;
  hidesGrid?: boolean;
  /** More values that must be on show. */
  includes?: number[];
  /** Around the data, as a share of its extent. */
  margin?: number;
}

export interface Column {
  /** The label of `axis` stands for it, if there is one. */
  name: string;
  axis?: AxisName;
  values: ArrayLike<number | string>;
  isTipOnly?: boolean;
}

/** Rows for data tips and CSV, each with the point that its tip is at. */
export interface PointData extends Points {
  columns: Column[];
  /** A bar for each row, anywhere on which the pointer picks it. */
  bars?: BarsShape;
  /** A point that has no place is not marked as a fault. */
  hasPlainGaps?: boolean;
}

export interface GridData {
  field: Field;
  /** What each column and each row is, in a data tip. */
  x: Column;
  y: Column;
}

/** The sample in the legend. */
export interface Swatch {
  fill?: Pen;
  line?: Pen;
  marker?: { pen: Pen; marker: PointMark };
}

export interface Depiction {
  shapes: Shape[];
  data: PointData | GridData;
  x?: AxisWish;
  y?: AxisWish;
  swatch?: Swatch;
  /** For the colour bar. */
  scale?: ColorScale;
  /** What a screen reader calls a panel of this kind alone, and its size: "3 buckets". */
  summary?: [noun: string, size: string];
}

export interface Kind<Made> {
  /** Built-ins that the kind alone defines. */
  functions: KindFunction<Made>[];
  /** It neither takes nor uses up the colours of the panel's other kinds. */
  hasOwnColors?: boolean;
  depict(series: Made): Depiction;
}

export const lines = (...texts: string[]): string => texts.join('\n');

export const counted = (count: number, noun: string): string =>
  `${count} ${noun}${count === 1 ? '' : 's'}`;

/** 1, 2, 3 and so on. */
export function positions(count: number): Float32Array {
  const values = new Float32Array(count);
  for (let i = 0; i < count; i++) values[i] = i + 1;
  return values;
}

/** A vector with a number for each of `count` points; one number stands for all. */
export function oneForEach(argument: Argument, count: number): Float32Array {
  const values = argument.numbers();
  if (values.length === count) return values;
  if (values.length === 1) return new Float32Array(count).fill(values[0]);
  throw argument.refuse(
    `has ${counted(values.length, 'number')}, but there are ${counted(count, 'point')}`,
  );
}

/** As `oneForEach`, of lengths or sizes. */
export function amountForEach(argument: Argument, count: number, hint?: string): Float32Array {
  const amounts = oneForEach(argument, count);
  for (let i = 0; i < count; i++) {
    if (amounts[i] < 0) throw argument.refuse('must not be negative', hint);
  }
  return amounts;
}

/** `values + factor * offsets`. A typed array's `map` takes ten times as long as a loop. */
export function shifted(values: Numbers, factor: number, offsets: Numbers): Numbers {
  const sums = values.slice();
  for (let i = 0; i < sums.length; i++) sums[i] += factor * offsets[i];
  return sums;
}

/** The `x` of a call, or positions if its form has none. */
export function xOf({ data }: Call, count: number): Float32Array {
  return data.x ? oneForEach(data.x, count) : positions(count);
}

export function namesFor(argument: Argument, count: number, things: string): string[] {
  const names = count === 1 ? argument.texts() : argument.names();
  if (names.length === count) return names;
  throw argument.refuse(`must have a name for each of the ${count} ${things}`);
}

export function lookOf({ label, color, opacity, width, markerSize }: Style): Look {
  return { label, color, opacity, width, markerSize };
}

export function penOf({ color, opacity, width }: Look, dash?: LineMark): Pen {
  return { color, opacity, width, dash };
}

export function pointColumns({ x, y }: Points): Column[] {
  return [
    { name: 'x', axis: 'x', values: x },
    { name: 'y', axis: 'y', values: y },
  ];
}

/** For kinds that are drawn in the colour of the text unless the script chooses one. */
export function inkStyleOf(call: Call): Style {
  const [style] = call.styles(1);
  return style.hasOwnColor ? style : { ...style, color: '#000000' };
}
