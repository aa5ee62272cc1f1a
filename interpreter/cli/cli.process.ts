#!/usr/bin/env node
import fs from 'node:fs';
import path from 'node:path';
import { version } from '../../package.json';
import { UsageError, pathOptions } from '../base/settings';
import { UNLAB_VERSION } from '../base/versions';
import { productFolder } from '../base/parts';
import { adaptToAddressLimit } from '../platform/address-limit';
import { lowerBackgroundThreads } from '../platform/background-threads';
import { USAGE, parseCommandLine } from './options';
import { loadSubcommand } from './subcommands';
import { runInTerminal } from '../tools/terminal/terminal.part';

function print(text: string): Promise<number> {
  return new Promise((resolve) => process.stdout.write(text, () => resolve(0)));
}

/** `examples/NAME` means the product's own example, unless the current folder has that file. */
function locate(script: string | undefined): string | undefined {
  const isExample = script && path.normalize(script).startsWith(`examples${path.sep}`);
  if (!isExample || fs.existsSync(script)) return script;
  const example = path.join(productFolder, script);
  return fs.existsSync(example) ? example : script;
}

async function main(words: string[]): Promise<number> {
  const subcommand = loadSubcommand(words[0]);
  if (subcommand) return subcommand(words.slice(1));
  adaptToAddressLimit();
  const line = parseCommandLine(words);
  if (line.wantsHelp) return print(USAGE);
  if (line.wantsVersion) {
    const original = `unlab-gpu ${UNLAB_VERSION}`;
    const isOriginalName = path.parse(process.argv[1]).name === 'unlab-gpu';
    return print(isOriginalName ? `${original}\n` : `${original} (Unlab Desktop ${version})\n`);
  }
  lowerBackgroundThreads();
  return runInTerminal({ ...line, script: locate(line.script), ...pathOptions(line.paths) });
}

main(process.argv.slice(2)).then(
  (status) => process.exit(status),
  (error: Error) => {
    const isUsage = error instanceof UsageError;
    console.error(`error: ${error.message}${isUsage ? '\nSee "unlab --help".' : ''}`);
    process.exit(isUsage ? 2 : 1);
  },
);
