// Makes functions of the library's built-ins, and gives the commonest a short way for plain cases.
import { Matrix, SCALAR_BINARY, SCALAR_UNARY } from '../../../matrix';
import type { Builtin } from '../library/builtin';
import { generatorOf } from '../library/random';
import type { RandomGenerator } from '../library/support/generator';
import { kept, lend } from '../values/boxes';
import { forgetResult, raise } from '../values/elementwise';
import { toInt } from '../values/numbers';
import { drop, escape, hold, own, shareBoxes, stamps } from '../values/ownership';
import { Float, MANY, UnlabFunction, isContainer, type Value } from '../values/value';
import { MAX_ARRAY_LENGTH } from './literals';
import type { Runtime } from './runtime';

type Invoke = UnlabFunction['invoke'];
type Table<Entry> = Record<string, Entry | undefined>;

// A built-in with the name of one of the engine's element-wise operations is that operation.
const OF_FLOAT: Table<(x: number) => number> = {
  ...SCALAR_UNARY,
  isnan: undefined,
  float: (x) => x,
};
const OF_FLOATS: Table<(a: number, b: number) => number> = { ...SCALAR_BINARY, pow: raise };
const EXACT_FOR_INTS = new Set(['abs', 'max', 'min', 'mod', 'lt', 'le', 'gt', 'ge', 'eq', 'ne']);

/** Of a positive int that is too large for the processor's own division, `%` is slow. */
function remainder(a: number, b: number): number {
  if (a < 2 ** 31 || a > 2 ** 52 || b < 0) return (a % b) + 0;
  const rest = a - Math.floor(a / b) * b;
  return rest < 0 ? rest + b : rest;
}

/** Each is a function of its own, so that V8 can put it in line where it is called. */
const SHORT_WAYS: Table<(general: Invoke, runtime: Runtime) => Invoke> = {
  abs: (general) => (x) => (typeof x === 'number' ? Math.abs(x) : general(x)),
  int: (general) => (x) => (typeof x === 'number' || x instanceof Float ? toInt(x) : general(x)),
  isnan: (general) => (x) => (x instanceof Float ? Number.isNaN(x.value) : general(x)),
  mod: (general) => (a, b) =>
    typeof a === 'number' && typeof b === 'number' && b !== 0 ? remainder(a, b) : general(a, b),
  max: (general) => (a, b?: Value) => {
    if (typeof a === 'number' && typeof b === 'number') return b > a ? b : a;
    return b === undefined ? general(a) : general(a, b);
  },
  min: (general) => (a, b?: Value) => {
    if (typeof a === 'number' && typeof b === 'number') return b < a ? b : a;
    return b === undefined ? general(a) : general(a, b);
  },
  rand(_, runtime) {
    let generator: RandomGenerator | undefined;
    return () => lend((generator ??= generatorOf(runtime)).uniform());
  },
  length: (general) => (x) => (Array.isArray(x) ? x.length : general(x)),
  isempty: (general) => (x) => (Array.isArray(x) ? x.length === 0 : general(x)),
  pop: (general) => (a) => (Array.isArray(a) ? (a.pop() ?? null) : general(a)),
  push: (general) => (a, x) => {
    if (!Array.isArray(a) || a.length >= MAX_ARRAY_LENGTH) return general(a, x);
    a.push(x instanceof Float ? new Float(x.value, stamps.current) : escape(x));
    return null;
  },
};

/** Keeps the promises of `invoke` for a built-in, which knows nothing of holders. */
function accounting(run: Invoke, pureFrom: number, pureUpTo: number): Invoke {
  return (...args) => {
    const isPure = args.length >= pureFrom || args.length <= pureUpTo;
    for (let index = 0; index < args.length; index++) {
      const argument = args[index];
      if (typeof argument !== 'object') continue;
      if (argument instanceof Float) args[index] = kept(argument);
      else if (isContainer(argument)) shareBoxes();
      else if (!isPure) escape(argument);
    }
    const result = run(...args);
    if (!isPure) return result;
    if (typeof result === 'object' && args.includes(result)) {
      hold(result);
      forgetResult(result);
    } else if (result instanceof Matrix) own(result);
    for (let index = 0; index < args.length; index++) drop(args[index]);
    return result;
  };
}

export function makeBuiltin(builtin: Builtin, runtime: Runtime): UnlabFunction {
  let min = Infinity;
  let max = 0;
  for (const signature of builtin.signatures) {
    const list = signature.slice(signature.indexOf('(') + 1, signature.lastIndexOf(')'));
    const parameters = list === '' ? [] : list.split(',');
    const optional = parameters.findIndex((name) => name.includes('[') || name.includes('...'));
    min = Math.min(min, optional === -1 ? parameters.length : optional);
    max = Math.max(max, list.includes('...') ? MANY : parameters.length);
  }
  const name = builtin.signatures[0].slice(0, builtin.signatures[0].indexOf('('));
  const pureFromArguments = builtin.isPure ? (builtin.pureFromArguments ?? 0) : MANY;
  const general = accounting(
    builtin.run.bind(runtime),
    pureFromArguments,
    builtin.pureUpToArguments ?? -1,
  );
  const result = new UnlabFunction(
    name,
    null,
    min,
    max,
    SHORT_WAYS[name]?.(general, runtime) ?? general,
  );
  result.pureFromArguments = pureFromArguments;
  result.ofFloat = OF_FLOAT[name];
  result.ofFloats = OF_FLOATS[name];
  result.isExactForInts = EXACT_FOR_INTS.has(name);
  result.signatures = builtin.signatures;
  return result;
}
