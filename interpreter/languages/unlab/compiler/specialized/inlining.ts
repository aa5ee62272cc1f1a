// Puts a script function in line. A stop inside it leaves the whole call to general code.
import { assignedNames, mentionedNames, type Statement } from '../../syntax/tree';
import type { UnlabFunction } from '../../values/value';
import { plainName } from '../variables';
import { constantOf } from './expressions';
import type { Names, Variable, Variables } from './variables';
import { unsupported, type Typed, type Writer } from './writer';

const DEEPEST_CALL = 4;

export interface Inlining {
  /** The offsets of the calls that lead here. */
  path: number[];
  /**
   * Given if the call is a statement. It must then give `none`, and may assign to elements and fields.
   * Each such store adds the variable that has its container.
   */
  stores?: string[];
  /** Writes what gives the function its value, and leaves it. */
  leave(value?: Typed): void;
}

interface Call extends Omit<Inlining, 'leave'> {
  writer: Writer;
  variables: Variables;
  callee: UnlabFunction;
  args: Typed[];
}

/** Also binds the parameters. */
function namesOf({ writer, variables, callee, args, path }: Call): Names {
  const { scope, parameters, body, captures } = callee.definition!;
  // Assigning to an element of a matrix would make a local too, but is a stop.
  const assigned = assignedNames(body, false);
  const fixed = new Map<string, Typed>();
  const locals = new Map<string, Variable>();
  const names: Names = {
    read(name) {
      if (name.form !== 'plain') return variables.readInModule(scope, name);
      if (assigned.has(name.name)) {
        const local = locals.get(name.name);
        return local && variables.assigned.has(local) ? local : unsupported();
      }
      const captured = callee.captured?.[captures.indexOf(name.name)];
      if (captured !== undefined) return constantOf(writer, captured);
      return fixed.get(name.name) ?? variables.readInModule(scope, name);
    },
    write({ form, name }, value) {
      if (form !== 'plain') unsupported();
      locals.set(name, variables.assign(`${path} ${name}`, value));
    },
    isOwn: () => false,
  };
  parameters.forEach(({ name }, position) => {
    if (assigned.has(name)) names.write(plainName(name), args[position]);
    else fixed.set(name, args[position]);
  });
  return names;
}

/** Gives the result, unless that is `none`. */
export function inline(
  call: Call,
  writeBody: (names: Names, inlining: Inlining, body: Statement[]) => void,
): Typed | undefined {
  const { writer, variables, callee, args, path, stores } = call;
  const { scope, parameters, body } = callee.definition ?? unsupported();
  const isRecursive = mentionedNames(body).has(callee.name);
  if (isRecursive || path.length > DEEPEST_CALL || args.length < parameters.length) unsupported();
  if (scope.path.length > 0) writer.check(`${writer.constant(scope)}.module !== undefined`);
  const before = variables.assigned;
  variables.assigned = new Set(before);
  const names = namesOf(call);
  const label = writer.name('call');
  let result: Typed | undefined;
  let canEnd = false;
  const leave = (value?: Typed): void => {
    if (!value !== !!stores) unsupported();
    result = value && variables.assign(String(path), value);
    canEnd = true;
    writer.jump(`break ${label};`);
  };
  writer.line(`${label}: {`);
  writeBody(names, { path, stores, leave }, body);
  if (writer.isReachable) writer.attempt(() => leave());
  writer.line('}');
  writer.isReachable = true;
  variables.assigned = before;
  return canEnd ? result : unsupported();
}
