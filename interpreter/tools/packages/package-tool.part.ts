// What the Tests pane asks of the file system.
import { fork } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import path from 'node:path';
import type { ToolContext } from '../../base/tool';
import { partPath } from '../../base/parts';
import { addressFlags } from '../../platform/address-limit';
import { removeTree } from '../../formats/packages/layout';
import { MANIFEST_FILE, readProjectManifest } from '../../formats/packages/manifest';
import { anchoredIn, projectPaths, TEST_FOLDER } from './project';
import type { TestEvent } from './testing/events';
import type { TestRun } from './testing/runner.part';
import type { TestProcessMessage } from './testing/test-process.process';

export interface PackageInfo {
  folder: string;
  name: string;
  /** The folders of its own libraries and of its dependencies. */
  libraries: string[];
}

/** The package that the folder is in, at any depth. */
export function findPackage({ folder }: { folder: string }): PackageInfo | undefined {
  if (!fs.existsSync(path.join(folder, MANIFEST_FILE))) {
    const parent = path.dirname(folder);
    return parent === folder ? undefined : findPackage({ folder: parent });
  }
  const libraries = anchoredIn(folder, projectPaths()).libraryPath.split(path.delimiter);
  try {
    return { folder, name: readProjectManifest(folder).package.name, libraries };
  } catch {
    // Running its tests tells what is wrong with the manifest.
    return { folder, name: path.basename(folder), libraries };
  }
}

export async function runTests(
  { folder, tests, isStrict }: { folder: string; tests?: string[]; isStrict?: boolean },
  context: ToolContext<TestEvent>,
): Promise<void> {
  readProjectManifest(folder);
  const child = fork(partPath('test-process'), {
    cwd: folder,
    env: { ...process.env, ELECTRON_RUN_AS_NODE: '1' },
    execArgv: addressFlags(),
    stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
  });
  let problem: string | undefined = 'the process that ran them ended unexpectedly';
  const stop = (): void => void (child.connected && child.disconnect());
  context.signal.addEventListener('abort', stop);
  child.on('message', (message: TestProcessMessage) => {
    if (message.type !== 'finished') return context.report(message);
    problem = message.problem;
    stop();
  });
  const { home } = context.options;
  // A process without a page has no WebGPU under Electron.
  const options = { ...projectPaths(), home, isStrict, backend: 'cpu' } as const;
  child.send({ options, tests, capturesOutput: true } satisfies TestRun);
  await once(child, 'exit');
  removeTree(path.join(folder, TEST_FOLDER));
  if (problem !== undefined && !context.signal.aborted) throw new Error(problem);
}
