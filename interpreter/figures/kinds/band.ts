import type { Look, Numbers } from '../figure';
import { lines, lookOf, oneForEach, xOf, type Kind } from './kind';

export interface BandSeries extends Look {
  kind: 'band';
  x: Numbers;
  low: Numbers;
  high: Numbers;
}

const OPACITY = 0.22;

/** The tip is at the upper edge, and a fault in the lower one shows there too. */
function tipHeights(low: Numbers, high: Numbers): Numbers {
  const heights = high.slice();
  for (let i = 0; i < low.length; i++) if (!Number.isFinite(low[i])) heights[i] = low[i];
  return heights;
}

export const band: Kind<BandSeries> = {
  // So the first band has the colour of the first line, whichever of them is drawn first.
  hasOwnColors: true,
  functions: [
    {
      name: 'band',
      forms: [
        ['low', 'high'],
        ['x', 'low', 'high'],
      ],
      help: lines(
        'Shades the area between two curves.',
        '',
        'Either may be one number. The first band of a panel has the colour of its first line, the second that of the second, and so on.',
      ),
      example: lines('x = linspace(0, 6, 100)', 'band(x, sin(x) - 0.2, sin(x) + 0.2, ",spread")'),
      read(call) {
        const { x, low, high } = call.data;
        const count = (x ?? (low!.form === 'number' ? high! : low!)).numbers().length;
        const edges = { low: oneForEach(low!, count), high: oneForEach(high!, count) };
        return [{ kind: 'band', ...lookOf(call.styles(1)[0]), x: xOf(call, count), ...edges }];
      },
    },
  ],
  depict({ x, low, high, color, opacity = OPACITY }) {
    const pen = { color, opacity };
    return {
      shapes: [{ type: 'band', x, low, high, pen }],
      swatch: { fill: pen },
      x: { margin: 0.02 },
      data: {
        x,
        y: tipHeights(low, high),
        columns: [
          { name: 'x', axis: 'x', values: x },
          { name: 'low', values: low },
          { name: 'high', values: high },
        ],
      },
    };
  },
};
