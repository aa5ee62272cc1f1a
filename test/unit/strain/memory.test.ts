import v8 from 'node:v8';
import { expect, test } from 'vitest';
import { Interrupted } from '../../../interpreter/base/failures.part';
import * as engine from '../../../interpreter/matrix';
import { countHandles } from '../../../interpreter/matrix/graph/handles';
import { totals } from '../../../interpreter/matrix/graph/node';
import type { WebGpuBackend } from '../../../interpreter/matrix/webgpu/webgpu-backend.part';
import { matrixOf, onEachBackend, seededRandom, useBackend } from './backends';

const MEGABYTE = 2 ** 20;

function heldBytes(): number {
  return engine.engineStatus().liveBytes + (engine.currentBackend()?.pooledBytes ?? 0);
}

/** By the device's own count, which the engine's books could not reveal a leak in. */
function deviceBuffers(): number {
  const backend = engine.currentBackend();
  if (backend?.name !== 'webgpu') return 0;
  const { buffers, destroyedBuffers } = (backend as WebGpuBackend).counters();
  return buffers - destroyedBuffers;
}

onEachBackend((backend) => {
  test('memory levels off over 10,000 steps with changing shapes, errors and interrupts', () => {
    const random = seededRandom(3);
    const size = () => 1 + Math.floor(24 * random());
    let isStopping = false;
    useBackend(backend, {
      checkInterrupt() {
        if (!isStopping) return;
        isStopping = false;
        throw new Interrupted();
      },
    });

    const outcomes = { done: 0, failed: 0, interrupted: 0 };
    const peaks = { bytes: [0, 0], buffers: [0, 0] };
    /** After a collection: what no leak, however slow, would leave as it was. */
    const settled = () => {
      engine.collectGarbage();
      return {
        bytes: engine.engineStatus().liveBytes,
        handles: countHandles(),
        weight: totals.weight,
      };
    };
    const before = settled();
    const heaps: number[] = [];
    // A function of its own, so that no handle lingers in this frame.
    const takeStep = (step: number) => {
      if (step % 1000 === 500) {
        // Only long work looks for an interrupt.
        const operand = engine.constant(2100 + size(), 2100, 1);
        isStopping = true;
        engine.readMatrix(engine.matmul(operand, engine.transpose(operand)));
      }
      // No handle is released, as when a script's variables are simply overwritten.
      const [rows, inner, columns] = [size(), Math.ceil(size() / 2), 8 * size()];
      const weights = engine.fromData(rows, inner, new Float32Array(rows * inner).fill(1));
      const inputs = engine.constant(step % 7 === 0 ? inner + 1 : inner, columns, 2);
      const hidden = engine.unary('abs', engine.matmul(weights, inputs));
      const total = engine.reduce('sum', hidden, 'all');
      if (step % (backend === 'cpu' ? 3 : 10) === 1)
        expect(engine.readMatrix(total)[0]).toBe(2 * rows * inner * columns);
    };
    for (let step = 0; step < 10_000; step++) {
      try {
        takeStep(step);
        outcomes.done++;
      } catch (error) {
        if (error instanceof Interrupted) outcomes.interrupted++;
        else if (/cannot multiply/.test(String(error))) outcomes.failed++;
        else throw error;
      }
      if (step % 2500 === 2499) {
        for (const [name, amount] of Object.entries(settled())) {
          expect(amount, name).toBeLessThanOrEqual(before[name as keyof typeof before]);
        }
        heaps.push(v8.getHeapStatistics().used_heap_size);
      }
      if (step % 100 !== 0) continue;
      const half = step < 5000 ? 0 : 1;
      peaks.bytes[half] = Math.max(peaks.bytes[half], heldBytes());
      peaks.buffers[half] = Math.max(peaks.buffers[half], deviceBuffers());
    }

    expect(outcomes.done).toBeGreaterThan(8000);
    expect(outcomes.failed).toBeGreaterThan(1000);
    expect(outcomes.interrupted).toBe(10);
    // The cache of plans is halved when full, so it wavers by megabytes. A leak of 3 KB a step shows.
    expect(heaps[3] - heaps[1]).toBeLessThan(12 * MEGABYTE);
    expect(peaks.bytes[1]).toBeLessThanOrEqual(1.25 * peaks.bytes[0]);
    expect(peaks.buffers[1]).toBeLessThanOrEqual(1.25 * peaks.buffers[0]);
  });

  test('an interrupt ends one huge product, and leaves its operands usable', () => {
    let checks = 0;
    const a = matrixOf(2600, 2600, (i, j) => (i + j) % 3);
    useBackend(backend, {
      checkInterrupt() {
        if (++checks === 2) throw new Interrupted();
      },
    });
    expect(() => engine.readMatrix(engine.matmul(a, a))).toThrow(Interrupted);
    expect([...engine.readWindow(a, 2597, 0, 1, 3)]).toEqual([2, 0, 1]);
  });

  // Filling 50 GB takes SwiftShader minutes, so here the kernels are skipped, and everything else
  // is real: graph, collector, pool and buffers. The benchmark's `temporaries` rows skip nothing.
  test('50 GB of temporaries hold level memory', () => {
    // Each one costs a full collection, so they are few and large.
    const side = 8192;
    const column = matrixOf(side, 1, (i) => i % 5);
    const outer = () => engine.matmul(column, engine.transpose(column));
    engine.startEngine();
    const device = engine.currentBackend()!;
    const { prepare, allocate } = device;
    let [allocated, peak] = [0, 0];
    device.prepare = () => ({ run() {}, dispose() {} });
    device.allocate = (elements) => {
      allocated += 4 * elements;
      return allocate.call(device, elements);
    };
    const buffersBefore = deviceBuffers();
    try {
      while (allocated < 50e9) {
        engine.launch([outer()]);
        peak = Math.max(peak, heldBytes());
      }
    } finally {
      Object.assign(device, { prepare, allocate });
    }
    expect(peak).toBeLessThan(800 * MEGABYTE);
    expect(deviceBuffers() - buffersBefore).toBeLessThan(50);
    expect([...engine.readWindow(engine.unary('abs', outer()), 4, 2, 1, 3)]).toEqual([8, 12, 16]);
  });
});
