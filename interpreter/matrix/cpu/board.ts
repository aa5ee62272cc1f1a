// The shared memory through which a job's pieces are handed out.
//
// A thread reads the job only after it has claimed a piece, and the next job is posted only after
// every claimed piece is done. So nobody waits for a worker that is asleep or still starting.

/** The first unclaimed piece in the high half, and the end of the unclaimed ones in the low half. */
const UNCLAIMED = 0;
/** On a cache line of its own, as are the two below. */
const DONE = 16;
const SLEEPERS = 32;
const FAILED = 48;
const WORDS = 64;

const MOST_FIELDS = 512;
export const MOST_PIECES = 2 ** 15 - 1;

/** About 0.25 ms: waking a thread takes longer than the gaps in a training step last. */
const SPINS = 50_000;

export interface Posting {
  job: number;
  pieces: number;
  memoryBytes: number;
  /** How many kernels the workers have been sent so far. */
  lessons: number;
  fields: number[];
}

const hasPieces = (state: number): boolean => state >>> 16 < (state & 0xffff);

export class Board {
  private readonly words: Int32Array;
  private readonly numbers: Float64Array;

  constructor(readonly buffer = new SharedArrayBuffer(4 * WORDS + 8 * MOST_FIELDS)) {
    this.words = new Int32Array(buffer, 0, WORDS);
    this.numbers = new Float64Array(buffer, 4 * WORDS);
  }

  post({ job, pieces, memoryBytes, lessons, fields }: Posting): void {
    const { words, numbers } = this;
    numbers[0] = job;
    numbers[1] = pieces;
    numbers[2] = memoryBytes;
    numbers[3] = lessons;
    numbers[4] = fields.length;
    for (let i = 0; i < fields.length; i++) numbers[5 + i] = fields[i];
    Atomics.store(words, DONE, 0);
    Atomics.store(words, UNCLAIMED, pieces);
    if (Atomics.load(words, SLEEPERS) > 0) Atomics.notify(words, UNCLAIMED, pieces - 1);
  }

  read(): Posting {
    const { numbers } = this;
    const fields: number[] = [];
    for (let i = 0; i < numbers[4]; i++) fields.push(numbers[5 + i]);
    return {
      job: numbers[0],
      pieces: numbers[1],
      memoryBytes: numbers[2],
      lessons: numbers[3],
      fields,
    };
  }

  /**
   * A piece, or -1. The poster claims from the front and workers from the back, so that from one
   * job to the next the same rows tend to stay in the same core's cache.
   */
  claim(fromFront: boolean): number {
    for (;;) {
      const state = Atomics.load(this.words, UNCLAIMED);
      const first = state >>> 16;
      const end = state & 0xffff;
      if (first >= end) return -1;
      const next = fromFront ? state + 0x10000 : state - 1;
      if (Atomics.compareExchange(this.words, UNCLAIMED, state, next) === state) {
        return fromFront ? first : end - 1;
      }
    }
  }

  /** Takes back the unclaimed pieces, and gives their number. */
  withdraw(): number {
    const state = Atomics.exchange(this.words, UNCLAIMED, 0);
    return (state & 0xffff) - (state >>> 16);
  }

  reportDone(hasFailed: boolean): void {
    if (hasFailed) Atomics.store(this.words, FAILED, 1);
    Atomics.add(this.words, DONE, 1);
  }

  /** Waits until the workers have done so many pieces. Gives whether all went well. */
  awaitDone(pieces: number): boolean {
    for (let spins = 0; ; spins++) {
      const done = Atomics.load(this.words, DONE);
      if (done >= pieces) return Atomics.exchange(this.words, FAILED, 0) === 0;
      if (spins > SPINS) Atomics.wait(this.words, DONE, done, 0.1);
    }
  }

  /** Returns when there may be a piece to claim. */
  awaitWork(): void {
    if (this.spinForWork()) return;
    const { words } = this;
    Atomics.add(words, SLEEPERS, 1);
    const state = Atomics.load(words, UNCLAIMED);
    if (!hasPieces(state)) Atomics.wait(words, UNCLAIMED, state);
    Atomics.sub(words, SLEEPERS, 1);
  }

  /** A method of its own, or V8 would throw its code away each time that a thread goes to sleep. */
  private spinForWork(): boolean {
    for (let spins = 0; spins < SPINS; spins++) {
      if (hasPieces(Atomics.load(this.words, UNCLAIMED))) return true;
    }
    return false;
  }
}
