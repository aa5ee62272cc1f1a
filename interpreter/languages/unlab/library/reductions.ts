import { Matrix, cumsum, isTraced, readMatrix, reduce, type Axis } from '../../../matrix';
import type { Direction } from '../../../matrix/operations';
import type { Runtime } from '../runtime/runtime';
import type { Value } from '../values/value';
import { ArgumentError, asFloat, asSize } from './arguments';
import type { Builtin, BuiltinGroup } from './builtin';
import {
  add,
  apply,
  choose,
  combine,
  countAlong,
  div,
  filled,
  finiteOr,
  formula,
  joined,
  matrixOf,
  mul,
  naturalDirection,
  partAlong,
  peak,
  picked,
  reshaped,
  step,
  sub,
  total,
  withRule,
  withSteps,
} from './support/formula';
import {
  EXACT_POSITIONS,
  asDirection,
  isOmitted,
  numbersAsMatrix,
  takeScalar,
} from './support/matrices';
import { soleValue, splitOptions } from './support/options';
import { Lines } from './support/ranking';

export const CATEGORY = 'Sums and statistics';

export const BY_DIMENSION = `With \`dim\` 1 it is a row, with a result for each column, and with \`dim\` 2 a
column, with a result for each row. An array or range of numbers counts as a row.`;

const RUNNING = `down each column for \`dim\` 1 and along each row for \`dim\` 2. Without \`dim\`
they run along a single row, and otherwise down. An array or range of numbers counts as a row.`;

export const REDUCTION_WORDS = ['omitnan', 'includenan', 'all'] as const;

type Reducer = (x: Matrix, axis: Axis, omitsNaN: boolean) => Matrix;

const withoutNaN = (x: Matrix, standIn: number) => choose(apply('isnan', x), standIn, x);

/** How many elements take part in each result. */
export function countOf(x: Matrix, axis: Axis, omitsNaN: boolean): Matrix | number {
  return omitsNaN ? total(sub(1, apply('isnan', x)), axis) : countAlong(x, axis);
}

const sum: Reducer = (x, axis, omitsNaN) => total(omitsNaN ? withoutNaN(x, 0) : x, axis);

export const mean: Reducer = (x, axis, omitsNaN) =>
  div(sum(x, axis, omitsNaN), countOf(x, axis, omitsNaN));

/** A root whose gradient at zero is zero, where the true slope is infinite. */
export function rootOf(x: Matrix, degree: number): Matrix {
  const root = (base: Matrix) =>
    degree === 2 ? apply('sqrt', base) : combine('pow', base, 1 / degree);
  if (!isTraced(x)) return root(x);
  const isZero = combine('eq', x, 0);
  return choose(isZero, 0, root(choose(isZero, 1, x)));
}

/**
 * A factor after which the squares of the elements neither overflow nor vanish. It is a power of
 * two, so it rounds nothing, and is 1 for ordinary data.
 */
export function safeScale(x: Matrix, axis: Axis): Matrix | number {
  if (x.rows * x.columns === 0) return 1;
  const largest = peak(apply('abs', x), axis);
  const ifNotLarge = choose(combine('lt', largest, 2 ** -32), 2 ** 80, 1);
  return choose(combine('gt', largest, 2 ** 48), 2 ** -80, ifNotLarge);
}

function norm(x: Matrix, p: number): Matrix {
  if (p === 2 || x.rows * x.columns === 0) {
    const scale = safeScale(x, 'all');
    const scaled = mul(x, scale);
    return div(rootOf(total(mul(scaled, scaled), 'all'), 2), scale);
  }
  const sizes = apply('abs', x);
  if (p === 1) return total(sizes, 'all');
  if (p === Infinity) {
    // The largest passes NaN over, which would make a diverged gradient look healthy.
    const hasNaN = peak(apply('isnan', x), 'all');
    return choose(hasNaN, NaN, step(reduce('max', sizes, 'all')));
  }
  const largest = finiteOr(peak(sizes, 'all'), 1);
  const unit = choose(largest, largest, 1);
  return mul(rootOf(total(combine('pow', div(sizes, unit), p), 'all'), p), unit);
}

const logSumExp: Reducer = (x, axis, omitsNaN) => {
  const terms = omitsNaN ? withoutNaN(x, -Infinity) : x;
  const shift = x.rows * x.columns === 0 ? 0 : finiteOr(peak(terms, axis), 0);
  return add(apply('log', total(apply('exp', sub(terms, shift)), axis)), shift);
};

/** Moves the elements `by` places along, or back if negative, and fills the gap with ones. */
function shifted(x: Matrix, direction: Direction, by: number): Matrix {
  const gap = Math.abs(by);
  const ones = direction === 'down' ? filled(gap, x.columns, 1) : filled(x.rows, gap, 1);
  const rest = partAlong(x, direction, by > 0 ? 0 : gap, countAlong(x, direction) - gap);
  return joined(by > 0 ? [ones, rest] : [rest, ones], direction);
}

/** By doubling, and with no division, so that gradients are right at zeros. `way` -1 runs backwards. */
function runningProducts(x: Matrix, direction: Direction, way: 1 | -1): Matrix {
  for (let reach = 1; reach < countAlong(x, direction); reach *= 2) {
    x = mul(x, shifted(x, direction, way * reach));
  }
  return x;
}

function productOfLine(lines: Lines, line: number): number {
  // The exponent is kept apart, since a product may leave even float64's range and come back.
  let [product, exponent] = [1, 0];
  for (let i = 0; i < lines.length; i++) {
    product *= lines.at(line, i);
    const size = Math.abs(product);
    const excess = size > 2 ** 500 ? 500 : size < 2 ** -500 ? -500 : 0;
    if (excess !== 0) [product, exponent] = [product * 2 ** -excess, exponent + excess];
  }
  return product * 2 ** Math.max(-1000, Math.min(1000, exponent));
}

const prod: Reducer = (all, axis, omitsNaN) => {
  const kept = omitsNaN ? withoutNaN(all, 1) : all;
  const x = axis === 'all' ? reshaped(kept, 1, kept.rows * kept.columns) : kept;
  const direction = axis === 'all' ? 'across' : axis;
  const lines = new Lines(x, direction);
  const products = Float32Array.from({ length: lines.count }, (_, i) => productOfLine(lines, i));
  const [rows, columns] = direction === 'down' ? [1, lines.count] : [lines.count, 1];
  return withRule([x], matrixOf(rows, columns, products), (gradient) => {
    if (lines.length === 0) return [filled(x.rows, x.columns, 0)];
    const others = (way: 1 | -1) => runningProducts(shifted(x, direction, way), direction, way);
    return [mul(gradient, mul(others(1), others(-1)))];
  });
};

/** A float without `dim`, and otherwise a row or a column. */
export function reduceAlong(
  runtime: Runtime,
  x: Value,
  dim: Value | undefined,
  reducer: (x: Matrix, axis: Axis) => Matrix,
): Value {
  const axis = dim === undefined ? 'all' : asDirection(dim);
  const result = formula(() => reducer(numbersAsMatrix(runtime, x, 'x', step), axis));
  return axis === 'all' ? takeScalar(result) : result;
}

function reduction(name: string, summary: string, reducer: Reducer): Builtin {
  return {
    signatures: [`${name}(x, [dim], ["omitnan"])`],
    help: `${summary} Without \`dim\` the result is a float. ${BY_DIMENSION} \`"omitnan"\` leaves NaN out.`,
    example: `M = [1, 2, 3; 4, 6, 8]\nprintln(${name}(M), " ", ${name}(M, 1), " ", ${name}([1, nan, 3], "omitnan"))`,
    isPure: true,
    run(x, ...rest) {
      const options = splitOptions(rest, REDUCTION_WORDS);
      return reduceAlong(this, x, soleValue(options, 'dim'), (matrix, axis) =>
        reducer(matrix, axis, options.words.has('omitnan')),
      );
    },
  };
}

function extreme(op: 'max' | 'min', superlative: string): Builtin {
  return {
    signatures: [`a${op}(x, [dim])`],
    help: `The ${superlative} element, leaving NaN aside. Without \`dim\` the result is a float. ${BY_DIMENSION}`,
    example: `M = [1, 2, 3; 4, 6, 8]\nprintln(a${op}(M), " ", a${op}(M, 1), " ", a${op}(M, 2))`,
    isPure: true,
    run(x, dim?: Value) {
      return reduceAlong(this, x, dim, (matrix, axis) => step(reduce(op, matrix, axis)));
    },
  };
}

/** From 0, counting down the columns. */
function positionOfExtreme(op: 'max' | 'min', x: Matrix): number {
  const { rows, columns } = x;
  if (Math.max(rows, columns) > EXACT_POSITIONS && rows * columns > 0) return scanForExtreme(op, x);
  const positionIn = (vector: Matrix) => readMatrix(step(reduce(`arg${op}`, vector, 'all')))[0];
  if (rows <= 1 || columns <= 1) return positionIn(x);
  const column = positionIn(step(reduce(op, x, 'down')));
  return column * rows + positionIn(picked(x, null, Int32Array.of(column)));
}

function scanForExtreme(op: 'max' | 'min', x: Matrix): number {
  const { rows, columns } = x;
  const data = readMatrix(x);
  const sign = op === 'max' ? 1 : -1;
  let best = NaN;
  let position = 0;
  for (let column = 0; column < columns; column++) {
    for (let row = 0; row < rows; row++) {
      const value = sign * data[row * columns + column];
      if (value <= best || Number.isNaN(value)) continue;
      best = value;
      position = column * rows + row;
    }
  }
  return position;
}

function argExtreme(op: 'max' | 'min', superlative: string): Builtin {
  return {
    signatures: [`arg${op}(x, [dim])`],
    help: `The position, from 1, of the first ${superlative} element, leaving NaN aside. Without \`dim\`
the result is an int that counts down the columns, one after another. ${BY_DIMENSION}`,
    example: `scores = [0.1, 0.7; 0.9, 0.3]\nprintln(arg${op}(scores), " ", arg${op}(scores, 1))`,
    isPure: true,
    run(x, dim?: Value) {
      if (dim === undefined) {
        return withSteps(() => positionOfExtreme(op, numbersAsMatrix(this, x, 'x', step)) + 1);
      }
      return reduceAlong(this, x, dim, (matrix, axis) =>
        add(step(reduce(`arg${op}`, matrix, axis)), 1),
      );
    },
  };
}

function runAlong(
  runtime: Runtime,
  x: Value,
  dim: Value | undefined,
  work: (x: Matrix, direction: Direction) => Matrix,
): Matrix {
  return formula(() => {
    const matrix = numbersAsMatrix(runtime, x, 'x', step);
    return work(matrix, dim === undefined ? naturalDirection(matrix) : asDirection(dim));
  });
}

function differences(runtime: Runtime, x: Matrix, direction: Direction, times: number): Matrix {
  for (let count = countAlong(x, direction); times > 0 && count > 0; times--) {
    runtime.poll();
    count--;
    x = sub(partAlong(x, direction, count && 1, count), partAlong(x, direction, 0, count));
  }
  return x;
}

export const reductions: BuiltinGroup = {
  category: CATEGORY,
  scope: 'extension',
  functions: [
    reduction('sum', 'The sum of the elements.', sum),
    reduction('prod', 'The product of the elements.', prod),
    reduction(
      'mean',
      'The mean of the elements. As in NumPy, it is infinite if their sum is too large for a float.',
      mean,
    ),
    reduction('logsumexp', '`log(sum(exp(x)))`, which does not overflow on the way.', logSumExp),
    extreme('max', 'largest'),
    extreme('min', 'smallest'),
    argExtreme('max', 'largest'),
    argExtreme('min', 'smallest'),
    {
      signatures: ['cumsum(x, [dim])'],
      help: `Running sums, ${RUNNING}`,
      example: 'println(cumsum([1, 2, 3, 4]))',
      isPure: true,
      run(x, dim?: Value) {
        return runAlong(this, x, dim, (matrix, direction) => step(cumsum(matrix, direction)));
      },
    },
    {
      signatures: ['cumprod(x, [dim])'],
      help: `Running products, ${RUNNING}`,
      example: 'println(cumprod([1, 2, 3, 4]))',
      isPure: true,
      run(x, dim?: Value) {
        return runAlong(this, x, dim, (matrix, direction) => runningProducts(matrix, direction, 1));
      },
    },
    {
      signatures: ['diff(x, [n], [dim])'],
      help: `Differences between neighbours, taken \`n\` times, or once. They run ${RUNNING}`,
      example: 'println(diff([1, 4, 9, 16]), diff([1, 4; 9, 16], 1, 2))',
      isPure: true,
      run(x, n?: Value, dim?: Value) {
        const times = isOmitted(n) ? 1 : asSize(n!, 'n');
        return runAlong(this, x, dim, (matrix, way) => differences(this, matrix, way, times));
      },
    },
    {
      signatures: ['norm(x, [p])'],
      help: `The \`p\`-norm of all the elements, as a float. \`p\` is 2 unless given, and may be any number
from 1 to \`inf\`. A matrix counts as one long vector, so \`norm(M)\` is the Frobenius norm, as is
\`norm(M, "fro")\`. MATLAB's largest singular value is \`amax(svd(M, "values"))\`.`,
      example: 'println(norm([3, 4]), " ", norm([3, -4], 1), " ", norm([3, -4], inf))',
      isPure: true,
      run(x, p?: Value) {
        const degree = p === undefined || p === 'fro' ? 2 : asFloat(p, 'p');
        if (!(degree >= 1)) throw new ArgumentError(`p must be at least 1, but is ${degree}`);
        return reduceAlong(this, x, undefined, (matrix) => norm(matrix, degree));
      },
    },
  ],
};
