import fs from 'node:fs';
import { loadPart } from '../base/parts';
import { adaptToAddressLimit } from '../platform/address-limit';

interface Subcommand {
  name: string;
  /** What follows the name in `unlab --help`. */
  operands: string;
  summary: string;
  /** The `NAME.part.ts` that exports `main(args): Promise<number>`. By default, the name. */
  part?: string;
  /**
   * The word was a command in the first release. Any other may be the name of a user's script,
   * which must go on running, so a file of that name in the current folder comes first.
   */
  isReserved?: boolean;
  /** It leaves matrices to processes that it starts, perhaps on machines with other limits. */
  delegates?: boolean;
}

const SUBCOMMANDS: Subcommand[] = [
  { name: 'desktop', operands: '[files...]', summary: 'open the desktop app', isReserved: true },
  {
    name: 'pkg',
    operands: '<command>',
    summary: 'manage, test and document packages',
    isReserved: true,
  },
  { name: 'check', operands: 'files...', summary: 'find mistakes without running' },
  { name: 'fmt', operands: '[--check] <paths...>', summary: 'format scripts' },
  {
    name: 'sweep',
    operands: '<command>',
    summary: 'run many trials, here or on Slurm',
    delegates: true,
  },
  { name: 'doctor', operands: '', summary: 'check this installation' },
  {
    name: 'serve-desktop',
    operands: '',
    summary: 'what Connect to Host runs over ssh',
    delegates: true,
  },
  { name: 'bench', operands: '', summary: 'measure this machine', isReserved: true },
];

type Main = (args: string[]) => Promise<number>;

/** A folder, such as the `sweep` that holds a sweep's results, is no script. */
function isScript(file: string): boolean {
  return fs.existsSync(file) && !fs.statSync(file).isDirectory();
}

/** Readies the subcommand that the first word of a command line names, if it names one. */
export function loadSubcommand(word: string | undefined): Main | undefined {
  const found = SUBCOMMANDS.find(({ name }) => name === word);
  if (!found || (!found.isReserved && isScript(found.name))) return undefined;
  if (!found.delegates) adaptToAddressLimit();
  return loadPart<{ main: Main }>(found.part ?? found.name).main;
}

/** A line of the usage text for each. */
export function describeSubcommands(): string[] {
  const forms = SUBCOMMANDS.map(({ name, operands }) => `unlab ${name} ${operands}`);
  const width = Math.max(...forms.map((form) => form.length)) + 3;
  return SUBCOMMANDS.map(({ summary }, index) => forms[index].padEnd(width) + summary);
}
