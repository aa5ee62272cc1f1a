import type { Kernel } from '../backend';
import { openBlas, type Blas } from './blas';
import { planKernel, type Plan } from './kernel-plan';
import { addressOf } from './native';
import { StageCompiler, WASM_LANES } from './stage';
import { MULTIPLY_ADDS, type MultiplyAddKind } from './wasm/multiply-add';
import { createRoutines, type Routines } from './wasm/routines';
import type { Lanes } from './x64/assembler';
import { openLinker } from './x64/machine';
import { Multiplier } from './x64/multiplier';

export interface CoreSetup {
  readonly memory: WebAssembly.Memory;
  readonly multiplyAdd: MultiplyAddKind;
  /** The address of this thread's own memory. */
  readonly scratch: number;
  /** A library that has already passed its check. */
  readonly blasLibrary: string | undefined;
  /** Of the processor's own vectors, if machine code may be used. */
  readonly lanes: Lanes | undefined;
}

/** What one thread needs to do its share of any job. */
export class Core {
  readonly routines: Routines;
  readonly scratch: number;
  readonly blas: Blas | undefined;
  /** Of the widest vector that a kernel may use. */
  readonly lanes: number;
  readonly multiplier: Multiplier | undefined;
  floats!: Float32Array;
  doubles!: Float64Array;
  integers!: Int32Array;
  /** By the number that the back end gave each kernel. */
  readonly plans: Plan[] = [];
  private readonly stages: StageCompiler;
  private seenBytes = 0;

  constructor(private readonly setup: CoreSetup) {
    const multiplyAdd = MULTIPLY_ADDS[setup.multiplyAdd];
    this.routines = createRoutines(setup.memory, multiplyAdd);
    this.scratch = setup.scratch;
    this.blas = setup.blasLibrary === undefined ? undefined : openBlas(setup.blasLibrary);
    const { lanes, memory } = setup;
    const machine = lanes && { lanes, link: openLinker(), base: addressOf(memory) };
    this.lanes = lanes ?? WASM_LANES;
    this.multiplier = machine && new Multiplier(this, machine);
    this.stages = new StageCompiler(memory, multiplyAdd, machine);
  }

  /** Renews the views if the memory has grown. */
  see(bytes: number): void {
    if (bytes <= this.seenBytes) return;
    const { memory } = this.setup;
    // Growing by nothing makes this thread catch up with what another one did.
    if (memory.buffer.byteLength < bytes) memory.grow(0);
    this.floats = new Float32Array(memory.buffer);
    this.doubles = new Float64Array(memory.buffer);
    this.integers = new Int32Array(memory.buffer);
    this.seenBytes = memory.buffer.byteLength;
  }

  learn(number: number, kernel: Kernel): void {
    this.plans[number] = planKernel(kernel, this.stages);
  }
}
