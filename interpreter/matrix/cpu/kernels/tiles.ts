// The heart of a product: it fills a grid of equal tiles of C, each of them in registers. Every sum
// goes through its terms in order, so the result is the same however the product is cut up.
import { ZERO, type Address, type Lanes, type Routine, type Value } from '../code/routine';

/** The rows of the tallest tile, by its vectors, less one. With B and A, they fill the registers. */
export const TILE_ROWS: Record<Lanes, readonly number[]> = {
  4: [8, 4, 3],
  8: [8, 6],
  16: [12, 12, 8, 6],
};

/** V8 unrolls WebAssembly itself. Given two steps, it would load for both first, and run out of registers. */
export const UNROLLED: Record<Lanes, number> = { 4: 1, 8: 2, 16: 2 };

/** The table. The rows of B and of C are contiguous. */
const [A, A_STRIDE, B, B_STRIDE, B_TILE_STEP, C, C_STRIDE] = [0, 1, 2, 3, 4, 5, 6];
const [ROUNDS, REST, TILES_DOWN, TILES_ACROSS, LAST_LANES, CONTINUES] = [7, 8, 9, 10, 11, 12];
/** Memory of the shape of C, which is fetched into the cache meanwhile. */
const [AHEAD, AHEAD_STRIDE] = [13, 14];
/** A rectangle that later records will read. Each tile fetches some of its rows. */
const [SOON, SOON_STRIDE, SOON_FLOATS, SOON_ROWS] = [15, 16, 17, 18];

export interface TileShape {
  readonly rows: number;
  readonly vectors: number;
  /** Whether the last vector has only `LAST_LANES` lanes. */
  readonly isRagged: boolean;
  /** Whether A's rows are contiguous, or else its columns. The table has its other stride. */
  readonly isAByRows: boolean;
}

const LINE_BYTES = 64;

const upTo = (count: number): number[] => Array.from({ length: count }, (_, index) => index);

export function writeTiles(r: Routine, { rows, vectors, isRagged, isAByRows }: TileShape): void {
  const { vectorBytes } = r;
  const isLimited = (part: number): boolean => isRagged && part === vectors - 1;
  const aStride = r.word(A_STRIDE);
  const bStride = r.word(B_STRIDE);
  const [firstB, firstC, firstAhead] = [r.pointer(B), r.pointer(C), r.pointer(AHEAD)];
  if (isRagged) r.limit(r.word(LAST_LANES));

  const eachSum = (
    c: Value,
    sums: Value[][],
    use: (at: Address, sum: Value, part: number) => void,
    stride = C_STRIDE,
  ) => {
    for (const line of sums) {
      line.forEach((sum, part) => use({ base: c, offset: part * vectorBytes }, sum, part));
      r.advance(c, r.word(stride));
    }
  };

  const addTerms = (tileA: Value, sums: Value[][]): void => {
    // An address can add one stride or two, so a pointer reaches three rows.
    const bases = isAByRows ? Math.ceil(rows / 3) : 1;
    const as = upTo(bases).map((base) => r.plus(tileA, base && r.times(aStride, 3 * base)));
    const b = r.integer(firstB);
    const elementOfA = (row: number, step: number): Address => {
      if (!isAByRows) return { base: as[0], offset: 4 * row };
      const index = row % 3 === 0 ? undefined : aStride;
      return {
        base: as[Math.floor(row / 3)],
        offset: 4 * step,
        index,
        shift: row % 3 === 2 ? 1 : 0,
      };
    };
    const addSteps = (count: Value, steps: number): void =>
      r.when(count, 'gt', 0, () =>
        r.repeat(count, () => {
          for (let step = 0; step < steps; step++) {
            const right = upTo(vectors).map((part) =>
              r.load({ base: b, offset: part * vectorBytes }, isLimited(part)),
            );
            sums.forEach((line, row) => {
              const left = r.splat(elementOfA(row, step));
              line.forEach((sum, part) => r.set(sum, r.multiplyAdd(left, right[part], sum)));
            });
            r.advance(b, bStride);
            if (!isAByRows) r.advance(as[0], aStride);
          }
          if (isAByRows) for (const a of as) r.advance(a, 4 * steps);
        }),
      );
    addSteps(r.word(ROUNDS), UNROLLED[r.lanes]);
    if (UNROLLED[r.lanes] > 1) addSteps(r.word(REST), 1);
  };

  const soon = r.pointer(SOON);
  const fetchRow = (): void => {
    const line = r.integer(soon);
    r.countDown(r.word(SOON_FLOATS), LINE_BYTES / 4, () => {
      r.prefetch({ base: line }, 2);
      r.advance(line, LINE_BYTES);
    });
    r.advance(soon, r.word(SOON_STRIDE));
  };

  r.repeat(r.word(TILES_ACROSS), () => {
    const tileA = r.pointer(A);
    const tileC = r.integer(firstC);
    const ahead = r.integer(firstAhead);
    r.repeat(r.word(TILES_DOWN), () => {
      const sums = upTo(rows).map(() => upTo(vectors).map(() => r.copy(ZERO)));
      r.when(r.word(CONTINUES), 'ne', 0, () => {
        eachSum(r.integer(tileC), sums, (at, sum, part) => r.set(sum, r.load(at, isLimited(part))));
      });
      if (r.canPrefetch) {
        eachSum(ahead, sums, (at) => r.prefetch(at, 1), AHEAD_STRIDE);
        r.when(r.word(SOON_ROWS), 'gt', 0, () => r.repeat(r.word(SOON_ROWS), fetchRow));
      }
      addTerms(tileA, sums);
      eachSum(tileC, sums, (at, sum, part) => r.store(at, sum, isLimited(part)));
      r.advance(tileA, isAByRows ? r.times(aStride, rows) : 4 * rows);
    });
    r.advance(firstB, r.word(B_TILE_STEP));
    r.advance(firstC, vectors * vectorBytes);
    r.advance(firstAhead, vectors * vectorBytes);
  });
}
