// The transforms of Winograd's F(2 x 2, 3 x 3), as Lavin and Gray give them. Each takes a small square
// X to M X M'. Every element of the square is a line of floats, which the vectors run along.
import { float, ZERO, type Routine, type Value, type Vector } from '../code/routine';

type Coefficients = readonly (readonly number[])[];

const FILTER = [
  [1, 0, 0],
  [0.5, 0.5, 0.5],
  [0.5, -0.5, 0.5],
  [0, 0, 1],
];
const INPUT = [
  [1, 0, -1, 0],
  [0, 1, 1, 0],
  [0, -1, 1, 0],
  [0, 1, 0, -1],
];
const OUTPUT = [
  [1, 1, 1, 0],
  [0, 1, -1, -1],
];

function turned<Item>(rows: readonly (readonly Item[])[]): Item[][] {
  return rows[0].map((_, column) => rows.map((row) => row[column]));
}

const TRANSFORMS = {
  filter: FILTER,
  input: INPUT,
  output: OUTPUT,
  filterGradient: turned(FILTER),
  outputGradient: turned(OUTPUT),
} satisfies Record<string, Coefficients>;

export type Transform = keyof typeof TRANSFORMS;

/**
 * The table: for the source and then the target, an address, the stride of the square's elements and
 * that of the channels. An `input` finds its elements by the offsets that follow, where -1 is padding.
 */
const [SOURCE, SOURCE_ELEMENT, SOURCE_CHANNEL, TARGET, TARGET_ELEMENT, TARGET_CHANNEL] = [
  0, 1, 2, 3, 4, 5,
];
const [CHANNELS, LENGTH, OFFSETS] = [6, 7, 8];

function combination(r: Routine, weights: readonly number[], values: readonly Vector[]): Vector {
  const terms = weights.map((weight, index) => ({ weight, value: values[index] }));
  let sum: Vector | undefined;
  for (const { weight, value } of terms.sort((a, b) => b.weight - a.weight)) {
    if (weight === 1) sum = sum ? r.add(sum, value) : value;
    else if (weight === -1) sum = r.sub(sum ?? ZERO, value);
    else if (weight !== 0) sum = r.multiplyAdd(value, float(weight), sum ?? ZERO);
  }
  return sum!;
}

export function writeTransform(r: Routine, transform: Transform): void {
  const coefficients: Coefficients = TRANSFORMS[transform];
  const side = [...coefficients[0].keys()];
  const [source, target] = [r.pointer(SOURCE), r.pointer(TARGET)];
  const [sourceStep, targetStep] = [r.signedWord(r.field(SOURCE_ELEMENT)), r.word(TARGET_ELEMENT)];

  const load = (from: Value, element: number): Value => {
    if (transform !== 'input') {
      if (element > 0) r.advance(from, sourceStep);
      return r.load({ base: from });
    }
    const [value, index] = [r.copy(ZERO), r.signedWord(r.field(OFFSETS + element))];
    r.when(index, 'ge', 0, () => r.set(value, r.load({ base: from, index })));
    return value;
  };

  r.repeat(r.word(CHANNELS), () => {
    r.forVectors(r.word(LENGTH), (offset) => {
      const [from, to] = [r.plus(source, offset), r.plus(target, offset)];
      const rows = side.map((row) => {
        const line = side.map((column) => load(from, row * side.length + column));
        return coefficients.map((weights) => combination(r, weights, line));
      });
      for (const weights of coefficients) {
        for (const line of turned(rows)) {
          r.store({ base: to }, combination(r, weights, line));
          r.advance(to, targetStep);
        }
      }
    });
    r.advance(source, r.word(SOURCE_CHANNEL));
    r.advance(target, r.word(TARGET_CHANNEL));
  });
}
