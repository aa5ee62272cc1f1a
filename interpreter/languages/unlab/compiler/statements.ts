// Code for statements. `result` is the running value that a function gives without `return`.
// `isLast` says that no later statement is sure to replace the value of this one.
import {
  allStatements,
  assignedNames,
  headOf,
  lastOffset,
  type Branch,
  type Expression,
  type Loop,
  type OfKind,
  type Statement,
} from '../syntax/tree';
import { emitAssignment } from './assignments';
import type { Emitter } from './emitter';
import { emitCondition, emitExpression, emitRangeParts } from './expressions';
import {
  emitEntry,
  emitHandover,
  emitTally,
  emitUnlessSkipped,
  mayResume,
  siteOf,
  type LoopPlace,
} from './handover';
import {
  allOf,
  copying,
  holding,
  isCounted,
  isInt,
  unboxing,
  valueOf,
  type Operand,
} from './operands';
import { plainName, typingFloats, writeVariable } from './variables';

const NONE: Operand = { code: 'null', type: 'none' };
export const RESULT: Operand = { code: 'result', float: 'resultFloat' };

function isLoop({ kind }: Statement): boolean {
  return kind === 'for' || kind === 'while';
}

/** A loop may make no pass, and an `if` without `else` take no branch. */
function givesValue(node: Statement): boolean {
  return node.kind === 'if' ? node.otherwise !== undefined : !isLoop(node);
}

function setResult(emitter: Emitter, value: Operand): void {
  emitter.line(holding(value));
  emitter.line(`if (result !== null) drop(result); ${copying(RESULT, value)}`);
}

export function emitBlock(emitter: Emitter, statements: Statement[], isLast: boolean): void {
  const lastGiver = statements.map(givesValue).lastIndexOf(true);
  emitTally(emitter, statements);
  if (isLast && lastGiver < 0) setResult(emitter, NONE);
  statements.forEach((statement, index) => {
    emitter.step(statement.from);
    emitUnlessSkipped(emitter, statement, () =>
      emitter.reusingTemporaries(() =>
        emitStatement(emitter, statement, isLast && index >= lastGiver),
      ),
    );
  });
}

function emitStatement(emitter: Emitter, node: Statement, isLast: boolean): void {
  switch (node.kind) {
    case 'expression': {
      const value = emitExpression(emitter, node.value);
      if (isLast) return setResult(emitter, value);
      if (value.holder === 'self')
        emitter.line(`if (${isCounted(value.code)}) drop(${value.code});`);
      return;
    }
    case 'assignment':
      emitAssignment(emitter, node);
      if (isLast) setResult(emitter, NONE);
      return;
    case 'if':
      return emitIf(emitter, node, isLast);
    case 'for':
      return emitter.apart(() => emitFor(emitter, node, isLast));
    case 'while':
      return emitter.apart(() =>
        emitLoop(emitter, node, isLast, undefined, () => {
          emitter.line(`if (!${emitCondition(emitter, node.condition)}) break;`);
        }),
      );
    case 'break':
    case 'continue':
      if (emitter.loops.length === 0)
        return emitter.fail(node.from, `${node.kind} is not inside a loop`);
      if (emitter.loops.at(-1)) setResult(emitter, NONE);
      return emitter.line(`${node.kind};`);
    case 'return':
      setResult(emitter, node.value ? emitExpression(emitter, node.value) : NONE);
      if (emitter.isInFunction) return emitter.line('break body;');
      return emitter.fail(node.from, 'return is not inside a function', 'quit ends a script.');
    case 'quit':
      return emitter.line('throw new ExitRequest(0);');
  }
}

/** Gives a temporary that says whether the branch is taken, or has the place at which to resume. */
function emitChoice(emitter: Emitter, { condition, body }: Branch): string {
  if (!mayResume(emitter)) return emitCondition(emitter, condition);
  const isTaken = emitter.temporary();
  emitter.cases(
    ['resume === 0', () => emitter.line(`${isTaken} = ${emitCondition(emitter, condition)};`)],
    ['true', `${isTaken} = resume <= ${body.length > 0 ? lastOffset(body.at(-1)!) : 0};`],
  );
  return isTaken;
}

/** A labelled block keeps a long `else if` chain flat. */
function emitIf(
  emitter: Emitter,
  { branches, otherwise, from }: OfKind<Statement, 'if'>,
  isLast: boolean,
): void {
  const label = `if${from}`;
  const outcomes: Set<string>[] = [];
  const emitBranch = (body: Statement[]): void => {
    emitBlock(emitter, body, isLast);
    outcomes.push(emitter.setLocals);
  };
  emitter.block(`${label}:`, () => {
    for (const branch of branches) {
      if (branch !== branches[0]) emitter.step(branch.from);
      emitter.reusingTemporaries(() => {
        emitter.block(`if (${emitChoice(emitter, branch)})`, () => {
          emitBranch(branch.body);
          emitter.line(`break ${label};`);
        });
      });
    }
    if (otherwise) emitBranch(otherwise);
  });
  if (!otherwise) return;
  for (const name of outcomes[0]) {
    if (outcomes.every((outcome) => outcome.has(name))) emitter.setLocals.add(name);
  }
}

/** How many passes a loop that is neither in nor around another makes before it is entered anew. */
const PASSES_PER_ENTRY = 4096;

/** `advance` begins a pass, or leaves the loop. */
function emitLoop(
  emitter: Emitter,
  loop: Loop,
  isLast: boolean,
  place: LoopPlace | undefined,
  advance: () => void,
): void {
  const { from, body } = loop;
  const { isFramed } = emitter.options;
  const emitPasses = (beforePass: string): void => {
    emitter.block(
      `for (;; ${isFramed ? `frame.at = ${from}, runtime.tracer?.step(frame)` : ''})`,
      () => {
        emitter.line(beforePass);
        if (!isFramed) {
          // Specialized code runs no statement whose value is other than `none`.
          emitHandover(emitter, loop, place, () => isLast && setResult(emitter, NONE));
          emitter.line(`if (resume <= ${headOf(loop)}) { resume = 0;`);
        }
        emitter.poll(from);
        emitter.reusingTemporaries(advance);
        if (!isFramed) emitter.line('}');
        emitBlock(emitter, body, isLast);
      },
    );
  };
  // V8 optimizes a running loop knowing nothing of the variables that come into it, and would box
  // their floats in each pass. It does know them on the next entry, so a lone loop is given one.
  const typing = typingFloats(emitter, assignedNames([loop]));
  const isLone = emitter.loops.length === 0 && ![...allStatements(body)].some(isLoop);
  if (!isFramed) emitEntry(emitter, loop);
  emitter.loops.push(isLast);
  if (typing && isLone) {
    const left = emitter.temporary();
    emitter.block(`entry${from}: for (;;)`, () => {
      emitter.line(`${typing} ${left} = ${PASSES_PER_ENTRY};`);
      emitPasses(`if (--${left} < 0) continue entry${from};`);
      emitter.line('break;');
    });
  } else {
    emitter.line(typing);
    emitPasses('');
  }
  emitter.loops.pop();
}

interface Counter extends LoopPlace {
  /** Code that gives the element its next value, or leaves the loop. */
  count(element: Operand): string;
}

/** A range of plain ints that is written in the loop's header is counted without any object. */
function emitCounter(
  emitter: Emitter,
  range: OfKind<Expression, 'range'>,
  cursor: string,
  from: number,
): Counter {
  const parts = emitRangeParts(emitter, range);
  const [next, end] = [emitter.temporary(), emitter.temporary()];
  const step = range.step ? emitter.temporary() : '1';
  const setUp = ([first, last, stride]: string[]): string =>
    `${next} = ${first}; ${end} = ${last}; ${range.step ? `${step} = ${stride};` : ''}`;
  const made = emitter.placed(
    range.from,
    `${cursor} = makeRange(${parts.map(valueOf).join(', ')});`,
  );
  emitter.cases(
    [
      allOf(...parts.map(isInt), `${parts[2].code} !== 0`),
      `${cursor} = null; ${setUp(parts.map(({ code }) => code))}`,
    ],
    [
      'true',
      `${made} ${emitter.placed(from, `${cursor} = cursorOf(${cursor});`)} ${setUp(['0', '0', '1'])}`,
    ],
  );
  const isPast = range.step
    ? `${step} > 0 ? ${next} > ${end} : ${next} < ${end}`
    : `${next} > ${end}`;
  return {
    count: ({ code }) => `if (${isPast}) break; ${code} = ${next}; ${next} += ${step};`,
    cursor: `${cursor} ?? new IntCursor(${next}, ${end}, ${step})`,
    follow: (handed) => `if (${cursor} === null) ${next} = ${handed}.value;`,
  };
}

function emitFor(emitter: Emitter, loop: OfKind<Statement, 'for'>, isLast: boolean): void {
  const { iterable, variable, from } = loop;
  const cursor = emitter.temporary();
  const isResumable = mayResume(emitter);
  if (isResumable) {
    const site = emitter.constant(siteOf(emitter, loop));
    emitter.line(`if (resume !== 0) ${cursor} = ${site}.takeCursor(); else {`);
  }
  const counter =
    iterable.kind === 'range' ? emitCounter(emitter, iterable, cursor, from) : undefined;
  if (!counter) {
    emitter.reusingTemporaries(() => {
      const value = emitter.compute(valueOf(emitExpression(emitter, iterable)));
      emitter.line(
        emitter.placed(iterable.from, `if (!isIterable(${value})) throw notIterable(${value});`),
      );
      emitter.line(emitter.placed(from, `${cursor} = cursorOf(${value});`));
    });
  }
  if (isResumable) emitter.line('}');
  emitLoop(emitter, loop, isLast, counter ?? { cursor, follow: () => '' }, () => {
    const element = emitter.operand();
    const next = `if ((${element.code} = ${cursor}.next()) === undefined) break;`;
    emitter.cases(
      [counter ? `${cursor} === null` : 'false', counter?.count(element) ?? ''],
      ['true', `${emitter.placed(from, next)} ${unboxing(element)}`],
    );
    writeVariable(emitter, plainName(variable.name), element, from);
  });
}
