// Freeing matrices without a collection, for a language that can list all that its program holds.
import type { Matrix } from '../matrix';
import { census, countSlots, releaseUnreached } from './handles';

/** Up to here, dead matrices crowd nothing out of the cache. In elements, as are the next two. */
const LEAST_CREDIT = 2 ** 16;
const MOST_CREDIT = 2 ** 29;
/** Keeps the time spent on looking at values small beside the work on matrices. */
const CREDIT_PER_VALUE = 256;
/** A program that holds more values than this is left to collections. */
const MOST_VALUES = 2 ** 16;

/** One listing of all that this thread holds. It is due whenever `census.credit` is below zero. */
export class Census {
  private readonly reached = new Array<boolean>(countSlots());
  private values = countSlots();

  /** To be called before looking at more values. False once the listing must be given up. */
  admit(values: number): boolean {
    return (this.values += values) <= MOST_VALUES;
  }

  keep(matrix: Matrix): void {
    if (matrix.slot >= 0) this.reached[matrix.slot] = true;
  }

  /** Releases the handles that were not kept, unless the listing was given up. */
  finish(): void {
    if (this.values <= MOST_VALUES) releaseUnreached(this.reached);
    census.credit = Math.min(LEAST_CREDIT + CREDIT_PER_VALUE * this.values, MOST_CREDIT);
  }
}
