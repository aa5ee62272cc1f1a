// A million points of each kind, from Enter in the console to the frame of an open window that shows them.
import type { App } from '../e2e/support/app';
import { windowOpenedBy } from '../e2e/support/figure-windows';
import { inApp, response } from './large-value-rows';
import type { Row, Side } from './row';

const SETTLING_MS = 700;

const SERIES = 'x = colvector(1 to 1000000); y = randn(1000000, 1)';
const CLOUD = 'x = randn(1000000, 1); y = randn(1000000, 1); c = floor(10 * randu(1000000, 1))';
const FIELD = "g = linspace(-4, 4, 1000); Z = sin(g' * g); N = randn(1000, 1000)";
const PANELS =
  'p = map(array(1 to 16), @(i) plotlayer(.[ plot, scatter .][1 + mod(i, 2)], 1 to 62500, randn(62500, 1)))';

/** The data, which is made beforehand, and the call. */
const WORKLOADS: Record<string, [data: string, call: string]> = {
  line: [SERIES, 'plot(chart, x, y)'],
  scatter: [SERIES, 'plot(chart, x, y, "o")'],
  classes: [CLOUD, 'scatter(chart, x, y, { classes: c; opacity: 0.5 })'],
  values: [CLOUD, 'scatter(chart, x, y, 4 * c, y)'],
  bars: [SERIES, 'bar(chart, y)'],
  errorbars: [SERIES, 'errorbar(chart, x, y, 0.5)'],
  band: [SERIES, 'band(chart, x, y, y + 1)'],
  boxes: [FIELD, 'boxplot(chart, reshape(N, 100000, 10))'],
  histogram: [SERIES, 'histogram(chart, y)'],
  heatmap: [FIELD, 'heatmap(chart, g, g, N)'],
  contours: [FIELD, 'contour(chart, g, g, Z)'],
  'noisy-contours': [FIELD, 'contour(chart, g, g, N)'],
  'filled-contours': [FIELD, 'contour(chart, g, g, Z, { filled: true })'],
  arrows: [FIELD, "quiver(chart, g, g, Z, Z')"],
  grid: [PANELS, 'subplots(chart, p)'],
};

function millionPoints(data: string, call: string) {
  return async (app: App): Promise<Side> => {
    const open = 'chart = {}; chart.windowid = plot(chart, 1 to 2)';
    const figure = await windowOpenedBy(app, () => app.run(open));
    let count = 0;
    return async () => {
      await app.run(`${data}; chart.title = "${++count}"`);
      await app.paste(call);
      // Matrices are computed when the workspace first shows them, and that is not the figure's time.
      await app.page.waitForTimeout(SETTLING_MS);
      const isDrawn = `document.querySelector('[role=img]').ariaLabel.includes('“${count}”')`;
      const enter = () => app.page.keyboard.press('Enter');
      return { value: await response(app.page, 'keydown', enter, isDrawn, figure) };
    };
  };
}

export const FIGURE_ROWS: Row[] = Object.entries(WORKLOADS).map(([name, [data, call]]) => ({
  ...inApp(`desktop-million-${name}`, 1000, millionPoints(data, call)),
  samples: 5,
}));
