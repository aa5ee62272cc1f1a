// The loops of a fused kernel. One with folds goes over each line once for each level of them.
import type { ElementOp } from '../../operations';
import { areUniform, isFold, passesBefore } from '../../plan/plan';
import type { Fold, Kernel, MapLaunch } from '../../plan/plan';
import { float, ZERO, type Address, type Routine, type Value, type Vector } from '../code/routine';
import { POLYNOMIAL_OPS, writeOperation } from './math';

/**
 * The table: these, then an address, a row stride and a group stride for each input and output,
 * then the scalars.
 */
const [GROUPS, ROWS, COLUMNS, LENGTH, FIRST_BUFFER] = [0, 1, 2, 3, 4];

export interface MapForm {
  readonly along: MapLaunch['along'];
  /** A bit for each input that has one element for all of a row. */
  readonly repeated: number;
  /** For `all`: output 0 gets the two vectors of the running fold, for `combine` to finish. */
  readonly isPartial: boolean;
}

/** A running fold. Sums are float64, so a sum of millions is as good as its terms. */
class Folder {
  private readonly parts: [Value, Value];

  constructor(
    private readonly r: Routine,
    private readonly fold: Fold,
  ) {
    // An extreme's second part tells whether there was anything but NaN.
    const start = fold === 'sumOf' ? 0 : fold === 'maxOf' ? -Infinity : Infinity;
    this.parts = [r.copy(float(start)), r.copy(ZERO)];
  }

  /** `isRagged` if the lanes past the limit belong to this line, and so must not count. */
  take(x: Vector, isRagged: boolean): void {
    const { r, fold } = this;
    const [first, second] = this.parts;
    if (isRagged) x = r.within(x, fold === 'sumOf' ? ZERO : float(NaN));
    if (fold === 'sumOf') {
      r.set(first, r.binary('addDoubles', first, r.unary('widenLow', x)));
      r.set(second, r.binary('addDoubles', second, r.unary('widenHigh', x)));
    } else {
      r.set(first, r.binary(fold === 'maxOf' ? 'max' : 'min', first, x));
      r.set(second, r.choose(x, 'eq', x, float(1), second));
    }
  }

  finish(joinsLanes: boolean): Value {
    const { r, fold } = this;
    let [first, second] = this.parts;
    if (fold === 'sumOf') {
      if (joinsLanes) {
        first = second = r.acrossLanes('addDoubles', r.binary('addDoubles', first, second), true);
      }
      return r.binary('narrow', first, second);
    }
    if (joinsLanes) {
      first = r.acrossLanes(fold === 'maxOf' ? 'max' : 'min', first, false);
      second = r.acrossLanes('or', second, false);
    }
    return r.choose(second, 'eq', ZERO, float(NaN), first);
  }

  storeParts(base: Value): void {
    this.parts.forEach((part, index) => {
      this.r.store({ base, offset: index * this.r.vectorBytes }, part, false);
    });
  }
}

/** Gives the place of each buffer's current elements, and their position in the line. */
type Visit = (at: (buffer: number) => Address, position: () => Value) => void;

class MapWriter {
  private readonly inputs: number;
  private readonly passes: number[];
  private readonly uniform: boolean[];
  /** What is known for the whole of the current line. */
  private readonly known: (Vector | undefined)[] = [];
  /** Where the current row, or the current group's first row, starts in each buffer. */
  private pointers: Value[] = [];
  /** A costly value that waits in output 0 between the last two passes. */
  private stashed = -1;

  constructor(
    private readonly r: Routine,
    private readonly kernel: Kernel,
    private readonly form: MapForm,
    /** Whether output 0 has a value for each line, and not for each element. */
    private readonly isReducing: boolean,
  ) {
    this.inputs = kernel.instructions.filter(({ op }) => op === 'input').length;
    this.passes = passesBefore(kernel);
    this.uniform = areUniform(kernel);
  }

  private field(buffer: number, part: number): number {
    return FIRST_BUFFER + 3 * buffer + part;
  }

  write(): void {
    const { r, kernel, form } = this;
    const buffers = Array.from(
      { length: this.inputs + kernel.results.length },
      (_, index) => index,
    );
    kernel.instructions.forEach(({ op, value }, position) => {
      if (op === 'literal') this.known[position] = float(value);
      else if (op === 'length') this.known[position] = r.splat(r.field(LENGTH));
      else if (op === 'scalar')
        this.known[position] = r.splat(r.field(this.field(buffers.length, value)));
    });
    const group = r.integer(0);
    r.repeat(r.word(GROUPS), () => {
      this.pointers = buffers.map((buffer) =>
        r.plus(r.pointer(this.field(buffer, 0)), r.times(r.word(this.field(buffer, 2)), group)),
      );
      if (form.along === 'down') this.writeColumns();
      else if (form.along === 'all')
        this.writeLine((visit) => this.forRows(() => this.alongRow(visit)));
      else this.forRows(() => this.writeLine((visit) => this.alongRow(visit)));
      r.advance(group, 1);
    });
  }

  private forRows(body: () => void): void {
    const { r } = this;
    r.repeat(r.word(ROWS), () => {
      body();
      this.pointers.forEach((pointer, buffer) => r.advance(pointer, r.word(this.field(buffer, 1))));
    });
  }

  private isRepeated(buffer: number): boolean {
    return buffer < this.inputs && (this.form.repeated & (1 << buffer)) !== 0;
  }

  private startPosition(start: Vector): Value | undefined {
    const isNeeded = this.kernel.instructions.some(({ op }) => op === 'position');
    return isNeeded ? this.r.copy(start) : undefined;
  }

  private alongRow(visit: Visit): void {
    const { r, pointers } = this;
    const position = this.startPosition(r.counting());
    r.forVectors(r.word(COLUMNS), (index) => {
      const at = (buffer: number): Address =>
        this.isRepeated(buffer) ? { base: pointers[buffer] } : { base: pointers[buffer], index };
      visit(at, () => position!);
      if (position) r.set(position, r.add(position, float(r.lanes)));
    });
  }

  /** Each lane has a column of its own. */
  private writeColumns(): void {
    const { r, pointers } = this;
    const strides = pointers.map((_, buffer) => r.word(this.field(buffer, 1)));
    r.forVectors(r.word(COLUMNS), (offset) => {
      const startOf = (buffer: number): Value =>
        r.plus(pointers[buffer], this.isRepeated(buffer) ? 0 : offset);
      const fetched = new Set<number>();
      this.writeLine((visit) => {
        const cursors = pointers.map((_, buffer) => startOf(buffer));
        const position = this.startPosition(ZERO);
        const used = new Set<number>();
        r.repeat(r.word(ROWS), () => {
          visit(
            (buffer) => (used.add(buffer), { base: cursors[buffer] }),
            () => position!,
          );
          for (const buffer of used) {
            // The processor does not foresee a walk down the columns.
            if (!fetched.has(buffer)) r.prefetch({ base: cursors[buffer], offset: 128 }, 2);
            fetched.add(buffer);
            r.advance(cursors[buffer], strides[buffer]);
          }
          if (position) r.set(position, r.add(position, float(1)));
        });
      }, offset);
    });
  }

  /** `offset` is given when the lanes are lines of their own. */
  private writeLine(forElements: (visit: Visit) => void, offset?: Value): void {
    const { r, kernel, passes, known, isReducing } = this;
    const { instructions, results } = kernel;
    const last = Math.max(...passes);
    const lineOutput = this.pointers[this.inputs];
    for (let pass = 0; pass < last; pass++) {
      const folders = new Map<number, Folder>();
      instructions.forEach(({ op }, position) => {
        if (isFold(op) && passes[position] === pass + 1) folders.set(position, new Folder(r, op));
      });
      forElements((at, position) => {
        const valueOf = this.elementValues(at, position);
        for (const [fold, folder] of folders) {
          folder.take(valueOf(instructions[fold].operands[0]), offset === undefined);
        }
        if (isReducing && pass === 0) this.storeResults(at, valueOf, 1);
        if (!isReducing && pass === last - 1) this.stash(at, valueOf, [...folders.keys()]);
      });
      if (this.form.isPartial) return folders.get(results[0])!.storeParts(lineOutput);
      instructions.forEach(({ op, operands }, position) => {
        if (passes[position] !== pass + 1 || !this.uniform[position]) return;
        known[position] =
          folders.get(position)?.finish(offset === undefined) ??
          writeOperation(
            r,
            op as ElementOp,
            operands.map((operand) => known[operand]!),
          );
      });
    }
    if (!isReducing)
      forElements((at, position) => this.storeResults(at, this.elementValues(at, position), 0));
    else if (offset === undefined) r.storeOne({ base: lineOutput }, known[results[0]]!);
    else r.store({ base: lineOutput, index: offset }, known[results[0]]!);
  }

  private stash(at: Parameters<Visit>[0], valueOf: (position: number) => Vector, folds: number[]) {
    const { instructions, results } = this.kernel;
    const costly = instructions[results[0]].operands.find(
      (operand) =>
        instructions[operand].op in POLYNOMIAL_OPS &&
        folds.some((fold) => instructions[fold].operands[0] === operand),
    );
    if (costly === undefined) return;
    this.r.store(at(this.inputs), valueOf(costly));
    this.stashed = costly;
  }

  /** All are computed before any is stored, since an output may be an input too. */
  private storeResults(
    at: Parameters<Visit>[0],
    valueOf: (position: number) => Vector,
    from: number,
  ) {
    const values = this.kernel.results.slice(from).map(valueOf);
    values.forEach((value, index) => this.r.store(at(this.inputs + from + index), value));
  }

  /** Computes values for the current elements as they are asked for. */
  private elementValues(
    at: Parameters<Visit>[0],
    position: () => Value,
  ): (position: number) => Vector {
    const { r, kernel } = this;
    const values = [...this.known];
    const compute = (index: number): Vector => {
      const { op, operands, value } = kernel.instructions[index];
      if (index === this.stashed) return r.load(at(this.inputs));
      if (op === 'position') return position();
      if (op === 'input') return this.isRepeated(value) ? r.splat(at(value)) : r.load(at(value));
      return writeOperation(r, op as ElementOp, operands.map(valueOf));
    };
    const valueOf = (index: number): Vector => (values[index] ??= compute(index));
    return valueOf;
  }
}

export function writeMap(r: Routine, kernel: Kernel, form: MapForm, isReducing: boolean): void {
  new MapWriter(r, kernel, form, isReducing).write();
}
