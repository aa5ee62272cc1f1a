import type { Core } from '../core';

/** Each thread's own memory: enough for the blocks of a product, and the largest kernel's tiles. */
export const SCRATCH_BYTES = 2 ** 20;

/**
 * Work that comes in independent pieces, any of which any thread may do. It is described by numbers
 * alone, so that it crosses to the other threads through shared memory. Addresses and strides are
 * in bytes. Fields are taken apart as `{ 0: x }`, since `[x]` runs an iterator in unoptimized code.
 */
export type Job = (core: Core, fields: readonly number[], piece: number, pieces: number) => void;

/** Where a piece starts, when `total` things are shared out in multiples of `unit`. */
export function boundary(total: number, piece: number, pieces: number, unit = 1): number {
  if (piece === 0 || piece === pieces) return piece === 0 ? 0 : total;
  return Math.min(total, unit * Math.floor((Math.ceil(total / unit) * piece) / pieces));
}
