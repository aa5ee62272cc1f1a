// Classes of points and of regions, which take the same colours where they meet in a panel.
import type { Look, Numbers } from '../figure';
import { formatValue } from '../number-format';
import type { ColoredClass } from '../shapes';
import type { Argument } from './kind';

/** Beyond this many, the numbers were meant as values. */
const MAX_CLASSES = 100;

function tooMany(argument: Argument): Error {
  return argument.refuse(
    `has more than ${MAX_CLASSES} different classes`,
    'Numbers that are measured, rather than classes, take a colour map.',
  );
}

/** The different finite numbers, ascending. */
export function classesIn(values: Numbers, argument: Argument): number[] {
  const found = new Set<number>();
  for (let i = 0; i < values.length; i++) {
    if (Number.isFinite(values[i]) && found.add(values[i]).size > MAX_CLASSES)
      throw tooMany(argument);
  }
  return [...found].sort((a, b) => a - b);
}

export interface Classes {
  /** Numbers ascend, with NaN last; texts are in the order that they first occur in. */
  names: string[];
  /** For classes that are numbers. */
  values?: number[];
  /** The values of each one's points. */
  split(values: Numbers): Float32Array[];
}

type Key = string | number;

/** Numbers the classes from 0 as they first occur, and gives each point's number. */
function codesOf(keys: ArrayLike<Key>, found: Map<Key, number>): Uint8Array {
  const codes = new Uint8Array(keys.length);
  // Most classes are small whole numbers, which need not be looked up in the map each time.
  const ofSmall = new Int8Array(256).fill(-1);
  for (let i = 0; i < keys.length; i++) {
    const key = keys[i];
    const small = typeof key === 'number' && (key & 255) === key ? key & 255 : -1;
    let code = small < 0 ? -1 : ofSmall[small];
    if (code < 0) {
      if (!found.has(key) && found.set(key, found.size).size > MAX_CLASSES) break;
      code = found.get(key)!;
      if (small >= 0) ofSmall[small] = code;
    }
    codes[i] = code;
  }
  return codes;
}

function sizesOf(codes: Uint8Array, count: number): Int32Array {
  const sizes = new Int32Array(count);
  for (let i = 0; i < codes.length; i++) sizes[codes[i]]++;
  return sizes;
}

function splitBy(codes: Uint8Array, sizes: Int32Array, values: Numbers): Float32Array[] {
  const parts = Array.from(sizes, (size) => new Float32Array(size));
  const filled = new Int32Array(sizes.length);
  for (let i = 0; i < codes.length; i++) parts[codes[i]][filled[codes[i]]++] = values[i];
  return parts;
}

export function classesOf(argument: Argument, count: number): Classes {
  const keys = argument.form === 'texts' ? argument.texts() : argument.numbers();
  if (keys.length !== count) {
    throw argument.refuse(`has ${keys.length} elements, but there are ${count} points`);
  }
  const found = new Map<Key, number>();
  const codes = codesOf(keys, found);
  if (found.size > MAX_CLASSES) throw tooMany(argument);
  const sizes = sizesOf(codes, found.size);
  const distinct = [...found.keys()];
  const finite = (distinct.filter(Number.isFinite) as number[]).sort((a, b) => a - b);
  const ordered = [...finite, ...distinct.filter((key) => !Number.isFinite(key))];
  return {
    names: ordered.map((key) => (typeof key === 'string' ? key : formatValue(key))),
    values: Array.isArray(keys) ? undefined : (ordered as number[]),
    split(values) {
      const parts = splitBy(codes, sizes, values);
      return ordered.map((key) => parts[found.get(key)!]);
    },
  };
}

/**
 * Where each class stands among the colours and the labels. Whole numbers from 0 or 1 keep their
 * places when some are absent, so a class has one colour in every batch and every panel.
 */
export function classPositions(values: number[]): number[] {
  const isCounted = values.every((value) => Number.isInteger(value) && value >= 0 && value <= 20);
  return values.map((value, i) => (isCounted ? value - Math.min(1, values[0]) : i));
}

type Classed = Look & { classValue?: number; classes?: ColoredClass[] };

/** Regions take the colours of the points of their classes, whose legend then explains both. */
export function matchClasses<Each extends Classed>(series: Each[]): Each[] {
  return series.map((each) => {
    const matches = each.classes?.map(({ value }) =>
      series.find(({ classValue }) => classValue === value),
    );
    if (!matches?.some(Boolean)) return each;
    const classes = each.classes!.map((own, i) => ({
      ...own,
      color: matches[i]?.color ?? own.color,
    }));
    return { ...each, classes, hidesColorBar: matches.every(Boolean) };
  });
}
