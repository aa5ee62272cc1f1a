import type { Unit } from '../runtime/frames';
import type { Runtime } from '../runtime/runtime';
import type { Operand } from './operands';

export interface EmitterOptions {
  unit: Unit;
  runtime: Runtime;
  /** Whether the code keeps a `Frame`. */
  isFramed: boolean;
  /** The names that may be locals. Undefined outside functions. */
  locals?: string[];
}

/** A condition, and the code to run if it is the first that holds. */
export type Case = [condition: string, code: string | (() => void)];

/** So many constants become parameters, which V8 knows never to change. */
export const NAMED_CONSTANTS = 4096;

/** Stands for the call that `wipe` explains, whose length is known only at the end. */
const WIPE = 'wipe();';

/**
 * Collects the JavaScript of one unit. Every operation is a statement that leaves its result in
 * a temporary, after storing its source offset in `at`, from which errors get their place.
 * Script text gets in only through `quote` and `constant`, never as an identifier.
 */
export class Emitter {
  readonly constants: unknown[] = [];
  /** The locals that are set whichever way the code has come here. */
  setLocals = new Set<string>();
  /** For each loop around the current code, whether its value may become the function's. */
  readonly loops: boolean[] = [];
  /** Code for the value of `end`. */
  lastPosition = '';
  /** The most values that any call in the code is given. */
  mostArguments = 4;
  /** The functions that `apart` has made. The innermost that fails leaves its place in `failedAt`. */
  readonly pieces: string[] = [];
  private lines: string[] = [];
  private readonly constantNames = new Map<unknown, string>();
  private temporaryCount = 0;
  private nextTemporary = 0;

  constructor(readonly options: EmitterOptions) {}

  get isInFunction(): boolean {
    return this.options.locals !== undefined;
  }

  get at(): string {
    return this.options.isFramed ? 'frame.at' : 'at';
  }

  get code(): string {
    const wipe = `wipe(${'0, '.repeat(this.mostArguments + 3)});`;
    return this.lines.map((line) => (line === WIPE ? wipe : line)).join('\n');
  }

  get temporaries(): string[] {
    return [...numbered('t', 0, this.temporaryCount), ...numbered('n', 0, this.temporaryCount)];
  }

  line(code: string): void {
    if (code !== '') this.lines.push(code);
  }

  /** What `body` assigns is not known to be set afterwards. */
  block(header: string, body: () => void): void {
    const { setLocals } = this;
    this.setLocals = new Set(setLocals);
    this.line(`${header} {`);
    body();
    this.line('}');
    this.setLocals = setLocals;
  }

  /** A chain of `else if`, without the cases that cannot be reached. */
  cases(...cases: Case[]): void {
    let prefix = '';
    for (const [condition, code] of cases) {
      if (condition === 'false') continue;
      const header = condition === 'true' ? prefix : `${prefix} if (${condition})`;
      if (typeof code === 'string') this.line(`${header} { ${code} }`);
      else this.block(header, code);
      if (condition === 'true') return;
      prefix = 'else';
    }
  }

  /**
   * Outside functions a loop has no locals, so it can be a JavaScript function of its own. V8 then
   * optimizes an inner loop soon and once, rather than again with each loop around it.
   */
  apart(emitLoop: () => void): void {
    if (this.isInFunction || this.options.isFramed) return emitLoop();
    const { lines, temporaryCount, nextTemporary } = this;
    Object.assign(this, { lines: [], temporaryCount: 0, nextTemporary: 0 });
    emitLoop();
    const name = `loop${this.pieces.length}`;
    this.pieces.push(`const ${name} = (function (resume) {
var ${['result', 'resultFloat', 'at', ...this.temporaries].join(', ')};
try {
${this.code}
} catch (error) { failedAt ??= at; throw error; }
});`);
    Object.assign(this, { lines, temporaryCount, nextTemporary });
    this.line(`${name}(resume); resume = 0;`);
  }

  /** Code that blames `offset` if it fails. */
  placed(offset: number, code: string): string {
    return `${this.at} = ${offset}; ${code}`;
  }

  fail(offset: number, message: string, hint?: string): void {
    const args = hint === undefined ? [message] : [message, hint];
    this.line(this.placed(offset, `throw new ScriptError(${args.map(quote).join(', ')});`));
  }

  temporary(): string {
    this.temporaryCount = Math.max(this.temporaryCount, this.nextTemporary + 1);
    return `t${this.nextTemporary++}`;
  }

  /** A temporary that can take a float too. */
  operand(holder?: Operand['holder']): Operand {
    const float = `n${this.nextTemporary}`;
    // Set on every path, or V8 would carry it round the loop, and box it in each pass to do so.
    this.line(`${float} = 0;`);
    return { code: this.temporary(), float, holder };
  }

  /** Stores the result of `code` in a new temporary. */
  compute(code: string, offset?: number): string {
    const result = this.temporary();
    const assignment = `${result} = ${code};`;
    this.line(offset === undefined ? assignment : this.placed(offset, assignment));
    return result;
  }

  /** The temporaries made inside are free again afterwards, and keep nothing alive. */
  reusingTemporaries(emit: () => void): void {
    const first = this.nextTemporary;
    emit();
    this.line(
      numbered('t', first, this.nextTemporary)
        .map((name) => `${name} = null;`)
        .join(' '),
    );
    this.nextTemporary = first;
  }

  /**
   * For where the script lets go of an object. V8's interpreter leaves the arguments of a call in
   * registers, where a collection would find them, until a call with as many takes their place.
   */
  wipe(): void {
    this.line(WIPE);
  }

  constant(value: unknown): string {
    let name = this.constantNames.get(value);
    if (name === undefined) {
      const index = this.constants.push(value) - 1;
      name = index < NAMED_CONSTANTS ? `k${index}` : `constants[${index}]`;
      this.constantNames.set(value, name);
    }
    return name;
  }

  poll(offset: number): void {
    const attend = this.placed(offset, `runtime.attend(unit, ${offset});`);
    this.line(`if (attention[0] !== 0) { ${attend} }`);
  }

  step(offset: number): void {
    if (this.options.isFramed) this.line(this.placed(offset, 'runtime.tracer?.step(frame);'));
  }
}

export function numbered(prefix: string, from: number, to: number): string[] {
  return Array.from({ length: to - from }, (_, index) => `${prefix}${from + index}`);
}

export function quote(text: string): string {
  return JSON.stringify(text);
}
