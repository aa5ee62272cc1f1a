// The Network pane. Training takes samples for it only while it is open.
import { Network } from 'lucide-preact';
import type { VNode } from 'preact';
import { useLayoutEffect, useState } from 'preact/hooks';
import type { NetworkSample } from '../../../interpreter/base/network-sample';
import { clamp } from '../../../interpreter/figures/drawing/surface';
import type { PaneContext, Workbench } from '../api';
import '../pane-kit/pane-kit.css';
import { outlineOf, withSample } from './history';
import { NetworkView } from './network-view';
import './network.css';

/**
 * Drawing shares the cores with training, so the pane rests this many times as long as it took.
 * Compositing, which a page cannot time, takes about as long again.
 */
const REST_FACTOR = 100;
const REST_MS = { least: 500, most: 4000 };
/** Of a new run, so that the first picture has more than one sample to show. */
const FIRST_WAIT_MS = 400;

/** Calls back with how long the page takes to render what has just changed, with layout and paint. */
function timeRendering(listener: (milliseconds: number) => void): void {
  const start = performance.now();
  queueMicrotask(() => {
    const scripting = performance.now() - start;
    requestAnimationFrame(() => {
      const frame = performance.now();
      setTimeout(() => listener(scripting + performance.now() - frame));
    });
  });
}

function NetworkPane({ workbench, isVisible }: PaneContext & { workbench: Workbench }): VNode {
  const { host, runs } = workbench;
  const [shown, show] = useState<NetworkSample[]>([]);

  useLayoutEffect(() => {
    // It fails only when the interpreter is gone, and the next one is told afresh.
    const tell = (isOn: boolean): void => void host.call('watchNetwork', { isOn }).catch(() => {});
    let history: NetworkSample[] = [];
    let drawnAt = -Infinity;
    let rest = REST_MS.least;
    let timer: number | undefined;
    function draw(): void {
      clearTimeout(timer);
      timer = undefined;
      drawnAt = performance.now();
      if (!isVisible.peek()) return;
      show(history);
      timeRendering((cost) => (rest = clamp(REST_FACTOR * cost, REST_MS.least, REST_MS.most)));
    }
    const stops = [
      host.generation.subscribe(() => tell(true)),
      host.on('networkSample', ({ sample }) => {
        history = withSample(history, sample);
        const isNew = history.length === 1;
        if (!isNew && timer !== undefined) return;
        clearTimeout(timer);
        timer = window.setTimeout(draw, isNew ? FIRST_WAIT_MS : drawnAt + rest - performance.now());
      }),
      runs.onEnd(draw),
      isVisible.subscribe(draw),
      // The pictures take their colour from the theme.
      workbench.isDark.subscribe(() => show([...history])),
    ];
    return () => {
      for (const stop of stops) stop();
      clearTimeout(timer);
      tell(false);
    };
  }, []);

  // Another network starts with no layer chosen.
  return <NetworkView key={shown[0] && outlineOf(shown[0])} samples={shown} />;
}

export function activate(workbench: Workbench): void {
  workbench.layout.addPane({
    id: 'network',
    title: 'Network',
    icon: Network,
    area: 'right',
    isOpenAtFirst: true,
    heightShare: 0.56,
    keys: ['CmdOrCtrl+8'],
    render: (context) => <NetworkPane workbench={workbench} {...context} />,
  });
}
