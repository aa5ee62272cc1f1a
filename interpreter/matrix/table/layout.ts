// The operations that only move elements: views, selections, and putting parts together.
import { ScriptError } from '../../base/failures.part';
import { apply, constant, listed, reduce, reshape, slice, transpose } from '../graph/build';
import type { Directed, Listed, Shaped } from '../graph/build';
import type { Node, Operand } from '../graph/node';
import { shapeText, type Shape } from '../matrix';
import { isRowMajor, moved, restrided, transposed, type View } from '../plan/plan';
import type { Planner } from '../plan/planner';
import { first, operandAt, type Description, type Settings } from './operation';
import { withSameRowSums } from './windows';

export interface Custom extends Settings {
  /** Gives a share for each input. The inputs follow the result among the operands. */
  backward(gradient: Node, input: number): Node | undefined;
}

/** One that `needsRows` is a view only of what is stored by rows. */
function view<Own extends Settings>(
  own: Omit<Description<Own>, 'lower'>,
  needsRows = false,
): Description<Own> {
  return {
    ...own,
    work: () => 0,
    lower(planner, node) {
      const source = operandAt(node, 0);
      const mayChoose =
        needsRows && source.block === undefined && source.operation.name === 'product';
      let seen = mayChoose ? planner.dense(source, false) : planner.view(source);
      let strides = own.strides!(node, seen.rowStride, seen.columnStride);
      if (strides === undefined) {
        seen = planner.dense(source, false);
        strides = own.strides!(node, seen.rowStride, seen.columnStride)!;
      }
      planner.alias(node, restrided(seen, strides[0], strides[1]));
    },
  };
}

const sameStrides = (_: Node, down: number, across: number): [number, number] => [down, across];

function broadcastShape(operands: readonly Operand[], wanted: Shaped): Shape {
  const { rows, columns } = first(operands);
  if ((rows === wanted.rows || rows === 1) && (columns === wanted.columns || columns === 1)) {
    return wanted;
  }
  throw new ScriptError(`cannot repeat ${rows}x${columns} to fill ${shapeText(wanted)}`);
}

function reshapedShape(operands: readonly Operand[], wanted: Shaped): Shape {
  const { rows, columns } = first(operands);
  if (rows * columns === wanted.rows * wanted.columns) return wanted;
  throw new ScriptError(
    `cannot reshape ${rows}x${columns} to ${shapeText(wanted)}`,
    `the number of elements must stay ${rows * columns}`,
  );
}

function joinedShape(operands: readonly Operand[], { way }: Directed): Shape {
  const isDown = way === 'down';
  const model = first(operands);
  let length = 0;
  for (const part of operands as Node[]) {
    if (isDown ? part.columns !== model.columns : part.rows !== model.rows) {
      throw new ScriptError(
        `cannot put ${shapeText(model)} ${isDown ? 'above' : 'beside'} ${shapeText(part)}`,
        `all parts need the same number of ${isDown ? 'columns' : 'rows'}`,
      );
    }
    length += isDown ? part.rows : part.columns;
  }
  return isDown ? { rows: length, columns: model.columns } : { rows: model.rows, columns: length };
}

/** Where each part of a concatenation starts. Remembered, since each part's share asks. */
let lastJoined: { node: Node; starts: number[] } | undefined;

function startsOf(node: Node & { settings: Directed }): number[] {
  if (lastJoined?.node === node) return lastJoined.starts;
  const starts = [0];
  for (const part of node.operands as Node[]) {
    starts.push(starts.at(-1)! + (node.settings.way === 'down' ? part.rows : part.columns));
  }
  lastJoined = { node, starts };
  return starts;
}

const concat: Description<Directed> = {
  shape: joinedShape,
  derivative(g, node, index) {
    const { rows, columns } = operandAt(node, index);
    const start = startsOf(node)[index];
    const isDown = node.settings.way === 'down';
    return slice(g, isDown ? start : 0, isDown ? 0 : start, rows, columns);
  },
  lower(planner, node) {
    const isDown = node.settings.way === 'down';
    const parts = node.operands as Node[];
    const model = parts.find(({ rows, columns }) => rows > 1 && columns > 1);
    const output = planner.allocate(node, model ? planner.prefersColumns(model) : !isDown);
    const starts = startsOf(node);
    parts.forEach((part, index) => {
      if (starts[index + 1] === starts[index]) return;
      planner.writePart(
        part,
        moved(output, isDown ? starts[index] : 0, isDown ? 0 : starts[index]),
      );
    });
  },
};

function launchList(
  planner: Planner,
  kind: 'gather' | 'scatter' | 'scatterAdd',
  node: Node & { settings: Listed },
  input: View,
  output: View,
): void {
  const isDown = node.settings.way === 'down';
  const whole = operandAt(node, 0);
  planner.launch({
    kind,
    rows: node.settings.list.length,
    columns: isDown ? whole.columns : whole.rows,
    size: isDown ? whole.rows : whole.columns,
    list: planner.listOf(node),
    input: isDown ? input : transposed(input),
    output: isDown ? output : transposed(output),
  });
}

const take: Description<Listed> = {
  shape(operands, { way, list }) {
    const { rows, columns } = first(operands);
    return way === 'down' ? { rows: list.length, columns } : { rows, columns: list.length };
  },
  derivative: (values, { settings }) => ({ values, row: 0, column: 0, listed: settings }),
  lower(planner, node) {
    const source = operandAt(node, 0);
    const input = planner.view(source);
    const output = planner.allocate(node, planner.prefersColumns(source));
    launchList(planner, 'gather', node, input, output);
  },
};

/** The operands are the whole, the part, and the part's row and column. */
function placement(isAdded: boolean): Description {
  return {
    shape: first,
    derivative(g, node, index) {
      const { rows, columns } = operandAt(node, 1);
      const [, , row, column] = node.operands as number[];
      if (index === 1) return slice(g, row, column, rows, columns);
      return isAdded ? g : apply('setAt', [g, constant(rows, columns, 0), row, column]);
    },
    lower(planner, node) {
      const part = operandAt(node, 1);
      const input = planner.apart(part, operandAt(node, 0));
      const region = planner.shifted(planner.copyOf(operandAt(node, 0), node), node);
      planner.update(part, input, region, isAdded);
    },
    work: (node) => operandAt(node, 1).rows * operandAt(node, 1).columns,
  };
}

/** The operands are the whole and the part. */
function scattering(kind: 'scatter' | 'scatterAdd'): Description<Listed> {
  return {
    shape: first,
    derivative(g, node, index) {
      const { rows, columns } = operandAt(node, 1);
      const settings = listed(node.settings.way, node.settings.list);
      if (index === 1) return apply('take', [g], settings);
      return kind === 'scatterAdd' ? g : apply(kind, [g, constant(rows, columns, 0)], settings);
    },
    lower(planner, node) {
      const input = planner.apart(operandAt(node, 1), operandAt(node, 0));
      launchList(planner, kind, node, input, planner.copyOf(operandAt(node, 0), node));
    },
    work: (node) => operandAt(node, 1).rows * operandAt(node, 1).columns,
  };
}

/** The same value, stored densely one way. */
function relaying(byColumns: boolean): Description {
  return {
    shape: first,
    derivative: (g) => g,
    lower: (planner, node) => planner.alias(node, planner.dense(operandAt(node, 0), byColumns)),
  };
}

export const LAYOUT = {
  /** Elements from outside. It is stored from the start. */
  data: {
    shape: (_, settings) => settings,
    derivative: 'none',
    lower() {
      throw new Error('a matrix was used after its release');
    },
  } satisfies Description<Shaped>,

  /** Its one operand is the value. It takes no memory: kernels get the value as a scalar. */
  constant: {
    shape: (_, settings) => settings,
    derivative: 'none',
    lower: (planner, node) => planner.postpone(node),
  } satisfies Description<Shaped>,

  /** A node of its own for the same value, which a gradient starts from. */
  same: view({ shape: first, derivative: (g) => g, strides: sameStrides }),
  detach: view({ shape: first, derivative: 'none', strides: sameStrides }),
  custom: view<Custom>({
    shape: first,
    derivative: (g, node, index) => (index > 0 ? node.settings.backward(g, index - 1) : undefined),
    strides: sameStrides,
  }),

  transpose: view<Shaped>({
    shape: (_, settings) => settings,
    derivative: (g) => transpose(g),
    strides: (_, down, across) => [across, down],
  }),

  broadcast: view<Shaped>({
    shape: broadcastShape,
    derivative(g, node) {
      const { rows, columns } = operandAt(node, 0);
      const isDown = rows !== node.rows;
      if (!isDown) return reduce('sum', withSameRowSums(g), 'across');
      return reduce('sum', g, columns === node.columns ? 'down' : 'all');
    },
    strides(node, down, across) {
      const { rows, columns } = operandAt(node, 0);
      return [rows === node.rows ? down : 0, columns === node.columns ? across : 0];
    },
  }),

  reshape: view<Shaped>(
    {
      shape: reshapedShape,
      derivative: (g, node) => reshape(g, operandAt(node, 0).rows, operandAt(node, 0).columns),
      strides(node, rowStride, columnStride) {
        const { rows, columns } = operandAt(node, 0);
        return isRowMajor({ rowStride, columnStride }, rows, columns)
          ? [node.columns, 1]
          : undefined;
      },
    },
    true,
  ),

  /** The operands are the matrix, and the first row and column. */
  slice: {
    shape: (_, settings) => settings,
    derivative(values, node) {
      return { values, row: node.operands[1] as number, column: node.operands[2] as number };
    },
    lower(planner, node) {
      planner.alias(node, planner.shifted(planner.view(operandAt(node, 0)), node));
    },
  } satisfies Description<Shaped>,

  byRows: relaying(false),
  byColumns: relaying(true),

  concat,
  take,
  setAt: placement(false),
  addAt: placement(true),
  scatter: scattering('scatter'),
  scatterAdd: scattering('scatterAdd'),
};
