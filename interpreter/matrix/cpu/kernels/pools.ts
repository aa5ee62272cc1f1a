// Pooling, and its reverse. The lanes of a vector are samples.
import { float, ZERO, type Address, type Routine, type Value, type Vector } from '../code/routine';

export interface PoolForm {
  readonly kind: 'pool' | 'spread';
  /** `self` is a guide that is the input too. */
  readonly guide: 'none' | 'other' | 'self';
  /** Whether each pixel is in exactly one window, so that spreading need not add. */
  readonly isTiling: boolean;
}

/** The table. The list has, for each window and place in it, a pixel or -1. */
const [PICTURES, GUIDE, POOLED, LIST, CHANNELS, WINDOWS, PLACES, SAMPLES, CHANNEL_STRIDE] = [
  0, 1, 2, 3, 4, 5, 6, 7, 8,
];

/** The processor's own prefetching stops at each page. */
const AHEAD_BYTES = 4096;

export function writePool(r: Routine, { kind, guide, isTiling }: PoolForm): void {
  const [pictures, guides, pooled] = [r.pointer(PICTURES), r.pointer(GUIDE), r.pointer(POOLED)];
  const pixelStride = r.times(r.word(SAMPLES), 4);
  const places = r.word(PLACES);

  const writeWindow = (window: Value, offset: Value): void => {
    const forPlaces = (body: (at: (base: Value) => Address, place: Value) => void): void => {
      const [entry, place] = [r.integer(window), r.copy(ZERO)];
      r.repeat(places, () => {
        const pixel = r.signedWord({ base: entry });
        r.when(pixel, 'ge', 0, () => {
          const index = r.plus(r.times(pixel, pixelStride), offset);
          body((base) => ({ base, index }), place);
        });
        r.advance(entry, 4);
        if (kind === 'spread' && guide !== 'none') r.set(place, r.add(place, float(1)));
      });
    };
    /** What goes with the guide's first largest element. NaN counts as the largest. */
    const ofLargest = (
      start: number,
      own?: (at: (base: Value) => Address, place: Value) => Vector,
    ) => {
      const [largest, found] = [r.copy(float(-Infinity)), r.copy(float(start))];
      forPlaces((at, place) => {
        const x = r.load(at(guides));
        r.prefetch({ ...at(guides), offset: AHEAD_BYTES }, 2);
        if (own) {
          const value = own(at, place);
          r.set(found, r.choose(x, 'ne', x, value, r.choose(x, 'gt', largest, value, found)));
        }
        r.set(largest, r.choose(x, 'ne', x, x, r.binary('max', largest, x)));
      });
      return own ? found : largest;
    };

    const result = { base: pooled, index: offset };
    if (kind === 'spread') {
      const value = r.load(result);
      const chosen = guide === 'none' ? undefined : ofLargest(-1, (_, place) => place);
      return forPlaces((at, place) => {
        r.prefetch({ ...at(pictures), offset: AHEAD_BYTES }, 2);
        const share = chosen ? r.choose(chosen, 'eq', place, value, ZERO) : value;
        r.store(at(pictures), isTiling ? share : r.add(r.load(at(pictures)), share));
      });
    }
    if (guide === 'self') return r.store(result, ofLargest(0));
    if (guide === 'other')
      return r.store(
        result,
        ofLargest(0, (at) => r.load(at(pictures))),
      );
    const sum = r.copy(ZERO);
    forPlaces((at) => r.set(sum, r.add(sum, r.load(at(pictures)))));
    r.store(result, sum);
  };

  r.repeat(r.word(CHANNELS), () => {
    const window = r.pointer(LIST);
    r.repeat(r.word(WINDOWS), () => {
      r.forVectors(r.word(SAMPLES), (offset) => writeWindow(window, offset));
      r.advance(window, r.times(places, 4));
      r.advance(pooled, pixelStride);
    });
    for (const base of [pictures, guides]) r.advance(base, r.word(CHANNEL_STRIDE));
  });
}
