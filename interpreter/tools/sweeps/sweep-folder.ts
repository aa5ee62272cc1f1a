// A sweep on disk; docs/sweeps.md describes the layout. Each file has one writer at a time, so it
// needs no lock, which network file systems do badly.
import fs from 'node:fs';
import path from 'node:path';
import * as v from 'valibot';
import { writeFileAtomically } from '../../base/atomic-file';
import { codeOf } from '../../base/errors';
import { PLAN_FILE } from '../../base/trial';
import { BACKEND_CHOICES } from '../../base/settings';
import { TRIAL_STATES } from './model';

const FORMAT = 'unlab-sweep';
const VERSION = 1;

const count = v.pipe(v.number(), v.integer(), v.minValue(0));
const texts = v.array(v.string());
/** JSON has no NaN or infinity, so those are stored as strings. */
const measure = v.pipe(v.union([v.number(), v.string()]), v.transform(Number));

const planShape = v.object({
  created: v.string(),
  /** As it was named, from `workFolder`. */
  script: v.string(),
  workFolder: v.string(),
  args: texts,
  names: texts,
  /** The values of each trial. */
  trials: v.array(texts),
  seed: v.optional(v.number()),
  goals: v.array(v.object({ metric: v.string(), isMaximized: v.boolean() })),
  backend: v.picklist(BACKEND_CHOICES),
  home: v.string(),
  libraryPath: v.string(),
  documentationPath: v.string(),
});

const launchShape = v.object({
  on: v.picklist(['local', 'slurm']),
  /** How many trials may run at once. */
  jobs: v.optional(count),
  cpus: v.optional(count),
  /** How often a trial that was killed or timed out starts again by itself. */
  retries: v.optional(count),
  partition: v.optional(v.string()),
  account: v.optional(v.string()),
  time: v.optional(v.string()),
  mem: v.optional(v.string()),
  gpus: v.optional(v.string()),
  sbatch: v.optional(texts),
});

const processShape = v.object({ host: v.string(), pid: count, birth: v.optional(v.string()) });

const submissionShape = v.object({
  launch: launchShape,
  trials: v.array(count),
  /** Whoever is still submitting, or else the process that runs local trials. */
  owner: v.optional(processShape),
  /** Slurm's job arrays. The task `i` of one runs `trials[first + i]`. */
  arrays: v.array(v.object({ job: v.string(), first: count, length: count })),
});

const recordShape = v.object({
  state: v.picklist(TRIAL_STATES),
  submission: count,
  attempt: count,
  process: processShape,
  started: v.string(),
  seconds: v.optional(v.number()),
  message: v.optional(v.string()),
  metrics: v.optional(
    v.array(v.object({ name: v.string(), last: measure, least: measure, most: measure })),
  ),
});

export type Plan = v.InferOutput<typeof planShape>;
export type Launch = v.InferOutput<typeof launchShape>;
export type ProcessMark = v.InferOutput<typeof processShape>;
/** One `run` or `resume`. */
export type Submission = v.InferOutput<typeof submissionShape> & { number: number };
/** What a trial says about its latest attempt. */
export type TrialRecord = v.InferOutput<typeof recordShape>;

function jsonOf(content: object): string {
  const keepingAll = (_key: string, value: unknown): unknown =>
    typeof value === 'number' && !Number.isFinite(value) ? String(value) : value;
  return `${JSON.stringify(content, keepingAll)}\n`;
}

/** Undefined if there is no such file. */
function readJson(file: string): unknown {
  try {
    // Most trials of a long sweep have none yet, and an exception for each would slow every look.
    if (!fs.statSync(file, { throwIfNoEntry: false })) return undefined;
    return JSON.parse(fs.readFileSync(file, 'utf8'));
  } catch (error) {
    if (codeOf(error) === 'ENOENT' || codeOf(error) === 'ENOTDIR') return undefined;
    if (error instanceof SyntaxError) return null;
    throw error;
  }
}

function checked<Value>(file: string, shape: v.GenericSchema<unknown, Value>, content: unknown) {
  const result = v.safeParse(shape, content);
  if (!result.success) throw new Error(`${file} is damaged`);
  return result.output;
}

export function namesIn(folder: string): string[] {
  return fs.existsSync(folder) ? fs.readdirSync(folder) : [];
}

export class SweepFolder {
  private constructor(
    readonly folder: string,
    readonly plan: Plan,
  ) {}

  static create(folder: string, plan: Plan): SweepFolder {
    fs.mkdirSync(path.join(folder, 'submissions'), { recursive: true });
    const content = { format: FORMAT, version: VERSION, ...plan };
    writeFileAtomically(path.join(folder, PLAN_FILE), jsonOf(content));
    return new SweepFolder(folder, plan);
  }

  static open(folder: string): SweepFolder {
    const file = path.join(folder, PLAN_FILE);
    const content = readJson(file);
    if (content === undefined) throw new Error(`${folder} holds no sweep: it has no ${PLAN_FILE}`);
    const { format, version } = Object(content);
    if (format === FORMAT && version !== VERSION) {
      throw new Error(`${folder} is a sweep of version ${version}, which needs a newer release`);
    }
    return new SweepFolder(path.resolve(folder), checked(file, planShape, content));
  }

  /** Deleting a sweep's folder ends its trials. */
  get isDeleted(): boolean {
    return fs.statSync(this.path(PLAN_FILE), { throwIfNoEntry: false }) === undefined;
  }

  get trialNumbers(): number[] {
    return this.plan.trials.map((_, index) => index + 1);
  }

  path(...parts: string[]): string {
    return path.join(this.folder, ...parts);
  }

  trialPath(trial: number, ...parts: string[]): string {
    if (this.plan.trials[trial - 1] === undefined) {
      throw new Error(`there is no trial ${trial}; they go from 1 to ${this.plan.trials.length}`);
    }
    return this.path('trials', String(trial).padStart(4, '0'), ...parts);
  }

  /** Undefined before its first start. A damaged record counts as none, so the trial is repeated. */
  record(trial: number): TrialRecord | undefined {
    const result = v.safeParse(recordShape, readJson(this.trialPath(trial, 'state.json')));
    return result.success ? result.output : undefined;
  }

  writeRecord(trial: number, record: TrialRecord): void {
    writeFileAtomically(this.trialPath(trial, 'state.json'), jsonOf(record));
  }

  /** The oldest first. */
  submissions(): Submission[] {
    return namesIn(this.path('submissions'))
      .flatMap((name) => /^(\d+)\.json$/.exec(name)?.[1] ?? [])
      .map(Number)
      .sort((a, b) => a - b)
      .map((number) => this.submission(number));
  }

  submission(number: number): Submission {
    const file = this.submissionPath(number, 'json');
    return { ...checked(file, submissionShape, readJson(file)), number };
  }

  /** Throws if another command has taken the number, since both would start the same trials. */
  addSubmission(submission: Submission): void {
    try {
      fs.writeFileSync(this.submissionPath(submission.number, 'txt'), '', { flag: 'wx' });
    } catch (error) {
      if (codeOf(error) !== 'EEXIST') throw error;
      throw new Error('another command has just resumed this sweep', { cause: error });
    }
    this.updateSubmission(submission);
  }

  updateSubmission({ number, ...content }: Submission): void {
    writeFileAtomically(this.submissionPath(number, 'json'), jsonOf(content));
  }

  /** `txt` has what the runner of local trials printed. */
  submissionPath(number: number, extension: 'json' | 'txt'): string {
    return this.path('submissions', `${number}.${extension}`);
  }

  /** Trials look for these files, so cancelling needs no signal, and works from any host. */
  markCancelled(submission: number, trial?: number): void {
    fs.mkdirSync(this.path('cancelled'), { recursive: true });
    const name = trial === undefined ? `${submission}` : `${submission}-${trial}`;
    fs.writeFileSync(this.path('cancelled', name), '');
  }

  /** Tells whether a trial of a submission had been cancelled when this was called. */
  cancellations(): (submission: number, trial: number) => boolean {
    const marks = new Set(namesIn(this.path('cancelled')));
    return (submission, trial) => marks.has(`${submission}`) || marks.has(`${submission}-${trial}`);
  }
}
