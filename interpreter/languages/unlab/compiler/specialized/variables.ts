// The variables of a specialized loop. They are taken from their cells on entry, and put back on exit.
import type { Cell } from '../../runtime/modules';
import type { Scope } from '../../runtime/namespace';
import type { Name } from '../../syntax/tree';
import { Float, type Value } from '../../values/value';
import { isNumeric, kindOf, unsupported, type Kind, type Typed, type Writer } from './writer';

export interface Variable extends Typed {
  /** Its cell, or a text for a local of a function that is put in line. */
  key: Cell | string;
  /** Whether the value that it has on entry may be read. */
  isTaken: boolean;
  isWritten: boolean;
}

/** How the names of the loop, or of a function that is put in line, are found. */
export interface Names {
  read(name: Name): Typed;
  write(name: Name, value: Typed): void;
  /** Whether assigning to the name changes the variable that reading it reads. */
  isOwn(name: Name): boolean;
}

/** Unlike `cell.value`, it lets no matrix escape. */
function peek(cell: Cell): Value | undefined {
  if (!cell.isSet) return undefined;
  return cell.held === undefined ? new Float(cell.float) : cell.held;
}

export class Variables implements Names {
  /** Those that are assigned whichever way the pass has come here. */
  assigned = new Set<Variable>();
  /** Whether one has turned out to be mixed, so that the code must be written again. */
  isStale = false;
  private readonly all = new Map<Cell | string, Variable>();
  /** Conditions under which the names still mean these cells. */
  private readonly meanings = new Set<string>();
  /** The locals that were not set, so that their names meant a module's variables. */
  private readonly unset = new Set<Cell>();

  constructor(private readonly writer: Writer) {}

  read(name: Name): Typed {
    return this.readCell(this.cellToRead(name));
  }

  readInModule(scope: Scope, name: Name): Typed {
    return this.readCell(this.moduleCell(scope, name, 'readCell'));
  }

  write(name: Name, value: Typed): void {
    const cell = this.cellToWrite(name);
    if (this.unset.has(cell)) unsupported();
    this.assign(cell, value);
  }

  isOwn(name: Name): boolean {
    return this.cellToRead(name) === this.cellToWrite(name);
  }

  /** A copy of a matrix would have to be counted. */
  assign(key: Cell | string, value: Typed): Variable {
    if (value.kind === 'matrix' || value.kind === 'function') unsupported();
    const variable = this.variable(key, value.kind, value.sample);
    const { code, kind, isFloat } = variable;
    const flag = kind === 'number' ? `${isFloat} = ${value.isFloat}; ` : '';
    this.writer.line(`${code} = ${value.code}; ${flag}${code}_isWritten = true;`);
    variable.isWritten = true;
    this.assigned.add(variable);
    return variable;
  }

  declarations(): string[] {
    return [...this.all.values()].map(
      ({ code }) => `var ${code} = 0, ${code}_isFloat = false, ${code}_isWritten = false;`,
    );
  }

  writeEntry(): void {
    const { writer } = this;
    for (const meaning of this.meanings) writer.check(meaning);
    for (const { key, code, kind, sample, isTaken } of this.all.values()) {
      if (!isTaken) continue;
      const cell = writer.constant(key);
      const held = writer.compute(`${cell}.held`);
      if (kind === 'number') {
        writer.check(`(${code}_isFloat = ${held} === undefined) || typeof ${held} === 'number'`);
        writer.line(`${code} = ${code}_isFloat ? ${cell}.float : +${held};`);
      } else if (kind === 'float') {
        writer.check(`${held} === undefined`, key);
        writer.line(`${code} = ${cell}.float;`);
      } else if (kind === 'int') {
        writer.check(`typeof ${held} === 'number'`, key);
        writer.line(`${code} = +${held};`);
      } else {
        writer.check(`${held} != null && ${writer.isOfKind(held, kind, sample)}`);
        writer.line(`${code} = ${held};`);
      }
    }
  }

  writeExit(): void {
    for (const { key, code, isFloat, isTaken, isWritten } of this.all.values()) {
      if (!isWritten || typeof key === 'string') continue;
      const cell = this.writer.constant(key);
      const store = `if (${isFloat}) { ${cell}.held = undefined; ${cell}.float = ${code}; }
        else ${cell}.held = ${code};`;
      const vacate = `if (typeof ${cell}.held === 'object') drop(${cell}.held); ${cell}.isSet = true;`;
      this.writer.line(isTaken ? store : `if (${code}_isWritten) { ${vacate} ${store} }`);
    }
  }

  private localCell({ form, name }: Name): Cell | undefined {
    return form === 'plain' ? this.writer.site.locals.get(name) : undefined;
  }

  private moduleCell(scope: Scope, name: Name, use: 'readCell' | 'writeCell'): Cell {
    const { writer } = this;
    const { namespace } = writer.site.runtime;
    const binding = namespace.bindingOf(scope, name);
    // General code may not have come to this name yet.
    if (scope.module && namespace.find(scope.module, name)) binding.resolve();
    const cell = binding[use];
    if (!cell.isSet) unsupported();
    this.meanings.add(`${writer.constant(binding)}.${use} === ${writer.constant(cell)}`);
    if (use === 'writeCell') this.meanings.add(`${writer.constant(cell)}.isSet`);
    return cell;
  }

  private cellToRead(name: Name): Cell {
    const local = this.localCell(name);
    if (local && (local.isSet || this.all.has(local))) return local;
    const cell = this.moduleCell(this.writer.site.scope, name, 'readCell');
    if (local) {
      this.unset.add(local);
      this.meanings.add(`!${this.writer.constant(local)}.isSet`);
    }
    return cell;
  }

  private cellToWrite(name: Name): Cell {
    return this.localCell(name) ?? this.moduleCell(this.writer.site.scope, name, 'writeCell');
  }

  private readCell(cell: Cell): Variable {
    const known = this.all.get(cell);
    if (known && this.assigned.has(known)) return known;
    const sample = peek(cell);
    const variable = this.variable(cell, kindOf(sample), sample!);
    variable.isTaken = true;
    return variable;
  }

  /** A variable has one kind throughout the loop. */
  private variable(key: Cell | string, given: Kind, sample: Value): Variable {
    const { mixed } = this.writer.site;
    let variable = this.all.get(key);
    if (!variable) {
      const kind = isNumeric(given) && mixed.has(key) ? 'number' : given;
      const code = this.writer.name('x');
      const isFloat = kind === 'number' ? `${code}_isFloat` : String(kind === 'float');
      variable = { key, kind, code, isFloat, sample, isTaken: false, isWritten: false };
      this.all.set(key, variable);
    } else if (variable.kind !== given) {
      if (!isNumeric(variable.kind) || !isNumeric(given)) unsupported();
      if (variable.kind !== 'number') {
        mixed.add(key);
        this.isStale = true;
      }
    }
    return variable;
  }
}
