// Code for reading and writing the elements of arrays and matrices, and the fields of structures.
import { quote, type Case, type Emitter } from './emitter';
import {
  allOf,
  asFloat,
  boxed,
  dropping,
  escaping,
  has,
  isFloat,
  isInt,
  isNumber,
  unboxing,
  valueOf,
  type Operand,
} from './operands';

/** What is indexed, and by what. */
export interface Element {
  target: Operand;
  indices: Operand[];
}

/** A condition, and code for a place that may be used if it holds. */
type Access = [condition: string, place: string];

function isWithin(index: Operand, last: string): string {
  return allOf(isInt(index), `${index.code} >= 1 && ${index.code} <= ${last}`);
}

/** A condition under which an array is indexed by an int, and code for the place, which may be outside. */
function inArray({ target, indices }: Element): Access {
  const { code } = target;
  if (indices.length !== 1) return ['false', ''];
  const isArray = has(target, 'constructor === Array');
  return [allOf(isArray, isInt(indices[0])), `${code}[${indices[0].code} - 1]`];
}

/** The same for a place inside a matrix that has its elements in main memory. */
function inCells({ target, indices: [first, second] }: Element): Access {
  const { code } = target;
  if (!second) return [`isInVector(${code}, ${first.code})`, `${code}.cells[${first.code} - 1]`];
  return [
    allOf(
      has(target, 'cells !== undefined'),
      isWithin(first, `${code}.rows`),
      isWithin(second, `${code}.columns`),
    ),
    `${code}.cells[(${first.code} - 1) * ${code}.columns + ${second.code} - 1]`,
  ];
}

function inStruct(target: Operand, name: string): Access {
  return [has(target, 'fields !== undefined'), `${target.code}.fields[${quote(name)}]`];
}

export function indexList({ indices }: Element): string {
  return indices.map(valueOf).join(', ');
}

function droppingParts({ target, indices }: Element): string {
  return [target, ...indices].map(dropping).join(' ');
}

/** The element with its parts lent, so that using it does not use them up. */
export function borrowed({ target, indices }: Element): Element {
  const lend = (operand: Operand): Operand => ({ ...operand, holder: undefined });
  return { target: lend(target), indices: indices.map(lend) };
}

/** A condition under which the place has a member, which is then in `into`. No value is undefined. */
function finding([isContainer, place]: Access, into: string): string {
  return allOf(isContainer, `(${into} = ${place}) !== undefined`);
}

/** A member that is only looked into, as `a[i]` is in `a[i][j]`, fails as a float in a box too. */
function memberOperand(result: Operand, isLookedInto: boolean): [operand: Operand, finish: string] {
  return isLookedInto ? [{ ...result, float: undefined }, ''] : [result, unboxing(result)];
}

export function readElement(
  emitter: Emitter,
  element: Element,
  offset: number,
  isLookedInto = false,
): Operand {
  const [result, finish] = memberOperand(emitter.operand('self'), isLookedInto);
  const { target } = element;
  const [isInCells, cell] = inCells(element);
  const general = `${result.code} = getIndex(${valueOf(target)}, ${indexList(element)});`;
  emitter.cases(
    [finding(inArray(element), result.code), finish],
    [
      isLookedInto ? 'false' : isInCells,
      `${result.float} = ${cell}; ${result.code} = undefined; ${dropping(target)}`,
    ],
    ['true', `${emitter.placed(offset, general)} ${droppingParts(element)} ${finish}`],
  );
  return result;
}

export function readField(
  emitter: Emitter,
  target: Operand,
  name: string,
  offset: number,
  isLookedInto = false,
): Operand {
  const [result, finish] = memberOperand(emitter.operand(), isLookedInto);
  const general = `${result.code} = getField(${valueOf(target)}, ${quote(name)});`;
  emitter.line(
    `if (!(${finding(inStruct(target, name), result.code)})) { ${emitter.placed(offset, general)} }`,
  );
  emitter.line(finish);
  return result;
}

/** Uses the value up, and gives code for it as a new member of a container. */
export function asMember(emitter: Emitter, value: Operand): string {
  emitter.line(escaping(value));
  return boxed(value, 'stamps.current');
}

function replaceMember(emitter: Emitter, place: string, value: Operand): void {
  const mayBeObject = value.type === undefined || value.type === 'none';
  emitter.cases(
    [
      isFloat(value),
      `${place} = refill(${emitter.options.isFramed ? 'null' : place}, ${value.float});`,
    ],
    [
      mayBeObject ? `typeof ${value.code} !== 'number'` : 'false',
      () => {
        emitter.line(`${place} = escape(${value.code});`);
        emitter.wipe();
      },
    ],
    ['true', `${place} = ${value.code};`],
  );
}

/** Where a matrix is, to whose elements the code assigns. */
export interface Home {
  /** A condition under which this is a variable that has the matrix. */
  isVariableWith(code: string): string;
  /** Puts a new matrix there. */
  replace(matrix: Operand): void;
}

export function writeElement(
  emitter: Emitter,
  element: Element,
  home: Home | undefined,
  value: Operand,
  offset: number,
): void {
  const { target } = element;
  const { code } = target;
  const [isArray, member] = inArray(element);
  const [isInCells, cell] = inCells(element);
  const isUnshared = allOf(
    has(target, `isWritable === true && ${code}.holders === ${target.holder === 'self' ? 2 : 1}`),
    home?.isVariableWith(code) ?? 'false',
  );
  const change = (): void => {
    const changed = `own(changeMatrix(${code}, ${valueOf(value)}, ${indexList(element)}))`;
    const matrix: Operand = { code: emitter.compute(changed, offset), holder: 'self' };
    emitter.line(`${dropping(value)} ${droppingParts(element)}`);
    home!.replace(matrix);
  };
  const general = `setIndex(${valueOf(target)}, escape(${valueOf(value)}), ${indexList(element)});`;
  const cases: Case[] = [
    [
      allOf(isArray, isWithin(element.indices[0], `${code}.length`)),
      () => replaceMember(emitter, member, value),
    ],
    [
      allOf(isUnshared, isInCells, isNumber(value)),
      `${cell} = ${asFloat(value)}; ${dropping(target)}`,
    ],
    [home ? `${code} instanceof Matrix` : 'false', change],
    ['true', emitter.placed(offset, general)],
  ];
  emitter.cases(...cases);
}

export function writeField(
  emitter: Emitter,
  target: Operand,
  name: string,
  value: Operand,
  offset: number,
): void {
  const [isStruct, field] = inStruct(target, name);
  const general = `setField(${valueOf(target)}, ${quote(name)}, escape(${valueOf(value)}));`;
  emitter.cases(
    [isStruct, () => replaceMember(emitter, field, value)],
    ['true', emitter.placed(offset, general)],
  );
}
