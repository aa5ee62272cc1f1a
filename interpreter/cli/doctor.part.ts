// `unlab doctor`: what this installation is made of, whether it works, and how to mend it.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { version } from '../../package.json';
import { messageOf } from '../base/errors';
import { productFolder } from '../base/parts';
import type { BackendChoice } from '../base/protocol';
import { UsageError, backendFromEnvironment, homeFolder } from '../base/settings';
import { systemReason } from '../base/source-file';
import { UNLAB_VERSION } from '../base/versions';
import { HelperProcess } from '../figures/helper-process';
import { addressLimit, electronAddressAdvice } from '../platform/address-limit';
import { hasDisplay } from '../platform/display';
import { findElectron } from '../platform/electron.part';
import { isRoot, SANDBOX_OFF_FOR_ROOT } from '../platform/sandbox';
import { installCommand, missingForElectron } from '../platform/system-packages';
import { HeadlessHost } from '../tools/bench/headless-host';

const USAGE = `Usage: unlab doctor

Prints the versions and back ends, tries a matrix product and a window, and says what is wrong.
It changes and downloads nothing. The status is 1 if it finds a problem.`;

/** A check that finds a problem throws it. A note is a limit that the user may well live with. */
interface Finding {
  text: string;
  note?: string;
}

/** Large enough for threads and BLAS, and its terms are small integers, which add up exactly. */
const PRODUCT = `A = ones(256, 1) * linspace(1, 256, 256)
print(sum(abs(A * A' - 5625216)))`;
const WINDOW_PATIENCE_MS = 60_000;
const LABEL_WIDTH = 10;

function system(): Finding {
  const gigabytes = (bytes: number): string => `${(bytes / 2 ** 30).toFixed(1)} GB`;
  const limit = addressLimit();
  const facts = [
    `${os.type()} ${os.release()} ${process.arch}`,
    `${os.availableParallelism()} cores`,
    `${gigabytes(os.totalmem())} of memory`,
    ...(limit < Infinity ? [`addresses limited to ${gigabytes(limit)}`] : []),
  ];
  return { text: facts.join(', ') };
}

function home(): Finding {
  const folder = homeFolder();
  let existing = folder;
  while (!fs.existsSync(existing) && existing !== path.dirname(existing)) {
    existing = path.dirname(existing);
  }
  try {
    if (!fs.statSync(existing).isDirectory()) throw new Error(`${existing} is not a folder`);
    fs.accessSync(existing, fs.constants.W_OK);
  } catch (cause) {
    const advice = 'Run logs and packages go there. UNLAB_GPU_HOME names another folder.';
    throw new Error(`cannot write in ${folder}: ${systemReason(cause)}\n${advice}`, { cause });
  }
  return { text: folder };
}

async function tryBackend(backend: Exclude<BackendChoice, 'auto'>): Promise<Finding> {
  const host = new HeadlessHost(backend);
  try {
    const start = await host.run('backend()');
    if ('failure' in start) {
      const { message } = start.failure;
      if (backend === 'cpu' || backendFromEnvironment() === backend) throw new Error(message);
      return { text: 'none, so matrices are computed on the CPU', note: message };
    }
    const error = await host.print(PRODUCT);
    const { adapter = '' } = (await host.client.call('status', {})).engine;
    if (error !== '0') {
      const way = backend === 'cpu' ? 'UNLAB_BLAS=off' : 'UNLAB_BACKEND=cpu';
      throw new Error(`${adapter} gave a wrong product. ${way} does without it.`);
    }
    return { text: `${adapter}; a product is right`, note: slownessOf(backend, adapter) };
  } finally {
    await host.stop();
  }
}

function slownessOf(backend: BackendChoice, adapter: string): string | undefined {
  if (backend !== 'webgpu' || !adapter.endsWith('(software)')) return undefined;
  return 'This is no graphics card, so it is used only with --backend webgpu.';
}

function electron(): Finding {
  const file = findElectron();
  const choice = process.env.UNLAB_ELECTRON;
  if (!file && choice && choice !== 'official' && choice !== 'offline') {
    throw new Error(`UNLAB_ELECTRON names ${choice}, which does not exist`);
  }
  if (!file) return { text: 'not here yet', note: '`unlab desktop` downloads it.' };
  const missing = missingForElectron(file);
  if (missing.length > 0) {
    throw new Error(`it lacks system packages. On Debian and Ubuntu:\n${installCommand(missing)}`);
  }
  const advice = electronAddressAdvice();
  if (advice) return { text: `not tried, at ${file}`, note: advice };
  const env = { ...process.env, ELECTRON_RUN_AS_NODE: '1' };
  const own = execFileSync(file, ['-p', 'process.versions.electron'], { env, stdio: 'pipe' });
  return {
    text: `${String(own).trim()} at ${file}`,
    note: isRoot() ? SANDBOX_OFF_FOR_ROOT : undefined,
  };
}

async function window(): Promise<Finding> {
  if (!hasDisplay()) {
    return { text: 'not tried, as there is no display', note: 'Figures can still go to files.' };
  }
  if (!findElectron() || electronAddressAdvice()) return { text: 'not tried without Electron' };
  const helper = new HelperProcess();
  try {
    await new Promise((resolve, reject) => {
      const silence = new Error(`none appeared within ${WINDOW_PATIENCE_MS / 1000} s`);
      setTimeout(reject, WINDOW_PATIENCE_MS, silence).unref();
      const spec = {
        id: 1,
        kind: 'figure',
        title: 'unlab doctor',
        width: 400,
        height: 200,
      } as const;
      helper.openWindow(spec).then((port) => {
        port.onMessage(resolve);
        port.onClose(() => reject(new Error('it closed before it was ready')));
      }, reject);
    });
    return { text: 'one opened, and answered' };
  } finally {
    helper.close();
  }
}

const CHECKS: Record<string, () => Finding | Promise<Finding>> = {
  Unlab: () => ({ text: `Desktop ${version}, language ${UNLAB_VERSION}, in ${productFolder}` }),
  'Node.js': () => ({ text: `${process.versions.node} at ${process.execPath}` }),
  system,
  home,
  'back end': () => ({ text: backendFromEnvironment() }),
  cpu: () => tryBackend('cpu'),
  webgpu: () => tryBackend('webgpu'),
  Electron: electron,
  window,
};

export async function main(args: string[]): Promise<number> {
  if (args.includes('-h') || args.includes('--help')) {
    console.log(USAGE);
    return 0;
  }
  if (args.length > 0) throw new UsageError('unlab doctor takes no arguments');
  const show = (label: string, text: string): void =>
    console.log(label.padEnd(LABEL_WIDTH) + text.replaceAll('\n', `\n${' '.repeat(LABEL_WIDTH)}`));
  const failed: string[] = [];
  for (const [label, check] of Object.entries(CHECKS)) {
    try {
      const { text, note } = await check();
      show(label, note ? `${text}\nnote: ${note}` : text);
    } catch (error) {
      failed.push(label);
      show(label, `PROBLEM: ${messageOf(error)}`);
    }
  }
  console.log(failed.length > 0 ? `\nProblems with: ${failed.join(', ')}.` : '\nNothing is wrong.');
  return failed.length > 0 ? 1 : 0;
}
