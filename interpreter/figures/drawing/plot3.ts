import { isLineMark, type Plot3Figure, type Series3 } from '../figure';
import { counted, penOf } from '../kinds/kind';
import { formatValue } from '../number-format';
import { Camera, DEFAULT_ROTATION, drawBox } from './box3';
import { drawFaultNote, FaultCount } from './faults';
import { drawLegend, legendSize, type LegendEntry } from './legend';
import { nearestPoint, paintLine, paintMarkers, tracePath } from './marks';
import { placer, spanOf, UNIT, type Span } from './span';
import {
  contextOf,
  MARGIN,
  pixelOf,
  startSheet,
  unitOf,
  withClip,
  quoted,
  type Box,
  type Cell,
  type Scene,
  type Surface,
  type View,
} from './surface';
import { inkOf, withOpacity } from './theme';
import { isPlaced, plotted, pointsWhere, type Trace } from './thinning';

const AXES = ['x', 'y', 'z'] as const;
/** A finer surface is drawn from evenly chosen nodes, this many to a side. */
const MAX_MESH_SIDE = 120;
const SURFACE_OPACITY = 0.2;

/** `complete` also has the faulty points, each on the wall of the coordinate that it lacks. */
function project(
  series: Series3,
  spans: Span[],
  camera: Camera,
  area: Box,
  faults: FaultCount,
): { trace: Trace; complete: Trace } {
  const [placeX, placeY, placeZ] = spans.map(placer);
  const { length } = series.x;
  const complete = { x: new Float64Array(length), y: new Float64Array(length) };
  const trace = { x: new Float64Array(length), y: complete.y };
  const orWall = (at: number, value: number): number => (Number.isNaN(at) ? Number(value > 0) : at);
  for (let i = 0; i < length; i++) {
    const x = placeX(series.x[i]);
    const y = placeY(series.y[i]);
    const z = placeZ(series.z[i]);
    const at = unitOf(
      area,
      camera.project(orWall(x, series.x[i]), orWall(y, series.y[i]), orWall(z, series.z[i])),
    );
    const isFaulty = Number.isNaN(x + y + z);
    if (isFaulty) faults.add(Math.abs(series.x[i]) + Math.abs(series.y[i]) + Math.abs(series.z[i]));
    complete.x[i] = at.x;
    complete.y[i] = at.y;
    trace.x[i] = isFaulty ? NaN : at.x;
  }
  return { trace, complete };
}

function chosenNodes(count: number): number[] {
  const length = Math.min(count, MAX_MESH_SIDE);
  return Array.from({ length }, (_, i) => Math.round((i * (count - 1)) / Math.max(1, length - 1)));
}

/** One translucent colour looks the same in any order, so the faces need no sorting. */
function drawSurface(
  surface: Surface,
  area: Box,
  trace: Trace,
  columns: number,
  color: string,
  opacity = SURFACE_OPACITY,
): void {
  if (trace.x.length === 0) return;
  const context = contextOf(surface);
  const across = chosenNodes(columns);
  const down = chosenNodes(trace.x.length / columns);
  context.fillStyle = withOpacity(color, opacity);
  // The mesh shows the shape, and fades as it gets finer so that it does not become the colour.
  context.strokeStyle = withOpacity(color, Math.min(0.4, 8 / Math.max(across.length, down.length)));
  context.lineWidth = 0.6;
  context.lineJoin = 'round';
  for (let row = 1; row < down.length; row++) {
    for (let column = 1; column < across.length; column++) {
      const [above, below] = [down[row - 1] * columns, down[row] * columns];
      const [left, right] = [across[column - 1], across[column]];
      const nodes = [above + left, above + right, below + right, below + left];
      if (!nodes.every((node) => isPlaced(trace, node))) continue;
      tracePath(
        context,
        nodes.map((node) => pixelOf(area, trace.x[node], trace.y[node])),
      );
      context.closePath();
      context.fill();
      context.stroke();
    }
  }
}

function legendEntry(series: Series3, position: number): LegendEntry {
  const { label, mark, color, opacity = SURFACE_OPACITY } = series;
  const entry = { series: position, label };
  if (mark === 'surface') return { ...entry, swatch: { fill: { color, opacity } } };
  if (isLineMark(mark)) return { ...entry, swatch: { line: penOf(series, mark) } };
  return { ...entry, swatch: { marker: { pen: penOf(series), marker: mark } } };
}

export function drawPlot3(figure: Plot3Figure, view: View, surface: Surface, cell: Cell): Scene {
  const entries = figure.series
    .map(legendEntry)
    .filter(({ label }) => label && !figure.hidesLegend);
  const legend = legendSize(surface, entries, { ...cell.box, height: cell.box.height * 0.8 });
  const room = startSheet(surface, cell, figure.title, legend.width && legend.width + MARGIN);
  // Labels may use the margins.
  const { left, top, height } = cell.box;
  const area = {
    left,
    top: room.top,
    width: room.left + room.width - left,
    height: Math.max(1, top + height - room.top),
  };
  const shown = figure.series.filter((_, i) => !view.hidden?.includes(i));
  const spans = AXES.map((axis) =>
    spanOf(
      figure[axis],
      undefined,
      shown.map((series) => series[axis]),
      0,
    ),
  );
  const camera = new Camera(area, view);
  const faults = new FaultCount();
  const projections = figure.series.map((series) =>
    shown.includes(series) ? project(series, spans, camera, area, faults) : undefined,
  );
  withClip(contextOf(surface), area, () => {
    drawBox(
      surface,
      camera,
      AXES.map((axis, i) => ({ span: spans[i], label: figure[axis].label })),
    );
    figure.series.forEach((series, i) => {
      if (!projections[i]) return;
      const { trace, complete } = projections[i];
      const color = inkOf(surface.theme, series.color);
      const { mark, markerSize: size } = series;
      if (mark === 'surface')
        drawSurface(surface, area, trace, series.columns ?? 1, color, series.opacity);
      else if (isLineMark(mark))
        paintLine(surface, area, plotted(trace), { ...penOf(series, mark), color });
      else
        paintMarkers(surface, area, plotted(trace), {
          ...penOf(series),
          color,
          marker: mark,
          size,
        });
      const faulty = pointsWhere(complete, (index) => !isPlaced(trace, index));
      paintMarkers(surface, area, plotted(faulty), {
        marker: 'crosses',
        color: surface.theme.fault,
      });
    });
  });
  drawFaultNote(surface, area, faults);
  const traces = projections.map((projection) => projection?.complete);
  const points = counted(
    traces.reduce((sum, trace) => sum + (trace?.x.length ?? 0), 0),
    'point',
  );
  const { azimuth, elevation } = view.rotation ?? DEFAULT_ROTATION;
  return {
    box: cell.box,
    area,
    description: `3D plot${quoted(figure.title)} of ${points}, seen from azimuth ${Math.round(azimuth)} and elevation ${Math.round(elevation)}`,
    x: { range: view.x ?? UNIT },
    y: { range: view.y ?? UNIT },
    keepsAspect: true,
    legend: drawLegend(surface, entries, view, {
      ...legend,
      left: room.left + room.width + MARGIN,
      top: room.top + (room.height - legend.height) / 2,
    }),
    counts: traces.map((trace) => trace?.x.length ?? 0),
    nearest: (point) => nearestPoint(traces, area, point),
    tip: ({ series, index }) => ({
      at: pixelOf(area, traces[series]!.x[index], traces[series]!.y[index]),
      lines: [
        figure.series[series].label,
        ...AXES.map(
          (axis) =>
            `${figure[axis].label || axis}: ${formatValue(figure.series[series][axis][index], 7)}`,
        ),
      ],
    }),
  };
}
