// Turns pending element-wise operations into as few kernels as a back end's limits allow.
import type { Backend, BackendLimits, Strided } from '../backend';
import { chooseBackend } from '../devices';
import { findKernel, INPUT, RESULTS, SCALAR, type Word } from './kernel-cache';
import { allocateBlock, blockOf, collectToSpare, LEAST_YOUNG_ALLOWANCE, moveTo } from './memory';
import type { Block, Node } from './node';

/** Longer kernels save little more traffic, and take long to compile. */
const KERNEL_OPERATIONS = 96;

let lastVisit = 0;

/** Makes a pending node a stored one. Any other node is left alone. */
export function evaluate(root: Node): void {
  if (root.op === undefined) return;
  root.retain();
  try {
    const { elements } = root;
    const pending: Node[] = [];
    const hasGpuInput = findPending(root, ++lastVisit, pending);
    const count = pending.length;
    if (4 * elements * count > LEAST_YOUNG_ALLOWANCE) spareOutputs(root, pending);

    const backend = chooseBackend(elements, elements, hasGpuInput);
    const { limits } = backend;
    // An operation has at most three operands, and one output.
    if (4 * count <= limits.kernelBuffers && 3 * count <= limits.kernelScalars) {
      runKernel(pending, backend);
    } else runInParts(pending, backend);
  } finally {
    root.release();
  }
}

/**
 * Lists the pending nodes that `node` needs, each after its operands. Gives whether any of their
 * inputs is on a GPU.
 */
function findPending(node: Node, visit: number, found: Node[]): boolean {
  const { operands } = node;
  let hasGpuInput = false;
  node.visit = visit;
  for (let index = 0; index < operands.length; index++) {
    const operand = operands[index];
    if (typeof operand === 'number') continue;
    const isOnGpu =
      operand.op === undefined
        ? blockOf(operand).backend.name !== 'cpu'
        : operand.visit !== visit && findPending(operand, visit, found);
    if (isOnGpu) hasGpuInput = true;
  }
  found.push(node);
  return hasGpuInput;
}

/** Whatever has a handle must be stored, but in a loop most handles are overwritten variables. */
function spareOutputs(root: Node, pending: readonly Node[]): void {
  const isHeld = (node: Node) => node !== root && node.handles > 0;
  collectToSpare(() => 4 * root.elements * pending.filter(isHeld).length);
}

function runInParts(pending: Node[], backend: Backend): void {
  // In the order in which a script made them, few values are alive at any one cut.
  pending.sort((a, b) => a.order - b.order);
  for (let from = 0; from < pending.length;) {
    const to = endOfKernel(pending, from, backend.limits);
    runKernel(pending.slice(from, to), backend);
    from = to;
  }
}

/** Where the longest run of nodes from `from` that fits one kernel ends. */
function endOfKernel(pending: readonly Node[], from: number, limits: BackendLimits): number {
  const visit = ++lastVisit;
  const last = Math.min(pending.length, from + KERNEL_OPERATIONS);
  let end = from + 1;
  let buffers = 0;
  let scalars = 0;
  for (let index = from; index < last; index++) {
    const node = pending[index];
    for (const operand of node.operands) {
      if (typeof operand === 'number') scalars++;
      else if (operand.op !== undefined) buffers -= --operand.outsideUses === 0 ? 1 : 0;
      else if (operand.visit !== visit) {
        operand.visit = visit;
        buffers++;
      }
    }
    node.outsideUses = node.references;
    buffers++;
    if (buffers <= limits.kernelBuffers && scalars <= limits.kernelScalars) end = index + 1;
  }
  return end;
}

/** Lists the inputs and scalars. Also leaves each node's `position` and its `outsideUses`. */
function writeOperations(members: readonly Node[], inputs: Node[], scalars: number[]): Word[] {
  const visit = ++lastVisit;
  const program: Word[] = [];
  let position = 0;
  for (let member = 0; member < members.length; member++) {
    const node = members[member];
    const { operands } = node;
    for (let index = 0; index < operands.length; index++) {
      const operand = operands[index];
      let word = SCALAR;
      if (typeof operand === 'number') {
        scalars.push(operand);
        position++;
      } else if (operand.op !== undefined || operand.visit === visit) {
        operand.outsideUses--;
        word = operand.position;
      } else {
        inputs.push(operand);
        operand.visit = visit;
        operand.position = position++;
        word = INPUT;
      }
      program.push(word);
    }
    node.outsideUses = node.references;
    node.position = position++;
    program.push(node.op!);
  }
  return program;
}

/** Inputs that are all stored by columns give such outputs, so that nothing has to be transposed. */
function prefersColumns(inputs: readonly Node[]): boolean {
  let isAnyByColumns = false;
  for (let index = 0; index < inputs.length; index++) {
    if (inputs[index].isRowMajor) return false;
    isAnyByColumns ||= inputs[index].isColumnMajor;
  }
  return isAnyByColumns;
}

function runKernel(members: readonly Node[], backend: Backend): void {
  const sources: Node[] = [];
  const scalars: number[] = [];
  const program = writeOperations(members, sources, scalars);
  const transposed = prefersColumns(sources);
  const { rows, columns } = members[0];
  const inputs: Strided<unknown>[] = [];
  const outputs: unknown[] = [];
  const results: Node[] = [];
  const blocks: Block[] = [];
  try {
    for (let index = 0; index < sources.length; index++) {
      const source = sources[index];
      moveTo(source, backend);
      inputs.push(source.strided(transposed));
    }
    program.push(RESULTS);
    for (let index = 0; index < members.length; index++) {
      const node = members[index];
      if (node.outsideUses === 0) continue;
      const block = allocateBlock(backend, node);
      blocks.push(block);
      outputs.push(block.buffer);
      results.push(node);
      program.push(node.position);
    }
    backend.map(findKernel(program), {
      rows: transposed ? columns : rows,
      columns: transposed ? rows : columns,
      inputs,
      scalars,
      outputs,
    });
  } catch (error) {
    for (const block of blocks) block.free();
    throw error;
  }
  for (let index = 0; index < results.length; index++) {
    results[index].store(blocks[index], transposed ? 1 : columns, transposed ? rows : 1);
    results[index].dropOperands();
  }
}
