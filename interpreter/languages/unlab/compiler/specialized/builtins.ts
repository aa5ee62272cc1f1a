// Specialized code for calls of the built-ins that loops over numbers and arrays use.
import { MAX_ARRAY_LENGTH } from '../../runtime/literals';
import type { UnlabFunction, Value } from '../../values/value';
import { asMember } from './expressions';
import { asFloat, expecting, typed, unsupported, type Typed, type Writer } from './writer';

interface Call {
  writer: Writer;
  /** Code for the built-in's `invoke`. */
  invoke: string;
  /** Stands for the expression. */
  key: unknown;
}

function lengthOf({ writer }: Call, x: Typed): Typed {
  const isText = x.kind === 'string';
  const code = isText ? `characterCount(${x.code})` : `${expecting(x, 'array')}.length`;
  return typed('int', writer.compute(code));
}

/** For what must not be done twice. */
function acting(writer: Writer, code: string): string {
  const result = writer.compute(code);
  writer.hasActed = true;
  return result;
}

const BUILTINS: Record<string, ((call: Call, ...args: Typed[]) => Typed) | undefined> = {
  length: lengthOf,
  isempty: (call, x) => typed('bool', `(${lengthOf(call, x).code} === 0)`),
  rows: (_, x) => typed('int', `${expecting(x, 'matrix')}.rows`),
  columns: (_, x) => typed('int', `${expecting(x, 'matrix')}.columns`),
  isnan: ({ writer }, x) => typed('bool', writer.compute(`Number.isNaN(${asFloat(x)})`)),
  int({ writer }, x) {
    const whole = () => writer.int(`trunc(${x.code}) + 0`);
    return writer.byKind([x], () => typed('int', x.code), whole);
  },
  rand: ({ writer, invoke }) => typed('float', acting(writer, `${invoke}().value`)),
  randi({ writer, invoke }, ...args) {
    const [lo, hi] = ['1', ...args.map((arg) => expecting(arg, 'int'))].slice(-2);
    writer.check(`${lo} <= ${hi}`);
    return typed('int', acting(writer, `${invoke}(${lo}, ${hi})`));
  },
  pop({ writer, key }, x) {
    const array = expecting(x, 'array');
    const last = writer.member(`${array}[${array}.length - 1]`, (x.sample as Value[]).at(-1), key);
    acting(writer, `${array}.pop()`);
    writer.pops++;
    return last;
  },
};

export function writeBuiltinCall(
  writer: Writer,
  callee: UnlabFunction,
  args: Typed[],
  key: unknown,
): Typed {
  const invoke = writer.constant(callee.invoke);
  const special = BUILTINS[callee.name];
  if (special) return special({ writer, invoke, key }, ...args);
  const scalar = [undefined, callee.ofFloat, callee.ofFloats][args.length] ?? unsupported();
  const ofFloats = () => writer.float(`${writer.constant(scalar)}(${args.map(asFloat).join()})`);
  if (!callee.isExactForInts) return ofFloats();
  const sample = callee.invoke(...args.map(() => 1));
  const ofInts = () => writer.member(`${invoke}(${args.map(({ code }) => code).join()})`, sample);
  return writer.byKind(args, ofInts, ofFloats);
}

/** It gives `none`, so it is only ever a statement. The array is checked before the value is made. */
export function writePush(writer: Writer, array: Typed, writeValue: () => Typed): void {
  writer.check(`${expecting(array, 'array')}.length < ${MAX_ARRAY_LENGTH}`);
  writer.line(`${array.code}.push(${asMember(writeValue())});`);
}
