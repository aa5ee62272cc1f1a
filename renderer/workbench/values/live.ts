// Keeps what a pane shows in step with the interpreter, by asking: a script pays nothing for
// panes that are hidden, and little for those in view.
import { effect, signal, type ReadonlySignal } from '@preact/signals';
import { createContext } from 'preact';
import { useContext, useEffect, useMemo, useRef, useState } from 'preact/hooks';
import type { Pause } from '../../../interpreter/base/protocol';
import type { Workbench } from '../api';
import { roundTripMs } from '../core/host';

const MIN_POLL_MS = 500;
/** Redrawing a pane holds up the echo of a key, so it is done less often during typing. */
const TYPING_POLL_MS = 2000;
const MAX_POLL_MS = 5000;
/** A question that took the script's thread for a time waits this many times as long. */
const POLL_REST_FACTOR = 25;
/** A step that ends sooner than this shows no flash of the running state. */
const PAUSE_LINGER_MS = 250;

let lastKeyAt = -Infinity;
const changes = signal(0);
const lingeringPause = signal<Pause | undefined>(undefined);

/** The run's pause, which outlasts a quick step. */
export const shownPause: ReadonlySignal<Pause | undefined> = lingeringPause;

/** Makes every pane in view ask again. */
export function noteChange(): void {
  changes.value = changes.peek() + 1;
}

export function watchChanges({ runs, host }: Workbench): void {
  addEventListener('beforeinput', (event) => (lastKeyAt = event.timeStamp), { capture: true });
  runs.onEnd(noteChange);
  host.generation.subscribe(noteChange);
  effect(() => {
    const pause = runs.pause.value;
    if (pause || !runs.isRunning.value) {
      lingeringPause.value = pause;
      return noteChange();
    }
    const timer = setTimeout(() => (lingeringPause.value = undefined), PAUSE_LINGER_MS);
    return () => clearTimeout(timer);
  });
}

export function pollDelay(costMs: number): number {
  const least = performance.now() - lastKeyAt < MIN_POLL_MS ? TYPING_POLL_MS : MIN_POLL_MS;
  return Math.min(MAX_POLL_MS, Math.max(least, costMs * POLL_REST_FACTOR));
}

export interface LivePane {
  workbench: Workbench;
  isVisible: ReadonlySignal<boolean>;
}

export const LiveContext = createContext<LivePane | undefined>(undefined);

export function useWorkbench(): Workbench {
  return useContext(LiveContext)!.workbench;
}

export interface Live<Value> {
  /** The last answer. It stays until the next one comes. */
  value?: Value;
  error?: string;
}

/** Asks when `inputs` or the workspace change, and again and again while a script runs. */
export function useLive<Value>(
  ask: (host: Workbench['host']) => Promise<Value>,
  inputs: unknown[],
  isWanted = true,
): Live<Value> {
  const { workbench, isVisible } = useContext(LiveContext)!;
  const { runs, host } = workbench;
  const [live, setLive] = useState<Live<Value>>({});
  const lastQuestion = useRef<Promise<unknown>>(Promise.resolve());
  const subject = useMemo(() => ({}), inputs);
  const shownSubject = useRef(subject);
  shownSubject.current = subject;

  const isComputing = runs.isRunning.value && !runs.pause.value;
  const isStepping = isComputing && shownPause.value !== undefined;
  const isAsking = isWanted && isVisible.value && !isStepping;

  useEffect(() => {
    if (!isAsking) return;
    let isStale = false;
    let timer: ReturnType<typeof setTimeout> | undefined;

    async function refresh(): Promise<void> {
      if (isStale) return;
      const start = performance.now();
      try {
        const value = await ask(host);
        // One that a run's end has overtaken is still the newest, and often spares a far host's round trip.
        if (shownSubject.current === subject) setLive({ value });
      } catch (error) {
        if (!isStale) setLive(({ value }) => ({ value, error: (error as Error).message }));
      }
      if (!isStale && isComputing)
        timer = setTimeout(enqueue, pollDelay(performance.now() - start - roundTripMs));
    }

    // One question at a time, so that dragging a scroll bar builds up no queue in the host.
    function enqueue(): void {
      lastQuestion.current = lastQuestion.current.then(refresh);
    }

    enqueue();
    return () => {
      isStale = true;
      clearTimeout(timer);
    };
  }, [subject, isAsking, isComputing, changes.value]);

  return live;
}
