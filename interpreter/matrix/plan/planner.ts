// Turns a graph into a plan. Each operation lowers itself through the methods here, in the order in
// which the script made them. Element-wise operations and products wait until a value is needed,
// and are then launched together.
import type { Traits } from '../backend';
import { isConstant } from '../graph/build';
import type { Node } from '../graph/node';
import type { Graph } from '../graph/walk';
import type { Shape } from '../matrix';
import type { Axis } from '../operations';
import type { Lined } from '../table/lines';
import { byOrder, Fusion, isHeld, Value, type Factors, type Source } from './fusion';
import { ADD, COPY, KernelWriter } from './kernel';
import { denseView, isColumnMajor, isRowMajor, restrided, transposed, viewOf } from './plan';
import type { Kernel, KernelCall, Launch, Plan, View } from './plan';
import { shareSlots } from './sharing';

/** A plan, and how a run of it is tied to a graph. */
export interface BoundPlan {
  readonly plan: Plan;
  /** The slots that each run allocates, and the shape that a message about each names. */
  readonly outputs: readonly { slot: number; shape: Shape }[];
  /** Where each node that must be stored is afterwards. */
  readonly results: readonly { node: number; view: View }[];
  /** Shift i + 1 is shift `from`, plus two consecutive scalars times the strides. */
  readonly shifts: readonly { from: number; scalar: number; down: number; across: number }[];
}

/** In cycles for each element, beside those of a vector's multiply-add, which takes a half. */
const TRANSPOSING_COST = 0.5;

/** In nodes made meanwhile. */
const LONG_WAIT = 32;

export class Planner {
  private readonly values: Value[];
  private readonly slots: number[];
  private readonly launches: Launch[] = [];
  private readonly shifts: BoundPlan['shifts'][number][] = [];
  private readonly lists: number[] = [];
  private readonly fusion: Fusion;

  constructor(
    private readonly graph: Graph,
    private readonly traits: Traits,
  ) {
    const values = (this.values = graph.nodes.map(() => new Value()));
    this.fusion = new Fusion(values, traits);
    this.slots = graph.blocks.map((block) => block.elements);
    let scalars = 0;
    for (const node of graph.nodes) {
      const value = values[node.index];
      if (node.block !== undefined) {
        value.view = denseView(node.block.slot, node.rowStride, node.columnStride);
        continue;
      }
      value.firstScalar = scalars;
      if (node.settings.list) value.list = this.lists.push(node.settings.list.length) - 1;
      for (let index = 0; index < node.operands.length; index++) {
        const operand = node.operands[index];
        if (typeof operand === 'number') scalars++;
        else values[operand.index].noteUse(node);
      }
    }
  }

  finish(): BoundPlan {
    const { graph, values, slots } = this;
    const pending = graph.nodes.filter((node) => node.block === undefined).sort(byOrder);
    for (let index = 0; index < pending.length; index++) {
      const node = pending[index];
      const isLast = values[node.index].uses === 0;
      node.operation.lower(this, node);
      if (isLast ? !isConstant(node) : this.waitsInVain(node)) this.view(node);
    }
    const results = pending
      .filter((node) => isHeld(node))
      .map((node) => ({ node: node.index, view: this.keep(node) }));
    const kept = slots.map((_, slot) => slot < graph.blocks.length && !graph.isSpent[slot]);
    for (const { view } of results) kept[view.slot] = true;
    const shared = shareSlots(this.launches, slots, kept, this.traits.lanes > 0);
    for (const { view } of results) view.slot = shared.homes[view.slot];

    const isGiven = slots.map((_, slot) => slot < graph.blocks.length);
    const outputs: { slot: number; shape: Shape }[] = [];
    for (const { node, view } of results) {
      const { rows, columns } = graph.nodes[node];
      if (!isGiven[view.slot]) outputs.push({ slot: view.slot, shape: { rows, columns } });
      isGiven[view.slot] = true;
    }
    const inputs = graph.blocks.length;
    const isAtomic = shared.homes.some((home, slot) => home < inputs && home !== slot);
    const plan = { launches: shared.launches, slots, isGiven, lists: this.lists, isAtomic };
    return { plan, outputs, results, shifts: this.shifts };
  }

  /** Whether it is a product whose large factors would be kept long, to spare a pass over little. */
  private waitsInVain(node: Node): boolean {
    const { source, firstUse } = this.values[node.index];
    if (typeof source !== 'object' || firstUse - node.order < LONG_WAIT) return false;
    const { rows, columns, depth } = source;
    return depth * (rows + columns) > 2 * rows * columns;
  }

  /** A part of something larger is copied, so that it does not keep the whole alive. */
  private keep(node: Node): View {
    const view = this.view(node);
    if (view.shift === 0) return view;
    // A repeated vector stays one.
    const rows = view.rowStride === 0 ? 1 : node.rows;
    const columns = view.columnStride === 0 ? 1 : node.columns;
    const copy = this.newSlot({ rows, columns }, this.prefersColumns(node));
    this.copy({ rows, columns }, view, copy);
    return restrided(copy, rows === 1 ? 0 : copy.rowStride, columns === 1 ? 0 : copy.columnStride);
  }

  launch(launch: Launch): void {
    this.launches.push(launch);
  }

  listOf(node: Node): number {
    return this.values[node.index].list;
  }

  alias(node: Node, view: View): void {
    this.values[node.index].view = view;
  }

  private newSlot({ rows, columns }: Shape, byColumns: boolean): View {
    const slot = this.slots.push(rows * columns) - 1;
    return byColumns ? denseView(slot, 1, rows) : denseView(slot, columns, 1);
  }

  /** Gives the node a dense place of its own, which the caller's launches fill. */
  allocate(node: Node, byColumns: boolean): View {
    return (this.values[node.index].view = this.newSlot(node, byColumns));
  }

  /** Moves a view by the row and column that are the node's only numbers. */
  shifted(view: View, node: Node): View {
    const { slot, offset, rowStride: down, columnStride: across } = view;
    const scalar = this.values[node.index].firstScalar;
    const shift = this.shifts.push({ from: view.shift, scalar, down, across });
    return viewOf(slot, shift, offset, down, across);
  }

  /** Where the node's value lies. Launches whatever that waits for. */
  view(node: Node): View {
    const value = this.values[node.index];
    if (value.view === undefined) this.fuse(this.launchAllButLast(node), node, undefined);
    return value.view!;
  }

  dense(node: Node, byColumns: boolean): View {
    const value = this.values[node.index];
    if (value.view === undefined)
      this.fuse(this.launchAllButLast(node), node, undefined, byColumns);
    const fits = byColumns ? isColumnMajor : isRowMajor;
    if (fits(value.view!, node.rows, node.columns)) return value.view!;
    if (value.flipped === undefined || !fits(value.flipped, node.rows, node.columns)) {
      value.flipped = this.newSlot(node, byColumns);
      this.copy(node, value.view!, value.flipped);
    }
    return value.flipped;
  }

  /** A view that repeats nothing, and is contiguous one way or the other. */
  factor(node: Node): View {
    const view = this.view(node);
    const { rowStride, columnStride } = view;
    return Math.min(rowStride, columnStride) === 1 && rowStride !== columnStride
      ? view
      : this.dense(node, false);
  }

  /** The view of a part that is about to be written into `whole`, so not a view of that. */
  apart(part: Node, whole: Node): View {
    const view = this.view(part);
    if (view.slot !== this.values[whole.index].view?.slot) return view;
    const copy = this.newSlot(part, this.prefersColumns(part));
    this.copy(part, view, copy);
    return copy;
  }

  /** Starts `node` as a copy of `source`. The copy is left out if nothing else needs the source. */
  copyOf(source: Node, node: Node): View {
    const output = this.allocate(node, this.prefersColumns(source));
    this.write(source, output, false);
    return output;
  }

  writePart(part: Node, region: View): void {
    this.write(part, region, true);
  }

  private write(node: Node, target: View, isPart: boolean): void {
    const value = this.values[node.index];
    value.uses--;
    if (value.view !== undefined) this.copy(node, value.view, target, isPart);
    else this.fuse(this.launchAllButLast(node), node, { view: target, isPart });
  }

  update(part: Node, input: View, region: View, isAdded: boolean): void {
    if (!isAdded) return this.copy(part, input, region);
    const byColumns = this.runsDown(part, region);
    const fitting = this.fits(part, input, byColumns) ? input : this.dense(part, byColumns);
    this.map(ADD, part, byColumns, [region, fitting], [], [region], false);
  }

  private copy(shape: Shape, input: View, output: View, isPart = false): void {
    const byColumns = this.runsDown(shape, output);
    if (this.fits(shape, input, byColumns)) {
      this.map(COPY, shape, byColumns, [input], [], [output], isPart);
    } else
      this.launch({
        kind: 'copy',
        isPart,
        rows: shape.rows,
        columns: shape.columns,
        input,
        output,
      });
  }

  /** Whether a kernel that writes this view must go down its columns. */
  private runsDown({ rows, columns }: Shape, output: View): boolean {
    if (columns > 1 && output.columnStride === 1) return false;
    return rows === 1 || output.rowStride === 1;
  }

  private fits({ rows, columns }: Shape, view: View, byColumns: boolean): boolean {
    if (this.traits.lanes === 0) return true;
    return byColumns ? rows === 1 || view.rowStride <= 1 : columns === 1 || view.columnStride <= 1;
  }

  private fitted(node: Node, byColumns: boolean): View {
    const view = this.view(node);
    return this.fits(node, view, byColumns) ? view : this.dense(node, byColumns);
  }

  private map(
    kernel: Kernel,
    { rows, columns }: Shape,
    byColumns: boolean,
    inputs: View[],
    scalars: number[],
    outputs: View[],
    isPart: boolean,
    way?: Axis,
    groups = 1,
  ): void {
    const isTurned = byColumns && way !== undefined && way !== 'all';
    this.launch({
      kind: 'map',
      rows: byColumns ? columns : rows,
      columns: byColumns ? rows : columns,
      groups,
      along: isTurned ? (way === 'down' ? 'across' : 'down') : way,
      kernel,
      inputs: byColumns ? inputs.map(transposed) : inputs,
      scalars,
      outputs: byColumns ? outputs.map(transposed) : outputs,
      isPart,
    });
  }

  /** How many more of the nodes are stored by columns than by rows. */
  private leaning(nodes: readonly Node[]): number {
    let leaning = 0;
    for (let index = 0; index < nodes.length; index++) {
      const { rowStride, columnStride } = this.values[nodes[index].index].view!;
      if (rowStride > 0 && columnStride > 0) leaning += Math.sign(columnStride - rowStride);
    }
    return leaning;
  }

  private goesByColumns(shape: Shape, inputs: readonly Node[]): boolean {
    return shape.rows === 1 || shape.columns === 1 ? shape.rows > 1 : this.leaning(inputs) > 0;
  }

  /** Whether the node is, or would best be, stored column by column. Launches nothing. */
  prefersColumns(node: Node): boolean {
    const inputs: Node[] = [];
    if (this.values[node.index].view === undefined) this.fusion.findWaiting(node, inputs);
    else inputs.push(node);
    return this.goesByColumns(node, inputs);
  }

  postpone(node: Node): void {
    // A kernel has one product, so holding back a second would only keep its factors alive.
    let latest: Node | undefined;
    for (let index = 0; index < node.operands.length; index++) {
      const operand = node.operands[index];
      if (typeof operand === 'number' || this.fusion.productBehind(operand) === undefined) continue;
      const isLater = latest === undefined || operand.order > latest.order;
      const rival = latest && this.fusion.productBehind(latest);
      if (rival && rival !== this.fusion.productBehind(operand))
        this.view(isLater ? latest! : operand);
      if (isLater) latest = operand;
    }
    this.values[node.index].product = latest && this.fusion.productBehind(latest);
  }

  postponeProduct(node: Node, source: Source): void {
    this.values[node.index].source = source;
    this.values[node.index].product = node;
  }

  /** Cuts what `root` waits for into kernels that fit the device, and gives the last of them. */
  private launchAllButLast(root: Node): Node[] {
    let members = this.fusion.findWaiting(root, []);
    for (;;) {
      const end = this.fusion.endOfKernel(members);
      if (end === members.length) return members;
      this.fuse(members.slice(0, end), undefined, undefined);
      members = members.slice(end);
    }
  }

  /** Launches one kernel. `root` is stored, or written to `target` if there is one. */
  private fuse(
    members: readonly Node[],
    root: Node | undefined,
    target: { view: View; isPart: boolean } | undefined,
    wantsColumns?: boolean,
  ): void {
    const { values } = this;
    const shape = members[0];
    const { writer, inputs, scalars, stored } = this.fusion.writeMembers(
      members,
      target ? undefined : root,
    );
    const product = members.find((node) => values[node.index].source !== undefined);
    const source = product && values[product.index].source;
    // Only a plain product can be turned round, and any must be able to write its rows as vectors.
    const isFixed = source !== undefined && (typeof source === 'function' || !!source.inBlocks);
    let byColumns = target ? this.runsDown(shape, target.view) : wantsColumns;
    const isMisfit = isFixed && target !== undefined && byColumns;
    if (isMisfit && !stored.includes(root!)) stored.push(root!);
    if (isFixed) byColumns = false;
    byColumns ??= source
      ? this.isCheaperTurned(source as Factors, this.leaning(inputs))
      : this.goesByColumns(shape, inputs);

    const views = inputs.map((input) => this.fitted(input, byColumns));
    const outputs = stored.map((node) => this.allocate(node, byColumns));
    const results = stored.map((node) => values[node.index].position);
    const isPart = !isMisfit && target !== undefined && target.isPart;
    if (target && !isMisfit) {
      outputs.unshift(target.view);
      results.unshift(values[root!.index].position);
    }
    const kernel = writer.finish(results);
    if (source === undefined) this.map(kernel, shape, byColumns, views, scalars, outputs, isPart);
    else this.multiply(source, byColumns, { kernel, inputs: views, scalars, outputs, isPart });
    if (isMisfit) this.copy(shape, this.view(root!), target.view, target.isPart);
  }

  /** Whether B' * A' is cheaper than A * B, whose vectors run along the rows of B. */
  private isCheaperTurned({ rows, columns, depth, a, b }: Factors, leaning: number): boolean {
    const { lanes } = this.traits;
    if (lanes === 0) return leaning > 0;
    const cost = (m: number, n: number, isContiguous: boolean, misfits: number): number =>
      (m * Math.ceil(n / lanes) * depth) / 2 +
      TRANSPOSING_COST * n * ((isContiguous ? 0 : depth) + 2 * m * Math.max(0, misfits));
    const asItIs = cost(rows, columns, b.columnStride === 1, leaning);
    // What follows is likelier to go by rows.
    return 1.15 * cost(columns, rows, a.rowStride === 1, -leaning) < asItIs;
  }

  private multiply(source: Source, byColumns: boolean, call: KernelCall): void {
    if (typeof source === 'function') return this.launch(source(call));
    const { rows, columns, depth, a, b, batch, inBlocks } = source;
    const place = inBlocks ?? (byColumns ? transposed : (view: View) => view);
    this.launch({
      kind: 'product',
      rows: byColumns ? columns : rows,
      columns: byColumns ? rows : columns,
      depth,
      a: byColumns ? transposed(b) : a,
      b: byColumns ? transposed(a) : b,
      batch,
      kernel: call.kernel,
      inputs: call.inputs.map(place),
      scalars: call.scalars,
      outputs: call.outputs.map(place),
      isPart: call.isPart,
    });
  }

  /** Gives `node` one value for each line of its operand, which is computed on the way if it waits. */
  reduce(node: Node, way: Axis, write: (k: KernelWriter, x: number) => number): void {
    const x = node.operands[0] as Node;
    const value = this.values[x.index];
    const isFused = value.view === undefined && this.fusion.productBehind(x) === undefined;
    if (!isFused) this.view(x);
    value.uses--;
    const members = isFused ? this.launchAllButLast(x) : [];
    const { writer, inputs, scalars, stored } = this.fusion.writeMembers(members, undefined);
    const position = isFused ? value.position : writer.leaf('input', inputs.push(x) - 1);
    const results = [write(writer, position), ...stored.map((each) => this.positionOf(each))];
    const byColumns = this.goesByColumns(x, inputs);
    const views = inputs.map((input) => this.fitted(input, byColumns));
    const line = restrided(this.allocate(node, false), +(way === 'across'), +(way === 'down'));
    const outputs = [line, ...stored.map((each) => this.allocate(each, byColumns))];
    this.map(writer.finish(results), x, byColumns, views, scalars, outputs, false, way);
  }

  private positionOf(node: Node): number {
    return this.values[node.index].position;
  }

  /** An operand with fewer rows than the node is the same for every group. */
  alongLines(
    node: Node,
    { way, groups }: Lined,
    write: (k: KernelWriter, inputs: number[]) => number,
  ): void {
    const operands = node.operands as Node[];
    for (const operand of operands) this.view(operand);
    const whole = operands.filter((operand) => operand.rows === node.rows);
    const byColumns = this.goesByColumns(node, whole);
    const rows = node.rows / groups;
    const inGroups = (view: View, isShared: boolean): View =>
      restrided(view, view.rowStride, view.columnStride, [isShared ? 0 : rows * view.rowStride, 0]);
    const views = operands.map((x) => inGroups(this.fitted(x, byColumns), !whole.includes(x)));
    const output = inGroups(this.allocate(node, byColumns), false);
    const writer = new KernelWriter();
    const inputs = operands.map((_, index) => writer.leaf('input', index));
    const kernel = writer.finish([write(writer, inputs)]);
    const shape = { rows, columns: node.columns };
    this.map(kernel, shape, byColumns, views, [], [output], false, way, groups);
  }
}
