// The script's side of the training monitor.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import type { RunRequest } from '../../../../base/protocol';
import { systemReason } from '../../../../base/source-file';
import { askFigures } from '../../../../figures/client';
import { plainLine } from '../../../../figures/plain-text';
import { MONITOR_SIZE } from '../../../../figures/protocol';
import { LogWriter, runsFolder } from '../../../../figures/runs/log-writer';
import type { Ending, RunHeader } from '../../../../figures/runs/run-log';
import { float32Text } from '../../../../formats/csv-text';
import type { Runtime } from '../../runtime/runtime';
import { isNumber } from '../../values/numbers';
import { ErrorValue, isInt, Struct, WindowId, type Value } from '../../values/value';
import { networkFacts, optionFacts, scriptFacts } from '../../watching/run-facts';
import { ArgumentError, asStruct, wrongType } from '../arguments';
import { asWindowId, Chart } from './chart';
import { isScalarMatrix, numberOf } from './data';

const MAX_METRICS = 64;
const MAX_NAME_LENGTH = 100;
/** How old the news of the Stop button may be. Asking takes longer than a small training step. */
const STOP_NEWS_MS = 100;

/** Ints stay exact, and floats are written as the script would print them at their shortest. */
function asMeasure(value: Value, name: string): number {
  if (isInt(value)) return Number(value);
  if (!isNumber(value) && !isScalarMatrix(value))
    throw wrongType(value, name, 'a number or a 1x1 matrix');
  const number = numberOf(value);
  return Number.isFinite(number) ? Number(float32Text(number)) : number;
}

function asStep(value: Value, name: string): number {
  const step = asMeasure(value, name);
  if (!Number.isFinite(step)) throw new ArgumentError(`${name} must be finite`);
  return step;
}

export class Monitor {
  private readonly metrics = new Set<string>();
  private isStopped = false;
  private askedAt = -Infinity;
  private hasWarned = false;
  readonly startedBy: RunRequest | undefined;

  constructor(
    private readonly runtime: Runtime,
    private readonly id: number,
    readonly log: LogWriter,
  ) {
    this.startedBy = runtime.host.currentRun;
  }

  record(step: Value, metrics: Value): Value {
    const at = asStep(step, 'step');
    const values = Object.entries(asStruct(metrics, 'metrics').fields)
      .filter(([, value]) => value !== null)
      .map(([name, value]): [string, number] => [name, asMeasure(value!, `metrics.${name}`)]);
    for (const [name] of values) this.admit(name);
    return this.writing(() => this.log.record(at, values));
  }

  isStopRequested(maxAge = STOP_NEWS_MS): boolean {
    if (!this.isStopped && performance.now() - this.askedAt >= maxAge) {
      this.isStopped =
        askFigures(this.runtime.host, { type: 'status', id: this.id }).isStopRequested ?? false;
      this.askedAt = performance.now();
    }
    return this.isStopped;
  }

  finish(): Value {
    const ending = this.isStopRequested(0) ? 'stopped' : 'finished';
    return this.writing(() => this.log.end(ending));
  }

  private admit(name: string): void {
    if (this.metrics.has(name)) return;
    if (name.length > MAX_NAME_LENGTH) {
      throw new ArgumentError(`a metric's name may have at most ${MAX_NAME_LENGTH} characters`);
    }
    if (this.metrics.size === MAX_METRICS) {
      throw new ArgumentError(`a run may have at most ${MAX_METRICS} metrics`);
    }
    this.metrics.add(name);
  }

  /** A full disk is no reason to end hours of training, but it must not go unnoticed either. */
  private writing(write: () => void): Value {
    try {
      write();
      return null;
    } catch (error) {
      const message = `can't write the run's log: ${systemReason(error)}`;
      if (!this.hasWarned) this.runtime.host.write('stderr', `warning: ${message}\n`);
      this.hasWarned = true;
      return new ErrorValue('io', message);
    }
  }
}

/** By window identifier, which is unique in a process. */
const monitors = new Map<number, Monitor>();

export function findMonitor(id: number): Monitor | undefined {
  return monitors.get(id);
}

export function asMonitor(value: Value): Monitor {
  const monitor = findMonitor(asWindowId(value, 'm'));
  if (!monitor) throw new ArgumentError("m is a figure's window, not a monitor");
  return monitor;
}

function createLog(runtime: Runtime, header: Omit<RunHeader, 'started'>): LogWriter {
  try {
    const { trial, home } = runtime.host.options;
    return new LogWriter(runsFolder(trial?.folder ?? home), header);
  } catch (error) {
    const log = new LogWriter(fs.mkdtempSync(path.join(os.tmpdir(), 'unlab-run-')), header);
    const cause = systemReason(error);
    runtime.host.write('stderr', `warning: the run is logged in ${log.file} instead (${cause})\n`);
    return log;
  }
}

function usualTitle(script: RunHeader['script']): string {
  return script?.path ? script.name : 'Training';
}

/** The file of the script's newest monitor. Without one it starts a log, which ends at once. */
export function logOfCurrentRun(runtime: Runtime, ending: Ending): string {
  const newest = [...monitors.values()].at(-1);
  if (newest && newest.startedBy === runtime.host.currentRun) return newest.log.file;
  const script = scriptFacts(runtime.host);
  const log = createLog(runtime, { title: usualTitle(script), script });
  log.end(ending);
  return log.file;
}

export function startMonitor(runtime: Runtime, value: Value): Value {
  const options = new Chart(runtime, value, 'options');
  const steps = options.read('steps', asStep);
  if (steps !== undefined && steps <= 0) throw new ArgumentError('options.steps must be above 0');
  const xlabel = options.text('xlabel');
  const script = scriptFacts(runtime.host);
  const header = {
    title: plainLine(options.title ?? usualTitle(script)),
    steps,
    xlabel: xlabel && plainLine(xlabel),
    yscale: options.isLog('y') ? ('log' as const) : undefined,
    // Anything else under these names was ignored before they had a meaning.
    options: options.read('options', (given) =>
      given instanceof Struct ? optionFacts(given) : undefined,
    ),
    network: options.read('network', networkFacts),
    script,
  };
  // Runs that were never ended must not keep a file open each.
  for (const earlier of monitors.values()) earlier.log.release();
  let log: LogWriter;
  try {
    log = createLog(runtime, header);
  } catch (error) {
    return new ErrorValue('io', `can't create the run's log: ${systemReason(error)}`);
  }
  const { id } = askFigures(runtime.host, {
    type: 'monitor',
    log: log.file,
    title: header.title,
    size: options.size ?? MONITOR_SIZE,
    hasWindow: options.hasWindow,
  });
  monitors.set(id, new Monitor(runtime, id, log));
  return new WindowId(id);
}
