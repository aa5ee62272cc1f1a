import type { Service } from '../base/service';
import type { RunResult } from '../base/protocol';
import type { FigureReply, FigureRequest, ToWindow, WindowPort, WindowSpec } from './protocol';
import { LiveRuns, type ProgressDisplay } from './runs/live-runs';
import { ScriptWindows } from './script-windows';
import { WindowFeed, type FeedOwner } from './window-feed';

/** Each window is a process, and a loop that forgets `windowid` must not exhaust the machine. */
export const MAX_WINDOWS = 32;

export interface Screen {
  /** Absent without a display. */
  openWindow?(spec: WindowSpec): Promise<WindowPort>;
  /** For runs that have no window. */
  progress?: ProgressDisplay;
  /** Without it, a warning waits for the script's next request. */
  warn?(warning: string): void;
  close?(): void;
}

type Request<Type> = Extract<FigureRequest, { type: Type }>;

/** What a window shows. */
interface Source extends Pick<FeedOwner, 'next' | 'onStop'> {
  /** The next window gets all of it, from the start. */
  rewind(): void;
}

interface OpenWindow {
  spec: WindowSpec;
  source: Source;
  feed: WindowFeed;
}

function figureSource(message: ToWindow): Source {
  let unsent: ToWindow | undefined = message;
  return {
    next() {
      const next = unsent;
      unsent = undefined;
      return next;
    },
    rewind: () => (unsent = message),
  };
}

/** Owns the window identifiers. One stays good when no window could be opened for it. */
export class FigureService implements Service<FigureRequest, FigureReply> {
  private lastId = 0;
  private readonly closedIds = new Set<number>();
  private readonly windows = new Map<number, OpenWindow>();
  private readonly scripts = new ScriptWindows(MAX_WINDOWS);
  private readonly runs: LiveRuns;
  private readonly warningsGiven = new Set<string>();
  private warning: string | undefined;

  constructor(private readonly screen: Screen) {
    this.runs = new LiveRuns((id) => this.windows.get(id)?.feed, screen.progress);
  }

  handle(request: FigureRequest): FigureReply {
    const reply = { ...this.answer(request), warning: this.warning };
    this.warning = undefined;
    return reply;
  }

  runEnded(outcome: RunResult['outcome']): void {
    this.runs.endAll(outcome);
    this.scripts.runEnded();
    for (const { feed } of this.windows.values()) feed.flush();
  }

  close(): void {
    this.runs.close();
    for (const window of this.windows.values()) window.feed.close();
    this.windows.clear();
    this.screen.close?.();
  }

  private answer(request: FigureRequest): FigureReply {
    if (request.type === 'show') return this.show(request);
    if (request.type === 'monitor') return this.monitor(request);
    if (request.type === 'closeWindows') {
      const ids = [...this.windows.keys()].slice(request.which === 'all' ? 0 : -1);
      return ids.map((id) => this.answer({ type: 'close', id })).at(-1) ?? { id: 0, isOpen: false };
    }
    const { id } = request;
    const reply = { id, isOpen: this.isOpen(id), isStopRequested: this.runs.isStopRequested(id) };
    if (request.type === 'close') {
      this.windows.get(id)?.feed.close();
      this.closedIds.add(id);
      this.windows.delete(id);
    }
    return reply;
  }

  private isOpen(id: number): boolean {
    return id <= this.lastId && !this.closedIds.has(id);
  }

  private show({ figure, size, id, script }: Request<'show'>): FigureReply {
    const source = figureSource({ type: 'figure', figure });
    if (id === undefined) {
      const spec = this.specFor({ kind: 'figure', title: figure.title ?? '', ...size }, script);
      this.open(spec, source);
      return { id: spec.id, isOpen: true };
    }
    if (!this.isOpen(id) || this.runs.has(id)) return { id, isOpen: false };
    this.scripts.noteRedrawn(id);
    const window = this.windows.get(id);
    if (window) window.source = source;
    window?.feed.offer();
    return { id, isOpen: true };
  }

  private monitor({ log, title, size, hasWindow, script }: Request<'monitor'>): FigureReply {
    const spec = this.specFor({ kind: 'monitor', title, ...size }, hasWindow ? script : undefined);
    let run = this.runs.follow(spec.id, log);
    const source: Source = {
      next: () => run.next(),
      onStop: () => run.onStop?.(),
      rewind: () => {
        const isStopRequested = this.runs.isStopRequested(spec.id);
        run = this.runs.follow(spec.id, log);
        if (isStopRequested) run.onStop?.();
      },
    };
    if (hasWindow) this.open(spec, source);
    return { id: spec.id, isOpen: true };
  }

  /** With the identifier that the script's last run had at this point, if that window is still open. */
  private specFor(wish: Omit<WindowSpec, 'id'>, script: string | undefined): WindowSpec {
    const slot = script === undefined ? {} : this.scripts.nextSlot(script, wish.kind);
    const earlier = slot.id;
    if (earlier !== undefined && this.windows.has(earlier)) return { ...wish, id: earlier };
    slot.id = ++this.lastId;
    return { ...wish, id: slot.id, successorOf: earlier };
  }

  private takeOver(window: OpenWindow, spec: WindowSpec, source: Source): void {
    const isResized = spec.width !== window.spec.width || spec.height !== window.spec.height;
    Object.assign(window, { spec, source });
    if (isResized) return window.feed.open();
    window.feed.restart();
    window.feed.offer();
  }

  private open(spec: WindowSpec, source: Source): void {
    const { openWindow } = this.screen;
    const earlier = this.windows.get(spec.id);
    if (earlier) return this.takeOver(earlier, spec, source);
    if (!openWindow) return;
    if (this.windows.size >= MAX_WINDOWS) {
      this.warnOnce(
        `${MAX_WINDOWS} windows are open, so further figures get none; ` +
          "redraw one through the chart's windowid, or call closewindow",
      );
      return;
    }
    const shown = { spec, source };
    const feed = new WindowFeed({
      open() {
        shown.source.rewind();
        return openWindow(shown.spec);
      },
      next: () => shown.source.next(),
      onStop: () => shown.source.onStop?.(),
      onClosed: () => {
        this.closedIds.add(spec.id);
        this.windows.delete(spec.id);
      },
      onFailed: (error) => {
        this.windows.delete(spec.id);
        this.warnOnce(`figures get no windows: ${error.message}`, this.screen.warn);
      },
    });
    this.windows.set(spec.id, Object.assign(shown, { feed }));
  }

  private warnOnce(warning: string, tell?: Screen['warn']): void {
    if (this.warningsGiven.has(warning)) return;
    if (tell) tell(warning);
    else this.warning = warning;
    this.warningsGiven.add(warning);
  }
}
