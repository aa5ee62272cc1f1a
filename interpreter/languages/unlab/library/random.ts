import { Matrix, checkSize, drawn, fromData } from '../../../matrix';
import { checkArrayLength } from '../runtime/literals';
import type { Runtime } from '../runtime/runtime';
import { normalizeInt, toInt } from '../values/numbers';
import { textOf } from '../values/print';
import { Float, type Int, type Value } from '../values/value';
import { ArgumentError, asNumber, asSize } from './arguments';
import type { BuiltinGroup } from './builtin';
import { RandomGenerator } from './support/generator';
import { asShape, checkPosition, numbersAsMatrix, withTemporaries } from './support/matrices';
import { Lines } from './support/ranking';

const CATEGORY = 'Random numbers';
/** Elements between looks at Stop. Part of how `randn` draws, so it may not change. */
const CHUNK = 2 ** 20;

const generators = new WeakMap<Runtime, RandomGenerator>();

export function generatorOf(runtime: Runtime): RandomGenerator {
  let generator = generators.get(runtime);
  if (!generator) generators.set(runtime, (generator = new RandomGenerator()));
  return generator;
}

function randomInt(generator: RandomGenerator, lo: Int, hi: Int): Int {
  if (lo > hi) throw new ArgumentError(`there is no int from ${lo} up to ${hi}`);
  if (typeof lo === 'number' && typeof hi === 'number' && hi - lo < 2 ** 32) {
    return lo + generator.below(hi - lo + 1);
  }
  return normalizeInt(BigInt(lo) + generator.belowBig(BigInt(hi) - BigInt(lo) + 1n));
}

function randomMatrix(
  runtime: Runtime,
  n: Value,
  m: Value,
  fill: 'fillUniform' | 'fillNormal',
): Matrix {
  const [rows, columns] = asShape(n, m);
  return drawn(rows, columns, () => {
    const data = new Float32Array(rows * columns);
    for (let start = 0; start < data.length; start += CHUNK) {
      runtime.poll();
      generatorOf(runtime)[fill](data.subarray(start, start + CHUNK));
    }
    return data;
  });
}

/** The running sums of one line of weights. */
function cumulativeWeights(lines: Lines, line: number): Float64Array {
  const sums = new Float64Array(lines.length);
  const where = lines.count > 1 ? ` of column ${line + 1}` : '';
  let sum = 0;
  for (let i = 0; i < lines.length; i++) {
    const weight = lines.at(line, i);
    if (!(weight >= 0 && weight < Infinity)) {
      throw new ArgumentError(
        `p must hold finite numbers from 0 up, but element ${i + 1}${where} is ${textOf(new Float(weight))}`,
        weight < 0 ? 'softmax turns scores into probabilities.' : undefined,
      );
    }
    sums[i] = sum += weight;
  }
  if (sum === 0) throw new ArgumentError(`no element${where} of p is above 0`);
  return sums;
}

/** From 1. */
function drawPosition(generator: RandomGenerator, sums: Float64Array): number {
  // 52 bits, so that a rare choice keeps its share. It stays below the whole sum.
  const share = (generator.word() * 2 ** 20 + (generator.word() >>> 12)) / 2 ** 52;
  const target = share * sums[sums.length - 1];
  let [low, high] = [0, sums.length - 1];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (sums[middle] > target) high = middle;
    else low = middle + 1;
  }
  return low + 1;
}

function randomChoice(runtime: Runtime, p: Value, n: Value | undefined): Value {
  const isTable = p instanceof Matrix && p.rows !== 1 && p.columns !== 1;
  const lines = withTemporaries(
    (temporary) => new Lines(numbersAsMatrix(runtime, p, 'p', temporary), isTable ? 'down' : 'all'),
  );
  const generator = generatorOf(runtime);
  if (!isTable && n === undefined) return drawPosition(generator, cumulativeWeights(lines, 0));
  checkPosition(lines.length);
  const draws = n === undefined ? 1 : asSize(n, 'n');
  checkSize(draws, lines.count);
  const positions = new Float32Array(draws * lines.count);
  for (let line = 0; line < lines.count; line++) {
    const sums = cumulativeWeights(lines, line);
    for (let draw = 0; draw < draws; draw++) {
      runtime.poll();
      positions[draw * lines.count + line] = drawPosition(generator, sums);
    }
  }
  return isTable ? fromData(draws, lines.count, positions) : fromData(1, draws, positions);
}

function isState(value: Value): value is number[] {
  const isWord = (word: Value) => typeof word === 'number' && word >= 0 && word < 2 ** 32;
  return Array.isArray(value) && value.length === 4 && value.every(isWord) && value.some(Boolean);
}

export const random: BuiltinGroup = {
  category: CATEGORY,
  scope: 'root',
  functions: [
    {
      signatures: ['rand()'],
      help: 'A random float, at least 0 and below 1. For a matrix of them, use `randu`.',
      example: 'println(rand())',
      run() {
        return new Float(generatorOf(this).uniform());
      },
    },
    {
      signatures: ['randi(hi)', 'randi(lo, hi)'],
      help: 'A random int from `lo` to `hi`, both included. `lo` is 1 unless given.',
      example: 'println(randi(6), " ", randi(-1, 1))',
      run(first, second?: Value) {
        const [lo, hi] = second === undefined ? [1, first] : [first, second];
        return randomInt(generatorOf(this), toInt(asNumber(lo, 'lo')), toInt(asNumber(hi, 'hi')));
      },
    },
  ],
};

export const randomExtensions: BuiltinGroup = {
  category: CATEGORY,
  scope: 'extension',
  functions: [
    {
      signatures: ['randn(n, m)'],
      help: 'An `n` x `m` matrix from the normal distribution with mean 0 and deviation 1.',
      example: 'println(0.1 * randn(2, 3))',
      isPure: true,
      run(n, m) {
        return randomMatrix(this, n, m, 'fillNormal');
      },
    },
    {
      signatures: ['randu(n, m)'],
      help: 'An `n` x `m` matrix of uniform random numbers, each at least 0 and below 1.',
      example: 'println(randu(2, 4) < 0.5)',
      isPure: true,
      run(n, m) {
        return randomMatrix(this, n, m, 'fillUniform');
      },
    },
    {
      signatures: ['randperm(n)'],
      help: 'The ints from 1 to `n` in a random order, as an array.',
      example: 'X = [10, 20, 30, 40]\nprintln(X[:, randperm(columns(X))])',
      isPure: true,
      run(n) {
        const count = asSize(n, 'n');
        checkArrayLength(count);
        const generator = generatorOf(this);
        const order: number[] = [];
        for (let i = 0; i < count; i++) {
          this.poll();
          const place = generator.below(i + 1);
          order.push(place < i ? order[place] : 0);
          order[place] = i + 1;
        }
        return order;
      },
    },
    {
      signatures: ['randchoice(p, [n])'],
      help: `Draws a position, from 1, with the probabilities \`p\`, which need not add up to 1. A vector
or array gives an int, or with \`n\` a row of that many independent draws. Any other matrix gives a row
with a draw from each column, or \`n\` such rows. Draws have no gradient.`,
      example: 'println(randchoice([0.1, 0.9]), randchoice(softmax(randn(5, 3))))',
      isPure: true,
      run(p, n?: Value) {
        return randomChoice(this, p, n);
      },
    },
    {
      signatures: ['seed(n)'],
      help: `Makes \`rand\`, \`randi\`, \`randn\`, \`randu\`, \`randperm\` and \`randchoice\` repeatable. One int always leads to
the same numbers, on every back end. Without it, each start is different.`,
      example: 'seed(7)\na = rand()\nseed(7)\nprintln(a == rand())',
      run(n) {
        generatorOf(this).seed(BigInt(toInt(asNumber(n, 'n'))));
        return null;
      },
    },
    {
      signatures: ['randstate([state])'],
      help: `Gives the state of the random numbers, or goes back to one. The state is an array of ints,
so a checkpoint can hold it and a resumed run draws what an unbroken one would have.`,
      example: 'state = randstate()\na = rand()\nrandstate(state)\nprintln(a == rand())',
      run(state?: Value) {
        const words = generatorOf(this).state;
        if (state === undefined) return Array.from(words, (word) => word >>> 0);
        if (!isState(state)) throw new ArgumentError('state must be what randstate() gave');
        words.set(state);
        return null;
      },
    },
  ],
};
