// Just enough of x86-64's encodings for loops over AVX2's or AVX-512's vectors.

/** General registers, by their numbers. These are the ones that a System V function may spoil. */
export const [RAX, RCX, RDX, RSI, RDI, R8, R9, R10, R11] = [0, 1, 2, 6, 7, 8, 9, 10, 11];
export const RSP = 4;

/** The bytes at `base + offset`, plus `index` times 2 to the power of `shift`. */
export interface Place {
  readonly base: number;
  readonly offset?: number;
  readonly index?: number;
  readonly shift?: number;
}

type Operand = number | Place;

/** How many floats a vector holds. */
export type Lanes = 8 | 16;

/** A vector instruction: its implied prefix, its table of opcodes, and its number there. */
export type VectorOpcode = readonly [prefix: number, table: number, opcode: number];

export const Opcode = {
  load: [0, 1, 0x10],
  store: [0, 1, 0x11],
  broadcast: [1, 2, 0x18],
  add: [0, 1, 0x58],
  subtract: [0, 1, 0x5c],
  multiply: [0, 1, 0x59],
  divide: [0, 1, 0x5e],
  minimum: [0, 1, 0x5d],
  maximum: [0, 1, 0x5f],
  /** Adds the product of the other two operands to the first. */
  multiplyAdd: [1, 2, 0xb8],
  squareRoot: [0, 1, 0x51],
  round: [1, 3, 0x08],
  fromIntegers: [0, 1, 0x5b],
  compare: [0, 1, 0xc2],
  greaterIntegers: [1, 1, 0x66],
  addIntegers: [1, 1, 0xfe],
  subtractIntegers: [1, 1, 0xfa],
  shift: [1, 1, 0x72],
  and: [1, 1, 0xdb],
  notAnd: [1, 1, 0xdf],
  or: [1, 1, 0xeb],
  xor: [1, 1, 0xef],
  unpackLow: [0, 1, 0x14],
  unpackHigh: [0, 1, 0x15],
  shuffle: [0, 1, 0xc6],
  mode: [0, 1, 0xae],
  // AVX2 only.
  broadcastHalf: [1, 2, 0x1a],
  insertHalf: [1, 3, 0x18],
  loadMasked: [1, 2, 0x2c],
  storeMasked: [1, 2, 0x2e],
  // AVX-512 only.
  loadMaskRegister: [0, 1, 0x90],
  truthTable: [1, 3, 0x25],
} as const satisfies Record<string, VectorOpcode>;

/** AVX2 keeps its mask in a vector register, and AVX-512 in one of a kind of its own. */
const MASK_VECTOR = 15;
const MASK_REGISTER = 1;
const ZERO_THE_REST = 0x80;

/** The high bits of the two registers that an instruction's first bytes name: R, X and B. */
function extensionOf(register: number, operand: Operand): number {
  const [index, base] =
    typeof operand === 'number' ? [operand >> 1, operand] : [operand.index ?? 0, operand.base];
  return ((register & 8) >> 1) | ((index & 8) >> 2) | ((base & 8) >> 3);
}

/** Each method writes one instruction. Its first operand is the one that changes. */
export class Assembler {
  private readonly bytes: number[] = [];
  readonly vectorRegisters: number;

  constructor(readonly lanes: Lanes) {
    this.vectorRegisters = lanes === 16 ? 32 : 16;
  }

  private word(value: number): void {
    this.bytes.push(value & 0xff, (value >> 8) & 0xff, (value >> 16) & 0xff, value >>> 24);
  }

  /** An offset always takes four bytes, since AVX-512 would scale a shorter one. */
  private operands(register: number, operand: Operand): void {
    const field = (register & 7) << 3;
    if (typeof operand === 'number') return void this.bytes.push(0xc0 | field | (operand & 7));
    const { base, offset = 0, index = RSP, shift = 0 } = operand;
    const mode = offset === 0 ? 0 : 0x80;
    // As an index, the stack pointer means none. As a base, it needs the byte that has the index.
    if (index === RSP && base !== RSP) this.bytes.push(mode | field | (base & 7));
    else this.bytes.push(mode | field | RSP, (shift << 6) | ((index & 7) << 3) | (base & 7));
    if (offset !== 0) this.word(offset);
  }

  private general(bits: 32 | 64, opcode: number, register: number, operand: Operand): void {
    this.bytes.push((bits === 64 ? 0x48 : 0x40) | extensionOf(register, operand), opcode);
    this.operands(register, operand);
  }

  /** Clears the register's high half. */
  load32(register: number, source: Place): void {
    this.general(32, 0x8b, register, source);
  }

  store32(target: Place, register: number): void {
    this.general(32, 0x89, register, target);
  }

  storeConstant32(target: Place, value: number): void {
    this.general(32, 0xc7, 0, target);
    this.word(value);
  }

  add32(target: Place, register: number): void {
    this.general(32, 0x01, register, target);
  }

  addTo32(register: number, source: Place): void {
    this.general(32, 0x03, register, source);
  }

  addConstant32(target: Place, value: number): void {
    this.general(32, 0x81, 0, target);
    this.word(value);
  }

  clear32(register: number): void {
    this.general(32, 0x33, register, register);
  }

  multiply32(register: number, factor: number): void {
    this.bytes.push(0x40 | extensionOf(register, factor), 0x0f, 0xaf);
    this.operands(register, factor);
  }

  addConstant64(register: number, value: number): void {
    this.general(64, 0x81, 0, register);
    this.word(value);
  }

  add64(register: number, source: number): void {
    this.general(64, 0x03, register, source);
  }

  loadAddress(register: number, place: Place): void {
    this.general(64, 0x8d, register, place);
  }

  /** Puts 32-bit words into the code, jumps over them, and points the register at them. */
  embed(register: number, words: readonly number[]): void {
    const jumpBytes = 5;
    this.bytes.push(0x48 | extensionOf(register, RAX), 0x8d, ((register & 7) << 3) | 5);
    this.word(jumpBytes);
    this.bytes.push(0xe9);
    this.word(4 * words.length);
    for (const word of words) this.word(word);
  }

  /** Writes a loop that counts `counter` down, and so runs its body at least once. */
  repeat(counter: Operand, writeBody: () => void): void {
    const start = this.bytes.length;
    writeBody();
    this.general(32, 0xff, 1, counter);
    this.bytes.push(0x0f, 0x85);
    this.word(start - (this.bytes.length + 4));
  }

  /** Returns, after clearing the vectors' high halves, which slow older code on some processors. */
  finish(): Uint8Array {
    this.bytes.push(0xc5, 0xf8, 0x77, 0xc3);
    return new Uint8Array(this.bytes);
  }

  private vex(code: VectorOpcode, first: number, second: number, last: Operand, long = 4): void {
    const extension = extensionOf(first, last) ^ 7;
    this.bytes.push(0xc4, (extension << 5) | code[1], ((second ^ 15) << 3) | long | code[0]);
    this.bytes.push(code[2]);
    this.operands(first, last);
  }

  private evex(code: VectorOpcode, first: number, second: number, last: Operand, mask = 0): void {
    this.bytes.push(
      0x62,
      ((extensionOf(first, last) ^ 7) << 5) | (~first & 16) | code[1],
      ((~second & 15) << 3) | 4 | code[0],
      0x40 | ((~second & 16) >> 1) | mask,
      code[2],
    );
    this.operands(first, last);
  }

  /** `second` is 0 for an instruction that has only two operands. */
  vector(code: VectorOpcode, first: number, second: number, last: Operand, byte?: number): void {
    if (this.lanes === 16) this.evex(code, first, second, last);
    else this.vex(code, first, second, last);
    if (byte !== undefined) this.bytes.push(byte);
  }

  /** Sets all the bits of each lane in which the comparison holds. It spoils the mask. */
  compare(code: VectorOpcode, result: number, a: number, b: number, predicate?: number): void {
    if (this.lanes === 8) return this.vector(code, result, a, b, predicate);
    this.vector(code, MASK_REGISTER, a, b, predicate);
    this.evex(Opcode.truthTable, result, result, result, MASK_REGISTER | ZERO_THE_REST);
    this.bytes.push(0xff);
  }

  /** The mode says how floats are rounded. A function must leave it as it was. */
  loadMode(source: Place): void {
    this.vex(Opcode.mode, 2, 0, source, 0);
  }

  storeMode(target: Place): void {
    this.vex(Opcode.mode, 3, 0, target, 0);
  }

  /** Of 16 bits for AVX-512. For AVX2 it is 8 integers, each -1 or 0, and takes the last vector. */
  loadMask(source: Place): void {
    if (this.lanes === 16) this.vex(Opcode.loadMaskRegister, MASK_REGISTER, 0, source, 0);
    else this.vex(Opcode.load, MASK_VECTOR, 0, source);
  }

  /** The lanes that a mask leaves out become zero, and their memory is not touched. */
  loadVector(vector: number, source: Place, isMasked: boolean): void {
    if (!isMasked) this.vector(Opcode.load, vector, 0, source);
    else if (this.lanes === 16)
      this.evex(Opcode.load, vector, 0, source, MASK_REGISTER | ZERO_THE_REST);
    else this.vex(Opcode.loadMasked, vector, MASK_VECTOR, source);
  }

  storeVector(target: Place, vector: number, isMasked: boolean): void {
    if (!isMasked) this.vector(Opcode.store, vector, 0, target);
    else if (this.lanes === 16) this.evex(Opcode.store, vector, 0, target, MASK_REGISTER);
    else this.vex(Opcode.storeMasked, vector, MASK_VECTOR, target);
  }

  broadcast(vector: number, source: Place): void {
    this.vector(Opcode.broadcast, vector, 0, source);
  }

  clear(vector: number): void {
    this.vector(Opcode.xor, vector, vector, vector);
  }
}
