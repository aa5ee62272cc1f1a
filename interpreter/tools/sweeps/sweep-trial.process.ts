// One attempt at one trial: `FOLDER SUBMISSION TRIAL ATTEMPT`. It records its own outcome, so that
// nothing is lost with the process that started it.
import { asScriptError } from '../../base/failures.part';
import { languageOfFile } from '../../base/languages';
import type { Failure, RunResult } from '../../base/protocol';
import { readSource } from '../../base/source-file';
import { placeOfCopy } from '../../base/trial';
import { placeText } from '../../host/failure-text';
import { adaptToAddressLimit } from '../../platform/address-limit';
import { TerminalSession } from '../terminal/terminal-session';
import { markOf } from './processes';
import { SweepFolder, type TrialRecord } from './sweep-folder';
import { TrialLogs } from './trial-logs';

const WATCH_MS = 500;
const SIGTERM_STATUS = 143;

type Outcome = Pick<TrialRecord, 'state' | 'message'>;

function failedWith({ message, hint, frames }: Failure): Outcome {
  const place = frames.length > 0 ? `${placeText(frames[0].place)}: ` : '';
  return { state: 'failed', message: `${place}${message}${hint ? ` (${hint})` : ''}` };
}

function outcomeOf(result: RunResult): Outcome {
  if (result.outcome === 'interrupted') return { state: 'killed', message: 'a signal ended it' };
  if ('failure' in result) return failedWith(result.failure);
  if (result.outcome === 'done' || result.status === 0) return { state: 'finished' };
  return { state: 'failed', message: `it exited with status ${result.status}` };
}

async function main(sweep: SweepFolder, [submission, trial, attempt]: number[]): Promise<void> {
  const { plan } = sweep;
  const folder = sweep.trialPath(trial);
  const code = { from: plan.workFolder, to: sweep.path('code') };
  const session = new TerminalSession({
    script: plan.script,
    args: plan.args,
    backend: plan.backend,
    home: plan.home,
    libraryPath: plan.libraryPath,
    documentationPath: plan.documentationPath,
    hyper: { values: plan.names.map((name, i) => [name, plan.trials[trial - 1][i]]) },
    trial: { number: trial, folder, code },
    catchesCtrlC: true,
    opensWindows: false,
  });
  const started = new Date();
  const own = { submission, attempt, process: markOf(process.pid), started: started.toISOString() };
  sweep.writeRecord(trial, { state: 'running', ...own });

  /** A node that Slurm has given up on may run on, while another has taken the trial over. */
  const yieldToSuccessor = (): void => {
    if (sweep.isDeleted || (sweep.record(trial)?.attempt ?? 0) > attempt)
      process.kill(process.pid, 'SIGKILL');
  };
  const isCancelled = (): boolean => sweep.cancellations()(submission, trial);
  setInterval(() => {
    try {
      yieldToSuccessor();
      if (isCancelled()) session.end(SIGTERM_STATUS);
    } catch {
      // A network file system's hiccup is no reason to end the training.
    }
  }, WATCH_MS);

  let outcome: Outcome;
  try {
    process.chdir(plan.workFolder);
    const source = { ...readSource(placeOfCopy(code, plan.script)), name: plan.script };
    const language = languageOfFile(plan.script).id;
    outcome = outcomeOf(await session.run({ language, source, origin: 'script' }));
  } catch (error) {
    session.screen.showFailure(asScriptError(error));
    outcome = failedWith(asScriptError(error));
  }
  await session.close();
  yieldToSuccessor();
  sweep.writeRecord(trial, {
    ...(outcome.state === 'killed' && isCancelled() ? { state: 'cancelled' } : outcome),
    ...own,
    seconds: (Date.now() - started.getTime()) / 1000,
    metrics: new TrialLogs(folder).summaries(),
  });
}

adaptToAddressLimit();
// It is meant for this process, not for the programs that the script starts.
delete process.env.ELECTRON_RUN_AS_NODE;
const [folder, ...numbers] = process.argv.slice(2);
void main(SweepFolder.open(folder), numbers.map(Number)).then(() => process.exit());
