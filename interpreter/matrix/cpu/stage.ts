// A stage of an element-wise kernel, and its code: machine code where that can be, else WebAssembly.
import type { StageProgram } from './stage-program';
import type { MultiplyAdd } from './wasm/multiply-add';
import { compileStage } from './wasm/stage';
import type { Lanes } from './x64/assembler';
import type { Machine } from './x64/machine';
import { writeStage } from './x64/stage';

const MOST_WASM_STAGES = 512;
/** Machine code is never freed. Past this many, of a page or two each, stages are WebAssembly. */
const MOST_NATIVE_STAGES = 1024;

/**
 * Works on a rectangle of its places. `table` holds each one's address and row stride, and then the
 * scalars. The last vector of a row may run past `toByte`.
 */
export type CompiledStage = (
  table: number,
  fromRow: number,
  toRow: number,
  fromByte: number,
  toByte: number,
) => void;

export const WASM_LANES = 4;

export class StageCompiler {
  private readonly wasm = new Map<string, CompiledStage>();
  private readonly native = new Map<string, CompiledStage | undefined>();

  constructor(
    private readonly memory: WebAssembly.Memory,
    private readonly multiplyAdd: MultiplyAdd,
    private readonly machine: Machine | undefined,
  ) {}

  compile(program: StageProgram, columns: number, lanes: number): CompiledStage {
    const key = `${columns} ${JSON.stringify(program)}`;
    const native =
      lanes === WASM_LANES ? undefined : this.findNative(key, program, columns, lanes as Lanes);
    let compiled = native ?? this.wasm.get(key);
    if (compiled === undefined) {
      if (this.wasm.size >= MOST_WASM_STAGES) this.wasm.clear();
      compiled = compileStage(program, columns, this.memory, this.multiplyAdd);
      this.wasm.set(key, compiled);
    }
    return compiled;
  }

  private findNative(programKey: string, program: StageProgram, columns: number, lanes: Lanes) {
    const key = `${lanes} ${programKey}`;
    if (!this.native.has(key) && this.native.size < MOST_NATIVE_STAGES) {
      const code = writeStage(program, columns, lanes);
      this.native.set(key, code && this.link(code, lanes));
    }
    return this.native.get(key);
  }

  private link(code: Uint8Array, lanes: Lanes): CompiledStage {
    const { link, base } = this.machine!;
    const run = link(code, 6);
    return (table, fromRow, toRow, fromByte, toByte) => {
      if (fromRow === toRow || fromByte === toByte) return;
      const vectors = Math.ceil((toByte - fromByte) / (4 * lanes));
      run(base, base + table, fromRow, toRow - fromRow, fromByte, vectors);
    };
  }
}

/** `places` number the tiles: the kernel's inputs, then its outputs, then spare ones. */
export class Stage {
  private readonly variants: CompiledStage[] = [];

  constructor(
    /** What it reads, then what it writes. */
    readonly places: readonly number[],
    /** Indices of the kernel's scalars. */
    readonly scalars: readonly number[],
    private readonly program: StageProgram,
    private readonly compiler: StageCompiler,
  ) {}

  /** Code with vectors of at most 4, 8 or 16 `lanes`. `columns` is as for `isRepeatedColumn`. */
  code(columns: number, lanes: number): CompiledStage {
    const variant = 3 * columns + (lanes >> 3);
    return (this.variants[variant] ??= this.compiler.compile(this.program, columns, lanes));
  }
}
