import type { Instruction } from '../backend';

/** A stage's program, with nothing in it of the kernel that it came from. */
export interface StageProgram {
  instructions: Instruction[];
  stores: { position: number; flush: boolean }[];
}

/** How many places the stage reads. Those that it writes come after them. */
export function countReads({ instructions }: StageProgram): number {
  return instructions.filter(({ op }) => op === 'input').length;
}

/** `columns` has a bit set for each place that repeats one element along each row. */
export function isRepeatedColumn(columns: number, place: number): boolean {
  return place < 31 && (columns & (1 << place)) !== 0;
}
