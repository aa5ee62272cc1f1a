// Whole networks under nn::fit, beside PyTorch at its best thread setting.
import fs from 'node:fs';
import { DawnHome } from '../../interpreter/matrix/webgpu/dawn/home';
import type { DeviceCounters } from '../../interpreter/matrix/webgpu/device/messages';
import { DeviceRunner } from '../../interpreter/matrix/webgpu/device/runner';
import { HeadlessHost } from '../../interpreter/tools/bench/headless-host';
import { bestPeer, peakMemory, python, reported, unlab, workload } from './programs';
import type { Row, Sample } from './row';

const SPEEDS = { cnn: 1.3, lstm: 1.3, gpt: 1.2 };
/** Of a warm step on WebGPU. The LSTM has some for each of its 32 tokens. */
const DISPATCHES = { cnn: 50, lstm: 500, gpt: 200 };
const COUNTED_STEPS = 4;

const ours = (name: string) => ['--backend=cpu', workload('nets.un'), name];
const theirs = (name: string) => [workload('peer_nets.py'), name];

/** The two draw different data and weights, so their losses are not compared. Ours must fall. */
const timeOf = async (sample: Promise<Sample>): Promise<Sample> => ({
  value: (await sample).value,
});

function step(name: string, speed: number, suffix = '', variables = {}): Row {
  return {
    name: `${name}-step${suffix}`,
    ours: () => timeOf(reported(unlab(ours(name), variables))),
    peer: { name: 'PyTorch', measure: () => timeOf(bestPeer(theirs(name))) },
    target: { speed },
    samples: 3,
  };
}

function memory(name: string): Row {
  const measure = async () => {
    const output = await python([workload('peak-memory.py'), ...theirs(name)]);
    return { value: Number(/peak (\d+)\s*$/.exec(output)![1]) / 1e6 };
  };
  return {
    name: `${name}-memory`,
    ours: () => peakMemory(ours(name)),
    peer: { name: 'PyTorch', measure },
    target: { atMostTimes: 1 },
    unit: 'MB',
    samples: 1,
  };
}

/** What a warm step asks of a GPU. Besides, nn::fit reads its losses a few times a second. */
async function countOnDevice(name: string, counter: keyof DeviceCounters): Promise<Sample> {
  const runner = new DeviceRunner(new DawnHome());
  const host = new HeadlessHost('webgpu', () => ({
    close: () => runner.close(),
    handle(request) {
      // The counts do not depend on the numbers, so a software GPU is spared most of the arithmetic.
      for (const command of request.type === 'batch' ? request.commands : []) {
        if (command.type === 'dispatch') command.workgroups = [1, 1];
      }
      return runner.handle(request);
    },
  }));
  const source = fs.readFileSync(workload('nets.un'), 'utf8');
  const [setup] = source.replace('args()[1]', `"${name}"`).split('ends = ');
  const countAfterSteps = async () => {
    await host.print(`nn::watching::follow(@() net)
      for i in 1 to ${COUNTED_STEPS}; nn::steps::step(job); end
      clock()`);
    return (await runner.handle({ type: 'count' })).counters![counter];
  };
  try {
    await host.print(`${setup}
      job = nn::training::prepare(net, data, nn::training::withdefaults(options))
      job.progress.batches = nn::batches(columns(data.x), options.batch)
      % Such numbers would not pass the check that fit makes once.
      for source in job.sources; source.most = 0; end
      job.losses = .[ none fill batches .]
      nn::steps::start(job)`);
    const before = await countAfterSteps();
    return { value: ((await countAfterSteps()) - before) / COUNTED_STEPS };
  } finally {
    await host.stop();
  }
}

function onDevice(name: string, counter: 'dispatches' | 'readbacks', atMost: number): Row {
  return {
    name: `${name}-${counter}`,
    ours: () => countOnDevice(name, counter),
    target: { atMost },
    unit: counter,
    samples: 1,
  };
}

export const TRAINING_ROWS: Row[] = (['cnn', 'lstm', 'gpt'] as const).flatMap((name) => [
  step(name, SPEEDS[name]),
  // No target is set for WebAssembly alone: the row says whether it keeps level.
  step(name, 1, '-wasm', { UNLAB_BLAS: 'off' }),
  memory(name),
  onDevice(name, 'dispatches', DISPATCHES[name]),
  onDevice(name, 'readbacks', 0),
]);
