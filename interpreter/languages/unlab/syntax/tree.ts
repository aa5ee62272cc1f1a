// Unlab's syntax tree. `from` is the offset of a node's first token, where errors are placed.

export interface Identifier {
  name: string;
  from: number;
}

/** `x` is `plain`, `::x` is `own`, `a::x` and `::a::x` are `relative`, `root::x` is `absolute`. */
export interface Name {
  form: 'plain' | 'own' | 'relative' | 'absolute';
  modules: string[];
  name: string;
}

export type ArithmeticOperator = '+' | '-' | '*' | '/' | '.+' | '.-' | '.*' | './' | '^' | '.^';
export type ComparisonOperator = '<' | '<=' | '>' | '>=' | '==' | '!=';
export type UnaryOperator = '-' | '.-' | "'";

export interface Parameter extends Identifier {
  default?: Expression;
  /** Where it ends, with its default. */
  to: number;
}

/** A list of items, or one item and how many times to evaluate it. */
export type Fillable<Item> = { items: Item[]; count?: Expression };

export type Expression = { from: number } & (
  | { kind: 'constant'; value: null | boolean | string }
  | { kind: 'int'; value: bigint }
  | { kind: 'float'; value: number }
  | ({ kind: 'name' } & Name)
  | { kind: 'matrix'; rows: Fillable<Fillable<Expression>> }
  | { kind: 'array'; elements: Fillable<Expression> }
  | { kind: 'struct'; fields: (Identifier & { value: Expression })[] }
  | { kind: 'call'; callee: Expression; args: Expression[] }
  | { kind: 'index'; target: Expression; indices: Expression[] }
  /** `:` as an index, and `end` inside one. */
  | { kind: 'all' | 'end' }
  | { kind: 'lambda'; to: number; parameters: Parameter[]; body: Expression }
  | { kind: 'field'; target: Expression; name: string }
  | { kind: 'propagate' | 'not'; operand: Expression }
  | { kind: 'unary'; operator: UnaryOperator; operand: Expression }
  | { kind: 'arithmetic'; operator: ArithmeticOperator; left: Expression; right: Expression }
  | { kind: 'comparison'; operator: ComparisonOperator; left: Expression; right: Expression }
  | { kind: 'and' | 'or'; left: Expression; right: Expression }
  | { kind: 'range'; start: Expression; end: Expression; step?: Expression }
);

export interface Branch {
  from: number;
  condition: Expression;
  body: Statement[];
}

export type Statement = { from: number } & (
  | { kind: 'expression'; value: Expression }
  | {
      kind: 'assignment';
      target: Expression;
      /** The `+` of `+=`. */
      operator?: ArithmeticOperator;
      value: Expression;
      documentation?: string;
    }
  | { kind: 'if'; branches: Branch[]; otherwise?: Statement[] }
  | { kind: 'for'; variable: Identifier; iterable: Expression; body: Statement[] }
  | { kind: 'while'; condition: Expression; body: Statement[] }
  | { kind: 'return'; value?: Expression }
  | { kind: 'break' | 'continue' | 'quit' }
);

export type Loop = OfKind<Statement, 'for' | 'while'>;

interface Definition {
  from: number;
  to: number;
  name: Identifier;
  documentation?: string;
}

export interface FunctionDefinition extends Definition {
  kind: 'function';
  parameters: Parameter[];
  body: Statement[];
}

export interface ModuleDefinition extends Definition {
  kind: 'module';
  body: Node[];
}

export type Node = Statement | FunctionDefinition | ModuleDefinition;

/** The member of a union of nodes that has this kind. */
export type OfKind<Union, Kind> = Union extends { kind: infer Own }
  ? Kind extends Own
    ? Union
    : never
  : never;

export function nameText({ form, modules, name }: Name): string {
  const prefix = { plain: '', relative: '', own: '::', absolute: 'root::' }[form];
  return prefix + [...modules, name].join('::');
}

/** The parameters as they are written, each on one line. */
export function parameterList(parameters: Parameter[], text: string): string {
  return parameters
    .map(({ from, to }) => text.slice(from, to).replace(/\s*\n\s*/g, ' '))
    .join(', ');
}

/** Every statement in the list, at any depth. */
export function* allStatements(statements: Statement[]): Generator<Statement, void> {
  for (const statement of statements) {
    yield statement;
    if (statement.kind === 'for' || statement.kind === 'while') {
      yield* allStatements(statement.body);
    } else if (statement.kind === 'if') {
      for (const branch of statement.branches) yield* allStatements(branch.body);
      yield* allStatements(statement.otherwise ?? []);
    }
  }
}

/** Stands for the start of a pass: it lies after the loop's own offset, and before its body's. */
export function headOf(loop: Loop): number {
  return loop.from + 1;
}

/** The greatest offset of any statement or start of a pass in this statement. */
export function lastOffset(statement: Statement): number {
  if (statement.kind === 'if') {
    const bodies = [...statement.branches.map(({ body }) => body), statement.otherwise ?? []];
    const last = bodies.flat().at(-1);
    return last ? lastOffset(last) : statement.from;
  }
  if (statement.kind !== 'for' && statement.kind !== 'while') return statement.from;
  return statement.body.length > 0 ? lastOffset(statement.body.at(-1)!) : headOf(statement);
}

/** The plain names that the statements assign or count with. `A[i] = x` assigns `A`, if a matrix. */
export function assignedNames(statements: Statement[], withIndexed = true): Set<string> {
  const names = new Set<string>();
  for (const statement of allStatements(statements)) {
    if (statement.kind === 'for') names.add(statement.variable.name);
    if (statement.kind !== 'assignment') continue;
    let { target } = statement;
    if (withIndexed && target.kind === 'index') target = target.target;
    if (target.kind === 'name' && target.form === 'plain') names.add(target.name);
  }
  return names;
}

/** The expressions directly in a statement or another expression. */
export function partsOf(node: Statement | Expression): (Expression | undefined)[] {
  switch (node.kind) {
    case 'expression':
    case 'return':
      return [node.value];
    case 'assignment':
      return [node.target, node.value];
    case 'if':
      return node.branches.map((branch) => branch.condition);
    case 'for':
      return [node.iterable];
    case 'while':
      return [node.condition];
    case 'matrix':
      return [node.rows.count, ...node.rows.items.flatMap((row) => [row.count, ...row.items])];
    case 'array':
      return [node.elements.count, ...node.elements.items];
    case 'struct':
      return node.fields.map((field) => field.value);
    case 'call':
      return [node.callee, ...node.args];
    case 'index':
      return [node.target, ...node.indices];
    case 'lambda':
      return [...node.parameters.map((parameter) => parameter.default), node.body];
    case 'field':
      return [node.target];
    case 'propagate':
    case 'not':
    case 'unary':
      return [node.operand];
    case 'arithmetic':
    case 'comparison':
    case 'and':
    case 'or':
      return [node.left, node.right];
    case 'range':
      return [node.start, node.end, node.step];
    default:
      return [];
  }
}

/** The plain names in an anonymous function, but for those that mean its parameters. */
export function freeNames(node: Expression): Set<string> {
  if (node.kind === 'name') return new Set(node.form === 'plain' ? [node.name] : []);
  const names = new Set(partsOf(node).flatMap((part) => (part ? [...freeNames(part)] : [])));
  if (node.kind === 'lambda') for (const { name } of node.parameters) names.delete(name);
  return names;
}

/** The plain names that the statements read or assign. */
export function mentionedNames(statements: Statement[]): Set<string> {
  const names = new Set<string>();
  for (const statement of allStatements(statements)) {
    if (statement.kind === 'for') names.add(statement.variable.name);
    for (const part of partsOf(statement)) {
      if (part) for (const name of freeNames(part)) names.add(name);
    }
  }
  return names;
}
