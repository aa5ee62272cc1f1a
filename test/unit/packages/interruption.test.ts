import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, onTestFinished, test } from 'vitest';
import { Installer } from '../../../interpreter/tools/packages/install/installer';
import { Web } from '../../../interpreter/platform/web';
import { finishInstallation } from '../../../interpreter/formats/packages/recovery.part';
import { partPath } from '../../../interpreter/base/parts';
import {
  inManifest,
  manifest,
  pkg,
  publish,
  readFiles,
  runPart,
  serve,
  temporaryFolder,
  writeFiles,
} from './support';

const killer = `--import=${pathToFileURL(path.join(__dirname, 'kill-at.mjs'))}`;

/** A project that is about to upgrade two packages, add one and drop one. */
async function projectBeforeUpgrade(): Promise<string> {
  const folder = temporaryFolder();
  const sources = publish(folder, {
    a: { '1': { 't/b': '1', 't/gone': '1' }, '2': { 't/b': '2', 't/new': '1' } },
    b: { '1': {}, '2': {} },
    gone: { '1': {} },
    new: { '1': {} },
  });
  const needing = (version: string) => manifest('t/app', { 't/a': version }) + inManifest(sources);
  writeFiles(folder, {
    'releases/a-1/bin/a': '1',
    'releases/a-2/bin/a': '2',
    'Unlab.toml': needing('1'),
    'bin/versions': 'uselib("d/a")\nuselib("d/b")\nprint(a::version, b::version)',
  });
  expect((await pkg(folder, 'install-deps')).status).toBe(0);
  writeFiles(folder, { 'Unlab.toml': needing('2') });
  return folder;
}

function copyOf(folder: string): string {
  const copy = temporaryFolder();
  fs.cpSync(folder, copy, { recursive: true });
  return copy;
}

/** Everything that a user or a later command can see. */
function stateOf(folder: string) {
  return Object.entries(readFiles(folder)).filter(([name]) => !/(^|\/)\.|locks/.test(name));
}

const librariesOf = (folder: string) => readFiles(`${folder}/work/lib/d`);

/** For the remedies after the first of each kind, which spares a process each time. */
function installerIn(project: string): Installer {
  const folder = `${project}/work`;
  const roots = { bin: `${folder}/bin`, lib: `${folder}/lib`, doc: `${folder}/doc` };
  const [output, scope] = [{ write() {} }, { isProject: true, folder, roots }];
  return new Installer({ scope, home: '', web: new Web(), output, errors: output });
}

const killedAt = (folder: string, moment: number) =>
  runPart('unlab-pkg', folder, ['install-deps'], { NODE_OPTIONS: killer, KILL_AT: `${moment}` });

test('a kill before any change to a file leaves the old state or the new', async () => {
  const original = await projectBeforeUpgrade();
  const upgraded = copyOf(original);
  await pkg(upgraded, 'install-deps');
  const [oldState, newState] = [original, upgraded].map(stateOf);
  const wholeLibraries = [original, upgraded].map(librariesOf);
  const ends: string[] = [];

  for (let moment = 1; ; moment++) {
    const folder = copyOf(original);
    const { status } = await killedAt(folder, moment);
    if (status === 0) break;
    expect(status).toBe('SIGKILL');

    // What a script loads needs no remedy.
    const scripted = copyOf(folder);
    finishInstallation(`${scripted}/work/lib`);
    expect(wholeLibraries).toContainEqual(librariesOf(scripted));

    const journal = readFiles(`${folder}/work/var`)['journal.json'];
    const remedy = journal && (JSON.parse(journal).change ? 'continue-deps' : 'clean-deps');
    if (remedy && !ends.includes(remedy)) {
      for (const command of ['check-deps', 'list-deps', 'install-deps']) {
        expect(await pkg(folder, command)).toMatchObject({
          status: 1,
          stderr: expect.stringContaining(`Run \`unlab pkg ${remedy}\``),
        });
      }
      expect(await pkg(folder, remedy)).toMatchObject({ status: 0, stderr: '' });
    } else if (remedy === 'clean-deps') {
      installerIn(folder).clean();
    } else {
      installerIn(folder).resume(true);
    }
    const isNew = ends.includes('continue-deps') || remedy === 'continue-deps';
    expect(stateOf(folder), `moment ${moment}`).toEqual(isNew ? newState : oldState);
    expect(Object.keys(readFiles(folder)).join()).not.toContain('staging');
    ends.push(remedy);
  }
  expect(ends.filter((end) => end === 'clean-deps').length).toBeGreaterThan(5);
  expect(ends.filter((end) => end === 'continue-deps').length).toBeGreaterThan(15);
}, 300_000);

test('in the middle of an application, a script sees the new state and clean does no harm', async () => {
  const original = await projectBeforeUpgrade();
  let folder = original;
  // The first moment at which one library is new and the other old.
  const isMixed = (files = librariesOf(folder)) =>
    files['b/lib.un']?.includes('"2"') && files['a/lib.un']?.includes('"1"');
  for (let moment = 12; !isMixed(); moment += 2) {
    folder = copyOf(original);
    expect((await killedAt(folder, moment)).status).toBe('SIGKILL');
  }
  const withoutPages = copyOf(folder);
  expect((await pkg(withoutPages, 'continue-deps', '--no-doc')).status).toBe(0);
  expect(fs.existsSync(`${withoutPages}/work/doc/d/a`)).toBe(false);

  expect((await pkg(folder, 'clean-deps')).stderr).toContain('nothing was done');
  expect((await pkg(folder, 'run', 'versions')).stdout).toBe('22');
  expect(await pkg(folder, 'check-deps')).toEqual({ status: 0, stdout: '', stderr: '' });
});

test('a second installation waits its turn, and Ctrl-C cleans up', async () => {
  let requested: () => void;
  const isDownloading = new Promise<void>((resolve) => (requested = resolve));
  const origin = await serve(() => requested());
  const folder = temporaryFolder({
    'home/sources.toml': `"t/a".versions.1 = { url = "${origin}/a.zip" }`,
  });
  const first = spawn(process.execPath, [partPath('unlab-pkg'), '-H', 'home', 'install', 't/a'], {
    cwd: folder,
    env: { ...process.env, no_proxy: '*' },
  });
  onTestFinished(() => void first.kill('SIGKILL'));
  await isDownloading;
  for (const args of [['install', 't/a'], ['clean'], ['check']]) {
    expect((await pkg(folder, ...args)).stderr).toContain(`process ${first.pid} is changing`);
  }
  first.kill('SIGINT');
  expect(await once(first, 'exit')).toEqual([130, null]);
  expect(await pkg(folder, 'check')).toEqual({ status: 0, stdout: '', stderr: '' });
});
