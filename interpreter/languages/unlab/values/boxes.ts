// How compiled code gets a float into a container or across a call without making a box for it.
import { stamps } from './ownership';
import { Float, type Value } from './value';

/** Never the current stamp. */
const LENT = -1;
const lentBoxes = [new Float(NaN, LENT)];

/**
 * The box for the argument at this position in every call, the first of which also takes results.
 * Whoever gets one takes its number out, or calls `kept`, before any other script code runs.
 */
export function lentBox(position: number): Float {
  return (lentBoxes[position] ??= new Float(NaN, LENT));
}

const RESULT_BOX = lentBox(0);

function filled(box: Float, value: number): Float {
  (box as { value: number }).value = value;
  return box;
}

/** For the result of `invoke`. */
export function lend(value: number): Float {
  return filled(RESULT_BOX, value);
}

export function kept(value: Value): Value {
  return value instanceof Float && value.stamp === LENT ? new Float(value.value) : value;
}

/**
 * The box for a float that replaces `old` in a container: the same one, if it is in no other place.
 * Reuse takes no step that making a box has not taken, or V8 would discard its code at the first.
 */
export function refill(old: Value | undefined, value: number): Float {
  const box = old instanceof Float ? old : RESULT_BOX;
  return filled(box.stamp === stamps.current ? box : new Float(value, stamps.current), value);
}

/** Takes a store back. `number` is what `old` had, if it is a box. */
export function restore(
  owner: Record<string | number, Value>,
  key: string | number,
  old: Value | undefined,
  number: number,
): void {
  if (old === undefined) delete owner[key];
  else owner[key] = old instanceof Float ? filled(old, number) : old;
}
