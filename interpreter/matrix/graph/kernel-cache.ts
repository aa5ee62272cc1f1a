// The kernels made so far, in a tree with a branch for each word of a program. A training step
// finds its kernels by walking it, and so builds no instructions and no keys.
import type { Instruction, Kernel } from '../backend';
import type { ElementOp } from '../operations';

/**
 * A program is, for each operation, its operands and then its name; and then `RESULTS` and their
 * positions. An operand is `SCALAR`, `INPUT` for a matrix's first use, or an earlier position.
 */
export type Word = number | ElementOp;
export const SCALAR = -1;
export const INPUT = -2;
export const RESULTS = -3;

const MOST_BRANCHES = 50_000;

interface Branch {
  /** Most branches have one way on, which is kept here rather than in `others`. */
  word: Word | undefined;
  next: Branch | undefined;
  others: Map<Word, Branch> | undefined;
  kernel: Kernel | undefined;
}

let branches = 0;
let root = newBranch();

function newBranch(): Branch {
  branches++;
  return { word: undefined, next: undefined, others: undefined, kernel: undefined };
}

function grow(branch: Branch, word: Word): Branch {
  const next = newBranch();
  if (branch.next === undefined) Object.assign(branch, { word, next });
  else (branch.others ??= new Map()).set(word, next);
  return next;
}

export function findKernel(program: readonly Word[]): Kernel {
  if (branches > MOST_BRANCHES) {
    branches = 0;
    root = newBranch();
  }
  let branch = root;
  for (let index = 0; index < program.length; index++) {
    const word = program[index];
    branch = branch.word === word ? branch.next! : (branch.others?.get(word) ?? grow(branch, word));
  }
  return (branch.kernel ??= readKernel(program));
}

function readKernel(program: readonly Word[]): Kernel {
  const end = program.indexOf(RESULTS);
  const instructions: Instruction[] = [];
  const counts = { scalar: 0, input: 0 };
  let operands: number[] = [];
  for (const word of program.slice(0, end)) {
    if (typeof word === 'string') {
      instructions.push({ op: word, operands });
      operands = [];
    } else if (word === SCALAR || word === INPUT) {
      const op = word === SCALAR ? 'scalar' : 'input';
      operands.push(instructions.push({ op, index: counts[op]++ }) - 1);
    } else operands.push(word);
  }
  return { key: program.join(' '), instructions, results: program.slice(end + 1) as number[] };
}
