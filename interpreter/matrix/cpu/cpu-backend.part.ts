// The CPU back end: generated vector code over shared WebAssembly memory, on all cores.
import { countThreads } from '../../base/cores';
import { ScriptError } from '../../base/failures.part';
import { delayingTermination } from '../../base/termination';
import type { Backend, BackendOptions, Executable, Traits } from '../backend';
import { CPU_ELEMENTS } from '../limits';
import type { Plan } from '../plan/plan';
import { findBlas, type Blas } from './blas';
import { chooseLanes, VECTOR_NAMES } from './code/machine';
import { detectMultiplyAdd } from './code/wasm';
import { Compiler } from './compiler';
import { Heap, type Chunk } from './heap';
import { Program, type Machinery } from './program';
import { SCRATCH_FLOATS } from './records';
import { Runner } from './runner';
import { mostInRound } from './tasks/task';
import { Team } from './team';

// Sizes are in floats.
/** Between two checks for an interrupt. */
const WRITTEN_AT_ONCE = 2 ** 22;
/** Larger working memory goes back to the heap after each run. */
const LARGEST_KEPT_WORKSPACE = 2 ** 23;
const LEAST_WORKSPACE = 2 ** 14;
/** A matrix of this size means work for threads, which take longer to start than it takes to come. */
const SIGN_OF_WORK = 2 ** 15;
/** The others start when there is work for them. */
const EARLY_WORKERS = 3;

function openHeap(): Heap {
  try {
    return new Heap();
  } catch (error) {
    throw new ScriptError(
      `cannot reserve memory for matrices: ${(error as Error).message}`,
      'WebAssembly needs about 10 GiB of address space; check ulimit -v',
    );
  }
}

class CpuBackend implements Backend<Chunk> {
  readonly name = 'cpu';
  readonly isLost = false;
  private readonly threads = countThreads();
  private readonly settings = { blas: process.env.UNLAB_BLAS, simd: process.env.UNLAB_SIMD };
  private readonly heap = openHeap();
  private readonly runner = new Runner(this.heap.memory);
  private readonly team = new Team(this.runner, this.heap, this.threads);
  private started: { machinery: Machinery; traits: Traits } | undefined;
  private library: { blas: Blas | undefined } | undefined;
  private workspace: Chunk | undefined;
  private expectsWork = false;

  constructor(private readonly options: BackendOptions) {}

  /** Left until something is computed, so a script that only holds matrices loads no add-on. */
  private start(): { machinery: Machinery; traits: Traits } {
    if (this.started !== undefined) return this.started;
    const { heap, runner, team, threads, options, settings } = this;
    heap.manage();
    const scratch = this.take(mostInRound(threads) * SCRATCH_FLOATS).address;
    const compiler = delayingTermination(() => {
      const lanes = settings.blas === 'off' ? 4 : chooseLanes(settings.simd);
      const detect = () => detectMultiplyAdd(heap.memory, scratch);
      const made = new Compiler(lanes, detect, (number, code) => team.tell({ number, code }));
      if (made.driver !== undefined) runner.useDriver((team.driver = made.driver));
      return made;
    });
    const machinery: Machinery = {
      compiler,
      runner,
      team,
      threads,
      scratch,
      blas: () => this.blas(),
      allocate: (floats) => this.take(floats),
      free: (chunk) => heap.free(chunk),
      borrowWorkspace: (floats) => this.borrowWorkspace(floats),
      returnWorkspace: () => this.returnWorkspace(),
      checkInterrupt: options.checkInterrupt,
    };
    const { lanes } = compiler;
    const traits = { elements: CPU_ELEMENTS, kernelBuffers: 12, kernelOperations: 40, lanes };
    return (this.started = { machinery, traits });
  }

  private blas(): Blas | undefined {
    if (this.library === undefined) {
      const blas = delayingTermination(() => findBlas(this.settings.blas));
      if (blas !== undefined) this.team.tell({ blas: blas.library });
      this.library = { blas };
    }
    return this.library.blas;
  }

  get traits(): Traits {
    return this.start().traits;
  }

  get description(): string {
    const { lanes } = this.start().machinery.compiler;
    const parts = [
      VECTOR_NAMES[lanes],
      this.threads === 1 ? '1 thread' : `${this.threads} threads`,
    ];
    return (lanes === 4 ? [...parts, this.blas()?.name ?? 'no BLAS'] : parts).join(', ');
  }

  get pooledBytes(): number {
    return this.heap.pooledBytes + (this.workspace?.bytes ?? 0);
  }

  private take(floats: number): Chunk {
    return this.options.allocate<Chunk>(this, floats);
  }

  private borrowWorkspace(floats: number): number {
    if (this.workspace === undefined || this.workspace.bytes < 4 * floats) {
      this.dropWorkspace();
      // In steps, so that a growing need does not move it every time.
      const rounded = Math.max(LEAST_WORKSPACE, 2 ** Math.ceil(Math.log2(floats)));
      this.workspace = this.take(floats > LARGEST_KEPT_WORKSPACE ? floats : rounded);
    }
    return this.workspace.address;
  }

  private returnWorkspace(): void {
    if (this.workspace!.bytes > 4 * LARGEST_KEPT_WORKSPACE + 64) this.dropWorkspace();
  }

  private dropWorkspace(): void {
    if (this.workspace !== undefined) this.heap.free(this.workspace);
    this.workspace = undefined;
  }

  private expectWork(): void {
    this.expectsWork = true;
    this.start();
    this.team.hire(EARLY_WORKERS);
  }

  allocate(elements: number): Chunk | undefined {
    const chunk = this.heap.allocate(4 * elements);
    this.runner.see(this.heap.size);
    return chunk;
  }

  free(buffer: Chunk): void {
    this.heap.free(buffer);
  }

  write({ address }: Chunk, data: Float32Array): void {
    if (data.length >= SIGN_OF_WORK && !this.expectsWork) this.expectWork();
    const { floats } = this.runner;
    if (data.length <= WRITTEN_AT_ONCE) return floats.set(data, address / 4);
    for (let start = 0; start < data.length; start += WRITTEN_AT_ONCE) {
      if (start > 0) this.options.checkInterrupt();
      floats.set(data.subarray(start, start + WRITTEN_AT_ONCE), address / 4 + start);
    }
  }

  read({ address }: Chunk, offset: number, count: number): Float32Array {
    return this.runner.floats.slice(address / 4 + offset, address / 4 + offset + count);
  }

  peek({ address }: Chunk, index: number): number {
    return this.runner.floats[(address >>> 2) + index];
  }

  /** Every call has done its work by the time it returns. */
  finish(): void {}

  prepare(plan: Plan): Executable<Chunk> {
    if (!this.expectsWork && plan.slots.some((floats) => floats >= SIGN_OF_WORK)) this.expectWork();
    return new Program(plan, this.start().machinery);
  }
}

export function openCpuBackend(options: BackendOptions): Backend<Chunk> {
  return new CpuBackend(options);
}
