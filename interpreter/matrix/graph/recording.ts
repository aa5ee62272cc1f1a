// The nodes that a function made of its inputs, kept so that they can be made again for other inputs
// without running it. The caller answers for it that the function would do the same again.
import type { Matrix } from '../matrix';
import { apply, broadcast, constant, isConstant, make, recorder, releaseLoose } from './build';
import type { Made } from './build';
import { whileTracing } from './gradient';
import { handleOf, nodeOf, releaseHandlesOf } from './handles';
import type { Node, Operand } from './node';

/** Puts a node at its place in the list of values, from those before it. */
type Step = (values: Node[]) => Node;

export class Recording {
  constructor(
    private readonly steps: readonly Step[],
    private readonly outputs: readonly number[],
  ) {}

  /** The outputs for these inputs. They are loose: what the caller does not take is let go. */
  play(inputs: readonly Node[]): Node[] {
    const { steps } = this;
    const values = inputs.slice();
    for (let index = 0; index < steps.length; index++) values.push(steps[index](values));
    return this.outputs.map((place) => values[place]);
  }
}

function stepOf({ node, operands, draw }: Made, placeOf: (node: Node) => number): Step {
  const { operation, rows, columns, settings } = node;
  if (draw !== undefined) return draw;
  if (operation.name === 'data') return keeping(node);
  if (isConstant(node)) return constantStep(rows, columns, operands[0] as number);
  const places = operands.map((operand) => (typeof operand === 'number' ? -1 : placeOf(operand)));
  // A repeated number must become a constant again, which kernels take as a scalar.
  if (operation.name === 'broadcast') return broadcastStep(places[0], rows, columns);
  const numbers = operands.map((operand): Operand => (typeof operand === 'number' ? operand : 0));
  return operationStep(operation, rows, columns, settings, places, numbers);
}

// Functions of their own, so that a step keeps no node of the recorded run alive.
function operationStep(
  operation: Node['operation'],
  rows: number,
  columns: number,
  settings: Node['settings'],
  places: readonly number[],
  numbers: readonly Operand[],
): Step {
  return (values) => {
    const operands = numbers.slice();
    for (let index = 0; index < places.length; index++) {
      if (places[index] >= 0) operands[index] = values[places[index]];
    }
    return make(operation, rows, columns, operands, settings);
  };
}

function constantStep(rows: number, columns: number, value: number): Step {
  return () => constant(rows, columns, value);
}

function broadcastStep(place: number, rows: number, columns: number): Step {
  const shape = { rows, columns };
  return (values) => broadcast(values[place], shape);
}

/** By a handle, which goes with the recording. */
function keeping(node: Node): Step {
  const handle = handleOf(node);
  return () => nodeOf(handle);
}

/** Only what the outputs need, and every draw, since each moves the random numbers on. */
function compile(made: readonly Made[], starts: readonly Node[], outputs: readonly Node[]) {
  const places = new Map(starts.map((node, place) => [node, place]));
  const needed = new Set<Operand>(outputs);
  for (let index = made.length - 1; index >= 0; index--) {
    const { node, operands, draw } = made[index];
    if (draw !== undefined) needed.add(node);
    if (needed.has(node)) for (const operand of operands) needed.add(operand);
  }
  const steps: Step[] = [];
  const add = (node: Node, step: Step): number => {
    places.set(node, starts.length + steps.length);
    return starts.length + steps.push(step) - 1;
  };
  const placeOf = (node: Node): number => places.get(node) ?? add(node, keeping(node));
  for (const each of made) if (needed.has(each.node)) add(each.node, stepOf(each, placeOf));
  return new Recording(steps, outputs.map(placeOf));
}

/** The nodes that would differ in another run. */
function findVarying(made: readonly Made[], starts: readonly Node[]): Set<Operand> {
  const varying = new Set<Operand>(starts);
  for (const { node, operands, draw } of made) {
    if (draw !== undefined || operands.some((operand) => varying.has(operand))) varying.add(node);
  }
  return varying;
}

/**
 * Runs `f` on stand-ins, computing only what it reads. Those of `numbers` are followed as by a
 * gradient, so that the language keeps them as matrices. Undefined if `f` has read a value that
 * depends on an input. Afterwards every handle on such a value has been released.
 */
export function record(
  matrices: readonly Node[],
  numbers: readonly Node[],
  f: (standIns: Matrix[]) => Node[],
): Recording | undefined {
  const starts = [...matrices, ...numbers].map((node) => apply('same', [node]).retain());
  const made: Made[] = [];
  const read: Node[] = [];
  let varying: Set<Operand> | undefined;
  try {
    recorder.current = { made, read };
    const outputs = whileTracing(starts.slice(matrices.length), () => f(starts.map(handleOf)));
    recorder.current = undefined;
    varying = findVarying(made, starts);
    return read.some((node) => varying!.has(node)) ? undefined : compile(made, starts, outputs);
  } finally {
    recorder.current = undefined;
    releaseLoose();
    // They may lie in containers, and would be computed for nothing at the next cut.
    releaseHandlesOf(varying ?? findVarying(made, starts));
    for (const { node, held } of made) for (const each of [node, ...held]) each.release();
    for (const node of starts) node.release();
  }
}
