// Writes a program's records, and notes the words that each run must fill in.
import { viewOf, type View } from '../plan/plan';
import { HEADER_WORDS } from './code/routine';
import type { Code, Compiler } from './compiler';
import { END } from './runner';

/** In floats: the memory that a piece has to itself. It has three parts, for a product's B, A and C. */
export const SCRATCH_FLOATS = 2 ** 19;
export const SCRATCH_PART = { b: 0, a: 3 * 2 ** 15, c: 3 * 2 ** 16 };
const SCRATCH = -1;

export function inScratch(
  part: keyof typeof SCRATCH_PART,
  rowStride: number,
  columnStride = 1,
): View {
  return viewOf(SCRATCH, 0, SCRATCH_PART[part], rowStride, columnStride);
}

/** An odd number of cache lines, which spreads the rows over all the sets of a cache. */
export function spreadStride(floats: number): number {
  return 16 * (Math.ceil(floats / 16) | 1);
}

const floatBits = new Float32Array(1);
const floatWord = new Int32Array(floatBits.buffer);

export class Records {
  readonly words: number[] = [];
  /** Four numbers each: the word, a slot, a shift, and the offset in bytes. */
  readonly addresses: number[] = [];
  /** Two numbers each: the word, and the scalar. */
  readonly scalars: number[] = [];
  /** The words that hold an offset into these very words. */
  readonly ownAddresses: number[] = [];
  /** The address of the scratch memory of the piece that is being written. */
  scratch = 0;
  /** What is left of a rectangle that will be read next, for products to fetch while they compute. */
  soon: { view: View; rows: number; columns: number } | undefined;
  private open = -1;

  constructor(readonly compiler: Compiler) {}

  /** Starts a record. A number stands for one of the kernels that are JavaScript. */
  call(code: Code | number): this {
    const { words } = this;
    if (this.open >= 0) words[this.open + HEADER_WORDS - 1] = 4 * (words.length - this.open);
    this.open = words.length;
    if (typeof code === 'number') words.push(0, 0, code, 0);
    else words.push(code.address | 0, Math.floor(code.address / 2 ** 32), code.number, 0);
    return this;
  }

  end(): void {
    this.call(END);
    this.soon = undefined;
    this.open = -1;
  }

  count(value: number): this {
    this.words.push(value | 0);
    return this;
  }

  /** Given in floats, and written in bytes. */
  stride(floats: number): this {
    this.words.push((4 * floats) | 0);
    return this;
  }

  float(value: number): this {
    floatBits[0] = value;
    return this.count(floatWord[0]);
  }

  scalar(index: number): this {
    this.scalars.push(this.words.push(0) - 1, index);
    return this;
  }

  /** Of the element that lies so many floats after the view's first. */
  address({ slot, shift, offset }: View, further = 0): this {
    const bytes = 4 * (offset + further);
    if (slot === SCRATCH) this.words.push((this.scratch + bytes) | 0);
    else this.addresses.push(this.words.push(0) - 1, slot, shift, bytes | 0);
    return this;
  }

  /** Its address, and both strides. */
  view(view: View): this {
    return this.address(view).stride(view.rowStride).stride(view.columnStride);
  }

  /** The address of one of these words. */
  own(word: number): this {
    this.ownAddresses.push(this.words.length);
    return this.stride(word);
  }

  /** Adds words that records can point at, before any record is open. Gives where they start. */
  data(words: ArrayLike<number>): number {
    const start = this.words.length;
    for (let index = 0; index < words.length; index++) this.words.push(words[index]);
    return start;
  }
}
