// Which of the nodes that wait share a kernel, and that kernel's instructions.
import type { Traits } from '../backend';
import { isConstant } from '../graph/build';
import type { Node } from '../graph/node';
import type { Shape } from '../matrix';
import type { ElementOp } from '../operations';
import { KernelWriter } from './kernel';
import type { KernelCall, Launch, Pair, View } from './plan';

export interface Factors extends Shape {
  readonly depth: number;
  readonly a: View;
  readonly b: View;
  readonly batch: Pair;
  /** Makes a view of the whole result into one of its blocks. */
  inBlocks?(view: View): View;
}

/** A product, or what makes the launch of something like one whose result goes by rows. */
export type Source = Factors | ((call: KernelCall) => Launch);

/** What is known of a node. */
export class Value {
  view: View | undefined = undefined;
  /** A dense copy that lies the other way round. */
  flipped: View | undefined = undefined;
  /** By consumers that have not been fused with it. */
  uses = 0;
  firstScalar = 0;
  list = 0;
  source: Source | undefined = undefined;
  /** The product behind it, which may still wait. */
  product: Node | undefined = undefined;
  /** Working state of the walk or kernel that is numbered `visit`. */
  visit = 0;
  position = 0;
  outsideUses = 0;
  /** The `order` of its earliest consumer. */
  firstUse = -1;

  noteUse({ order }: Node): void {
    if (this.uses++ === 0 || order < this.firstUse) this.firstUse = order;
  }
}

/** A kernel that is being written. */
interface Fused {
  readonly writer: KernelWriter;
  readonly inputs: Node[];
  readonly scalars: number[];
  /** The members whose values must be stored. */
  readonly stored: Node[];
}

/** By something outside the graph, so that its value must be stored. */
export function isHeld(node: Node): boolean {
  return node.references > node.uses && !isConstant(node);
}

export function byOrder(a: Node, b: Node): number {
  return a.order - b.order;
}

export class Fusion {
  private visits = 0;

  constructor(
    private readonly values: readonly Value[],
    private readonly traits: Traits,
  ) {}

  productBehind(node: Node): Node | undefined {
    const { view, product } = this.values[node.index];
    return view === undefined && product && !this.values[product.index].view ? product : undefined;
  }

  /** The nodes that wait and that `root` needs, oldest first. `inputs` gets what they read. */
  findWaiting(root: Node, inputs: Node[]): Node[] {
    const { values } = this;
    const visit = ++this.visits;
    const members = [root];
    for (let next = 0; next < members.length; next++) {
      if (values[members[next].index].source !== undefined) continue;
      const { operands } = members[next];
      for (let index = 0; index < operands.length; index++) {
        const operand = operands[index];
        if (typeof operand === 'number' || values[operand.index].visit === visit) continue;
        values[operand.index].visit = visit;
        (values[operand.index].view === undefined ? members : inputs).push(operand);
      }
    }
    return members.length > 1 ? members.sort(byOrder) : members;
  }

  /** The length of the longest run of the first members that fits one kernel. */
  endOfKernel(members: readonly Node[]): number {
    if (members.length === 1) return 1;
    const { values, traits } = this;
    const visit = ++this.visits;
    // Room for one more output: a region, or a fold's results.
    let buffers = 1;
    let end = 1;
    let hasProduct = false;
    for (let next = 0; next < Math.min(members.length, traits.kernelOperations); next++) {
      const node = members[next];
      const value = values[node.index];
      if (value.source !== undefined) {
        if (hasProduct) break;
        hasProduct = true;
        buffers += 2;
      } else {
        for (let index = 0; index < node.operands.length; index++) {
          const operand = node.operands[index];
          if (typeof operand === 'number') continue;
          const used = values[operand.index];
          if (used.view === undefined) buffers -= --used.outsideUses === 0 ? 1 : 0;
          else if (used.visit !== visit) buffers++;
          used.visit = visit;
        }
      }
      value.outsideUses = value.uses + (isHeld(node) ? 1 : 0);
      if (++buffers <= traits.kernelBuffers) end = next + 1;
    }
    return end;
  }

  /** Writes the members' instructions, and leaves each one's `position`. */
  writeMembers(members: readonly Node[], wanted: Node | undefined): Fused {
    const { values } = this;
    const visit = ++this.visits;
    const writer = new KernelWriter();
    const inputs: Node[] = [];
    const scalars: number[] = [];
    for (let next = 0; next < members.length; next++) {
      const node = members[next];
      const value = values[node.index];
      if (value.source !== undefined) {
        value.position = writer.leaf('product');
        continue;
      }
      let scalar = value.firstScalar;
      const positions = node.operands.map((operand) => {
        if (typeof operand === 'number') return writer.leaf('scalar', scalars.push(scalar++) - 1);
        const used = values[operand.index];
        used.uses--;
        if (used.view !== undefined && used.visit !== visit) {
          used.visit = visit;
          used.position = writer.leaf('input', inputs.push(operand) - 1);
        }
        return used.position;
      });
      value.position = isConstant(node)
        ? positions[0]
        : writer.step(node.operation.name as ElementOp, ...positions);
    }
    const isStored = (node: Node): boolean =>
      node === wanted ||
      isHeld(node) ||
      (values[node.index].uses > 0 && (members.length > 1 || !isConstant(node)));
    return { writer, inputs, scalars, stored: members.filter(isStored) };
  }
}
