// Reverse-mode differentiation. A gradient is built from ordinary nodes by the rules in the table,
// so it is fused and replayed like other code, and an outer gradient can follow it in turn.
import { ScriptError } from '../../base/failures.part';
import { shapeText, type Matrix } from '../matrix';
import type { Direction } from '../operations';
import { isRowMajor } from '../plan/plan';
import type { Patch } from '../table/operation';
import { add, apply, concat, constant, isConstant, releaseLoose, tape, trace } from './build';
import { handleOf, nodeOf } from './handles';
import { Node, totals } from './node';
import { prepareToRemember, recall, walkForward } from './recall';
import { afterWork, evaluateTogether } from './schedule';

/** A bit for each fits V8's small integers. */
const DEEPEST = 30;
/**
 * A step whose forward graph has this weight is computed apart from what comes before and after, so that its plan is
 * made only once. A lighter one is left to merge with the update that follows.
 */
const LONG_STEP = 96;

let depth = 0;
let wasLong = false;

/** The shares of one node's gradient. It holds a reference to each. */
class Shares {
  whole: Node | undefined = undefined;
  patches: Patch[] | undefined = undefined;

  add(share: Node | Patch): void {
    if (!(share instanceof Node)) {
      share.values.retain();
      (this.patches ??= []).push(share);
      return;
    }
    const earlier = this.whole;
    this.whole = (earlier === undefined ? share : add(earlier, share)).retain();
    earlier?.release();
  }

  /** Patches go into one matrix, and not each into zeros of its own. */
  total(of: Node): Node {
    const { whole, patches } = this;
    if (patches === undefined) return whole!;
    const joined = tiled(patches, of, 'down') ?? tiled(patches, of, 'across');
    if (joined !== undefined) return whole === undefined ? joined : add(whole, joined);
    let sum = whole ?? constant(of.rows, of.columns, 0);
    for (const { values, row, column, listed } of patches) {
      sum = listed
        ? apply('scatterAdd', [sum, values], listed)
        : apply('addAt', [sum, values, row, column]);
    }
    return sum;
  }

  release(): void {
    this.whole?.release();
    this.patches?.forEach(({ values }) => values.release());
  }
}

/** The patches joined, if they are bands that cover the node exactly. Equal bands are added. */
function tiled(patches: readonly Patch[], of: Node, way: Direction): Node | undefined {
  const isDown = way === 'down';
  const startOf = (patch: Patch): number => (isDown ? patch.row : patch.column);
  const lengthOf = ({ rows, columns }: Node): number => (isDown ? rows : columns);
  const isBand = ({ values, listed }: Patch): boolean =>
    !listed && (isDown ? values.columns === of.columns : values.rows === of.rows);
  if (!patches.every(isBand)) return undefined;
  const bands: Node[][] = [];
  let start = -1;
  let end = 0;
  for (const patch of [...patches].sort((a, b) => startOf(a) - startOf(b))) {
    const length = lengthOf(patch.values);
    if (startOf(patch) === end) bands.push([patch.values]);
    else if (startOf(patch) === start && start + length === end) bands.at(-1)!.push(patch.values);
    else return undefined;
    start = startOf(patch);
    end = start + length;
  }
  if (end !== lengthOf(of)) return undefined;
  const parts = bands.map((band) => band.reduce((sum, next) => add(sum, next)));
  return concat(parts, way);
}

/** Goes back over the tape from `start` on. Leaves the parameters' shares in `shares`. */
function runBackward(start: number, bit: number, shares: Map<Node, Shares>, parameters: number) {
  const { nodes } = tape;
  for (let index = nodes.length - 1; index >= start + parameters; index--) {
    const node = nodes[index];
    const own = shares.get(node);
    const { derivative } = node.operation;
    if (own === undefined || derivative === 'none') continue;
    const gradient = own.total(node).retain();
    try {
      const { operands } = node;
      for (let position = 0; position < operands.length; position++) {
        const operand = operands[position];
        if (typeof operand === 'number' || (operand.traces & bit) === 0) continue;
        const share = derivative(gradient, node, position);
        if (share === undefined) continue;
        let target = shares.get(operand);
        if (target === undefined) shares.set(operand, (target = new Shares()));
        target.add(share);
      }
    } finally {
      gradient.release();
    }
  }
}

/** Takes the bit off the tape, and with it the nodes that no other gradient follows. */
function clearTape(start: number, bit: number): void {
  const { nodes } = tape;
  let kept = start;
  for (let index = start; index < nodes.length; index++) {
    const node = nodes[index];
    if ((node.traces &= ~bit) !== 0) {
      nodes[kept++] = node;
      continue;
    }
    if (node.block !== undefined) node.dropOperands();
    node.release();
  }
  nodes.length = kept;
}

export interface Derivative {
  value: Matrix;
  /** Null where the value does not depend on the parameter. */
  gradients: (Matrix | null)[];
}

/** A gradient that happens to be constant still depends on what the result does: its slope is 0. */
function followed(gradient: Node | undefined, shape: Node, outer: number): Node | undefined {
  if (outer === 0 || (gradient !== undefined && (gradient.traces & outer) === outer))
    return gradient;
  const node = gradient ? apply('same', [gradient]) : constant(shape.rows, shape.columns, 0);
  trace(node, outer);
  return node;
}

/**
 * The parameters' nodes, which the caller then holds. Those that are computed are stored by rows, so
 * that a first step looks just like the next.
 */
function settle(parameters: readonly Matrix[]): Node[] {
  const given = parameters.map(nodeOf);
  if (depth > 0) return given.map((node) => node.retain());
  if (wasLong) evaluateTogether(given);
  const sources = given.map((node) => {
    const isAskew = node.block !== undefined && !isRowMajor(node, node.rows, node.columns);
    return (isAskew || isConstant(node) ? apply('byRows', [node]) : node).retain();
  });
  releaseLoose();
  try {
    evaluateTogether(sources.filter((node, index) => node !== given[index]));
    return sources;
  } catch (error) {
    for (const source of sources) source.release();
    throw error;
  }
}

function buildGradients(result: Node, starts: readonly Node[], start: number, bit: number) {
  const shares = new Map<Node, Shares>([[result, new Shares()]]);
  try {
    shares.get(result)!.add(constant(1, 1, 1));
    runBackward(start, bit, shares, starts.length);
    const outer = result.traces & tape.active;
    return handlesOf(starts.map((node) => followed(shares.get(node)?.total(node), node, outer)));
  } finally {
    for (const each of shares.values()) each.release();
  }
}

function handlesOf(gradients: readonly (Node | undefined)[]): (Matrix | null)[] {
  return gradients.map((node) => (node ? handleOf(node) : null));
}

/** Runs `f` as if inside a gradient by `starts`, which is never taken. */
export function whileTracing<Result>(starts: readonly Node[], f: () => Result): Result {
  checkDepth();
  const bit = 1 << depth++;
  const start = tape.nodes.length;
  try {
    for (const node of starts) trace(node, bit);
    tape.active |= bit;
    return f();
  } finally {
    depth--;
    tape.active &= ~bit;
    clearTape(start, bit);
  }
}

function checkDepth(): void {
  if (depth === DEEPEST) throw new ScriptError(`gradients can be nested ${DEEPEST} deep at most`);
}

/** `f` gets traced copies of the parameters, and gives a 1 x 1 matrix. */
export function differentiate(parameters: Matrix[], f: (traced: Matrix[]) => Matrix): Derivative {
  checkDepth();
  const sources = settle(parameters);
  const isOutermost = depth === 0;
  const bit = 1 << depth++;
  const start = tape.nodes.length;
  const weightBefore = totals.weight;
  let finish: ReturnType<typeof prepareToRemember> | undefined;
  let found: Derivative;
  try {
    const starts = sources.map((source) => apply('same', [source]));
    for (const node of starts) trace(node, bit);
    tape.active |= bit;
    const result = nodeOf(f(starts.map(handleOf)));
    if (result.rows !== 1 || result.columns !== 1) {
      throw new ScriptError(`a gradient needs a single number, not a ${shapeText(result)} matrix`);
    }
    tape.active &= ~bit;
    const value = handleOf(result);
    let known: (Node | undefined)[] | undefined;
    if (isOutermost) wasLong = totals.weight - weightBefore > LONG_STEP;
    if (isOutermost && wasLong) {
      evaluateTogether(sources);
      const forward = walkForward([result, ...starts]);
      known = recall(forward, starts);
      if (known === undefined) finish = prepareToRemember(forward);
    }
    found = {
      value,
      gradients: known ? handlesOf(known) : buildGradients(result, starts, start, bit),
    };
  } finally {
    depth--;
    tape.active &= ~bit;
    releaseLoose();
    clearTape(start, bit);
    for (const source of sources) source.release();
  }
  finish?.(
    nodeOf(found.value),
    found.gradients.map((each) => each?.node),
  );
  if (isOutermost && wasLong) afterWork();
  return found;
}
