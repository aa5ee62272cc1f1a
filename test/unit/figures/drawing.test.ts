import { createCanvas, loadImage } from '@napi-rs/canvas';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { partOf, ticksOf, type Span } from '../../../interpreter/figures/drawing/span';
import { pixelOf } from '../../../interpreter/figures/drawing/surface';
import type { Figure } from '../../../interpreter/figures/figure';
import { figureCsv } from '../../../interpreter/figures/figure-csv';
import { matrixSeries } from '../../../interpreter/figures/kinds/heatmap';
import { tableFigure } from '../../../interpreter/figures/table-figure';
import { paint, plotOf, shownBy, svgOf, textsOf } from './support';

const SIZE = { width: 640, height: 480 };

describe('a million points keep a lone outlier', () => {
  const scattered = (step: number) => new Float32Array(1e6).map((_, i) => (i * i * step) % 1);
  const y = scattered(Math.SQRT2);
  y[654_321] = 3;
  const ordered = y.map((_, i) => i);
  test.each([
    ['line', ordered, 'solid'],
    ['tangled line', scattered(Math.PI), 'solid'],
    ['scatter', scattered(Math.PI), 'dots'],
  ] as const)('in a %s', (_name, x, mark) => {
    const figure = plotOf(x, y, { mark });
    const { isInked, placeOf } = paint(figure);
    const outlier = placeOf(654_321);
    expect(isInked(outlier)).toBe(true);
    expect(isInked({ x: outlier.x - 20, y: outlier.y })).toBe(false);
    expect(svgOf(figure).length).toBeLessThan(500_000);
  });
});

test('dense markers keep their order with each other, with few markers and with lines', () => {
  const figure = shownBy(`x = randu(1, 20000); y = randu(1, 20000)
    cloud = @(right, color) plotlayer(scatter, right + x / 10, y / 10, { color: color })
    overlay({ x: .[ 0, 1 .]; y: .[ 0, 1 .] }, cloud(0.1, "#ff0000"), cloud(0.1, "#00ff00"),
      cloud(0.3, "#ff0000"), plotlayer(scatter, [0.35], [0.05], { color: "#0000ff" }),
      cloud(0.5, "#ff0000"), plotlayer(plot, [0.5, 0.6], [0.05, 0.05], { color: "#0000ff"; width: 6 }),
      cloud(0.7, "#ff0000"))`);
  const { colorAt, scene } = paint(figure);
  const strongest = (x: number) => {
    const color = colorAt(pixelOf(scene.area, x, 0.05));
    return color.findIndex((channel) => channel > 200 && color.filter((c) => c < 60).length === 2);
  };
  expect([0.15, 0.35, 0.55, 0.75].map(strongest)).toEqual([1, 2, 2, 0]);
});

test('NaN and infinite points are marked, and a value between two NaNs shows', () => {
  const figure = plotOf([0, 1, 2, 3, 4, 5, 6], [0, 1, NaN, 2, NaN, Infinity, -Infinity]);
  const { isInked, placeOf, scene } = paint(figure);
  for (const index of [2, 3, 4, 5, 6]) expect(isInked(placeOf(index)), `point ${index}`).toBe(true);
  expect(placeOf(5).y - scene.area.top).toBeLessThan(10);
  const [before, after] = [placeOf(1), placeOf(3)];
  expect(isInked({ x: (before.x + after.x) / 2, y: (before.y + after.y) / 2 })).toBe(false);
  expect(textsOf(figure)).toContain('2 NaN, 2 infinite');
});

test.each([
  [[1], [2]],
  [
    [1, 1],
    [2, 2],
  ],
])('a line of one place shows between equal limits', (x, y) => {
  const { isInked, scene } = paint({
    ...plotOf(x, y),
    x: { limits: [1, 1] },
    y: { limits: [2, 2] },
  });
  expect(isInked(pixelOf(scene.area, 0.5, 0.5))).toBe(true);
});

test('limits may run backwards, and a marker beyond them stays on the border', () => {
  const figure = plotOf([2, 5], [5, 99], { mark: 'triangles' });
  const { isInked, scene } = paint({ ...figure, x: { limits: [10, 0] }, y: { limits: [0, 10] } });
  expect(isInked(pixelOf(scene.area, 0.8, 0.5))).toBe(true);
  expect(isInked(pixelOf(scene.area, 0.5, 1))).toBe(true);
});

test('a line that leaves for a huge value comes back where it should', () => {
  const { isInked, scene } = paint({
    ...plotOf([0, 1, 2], [0, 1e38, 0]),
    x: { limits: [-1, 3] },
    y: { limits: [0, 1] },
  });
  expect([0.25, 0.5, 0.75].map((x) => isInked(pixelOf(scene.area, x, 0.5)))).toEqual([
    true,
    false,
    true,
  ]);
});

test('a hidden series leaves the picture and the automatic limits', () => {
  const [small, large] = [plotOf([0, 1], [0, 1]), plotOf([0, 1], [0, 100])];
  const figure = { ...small, series: [...small.series, ...large.series] };
  expect(paint(figure).scene.y.range[1]).toBe(105);
  expect(paint(figure, { hidden: [1] }).scene).toMatchObject({
    y: { range: [-0.05, 1.05] },
    counts: [2, 0],
  });
});

test('bars stand in their buckets at 60%, and overlap', () => {
  const { colorAt, scene } = paint(
    shownBy('hist({ x: 1 to 2; y: .[ 0, 2 .] }, .[ 1, 1 .], "r", .[ 1 .], "b")'),
  );
  expect(colorAt(pixelOf(scene.area, 0.25, 0.75))).toEqual([255, 102, 102]);
  expect(colorAt(pixelOf(scene.area, 0.25, 0.25))).toEqual([102, 41, 194]);
  expect(colorAt(pixelOf(scene.area, 0.75, 0.25))).toEqual([255, 255, 255]);
});

test('a histogram of intervals has round ticks, and a bar for NaN', () => {
  const figure = shownBy('hist({}, hcat(linspace(-3.3, 3.3, 5000), [0.0 / 0.0]), "")');
  expect(textsOf(figure).slice(0, 8)).toEqual(['-3', '-2', '-1', '0', '1', '2', '3', 'NaN']);
});

test('in 3D, X runs right, Y up and Z towards the viewer', () => {
  const { placeOf, isInked } = paint(
    shownBy('plot3({}, [0, 1, 0, 0], [0, 0, 1, 0], [0, 0, 0, 1], "^b")'),
  );
  const [origin, x, y, z] = [0, 1, 2, 3].map((index) => placeOf(index));
  expect(
    [x, y, z].map((at) => [Math.sign(Math.round(at.x - origin.x)), Math.sign(at.y - origin.y)]),
  ).toEqual([
    [1, 1],
    [0, -1],
    [-1, 1],
  ]);
  expect([origin, x, y, z].every((at) => isInked(at))).toBe(true);
});

test('a heat map has row 1 at the top, and shows one NaN among a million cells', () => {
  const small = paint(shownBy('heatmap({ colormap: "gray" }, [0\n1])'));
  expect([0.9, 0.1].map((y) => small.colorAt(pixelOf(small.scene.area, 0.2, y))[0])).toEqual([
    0, 255,
  ]);
  const values = new Float32Array(1e6);
  values[765_432] = NaN;
  const { data } = paint(tableFigure('M', { rows: 1000, columns: 1000, values }));
  expect(new Uint32Array(data.buffer).filter((pixel) => pixel === 0xffff00ff)).toHaveLength(1);
});

test('pictures have square pixels, row by row, and colour has three values to each', () => {
  const { colorAt, placeOf } = paint(
    shownBy('imshow({ shape: .[ 2, 2, 3 .] }, [1, 0, 0, 0, 1, 0, 0, 0, 1, 1, 1, 0])'),
  );
  expect([0, 1, 2, 3].map((index) => colorAt(placeOf(index)))).toEqual([
    [255, 0, 0],
    [0, 255, 0],
    [0, 0, 255],
    [255, 255, 0],
  ]);
  expect(placeOf(1).x - placeOf(0).x).toBeCloseTo(placeOf(2).y - placeOf(0).y);
});

const EVERY_KIND = [
  'plot(chart, 1 to 9, sqrt, "--,a", 1 to 9, sin, "o,b", 1 to 9, cos, "^", 1 to 9, log, "x")',
  'plot3(chart, 1 to 4, eye(4), 1 to 4, "sxz,a", 1 to 4, sin, cos, ":")',
  'hist(chart, .[ 1, 2, 2 .], ",a")',
  'heatmap(chart, eye(3))',
  'imshow(chart, eye(3), ones(2, 2))',
  'scatter(chart, 1 to 9, 1 to 9, 50, 1 to 9)',
  'contour(chart, cumsum(eye(5), 1), "k")',
  `overlay(chart, plotlayer(bar, eye(2), ",a"), plotlayer(errorbar, [1, 2], 0.3), plotlayer(band, [1, 2], 3),
    plotlayer(quiver, eye(2), eye(2)), plotlayer(xline, 1, ",b"), plotlayer(text, 1, 1, "c"))`,
  'subplots(chart, plotlayer(boxplot, eye(5)), plotlayer(plot, [1, 2]), none, plotlayer(plot3, [1], [1], [1]))',
];

test.each(EVERY_KIND)('SVG shows what pixels do: %s', async (call) => {
  const figure = shownBy(`chart = { title: "T"; xlabel: "x"; ylabel: "y" }\n${call}`);
  const context = createCanvas(SIZE.width, SIZE.height).getContext('2d');
  // Skia's SVG reader leaves pictures out, so those are drawn from the file's own attributes.
  const svg = svgOf(figure);
  context.drawImage(await loadImage(Buffer.from(svg)), 0, 0);
  for (const [, x, y, data] of svg.matchAll(/<image x="(.*?)" y="(.*?)".*?base64,(.*?)"/g)) {
    context.drawImage(await loadImage(Buffer.from(data, 'base64')), Number(x), Number(y));
  }
  const drawn = context.getImageData(0, 0, SIZE.width, SIZE.height).data;
  const differing = paint(figure).data.filter(
    (value: number, i: number) => Math.abs(value - drawn[i]) > 100,
  );
  expect(differing.length / drawn.length).toBeLessThan(0.002);
  expect(svg.match(/<g /g)?.length).toBe(svg.match(/<\/g>/g)?.length);
});

test.each(EVERY_KIND)('hostile text stays text: %s', (call) => {
  const figure = shownBy(`chart = {}\n${call}`);
  const text = '</text><script>"&\u0000\u202e漢';
  Object.assign(figure, { title: text }, figure.x && { x: { label: text } });
  const svg = svgOf(figure);
  expect(svg).not.toMatch(/<script|\u202e/);
  expect(svg).not.toContain('\u0000');
  expect(textsOf(figure)).toContain('&#60;/text&#62;&#60;script&#62;&#34;&#38;  漢');
});

test('any numbers give every kind finite coordinates, on either scale', () => {
  const edge = fc.constantFrom(
    '0',
    '1',
    '-1',
    '1e38',
    '-3e38',
    '1e-38',
    '0.0 / 0.0',
    '1.0 / 0.0',
    '2.5',
  );
  const vector = fc.array(edge, { minLength: 4, maxLength: 4 }).map((all) => `[${all.join(', ')}]`);
  const scale = fc.constantFrom('linear', 'log');
  fc.assert(
    fc.property(
      vector,
      vector,
      scale,
      scale,
      fc.constantFrom(30, 700),
      (a, b, xscale, yscale, side) => {
        const figure = shownBy(`a = ${a}; b = ${b}; M = reshape(a, 2, 2)
        subplots({ xscale: "${xscale}"; yscale: "${yscale}"; colorlabel: "c" },
          plotlayer(scatter, a, b, abs(a), b, ",s"), plotlayer(bar, { stacked: true }, a, vcat(a, b), ",b"),
          plotlayer(errorbar, a, b, abs(a)), plotlayer(band, a, b, a, ",d"), plotlayer(boxplot, .[ a, b, .[ .] .]),
          plotlayer(contour, M), plotlayer(contour, { filled: true }, M), plotlayer(contour, { regions: true }, M),
          plotlayer(heatmap, [-1, 2], [1, 2], M), plotlayer(quiver, a, b, b, a), plotlayer(histogram, a),
          panel({ equal: true }, plotlayer(text, a, b, a), plotlayer(refline, a[1], b[1], ",r")))`);
        const svg = svgOf(figure, { width: side, height: side });
        expect(svg.replace(/>[^<]*</g, '><').replace(/base64,.*?"/g, '')).not.toMatch(
          /NaN|Infinity/,
        );
      },
    ),
    { seed: 11, numRuns: 16 },
  );
});

test.each([
  'scatter(x, y, 25, y, { colormap: "diverging"; range: .[ 0, 0.1 .]; colorbar: false })',
  'bar(y, "b")',
  'band(x, 0, y, { color: "b"; opacity: 1 })',
  'errorbar(x, 0 * y, 0, y, "b")',
  'boxplot(y, "b")',
])('among many points, a lone outlier shows in a small file: %s', (call) => {
  const figure = shownBy(
    `x = rowvector(1 to 200000); y = randu(1, 200000); y[123456] = 3\n${call}`,
  );
  const { colorAt, scene } = paint(figure);
  const { left, top, width, height } = scene.area;
  const [bottom, ceiling] = scene.y.range;
  const share = (ceiling - 3) / (ceiling - bottom);
  const row = Array.from({ length: width - 2 }, (_, x) =>
    colorAt({ x: left + 1 + x, y: top + height * share + 1 }),
  );
  const inked = row.filter(([red, , blue]) => Math.abs(blue - red) > 60).length;
  expect([inked > 0, inked < 12]).toEqual([true, true]);
  expect(svgOf(figure).length).toBeLessThan(700_000);
});

test('any numbers, at any size, give a figure with finite coordinates', () => {
  const numbers = fc.float32Array({ maxLength: 6 });
  const side = fc.constantFrom(1, 40, 300);
  fc.assert(
    fc.property(numbers, fc.boolean(), side, side, (values, isLog, width, height) => {
      const plot = { ...plotOf(values, values.slice().reverse()), y: { isLog } };
      const grid = { rows: values.length, columns: 1, values, colormap: 'diverging' } as const;
      const figures: Figure[] = [
        plot,
        { ...plot, kind: 'plot3', z: {}, series: [{ ...plot.series[0], z: values }] },
        { kind: 'plot', x: {}, y: {}, series: [matrixSeries(grid, grid)] },
        { kind: 'images', colormap: 'gray', groups: [[{ ...grid, channels: 1 }]] },
      ];
      for (const figure of figures) {
        const svg = svgOf(figure, { width, height });
        expect(svg.replace(/>[^<]*</g, '><').replace(/base64,.*?"/g, '')).not.toMatch(
          /NaN|Infinity/,
        );
      }
    }),
    { seed: 7, numRuns: 40 },
  );
});

describe('axes', () => {
  const labels = (span: Span) =>
    ticksOf(span, 6)
      .map((tick) => tick.label)
      .join(' ');
  test('have round ticks', () => {
    expect(ticksOf({ range: [1, 9] }, 2).map((tick) => tick.label)).toEqual(['2', '4', '6', '8']);
    expect(labels({ range: [-0.05, 1.05] })).toBe('0 0.2 0.4 0.6 0.8 1');
    expect(labels({ range: [1000.01, 1000.04] })).toBe(
      '1000.01 1000.015 1000.02 1000.025 1000.03 1000.035 1000.04',
    );
    expect(labels({ range: [1e-3, 10], isLog: true })).toBe('0.001 0.01 0.1 1 10');
    expect(labels({ range: [0.3, 0.6], isLog: true })).toBe('0.3 0.35 0.4 0.45 0.5 0.55 0.6');
  });

  test('stop zooming where numbers end', () => {
    for (const [from, to] of [
      [0.45, 0.55],
      [-5, 6],
    ]) {
      const span: Span = { range: [1, 2], isLog: true };
      for (let i = 0; i < 100; i++) span.range = partOf(span, from, to);
      const ticks = ticksOf(span, 6);
      expect(new Set(ticks.map((tick) => tick.label)).size).toBe(ticks.length);
      expect(ticks.length).toBeGreaterThan(1);
    }
  });
});

test('CSV has every number at its shortest, and no formula', () => {
  expect(figureCsv(shownBy('plot({ xlabel: "@x" }, [0.1, -2], [1, 0.0 / 0.0], ",=1+1")'))).toBe(
    "series,'@x,y\n'=1+1,0.1,1\n'=1+1,-2,NaN\n",
  );
  expect(figureCsv(shownBy('hist({ x: .[ -1, "-a" .] }, .[ -1 .], "")'))).toBe(
    "bucket,series 1\n-1,1\n'-a,0\n",
  );
  expect(figureCsv(shownBy('heatmap({}, eye(2))'))).toBe('1,0\n0,1\n');
});

test('a narrow table is plotted along its longer side', () => {
  const values = new Float32Array([1, 2, 3, 4, 5, 6]);
  const linesOf = (rows: number) =>
    (tableFigure('M', { rows, columns: 6 / rows, values }) as any).series.map((s: any) =>
      s.y.join(),
    );
  expect(linesOf(2)).toEqual(['1,2,3', '4,5,6']);
  expect(linesOf(3)).toEqual(['1,3,5', '2,4,6']);
});
