// A loop that has made many passes is compiled again, for the kinds of values that it has met. That
// code keeps every variable in a register, and checks only what it takes out of a container. Where a
// check fails, or at a statement that it cannot do, it stops, and the general code resumes there.
import { Cell } from '../../runtime/modules';
import type { Scope } from '../../runtime/namespace';
import type { Runtime } from '../../runtime/runtime';
import type { Loop, Statement } from '../../syntax/tree';
import type { Cursor } from '../../values/iterate';

/** Gives the offset at which to resume, or one of the two values below. */
export type LoopCode = (cursor: Cursor | null) => number;

export const FINISHED = -1;
/** It has made its share of passes, and is to be called again. */
export const UNFINISHED = -2;

/** Compiling takes about as long as this many passes of general code that V8 has not optimized. */
const FIRST_WAIT = 200;
const LONGEST_WAIT = 2 ** 29;

/** The code is judged after this many runs, or this many stops. */
const RUNS_PER_REVIEW = 1024;
const STOPS_PER_REVIEW = 16;
/** With fewer passes than these, it costs more than it saves. */
export const PASSES_PER_RUN = 4;
export const PASSES_PER_STOP = 24;
/** A loop with so many passes to a run gains nothing from being compiled into the one around it. */
const LONG_RUN = 32;

export class LoopSite {
  /** The passes that general code makes before it calls `run`. Each entry adds `PASSES_PER_RUN`. */
  wait = FIRST_WAIT;
  /** Where the last `run` left the loop, and whether it began any pass. */
  outcome = 0;
  hasMadePass = false;
  isLong = false;
  /** The variables and expressions that have been both an int and a float. */
  readonly mixed = new Set<unknown>();
  /** Set by the code: its passes since the last review, inner loops' too, and what held a number of the other kind. */
  passes = 0;
  suspect: unknown = undefined;
  /** Set by the code of a loop around this one, when it stops inside. */
  cursor: Cursor | null = null;
  /** Where general code puts the function's locals for a `run`, and finds them afterwards. */
  readonly locals: Map<string, Cell>;
  private code: LoopCode | undefined = undefined;
  private runs = 0;
  private stops = 0;
  private nextWait = FIRST_WAIT;

  constructor(
    readonly runtime: Runtime,
    readonly scope: Scope,
    readonly loop: Loop,
    localNames: string[],
    private readonly compile: (site: LoopSite, cursor: Cursor | null) => LoopCode | undefined,
  ) {
    this.locals = new Map(localNames.map((name) => [name, new Cell(undefined)]));
  }

  /** Goes on with the loop from the start of a pass. Gives false if general code must do that. */
  run(cursor: Cursor | null): boolean {
    // A debugger must see the functions that the code would put in line.
    const code = this.runtime.functions.areAllFramed
      ? undefined
      : (this.code ??= this.compile(this, cursor));
    if (!code) {
      this.rest();
      return false;
    }
    this.hasMadePass = false;
    while ((this.outcome = code(cursor)) === UNFINISHED);
    this.isLong ||= this.passes >= LONG_RUN * (this.runs + 8);
    this.wait = -PASSES_PER_RUN;
    if (this.outcome !== FINISHED) this.stops++;
    if (this.suspect !== undefined) this.learn();
    else if (++this.runs === RUNS_PER_REVIEW || this.stops >= STOPS_PER_REVIEW) this.review();
    return true;
  }

  takeCursor(): Cursor | null {
    const { cursor } = this;
    this.cursor = null;
    return cursor;
  }

  /** It may have been no number at all, but there is one more compilation for each suspect at most. */
  private learn(): void {
    if (this.mixed.has(this.suspect)) this.rest();
    this.mixed.add(this.suspect);
    this.suspect = this.code = undefined;
  }

  private review(): void {
    const { passes, runs, stops } = this;
    // General code counts the test that ends a loop as a pass.
    if (passes + runs < PASSES_PER_RUN * runs || passes < PASSES_PER_STOP * stops) this.rest();
    this.passes = this.runs = this.stops = 0;
  }

  /** The values may be of other kinds later, so it tries again, ever more seldom. */
  private rest(): void {
    this.code = undefined;
    this.wait = this.nextWait = Math.min(32 * this.nextWait, LONGEST_WAIT);
  }
}

/** The sites of the loops that general code has been compiled for. */
export const sites = new WeakMap<Loop, LoopSite>();

const tallies = new WeakMap<Statement[], { count: number }>();

/** How often general code has entered a block in a loop. */
export function tallyOf(block: Statement[]): { count: number } {
  if (!tallies.has(block)) tallies.set(block, { count: 0 });
  return tallies.get(block)!;
}
