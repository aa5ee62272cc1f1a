// Lists the graph behind some values, and writes its signature: numbers that are equal for two
// graphs just when one plan serves both.
import { HAS_LIST, type Block, type Node } from './node';

/** In a larger graph nothing is overwritten, so what happens to be held cannot change its plan. */
const MOST_NODES_TO_SPEND = 512;
/** By weight. Longer work must stay interruptible, which it is not once it overwrites an input. */
const MOST_WORK_TO_SPEND = 1536;

const NUMBER = -1;
/** The room that a node's words need beside its operands', also those that follow all the nodes. */
const WORDS_OF_A_NODE = 12;

/** What a run of a plan takes from outside, and what decides where it runs. */
export interface Inputs {
  readonly blocks: readonly Block[];
  readonly scalars: readonly number[];
  readonly lists: readonly Int32Array[];
  /** The part of the nodes' weight that is work on elements. */
  readonly work: number;
  readonly nodeCount: number;
  /** The elements of the largest matrix. */
  readonly largest: number;
}

export class Graph implements Inputs {
  /** The roots first. Each has its position as its `index`, and counts its `uses` in the graph. */
  nodes: Node[] = [];
  /** Those of the stored nodes. Each has its position as its `slot`. */
  blocks: Block[] = [];
  /** For each block, whether it is free once the graph is computed, and may be overwritten. */
  readonly isSpent: boolean[] = [];
  scalars: number[] = [];
  lists: Int32Array[] = [];
  /** The memory that only this graph keeps alive. */
  spentBytes = 0;
  work = 0;
  nodeCount = 0;
  largest = 0;

  /** Good until the next walk. */
  signature = new Int32Array(1024);
  length = 0;
  hash = 0;
  private visit = 0;

  /** The caller holds a reference to each root. */
  walk(roots: readonly Node[], maySpend = true): void {
    this.list(roots, false);
    const { nodes, blocks, signature, isSpent } = this;
    let at = this.length;
    let hash = this.hash;
    for (let index = 0; index < nodes.length; index++) {
      const node = nodes[index];
      if (node.block === undefined)
        hash = (hash + (signature[at++] = node.references > node.uses ? index : -1)) | 0;
      else if (node.references === node.uses) node.block.spentViews++;
    }
    maySpend &&= nodes.length <= MOST_NODES_TO_SPEND && this.work <= MOST_WORK_TO_SPEND;
    let spentBytes = 0;
    for (let slot = 0; slot < blocks.length; slot++) {
      const { references, spentViews, elements } = blocks[slot];
      if (references === spentViews) spentBytes += 4 * elements;
      isSpent[slot] = maySpend && references === spentViews;
      hash = ((hash << 5) - hash + (signature[at++] = isSpent[slot] ? 1 : 0)) | 0;
    }
    this.spentBytes = spentBytes;
    this.length = at;
    this.hash = hash & 0x3fffffff;
  }

  /** All that a gradient goes back through. The signature is no plan's, and tells the roots apart. */
  walkTape(roots: readonly Node[]): void {
    this.list(roots, true);
    const signature = this.reserve(this.length, roots.length + 1);
    for (let index = 0; index < roots.length; index++)
      signature[this.length++] = roots[index].index;
    signature[this.length++] = NUMBER - 1;
    this.hash = ~this.hash & 0x3fffffff;
  }

  private reserve(used: number, more: number): Int32Array<ArrayBuffer> {
    if (used + more <= this.signature.length) return this.signature;
    const larger = new Int32Array(2 * (used + more));
    larger.set(this.signature);
    return (this.signature = larger);
  }

  private list(roots: readonly Node[], followsTape: boolean): void {
    const visit = ++this.visit;
    const nodes: Node[] = (this.nodes = []);
    const blocks: Block[] = (this.blocks = []);
    const scalars: number[] = (this.scalars = []);
    const lists: Int32Array[] = (this.lists = []);
    let { signature } = this;
    let room = signature.length - WORDS_OF_A_NODE;
    let count = 0;
    let at = 0;
    let hash = 0;
    let work = 0;
    let largest = 0;
    for (let index = 0; index < roots.length; index++) {
      const root = roots[index];
      if (root.visit === visit) continue;
      root.visit = visit;
      root.uses = 0;
      nodes[(root.index = count++)] = root;
    }
    for (let next = 0; next < count; next++) {
      const node = nodes[next];
      const { rows, columns, block, operands, traces } = node;
      if (at + operands.length > room) {
        signature = this.reserve(at, operands.length + WORDS_OF_A_NODE);
        room = signature.length - WORDS_OF_A_NODE;
      }
      signature[at++] = rows;
      signature[at++] = columns;
      if (rows * columns > largest) largest = rows * columns;
      // Each step of the hash keeps to V8's small integers, which unoptimized code need not box.
      hash = (hash * 31 + (rows & 0xffff) + 7 * (columns & 0xffff)) & 0xffffff;
      if (block !== undefined) {
        if (block.visit !== visit) {
          block.visit = visit;
          block.spentViews = 0;
          blocks[(block.slot = blocks.length)] = block;
        }
        signature[at++] = NUMBER - block.slot;
        signature[at++] = block.elements;
        // The stride of a single row or column means nothing.
        const rowStride = (signature[at++] = rows === 1 ? 0 : node.rowStride);
        signature[at++] = columns === 1 ? 0 : node.columnStride;
        hash = (hash * 31 + (rowStride & 0xffff) + block.slot) & 0xffffff;
        if (!followsTape || traces === 0) continue;
      }
      const { tag } = node;
      if (node.weight > 1) work += node.weight - 1;
      signature[at++] = tag;
      if (followsTape) signature[at++] = traces;
      signature[at++] = operands.length;
      hash = (hash * 31 + (tag & 0xffff)) & 0xffffff;
      if (tag & HAS_LIST) signature[at++] = (lists[lists.length] = node.settings.list!).length;
      for (let index = 0; index < operands.length; index++) {
        const operand = operands[index];
        if (typeof operand === 'number') {
          scalars[scalars.length] = operand;
          signature[at++] = NUMBER;
          continue;
        }
        if (operand.visit !== visit) {
          operand.visit = visit;
          operand.uses = 0;
          nodes[(operand.index = count++)] = operand;
        }
        // A node on the tape keeps its operands, so they are held just as by a handle.
        if (traces === 0) operand.uses++;
        hash = (hash * 31 + (signature[at++] = operand.index)) & 0xffffff;
      }
    }
    this.reserve(at, count + blocks.length);
    this.work = work;
    this.nodeCount = count;
    this.largest = largest;
    this.length = at;
    this.hash = hash;
  }
}
