// An upright axis for each value that varies and one for the metric, and a line for each trial.
import { useSignal } from '@preact/signals';
import type { VNode } from 'preact';
import { useRef } from 'preact/hooks';
import { formatValue } from '../../../interpreter/figures/number-format';
import { plainLine } from '../../../interpreter/figures/plain-text';
import { lastValue, ranked, valuesText } from '../../../interpreter/tools/sweeps/model';
import type { Goal, SweepStatus, Trial } from '../../../interpreter/tools/sweeps/model';
import { useSize } from '../pane-kit/use-size';
import type { SweepsModel } from './sweeps-model';
import { asNumbers } from './trial-table';

const MARGIN = { top: 38, right: 56, bottom: 18, left: 58 };
/** The best so many, since each is an element. */
const MOST_LINES = 1000;
const MOST_NAMED_TICKS = 8;
/** Values that span this ratio were surely chosen by their logarithm. */
const LOG_RATIO = 50;
const CHARACTER_WIDTH = 7;

/** Heights go from 0 at the bottom to 1 at the top. */
interface Axis {
  label: string;
  heights: number[];
  ticks: { height: number; text: string }[];
}

function numberAxis(label: string, numbers: number[], wantsLog: boolean): Axis {
  const [least, most] = [Math.min(...numbers), Math.max(...numbers)];
  const isLog = wantsLog && least > 0;
  const [scale, unscale] = isLog ? [Math.log, Math.exp] : [Number, Number];
  const span = scale(most) - scale(least);
  const heightOf = (value: number): number =>
    span > 0 ? (scale(value) - scale(least)) / span : 0.5;
  const heights = span > 0 ? [0, 0.25, 0.5, 0.75, 1] : [0.5];
  const ticks = heights.map((height) => {
    const value = unscale(scale(least) + height * span);
    return { height, text: formatValue(value, 3) };
  });
  return { label, heights: numbers.map(heightOf), ticks };
}

/** A few values stand evenly apart, each under its own text, as they were listed for the grid. */
function valueAxis(label: string, texts: string[]): Axis {
  const numbers = asNumbers(texts);
  const distinct = [...new Set(texts)];
  if (numbers && distinct.length > MOST_NAMED_TICKS) {
    return numberAxis(label, numbers, Math.max(...numbers) / Math.min(...numbers) >= LOG_RATIO);
  }
  distinct.sort(numbers ? (a, b) => Number(a) - Number(b) : undefined);
  const heightOf = (text: string): number =>
    distinct.length === 1 ? 0.5 : distinct.indexOf(text) / (distinct.length - 1);
  const stride = Math.ceil(distinct.length / MOST_NAMED_TICKS);
  const named = distinct.filter((_, i) => i % stride === 0);
  const ticks = named.map((text) => ({ height: heightOf(text), text: plainLine(text, 8) }));
  return { label, heights: texts.map(heightOf), ticks };
}

export function ParallelCoordinates(props: {
  model: SweepsModel;
  status: SweepStatus;
  goal: Goal;
  isLog: boolean;
}): VNode {
  const { model, status, goal } = props;
  const frame = useRef<HTMLDivElement>(null);
  const { width, height } = useSize(frame);
  const brush = useSignal<{ axis: number; from: number; to: number } | undefined>(undefined);
  const resultOf = (trial: Trial): number => lastValue(trial, goal.metric)!;
  const trials = ranked(status.trials, goal)
    .filter((trial) => Number.isFinite(resultOf(trial)))
    .slice(0, MOST_LINES);
  const axes = [
    ...status.names.flatMap((name, i) => {
      const varies = status.trials.some(({ values }) => values[i] !== status.trials[0].values[i]);
      const texts = trials.map(({ values }) => values[i]);
      return varies ? valueAxis(name, texts) : [];
    }),
    numberAxis(goal.metric, trials.map(resultOf), props.isLog),
  ];
  const gap = (width - MARGIN.left - MARGIN.right) / Math.max(1, axes.length - 1);
  const length = Math.max(0, height - MARGIN.top - MARGIN.bottom);
  const xOf = (axis: number): number => MARGIN.left + axis * gap;
  const yOf = (share: number): number => MARGIN.top + (1 - share) * length;

  function drag(event: PointerEvent, axis: number): void {
    const y = event.clientY - frame.current!.getBoundingClientRect().top;
    if (event.type === 'pointerdown') (event.target as Element).setPointerCapture(event.pointerId);
    const from = event.type === 'pointerdown' ? y : brush.peek()?.from;
    if (from === undefined) return;
    brush.value = event.type === 'pointerup' ? undefined : { axis, from, to: y };
    const isInside = (at: number): boolean => (at - from) * (at - y) <= 0;
    const inside = trials.filter((_, i) => isInside(yOf(axes[axis].heights[i])));
    model.chosen.value = inside.map(({ number }) => number);
  }

  const lines = trials.map((trial, i) => {
    const ink = model.inkOf(trial.number);
    const result = `${goal.metric} ${formatValue(resultOf(trial), 4)}`;
    const line = (
      <polyline
        key={trial.number}
        points={axes.map(({ heights }, axis) => `${xOf(axis)},${yOf(heights[i])}`).join(' ')}
        data-plotted={ink !== undefined}
        style={{ stroke: ink }}
        onClick={() => model.toggle(trial.number)}
      >
        <title>{`Trial ${trial.number}: ${valuesText(status.names, trial.values)}\n${result}`}</title>
      </polyline>
    );
    return { line, isPlotted: ink !== undefined };
  });
  const brushed = brush.value;
  return (
    <div ref={frame} class="parallel">
      {trials.length > 0 && (
        <svg width={width} height={height} role="img" aria-label="Parallel coordinates">
          {lines.filter(({ isPlotted }) => !isPlotted).map(({ line }) => line)}
          {lines.filter(({ isPlotted }) => isPlotted).map(({ line }) => line)}
          {axes.map(({ label, ticks }, axis) => (
            <g key={axis} transform={`translate(${xOf(axis)})`}>
              <line y1={yOf(0)} y2={yOf(1)} />
              <text class="parallel-name" y={MARGIN.top - 16}>
                {plainLine(label, Math.max(4, Math.floor(gap / CHARACTER_WIDTH)))}
              </text>
              {ticks.map((tick) => (
                <text
                  key={tick.height}
                  class={axis === axes.length - 1 ? 'parallel-result' : undefined}
                  x={-6}
                  y={yOf(tick.height)}
                >
                  {tick.text}
                </text>
              ))}
              {brushed?.axis === axis && (
                <line class="parallel-brush" y1={brushed.from} y2={brushed.to} />
              )}
              <rect
                x={-10}
                y={MARGIN.top - 10}
                width={20}
                height={length + 20}
                onPointerDown={(event) => drag(event, axis)}
                onPointerMove={(event) => drag(event, axis)}
                onPointerUp={(event) => drag(event, axis)}
              />
            </g>
          ))}
        </svg>
      )}
    </div>
  );
}
