// What the utility process is to the app, this is to a keeper: `BACKEND`, spoken to over its pipes.
import { setTimeout as delay } from 'node:timers/promises';
import { portPair } from '../../interpreter/base/port-pair';
import type { BackendChoice, ClientMessage } from '../../interpreter/base/protocol';
import type { HostMessage, HostOptions } from '../../interpreter/base/protocol';
import { pathOptions } from '../../interpreter/base/settings';
import type { ToolReply, ToolRequest } from '../../interpreter/base/tool';
import { WirePort } from '../../interpreter/base/wire';
import type { FromWindow, WindowPort, WindowSpec } from '../../interpreter/figures/protocol';
import { startHost } from '../../interpreter/host/host.part';
import { adaptToAddressLimit } from '../../interpreter/platform/address-limit';
import { serveTools } from '../tool-threads';
import type { FromUtility, ToUtility } from './messages';

/** How long a run has to save its work. Slurm kills after 30 s. */
const CLEAN_UP_MS = 20_000;

adaptToAddressLimit();

const backend = process.argv[2] as BackendChoice;
const options: HostOptions = { ...pathOptions(), backend, surface: 'desktop', args: [] };
const keeper = new WirePort<FromUtility, ToUtility>(process.stdin, process.stdout);
const [client, hostPort] = portPair<ClientMessage, HostMessage>();
const [toolClient, toolPort] = portPair<ToolRequest, ToolReply>();
const unfinishedRuns = new Set<number>();
let isEnding = false;

interface FarWindow {
  id: number;
  onMessage?(message: FromWindow): void;
  onClose?(): void;
}

/** By key. For the script they stay open while no app is there. */
const windows = new Map<number, FarWindow>();
let lastKey = 0;

async function openWindow(spec: WindowSpec): Promise<WindowPort> {
  for (const [key, { id }] of windows) if (id === spec.id) windows.delete(key);
  const key = ++lastKey;
  const window: FarWindow = { id: spec.id };
  windows.set(key, window);
  keeper.send({ type: 'openWindow', key, spec });
  const send: WindowPort['send'] = (message) => {
    if (message.type === 'close') windows.delete(key);
    keeper.send({ type: 'window', key, message });
  };
  return {
    send,
    onMessage: (listener) => (window.onMessage = listener),
    onClose: (listener) => (window.onClose = listener),
    close: () => send({ type: 'close' }),
  };
}

const host = startHost({
  options,
  port: hostPort,
  surroundings: { kind: 'desktop', openWindow },
  onCrash(reason) {
    unfinishedRuns.clear();
    keeper.send({ type: 'crashed', reason });
  },
});
serveTools(toolPort, options);

client.onMessage((message) => {
  if ('id' in message) unfinishedRuns.delete(message.id);
  if (isEnding && message.type === 'output') {
    client.send({ type: 'outputShown', length: message.text.length });
  }
  keeper.send({ type: 'host', message });
});
toolClient.onMessage((message) => keeper.send({ type: 'tools', message }));

keeper.onMessage((sent) => {
  switch (sent.type) {
    case 'host':
      if (sent.message.type === 'request' && sent.message.method === 'run') {
        unfinishedRuns.add(sent.message.id);
      }
      return client.send(sent.message);
    case 'tools':
      return toolClient.send(sent.message);
    case 'window':
      return windows.get(sent.key)?.onMessage?.(sent.message);
    case 'windowClosed':
      windows.get(sent.key)?.onClose?.();
      return void windows.delete(sent.key);
    case 'reopenWindows':
      // A window that moves is opened again, and sent everything from the start.
      return [...windows.values()].forEach((window) => window.onMessage?.({ type: 'move' }));
  }
});

/** As when the job reaches its time limit: a run gets to write its checkpoint. */
async function end(): Promise<void> {
  if (isEnding) return;
  isEnding = true;
  client.send({ type: 'outputShown', length: Infinity });
  client.send({ type: 'interrupt', isLast: true });
  client.send({ type: 'stopDeferring' });
  const deadline = performance.now() + CLEAN_UP_MS;
  while (unfinishedRuns.size > 0 && performance.now() < deadline) await delay(20);
  await host.close();
  process.exit();
}

keeper.onClose(end);
process.on('SIGTERM', end);
