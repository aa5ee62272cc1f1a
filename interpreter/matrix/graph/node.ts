// The values behind handles. Nodes and blocks count their references, so that memory which the
// JavaScript collector cannot see is freed at a known moment.
import type { Backend, Strided } from '../backend';
import type { ElementOp } from '../operations';

/** In all blocks. */
export let liveBytes = 0;

/** A back end's buffer, shared by the nodes that view it. */
export class Block {
  references = 0;

  constructor(
    public backend: Backend,
    public buffer: unknown,
    readonly elements: number,
  ) {
    liveBytes += 4 * elements;
  }

  free(): void {
    liveBytes -= 4 * this.elements;
    if (!this.backend.isLost) this.backend.free(this.buffer);
  }
}

export type Operand = Node | number;

const NO_OPERANDS: readonly Operand[] = [];
let nextOrder = 0;

/** The nodes that wait to be computed, in no order. */
export const pendingNodes: Node[] = [];

/** A value that is stored (`block`), pending (`op`) or the same everywhere (`constant`). */
export class Node {
  readonly order = nextOrder++;
  readonly elements: number;
  /** From handles, pending consumers and operations in progress. Its maker owns the first. */
  references = 1;
  /** How many of the references are handles. */
  handles = 0;

  block: Block | undefined = undefined;
  rowStride = 0;
  columnStride = 0;
  /** Stored row by row. */
  isRowMajor = false;
  /** Stored column by column. A vector that is not repeated is both. */
  isColumnMajor = false;

  constant: number | undefined = undefined;

  op: ElementOp | undefined = undefined;
  operands = NO_OPERANDS;
  /** The longest chain of pending operations that ends here. */
  depth = 0;
  pendingIndex = -1;

  /** Working state of the walk or kernel that is numbered `visit`. */
  visit = 0;
  position = 0;
  outsideUses = 0;

  constructor(
    readonly rows: number,
    readonly columns: number,
  ) {
    this.elements = rows * columns;
  }

  get isLost(): boolean {
    return dependsOnLost(this, new Set());
  }

  /** The view of a stored node, or of its transpose. */
  strided(transposed = false): Strided<unknown> {
    return {
      buffer: this.block!.buffer,
      rowStride: transposed ? this.columnStride : this.rowStride,
      columnStride: transposed ? this.rowStride : this.columnStride,
    };
  }

  defer(op: ElementOp, operands: readonly Operand[], depth: number): this {
    this.op = op;
    this.operands = operands;
    this.depth = depth;
    this.pendingIndex = pendingNodes.push(this) - 1;
    return this;
  }

  store(block: Block, rowStride: number, columnStride: number): this {
    const { rows, columns } = this;
    block.references++;
    this.block = block;
    this.rowStride = rowStride;
    this.columnStride = columnStride;
    this.isRowMajor =
      (rows === 1 || rowStride === columns) && (columns === 1 || columnStride === 1);
    this.isColumnMajor =
      (rows === 1 || rowStride === 1) && (columns === 1 || columnStride === rows);
    return this;
  }

  /** Lets go of the recipe of a pending node, once the value is stored or unwanted. */
  dropOperands(): void {
    const { operands, pendingIndex } = this;
    this.op = undefined;
    this.operands = NO_OPERANDS;
    this.depth = 0;
    if (pendingNodes[pendingIndex] === this) {
      const last = pendingNodes.pop()!;
      if (last !== this) pendingNodes[(last.pendingIndex = pendingIndex)] = last;
    }
    releaseAll(operands);
  }

  retain(): this {
    this.references++;
    return this;
  }

  release(): void {
    if (--this.references > 0) return;
    const { block } = this;
    this.block = undefined;
    if (this.op !== undefined) this.dropOperands();
    else if (block !== undefined && --block.references === 0) block.free();
  }
}

export function releaseAll(operands: readonly Operand[]): void {
  for (let index = 0; index < operands.length; index++) {
    const operand = operands[index];
    if (typeof operand !== 'number') operand.release();
  }
}

function dependsOnLost(node: Operand, seen: Set<Node>): boolean {
  if (typeof node === 'number' || seen.has(node)) return false;
  if (node.block !== undefined) return node.block.backend.isLost;
  seen.add(node);
  return node.operands.some((operand) => dependsOnLost(operand, seen));
}
