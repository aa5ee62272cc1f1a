import type { ToWindow, WindowPort } from './protocol';

export interface FeedOwner {
  /** Called again for each move. The window that it gives has been sent nothing. */
  open(): Promise<WindowPort>;
  /** What the window should get now, if anything is new. */
  next(): ToWindow | undefined;
  onStop?(): void;
  /** The user closed the window. */
  onClosed(): void;
  /** The window could not be opened. */
  onFailed(error: Error): void;
}

/**
 * Feeds one window at the window's own pace. Nothing is queued: when the window is ready it asks
 * the owner for the latest state, so a script may redraw as often as it likes.
 */
export class WindowFeed {
  private port: WindowPort | undefined;
  private isReady = false;
  private isListening = false;
  private isClosed = false;

  constructor(private readonly owner: FeedOwner) {
    this.open();
  }

  /** Leaves the present window, if there is one, for a new one. */
  open(): void {
    this.port = undefined;
    this.isReady = this.isListening = false;
    this.owner.open().then(
      (port) => this.connect(port),
      (error: Error) => this.owner.onFailed(error),
    );
  }

  restart(): void {
    this.port?.send({ type: 'restart' });
  }

  /** The owner may have something new. */
  offer(): void {
    if (this.isReady) this.sendNext();
  }

  /** The script has ended, so the window need not rest for its sake. */
  flush(): void {
    if (this.isListening) this.sendNext();
  }

  close(): void {
    this.isClosed = true;
    this.port?.send({ type: 'close' });
  }

  private sendNext(): void {
    const message = this.isClosed ? undefined : this.owner.next();
    if (!message) return;
    this.isReady = false;
    this.port?.send(message);
  }

  private connect(port: WindowPort): void {
    this.port = port;
    // A page is trusted with nothing but these three words.
    port.onMessage((message) => {
      if (port !== this.port) return;
      if (message?.type === 'move' && !this.isClosed) this.open();
      if (message?.type === 'stop') this.owner.onStop?.();
      if (message?.type !== 'ready') return;
      this.isReady = this.isListening = true;
      this.offer();
    });
    port.onClose(() => {
      if (port !== this.port) return;
      this.port = undefined;
      this.isClosed = true;
      this.owner.onClosed();
    });
    if (this.isClosed) this.close();
  }
}
