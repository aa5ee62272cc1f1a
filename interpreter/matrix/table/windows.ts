// The operations that slide a window over pictures. A picture is a column, channel after channel.
import { apply, reshape } from '../graph/build';
import type { Node } from '../graph/node';
import { countWindows, type ConvolutionLaunch, type Window } from '../plan/plan';
import { MULTIPLY_ADDS_PER_ELEMENT, operandAt } from './operation';
import type { Description, Settings } from './operation';

export interface Sliding extends Settings {
  readonly window: Window;
}

export interface Convolving extends Sliding {
  readonly groups: number;
  readonly filters: number;
  readonly samples: number;
}

function pixelsOut(window: Window): number {
  const [down, across] = countWindows(window);
  return down * across;
}

const pictureRows = ({ channels, height, width }: Window): number => channels * height * width;

function weightColumns({ window, groups }: Convolving): number {
  return (window.channels / groups) * window.size[0] * window.size[1];
}

type Side = ConvolutionLaunch['computes'];

/** Each side is made from the two others, in this order. */
const SIDES: readonly Side[] = ['pictures', 'weights', 'responses'];
const NAMES = {
  pictures: 'convolvePictures',
  weights: 'convolveWeights',
  responses: 'convolve',
} as const;

/** Responses have a row for each filter, so that a bias is a column. */
function convolution(computes: Side): Description<Convolving> {
  const given = SIDES.filter((side) => side !== computes);
  return {
    shape(_, settings) {
      const { window, filters, samples } = settings;
      if (computes === 'pictures') return { rows: pictureRows(window), columns: samples };
      const columns =
        computes === 'weights' ? weightColumns(settings) : pixelsOut(window) * samples;
      return { rows: filters, columns };
    },
    // The three are derivatives of one trilinear form, so each one's are the other two.
    derivative(g, node, index) {
      const wanted = given[index];
      const operands = SIDES.filter((side) => side !== wanted).map((side) =>
        side === computes ? g : operandAt(node, given.indexOf(side)),
      );
      return apply(NAMES[wanted], operands, node.settings);
    },
    lower(planner, node) {
      const { window, groups, filters, samples } = node.settings;
      const viewOf = (side: Side) => {
        if (side === computes) return planner.allocate(node, side === 'weights');
        const operand = operandAt(node, given.indexOf(side));
        return side === 'weights' ? planner.factor(operand) : planner.dense(operand, false);
      };
      const common = { kind: 'convolution', computes, window, groups, filters, samples } as const;
      const launch = { ...common, pictures: viewOf('pictures'), weights: viewOf('weights') };
      if (computes !== 'responses') planner.launch({ ...launch, responses: viewOf('responses') });
      else
        planner.postponeProduct(node, (call) => ({ ...launch, responses: call.outputs[0], call }));
    },
    work({ settings }) {
      const responses = settings.filters * pixelsOut(settings.window) * settings.samples;
      return responses * (1 + weightColumns(settings) / MULTIPLY_ADDS_PER_ELEMENT);
    },
  };
}

/** A second operand is the guide, which only chooses, and so gets no gradient. */
function pooling(kind: 'pool' | 'spread'): Description<Sliding> {
  return {
    shape: ([x], { window }) => ({
      rows: kind === 'pool' ? window.channels * pixelsOut(window) : pictureRows(window),
      columns: (x as Node).columns,
    }),
    derivative(g, { operands, settings }, index) {
      if (index > 0) return undefined;
      return apply(kind === 'pool' ? 'spread' : 'pool', [g, ...operands.slice(1)], settings);
    },
    lower(planner, node) {
      const [input, guide] = node.operands.map((operand) => planner.dense(operand as Node, false));
      const { window } = node.settings;
      const output = planner.allocate(node, false);
      planner.launch({ kind, window, samples: node.columns, input, guide, output });
    },
    work: ({ settings: { window }, columns }) =>
      window.channels * pixelsOut(window) * window.size[0] * window.size[1] * columns,
  };
}

/** A guided spread only adds zeros to each channel, so a bias can sum what there was before it. */
export function withSameRowSums(x: Node): Node {
  const inner = x.operation.name === 'reshape' ? x.operands[0] : undefined;
  if (typeof inner !== 'object' || inner.operation.name !== 'spread') return x;
  const isGuided = inner.operands.length === 2;
  if (!isGuided || (inner.settings as Sliding).window.channels !== x.rows) return x;
  const pooled = operandAt(inner, 0);
  return reshape(pooled, x.rows, (pooled.rows * pooled.columns) / x.rows);
}

export const WINDOWS = {
  convolve: convolution('responses'),
  convolvePictures: convolution('pictures'),
  convolveWeights: convolution('weights'),
  pool: pooling('pool'),
  spread: pooling('spread'),
};
