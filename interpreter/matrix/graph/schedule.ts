// When work happens. Every operation waits until a value is read, and then all that the value
// depends on runs as one plan. A program that reads nothing is cut now and then, at places that
// recur in a loop, so that its plans do too.
import { Interrupted } from '../../base/failures.part';
import { currentBackend, finishWork, homeBackend, isFusing } from '../devices';
import type { Matrix } from '../matrix';
import { isConstant, recorder, releaseLoose, tape } from './build';
import { handleOf, heldNodes } from './handles';
import { collectGarbage, collectIfDue, collectYoung, hasTooManyHandles } from './memory';
import { totals, type Node } from './node';
import { compute, graph } from './replay';

/** The weight from which a cut is looked for: that many nodes, or a tenth of a second's work. */
const CUT_WEIGHT = 2048;
/** A cut inside a gradient stores every value so far, so it is left for the very long. */
const TRACED_CUT_WEIGHT = 2 ** 17;
const FEW_HANDLES = 10_000;
const MOST_LANDMARKS = 4096;
/** When pending work alone keeps this much alive, it is computed. */
const MOST_PINNED_BYTES = 2 ** 25;
/** Storing this much for handles that may be dead costs more than a young collection. */
const DOUBTFUL_BYTES = 2 ** 25;
/** Inside a step. */
const PATIENCE = 3;

/** A hash of the last few operations, and those at which there has been a cut before. */
let recent = 0;
const landmarks = new Set<number>();
/** What has failed or been stopped. Cuts leave it alone: it is tried again only where it is read. */
const failed = new WeakSet<Node>();

/** Ends an operation of the program: gives its result a handle, and keeps the graph bounded. */
export function adopt(node: Node): Matrix {
  const handle = handleOf(node);
  releaseLoose();
  recent = ((recent << 3) + node.tag + 61 * node.rows + 17 * node.columns) & 0xffffff;
  if (totals.weight > CUT_WEIGHT) considerCut();
  // A slot is never past the most handles that there have been.
  if (handle.slot > FEW_HANDLES && hasTooManyHandles()) collectGarbage();
  if (!isFusing) evaluate(node);
  return handle;
}

function considerCut(): void {
  if (tape.active !== 0 && totals.weight < TRACED_CUT_WEIGHT) return;
  if (!landmarks.has(recent)) {
    if (totals.weight < 2 * CUT_WEIGHT) return;
    if (landmarks.size === MOST_LANDMARKS) landmarks.clear();
    landmarks.add(recent);
  }
  evaluateAll();
}

export function isWaiting(node: Node | undefined): node is Node {
  return node !== undefined && node.block === undefined && !isConstant(node);
}

/** In the order of their making, which unlike that of the handles is the same in each pass. */
function heldAndWaiting(): Node[] {
  const waiting = heldNodes().filter((node): node is Node => isWaiting(node) && !failed.has(node));
  return waiting.sort((a, b) => a.order - b.order);
}

function evaluateAll(): void {
  let roots = heldAndWaiting();
  if (roots.reduce((bytes, node) => bytes + 4 * node.rows * node.columns, 0) > DOUBTFUL_BYTES) {
    collectYoung();
    roots = heldAndWaiting();
  }
  for (const root of roots) root.retain();
  try {
    evaluateTogether(roots);
  } catch (error) {
    if (error instanceof Interrupted) throw error;
    evaluateEach(roots);
  } finally {
    for (const root of roots) root.release();
  }
}

/** One at a time they may fit, and a value that was lost does not hold up the others. */
function evaluateEach(roots: readonly Node[]): void {
  let failure: unknown;
  for (const root of roots) {
    const wasLost = root.isLost;
    try {
      if (!wasLost) evaluate(root);
    } catch (error) {
      if (error instanceof Interrupted) throw error;
      failure ??= error;
    }
    if (root.block === undefined) setAside([root]);
  }
  if (failure !== undefined) throw failure;
}

function setAside(roots: readonly Node[]): void {
  graph.walk(roots);
  for (const node of graph.nodes) {
    failed.add(node);
    totals.weight -= node.weight;
    node.weight = 0;
  }
}

/** The caller holds the roots. */
export function evaluateTogether(roots: readonly Node[]): void {
  const waiting = roots.filter(isWaiting);
  if (waiting.length > 0) computeWaiting(waiting);
}

/** Stores a node that the caller holds, unless it is a constant. */
export function evaluate(node: Node): void {
  recorder.current?.read.push(node);
  if (isWaiting(node)) computeWaiting([node]);
}

function computeWaiting(roots: readonly Node[]): void {
  try {
    compute(roots);
  } catch (error) {
    if (error instanceof Interrupted) setAside(roots);
    throw error;
  }
  afterWork();
}

export function afterWork(): void {
  reviewMemory(tape.active === 0 ? 1 : PATIENCE);
}

/** To be called before memory is taken for elements from outside. */
export function makeRoom(): void {
  reviewMemory(PATIENCE);
}

function reviewMemory(patience: number): void {
  if (!collectIfDue(currentBackend() ?? homeBackend(), patience)) return;
  graph.walk(heldAndWaiting());
  if (graph.spentBytes > MOST_PINNED_BYTES) evaluateAll();
}

/** Computes all that is pending and still held, and waits for the device. */
export function synchronize(): void {
  if (totals.weight > 0) evaluateAll();
  finishWork();
}
