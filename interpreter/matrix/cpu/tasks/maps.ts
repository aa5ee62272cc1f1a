// The tasks of fused kernels, copies, lists and running sums.
import { COPY, SUM } from '../../plan/kernel';
import { areUniform, denseView, isFold, moved, passesBefore } from '../../plan/plan';
import { restrided, transposed } from '../../plan/plan';
import type { CopyLaunch, Kernel, KernelCall, ListLaunch, MapLaunch } from '../../plan/plan';
import type { ScanLaunch, View } from '../../plan/plan';
import type { Code } from '../compiler';
import { writeMap } from '../kernels/map';
import { POLYNOMIAL_OPS, VECTOR_OPS } from '../kernels/math';
import { writeListed, writeStridedCopy, writeTransposer } from '../kernels/moves';
import type { Records } from '../records';
import { COMBINE, FOLDS, PARTIAL_FLOATS, SCAN } from '../runner';
import {
  countFinePieces,
  countPieces,
  LINE_FLOATS,
  shareOf,
  type Setting,
  type Task,
} from './task';

/** What is known of each kernel. Equal kernels are different objects, so it goes by their keys. */
interface Facts {
  /** In nanoseconds: for each vector, and for each element of the calls to JavaScript. */
  readonly perVector: number;
  readonly perElement: number;
  readonly passes: number;
  /** Whether output 0 is the same all along a line. */
  readonly isUniform: boolean;
  readonly number: number;
}

/** A narrower band of columns would defeat the prefetching of its rows. In cache lines. */
const LEAST_LINES = 64;

const MOST_FACTS = 2 ** 14;
const facts = new Map<string, Facts>();
let nextNumber = 0;

function factsOf(kernel: Kernel): Facts {
  let known = facts.get(kernel.key);
  if (known !== undefined) return known;
  let perVector = 1 + 2 * kernel.results.length;
  let perElement = 0;
  for (const { op, operands } of kernel.instructions) {
    if (op in POLYNOMIAL_OPS) perVector += 7;
    else if (op === 'input' || isFold(op)) perVector += 2;
    else if (op === 'div' || op === 'sqrt') perVector += 4;
    else if (op in VECTOR_OPS) perVector += 0.4;
    else if (operands.length > 0) perElement += 30;
  }
  const passes = Math.max(...passesBefore(kernel));
  const isUniform = passes > 0 && areUniform(kernel)[kernel.results[0]];
  known = { perVector, perElement, passes, isUniform, number: nextNumber++ };
  if (facts.size === MOST_FACTS) facts.clear();
  facts.set(kernel.key, known);
  return known;
}

export function costOfKernel(kernel: Kernel, rows: number, columns: number, lanes: number): number {
  const { perVector, perElement } = factsOf(kernel);
  return rows * (Math.ceil(columns / lanes) * perVector + columns * perElement);
}

export interface Rectangle {
  readonly rows: number;
  readonly columns: number;
  readonly groups?: number;
  readonly along?: MapLaunch['along'];
  /** The kernel's one fold is left for `COMBINE` to finish. */
  readonly isPartial?: boolean;
}

function isFlat(views: readonly View[], columns: number): boolean {
  for (let index = 0; index < views.length; index++) {
    const { rowStride, columnStride } = views[index];
    if (columnStride > 1 || rowStride !== columns * columnStride) return false;
  }
  return true;
}

export function recordMap(out: Records, call: KernelCall, rectangle: Rectangle): Code {
  const { kernel, inputs, outputs, scalars } = call;
  const { groups = 1, along, isPartial = false } = rectangle;
  let { rows, columns } = rectangle;
  const { number, isUniform } = factsOf(kernel);
  const views = inputs.concat(outputs);
  const length = along === 'down' ? rows : columns;
  if (along !== 'down' && along !== 'across' && rows > 1 && isFlat(views, columns)) {
    columns *= rows;
    rows = 1;
  }
  let repeated = 0;
  for (let index = 0; index < inputs.length; index++) {
    if (inputs[index].columnStride === 0) repeated |= 1 << index;
  }
  // An output that lies along the line has a value for each element, even if they are all equal.
  const isReducing = isUniform && outputs[0].steps === undefined;
  const key = `map ${number} ${repeated} ${along} ${isPartial} ${isReducing}`;
  const code = out.compiler.code(key, (r) =>
    writeMap(r, kernel, { along, repeated, isPartial }, isReducing),
  );
  const { words } = out.call(code);
  words.push(groups, rows, columns);
  out.float(length);
  for (let index = 0; index < views.length; index++) {
    const view = views[index];
    out.address(view);
    words.push((4 * view.rowStride) | 0, view.steps === undefined ? 0 : (4 * view.steps[0]) | 0);
  }
  for (let index = 0; index < scalars.length; index++) out.scalar(scalars[index]);
  return code;
}

/** The call for the part that starts at an element, in a block of a batch. */
export function movedCall(
  call: KernelCall,
  row: number,
  column: number,
  inner = 0,
  outer = 0,
): KernelCall {
  if (row + column + inner + outer === 0) return call;
  const move = (view: View): View => inBlock(view, row, column, inner, outer);
  const { kernel, scalars } = call;
  return { kernel, inputs: call.inputs.map(move), scalars, outputs: call.outputs.map(move) };
}

export function inBlock(
  view: View,
  row: number,
  column: number,
  inner: number,
  outer: number,
): View {
  const { steps } = view;
  return moved(view, row, column, steps === undefined ? 0 : inner * steps[0] + outer * steps[1]);
}

export function plainCall(kernel: Kernel, inputs: View[], output: View): KernelCall {
  return { kernel, inputs, scalars: [], outputs: [output] };
}

export function addMap(setting: Setting, launch: MapLaunch): void {
  const { out, tasks, threads, lanes, bandedSlots } = setting;
  const { kernel, rows, columns, groups, inputs, outputs } = launch;
  const { passes, isUniform } = factsOf(kernel);
  const cost = 20 + groups * costOfKernel(kernel, rows, columns, lanes);
  const isOneFold = passes === 1 && isUniform && outputs[0].steps === undefined;
  const along = isOneFold && rows === 1 && launch.along === 'across' ? 'all' : launch.along;
  const isPart = launch.isPart === true;
  if (countPieces(cost, threads, Infinity) === 1) {
    const write = () => recordMap(out, launch, launch);
    tasks.push({ reads: inputs, writes: outputs, isPart, cost, pieces: 1, write });
    return;
  }
  const task = { reads: inputs, writes: outputs, isPart, cost };

  const lines = Math.ceil(columns / LINE_FLOATS);
  // Each thread keeps to what it wrote before, which is in its own cache.
  const followsColumns = inputs.some(({ slot, rowStride }) => bandedSlots.get(slot) === rowStride);
  const byColumns =
    along === 'down' || (along !== 'across' && (followsColumns || rows < Math.min(lines, 64)));
  const byGroups = groups >= Math.min(2 * threads, byColumns ? lines : rows) && groups > 1;
  const most = byGroups ? groups : byColumns ? lines : rows;
  const isBanded = byColumns && !byGroups;
  const pieces = Math.max(
    countPieces(cost, threads, most),
    countFinePieces(cost, threads, isBanded ? most / LEAST_LINES : most),
  );
  if (isBanded) for (const view of outputs) bandedSlots.set(view.slot, view.rowStride);

  const isPartial = along === 'all';
  const partials = isPartial
    ? denseView(setting.temporary(pieces * PARTIAL_FLOATS), 0, 0)
    : undefined;
  let codeLanes = lanes;
  const write = (piece: number): void => {
    const [group, groupCount] = byGroups ? shareOf(groups, piece, pieces) : [0, groups];
    const [row, height] = byGroups || byColumns ? [0, rows] : shareOf(rows, piece, pieces);
    const [column, width] = isBanded ? shareOf(columns, piece, pieces, LINE_FLOATS) : [0, columns];
    let call = movedCall(launch, row, column, group);
    if (partials) {
      call = {
        ...call,
        outputs: [moved(partials, 0, 0, piece * PARTIAL_FLOATS), ...call.outputs.slice(1)],
      };
    }
    const rectangle = { rows: height, columns: width, groups: groupCount, along, isPartial };
    codeLanes = recordMap(out, call, rectangle).lanes;
  };
  if (partials === undefined) return void tasks.push({ ...task, pieces, write });
  tasks.push({ ...task, writes: [partials, ...outputs.slice(1)], pieces, write });
  const fold = FOLDS.indexOf(kernel.instructions[kernel.results[0]].op as (typeof FOLDS)[number]);
  tasks.push({
    reads: [partials],
    writes: [outputs[0]],
    isPart: false,
    cost: 500,
    pieces: 1,
    write: () =>
      out
        .call(COMBINE)
        .address(partials)
        .address(outputs[0])
        .count(pieces)
        .count(fold)
        .count(codeLanes),
  });
}

/** Adds a task whose pieces each write all the elements of a result, and then the sum of those. */
export function addSumOfPieces(
  setting: Setting,
  task: Omit<Task, 'isPart' | 'write'> & { write(piece: number, own: View): void },
  result: View,
  elements: number,
): void {
  const { pieces } = task;
  const sums = pieces === 1 ? result : denseView(setting.temporary(pieces * elements), elements);
  const write = (piece: number): void => task.write(piece, moved(sums, piece, 0));
  setting.tasks.push({ ...task, writes: [sums, ...task.writes], isPart: false, write });
  if (pieces === 1) return;
  const call = plainCall(SUM, [sums], restrided(result, 0, 1));
  const shape = { rows: pieces, columns: elements, groups: 1 };
  addMap(setting, { kind: 'map', ...call, ...shape, along: 'down' });
}

/** Copies `groups` rectangles, each `steps[0]` after the last in both views. */
export function recordCopy(
  out: Records,
  input: View,
  output: View,
  rows: number,
  columns: number,
  groups = 1,
): void {
  if (output.columnStride !== 1 && output.rowStride === 1) {
    return recordCopy(out, transposed(input), transposed(output), columns, rows, groups);
  }
  if (output.columnStride === 1 && input.columnStride <= 1) {
    recordMap(out, plainCall(COPY, [input], output), { rows, columns, groups });
  } else if (output.columnStride === 1 && input.rowStride === 1) {
    out.call(out.compiler.code('transpose', writeTransposer));
    out
      .address(input)
      .stride(input.columnStride)
      .stride(input.steps?.[0] ?? 0);
    out
      .address(output)
      .stride(output.rowStride)
      .stride(output.steps?.[0] ?? 0);
    out.count(groups).count(columns).count(rows);
  } else {
    const code = out.compiler.code('strided copy', writeStridedCopy);
    out.call(code).view(input).view(output).count(rows).count(columns);
  }
}

export function addCopy({ out, tasks, threads }: Setting, launch: CopyLaunch): void {
  const { rows, columns, input, output } = launch;
  const cost = 30 + 0.5 * rows * columns;
  const byColumns = columns > rows;
  const pieces = countPieces(cost, threads, Math.max(rows, columns) / LINE_FLOATS);
  const write = (piece: number): void => {
    const [start, count] = shareOf(byColumns ? columns : rows, piece, pieces, LINE_FLOATS);
    const [from, to] = [input, output].map((view) =>
      moved(view, byColumns ? 0 : start, byColumns ? start : 0),
    );
    recordCopy(out, from, to, byColumns ? rows : count, byColumns ? count : columns);
  };
  tasks.push({
    reads: [input],
    writes: [output],
    isPart: launch.isPart === true,
    cost,
    pieces,
    write,
  });
}

export function addListed({ out, tasks, threads, listSlot }: Setting, launch: ListLaunch): void {
  const { kind, rows, columns, input, output } = launch;
  const list = denseView(listSlot(launch.list), 1);
  const [listed, plain] = kind === 'gather' ? [input, output] : [output, input];
  const byRows = columns > 1 && input.columnStride === 1 && output.columnStride === 1;
  const cost = 30 + rows * (byRows ? 20 + 0.4 * columns : 2 * columns);
  // Rows may meet where they are added, but columns cannot.
  const splitsList = kind === 'gather' && (byRows || columns < LINE_FLOATS);
  const pieces = countPieces(cost, threads, splitsList ? rows : columns / LINE_FLOATS);
  const write = (piece: number): void => {
    const [row, height] = splitsList ? shareOf(rows, piece, pieces) : [0, rows];
    const [column, width] = splitsList
      ? [0, columns]
      : shareOf(columns, piece, pieces, LINE_FLOATS);
    out.call(out.compiler.code(`${kind} ${byRows}`, (r) => writeListed(r, kind, byRows)));
    out.view(moved(listed, 0, column)).view(moved(plain, row, column));
    out
      .address(moved(list, row, 0))
      .count(height)
      .count(width);
  };
  tasks.push({ reads: [input, list], writes: [output], isPart: false, cost, pieces, write });
}

export function addScan({ out, tasks, threads }: Setting, launch: ScanLaunch): void {
  const { rows, columns, input, output } = launch;
  const cost = 300 + 2 * rows * columns;
  const pieces = countPieces(cost, threads, columns / LINE_FLOATS);
  const write = (piece: number): void => {
    const [column, width] = shareOf(columns, piece, pieces, LINE_FLOATS);
    out
      .call(SCAN)
      .address(moved(input, 0, column))
      .address(moved(output, 0, column));
    out.count(width).count(output.columnStride).count(rows).count(output.rowStride);
  };
  tasks.push({ reads: [input], writes: [output], isPart: false, cost, pieces, write });
}
