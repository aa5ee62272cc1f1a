// The WebGPU back end. It lives on the interpreter thread, and reaches its device through the
// host's `gpu` service. docs/engine-internals.md has the design.
import { ScriptError } from '../../base/failures.part';
import type { Backend, BackendOptions, Executable, GpuOptions, Traits } from '../backend';
import type { Plan } from '../plan/plan';
import { softwareRefusal } from './device/adapter';
import type { DeviceCounters, DeviceDescription } from './device/messages';
import { prepareOn } from './dispatcher';
import { BufferPool } from './pool';
import { CommandQueue, type DeviceBuffer, type GpuChannel } from './queue';

/** Keeps every byte offset within 32 bits, and every index positive as a signed number. */
const MAX_ELEMENTS = 2 ** 29;
/** Together they fit a dispatch's window of parameters. */
const MAX_KERNEL_BUFFERS = 16;
const MAX_KERNEL_OPERATIONS = 48;

export class WebGpuBackend implements Backend<DeviceBuffer> {
  readonly name = 'webgpu';
  readonly description: string;
  readonly traits: Traits;
  private readonly queue: CommandQueue;
  private readonly pool: BufferPool;

  constructor(
    channel: GpuChannel,
    readonly device: DeviceDescription,
    private readonly options: BackendOptions,
  ) {
    this.description = device.isSoftware ? `${device.name} (software)` : device.name;
    this.queue = new CommandQueue(channel, device.isSoftware, options.checkInterrupt);
    this.pool = new BufferPool(this.queue, device);
    this.traits = {
      elements: Math.min(MAX_ELEMENTS, this.pool.maxElements),
      kernelBuffers: Math.min(MAX_KERNEL_BUFFERS, device.maxBuffersPerShader),
      kernelOperations: MAX_KERNEL_OPERATIONS,
      lanes: 0,
    };
  }

  get isLost(): boolean {
    return this.queue.isLost;
  }

  get pooledBytes(): number {
    return this.pool.pooledBytes;
  }

  /** What the device has been asked to do. Commands that are still queued are not among it. */
  counters(): DeviceCounters {
    return this.queue.ask({ type: 'count' }).counters!;
  }

  allocate(elements: number): DeviceBuffer | undefined {
    return this.pool.take(elements);
  }

  free(buffer: DeviceBuffer): void {
    this.pool.give(buffer);
  }

  write(buffer: DeviceBuffer, data: Float32Array): void {
    this.queue.write(buffer, data);
  }

  read(buffer: DeviceBuffer, offset: number, count: number): Float32Array {
    return this.queue.read(buffer, offset, count);
  }

  finish(): void {
    this.queue.finish();
  }

  prepare(plan: Plan): Executable<DeviceBuffer> {
    const take = (elements: number) => this.options.allocate<DeviceBuffer>(this, elements);
    return prepareOn({ queue: this.queue, take, give: (buffer) => this.free(buffer) }, plan);
  }
}

/** A runner has one device, so a channel has one back end, also across changes of the setting. */
const opened = new WeakMap<GpuChannel, WebGpuBackend>();

/** Throws a `ScriptError` with the reason when there is no device to be had. */
export function openWebGpuBackend(channel: GpuChannel, options: GpuOptions): WebGpuBackend {
  const { allowSoftware } = options;
  let backend = opened.get(channel);
  if (!backend || backend.isLost) {
    const { device, failure } = channel.request({ type: 'open', allowSoftware });
    if (!device) throw new ScriptError(failure ?? 'no WebGPU device was opened');
    backend = new WebGpuBackend(channel, device, options);
    opened.set(channel, backend);
  }
  const { isSoftware, name } = backend.device;
  if (isSoftware && !allowSoftware) throw new ScriptError(softwareRefusal(name));
  return backend;
}
