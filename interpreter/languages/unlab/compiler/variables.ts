// Code for variables. Like an operand, a local is a pair, `v0` and `f0`, and so is a module's cell.
// One that is not set holds null, and has a flag to tell that from `none`: `s0`, or `isSet`.
import type { Name } from '../syntax/tree';
import { quote, type Emitter } from './emitter';
import {
  copying,
  has,
  holding,
  notFloat,
  isCounted,
  isFloat,
  isNoNumber,
  unboxing,
  valueOf,
  type Operand,
} from './operands';

export function plainName(name: string): Name {
  return { form: 'plain', modules: [], name };
}

export interface Local extends Operand {
  isSet: string;
}

export function localAt(slot: number): Local {
  return { code: `v${slot}`, float: `f${slot}`, isSet: `s${slot}`, holder: 'local' };
}

/** Undefined in framed code, and for a name that the function never assigns. */
function localOf({ options }: Emitter, { form, name }: Name): Local | undefined {
  const slot = form === 'plain' && !options.isFramed ? (options.locals?.indexOf(name) ?? -1) : -1;
  return slot < 0 ? undefined : localAt(slot);
}

/** The debugger may give a frame any local. */
function isInFrame(emitter: Emitter, name: Name): boolean {
  return name.form === 'plain' && emitter.isInFunction && emitter.options.isFramed;
}

function bindingOf(emitter: Emitter, name: Name): string {
  const { runtime, unit } = emitter.options;
  return emitter.constant(runtime.namespace.bindingOf(unit.scope, name));
}

function readCell(emitter: Emitter, name: Name, { code, float }: Operand, offset: number): void {
  const binding = bindingOf(emitter, name);
  const cell = `${binding}.readCell`;
  const { locals } = emitter.options;
  const resolve = `${code} = ${binding}.resolve(${locals ? emitter.constant(locals) : ''});`;
  emitter.cases(
    [`(${code} = ${cell}.held) === undefined`, `${float} = ${cell}.float; ${code} = undefined;`],
    [`${code} === null`, `${emitter.placed(offset, resolve)} ${float} = ${cell}.float;`],
    ['true', notFloat({ code, float })],
  );
}

export function readVariable(emitter: Emitter, name: Name, offset: number): Operand {
  const local = localOf(emitter, name);
  if (local && emitter.setLocals.has(name.name)) return local;
  const result = emitter.operand('module');
  const isInMap = `(${result.code} = frame.locals.get(${quote(name.name)})) !== undefined`;
  emitter.cases(
    [isInFrame(emitter, name) ? isInMap : 'false', unboxing(result)],
    [
      local ? `${local.code} !== null || ${local.isSet}` : 'false',
      local ? copying(result, local) : '',
    ],
    ['true', () => readCell(emitter, name, result, offset)],
  );
  return result;
}

/** Uses the value up. Framed code counts no variable as a holder, since a tracer sees them all. */
export function writeVariable(emitter: Emitter, name: Name, value: Operand, offset: number): void {
  if (emitter.options.isFramed) {
    const escaped = `escape(${valueOf(value)})`;
    if (isInFrame(emitter, name))
      return emitter.line(`frame.locals.set(${quote(name.name)}, ${escaped});`);
    return emitter.line(emitter.placed(offset, `${bindingOf(emitter, name)}.write(${escaped});`));
  }
  emitter.line(holding(value));
  const local = localOf(emitter, name);
  if (local) {
    emitter.block(`if (${isNoNumber(local.code)})`, () => {
      emitter.line(`if (${has({ code: local.code }, 'holders > 0')}) drop(${local.code});`);
      emitter.wipe();
    });
    emitter.line(copying(local, value));
    if (!emitter.setLocals.has(name.name)) emitter.line(`${local.isSet} = true;`);
    emitter.setLocals.add(name.name);
    return;
  }
  const binding = bindingOf(emitter, name);
  const cell = `${binding}.writeCell`;
  emitter.block(`if (${isNoNumber(`${cell}.held`)})`, () => {
    emitter.line(emitter.placed(offset, `${binding}.vacate();`));
    emitter.wipe();
  });
  emitter.line(`${cell}.held = ${value.code};`);
  emitter.cases([isFloat(value), `${cell}.float = ${value.float};`]);
}

/** A condition under which the variable that the name assigns has this very value. */
export function variableHas(emitter: Emitter, name: Name, code: string): string {
  if (emitter.options.isFramed) return 'false';
  const place = localOf(emitter, name)?.code ?? `${bindingOf(emitter, name)}.writeCell.held`;
  return `${place} === ${code}`;
}

/** Code for what an anonymous function keeps of a name, or undefined. */
export function captureVariable(emitter: Emitter, name: Name): string {
  const own = `${bindingOf(emitter, name)}.peekOwn()`;
  const local = localOf(emitter, name);
  if (local) return `${local.isSet} ? escape(${valueOf(local)}) : ${own}`;
  const key = quote(name.name);
  return isInFrame(emitter, name)
    ? `frame.locals.has(${key}) ? frame.locals.get(${key}) : ${own}`
    : own;
}

/** Code that changes nothing, but tells V8 that the floats of these locals are numbers. */
export function typingFloats(emitter: Emitter, names: Set<string>): string {
  const locals = [...names].flatMap((name) => localOf(emitter, plainName(name)) ?? []);
  return locals.map(({ float }) => `${float} = +${float};`).join(' ');
}

/** For the end of a function. */
export function droppingLocals({ options }: Emitter): string {
  const locals = options.isFramed ? [] : (options.locals ?? []).map((_, slot) => localAt(slot));
  return locals.map(({ code }) => `if (${isCounted(code)}) drop(${code});`).join('\n');
}
