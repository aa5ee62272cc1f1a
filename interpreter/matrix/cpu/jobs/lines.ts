// Reductions and running sums. Each piece is some of the rows, or some of the columns.
import type { Dense } from '../../backend';
import { findExtreme, linesOf } from '../../direct';
import type { Direction, Reduction } from '../../operations';
import type { Core } from '../core';
import type { Chunk } from '../heap';
import { FOLD_STARTS, type Fold } from '../wasm/routines';
import { boundary, type Job } from './job';

const OPERATIONS = ['sum', 'max', 'min', 'argmax', 'argmin', 'cumsum'] as const;

/** So many float64 totals stay in the first-level cache. */
const BAND_COLUMNS = 2048;

/** Lines `from` to `to`, with everything counted in elements. */
interface Lines {
  source: number;
  target: number;
  from: number;
  to: number;
  gap: number;
  length: number;
  step: number;
}

export function describeLines(
  op: Reduction | 'cumsum',
  { buffer, rows, columns }: Dense<Chunk>,
  direction: Direction,
  output: Chunk,
): number[] {
  const { count, gap, length, step } = linesOf(rows, columns, direction);
  return [OPERATIONS.indexOf(op), buffer.address / 4, output.address / 4, count, gap, length, step];
}

export const linesJob: Job = (core, fields, piece, pieces) => {
  const { 0: operation, 1: source, 2: target, 3: count, 4: gap, 5: length, 6: step } = fields;
  const op = OPERATIONS[operation];
  const unit = step === 1 ? 1 : 16;
  const from = boundary(count, piece, pieces, unit);
  const to = boundary(count, piece + 1, pieces, unit);
  const lines = { source, target, from, to, gap, length, step };
  if (op === 'cumsum') (step === 1 ? accumulateAlong : accumulateDown)(core, lines);
  else if (op === 'argmax' || op === 'argmin') locate(core, lines, op === 'argmax' ? 1 : -1);
  else {
    (step === 1 ? foldAlong : foldDown)(core, lines, op);
    if (op !== 'sum') markLinesOfNaN(core, lines, FOLD_STARTS[op]);
  }
};

function foldAlong({ routines }: Core, lines: Lines, fold: Fold): void {
  const { source, target, from, to, gap, length } = lines;
  const start = 4 * (source + from * gap);
  routines.foldAlong[fold](start, 4 * gap, to - from, length, 4 * (target + from), 0);
}

function foldDown({ routines, scratch }: Core, lines: Lines, fold: Fold): void {
  const { source, target, to, length, step } = lines;
  const foldBand = routines.foldDown[fold];
  for (let column = lines.from; column < to; column += BAND_COLUMNS) {
    const width = Math.min(BAND_COLUMNS, to - column);
    foldBand(4 * (source + column), 4 * step, length, width, 4 * (target + column), scratch);
  }
}

/** A line of only NaN leaves a fold at its start, as one of infinities does. */
function markLinesOfNaN({ floats }: Core, lines: Lines, start: number): void {
  const { source, target, from, to, gap, length, step } = lines;
  if (!floats.subarray(target + from, target + to).includes(start)) return;
  for (let line = from; line < to; line++) {
    if (floats[target + line] !== start) continue;
    let i = 0;
    while (i < length && Number.isNaN(floats[source + line * gap + i * step])) i++;
    if (i === length) floats[target + line] = NaN;
  }
}

function locate({ floats }: Core, lines: Lines, sign: number): void {
  const { source, target, gap, length, step } = lines;
  for (let line = lines.from; line < lines.to; line++) {
    floats[target + line] = findExtreme(floats, source + line * gap, step, length, sign);
  }
}

function accumulateAlong({ floats }: Core, { source, target, from, to, gap, length }: Lines): void {
  for (let line = from; line < to; line++) {
    let sum = 0;
    for (let i = line * gap, end = i + length; i < end; i++) {
      floats[target + i] = sum += floats[source + i];
    }
  }
}

function accumulateDown({ floats, doubles, scratch }: Core, lines: Lines): void {
  const { source, target, length, step } = lines;
  const totals = scratch / 8;
  for (let column = lines.from; column < lines.to; column += BAND_COLUMNS) {
    const width = Math.min(BAND_COLUMNS, lines.to - column);
    doubles.fill(0, totals, totals + width);
    for (let row = 0, start = column; row < length; row++, start += step) {
      for (let i = 0; i < width; i++) {
        floats[target + start + i] = doubles[totals + i] += floats[source + start + i];
      }
    }
  }
}
