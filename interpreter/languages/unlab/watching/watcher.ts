// When a network in training is shown and measured. `std/nn/watching.un` holds the values and asks
// here, since only what Unlab's own variables hold is safe from being freed.
import { ExitRequest, Interrupted } from '../../../base/failures.part';
import type { HostContext } from '../../../base/language-session';
import type { NetworkSample } from '../../../base/network-sample';
import { systemReason } from '../../../base/source-file';
import { networkFile } from '../../../figures/runs/log-writer';
import { synchronize } from '../../../matrix';
import { logOfCurrentRun } from '../library/figures/monitor';
import { saveValues, whyUnsavable } from '../library/unlab1';
import { callFunction } from '../runtime/call';
import type { Runtime } from '../runtime/runtime';
import { Struct, type Value } from '../values/value';
import { offerVariable } from '../workspace/offered';

/** The workspace asks twice a second. */
const SHOWING_MS = 250;
/**
 * After a sample, training goes on alone for this many times as long. An interpreter's first samples
 * run code that V8 has not optimized yet, and at the full factor they would silence the pane.
 */
const REST_FACTOR = { first: 15, growth: 1.2, last: 100 };
/** Samples start close together, to catch the first steps and short runs. */
const SAMPLING_MS = { first: 20, growth: 2, last: 1000 };
/** The first sample compiles code, and says little of what the others will cost. */
const FIRST_COST_MS = 10;

class Watcher {
  variable = 'livenet';
  private shownAt = -Infinity;
  private nextSampleAt = 0;
  private lastCost = 0;
  private restFactor = REST_FACTOR.first;
  private interval = SAMPLING_MS.first;
  /** Who got the last sample of this training. */
  private receiver: HostContext['showNetwork'];

  constructor(private readonly runtime: Runtime) {}

  /** Only then is there a workspace to look at. */
  get isInteractive(): boolean {
    const origin = this.runtime.host.currentRun?.origin;
    return origin === 'editor' || origin === 'console';
  }

  begin(): void {
    this.receiver = undefined;
    this.shownAt = -Infinity;
  }

  isShowingDue(): boolean {
    return this.isInteractive && performance.now() - this.shownAt >= SHOWING_MS;
  }

  show(network: Value): void {
    this.shownAt = performance.now();
    if (!this.isInteractive) return;
    this.variable = 'livenet';
    for (let n = 2; !offerVariable(this.runtime, this.variable, network); n++) {
      this.variable = `livenet${n}`;
    }
  }

  isSampleDue(): boolean {
    const { showNetwork } = this.runtime.host;
    return (
      !!showNetwork && (showNetwork !== this.receiver || performance.now() >= this.nextSampleAt)
    );
  }

  /** Times `measure`, and lets the next sample wait accordingly. */
  sample(measure: () => Omit<NetworkSample, 'isFirst'>): void {
    // Work that training still owes is no cost of the sample.
    synchronize();
    const start = performance.now();
    const measured = measure();
    const { showNetwork } = this.runtime.host;
    const isFirst = showNetwork !== this.receiver;
    showNetwork?.({ ...measured, isFirst });
    this.receiver = showNetwork;
    const { first, growth, last } = SAMPLING_MS;
    this.interval = isFirst ? first : Math.min(last, this.interval * growth);
    const now = performance.now();
    // One sample that the system held up must not silence the pane for long.
    const cost = Math.min(now - start, isFirst ? FIRST_COST_MS : 2 * this.lastCost);
    this.lastCost = now - start;
    this.nextSampleAt = now + Math.max(this.interval, this.restFactor * cost);
    this.restFactor = Math.min(REST_FACTOR.last, this.restFactor * REST_FACTOR.growth);
  }
}

const watchers = new WeakMap<Runtime, Watcher>();

export function watcherOf(runtime: Runtime): Watcher {
  if (!watchers.has(runtime)) watchers.set(runtime, new Watcher(runtime));
  return watchers.get(runtime)!;
}

/** A file names functions, so a network with an anonymous one is kept as its parameters. */
function saveNetwork(runtime: Runtime, kept: Struct, ending: 'interrupted' | 'failed'): string {
  const isWhole = whyUnsavable(kept.get('net')!) === undefined;
  const file = networkFile(logOfCurrentRun(runtime, ending));
  saveValues(file, [kept.get(isWhole ? 'net' : 'params')!]);
  return `The ${isWhole ? 'network so far is' : 'parameters so far are'} saved in ${file}`;
}

/** To be called when a run ends, with what it threw. Leaves the network where the user can get it. */
export function settleNetwork(runtime: Runtime, thrown: unknown): void {
  if (!watchers.has(runtime)) return;
  const settle = runtime.findFunction(['nn', 'watching'], 'settle');
  if (!settle) return;
  const { host } = runtime;
  const watcher = watcherOf(runtime);
  const ending = thrown instanceof Interrupted ? 'interrupted' : 'failed';
  function keep(): void {
    const kept = callFunction(settle!);
    if (!(kept instanceof Struct) || !thrown || thrown instanceof ExitRequest) return;
    if (host.isEnding || host.currentRun?.origin === 'script') {
      host.write('stderr', `${saveNetwork(runtime, kept, ending)}\n`);
    } else if (watcher.isInteractive && !kept.get('isdone')) {
      host.write('stdout', `The network so far is in the variable ${watcher.variable}.\n`);
    }
  }
  runtime.setTracer(undefined);
  runtime.onPauseRequest = undefined;
  try {
    if (ending === 'interrupted') host.cleanUp(keep);
    else keep();
  } catch (error) {
    if (error instanceof Interrupted) return;
    host.write('stderr', `warning: the network so far was not kept: ${systemReason(error)}\n`);
  }
}
