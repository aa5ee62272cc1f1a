// The utility process: the host thread with its services, and the panes' tools.
import type { MessagePortMain } from 'electron';
import type { Port } from '../interpreter/base/service';
import { startHost } from '../interpreter/host/host.part';
import type { BackendChoice, HostOptions } from '../interpreter/base/protocol';
import { pathOptions } from '../interpreter/base/settings';
import { sendInParcels, type Parcel } from '../interpreter/figures/parcels';
import type { FromWindow, ToWindow, WindowPort, WindowSpec } from '../interpreter/figures/protocol';
import type { FromUtility, PortWish, ToUtility } from './interpreter-process';
import { wrapMainPort } from './ports';
import { yieldToWorkbench } from './priority';
import { serveTools } from './tool-threads';

const awaitedPorts = new Map<number, (port: MessagePortMain) => void>();
let nextId = 1;

const tellMain = (message: FromUtility): void => process.parentPort.postMessage(message);

function askForPort<Outgoing, Incoming>(wish: PortWish): Promise<Port<Outgoing, Incoming>> {
  return new Promise((resolve) => {
    const id = nextId++;
    awaitedPorts.set(id, (port) => resolve(wrapMainPort(port)));
    tellMain({ type: 'openPort', id, wish });
  });
}

async function openWindow(spec: WindowSpec): Promise<WindowPort> {
  const port = await askForPort<ToWindow | Parcel, FromWindow>({ to: 'figure', spec: { ...spec } });
  return { ...port, send: (message) => sendInParcels(message, port.send) };
}

function start(backend: BackendChoice, [hostPort, toolPort]: MessagePortMain[]): void {
  const options: HostOptions = { ...pathOptions(), backend, surface: 'desktop', args: [] };
  const host = startHost({
    options,
    port: wrapMainPort(hostPort),
    surroundings: {
      kind: 'desktop',
      openGpuPage: () => askForPort({ to: 'gpu' }),
      openWindow,
    },
    // Main then ends this process.
    onCrash: (reason) => tellMain({ type: 'crashed', reason }),
  });
  serveTools(wrapMainPort(toolPort), options);
  // Programs that a script started must not outlive it, and logs must be complete.
  process.once('SIGTERM', () => void host.close().finally(() => process.exit()));
}

yieldToWorkbench(process.pid);
process.parentPort.on('message', ({ data, ports }) => {
  const message: ToUtility = data;
  if (message.type === 'start') return start(message.backend, ports);
  awaitedPorts.get(message.id)?.(ports[0]);
  awaitedPorts.delete(message.id);
});
