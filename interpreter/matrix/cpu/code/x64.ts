// A routine as machine code for AVX2 or AVX-512. The driver in machine.ts calls it, and saves every
// register for it. Its constants come first, and its entry after them.
import { Assembler, CODE, R14, R15, RAX, RDX, RSP } from './assembler';
import type { Opcode, Operand, Place } from './assembler';
import { assignRegisters, findLifetimes, SPILLED } from './registers';
import { Constant, float, Value } from './routine';
import type { Address, Comparison, Integer, Routine, Step, StepName, Vector } from './routine';

/** RAX and RDX are for values on their way to and from the stack. */
const GENERAL_REGISTERS = [13, 12, 5, 11, 10, 9, 8, 7, 6, 3, 1];
const TEMPORARIES = 3;
/** AVX2 keeps the limit as a mask in a vector register, and AVX-512 in a mask register. */
const [LIMIT_VECTOR, LIMIT_MASK, SPARE_MASK, ZERO_THE_REST] = [15, 2, 1, 0x80];

const LOAD: Opcode = [0, 1, 0x10];
const STORE: Opcode = [0, 1, 0x11];
const COMPARE: Opcode = [0, 1, 0xc2];
const AND: Opcode = [1, 1, 0xdb];
const SHIFT: Opcode = [1, 1, 0x72];
const WIDEN: Opcode = [0, 1, 0x5a];
const NARROW: Opcode = [1, 1, 0x5a, 1];
const ROUND: Opcode = [1, 3, 0x08];

const BINARY: Partial<Record<StepName, Opcode>> = {
  add: [0, 1, 0x58],
  sub: [0, 1, 0x5c],
  mul: [0, 1, 0x59],
  div: [0, 1, 0x5e],
  min: [0, 1, 0x5d],
  max: [0, 1, 0x5f],
  and: AND,
  or: [1, 1, 0xeb],
  xor: [1, 1, 0xef],
  addInts: [1, 1, 0xfe],
  subInts: [1, 1, 0xfa],
  addDoubles: [1, 1, 0x58, 1],
  subDoubles: [1, 1, 0x5c, 1],
  mulDoubles: [1, 1, 0x59, 1],
  zipLow: [0, 1, 0x14],
  zipHigh: [0, 1, 0x15],
};

/** With the byte that follows, if it is fixed. */
const UNARY: Partial<Record<StepName, [Opcode, number?]>> = {
  sqrt: [[0, 1, 0x51]],
  fromInts: [[0, 1, 0x5b]],
  floor: [ROUND, 0b1001],
  ceil: [ROUND, 0b1010],
  trunc: [ROUND, 0b1011],
  roundDoubles: [[1, 3, 0x09, 1], 0b1000],
};

/** The opcode with a register or memory, and the field of the one with a constant. */
const ARITHMETIC: Partial<Record<StepName, [number, number]>> = {
  plus: [0x03, 0],
  minus: [0x2b, 5],
};

const PREDICATES: Record<Comparison, number> = { eq: 0, lt: 1, le: 2, ne: 4, ge: 13, gt: 14 };
/** The opposite of a condition differs from it in the lowest bit. */
const CONDITIONS: Record<Comparison, number> = { eq: 4, ne: 5, lt: 12, ge: 13, le: 14, gt: 15 };

/** A routine of only these, with no spill, can have every vector register for its values. */
const FRUGAL = new Set<StepName>(['load', 'splat', 'store', 'copy', 'multiplyAdd']);

const EXPONENT_BITS = new Constant([0x7f800000]);
const SIGN_BIT = float(-0);
const LANE_NUMBERS = new Constant([0, 1, 2, 3, 4, 5, 6, 7]);

class Writer {
  readonly code = new Assembler();
  readonly entry: number;
  private readonly isWide: boolean;
  private readonly registers: number[] = [R14];
  private readonly homes = new Map<Value, Place>();
  private readonly pool = new Map<string, Place>();
  private readonly temporaries: number[];
  private readonly marks: number[] = [];
  private previous: Step | undefined;

  constructor(private readonly routine: Routine) {
    const { steps, values, lanes } = routine;
    this.isWide = lanes === 16;
    const lifetimes = findLifetimes(routine);
    const integers = values.filter(({ id, isVector }) => id > 0 && !isVector);
    assignRegisters(integers, lifetimes, GENERAL_REGISTERS, this.registers);

    const hasLimit = steps.some(({ name }) => name === 'limit');
    const count = this.isWide ? 32 : hasLimit ? LIMIT_VECTOR : 16;
    const all = Array.from({ length: count }, (_, register) => register);
    const vectors = values.filter(({ isVector }) => isVector);
    const isFrugal = steps.every(({ name, result }) => !result?.isVector || FRUGAL.has(name));
    const storesConstant = steps.some(
      ({ name, operands }) => name !== 'copy' && operands.some(isConstant),
    );
    const needsTemporaries =
      !isFrugal || storesConstant || assignRegisters(vectors, lifetimes, all, this.registers);
    this.temporaries = needsTemporaries ? all.splice(0, TEMPORARIES) : [];
    if (needsTemporaries) assignRegisters(vectors, lifetimes, all, this.registers);

    let frame = 0;
    for (const value of [...vectors, ...integers]) {
      if (this.registers[value.id] !== SPILLED) continue;
      this.homes.set(value, { base: RSP, offset: frame });
      frame += value.isVector ? routine.vectorBytes : 8;
    }
    // With the return address, this leaves the stack aligned to a vector.
    frame = 64 * Math.ceil((frame + 8) / 64) - 8;

    for (const constant of [EXPONENT_BITS, SIGN_BIT, LANE_NUMBERS]) this.addConstant(constant);
    for (const { operands } of steps) operands.filter(isConstant).forEach(this.addConstant, this);
    this.entry = this.code.bytes.length;
    this.code.general(64, 0x81, 5, RSP, frame);
    for (const step of steps) {
      if (!this.writeControl(step) && !this.writeInteger(step)) this.writeVector(step);
      this.previous = step;
    }
    this.code.general(64, 0x81, 0, RSP, frame);
    this.code.bytes.push(0xc3);
  }

  private addConstant({ words }: Constant): void {
    const key = words.join();
    if (this.pool.has(key)) return;
    this.pool.set(key, { base: CODE, offset: this.code.bytes.length });
    for (let lane = 0; lane < this.routine.lanes; lane++)
      this.code.word(words[lane % words.length]);
  }

  /** Where it is: in a register, on the stack, or among the constants. */
  private at(operand: Vector): Operand {
    if (operand instanceof Constant) return this.pool.get(operand.words.join())!;
    const register = this.registers[operand.id];
    return register === SPILLED ? this.homes.get(operand)! : register;
  }

  private inGeneral(value: Value, spare: number): number {
    const place = this.at(value);
    if (typeof place === 'number') return place;
    this.code.general(64, 0x8b, spare, place);
    return spare;
  }

  private inVector(operand: Vector, temporary: number): number {
    const place = this.at(operand);
    if (typeof place === 'number') return place;
    this.vector(LOAD, this.temporaries[temporary], 0, place);
    return this.temporaries[temporary];
  }

  private place({ base, index, offset = 0, shift }: Address): Place {
    return {
      base: this.inGeneral(base, RAX),
      offset,
      index: index && this.inGeneral(index, RDX),
      shift,
    };
  }

  private vector(code: Opcode, first: number, second: number, last: Operand, byte?: number): void {
    if (this.isWide) this.code.evex(code, first, second, last, 64, 0, byte);
    else this.code.vex(code, first, second, last, true, byte);
  }

  private compareIntegers(a: Value, b: Integer): void {
    if (typeof b === 'number') this.code.general(64, 0x81, 7, this.at(a), b);
    else this.code.general(64, 0x3b, this.inGeneral(a, RAX), this.at(b));
  }

  /** Gives the register of the mask. */
  private compare({ operands, comparison }: Step): number {
    const [a, b] = operands as Vector[];
    const mask = this.isWide ? SPARE_MASK : this.temporaries[1];
    this.vector(COMPARE, mask, this.inVector(a, 1), this.at(b), PREDICATES[comparison]);
    return mask;
  }

  private writeControl(step: Step): boolean {
    const { code, marks, previous } = this;
    const a = step.operands[0] as Value;
    const b = step.operands[1] as Integer;
    switch (step.name) {
      case 'loop':
        marks.push(code.bytes.length);
        return true;
      case 'again':
        // The subtraction before it has left the flags.
        if (previous?.name !== 'minus' || previous.result !== a || b !== 0)
          this.compareIntegers(a, b);
        code.jump(CONDITIONS[step.comparison], marks.pop());
        return true;
      case 'if':
        this.compareIntegers(a, b);
        marks.push(code.jump(CONDITIONS[step.comparison] ^ 1));
        return true;
      case 'ifAny': {
        const mask = this.compare(step);
        code.vex(this.isWide ? [0, 1, 0x98] : [1, 2, 0x0e], mask, 0, mask, !this.isWide);
        marks.push(code.jump(CONDITIONS.eq));
        return true;
      }
      case 'end':
        code.land(marks.pop()!);
        return true;
      case 'limit':
        this.writeLimit(this.inGeneral(a, RAX));
        return true;
      case 'prefetch':
        code.general(32, 0x118, step.immediate, this.place(step.address!));
        return true;
      default:
        return false;
    }
  }

  private writeLimit(count: number): void {
    const { code } = this;
    if (!this.isWide) {
      code.vex([1, 1, 0x6e], LIMIT_VECTOR, 0, count, false);
      this.vector([1, 2, 0x58], LIMIT_VECTOR, 0, LIMIT_VECTOR);
      return this.vector([1, 1, 0x66], LIMIT_VECTOR, LIMIT_VECTOR, this.at(LANE_NUMBERS));
    }
    code.general(32, 0xc7, 0, RDX, -1);
    code.general(64, 0x81, 7, count, 16);
    const isWhole = code.jump(CONDITIONS.ge);
    code.vex([0, 2, 0xf5], RDX, count, RDX, false); // bzhi
    code.land(isWhole);
    code.vex([0, 1, 0x92], LIMIT_MASK, 0, RDX, false); // kmovw
  }

  private writeInteger({ name, result, operands, address }: Step): boolean {
    if (result === undefined || result.isVector) return false;
    const { code } = this;
    const [a, b] = operands as Integer[];
    const home = this.at(result);
    if (name in ARITHMETIC && a === result && typeof b === 'number') {
      code.general(64, 0x81, ARITHMETIC[name]![1], home, b);
      return true;
    }
    const isInTheWay = b instanceof Value && this.at(b) === home;
    const target = typeof home === 'number' && !isInTheWay ? home : RAX;
    if (address !== undefined) {
      const isSigned = name === 'signedWord';
      code.general(isSigned ? 64 : 32, isSigned ? 0x63 : 0x8b, target, this.place(address));
      if (name === 'pointer') code.general(64, 0x03, target, R15);
    } else if (typeof a === 'number') code.general(64, 0xc7, 0, target, a);
    else if (this.at(a) !== target) code.general(64, 0x8b, target, this.at(a));

    if (name === 'times') {
      if (typeof b === 'number') code.general(64, 0x69, target, target, b);
      else code.general(64, 0x1af, target, this.at(b));
    } else if (name in ARITHMETIC) {
      const [opcode, field] = ARITHMETIC[name]!;
      if (typeof b === 'number') code.general(64, 0x81, field, target, b);
      else code.general(64, opcode, target, this.at(b));
    }
    if (target !== home) code.general(64, 0x89, target, home);
    return true;
  }

  private writeVector(step: Step): void {
    if (step.result === undefined) return this.writeStore(step);
    const home = this.at(step.result);
    const target = typeof home === 'number' ? home : this.temporaries[0];
    this.compute(step, target);
    if (target !== home) this.vector(STORE, target, 0, home);
  }

  private writeStore({ name, operands, address, isLimited }: Step): void {
    const { code } = this;
    const x = this.inVector(operands[0] as Vector, 1);
    const place = this.place(address!);
    if (name === 'storeOne') {
      if (this.isWide) code.evex([2, 1, 0x11], x, 0, place, 4);
      else code.vex([2, 1, 0x11], x, 0, place, false);
    } else if (!isLimited) this.vector(STORE, x, 0, place);
    else if (this.isWide) code.evex(STORE, x, 0, place, 64, LIMIT_MASK);
    else {
      // A masked store is very slow on some processors, so a whole vector takes a plain one.
      code.general(64, 0x8d, RAX, place);
      code.vex([0, 1, 0x50], RDX, 0, LIMIT_VECTOR, true);
      code.general(32, 0x81, 7, RDX, 0xff);
      const isWhole = code.jump(CONDITIONS.eq);
      this.vector([1, 2, 0x2e], x, LIMIT_VECTOR, { base: RAX, offset: 0 });
      const isDone = code.jump(undefined);
      code.land(isWhole);
      this.vector(STORE, x, 0, { base: RAX, offset: 0 });
      code.land(isDone);
    }
  }

  private move(target: number, operand: Vector): void {
    if (this.at(operand) !== target) this.vector(LOAD, target, 0, this.at(operand));
  }

  private blend(target: number, mask: number, yes: Vector, no: Vector): void {
    const other = this.inVector(no, 2);
    if (this.isWide) this.code.evex([1, 2, 0x65], target, other, this.at(yes), 64, mask);
    else this.vector([1, 3, 0x4a], target, other, this.at(yes), mask << 4);
  }

  private multiplyAdd(target: number, a: Vector, b: Vector, c: Vector): void {
    const isSum = this.at(c) === target;
    if (!isSum && (this.at(a) === target || this.at(b) === target)) {
      const other = this.inVector(this.at(a) === target ? b : a, 1);
      return this.vector([1, 2, 0xa8], target, other, this.at(c));
    }
    this.move(target, c);
    const [held, other] = typeof this.at(a) === 'number' ? [a, b] : [b, a];
    this.vector([1, 2, 0xb8], target, this.inVector(held, 1), this.at(other));
  }

  private flush(target: number, operand: Vector): void {
    const x = this.inVector(operand, 1);
    if (this.isWide) {
      this.vector([2, 2, 0x27], SPARE_MASK, x, this.at(EXPONENT_BITS));
      if (x !== target) this.vector(LOAD, target, 0, x);
      return this.code.evex(AND, target, target, this.at(SIGN_BIT), 64, SPARE_MASK);
    }
    const mask = this.temporaries[2];
    this.vector(AND, mask, x, this.at(EXPONENT_BITS));
    // Any exponent but 0 is greater than a lane's number.
    this.vector([1, 1, 0x66], mask, mask, this.at(LANE_NUMBERS));
    this.vector(BINARY.or!, mask, mask, this.at(SIGN_BIT));
    this.vector(AND, target, x, mask);
  }

  private compute(step: Step, target: number): void {
    const { name, immediate } = step;
    const [a, b, c, d] = step.operands as Vector[];
    const { code, isWide } = this;
    if (name in BINARY) {
      // Where ours keep their first operand, x86's minimum and maximum keep their second.
      const isSwapped = name === 'min' || name === 'max';
      const first = this.inVector(isSwapped ? b : a, 1);
      return this.vector(BINARY[name]!, target, first, this.at(isSwapped ? a : b));
    }
    if (name in UNARY) return this.vector(UNARY[name]![0], target, 0, this.at(a), UNARY[name]![1]);
    switch (name) {
      case 'copy':
        return this.move(target, a);
      case 'load': {
        const place = this.place(step.address!);
        if (!step.isLimited) return this.vector(LOAD, target, 0, place);
        if (isWide) return code.evex(LOAD, target, 0, place, 64, LIMIT_MASK | ZERO_THE_REST);
        return this.vector([1, 2, 0x2c], target, LIMIT_VECTOR, place);
      }
      case 'splat':
        if (isWide) return code.evex([1, 2, 0x18], target, 0, this.place(step.address!), 4);
        return this.vector([1, 2, 0x18], target, 0, this.place(step.address!));
      case 'multiplyAdd':
        return this.multiplyAdd(target, a, b, c);
      case 'choose':
        return this.blend(target, this.compare(step), c, d);
      case 'within':
        return this.blend(target, isWide ? LIMIT_MASK : LIMIT_VECTOR, a, b);
      case 'flush':
        return this.flush(target, a);
      case 'shiftLeft':
      case 'shiftRight':
        return this.vector(
          SHIFT,
          name === 'shiftLeft' ? 6 : 4,
          target,
          this.inVector(a, 1),
          immediate,
        );
      case 'permute':
        return this.vector([1, 3, 0x04], target, 0, this.at(a), immediate);
      case 'evenGroups':
      case 'oddGroups': {
        const byte = (isWide ? [0x88, 0xdd] : [0x20, 0x31])[name === 'evenGroups' ? 0 : 1];
        const opcode: Opcode = [1, 3, isWide ? 0x23 : 0x06];
        return this.vector(opcode, target, this.inVector(a, 1), this.at(b), byte);
      }
      case 'widenLow':
        return this.vector(WIDEN, target, 0, this.inVector(a, 1));
      case 'widenHigh':
        this.vector(isWide ? [1, 3, 0x1b, 1] : [1, 3, 0x19], this.inVector(a, 1), 0, target, 1);
        return this.vector(WIDEN, target, 0, target);
      case 'narrow':
        this.vector(NARROW, this.temporaries[2], 0, this.at(b));
        this.vector(NARROW, target, 0, this.at(a));
        return this.vector(
          isWide ? [1, 3, 0x1a, 1] : [1, 3, 0x18],
          target,
          target,
          this.temporaries[2],
          1,
        );
      default:
        throw new Error(`machine code has no step called ${name}`);
    }
  }
}

function isConstant(operand: unknown): operand is Constant {
  return operand instanceof Constant;
}

export function assembleX64(routine: Routine): { bytes: Uint8Array; entry: number } {
  const { code, entry } = new Writer(routine);
  return { bytes: new Uint8Array(code.bytes), entry };
}
