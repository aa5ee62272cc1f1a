// Finds a corner of a panel where the legend hides no data.
import {
  LEGEND_CORNERS,
  pointCountOf,
  type LegendPlace,
  type PlotFigure,
  type Size,
} from '../figure';
import { depictionOf } from '../kinds';
import { painterOf } from './shapes';
import { Cover } from './shapes/painter';
import type { Span } from './span';
import type { Box } from './surface';

const INSET = 7;
/** A legend that takes more of the area than this stands outside it, even if a corner is free. */
const MAX_SHARE = 0.35;
/** Among more points than this, a free corner is not worth the time that finding one takes. */
const MAX_SEARCHED_POINTS = 250_000;

const covers = new WeakMap<PlotFigure, Cover>();

/** Found once, for the whole of the data, so that the legend stays put under a zoom. */
export function coverOf(panel: PlotFigure, home: { x: Span; y: Span }): Cover {
  if (covers.has(panel)) return covers.get(panel)!;
  const cover = new Cover(home);
  for (const shape of panel.series.flatMap((series) => depictionOf(series).shapes)) {
    painterOf(shape).cover?.(shape, cover);
  }
  covers.set(panel, cover);
  return cover;
}

export function cornerBox(area: Box, corner: LegendPlace, { width, height }: Size): Box {
  return {
    left: corner.endsWith('west') ? area.left + INSET : area.left + area.width - INSET - width,
    top: corner.startsWith('north') ? area.top + INSET : area.top + area.height - INSET - height,
    width,
    height,
  };
}

export function legendPlaceOf(
  panel: PlotFigure,
  home: { x: Span; y: Span },
  area: Size,
  legend: Size,
): LegendPlace {
  if (panel.legendPlace) return panel.legendPlace;
  if (pointCountOf(panel) > MAX_SEARCHED_POINTS) return 'outside';
  const isSmall =
    legend.width * legend.height <= MAX_SHARE * area.width * area.height &&
    legend.height + 2 * INSET <= area.height;
  const box = { ...area, left: 0, top: 0 };
  const isFree = (corner: LegendPlace): boolean =>
    coverOf(panel, home).isFree(cornerBox(box, corner, legend), box);
  return (isSmall && LEGEND_CORNERS.find(isFree)) || 'outside';
}
