// Specialized code for statements and loops.
// `at` is where general code resumes, so a statement makes all of its checks before it acts.
import { headOf, lastOffset } from '../../syntax/tree';
import type { Expression, Loop, OfKind, Statement } from '../../syntax/tree';
import { ArrayCursor, IntCursor, type Cursor } from '../../values/iterate';
import type { UnlabFunction, Value } from '../../values/value';
import { plainName } from '../variables';
import { writeBuiltinCall, writePush } from './builtins';
import { writeArithmetic, writeCondition, writeExpression } from './expressions';
import { writePlace, type Context, type Slot } from './expressions';
import { inline, type Inlining } from './inlining';
import { UNFINISHED, sites, tallyOf } from './site';
import type { Names, Variable, Variables } from './variables';
import { expecting, typed, unsupported, type Typed, type Writer } from './writer';

/** The JavaScript variables in which a `for` keeps its place. */
type Progress =
  | { kind: 'count'; next: string; end: string; step: string; sample: Value }
  | { kind: 'array'; next: string; array: string; sample: Value | undefined };

function functionOf(callee: Typed, argumentCount: number): UnlabFunction {
  expecting(callee, 'function');
  const called = callee.sample as UnlabFunction;
  const fits = argumentCount >= called.minArguments && argumentCount <= called.maxArguments;
  return fits ? called : unsupported();
}

export class StatementWriter implements Context {
  private loopDepth = 0;

  constructor(
    readonly writer: Writer,
    private readonly variables: Variables,
    readonly names: Names = variables,
    private readonly inlining?: Inlining,
  ) {}

  /** The loop that the code is for, which general code has begun. */
  outermost(loop: Loop, cursor: Cursor | null): void {
    const { writer } = this;
    let progress: Progress | undefined;
    if (cursor instanceof IntCursor) {
      writer.check('cursor.constructor === IntCursor');
      const isByOne = loop.kind === 'for' && loop.iterable.kind === 'range' && !loop.iterable.step;
      const [next, end] = [this.writer.keep('cursor.value'), this.writer.keep('cursor.end')];
      const step = isByOne ? '1' : this.writer.keep('cursor.step');
      progress = { kind: 'count', next, end, step, sample: cursor.value };
    } else if (cursor instanceof ArrayCursor) {
      writer.check('cursor.constructor === ArrayCursor');
      const sample = cursor.array[cursor.index] ?? cursor.array[0];
      const [next, array] = [this.writer.keep('cursor.index'), this.writer.keep('cursor.array')];
      progress = { kind: 'array', next, array, sample };
    } else if (cursor) unsupported();
    writer.line('hasBegun = true;');
    if (progress) {
      const field = progress.kind === 'count' ? 'value' : 'index';
      this.writer.atExit.push(`cursor.${field} = ${progress.next};`);
    }
    this.passes(loop, progress);
  }

  readonly call = (node: Expression, callee: Typed, args: Typed[]): Typed => {
    const called = functionOf(callee, args.length);
    if (called.modulePath !== null) return this.inline(node, called, args)!;
    const { hasActed } = this.writer;
    const result = writeBuiltinCall(this.writer, called, args, node);
    return this.inlining && this.writer.hasActed !== hasActed ? unsupported() : result;
  };

  /** With `isLast`, its last statement gives the value of a function that is put in line. */
  private block(statements: Statement[], isLast = false): void {
    const { writer } = this;
    for (const statement of statements) {
      if (!writer.isReachable) return;
      const { hasActed } = writer;
      if (!this.inlining) {
        writer.hasActed = false;
        writer.line(`at = ${statement.from};`);
      }
      const write = () => this.statement(statement, isLast && statement === statements.at(-1));
      if (!writer.attempt(write)) writer.pastStops += tallyOf(statements).count;
      writer.hasActed = hasActed;
    }
  }

  private statement(node: Statement, isLast: boolean): void {
    const { writer, inlining } = this;
    switch (node.kind) {
      case 'expression':
        if (isLast) return inlining!.leave(writeExpression(this, node.value));
        return this.procedure(node.value);
      case 'assignment':
        return this.assignment(node);
      case 'if':
        return this.branches(node, 0, isLast);
      case 'for':
      case 'while':
        return this.innerLoop(node);
      case 'break':
      case 'continue':
        if (this.loopDepth === 0) unsupported();
        return writer.jump(`${node.kind};`);
      case 'return':
        if (!inlining) unsupported();
        return inlining.leave(node.value && writeExpression(this, node.value));
      case 'quit':
        return unsupported();
    }
  }

  /** A call that gives `none`. Anything else might be the value of the function around the loop. */
  private procedure(node: Expression): void {
    const { writer, inlining } = this;
    if (node.kind !== 'call') unsupported();
    const write = (part: Expression): Typed => writeExpression(this, part);
    const callee = functionOf(write(node.callee), node.args.length);
    if (!inlining && callee === writer.site.runtime.builtins.get('push')) {
      return writePush(writer, write(node.args[0]), () => write(node.args[1]));
    }
    const stores = inlining ? this.undoableStores() : [];
    this.inline(node, callee, node.args.map(write), stores);
    if (!inlining) writer.line(stores.map((owner) => `${owner} = 0;`).join(' '));
  }

  /** There is room to remember one store at each place in the code. */
  private undoableStores(): string[] {
    return (this.loopDepth === 0 && this.inlining?.stores) || unsupported();
  }

  /** A stop before the end of the call takes the store back, since general code makes the call again. */
  private remember(slot: Slot): void {
    const { writer } = this;
    const stores = this.undoableStores();
    const [owner, key] = slot.map((part) => writer.keep(part));
    const old = writer.keep(`${slot[0]}[${slot[1]}]`);
    const number = writer.keep(`${old} instanceof Float ? ${old}.value : 0`);
    stores.push(owner);
    writer.atExit.unshift(`if (${owner} !== 0) restore(${owner}, ${key}, ${old}, ${number});`);
  }

  private assignment({ target, operator, value }: OfKind<Statement, 'assignment'>): void {
    const { writer, names } = this;
    const changed = (read: () => Typed): Typed =>
      operator
        ? writeArithmetic(writer, operator, read(), writeExpression(this, value))
        : writeExpression(this, value);
    if (target.kind === 'name') {
      const result = changed(() => names.read(target));
      return names.write(target, result);
    }
    if (target.kind !== 'index' && target.kind !== 'field') unsupported();
    // General code finds the place after the value. That is the same, unless one changes the other.
    const place = writePlace(this, target, true);
    if (!place.write || writer.hasActed) unsupported();
    const { pops } = writer;
    const result = changed(place.read);
    if (writer.pops > pops) unsupported();
    if (this.inlining) this.remember(place.slot ?? unsupported());
    place.write(result);
  }

  private branches(node: OfKind<Statement, 'if'>, index: number, isLast: boolean): void {
    const { writer, variables } = this;
    const branch = node.branches[index];
    if (!branch) return this.block(node.otherwise ?? [], isLast);
    const condition = writeCondition(this, branch.condition);
    const before = variables.assigned;
    const outcomes: Set<Variable>[] = [];
    const ways: [header: string, write: () => void][] = [
      [`if (${condition}) {`, () => this.block(branch.body, isLast)],
      ['} else {', () => writer.attempt(() => this.branches(node, index + 1, isLast))],
    ];
    for (const [header, write] of ways) {
      writer.line(header);
      writer.isReachable = true;
      variables.assigned = new Set(before);
      write();
      if (writer.isReachable) outcomes.push(variables.assigned);
    }
    writer.line('}');
    writer.isReachable = outcomes.length > 0;
    const isInAll = (variable: Variable) => outcomes.every((outcome) => outcome.has(variable));
    variables.assigned = new Set([...(outcomes[0] ?? [])].filter(isInAll));
  }

  private innerLoop(loop: Loop): void {
    const site = sites.get(loop);
    if (site?.isLong || (!site && !this.inlining)) unsupported();
    const progress = loop.kind === 'for' ? this.begin(loop.iterable) : undefined;
    this.passes(loop, progress);
    if (!progress || this.inlining) return;
    const cursor =
      progress.kind === 'count'
        ? `new IntCursor(${progress.next}, ${progress.end}, ${progress.step})`
        : `new ArrayCursor(${progress.array}, ${progress.next})`;
    const isInside = `at > ${loop.from} && at <= ${lastOffset(loop)}`;
    this.writer.atExit.push(`if (${isInside}) ${this.writer.constant(site)}.cursor = ${cursor};`);
  }

  private begin(iterable: Expression): Progress {
    if (iterable.kind !== 'range') {
      const elements = writeExpression(this, iterable);
      const array = this.writer.keep(expecting(elements, 'array'));
      return {
        kind: 'array',
        array,
        next: this.writer.keep('0'),
        sample: (elements.sample as Value[])[0],
      };
    }
    const parts = [iterable.start, iterable.end, iterable.step].map((part) =>
      part ? writeExpression(this, part) : typed('int', '1'),
    );
    const [next, end, step] = parts.map((part) => this.writer.keep(expecting(part, 'int')));
    if (iterable.step) this.writer.check(`${step} !== 0`);
    return { kind: 'count', next, end, step: iterable.step ? step : '1', sample: parts[0].sample };
  }

  private passes(loop: Loop, progress: Progress | undefined): void {
    const { writer, variables } = this;
    const isOutermost = loop === writer.site.loop && !this.inlining;
    const before = variables.assigned;
    variables.assigned = new Set(before);
    writer.line('for (;;) {');
    if (!this.inlining) {
      writer.hasActed = false;
      writer.line(`at = ${headOf(loop)};`);
    }
    if (isOutermost) writer.line(`if (passes <= 0) { at = ${UNFINISHED}; break exit; }`);
    writer.check('attention[0] === 0');
    if (loop.kind === 'while') writer.line(`if (!${writeCondition(this, loop.condition)}) break;`);
    else this.advance(loop, progress!);
    writer.line(isOutermost ? 'passes--; hasMadePass = true;' : 'passes--;');
    this.loopDepth++;
    try {
      this.block(loop.body);
    } finally {
      this.loopDepth--;
    }
    writer.line('}');
    writer.isReachable = true;
    variables.assigned = before;
  }

  private advance(loop: OfKind<Statement, 'for'>, progress: Progress): void {
    const { writer } = this;
    const { next, sample } = progress;
    let element: Typed;
    if (progress.kind === 'count') {
      const { end, step } = progress;
      writer.line(`if (${step} > 0 ? ${next} > ${end} : ${next} < ${end}) break;`);
      element = typed('int', next, sample);
    } else {
      writer.line(`if (${next} >= ${progress.array}.length) break;`);
      element = writer.member(`${progress.array}[${next}]`, sample, loop);
    }
    this.names.write(plainName(loop.variable.name), element);
    writer.line(`${next} += ${progress.kind === 'count' ? progress.step : 1};`);
  }

  private inline(
    node: Expression,
    callee: UnlabFunction,
    args: Typed[],
    stores?: string[],
  ): Typed | undefined {
    const { writer, variables } = this;
    const path = [...(this.inlining?.path ?? []), node.from];
    return inline({ writer, variables, callee, args, path, stores }, (names, inlining, body) =>
      new StatementWriter(writer, variables, names, inlining).block(body, !stores),
    );
  }
}
