// The WebAssembly of an element-wise stage.
import type { CompiledStage } from '../stage';
import { countReads, isRepeatedColumn, type StageProgram } from '../stage-program';
import { i32, instantiate, Routine, v128, type Code } from './assembler';
import type { MultiplyAdd } from './multiply-add';
import { flushSubnormal, VectorMath, writeOperation } from './vector-math';

export function compileStage(
  program: StageProgram,
  columns: number,
  memory: WebAssembly.Memory,
  multiplyAdd: MultiplyAdd,
): CompiledStage {
  const { instructions, stores } = program;
  const routine = new Routine(5);
  const [table, fromRow, toRow, fromByte, toByte] = routine.parameters;
  const reads = countReads(program);
  const places = reads + stores.length;
  const math = new VectorMath(routine, multiplyAdd);
  routine.forRange(fromRow, toRow, 1, (row) => {
    const addresses = Array.from({ length: places }, (_, index) => {
      const down = i32.mul(row, i32.load(table, 8 * index + 4));
      return routine.bind(i32.add(i32.load(table, 8 * index), down), 'i32');
    });
    // First those that are the same all along the row.
    const values: Code[] = [];
    instructions.forEach((instruction, position) => {
      if ('operands' in instruction) return;
      const { op, index } = instruction;
      if (op === 'scalar') {
        values[position] = routine.bind(v128.load32Splat(table, 8 * places + 4 * index));
      } else if (isRepeatedColumn(columns, index)) {
        values[position] = routine.bind(v128.load32Splat(addresses[index]));
      }
    });
    routine.forRange(fromByte, toByte, 16, (offset) => {
      instructions.forEach((instruction, position) => {
        if ('operands' in instruction) {
          const operands = instruction.operands.map((operand) => values[operand]);
          values[position] = routine.bind(writeOperation(math, instruction.op, operands));
        } else {
          values[position] ??= routine.bind(
            v128.load(i32.add(addresses[instruction.index], offset)),
          );
        }
      });
      stores.forEach(({ position, flush }, index) => {
        const value = flush ? flushSubnormal(values[position]) : values[position];
        routine.emit(v128.store(i32.add(addresses[reads + index], offset), value));
      });
    });
  });
  return instantiate(routine, memory);
}
