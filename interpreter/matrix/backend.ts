// All that the engine asks of a device. Laziness, fusion, shapes and lifetimes are the engine's.
//
// Elements are float32. No size given to a back end is zero, and no output is also an input. Calls
// take effect in order, though a back end may queue them until `read` or `finish`. Any call but
// `free` may throw a ScriptError; its outputs then hold rubbish, and the engine frees them.
import type { Direction, ElementOp, Reduction } from './operations';

/** A plain array holds float32 values too. */
export type Elements = Float32Array | readonly number[];

/** Element (i, j) is at `i * rowStride + j * columnStride`. A stride of 0 repeats. */
export interface Strided<Buffer> {
  readonly buffer: Buffer;
  readonly rowStride: number;
  readonly columnStride: number;
}

/** A matrix that is stored row by row from the start of its buffer. */
export interface Dense<Buffer> {
  readonly buffer: Buffer;
  readonly rows: number;
  readonly columns: number;
}

/** One value of a kernel. `operands` are positions of earlier instructions. */
export type Instruction =
  | { readonly op: 'input' | 'scalar'; readonly index: number }
  | { readonly op: ElementOp; readonly operands: readonly number[] };

/** A fused element-wise program. It holds no shapes, strides or numbers, so it is compiled once. */
export interface Kernel {
  /** Equal for equal programs. */
  readonly key: string;
  readonly instructions: readonly Instruction[];
  /** For each output, the position of the instruction whose value it gets. Any kind may be named. */
  readonly results: readonly number[];
}

export interface KernelCall<Buffer> {
  readonly rows: number;
  readonly columns: number;
  /** Possibly none. Two may share a buffer. */
  readonly inputs: readonly Strided<Buffer>[];
  /** Float32 values, possibly NaN or infinite. */
  readonly scalars: readonly number[];
  /** Written row by row. */
  readonly outputs: readonly Buffer[];
}

/** `output` (m x n) = A (m x k) times B (k x n). A transposed operand is stored column by column. */
export interface Product<Buffer> {
  readonly m: number;
  readonly n: number;
  readonly k: number;
  readonly a: Buffer;
  readonly b: Buffer;
  readonly transposeA: boolean;
  readonly transposeB: boolean;
  readonly output: Buffer;
  /** Makes the output `addend + scale * product`. Only for sizes that `foldsUpdate` accepts. */
  readonly update?: { readonly addend: Buffer; readonly scale: number };
}

/** Positions from 0, all within bounds. They may repeat, and `step` may be negative or zero. */
export type Indices =
  Int32Array | { readonly start: number; readonly step: number; readonly count: number };

/** A rectangle of a matrix that is stored row by row, `rowStride` elements apart. */
export interface Region<Buffer> extends Dense<Buffer> {
  readonly offset: number;
  readonly rowStride: number;
}

export interface BackendLimits {
  /** Of one buffer. */
  readonly elements: number;
  /** Inputs plus outputs of one kernel; at least 4. */
  readonly kernelBuffers: number;
  /** Of one kernel; at least 3. */
  readonly kernelScalars: number;
}

export interface Backend<Buffer = unknown> {
  readonly name: 'cpu' | 'webgpu';
  /** The adapter, or the threads and BLAS, in words. */
  readonly description: string;
  readonly limits: BackendLimits;
  /** Set before the error that reports it is thrown. Every buffer is gone, and no call follows. */
  readonly isLost: boolean;
  /** Freed memory that is kept for reuse. The back end keeps this bounded. */
  readonly pooledBytes: number;

  /** Its contents are unspecified. Undefined when memory is short: the engine collects and retries. */
  allocate(elements: number): Buffer | undefined;
  /** Work that is already queued may still use the buffer. */
  free(buffer: Buffer): void;
  /** Fills the start of the buffer. The back end may keep or detach a typed array. */
  write(buffer: Buffer, data: Elements): void;
  /** Waits for the values, and gives them in an array that is the caller's. */
  read(buffer: Buffer, offset: number, count: number): Float32Array;
  /** The first values as a plain array. Only a back end in main memory has it: reading is free. */
  readValues?(buffer: Buffer, count: number): number[];
  /** Waits for all queued work. */
  finish(): void;

  map(kernel: Kernel, call: KernelCall<Buffer>): void;
  multiply(product: Product<Buffer>): void;
  /** Whether a product of this size can have an `update`, whose addend is stored row by row. */
  foldsUpdate?(m: number, n: number, k: number): boolean;
  /** A reduction of everything arrives as one of a single row. `arg*` of only NaN is 0. */
  reduce(op: Reduction, input: Dense<Buffer>, direction: Direction, output: Buffer): void;
  /** Of each column, with its maximum taken off first. */
  softmax(input: Dense<Buffer>, logarithm: boolean, output: Buffer): void;
  cumsum(input: Dense<Buffer>, direction: Direction, output: Buffer): void;
  /** output(i, j) = input(rows[i], columns[j]), written row by row. The indices stay the caller's. */
  gather(input: Strided<Buffer>, rows: Indices, columns: Indices, output: Buffer): void;
  /** Zeroes the output, then output(rows[i], columns[j]) += input(i, j), which is stored row by row. */
  scatterAdd(input: Buffer, rows: Indices, columns: Indices, output: Dense<Buffer>): void;
  /** Fills one region and leaves the rest of its buffer alone: a part of a concatenation. */
  copy(input: Strided<Buffer>, output: Region<Buffer>): void;
}

export interface BackendOptions {
  /** Throws `Interrupted` if the user asked to stop. To be called between pieces of long work. */
  checkInterrupt(): void;
}

export interface GpuOptions extends BackendOptions {
  /** False under `auto`, for which a software adapter is no better than none. */
  readonly allowSoftware: boolean;
}
