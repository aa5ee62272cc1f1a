// Just enough of WebAssembly's binary format to write kernels as nested expressions.

/** Bytes, nested as the expressions that made them were. */
export type Code = readonly (number | Code)[];

/** The code that reads a local, which also names it for `set`. */
export type Local = readonly number[];

const TYPES = { i32: 0x7f, f64: 0x7c, v128: 0x7b };
export type ValueType = keyof typeof TYPES;

const PROMOTE = 0xbb;
const DEMOTE = 0xb6;

export const PAGE_BYTES = 2 ** 16;
export const MOST_PAGES = 2 ** 16;

function unsigned(value: number): number[] {
  return value < 0x80 ? [value] : [(value & 0x7f) | 0x80, ...unsigned(value >>> 7)];
}

function signed(value: number): number[] {
  const isLast = value >= -0x40 && value < 0x40;
  return isLast ? [value & 0x7f] : [(value & 0x7f) | 0x80, ...signed(value >> 7)];
}

export function flatten(code: Code, bytes: number[] = []): number[] {
  for (let index = 0; index < code.length; index++) {
    const part = code[index];
    if (typeof part === 'number') bytes.push(part);
    else flatten(part, bytes);
  }
  return bytes;
}

function list(items: Code[]): Code {
  return [unsigned(items.length), items];
}

function sized(code: Code): Code {
  const bytes = flatten(code);
  return [unsigned(bytes.length), bytes];
}

function name(text: string): Code {
  return sized([...Buffer.from(text)]);
}

type Operand = Code | number;

function integer(value: Operand): Code {
  return typeof value === 'number' ? [0x41, signed(value)] : value;
}

function scalar(opcode: number) {
  return (...operands: Operand[]): Code => [operands.map(integer), opcode];
}

function simd(opcode: number) {
  return (...operands: Operand[]): Code => [operands.map(integer), 0xfd, unsigned(opcode)];
}

function loader(...opcode: number[]) {
  return (address: Code, offset = 0): Code => [address, opcode, 0, unsigned(offset)];
}

function storer(...opcode: number[]) {
  return (address: Code, value: Code, offset = 0): Code => [
    [address, value],
    [opcode, 0, unsigned(offset)],
  ];
}

function vectorConstant(lanes: Float32Array | Float64Array | Int32Array): Code {
  return [0xfd, 0x0c, ...new Uint8Array(lanes.buffer)];
}

/** A plain number among the operands of an instruction is an i32 constant. */
export const i32 = {
  constant: integer,
  load: loader(0x28),
  store: storer(0x36),
  equal: scalar(0x46),
  /** Unsigned, since a row of the largest matrix ends at byte 2^31. */
  less: scalar(0x49),
  add: scalar(0x6a),
  sub: scalar(0x6b),
  mul: scalar(0x6c),
  and: scalar(0x71),
};

export const v128 = {
  load: loader(0xfd, 0x00),
  load32Splat: loader(0xfd, 0x09),
  /** Into the low half. */
  load64: loader(0xfd, 0x5d),
  store: storer(0xfd, 0x0b),
  /** The first 32-bit lane. */
  store32: (address: Code, vector: Code): Code => [storer(0xfd, 0x5a)(address, vector), 0],
  and: simd(0x4e),
  /** The first operand, without the bits of the second. */
  andNot: simd(0x4f),
  or: simd(0x50),
  xor: simd(0x51),
  anyTrue: simd(0x53),
  select: (mask: Code, yes: Code, no: Code): Code => simd(0x52)(yes, no, mask),
  /** Picks 32-bit lanes: 0 to 3 from `a`, 4 to 7 from `b`. */
  shuffle: (a: Code, b: Code, lanes: number[]): Code => [
    simd(0x0d)(a, b),
    lanes.map((lane) => [0, 1, 2, 3].map((byte) => 4 * lane + byte)),
  ],
};

export const i32x4 = {
  constant: (value: number) => vectorConstant(new Int32Array(4).fill(value)),
  greater: simd(0x3b),
  shiftLeft: simd(0xab),
  shiftRight: simd(0xac),
  add: simd(0xae),
  sub: simd(0xb1),
};

export const f32x4 = {
  constant: (value: number) => vectorConstant(new Float32Array(4).fill(value)),
  eq: simd(0x41),
  ne: simd(0x42),
  lt: simd(0x43),
  gt: simd(0x44),
  le: simd(0x45),
  ge: simd(0x46),
  ceil: simd(0x67),
  floor: simd(0x68),
  trunc: simd(0x69),
  abs: simd(0xe0),
  neg: simd(0xe1),
  sqrt: simd(0xe3),
  add: simd(0xe4),
  sub: simd(0xe5),
  mul: simd(0xe6),
  div: simd(0xe7),
  /** Each gives its first operand unless the second beats it, so also if either is NaN. */
  min: simd(0xea),
  max: simd(0xeb),
  fromIntegers: simd(0xfa),
  /** Relaxed SIMD, which not every runtime has. */
  multiplyAdd: simd(0x105),
};

export const f64x2 = {
  constant: (value: number) => vectorConstant(new Float64Array(2).fill(value)),
  lane: (vector: Code, lane: number): Code => [simd(0x21)(vector), lane],
  fromLowFloats: simd(0x5f),
  toLowFloats: simd(0x5e),
  add: simd(0xf0),
  sub: simd(0xf1),
  mul: simd(0xf2),
  min: simd(0xf6),
  max: simd(0xf7),
};

export function set(local: Local, value: Operand): Code {
  return [integer(value), 0x21, local.slice(1)];
}

export function advance(local: Local, step: Operand): Code {
  return set(local, i32.add(local, step));
}

export function when(condition: Code, ...body: Code[]): Code {
  return [condition, 0x04, 0x40, body, 0x0b];
}

/** Runs the body, and again for as long as the condition holds. */
function doWhile(body: Code, condition: Code): Code {
  return [0x03, 0x40, body, condition, 0x0d, 0, 0x0b];
}

/** A JavaScript function that declares one or two parameters. */
type Callee = (a: number, b: number) => number;

/** A function of i32 parameters. */
export class Routine {
  readonly parameters: Local[];
  readonly body: Code[] = [];
  readonly localTypes: ValueType[] = [];
  readonly callees: Callee[] = [];

  constructor(
    parameterCount: number,
    readonly result?: ValueType,
  ) {
    this.parameters = Array.from({ length: parameterCount }, (_, index) => [0x20, index]);
  }

  /** A local that starts as zero. */
  local(type: ValueType): Local {
    return [0x20, ...unsigned(this.parameters.length + this.localTypes.push(type) - 1)];
  }

  numberOf(local: Local): number {
    return local.slice(1).reduceRight((number, byte) => 0x80 * number + (byte & 0x7f), 0);
  }

  emit(...code: Code[]): void {
    this.body.push(code);
  }

  /** Emits the code that names a value, so that using it twice computes it once. */
  bind(value: Code, type: ValueType = 'v128'): Local {
    const local = this.local(type);
    this.emit(set(local, value));
    return local;
  }

  /** Applies a JavaScript function to each of the four floats of its operands in turn. */
  callByLane(callee: Callee, operands: Code[]): Code {
    const call = [0x10, unsigned(this.callees.push(callee) - 1)];
    return [0, 1, 2, 3].reduce<Code>((vector, lane) => {
      const doubles = operands.map((operand) => [simd(0x1f)(operand), lane, PROMOTE]);
      return [simd(0x20)(vector, [doubles, call, DEMOTE]), lane];
    }, operands[0]);
  }

  /** Takes back what `write` emits, to be nested in other code. */
  capture(write: () => void): Code {
    const start = this.body.length;
    write();
    return this.body.splice(start);
  }

  /** Emits a loop over `from`, `from + step`, ... below `to`. */
  forRange(from: Operand, to: Code, step: number, write: (index: Local) => void): void {
    const index = this.bind(integer(from), 'i32');
    const body = [this.capture(() => write(index)), advance(index, step)];
    this.emit(when(i32.less(index, to), doWhile(body, i32.less(index, to))));
  }
}

/** A module that exports the routine as `run`, and imports the shared memory and its callees. */
export function assemble(routine: Routine): Uint8Array<ArrayBuffer> {
  const { parameters, result, localTypes, body, callees } = routine;
  const signature = (takes: ValueType[], gives: ValueType[]) => [
    0x60,
    [takes, gives].map((types) => list(types.map((type) => [TYPES[type]]))),
  ];
  // A callee's type has the number of its arguments as its index.
  const types = [
    signature(
      parameters.map(() => 'i32'),
      result === undefined ? [] : [result],
    ),
    signature(['f64'], ['f64']),
    signature(['f64', 'f64'], ['f64']),
  ];
  const imports = [
    [name('engine'), name('memory'), 0x02, 0x03, 1, unsigned(MOST_PAGES)],
    ...callees.map(({ length }, index) => [name('callees'), name(`${index}`), 0x00, length]),
  ];
  const locals = list(localTypes.map((type) => [1, TYPES[type]]));
  return new Uint8Array(
    flatten([
      [0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0],
      [1, sized(list(types))],
      [2, sized(list(imports))],
      [3, sized(list([[0]]))],
      [7, sized(list([[name('run'), 0x00, unsigned(callees.length)]]))],
      [10, sized(list([sized([locals, body, 0x0b])]))],
    ]),
  );
}

export function instantiate<Signature>(routine: Routine, memory: WebAssembly.Memory): Signature {
  const module = new WebAssembly.Module(assemble(routine));
  const callees = Object.fromEntries(routine.callees.entries());
  return new WebAssembly.Instance(module, { engine: { memory }, callees }).exports.run as Signature;
}
