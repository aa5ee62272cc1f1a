// Code for statements. `result` is the running value that a function gives without `return`.
import type { Expression, OfKind, Statement } from '../syntax/tree';
import { emitAssignment } from './assignments';
import { truthOf, type Emitter, type Operand } from './emitter';
import { emitExpression } from './expressions';
import { allOf, isInt } from './operations';
import { plainName } from './registers';

export function emitBlock(emitter: Emitter, statements: Statement[]): void {
  emitter.setResult('null');
  for (const statement of statements) {
    emitter.step(statement.from);
    emitter.reusingTemporaries(() => emitStatement(emitter, statement));
  }
}

function emitStatement(emitter: Emitter, node: Statement): void {
  switch (node.kind) {
    case 'expression':
      emitter.setResult(emitExpression(emitter, node.value).code);
      return emitter.line(emitter.disownBoxes());
    case 'assignment':
      emitAssignment(emitter, node);
      return emitter.setResult('null');
    case 'if':
      return emitIf(emitter, node);
    case 'for':
      return emitFor(emitter, node);
    case 'while':
      return emitLoop(emitter, node, () => {
        emitter.line(`if (!${truthOf(emitExpression(emitter, node.condition))}) break;`);
      });
    case 'break':
    case 'continue':
      if (emitter.loopDepth === 0)
        return emitter.fail(node.from, `${node.kind} is not inside a loop`);
      emitter.setResult('null');
      return emitter.line(`${node.kind};`);
    case 'return': {
      const value = node.value ? emitExpression(emitter, node.value).code : 'null';
      if (emitter.isInFunction) return emitter.line(`return ${value};`);
      return emitter.fail(node.from, 'return is not inside a function', 'quit ends a script.');
    }
    case 'quit':
      return emitter.line('throw new ExitRequest(0);');
  }
}

/** A labelled block keeps a long `else if` chain flat. */
function emitIf(emitter: Emitter, { branches, otherwise, from }: OfKind<Statement, 'if'>): void {
  const label = `if${from}`;
  emitter.block(`${label}:`, () => {
    for (const branch of branches) {
      if (branch !== branches[0]) emitter.step(branch.from);
      emitter.reusingTemporaries(() => {
        emitter.block(`if (${truthOf(emitExpression(emitter, branch.condition))})`, () => {
          emitBlock(emitter, branch.body);
          emitter.line(`break ${label};`);
        });
      });
    }
    if (otherwise) emitBlock(emitter, otherwise);
  });
}

/** Code that leaves a loop's next element in a variable, or breaks. */
type Advance = (element: string) => string;

function advanceCursor(emitter: Emitter, cursor: string): Advance {
  return (element) =>
    `${emitter.disownBoxes()} if ((${element} = ${cursor}.next()) === undefined) break;`;
}

function startIteration(emitter: Emitter, { iterable, from }: OfKind<Statement, 'for'>): Advance {
  if (iterable.kind === 'range') return startCounting(emitter, iterable, from);
  const { code } = emitExpression(emitter, iterable);
  emitter.line(
    emitter.placed(iterable.from, `if (!isIterable(${code})) throw notIterable(${code});`),
  );
  emitter.iterables = [...emitter.iterables, code];
  return advanceCursor(emitter, emitter.compute(`cursorOf(${code})`, from));
}

/** A range of plain ints that is written in the loop's header needs no objects. */
function startCounting(
  emitter: Emitter,
  range: OfKind<Expression, 'range'>,
  loop: number,
): Advance {
  const one: Operand = { code: '1', type: 'int' };
  const parts = [range.start, range.end, range.step].map((part) =>
    part ? emitExpression(emitter, part) : one,
  );
  const [next, end, step] = parts.map(() => emitter.numberVariable());
  const cursor = emitter.compute('undefined');
  emitter.block(`if (${allOf([...parts.map(isInt), `${parts[2].code} !== 0`])})`, () => {
    emitter.line(
      `${next} = ${parts[0].code}; ${end} = ${parts[1].code}; ${step} = ${parts[2].code};`,
    );
  });
  emitter.block('else', () => {
    const made = emitter.compute(
      `makeRange(${parts.map((part) => part.code).join(', ')})`,
      range.from,
    );
    emitter.line(emitter.placed(loop, `${cursor} = cursorOf(${made});`));
  });
  const isPast = range.step
    ? `${step} > 0 ? ${next} > ${end} : ${next} < ${end}`
    : `${next} > ${end}`;
  return (element) =>
    `if (${cursor} !== undefined) { ${advanceCursor(emitter, cursor)(element)} } else if (${isPast}) break; ` +
    `else { ${element} = ${next}; ${next} += ${range.step ? step : 1}; }`;
}

function emitFor(emitter: Emitter, node: OfKind<Statement, 'for'>): void {
  const outer = emitter.iterables;
  const advance = startIteration(emitter, node);
  emitLoop(emitter, node, () => {
    const element = emitter.temporary();
    emitter.line(emitter.placed(node.from, advance(element)));
    emitter.writeVariable(plainName(node.variable.name), element, node.from);
  });
  emitter.iterables = outer;
}

function emitLoop(
  emitter: Emitter,
  { from, body }: { from: number; body: Statement[] },
  emitTest: () => void,
): void {
  const afterPass = emitter.options.isFramed
    ? `frame.at = ${from}, runtime.tracer?.step(frame)`
    : '';
  emitter.block(`for (;; ${afterPass})`, () => {
    emitter.loopDepth++;
    emitter.poll(from);
    emitter.releaseLitter();
    emitTest();
    emitBlock(emitter, body);
    emitter.loopDepth--;
  });
}
