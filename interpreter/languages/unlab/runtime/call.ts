import { ScriptError } from '../../../base/failures.part';
import { Matrix } from '../../../matrix';
import { kept } from '../values/boxes';
import { countOf, describe } from '../values/describe';
import { isSequence } from '../values/iterate';
import { escape, shareBoxes } from '../values/ownership';
import { MANY, UnlabFunction, type Value } from '../values/value';
import { foreignNames } from './suggestions';

export function callFunction(callee: Value, ...args: Value[]): Value {
  const count = args.length;
  if (
    !(callee instanceof UnlabFunction) ||
    count < callee.minArguments ||
    count > callee.maxArguments
  ) {
    throw badCall(callee, count);
  }
  // A built-in counts no holders, and goes on looking at containers that the callee has changed.
  args.forEach(escape);
  const result = escape(kept(callee.invoke(...args)));
  shareBoxes();
  return result;
}

export class NotAFunction extends ScriptError {
  constructor(
    readonly called: string,
    value: Value,
    hint?: string,
  ) {
    super(`${called} is ${describe(value)}, not a function`, hint);
  }
}

/** Why the call cannot be made. `name` is the callee as the script wrote it, if it is a name. */
export function badCall(callee: Value, count: number, name?: string): ScriptError {
  if (callee instanceof UnlabFunction) {
    const habit = callee.modulePath === null && foreignNames().FOREIGN_CALLS.get(callee.name);
    return new ScriptError(
      `${callee.qualifiedName} takes ${argumentCounts(callee)}, but was given ${count}`,
      [usageOf(callee), habit].filter(Boolean).join('. '),
    );
  }
  const subject = name ?? 'this';
  const shown = name ?? 'x';
  let hint: string | undefined;
  if (callee instanceof Matrix) {
    hint = `Parentheses only call. Index with square brackets: ${shown}[1, 2], or ${shown}[:, 1].`;
  } else if (typeof callee === 'string' || isSequence(callee)) {
    hint = `Parentheses only call. Index with square brackets: ${shown}[1].`;
  }
  return new NotAFunction(subject, callee, hint);
}

export function usageOf(callee: UnlabFunction): string {
  return `Usage: ${callee.signatures.join(' or ')}`;
}

function argumentCounts({ minArguments: min, maxArguments: max }: UnlabFunction): string {
  if (min === max) return countOf(min, 'argument');
  if (max === MANY) return `at least ${countOf(min, 'argument')}`;
  return `${min} ${max === min + 1 ? 'or' : 'to'} ${countOf(max, 'argument')}`;
}
