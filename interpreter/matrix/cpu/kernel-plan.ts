// Compiles a kernel as a few stages, each a loop over one tile. Values pass between stages in the
// first-level cache. One loop for everything would be a single chain of dependent instructions,
// too long for the processor to overlap its iterations; and short stages recur, so they are shared.
import type { Instruction, Kernel } from '../backend';
import type { ElementOp } from '../operations';
import { Stage, type StageCompiler } from './stage';
import type { StageProgram } from './stage-program';
import { POLYNOMIAL_OPS } from './wasm/vector-math';

const STAGE_OPERATIONS = 20;

/** A decaying average passes through subnormal numbers, which stall many processors. */
const FLUSHED_OPS: ReadonlySet<string> = new Set(['add', 'sub', 'mul']);

export interface Plan {
  readonly stages: Stage[];
  readonly inputs: number;
  readonly outputs: number;
  readonly places: number;
}

function operandsOf(instruction: Instruction): readonly number[] {
  return 'operands' in instruction ? instruction.operands : [];
}

/** The positions that each stage computes. In a long kernel, each polynomial is a stage. */
function splitIntoStages({ instructions, results }: Kernel): number[][] {
  const isLong = instructions.length > STAGE_OPERATIONS;
  const groups: number[][] = [];
  let open: number[] | undefined;
  let hasPolynomial = false;
  instructions.forEach((instruction, position) => {
    if (!('operands' in instruction) && !results.includes(position)) return;
    const isPolynomial = instruction.op in POLYNOMIAL_OPS;
    const mustSplit = isLong ? isPolynomial || hasPolynomial : isPolynomial && hasPolynomial;
    if (open === undefined || mustSplit || open.length === STAGE_OPERATIONS) {
      groups.push((open = []));
      hasPolynomial = false;
    }
    open.push(position);
    hasPolynomial ||= isPolynomial;
  });
  return groups;
}

/** Gives each value that outlives its stage a tile, and uses spare tiles again. */
class Planner {
  readonly inputs: number;
  places: number;
  private readonly placeOf = new Map<number, number>();
  private readonly lastUse = new Map<number, number>();
  private readonly spare: number[] = [];

  constructor(
    private readonly kernel: Kernel,
    private readonly compiler: StageCompiler,
  ) {
    kernel.instructions.forEach((instruction, position) => {
      if (instruction.op === 'input') this.placeOf.set(position, instruction.index);
      for (const operand of operandsOf(instruction)) this.lastUse.set(operand, position);
    });
    this.inputs = this.placeOf.size;
    this.places = this.inputs + kernel.results.length;
  }

  private reclaimPlaces(done: number): void {
    for (const [position, place] of this.placeOf) {
      const isSpare = place >= this.inputs + this.kernel.results.length;
      if (isSpare && this.lastUse.get(position)! <= done) {
        this.placeOf.delete(position);
        this.spare.push(place);
      }
    }
  }

  private assignPlace(position: number): number {
    const output = this.kernel.results.indexOf(position);
    const place = output >= 0 ? this.inputs + output : (this.spare.pop() ?? this.places++);
    this.placeOf.set(position, place);
    return place;
  }

  plan(group: number[]): Stage {
    const { instructions, results } = this.kernel;
    const program: StageProgram = { instructions: [], stores: [] };
    const places: number[] = [];
    const scalars: number[] = [];
    const renumbered = new Map<number, number>();
    const translate = (position: number): Instruction => {
      const instruction = instructions[position];
      if (instruction.op === 'scalar') {
        return { op: 'scalar', index: scalars.push(instruction.index) - 1 };
      }
      const place = this.placeOf.get(position);
      if (place !== undefined) return { op: 'input', index: places.push(place) - 1 };
      return { op: instruction.op as ElementOp, operands: operandsOf(instruction).map(include) };
    };
    const include = (position: number): number => {
      if (!renumbered.has(position)) {
        renumbered.set(position, program.instructions.push(translate(position)) - 1);
      }
      return renumbered.get(position)!;
    };
    group.forEach(include);
    for (const position of group) {
      const isResult = results.includes(position);
      if (!isResult && this.lastUse.get(position)! <= group.at(-1)!) continue;
      const flush = isResult && FLUSHED_OPS.has(instructions[position].op);
      program.stores.push({ position: renumbered.get(position)!, flush });
      places.push(this.assignPlace(position));
    }
    this.reclaimPlaces(group.at(-1)!);
    return new Stage(places, scalars, program, this.compiler);
  }
}

export function planKernel(kernel: Kernel, compiler: StageCompiler): Plan {
  const planner = new Planner(kernel, compiler);
  const stages = splitIntoStages(kernel).map((group) => planner.plan(group));
  return { stages, inputs: planner.inputs, outputs: kernel.results.length, places: planner.places };
}
