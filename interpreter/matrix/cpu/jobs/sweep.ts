// Runs a kernel of one stage straight over its operands: one call for each piece, and no tiles.
import type { KernelCall } from '../../backend';
import type { Core } from '../core';
import type { Chunk } from '../heap';
import { WASM_LANES } from '../stage';
import { boundary, type Job } from './job';

/** Each choice of the inputs that are repeated columns is compiled apart, so this bounds them. */
const MOST_COLUMN_INPUTS = 6;
const LEAST_ROWS_IN_PIECE = 4;
const CACHE_LINE_FLOATS = 16;

/**
 * Undefined if the call needs tiles. The stage's table goes into the calling thread's scratch
 * memory, where all threads read it.
 */
export function describeSweep(
  { plans, integers, floats, scratch, lanes }: Core,
  kernel: number,
  { rows, columns, inputs, outputs, scalars }: KernelCall<Chunk>,
): number[] | undefined {
  const { stages } = plans[kernel];
  if (stages.length > 1) return undefined;
  const { places, scalars: scalarIndices } = stages[0];
  let entry = scratch >>> 2;
  let isFlat = true;
  let repeatedColumns = 0;
  for (let index = 0; index < places.length; index++) {
    const place = places[index];
    if (place >= inputs.length) {
      integers[entry++] = outputs[place - inputs.length].address;
      integers[entry++] = 4 * columns;
      continue;
    }
    const { buffer, rowStride, columnStride } = inputs[place];
    const step = columns === 1 ? rowStride : columnStride;
    if (step === 0 && index < MOST_COLUMN_INPUTS) repeatedColumns |= 1 << index;
    else if (step !== 1) return undefined;
    if (rows > 1 && rowStride !== step * columns) isFlat = false;
    integers[entry++] = buffer.address;
    integers[entry++] = 4 * rowStride;
  }
  for (let index = 0; index < scalarIndices.length; index++) {
    floats[entry++] = scalars[scalarIndices[index]];
  }
  if (isFlat) return [kernel, repeatedColumns, scratch, 1, rows * columns, lanes];
  // Rows must be whole vectors, or the last one would write into the next row.
  const fitting = Math.min(lanes, columns & -columns);
  if (fitting < WASM_LANES) return undefined;
  return [kernel, repeatedColumns, scratch, rows, columns, fitting];
}

export const sweepJob: Job = (core, fields, piece, pieces) => {
  const { 0: kernel, 1: repeatedColumns, 2: table, 3: rows, 4: columns, 5: lanes } = fields;
  const run = core.plans[kernel].stages[0].code(repeatedColumns, lanes);
  if (pieces === 1 || rows >= LEAST_ROWS_IN_PIECE * pieces) {
    run(table, boundary(rows, piece, pieces), boundary(rows, piece + 1, pieces), 0, 4 * columns);
  } else {
    const from = boundary(columns, piece, pieces, CACHE_LINE_FLOATS);
    run(table, 0, rows, 4 * from, 4 * boundary(columns, piece + 1, pieces, CACHE_LINE_FLOATS));
  }
};
