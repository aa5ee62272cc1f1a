// A 2D panel: the room that it needs around its area, and its drawing.
import { AXES, type AxisName, type LegendPlace, type PlotFigure, type Size } from '../figure';
import { depictionOf } from '../kinds';
import { counted } from '../kinds/kind';
import { formatValue } from '../number-format';
import { plainLine } from '../plain-text';
import type { ColorScale, Shape } from '../shapes';
import { drawAxis, drawGrid, rulerOf, type AxisPlan, type Ruler } from './axes';
import { colorBarWidth, drawColorBar } from './color-bar';
import { drawFaultNote, FaultCount, markFaults } from './faults';
import { drawLegend, legendSize, type LegendEntry, type LegendSize } from './legend';
import { cornerBox, coverOf, legendPlaceOf } from './legend-place';
import { strokePath } from './marks';
import { painterOf } from './shapes';
import { Frame } from './shapes/painter';
import { placer, type Span } from './span';
import {
  contextOf,
  drawNote,
  drawTitle,
  overlaps,
  pixelOf,
  quoted,
  titleHeight,
  withClip,
  type Box,
  type Cell,
  type Scene,
  type Surface,
  type View,
} from './surface';
import { inkOf } from './theme';
import type { Trace } from './thinning';
import { tipsOf } from './tips';

const LEGEND_GAP = 10;
/** Of the series that are not stressed, while some are. */
const FAINT = 0.15;
const MAX_COLOR_BARS = 2;
/** Markers at the limits may reach this far out of the area. */
const MARKER_SLACK = 5;

/** A panel with its axes settled. */
export interface PlotPlan extends Record<AxisName, AxisPlan> {
  panel: PlotFigure;
  view: View;
  /** The axes before the user moved them. */
  home: Record<AxisName, Span>;
}

export interface Margins {
  left: number;
  top: number;
  right: number;
  bottom: number;
}

function legendEntries({ series, hidesLegend }: PlotFigure): LegendEntry[] {
  return (hidesLegend ? [] : series).flatMap((each, position) => {
    const { swatch } = depictionOf(each);
    return each.label && swatch ? [{ series: position, label: each.label, swatch }] : [];
  });
}

function colorBarsOf({ series }: PlotFigure): { scale: ColorScale; opacity?: number }[] {
  const bars = series.flatMap((each) => {
    const {
      scale,
      shapes: [shape],
    } = depictionOf(each);
    const opacity = shape && 'opacity' in shape ? shape.opacity : undefined;
    return scale && !scale.hidesColorBar ? [{ scale, opacity }] : [];
  });
  return bars.slice(0, MAX_COLOR_BARS);
}

/** The largest part of `room`, in its middle, in which a unit is as long on both axes. */
export function equalized({ panel, home }: PlotPlan, room: Box): Box {
  if (!panel.isEqual) return room;
  const [across, up] = AXES.map((axis) => {
    const [start, end] = home[axis].range.map((value) =>
      home[axis].isLog ? Math.log(value) : value,
    );
    return Math.abs(end - start);
  });
  const scale = Math.min(room.width / across, room.height / up);
  const [width, height] = [across, up].map((length) => Math.max(1, Math.round(length * scale)));
  const left = room.left + Math.floor((room.width - width) / 2);
  return { left, top: room.top + Math.floor((room.height - height) / 2), width, height };
}

export interface Dressing extends Record<AxisName, Ruler> {
  legend: LegendSize;
  legendPlace: LegendPlace;
  margins: Margins;
}

/** What stands around an area of this size. A legend that has had to go outside stays there. */
export function dressingOf(
  surface: Surface,
  plan: PlotPlan,
  cell: Cell,
  area: Size,
  before?: Dressing,
): Dressing {
  const { panel } = plan;
  const x = rulerOf(surface, 'x', plan.x, area.width, cell.box);
  const y = rulerOf(surface, 'y', plan.y, area.height, cell.box);
  const legend = legendSize(surface, legendEntries(panel), { ...cell.box, height: area.height });
  const isOutside = legend.width === 0 || before?.legendPlace === 'outside';
  const legendPlace = isOutside ? 'outside' : legendPlaceOf(panel, plan.home, area, legend);
  const bars = colorBarsOf(panel).reduce(
    (sum, { scale }) => sum + colorBarWidth(surface, scale, area.height),
    0,
  );
  const beside = bars + (legendPlace === 'outside' && legend.width ? LEGEND_GAP + legend.width : 0);
  const margins = {
    left: Math.max(y.depth, x.overhang[0]),
    top: Math.max(4, titleHeight(panel.title, cell.titleSize)),
    // Never less than half a label, so that the area keeps its size while it is panned.
    right: Math.max(beside, x.overhang[1], 10),
    bottom: x.depth,
  };
  return { x, y, legend, legendPlace, margins };
}

function paintShapes(frame: Frame, { panel, view }: PlotPlan): void {
  const context = contextOf(frame.surface);
  const stressed = view.stressed?.filter((series) => !view.hidden?.includes(series)) ?? [];
  const all = panel.series.flatMap((series, position) => {
    if (view.hidden?.includes(position)) return [];
    const isFaint = stressed.length > 0 && !stressed.includes(position);
    return depictionOf(series).shapes.map((shape) => ({ shape, isFaint }));
  });
  const depthOf = ({ shape, isFaint }: { shape: Shape; isFaint: boolean }): number =>
    Number('isBehind' in shape && shape.isBehind) * 2 + Number(isFaint);
  all.sort((a, b) => depthOf(b) - depthOf(a));
  for (const [position, { shape, isFaint }] of all.entries()) {
    const slack =
      shape.type === 'markers' || shape.type === 'text'
        ? MARKER_SLACK
        : shape.type === 'line'
          ? 1
          : 0;
    const { left, top, width, height } = frame.area;
    const clip = {
      left: left - slack,
      top: top - slack,
      width: width + 2 * slack,
      height: height + 2 * slack,
    };
    withClip(context, clip, () => {
      if (isFaint) context.globalAlpha = FAINT;
      painterOf(shape).paint(shape, frame);
      const next = all.at(position + 1);
      if (next?.shape.type !== 'markers' || next.isFaint !== isFaint) frame.markers.flush();
    });
  }
}

/** Gives the points of each series that has faulty ones, with those where they are marked. */
function showFaults(frame: Frame, { panel, view }: PlotPlan): (Trace | undefined)[] {
  const { surface } = frame;
  const faults = new FaultCount();
  const traces = panel.series.map((series, position) => {
    if (view.hidden?.includes(position)) return undefined;
    const { data } = depictionOf(series);
    if ('field' in data) return void faults.addNonFinite(data.field.values);
    if (data.hasPlainGaps || !frame.hasGaps(data)) return undefined;
    return markFaults(
      surface,
      frame,
      { ...data, trace: frame.traceOf(data), color: inkOf(surface.theme, series.color) },
      faults,
    );
  });
  drawFaultNote(surface, frame.area, faults);
  return traces;
}

function drawFlags({ surface, area, x }: Frame, { panel, view }: PlotPlan): void {
  let labelled = 0;
  for (const flag of panel.flags ?? []) {
    const at = placer(x)(flag.x);
    if (view.hidden?.includes(flag.series) || !(at >= 0 && at <= 1)) continue;
    const color = surface.theme.fault;
    strokePath(contextOf(surface), [pixelOf(area, at, 0), pixelOf(area, at, 1)], color, 1, [4, 3]);
    if (!flag.text) continue;
    const align = at > 0.5 ? 'right' : 'left';
    const place = {
      x: pixelOf(area, at, 1).x + (at > 0.5 ? -5 : 5),
      y: area.top + 42 + 15 * labelled++,
    };
    drawNote(surface, flag.text, place, { size: 11, color, align, maxWidth: area.width / 2 });
  }
}

function describe({ panel, x, y }: PlotPlan, counts: number[]): string {
  const summaries = panel.series.map((series) => depictionOf(series).summary);
  const isOneKind = summaries.every((summary) => summary?.[0] === summaries[0]?.[0]);
  const points = counted(
    counts.reduce((sum, count) => sum + count, 0),
    'point',
  );
  const [noun, size] = (isOneKind && summaries[0]) || ['Plot', points];
  const spanText = (name: string, { range, isLog }: Span): string => {
    const [start, end] = range.map((value) => formatValue(value, 4));
    return `${plainLine(name)} from ${start} to ${end}${isLog ? ' on a log scale' : ''}`;
  };
  return `${noun}${quoted(panel.title)} of ${size}, ${spanText(panel.x.label || 'x', x.span)}, ${spanText(panel.y.label || 'y', y.span)}`;
}

export function drawPlot(
  surface: Surface,
  plan: PlotPlan,
  cell: Cell,
  area: Box,
  dressing: Dressing,
): Scene {
  const { panel, view } = plan;
  const { legend: size, legendPlace } = dressing;
  const corner = legendPlace === 'outside' ? undefined : cornerBox(area, legendPlace, size);
  const isMoved = Boolean(view.x || view.y);
  const isFree = (box: Box): boolean =>
    !(corner && overlaps(box, corner)) && (isMoved || coverOf(panel, plan.home).isFree(box, area));
  const frame = new Frame(surface, area, plan.x.span, plan.y.span, isMoved, isFree);
  for (const axis of AXES) drawGrid(surface, area, axis, dressing[axis]);
  for (const axis of AXES) drawAxis(surface, area, axis, dressing[axis]);
  paintShapes(frame, plan);
  drawTitle(surface, panel.title, area, cell);
  let right = area.left + area.width;
  for (const { scale, opacity } of colorBarsOf(panel)) {
    drawColorBar(surface, area, right, scale, opacity);
    right += colorBarWidth(surface, scale, area.height);
  }
  const place = corner ?? { left: right + LEGEND_GAP, top: area.top };
  const legend = drawLegend(surface, legendEntries(panel), view, { ...size, ...place });
  drawFlags(frame, plan);
  const tips = tipsOf(frame, panel, view, showFaults(frame, plan));
  return {
    box: cell.box,
    area,
    description: describe(plan, tips.counts),
    x: frame.x,
    y: frame.y,
    keepsAspect: panel.isEqual,
    legend,
    ...tips,
  };
}
