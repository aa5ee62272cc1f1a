// The small charts of one layer. Steps run to the right in all of them.
import type { ComponentChildren, VNode } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import type { Spread, Tiles } from '../../../interpreter/base/network-sample';
import { countText } from '../pane-kit/numbers';

export interface Point<Value> {
  step: number;
  value: Value;
}

const COLUMNS = 120;
const LEVELS = 48;
/** The side that a picture is enlarged to, by a whole factor. */
const TILE_PIXELS = { filters: 24, attention: 80 };

export function briefNumber(value: number): string {
  if (!Number.isFinite(value)) return Number.isNaN(value) ? 'NaN' : 'inf';
  const size = Math.abs(value);
  if (size === 0 || (size >= 0.01 && size < 1000)) return String(Number(value.toPrecision(2)));
  return value.toExponential(0).replace('+', '');
}

export function sizeOfSpread({ rms, nonFinite }: Spread): string {
  return nonFinite === 'infinite' ? 'inf' : (nonFinite ?? briefNumber(rms));
}

export const percentText = (share: number): string => `${Math.round(100 * share)}%`;

function Chart(props: {
  title: string;
  latest: string;
  /** The labels of the axis's top and bottom. */
  ends: [string, string];
  points: Point<unknown>[];
  children: ComponentChildren;
}): VNode {
  const [first, last] = [props.points[0].step, props.points.at(-1)!.step];
  return (
    <figure class="network-chart" aria-label={props.title}>
      <figcaption>
        {props.title} <span class="muted">{props.latest}</span>
      </figcaption>
      <div class="network-axis muted">
        <span>{props.ends[0]}</span>
        <span>{props.ends[1]}</span>
      </div>
      <div class="network-plot">{props.children}</div>
      <div class="network-steps muted">
        <span>step {countText(first)}</span>
        {last > first && <span>{countText(last)}</span>}
      </div>
    </figure>
  );
}

/** Fills in red, green, blue and opacity of each pixel, row by row, given the theme's colour. */
type Painter = (pixels: Uint8ClampedArray, colour: number[]) => void;

function Pixels(props: { width: number; height: number; label: string; paint: Painter }): VNode {
  const canvas = useRef<HTMLCanvasElement>(null);
  const { width, height } = props;
  useLayoutEffect(() => {
    const image = new ImageData(width, height);
    props.paint(image.data, getComputedStyle(canvas.current!).color.match(/\d+/g)!.map(Number));
    canvas.current!.getContext('2d', { willReadFrequently: true })!.putImageData(image, 0, 0);
  });
  return <canvas ref={canvas} role="img" aria-label={props.label} width={width} height={height} />;
}

/** The counts in `LEVELS` equal intervals from `low` to `high`, as shares of the largest. */
function levelsOf({ min, max, histogram }: Spread, low: number, high: number): Float64Array {
  const levels = new Float64Array(LEVELS);
  const levelOf = (bin: number): number =>
    (LEVELS * (min + ((max - min) * bin) / histogram.length - low)) / (high - low);
  histogram.forEach((count, bin) => {
    const from = Math.min(levelOf(bin), LEVELS - 1e-6);
    const to = Math.max(levelOf(bin + 1), from + 1e-6);
    for (let level = Math.floor(from); level < Math.min(to, LEVELS); level++) {
      levels[level] += (count * (Math.min(to, level + 1) - Math.max(from, level))) / (to - from);
    }
  });
  const most = Math.max(...levels) || 1;
  return levels.map((count) => count / most);
}

/** Each column is a histogram, darker where more values lie. The latest stands beside them as bars. */
export function HistogramChart({
  title,
  points,
}: {
  title: string;
  points: Point<Spread>[];
}): VNode {
  const finite = points.map(({ value }) => value).filter(({ histogram }) => histogram.length > 0);
  const latest = points.at(-1)!.value;
  let low = Math.min(...finite.map(({ min }) => min), latest.min);
  let high = Math.max(...finite.map(({ max }) => max), latest.max);
  if (low === high) [low, high] = [low - (Math.abs(low) || 1), high + (Math.abs(high) || 1)];
  const span = points.at(-1)!.step - points[0].step;

  const paint: Painter = (pixels, [red, green, blue]) => {
    // The root lets thin tails show.
    const opacitiesAt = (at: number) =>
      levelsOf(points[at].value, low, high).map((share) => 255 * share ** 0.4);
    let at = 0;
    let opacities = opacitiesAt(0);
    for (let column = 0; column < COLUMNS; column++) {
      const step = points[0].step + (span * column) / (COLUMNS - 1);
      const before = at;
      while (at + 1 < points.length && points[at + 1].step - step <= step - points[at].step) at++;
      if (at !== before) opacities = opacitiesAt(at);
      for (let level = 0; level < LEVELS; level++) {
        const offset = 4 * ((LEVELS - 1 - level) * COLUMNS + column);
        pixels[offset] = red;
        pixels[offset + 1] = green;
        pixels[offset + 2] = blue;
        pixels[offset + 3] = opacities[level];
      }
    }
  };

  const bars = Array.from(levelsOf(latest, low, high), (share, level) =>
    share > 0 ? `M0 ${LEVELS - level}h${Math.max(0.02, share)}v-1H0z` : '',
  );
  const range = `from ${briefNumber(latest.min)} to ${briefNumber(latest.max)}`;
  return (
    <Chart
      title={title}
      latest={`rms ${sizeOfSpread(latest)}`}
      ends={[briefNumber(high), briefNumber(low)]}
      points={points}
    >
      <Pixels
        width={COLUMNS}
        height={LEVELS}
        label={`${points.length} histograms, the latest ${range}`}
        paint={paint}
      />
      <svg class="network-bars" viewBox={`0 0 1 ${LEVELS}`} preserveAspectRatio="none" aria-hidden>
        <path d={bars.join('')} />
      </svg>
    </Chart>
  );
}

/** A share from 0 to 1, or a ratio on a log scale. */
export function LineChart(props: {
  title: string;
  points: Point<number>[];
  scale: 'share' | 'log';
}): VNode {
  const { title, points } = props;
  const isLog = props.scale === 'log';
  const heights = points.map(({ value }) => (isLog ? Math.log10(Math.max(value, 1e-12)) : value));
  const low = isLog ? Math.floor(Math.min(...heights)) : 0;
  const high = isLog ? Math.floor(Math.max(...heights)) + 1 : 1;
  const span = points.at(-1)!.step - points[0].step || 1;
  const corners = points.map(
    ({ step }, i) => `${(step - points[0].step) / span} ${(high - heights[i]) / (high - low)}`,
  );
  const text = isLog ? briefNumber : percentText;
  return (
    <Chart
      title={title}
      latest={text(points.at(-1)!.value)}
      ends={isLog ? [text(10 ** high), text(10 ** low)] : ['100%', '0%']}
      points={points}
    >
      <svg class="network-line" viewBox="0 0 1 1" preserveAspectRatio="none" aria-hidden>
        <path d={`M${corners[0]}L${corners.join('L')}`} />
      </svg>
    </Chart>
  );
}

const largestOf = (values: Float32Array): number =>
  values.reduce((most, value) => Math.max(most, Math.abs(value) || 0), 0) || 1;

/** Filters share one grey scale with 0 in the middle. A head's weights are scaled to its largest. */
export function TilePicture({ tiles }: { tiles: Tiles }): VNode {
  const { kind, count, columns, channels, height, width, values, caption } = tiles;
  const area = height * width;
  const zoom = Math.max(1, Math.round(TILE_PIXELS[kind] / Math.max(height, width)));
  const reach = largestOf(values);
  const painter =
    (tile: number): Painter =>
    (pixels, [red, green, blue]) => {
      const own = values.subarray(tile * area * channels, (tile + 1) * area * channels);
      const most = largestOf(own);
      for (let i = 0; i < area; i++) {
        const shade = (channel: number): number =>
          128 + (127 * own[(channel % channels) * area + i]) / reach;
        if (kind === 'filters') pixels.set([shade(0), shade(1), shade(2), 255], 4 * i);
        else pixels.set([red, green, blue, 255 * Math.sqrt(own[i] / most)], 4 * i);
      }
    };
  const title = kind === 'filters' ? 'Filters' : 'Attention';
  return (
    <figure class="network-tiles" aria-label={title}>
      <figcaption>
        {title} <span class="muted">{caption}</span>
      </figcaption>
      <div style={{ gridTemplateColumns: `repeat(${columns ?? 'auto-fill'}, ${zoom * width}px)` }}>
        {Array.from({ length: count }, (_, tile) => (
          <Pixels
            key={tile}
            width={width}
            height={height}
            label={`${title} ${tile + 1}`}
            paint={painter(tile)}
          />
        ))}
      </div>
    </figure>
  );
}
