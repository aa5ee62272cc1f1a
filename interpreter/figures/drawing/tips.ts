// Which datum of a 2D panel is under the pointer, and what its tip says.
import type { PlotFigure } from '../figure';
import { columnName } from '../figure-csv';
import { depictionOf } from '../kinds';
import type { Column, GridData, PointData } from '../kinds/kind';
import { formatValue } from '../number-format';
import type { BarsShape } from '../shapes';
import { nearestPoint } from './marks';
import { indexer } from './shapes/fields';
import type { Frame } from './shapes/painter';
import { valueAt } from './span';
import { clamp, pixelOf, unitOf, type Datum, type Point, type Scene, type View } from './surface';
import type { Trace } from './thinning';

/** A point this close, in pixels, is picked rather than the bar or the cell beneath it. */
const CLOSE = 8;

function cellAt(frame: Frame, { field }: GridData, unit: Point): number | undefined {
  const column = Math.round(indexer(frame, 'x', field.x)(unit.x));
  const row = Math.round(indexer(frame, 'y', field.y)(unit.y));
  const isCell = row >= 0 && row < field.rows && column >= 0 && column < field.columns;
  return isCell ? row * field.columns + column : undefined;
}

/** The bar that the pointer is in line with, and how far from it the pointer is: 0 or less within it. */
function barAt(
  frame: Frame,
  bars: BarsShape,
  unit: Point,
): { index: number; distance: number } | undefined {
  const [along, across] = bars.isHorizontal ? (['y', 'x'] as const) : (['x', 'y'] as const);
  const [place, height] = [
    valueAt(frame[along], unit[along]),
    valueAt(frame[across], unit[across]),
  ];
  const index = bars.at.findIndex((at) => Math.abs(at - place) <= bars.breadth * 0.56);
  if (index < 0) return undefined;
  const [from, to] = [bars.from[index], bars.to[index]];
  const fromEnd = Math.abs(height - to);
  // Of overlapping bars that it is within, the one whose end is nearest wins.
  return { index, distance: (height - from) * (height - to) <= 0 ? -1 / fromEnd : fromEnd };
}

export function tipsOf(
  frame: Frame,
  panel: PlotFigure,
  view: View,
  withFaults: (Trace | undefined)[],
): Pick<Scene, 'counts' | 'nearest' | 'tip'> {
  const { area } = frame;
  const shown = panel.series.map((series, i) =>
    view.hidden?.includes(i) ? undefined : depictionOf(series).data,
  );
  // Placed only when the pointer comes.
  const traceOf = (series: number, data: PointData): Trace =>
    withFaults[series] ?? frame.traceOf(data);

  function beneath(unit: Point): Datum | undefined {
    let best: Datum | undefined;
    let least = Infinity;
    for (const [series, data] of shown.entries()) {
      if (!data) continue;
      const cell = 'field' in data ? cellAt(frame, data, unit) : undefined;
      const bar = 'bars' in data && data.bars ? barAt(frame, data.bars, unit) : undefined;
      if (cell !== undefined) best = { series, index: cell };
      if (bar && !(bar.distance > least))
        [best, least] = [{ series, index: bar.index }, bar.distance];
    }
    return best;
  }

  function lineOf(column: Column, index: number): string {
    const value = column.values[index];
    return `${columnName(panel, column)}: ${typeof value === 'string' ? value : formatValue(value, 7)}`;
  }

  return {
    counts: shown.map((data) =>
      !data ? 0 : 'field' in data ? data.field.rows * data.field.columns : data.x.length,
    ),
    nearest(point) {
      const under = beneath(unitOf(area, point));
      const points = shown.map((data, i) =>
        !data || 'field' in data || 'bars' in data ? undefined : traceOf(i, data),
      );
      return nearestPoint(points, area, point, under && CLOSE) ?? under;
    },
    tip({ series, index }) {
      const data = shown[series]!;
      if (!('field' in data)) {
        const { x, y } = traceOf(series, data);
        // The end of a bar may be out of view, or have no place on a log scale.
        const held = (at: number): number => (data.bars ? clamp(at || 0, 0, 1) : at);
        const lines = [
          panel.series[series].label,
          ...data.columns.map((column) => lineOf(column, index)),
        ];
        return { at: pixelOf(area, held(x[index]), held(y[index])), lines };
      }
      const { x, y, columns, channels = 1, values } = data.field;
      const [row, column] = [Math.floor(index / columns), index % columns];
      const value = Array.from(values.subarray(index * channels, (index + 1) * channels), (each) =>
        formatValue(each, 7),
      );
      return {
        at: pixelOf(area, frame.placed('x', x)[column], frame.placed('y', y)[row]),
        lines: [value.join(', '), lineOf(data.y, row), lineOf(data.x, column)],
      };
    },
  };
}
