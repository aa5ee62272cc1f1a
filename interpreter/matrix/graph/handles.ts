// The table of handles that have a node. A handle gives its node up when it is released, or when
// a collection finds that the program has dropped it.
import { Matrix } from '../matrix';
import { checkStackRoom, collectHeap, findSurvivors } from './collector';
import type { Node } from './node';

/**
 * Held strongly until its first full collection, so a temporary never costs a WeakRef. The table
 * starts large, because the copy that growing leaves behind would keep young handles alive.
 */
const handles = new Array<Matrix | WeakRef<Matrix> | undefined>(2048);
const nodes: (Node | undefined)[] = [];
const freeSlots: number[] = [];
let freeCount = 0;

export function countHandles(): number {
  return nodes.length - freeCount;
}

function attach(handle: Matrix, node: Node): Node {
  const slot = (handle.slot = freeCount > 0 ? freeSlots[--freeCount] : nodes.length);
  handles[slot] = handle;
  nodes[slot] = node;
  node.references++;
  return (handle.node = node);
}

export function handleOf(node: Node): Matrix {
  const handle = new Matrix(node.rows, node.columns, node);
  attach(handle, node);
  return handle;
}

export function nodeOf(handle: Matrix): Node {
  if (handle.node !== undefined) return handle.node;
  if (handle.makeNode === undefined) throw new Error('a matrix was used after its release');
  return attach(handle, handle.makeNode(handle));
}

/** The node of every handle, in no order. There are gaps, and a node may be there twice. */
export function heldNodes(): readonly (Node | undefined)[] {
  return nodes;
}

function vacate(slot: number): void {
  const node = nodes[slot]!;
  handles[slot] = undefined;
  nodes[slot] = undefined;
  freeSlots[freeCount++] = slot;
  if (node.references > 1) node.references--;
  else node.release();
}

/** Says that nobody will use this handle again. */
export function release(handle: Matrix): void {
  if (handle.slot < 0 || handle.isPinned) return;
  vacate(handle.slot);
  handle.slot = -1;
  handle.node = undefined;
}

export function releaseHandlesOf(wanted: ReadonlySet<unknown>): void {
  nodes.forEach((node, slot) => {
    if (!wanted.has(node)) return;
    const entry = handles[slot];
    const handle = entry instanceof WeakRef ? entry.deref() : entry;
    if (handle === undefined) vacate(slot);
    else release(handle);
  });
}

/** Makes `release` ignore a handle, which is then left to a collection. */
export function pin(handle: Matrix): void {
  handle.isPinned = true;
}

/** Gives up the nodes of unreachable handles. Gives the size of the JavaScript heap. */
export function sweepHandles(): number {
  weakenHandles();
  const heapBytes = collectHeap();
  handles.forEach((entry, slot) => {
    if (entry instanceof WeakRef && entry.deref() === undefined) vacate(slot);
  });
  return heapBytes;
}

/** A function of its own, so that no handle lingers in a register during the collection. */
function weakenHandles(): void {
  handles.forEach((entry, slot) => {
    if (entry instanceof Matrix) handles[slot] = new WeakRef(entry);
  });
}

/** Always reachable, so its absence from the survivors means that they cannot be listed. */
const WITNESS = new Matrix(0, 0, undefined);
let canListSurvivors: boolean | undefined;

/** Like `sweepHandles`, but finds only the handles that were dropped soon after they were made. */
export function sweepYoungHandles(): void {
  checkStackRoom();
  canListSurvivors ??= findSurvivors(new WeakSet([WITNESS])).includes(WITNESS);
  if (!canListSurvivors) return;
  const suspects = new WeakSet<Matrix>();
  const slots = moveStrongHandles(suspects);
  for (const survivor of findSurvivors(suspects)) handles[survivor.slot] = survivor;
  for (const slot of slots) if (handles[slot] === undefined) vacate(slot);
}

/** Gives the slots that it emptied. */
function moveStrongHandles(suspects: WeakSet<Matrix>): number[] {
  const slots: number[] = [];
  for (let slot = 0; slot < nodes.length; slot++) {
    const entry = handles[slot];
    if (!(entry instanceof Matrix)) continue;
    suspects.add(entry);
    handles[slot] = undefined;
    slots.push(slot);
  }
  return slots;
}
