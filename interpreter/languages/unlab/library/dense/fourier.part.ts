// The discrete Fourier transform of any length, in float64. A vector has re and im by turns.
import FFT from 'fft.js';

/** The result is valid until the next call. */
export type Transform = (x: Float64Array) => Float64Array;

function ofPowerOfTwo(length: number): Transform {
  if (length === 1) return (x) => x;
  const fft = new FFT(length);
  const result = new Float64Array(2 * length);
  return (x) => {
    fft.transform(result, x);
    return result;
  };
}

/** The first `count` elements of `a` times those of `b`, or the conjugates of `a` times them. */
function multiply(to: Float64Array, a: Float64Array, b: Float64Array, count: number, sign: 1 | -1) {
  for (let i = 0; i < 2 * count; i += 2) {
    const re = a[i];
    const im = sign * a[i + 1];
    to[i] = re * b[i] - im * b[i + 1];
    to[i + 1] = re * b[i + 1] + im * b[i];
  }
}

/** The chirps leave about 1e-16 of the largest part where the result should be zero. */
function clearNoise(parts: Float64Array): void {
  const noise = 2 ** -47 * parts.reduce((most, part) => Math.max(most, Math.abs(part)), 0);
  for (let i = 0; i < parts.length; i++) if (Math.abs(parts[i]) < noise) parts[i] = 0;
}

/** Bluestein's way: a convolution with a chirp, which may be padded to a power of two. */
function ofAnyLength(length: number): Transform {
  const size = 2 ** Math.ceil(Math.log2(2 * length - 1));
  const transform = ofPowerOfTwo(size);
  const chirp = new Float64Array(2 * length);
  const work = new Float64Array(2 * size);
  for (let k = 0, square = 0; k < length; square = (square + 2 * k++ + 1) % (2 * length)) {
    const angle = (Math.PI * square) / length;
    chirp[2 * k] = Math.cos(angle);
    chirp[2 * k + 1] = -Math.sin(angle);
    for (const at of [k, (size - k) % size]) {
      work[2 * at] = chirp[2 * k] / size;
      work[2 * at + 1] = -chirp[2 * k + 1] / size;
    }
  }
  // Conjugating before and after a transform makes it the inverse one.
  const conjugateFilter = transform(work).map((x, i) => (i % 2 ? -x : x));
  return (x) => {
    multiply(work.fill(0), x, chirp, length, 1);
    multiply(work, transform(work), conjugateFilter, size, -1);
    multiply(work, transform(work), chirp, length, -1);
    clearNoise(work.subarray(0, 2 * length));
    return work;
  };
}

let last: { length: number; transform: Transform } | undefined;
/** Setting up costs as much as several transforms, but its tables take up to 200 bytes a point. */
const LONGEST_KEPT = 2 ** 16;

export function forwardTransform(length: number): Transform {
  if (last?.length === length) return last.transform;
  const transform = (length & (length - 1)) === 0 ? ofPowerOfTwo(length) : ofAnyLength(length);
  if (length <= LONGEST_KEPT) last = { length, transform };
  return transform;
}
