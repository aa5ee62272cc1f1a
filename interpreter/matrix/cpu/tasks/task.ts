import type { View } from '../../plan/plan';
import type { Blas } from '../blas';
import type { Lanes } from '../code/routine';
import type { Records } from '../records';

/** Work that comes in independent pieces, each a few records. */
export interface Task {
  readonly reads: readonly View[];
  readonly writes: readonly View[];
  /** Its first output is a region of its own, so it need not wait for others that write the slot. */
  readonly isPart: boolean;
  /** Roughly, in nanoseconds on one core. */
  readonly cost: number;
  readonly pieces: number;
  /** Its pieces bring threads of their own, and so run one after another. */
  readonly isAlone?: boolean;
  write(piece: number): void;
}

/** What launches are turned into tasks with. */
export interface Setting {
  readonly out: Records;
  readonly tasks: Task[];
  readonly threads: number;
  readonly lanes: Lanes;
  /** The row stride of each slot whose pieces were written as bands of columns. */
  readonly bandedSlots: Map<number, number>;
  blas(): Blas | undefined;
  /** Adds a slot for the plan's own use. */
  temporary(elements: number): number;
  /** The slot that has a list's positions. */
  listSlot(list: number): number;
}

/** Handing out less than this costs as much as it saves. In nanoseconds, as is the next. */
export const LEAST_PIECE = 8_000;
/** An interrupt waits for a round of pieces. */
export const LARGEST_PIECE = 30_000_000;

/** A multiple of the threads, unless the work is too small for them all, and at most `most`. */
export function countPieces(cost: number, threads: number, most: number): number {
  if (cost < 2 * LEAST_PIECE) return 1;
  const sharing = Math.max(1, Math.min(threads, Math.floor(cost / LEAST_PIECE)));
  // A power of two, since a product cannot be cut into a prime number of squarish pieces.
  const rounds = 2 ** Math.max(0, Math.ceil(Math.log2(cost / sharing / LARGEST_PIECE)));
  return Math.max(1, Math.min(sharing * rounds, Math.floor(most)));
}

/** A thread that is late or slow holds the others up for one piece, so long work gets spare ones. */
export const SPARE_PIECE = 50_000;

/** The most pieces that the threads claim in one round. Each has scratch memory of its own. */
export function mostInRound(threads: number): number {
  return threads === 1 ? 1 : threads * (threads <= 4 ? 4 : threads <= 16 ? 2 : 1);
}

/** As `countPieces`, for work that loses nothing by being cut into pieces of `least` or more. */
export function countFinePieces(
  cost: number,
  threads: number,
  most: number,
  least = SPARE_PIECE,
): number {
  let pieces = countPieces(cost, threads, most);
  const limit = Math.min(mostInRound(threads), most, cost / least);
  while (2 * pieces <= limit) pieces *= 2;
  return pieces;
}

/** Where a piece starts and how long it is, when `total` is shared out in multiples of `unit`. */
export function shareOf(total: number, piece: number, pieces: number, unit = 1): [number, number] {
  if (pieces === 1) return [0, total];
  const units = Math.ceil(total / unit);
  const start = Math.min(total, unit * Math.floor((units * piece) / pieces));
  return [start, Math.min(total, unit * Math.floor((units * (piece + 1)) / pieces)) - start];
}

/** Pieces meet at multiples of a cache line. */
export const LINE_FLOATS = 16;
