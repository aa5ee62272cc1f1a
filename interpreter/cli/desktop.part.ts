// `unlab desktop`, and so `npm start`.
import { spawn } from 'node:child_process';
import { messageOf } from '../base/errors';
import { productFolder } from '../base/parts';
import { electronAddressAdvice } from '../platform/address-limit';
import { superviseChild } from '../platform/child';
import { hasDisplay } from '../platform/display';
import { electronArguments, obtainElectron } from '../platform/electron.part';
import { isRoot, SANDBOX_OFF_FOR_ROOT, sandboxAdvice, watchSandbox } from '../platform/sandbox';
import { installPackages, missingForElectron, notInstalled } from '../platform/system-packages';
import { startVirtualDisplay } from '../platform/virtual-display';

const USAGE = `Usage: unlab desktop [FILE...]

Opens the desktop app, with each FILE in a tab. The first use downloads Electron.
UNLAB_ELECTRON chooses it: official, offline, or the path of a binary.`;

async function runElectron(
  electron: string,
  args: string[],
  env: NodeJS.ProcessEnv,
): Promise<number> {
  const child = spawn(electron, args, { stdio: ['inherit', 'inherit', 'pipe'], env });
  const hasSandboxFailed = watchSandbox(child.stderr, (line) => console.error(line));
  const status = await superviseChild(child);
  if (status === 0) return status;
  const advice = (await hasSandboxFailed()) ? sandboxAdvice(electron) : electronAddressAdvice();
  if (advice) throw new Error(advice);
  return status;
}

export async function main(args: string[]): Promise<number> {
  if (args.includes('-h') || args.includes('--help')) {
    console.log(USAGE);
    return 0;
  }
  try {
    const electron = await obtainElectron();
    const needsDisplay = process.platform === 'linux' && !hasDisplay();
    installPackages([
      ...missingForElectron(electron),
      ...(needsDisplay ? notInstalled(['xvfb']) : []),
    ]);
    const env = { ...process.env };
    // The terminals of editors built on Electron may set this, which would start it as Node.
    delete env.ELECTRON_RUN_AS_NODE;
    if (needsDisplay) {
      env.DISPLAY = await startVirtualDisplay();
      console.error(`There is no display, so the app runs unseen on the virtual ${env.DISPLAY}.`);
    }
    if (isRoot()) console.error(SANDBOX_OFF_FOR_ROOT);
    return await runElectron(electron, [...electronArguments(), productFolder, ...args], env);
  } catch (error) {
    console.error(messageOf(error));
    return 1;
  }
}
