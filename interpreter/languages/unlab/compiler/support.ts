// Everything that generated code may name, besides its own constants and `runtime`.
import { ExitRequest, ScriptError } from '../../../base/failures.part';
import { Matrix, fromData, isTraced } from '../../../matrix';
import { withCell } from '../../../matrix/cells';
import { getField, getIndex, lastPosition, setField, setIndex } from '../runtime/access';
import { badCall } from '../runtime/call';
import { Propagation } from '../runtime/frames';
import { MatrixBuilder, checkArrayLength, fillCount } from '../runtime/literals';
import { changeMatrix, isInVector } from '../runtime/matrix-access';
import * as operators from '../runtime/operators';
import { kept, refill, restore } from '../values/boxes';
import { areEqual, isTruthy } from '../values/compare';
import { raise, releaseMembers } from '../values/elementwise';
import { ArrayCursor, IntCursor, cursorOf, isIterable, notIterable } from '../values/iterate';
import { drop, escape, hold, own, stamps } from '../values/ownership';
import { characterAt, characterCount } from '../values/text';
import { ErrorValue, Float, Struct, type Value } from '../values/value';

function box(value: Value | undefined, float: number): Value {
  return value === undefined ? new Float(float) : value;
}

function dropForTruth(value: Value): boolean {
  drop(value);
  return isTruthy(value);
}

export const SUPPORT = {
  ...operators,
  // Looking up `Math` would be left in the branches that V8 otherwise drops.
  abs: Math.abs,
  fround: Math.fround,
  trunc: Math.trunc,
  ArrayCursor,
  ErrorValue,
  ExitRequest,
  Float,
  IntCursor,
  Matrix,
  MatrixBuilder,
  Propagation,
  ScriptError,
  Struct,
  areEqual,
  badCall,
  box,
  changeMatrix,
  characterAt,
  characterCount,
  checkArrayLength,
  cursorOf,
  drop,
  dropForTruth,
  escape,
  fillCount,
  fromData,
  getField,
  getIndex,
  hold,
  isInVector,
  isIterable,
  isTraced,
  isTruthy,
  kept,
  lastPosition,
  notIterable,
  own,
  raise,
  refill,
  releaseMembers,
  restore,
  setField,
  setIndex,
  stamps,
  withCell,
  wipe() {},
};
