import { spawn, type ChildProcess } from 'node:child_process';
import { electronAddressAdvice } from '../platform/address-limit';
import { electronArguments, obtainElectron } from '../platform/electron.part';
import { sandboxAdvice, watchSandbox } from '../platform/sandbox';
import { productFolder } from '../base/parts';
import { encodeForHelper, type FromHelper, type ToHelper } from './helper-wire';
import type { FromWindow, WindowPort, WindowSpec } from './protocol';

interface HelperWindow {
  opened(): void;
  failed(error: Error): void;
  onMessage?(message: FromWindow): void;
  onClose?(): void;
}

/** The Electron that shows the command line's windows. It ends when its channel to us does. */
export class HelperProcess {
  private starting: Promise<void> | undefined;
  private child: ChildProcess | undefined;
  private failure: Error | undefined;
  private readonly windows = new Map<number, HelperWindow>();

  constructor(private readonly onStart?: () => void) {}

  async openWindow(spec: WindowSpec): Promise<WindowPort> {
    await (this.starting ??= this.start());
    const { id } = spec;
    return new Promise((resolve, reject) => {
      if (this.failure) return reject(this.failure);
      const window: HelperWindow = { opened: () => resolve(port), failed: reject };
      const port: WindowPort = {
        send: (message) => this.send({ type: 'message', id, message }),
        onMessage: (listener) => (window.onMessage = listener),
        onClose: (listener) => (window.onClose = listener),
        close: () => port.send({ type: 'close' }),
      };
      this.windows.set(id, window);
      this.send({ type: 'open', spec });
    });
  }

  close(): void {
    this.failure = new Error('the script has ended');
    this.windows.clear();
    if (this.child?.connected) this.child.disconnect();
  }

  private async start(): Promise<void> {
    const electron = await obtainElectron();
    if (this.failure) return;
    this.onStart?.();
    this.child = spawn(electron, [...electronArguments(), productFolder, '--figure-helper'], {
      stdio: ['ignore', 'ignore', 'pipe', 'ipc'],
      env: { ...process.env, ELECTRON_RUN_AS_NODE: undefined },
      // Out of the terminal's process group, so that Ctrl-C in the REPL leaves the windows open.
      detached: true,
    });
    this.child.unref();
    this.child.on('message', (message: FromHelper) => this.receive(message));
    this.child.on('error', (error) => this.fail(`Electron could not start (${error.message})`));
    const hasSandboxFailed = watchSandbox(this.child.stderr!);
    this.child.on('exit', async () => {
      const isSandbox = await hasSandboxFailed();
      const advice = isSandbox ? sandboxAdvice(electron) : electronAddressAdvice();
      this.fail(advice ?? 'Electron could not open the display');
    });
  }

  private send(message: ToHelper): void {
    // Sending fails only when the helper has gone, which `exit` reports.
    if (this.child?.connected) this.child.send(encodeForHelper(message), () => {});
  }

  private receive(message: FromHelper): void {
    const window = this.windows.get(message.id);
    if (message.type === 'opened') window?.opened();
    if (message.type === 'message') window?.onMessage?.(message.message);
    if (message.type === 'closed') {
      this.windows.delete(message.id);
      window?.onClose?.();
    }
  }

  private fail(reason: string): void {
    this.failure ??= new Error(reason);
    for (const window of this.windows.values()) {
      if (window.onClose) window.onClose();
      else window.failed(this.failure);
    }
    this.windows.clear();
  }
}
