// Runs command lines one after another on one real host, each in new sessions. Starting a process,
// a thread and a GPU device costs a hundred times what a small script does.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { parseCommandLine } from '../../interpreter/cli/options';
import { languageOfFile } from '../../interpreter/base/languages';
import { loadPart } from '../../interpreter/base/parts';
import { portPair } from '../../interpreter/base/port-pair';
import type { ClientMessage, HostMessage, HostOptions } from '../../interpreter/base/protocol';
import { pathOptions } from '../../interpreter/base/settings';
import { readSource } from '../../interpreter/base/source-file';
import { HostClient } from '../../interpreter/host/client';
import { failureText } from '../../interpreter/host/failure-text';
import { NODE, startNode, usesOtherNode } from './other-node';
import {
  isolatedEnvironment,
  temporaryFolder,
  writeFiles,
  type Finished,
  type RunOptions,
} from './unlab';

const LONGEST_RUN_MS = usesOtherNode ? 800_000 : 100_000;

/** In this process. */
export class OwnHost {
  private readonly client: HostClient;
  private readonly host;
  private output = { stdout: '', stderr: '' };

  constructor(private readonly backend: HostOptions['backend']) {
    const { startHost } = loadPart<typeof import('../../interpreter/host/host.part')>('host');
    const [clientPort, hostPort] = portPair<ClientMessage, HostMessage>();
    const client = (this.client = new HostClient(clientPort));
    client.on('output', ({ stream, text }) => {
      this.output[stream] += text;
      client.send({ type: 'outputShown', length: text.length });
    });
    client.on('inputWanted', () => client.send({ type: 'input', text: '' }));
    this.host = startHost({
      options: { surface: 'terminal', backend, args: [], ...pathOptions() },
      port: hostPort,
      surroundings: { kind: 'terminal', windows: false },
      onCrash: () => client.abandon(),
    });
  }

  async run(words: string[], folder: string): Promise<Finished> {
    const { client, backend } = this;
    const before = process.cwd();
    const watchdog = setInterval(() => client.send({ type: 'interrupt' }), LONGEST_RUN_MS);
    try {
      process.chdir(folder);
      const line = parseCommandLine(['--home-dir', path.join(folder, '.home'), ...words]);
      await client.call('startAfresh', { ...line, ...pathOptions(line.paths), backend });
      this.output = { stdout: '', stderr: '' };
      const result = await client.call('run', {
        language: (line.language ?? languageOfFile(line.script!)).id,
        source: readSource(line.script!),
        origin: 'script',
      });
      if ('failure' in result) this.output.stderr += failureText(result.failure);
      const status = result.outcome === 'exit' ? result.status : Number(result.outcome !== 'done');
      return { ...this.output, status };
    } finally {
      clearInterval(watchdog);
      process.chdir(before);
    }
  }

  stop(): Promise<void> {
    return this.host.stop();
  }
}

/** In another system's Node, which runs test/platforms/host-server.ts. */
class ServedHost {
  private readonly server;

  constructor(backend: HostOptions['backend']) {
    const options = { cwd: os.tmpdir(), env: isolatedEnvironment(os.tmpdir()) };
    this.server = startNode([`${NODE.product}/dist/host-server.js`, backend], options);
  }

  async run(words: string[], folder: string): Promise<Finished> {
    const { child, printed, finished } = this.server;
    const isAlive = () => child.exitCode === null && child.signalCode === null;
    while (isAlive() && !printed().includes('\n')) await delay(50);
    if (!isAlive()) throw new Error(`the host has ended: ${JSON.stringify(await finished)}`);
    const body = JSON.stringify({ words, folder });
    const url = `http://127.0.0.1:${parseInt(printed())}`;
    return (await fetch(url, { method: 'POST', body })).json();
  }

  async stop(): Promise<void> {
    this.server.child.kill('SIGKILL');
    await this.server.finished;
  }
}

/**
 * A run changes the process's folder, so only one may go on at a time. The script has no input
 * and no windows, and its children's output is not caught.
 */
export class LastingHost {
  /** Started by the first run, since a suite that is filtered out never stops it. */
  private host?: OwnHost | ServedHost;

  constructor(private readonly backend: HostOptions['backend'] = 'cpu') {}

  /** Like `runCommand`, for words that name a script. */
  async runCommand(
    words: string[],
    options: Pick<RunOptions, 'files' | 'folder'> = {},
  ): Promise<Finished> {
    const folder = options.folder ?? temporaryFolder();
    try {
      writeFiles(folder, options.files);
      this.host ??= usesOtherNode ? new ServedHost(this.backend) : new OwnHost(this.backend);
      return await this.host.run(words, folder);
    } finally {
      if (!options.folder) fs.rmSync(folder, { recursive: true, force: true });
    }
  }

  /** Like `runUnlab`. */
  runUnlab(source: string, options: Pick<RunOptions, 'files' | 'folder' | 'args'> = {}) {
    const files = { 'main.un': source, ...options.files };
    return this.runCommand(['--', 'main.un', ...(options.args ?? [])], { ...options, files });
  }

  async stop(): Promise<void> {
    await this.host?.stop();
  }
}
