// The matrix engine: one to a thread. Indices are from 0, every function gives a new handle, and
// failures are ScriptErrors. Nothing is computed until a value is read.
import type { EngineStatus } from '../base/protocol';
import { readScalar } from './data';
import { describeDevices, startBackend } from './devices';
import * as build from './graph/build';
import { handleOf, nodeOf, pin, release } from './graph/handles';
import { totals, type Node, type Operand } from './graph/node';
import { adopt, evaluateTogether } from './graph/schedule';
import type { Matrix } from './matrix';
import type { Axis, BinaryOp, Direction, Reduction, UnaryOp } from './operations';
import type { Custom } from './table/layout';
import { linesOf } from './table/lines';

export { constant, drawn, fromData, readMatrix, readScalar, readWindow } from './data';
export { checkSize, configureEngine, currentBackend } from './devices';
export { differentiate } from './graph/gradient';
export { release } from './graph/handles';
export { collectGarbage } from './graph/memory';
export { synchronize } from './graph/schedule';
export { Matrix } from './matrix';
export { attend, convolve, normalize, pool, recur, upsample } from './networks';
export type { Attention, Cell, Pair, Picture, Window } from './networks';
export { SCALAR_BINARY, SCALAR_UNARY } from './operations';
export type { Axis, BinaryOp, UnaryOp } from './operations';
export { assign, gather, type Selection } from './selection';
export { Stepper, type Given, type Recording } from './stepper';

function operandOf(value: Matrix | number): Operand {
  return typeof value === 'number' ? Math.fround(value) : nodeOf(value);
}

/** Whether a gradient is being taken, and the value depends on one of its parameters. */
export function isTraced(value: Matrix | number): boolean {
  if (build.tape.active === 0 || typeof value === 'number') return false;
  return value.node !== undefined && (value.node.traces & build.tape.active) !== 0;
}

/** Another handle on the same value, with a life of its own. Gradients follow it too. */
export function share(matrix: Matrix): Matrix {
  return handleOf(nodeOf(matrix));
}

/** The same value, as a constant to every gradient. */
export function detach(matrix: Matrix): Matrix {
  const node = nodeOf(matrix);
  return node.traces === 0 ? handleOf(node) : adopt(build.apply('detach', [node]));
}

/** Has the matrices computed in one plan, without waiting for a device. */
export function launch(matrices: readonly Matrix[]): void {
  if (build.recorder.current === undefined) evaluateTogether(matrices.map(nodeOf));
}

/** Starts nothing. */
export function engineStatus(): EngineStatus {
  return { ...describeDevices(), liveBytes: totals.bytes };
}

/** Settles which back ends there are. */
export function startEngine(): EngineStatus {
  startBackend();
  return engineStatus();
}

export function unary(op: UnaryOp, matrix: Matrix): Matrix {
  return adopt(build.unary(op, nodeOf(matrix)));
}

/** Two matrices must have one shape. Comparisons give 1 or 0. */
export function binary(op: BinaryOp, a: Matrix | number, b: Matrix | number): Matrix {
  const x = typeof a === 'number' ? Math.fround(a) : (a.node ?? nodeOf(a));
  const y = typeof b === 'number' ? Math.fround(b) : (b.node ?? nodeOf(b));
  return adopt(op === 'pow' ? build.binary(op, x, y) : build.apply(op, [x, y]));
}

export function select(condition: Matrix, a: Matrix | number, b: Matrix | number): Matrix {
  return adopt(build.select(nodeOf(condition), operandOf(a), operandOf(b)));
}

export function matmul(a: Matrix, b: Matrix): Matrix {
  return adopt(build.matmul(nodeOf(a), nodeOf(b)));
}

export function transpose(matrix: Matrix): Matrix {
  return adopt(build.transpose(nodeOf(matrix)));
}

/** Repeats a column, a row or a single element. */
export function broadcast(matrix: Matrix, rows: number, columns: number): Matrix {
  return adopt(build.broadcast(nodeOf(matrix), { rows, columns }));
}

/** Keeps the row-by-row order of the elements. */
export function reshape(matrix: Matrix, rows: number, columns: number): Matrix {
  return adopt(build.reshape(nodeOf(matrix), rows, columns));
}

/** `down` gives a row, `across` a column, and `all` 1 x 1. Positions are exact up to 2^24. */
export function reduce(op: Reduction, matrix: Matrix, axis: Axis): Matrix {
  return adopt(build.reduce(op, nodeOf(matrix), axis));
}

/** Of each column. */
export function softmax(matrix: Matrix): Matrix {
  return adopt(build.apply('softmax', [nodeOf(matrix)], linesOf('down')));
}

export function logSoftmax(matrix: Matrix): Matrix {
  return adopt(build.apply('logSoftmax', [nodeOf(matrix)], linesOf('down')));
}

export function cumsum(matrix: Matrix, direction: Direction): Matrix {
  return adopt(build.cumsum(nodeOf(matrix), direction));
}

export function concat(parts: Matrix[], direction: Direction): Matrix {
  return adopt(build.concat(parts.map(nodeOf), direction));
}

export function hasNonFinite(matrix: Matrix): boolean {
  if (matrix.rows * matrix.columns === 0) return false;
  const x = nodeOf(matrix);
  const isInfinite = build.binary('eq', build.unary('abs', x), Infinity);
  const found = adopt(build.reduce('max', build.add(build.unary('isnan', x), isInfinite), 'all'));
  try {
    return readScalar(found) !== 0;
  } finally {
    release(found);
  }
}

/**
 * Gives `result` a rule of its own. `backward` gives a share for each input, and may use the
 * inputs and the result, whatever is released meanwhile. An outer gradient follows what it does.
 */
export function withGradient(
  inputs: Matrix[],
  result: Matrix,
  backward: (gradient: Matrix) => (Matrix | null)[],
): Matrix {
  if (!inputs.some(isTraced)) return share(result);
  let last: { gradient: Node; shares: (Matrix | null)[] } | undefined;
  const settings: Custom = {
    variant: 0,
    backward(gradient, input) {
      if (last?.gradient !== gradient) last = { gradient, shares: backward(handleOf(gradient)) };
      const own = last.shares[input];
      return own === null ? undefined : nodeOf(own);
    },
  };
  const traced = adopt(build.apply('custom', [result, ...inputs].map(nodeOf), settings));
  [...inputs, result, traced].forEach(pin);
  return traced;
}
