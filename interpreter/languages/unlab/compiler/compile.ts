import type { ExecutionOptions } from '../runtime/definitions';
import type { Unit } from '../runtime/frames';
import type { Runtime } from '../runtime/runtime';
import { assignedNames, type FunctionDefinition, type Statement } from '../syntax/tree';
import type { Value } from '../values/value';
import { Emitter, NAMED_CONSTANTS, numbered, quote } from './emitter';
import { emitExpression } from './expressions';
import { boxed, lent, unboxing } from './operands';
import { RESULT, emitBlock } from './statements';
import { SUPPORT } from './support';
import { droppingLocals, localAt, plainName, writeVariable } from './variables';

const SUPPORT_NAMES = Object.keys(SUPPORT);
const SUPPORT_VALUES = Object.values(SUPPORT);

export function compileFunction(
  runtime: Runtime,
  unit: Unit,
  { parameters, body, from }: FunctionDefinition,
  captures: string[],
  isFramed: boolean,
): (...args: Value[]) => Value {
  const given = [...parameters.map((parameter) => parameter.name), ...captures];
  const locals = [...new Set([...given, ...assignedNames(body)])];
  const emitter = new Emitter({ unit, runtime, isFramed, locals });
  emitter.poll(from);
  parameters.forEach(({ name, from, default: value }, slot) => {
    if (value) {
      emitter.block(`if (!${localAt(slot).isSet})`, () =>
        emitter.reusingTemporaries(() =>
          writeVariable(emitter, plainName(name), emitExpression(emitter, value), from),
        ),
      );
    }
    emitter.setLocals.add(name);
  });
  emitBlock(emitter, body, true);

  const declarations = locals.map((_, slot) => {
    const local = localAt(slot);
    const { code, float, isSet } = local;
    if (slot >= given.length) return `var ${code} = null, ${float} = 0, ${isSet} = false;`;
    const isCaptured = slot >= parameters.length;
    const mayBeUnset = isCaptured || parameters[slot].default !== undefined;
    return [
      isCaptured ? `var ${code} = this.captured[${slot - parameters.length}];` : '',
      `var ${float} = 0, ${isSet} = ${mayBeUnset ? `${code} !== undefined` : 'true'};`,
      mayBeUnset ? `if (!${isSet}) ${code} = null;` : '',
      isFramed
        ? `if (${isSet}) locals.set(${quote(given[slot])}, escape(kept(${code})));`
        : unboxing(local),
    ].join(' ');
  });
  // Outside the `try`, so that the caller is blamed.
  const check =
    unit.scope.path.length > 0 ? 'if (!unit.scope.module) throw runtime.moduleGone(unit);' : '';
  const prologue = [check, isFramed ? 'var locals = new Map();' : '', ...declarations];
  const result = isFramed ? boxed(RESULT) : lent(emitter, RESULT, 0);
  return link(emitter, numbered('v', 0, parameters.length), prologue.join('\n'), result);
}

/**
 * With `locals`, the statement runs as if it stood in the paused function that has them. The code
 * gives the value of an expression, which the caller must drop.
 */
export function compileStatement(
  runtime: Runtime,
  unit: Unit,
  statement: Statement,
  areAllFramed: boolean,
  { locals }: ExecutionOptions,
): () => Value {
  const isFramed = areAllFramed || locals !== undefined;
  const emitter = new Emitter({ unit, runtime, isFramed, locals: locals && [...locals.keys()] });
  emitBlock(emitter, [statement], statement.kind === 'expression');
  const prologue = isFramed ? `var locals = ${emitter.constant(locals)};` : '';
  return link(emitter, [], prologue, boxed(RESULT));
}

function link(
  emitter: Emitter,
  parameters: string[],
  prologue: string,
  result: string,
): (...args: Value[]) => Value {
  const { runtime, unit, isFramed } = emitter.options;
  const constants = emitter.constants.slice(0, NAMED_CONSTANTS);
  // The outer parentheses make V8 compile the function at once, rather than parse it twice.
  const code = `'use strict';
var failedAt;
${emitter.pieces.join('\n')}
return (function (${parameters.join(', ')}) {
${prologue}
var ${['result = null', 'resultFloat = 0', 'resume = 0', ...emitter.temporaries].join(', ')};
var ${isFramed ? 'frame = runtime.enter(unit, locals)' : `at = ${unit.from}`};
try {
body: {
${emitter.code}
}
${droppingLocals(emitter)}
return ${result};
} catch (error) {
${emitter.isInFunction ? 'if (error instanceof Propagation) return error.value;' : ''}
throw runtime.unwind(error, unit, failedAt ?? ${emitter.at});
}${isFramed ? ' finally { runtime.leave(frame); }' : ''}
});`;
  const factory = new Function(
    'runtime',
    'attention',
    'unit',
    'constants',
    ...SUPPORT_NAMES,
    ...numbered('k', 0, constants.length),
    code,
  );
  return factory(
    runtime,
    runtime.host.attention,
    unit,
    emitter.constants,
    ...SUPPORT_VALUES,
    ...constants,
  );
}
