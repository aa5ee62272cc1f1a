// A page's link to the script whose figure or monitor it shows, in a window or in the workbench.
import type { ComponentChildren } from 'preact';
import type { Port } from '../../interpreter/base/service';
import { joinParcels } from '../../interpreter/figures/parcels';
import type { FromWindow, ToWindow } from '../../interpreter/figures/protocol';
import { FIGURE_PORT, type FigureCalls, type Greeting } from '../../main/bridge-figure';
import { mainCaller, onPort, wrapPort } from '../common/main-process';

/** A window rests this many times as long as it took to draw, to leave the script the processor. */
const REST_FACTOR = 2;
const MAX_REST_MS = 1500;

const callMain = mainCaller<FigureCalls>();
const nextFrame = () => new Promise(requestAnimationFrame);

/** A figure or a monitor, wherever it is shown. */
export interface Content {
  render(): ComponentChildren;
  /** Gives the least rest that it wants after this message, or null for none at all. */
  show(message: ToWindow): number | null;
  /** Forgets the last run of the script. */
  restart(): void;
  /** Letters, pressed with Ctrl or Command. */
  shortcuts: Record<string, () => unknown>;
  onKey?(event: KeyboardEvent): void;
}

export function handleKey({ shortcuts, onKey }: Content, event: KeyboardEvent): void {
  const key = event.key.toLowerCase();
  if ((event.ctrlKey || event.metaKey) && Object.hasOwn(shortcuts, key)) {
    event.preventDefault();
    shortcuts[key]();
  }
  // With only one figure there, its keys work wherever the focus is.
  if (!event.defaultPrevented) onKey?.(event);
}

export class ScriptLink {
  private title: string;
  private content: Content | undefined;
  private shownCount = 0;

  constructor(
    readonly greeting: Greeting,
    private readonly port: Port<FromWindow, ToWindow | Greeting>,
  ) {
    this.title = greeting.title;
  }

  /** The script sends nothing to show until this is called. */
  follow(content: Content): void {
    this.content = content;
    this.tell({ type: 'ready' });
  }

  tell(message: FromWindow): void {
    this.port.send(message);
  }

  setTitle(title: string): void {
    if (title !== this.title) void callMain('setFigureTitle', { id: this.greeting.id, title });
    this.title = title;
  }

  /** Docks it, or pulls it out. `state` comes back in the greeting there. */
  async move(state: unknown = null): Promise<void> {
    await callMain('moveFigure', { id: this.greeting.id, state: JSON.stringify(state) });
    this.tell({ type: 'move' });
  }

  close(): void {
    void callMain('closeFigure', { id: this.greeting.id });
  }

  /** For a page that goes on without it. */
  disconnect(): void {
    this.port.close();
  }

  async receive(message: ToWindow): Promise<void> {
    if (message.type === 'close') return this.close();
    if (message.type === 'restart') {
      this.content?.restart();
      return callMain('raiseFigure', { id: this.greeting.id });
    }
    const start = performance.now();
    const count = ++this.shownCount;
    const least = this.content!.show(message);
    if (least === null) return this.tell({ type: 'ready' });
    // The drawing is done in the first frame. A window that is out of sight has none, and waits.
    await nextFrame();
    await nextFrame();
    const rest = Math.min(MAX_REST_MS, REST_FACTOR * (performance.now() - start));
    await new Promise((resolve) => setTimeout(resolve, Math.max(least, rest)));
    // One that has been overtaken leaves the answer to the later one.
    if (count === this.shownCount) this.tell({ type: 'ready' });
  }
}

/** Call this while the page's script first runs. */
export function onScriptLink(listener: (link: ScriptLink) => void): void {
  onPort(FIGURE_PORT, (given) => {
    const port = wrapPort<FromWindow, ToWindow | Greeting>(given);
    let link: ScriptLink | undefined;
    port.onMessage(
      joinParcels<ToWindow | Greeting>((message) => {
        if (message.type !== 'greeting') void link?.receive(message);
        else if (!link) listener((link = new ScriptLink(message, port)));
      }),
    );
  });
}
