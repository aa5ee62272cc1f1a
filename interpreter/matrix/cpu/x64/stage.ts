// The machine code of an element-wise stage: its loops, loads and stores.
import { countReads, isRepeatedColumn, type StageProgram } from '../stage-program';
import { Routine, type Code } from '../wasm/assembler';
import { MULTIPLY_ADDS } from '../wasm/multiply-add';
import { flushSubnormal, VectorMath, writeOperation } from '../wasm/vector-math';
import { Assembler, R10, R11, R8, R9, RAX, RCX, RDI, RDX, RSI, RSP, type Lanes } from './assembler';
import { Reader, writeSteps, type Source } from './widen';

/** The arguments, in order. The table is as for WebAssembly, and neither count is zero. */
const [MEMORY, TABLE, ROW, ROWS, FIRST_BYTE, VECTORS] = [RDI, RSI, RDX, RCX, R8, R9];
const [CURSOR, CONSTANTS] = [R10, R11];

/** The stack has the number of vectors, and then where the current row of each place starts. */
const SAVED_VECTORS = { base: RSP };
const rowStart = (place: number) => ({ base: RSP, offset: 4 + 4 * place });

function readProgram({ instructions, stores }: StageProgram, reads: number, columns: number) {
  const reader = new Reader(CONSTANTS);
  const routine = new Routine(0);
  const math = new VectorMath(routine, MULTIPLY_ADDS.standard);

  const sourceOf = (op: 'input' | 'scalar', index: number): Source => {
    const isRepeated = op === 'scalar' || isRepeatedColumn(columns, index);
    const load = () =>
      reader.step([], (code, result) => {
        const scalar = { base: TABLE, offset: 8 * (reads + stores.length) + 4 * index };
        if (op === 'scalar') return code.broadcast(result, scalar);
        code.load32(RAX, rowStart(index));
        if (isRepeated) code.broadcast(result, { base: MEMORY, index: RAX });
        else code.loadVector(result, { base: CURSOR, index: RAX }, false);
      });
    let loaded: Source | undefined;
    return () => (isRepeated ? load() : (loaded ??= load()))();
  };

  const values: Code[] = [];
  for (const instruction of instructions) {
    if ('operands' in instruction) {
      const operands = instruction.operands.map((operand) => values[operand]);
      values.push(routine.bind(writeOperation(math, instruction.op, operands)));
    } else {
      const local = routine.local('v128');
      reader.locals[routine.numberOf(local)] = sourceOf(instruction.op, instruction.index);
      values.push(local);
    }
  }
  const results = stores.map(({ position, flush }) =>
    routine.bind(flush ? flushSubnormal(values[position]) : values[position]),
  );
  if (!reader.read(routine.body)) return undefined;
  results.forEach((local, index) => {
    reader.step([reader.locals[routine.numberOf(local)]], (code, _, [value]) => {
      code.load32(RAX, rowStart(reads + index));
      code.storeVector({ base: CURSOR, index: RAX }, value, false);
    });
  });
  return reader;
}

/** Undefined for a stage that needs float64, a JavaScript function or too many registers. */
export function writeStage(
  program: StageProgram,
  columns: number,
  lanes: Lanes,
): Uint8Array | undefined {
  const reads = countReads(program);
  const reader = readProgram(program, reads, columns);
  if (reader === undefined) return undefined;
  const places = reads + program.stores.length;
  const frameBytes = rowStart(places).offset;
  const code = new Assembler(lanes);
  let isWritten = false;
  code.embed(CONSTANTS, reader.constants);
  code.addConstant64(RSP, -frameBytes);
  code.store32(SAVED_VECTORS, VECTORS);
  code.repeat(ROWS, () => {
    for (let place = 0; place < places; place++) {
      code.load32(RAX, { base: TABLE, offset: 8 * place });
      code.store32(rowStart(place), RAX);
      code.load32(RAX, { base: TABLE, offset: 8 * place + 4 });
      code.multiply32(RAX, ROW);
      code.add32(rowStart(place), RAX);
    }
    code.loadAddress(CURSOR, { base: MEMORY, index: FIRST_BYTE });
    code.load32(VECTORS, SAVED_VECTORS);
    code.repeat(VECTORS, () => {
      isWritten = writeSteps(code, reader.steps);
      code.addConstant64(CURSOR, 4 * lanes);
    });
    code.addConstant64(ROW, 1);
  });
  code.addConstant64(RSP, frameBytes);
  return isWritten ? code.finish() : undefined;
}
