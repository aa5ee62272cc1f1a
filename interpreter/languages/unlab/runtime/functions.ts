import { compileFunction } from '../compiler/compile';
import {
  parameterList,
  type Expression,
  type FunctionDefinition,
  type OfKind,
} from '../syntax/tree';
import { UnlabFunction, type Value } from '../values/value';
import type { Unit } from './frames';
import type { Runtime } from './runtime';

/** The one built-in that reaches into its caller, which must then keep a frame. */
const LOCAL_REMOVER = 'removelocalvar';
const NOT_CALLED_DIRECTLY = new RegExp(`${LOCAL_REMOVER}(?!\\s*\\()`);

/** An anonymous function is called by its own text, up to this many characters. */
const LONGEST_NAME = 60;

/** Compiles script functions when they are first called, and again when they must change form. */
export class FunctionCompiler {
  private readonly resets = new Set<() => void>();
  private isTraced = false;
  private isRemoverPassedAround = false;

  constructor(private readonly runtime: Runtime) {}

  get areAllFramed(): boolean {
    return this.isTraced || this.isRemoverPassedAround;
  }

  /** `captures` are the names that an anonymous function takes from where it is made. */
  make(unit: Unit, definition: FunctionDefinition, captures: string[] = []): UnlabFunction {
    const { parameters } = definition;
    const compile = (): UnlabFunction['invoke'] => {
      const text = unit.source.text.slice(definition.from, definition.to);
      const isFramed = this.areAllFramed || text.includes(LOCAL_REMOVER);
      this.resets.add(() => (result.invoke = compileAndCall));
      return compileFunction(this.runtime, unit, definition, captures, isFramed);
    };
    function compileAndCall(this: UnlabFunction, ...args: Value[]): Value {
      result.invoke = compile();
      return result.invoke.apply(this, args);
    }
    const { name } = definition.name;
    const required = parameters.filter((parameter) => !parameter.default).length;
    const { path } = unit.scope;
    const result = new UnlabFunction(name, path, required, parameters.length, compileAndCall);
    result.signatures = [`${name}(${parameterList(parameters, unit.source.text)})`];
    result.definition = { scope: unit.scope, parameters, body: definition.body, captures };
    result.documentation = definition.documentation;
    result.origin = { source: unit.source, at: definition.name.from };
    return result;
  }

  /** Gives what makes the function each time that `node` is evaluated. They all share one code. */
  anonymous(
    outer: Unit,
    { from, to, parameters, body }: OfKind<Expression, 'lambda'>,
    captures: string[],
  ): (captured: (Value | undefined)[]) => UnlabFunction {
    const written = outer.source.text.slice(from, to).replace(/\s*\n\s*/g, ' ');
    const text =
      written.length > LONGEST_NAME
        ? `${[...written].slice(0, LONGEST_NAME).join('')} ...`
        : written;
    const unit: Unit = { ...outer, from, functionName: text, callees: new Map() };
    const statement = { kind: 'expression', from: body.from, value: body } as const;
    const name = { name: '@', from };
    const definition = { kind: 'function', from, to, name, parameters } as const;
    const shared = this.make(unit, { ...definition, body: [statement] }, captures);
    function invoke(this: UnlabFunction, ...args: Value[]): Value {
      return shared.invoke.apply(this, args);
    }
    const { minArguments, maxArguments, signatures, origin } = shared;
    return (captured) => {
      const result = new UnlabFunction(text, [], minArguments, maxArguments, invoke);
      result.signatures = signatures;
      result.definition = shared.definition;
      result.origin = origin;
      result.captured = captured;
      return result;
    };
  }

  setTraced(isTraced: boolean): void {
    if (isTraced !== this.isTraced) this.discardCode();
    this.isTraced = isTraced;
  }

  /** Once text gives `removelocalvar` another name, any call might be to it. */
  notice(text: string): void {
    if (this.isRemoverPassedAround || !NOT_CALLED_DIRECTLY.test(text)) return;
    this.isRemoverPassedAround = true;
    this.discardCode();
  }

  private discardCode(): void {
    for (const reset of this.resets) reset();
    this.resets.clear();
  }
}
