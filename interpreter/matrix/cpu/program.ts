// A plan as records in the shared memory. A run fills in its addresses and scalars, and hands the
// records to the threads a round at a time.
import type { Executable } from '../backend';
import type { Launch, Plan, Run } from '../plan/plan';
import type { Blas } from './blas';
import type { Compiler } from './compiler';
import type { Chunk } from './heap';
import { arrange, layOut, type Phase } from './phases';
import { Records, SCRATCH_FLOATS } from './records';
import type { Runner } from './runner';
import { addCopy, addListed, addMap, addScan } from './tasks/maps';
import { addProduct } from './tasks/products';
import { LARGEST_PIECE, LEAST_PIECE, mostInRound, type Setting, type Task } from './tasks/task';
import { addConvolution, addPool } from './tasks/windows';
import type { Team } from './team';

/** What a program needs of its back end. */
export interface Machinery {
  readonly compiler: Compiler;
  readonly runner: Runner;
  readonly team: Team;
  readonly threads: number;
  /** The address of the first share's scratch memory. The others' follow it. */
  readonly scratch: number;
  blas(): Blas | undefined;
  allocate(floats: number): Chunk;
  free(chunk: Chunk): void;
  /** Working memory, which all programs share. It is the caller's until `returnWorkspace`. */
  borrowWorkspace(floats: number): number;
  returnWorkspace(): void;
  checkInterrupt(): void;
}

function addTasks(setting: Setting, launch: Launch): void {
  switch (launch.kind) {
    case 'map':
      return addMap(setting, launch);
    case 'product':
      return addProduct(setting, launch);
    case 'copy':
      return addCopy(setting, launch);
    case 'scan':
      return addScan(setting, launch);
    case 'convolution':
      return addConvolution(setting, launch);
    case 'pool':
    case 'spread':
      return addPool(setting, launch);
    default:
      return addListed(setting, launch);
  }
}

/** What a thread claims at once. */
interface Share {
  readonly parts: { task: Task; piece: number }[];
  cost: number;
}

/** Deals a phase's work out in rounds of shares. */
function deal({ shared, chains }: Phase, threads: number): Share[][] {
  const rounds: Share[][] = [];
  const shareAt = (round: number, index: number): Share => {
    const shares = (rounds[round] ??= []);
    while (shares.length <= index) shares.push({ parts: [], cost: 0 });
    return shares[index];
  };
  for (const task of shared) {
    const planned = rounds.at(-1)?.reduce((sum, { cost }) => sum + cost, 0) ?? 0;
    const isFull = planned > (threads * LARGEST_PIECE) / 2;
    const first = isFull || task.isAlone ? rounds.length : Math.max(0, rounds.length - 1);
    const isFine = task.cost / threads <= LARGEST_PIECE;
    const across = task.isAlone ? 1 : isFine ? mostInRound(threads) : threads;
    for (let piece = 0; piece < task.pieces; piece++) {
      const share = shareAt(first + Math.floor(piece / across), piece % across);
      share.parts.push({ task, piece });
      share.cost += task.cost / task.pieces;
    }
  }
  const total = chains.reduce((sum, { cost }) => sum + cost, 0);
  const longest = chains.reduce((most, { cost }) => Math.max(most, cost), 0);
  const worthSharing = Math.min(threads, 1 + Math.floor((total - longest) / LEAST_PIECE));
  const hands = Math.max(worthSharing, rounds[0]?.length ?? 0);
  // Neighbouring chains stay together, since they tend to work on neighbouring memory.
  let dealt = 0;
  for (const { tasks, cost } of chains) {
    const share = shareAt(0, Math.min(hands - 1, Math.floor(((dealt + cost / 2) / total) * hands)));
    for (const task of tasks) share.parts.push({ task, piece: 0 });
    share.cost += cost;
    dealt += cost;
  }
  return rounds.map((shares) => shares.filter(({ parts }) => parts.length > 0));
}

/** One thread goes from one of its rounds to the next without a stop, within bounds. */
function joinLoneRounds(rounds: Share[][]): Share[][] {
  const joined: Share[][] = [];
  for (const round of rounds) {
    const last = joined.at(-1);
    if (round.length > 1 || last?.length !== 1 || last[0].cost > LARGEST_PIECE) {
      joined.push(round);
      continue;
    }
    for (const part of round[0].parts) last[0].parts.push(part);
    last[0].cost += round[0].cost;
  }
  return joined;
}

export class Program implements Executable<Chunk> {
  private chunk: Chunk | undefined;
  private generation = -1;
  /** Two numbers for each round: the word where its pieces are listed, and how many there are. */
  private rounds: number[] = [];
  /** As `Records` has them, but with the words counted from the start of the memory. */
  private changing!: Int32Array;
  private steady!: Int32Array;
  private scalars!: Int32Array;
  private givenSlots: number[] = [];
  private offsets: number[] = [];
  /** The address of each slot in the current run. */
  private bases!: Int32Array;
  private workspaceFloats = 0;
  private workspace = -1;

  constructor(
    private readonly plan: Plan,
    private readonly machinery: Machinery,
  ) {
    this.build();
  }

  private build(): void {
    const { plan, machinery } = this;
    const { compiler, threads } = machinery;
    compiler.makeRoom();
    const out = new Records(compiler);
    const slots = plan.slots.concat(plan.lists);
    const setting: Setting = {
      out,
      tasks: [],
      threads,
      lanes: compiler.lanes,
      bandedSlots: new Map(),
      blas: () => machinery.blas(),
      temporary: (elements) => slots.push(elements) - 1,
      listSlot: (list) => plan.slots.length + list,
    };
    for (const launch of plan.launches) addTasks(setting, launch);
    const { phases, uses } = arrange(setting.tasks, slots);
    const { offsets, floats } = layOut(uses, slots, plan.isGiven, phases.length);

    const rounds: number[] = [];
    for (const shares of joinLoneRounds(phases.flatMap((phase) => deal(phase, threads)))) {
      const starts = shares.map(({ parts }, share) => {
        const start = out.words.length;
        out.scratch = machinery.scratch + 4 * SCRATCH_FLOATS * share;
        for (let index = 0; index < parts.length; index++)
          parts[index].task.write(parts[index].piece);
        out.end();
        return start;
      });
      rounds.push(out.words.length, shares.length);
      for (const start of starts) out.own(start);
    }
    compiler.seal();
    this.install(out, rounds);
    this.givenSlots = [...plan.isGiven.keys()].filter((slot) => plan.isGiven[slot]);
    this.offsets = offsets;
    this.bases = new Int32Array(slots.length);
    this.workspaceFloats = floats;
    this.workspace = -1;
    this.generation = compiler.generation;
  }

  private install({ words, addresses, scalars, ownAddresses }: Records, rounds: number[]): void {
    this.dispose();
    const { address } = (this.chunk = this.machinery.allocate(words.length + 1));
    const start = address >>> 2;
    for (const word of ownAddresses) words[word] += address;
    this.machinery.runner.integers.set(words, start);
    const changing: number[] = [];
    const steady: number[] = [];
    for (let index = 0; index < addresses.length; index += 4) {
      const slot = addresses[index + 1];
      const shift = addresses[index + 2];
      const list = this.plan.isGiven[slot] || shift !== 0 ? changing : steady;
      list.push(start + addresses[index], slot, shift, addresses[index + 3]);
    }
    for (let index = 0; index < scalars.length; index += 2) scalars[index] += start;
    for (let index = 0; index < rounds.length; index += 2) rounds[index] += start;
    this.changing = new Int32Array(changing);
    this.steady = new Int32Array(steady);
    this.scalars = new Int32Array(scalars);
    this.rounds = rounds;
  }

  /** A word that stays as it is stays in the cache of the thread that reads it. */
  private fillIn(patches: Int32Array, shifts: readonly number[]): void {
    const { bases } = this;
    const { integers } = this.machinery.runner;
    for (let index = 0; index < patches.length; index += 4) {
      const address =
        (bases[patches[index + 1]] + 4 * shifts[patches[index + 2]] + patches[index + 3]) | 0;
      if (integers[patches[index]] !== address) integers[patches[index]] = address;
    }
  }

  private moveTo(workspace: number): void {
    this.workspace = workspace;
    this.offsets.forEach((offset, slot) => (this.bases[slot] = workspace + 4 * offset));
    this.fillIn(this.steady, [0]);
  }

  run({ buffers, scalars, shifts, lists }: Run<Chunk>): void {
    const { machinery, plan } = this;
    if (this.generation !== machinery.compiler.generation) this.build();
    const workspace = machinery.borrowWorkspace(this.workspaceFloats);
    if (workspace !== this.workspace) this.moveTo(workspace);
    const { runner, team } = machinery;
    const { bases, givenSlots, rounds, scalars: patches } = this;
    const { integers, floats } = runner;
    for (let index = 0; index < givenSlots.length; index++) {
      bases[givenSlots[index]] = buffers[givenSlots[index]].address;
    }
    this.fillIn(this.changing, shifts);
    for (let index = 0; index < patches.length; index += 2) {
      floats[patches[index]] = scalars[patches[index + 1]];
    }
    for (let index = 0; index < lists.length; index++) {
      integers.set(lists[index], bases[plan.slots.length + index] >>> 2);
    }
    try {
      for (let index = 0; index < rounds.length; index += 2) {
        if (index > 0 && !plan.isAtomic) machinery.checkInterrupt();
        if (rounds[index + 1] === 1) runner.run(integers[rounds[index]] >>> 0);
        else team.run(rounds[index], rounds[index + 1]);
      }
    } finally {
      machinery.returnWorkspace();
    }
  }

  dispose(): void {
    if (this.chunk !== undefined) this.machinery.free(this.chunk);
    this.chunk = undefined;
  }
}
