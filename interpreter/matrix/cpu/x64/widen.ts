// Reads a stage's WebAssembly as steps on the processor's own vectors. The formulas therefore stand
// once, in wasm/vector-math.ts, and give the same bits at any width.
import { f32x4, flatten, i32x4, v128, type Code } from '../wasm/assembler';
import { Opcode, type Assembler, type VectorOpcode } from './assembler';

/** Computes one vector. `write` gets the registers of the result and the operands. */
export interface Step {
  readonly operands: readonly Step[];
  write(code: Assembler, result: number, operands: number[]): void;
  /** Set if `write` changes its last operand into the result. */
  readonly isInPlace?: boolean;
}

/** Asked at each use of a value, since a constant is cheaper to load again than to keep. */
export type Source = () => Step;

type Rule = (reader: Reader, ...operands: Source[]) => Source;

const LOCAL_GET = 0x20;
const LOCAL_SET = 0x21;
const I32_CONSTANT = 0x41;
const SIMD = 0xfd;
const V128_CONSTANT = 0x0c;

const unary =
  (opcode: VectorOpcode, ...immediate: number[]): Rule =>
  (reader, x) =>
    reader.step([x], (code, result, [a]) => code.vector(opcode, result, 0, a, ...immediate));

const binary =
  (opcode: VectorOpcode): Rule =>
  (reader, x, y) =>
    reader.step([x, y], (code, result, [a, b]) => code.vector(opcode, result, a, b));

const swapped =
  (rule: Rule): Rule =>
  (reader, x, y) =>
    rule(reader, y, x);

const comparison =
  (opcode: VectorOpcode, ...predicate: number[]): Rule =>
  (reader, x, y) =>
    reader.step([x, y], (code, result, [a, b]) => code.compare(opcode, result, a, b, ...predicate));

/** The instruction's kind stands where a register usually does. */
const shift =
  (kind: number): Rule =>
  (reader, x) => {
    const count = reader.shiftCount;
    return reader.step([x], (code, result, [a]) =>
      code.vector(Opcode.shift, kind, result, a, count),
    );
  };

const and = binary(Opcode.and);
const or = binary(Opcode.or);
const xor = binary(Opcode.xor);
const andNot = swapped(binary(Opcode.notAnd));

const multiplyAdd: Rule = (reader, ...operands) =>
  reader.step(operands, (code, sum, [a, b]) => code.vector(Opcode.multiplyAdd, sum, a, b), true);

/** An instruction, how many vectors it takes, and what it becomes. Each works lane by lane. */
const RULES: [(...operands: Code[]) => Code, number, Rule][] = [
  [f32x4.add, 2, binary(Opcode.add)],
  [f32x4.sub, 2, binary(Opcode.subtract)],
  [f32x4.mul, 2, binary(Opcode.multiply)],
  [f32x4.div, 2, binary(Opcode.divide)],
  // Where these keep their first operand, x86's keep their second.
  [f32x4.min, 2, swapped(binary(Opcode.minimum))],
  [f32x4.max, 2, swapped(binary(Opcode.maximum))],
  [f32x4.multiplyAdd, 3, multiplyAdd],
  [f32x4.sqrt, 1, unary(Opcode.squareRoot)],
  [f32x4.floor, 1, unary(Opcode.round, 0b1001)],
  [f32x4.ceil, 1, unary(Opcode.round, 0b1010)],
  [f32x4.trunc, 1, unary(Opcode.round, 0b1011)],
  [f32x4.fromIntegers, 1, unary(Opcode.fromIntegers)],
  [f32x4.abs, 1, (reader, x) => and(reader, x, reader.constant(0x7fffffff))],
  [f32x4.neg, 1, (reader, x) => xor(reader, x, reader.constant(1 << 31))],
  [f32x4.eq, 2, comparison(Opcode.compare, 0)],
  [f32x4.lt, 2, comparison(Opcode.compare, 1)],
  [f32x4.le, 2, comparison(Opcode.compare, 2)],
  [f32x4.ne, 2, comparison(Opcode.compare, 4)],
  [f32x4.gt, 2, swapped(comparison(Opcode.compare, 1))],
  [f32x4.ge, 2, swapped(comparison(Opcode.compare, 2))],
  [i32x4.greater, 2, comparison(Opcode.greaterIntegers)],
  [i32x4.add, 2, binary(Opcode.addIntegers)],
  [i32x4.sub, 2, binary(Opcode.subtractIntegers)],
  [i32x4.shiftLeft, 1, shift(6)],
  [i32x4.shiftRight, 1, shift(4)],
  [v128.and, 2, and],
  [v128.andNot, 2, andNot],
  [v128.or, 2, or],
  [v128.xor, 2, xor],
  [
    v128.select,
    3,
    (reader, yes, no, mask) => or(reader, and(reader, yes, mask), andNot(reader, no, mask)),
  ],
];

let rulesByOpcode: Map<number, (typeof RULES)[number]> | undefined;

function findRule(opcode: number) {
  rulesByOpcode ??= new Map(
    RULES.map((rule) => {
      const [low, high = 0] = flatten(rule[0]([], [], [])).slice(1);
      return [(low & 0x7f) | (high << 7), rule];
    }),
  );
  return rulesByOpcode.get(opcode);
}

export class Reader {
  /** In the order in which they must run. */
  readonly steps: Step[] = [];
  /** The bits of each, to be found through `constantsRegister`. */
  readonly constants: number[] = [];
  /** By their numbers. The caller supplies those that the code does not set. */
  readonly locals: Source[] = [];
  shiftCount = 0;

  constructor(private readonly constantsRegister: number) {}

  step(sources: Source[], write: Step['write'], isInPlace = false): Source {
    const step = { operands: sources.map((source) => source()), write, isInPlace };
    this.steps.push(step);
    return () => step;
  }

  constant(bits: number): Source {
    if (!this.constants.includes(bits)) this.constants.push(bits);
    const place = { base: this.constantsRegister, offset: 4 * this.constants.indexOf(bits) };
    return () => this.step([], (code, result) => code.broadcast(result, place))();
  }

  /** False if the code has anything but locals and the instructions in `RULES`. */
  read(wasm: Code): boolean {
    const bytes = flatten(wasm);
    const stack: Source[] = [];
    let at = 0;
    const number = (): number =>
      bytes[at] < 0x80 ? bytes[at++] : bytes[at++] - 0x80 + 0x80 * number();
    while (at < bytes.length) {
      const kind = bytes[at++];
      const argument = number();
      if (kind === LOCAL_GET) stack.push(this.locals[argument]);
      else if (kind === LOCAL_SET) this.locals[argument] = stack.pop()!;
      else if (kind === I32_CONSTANT) this.shiftCount = argument;
      else if (kind !== SIMD) return false;
      else if (argument === V128_CONSTANT) {
        const lanes = new Int32Array(Uint8Array.from(bytes.slice(at, (at += 16))).buffer);
        if (lanes.some((lane) => lane !== lanes[0])) return false;
        stack.push(this.constant(lanes[0]));
      } else {
        const rule = findRule(argument);
        if (rule === undefined) return false;
        stack.push(rule[2](this, ...stack.splice(-rule[1])));
      }
    }
    return true;
  }
}

/** Gives each step a register, and writes it. False if there are too few. */
export function writeSteps(code: Assembler, steps: readonly Step[]): boolean {
  const lastUser = new Map<Step, Step>();
  for (const step of steps) for (const operand of step.operands) lastUser.set(operand, step);
  const registerOf = new Map<Step, number>();
  const free = Array.from({ length: code.vectorRegisters }, (_, register) => register);
  for (const step of steps) {
    const operands = step.operands.map((operand) => registerOf.get(operand)!);
    const spent = operands.filter((_, index) => lastUser.get(step.operands[index]) === step);
    const last = operands.at(-1)!;
    const result = step.isInPlace && spent.includes(last) ? last : free.pop();
    if (result === undefined) return false;
    if (step.isInPlace && result !== last) code.vector(Opcode.load, result, 0, last);
    step.write(code, result, operands);
    registerOf.set(step, result);
    for (const register of new Set(spent)) if (register !== result) free.push(register);
    if (!lastUser.has(step)) free.push(result);
  }
  return true;
}
