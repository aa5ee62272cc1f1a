// What `nn::fit` repeats its step with.
import { Matrix, Stepper, type Given, type Recording } from '../../../matrix';
import { callFunction } from '../runtime/call';
import type { Runtime } from '../runtime/runtime';
import { mapMembers } from '../values/elementwise';
import { Float, Struct, TracedFloat, UnlabFunction, type Value } from '../values/value';
import { ArgumentError, asStruct } from './arguments';
import type { BuiltinGroup } from './builtin';
import { generatorOf } from './random';

/** Batches of more shapes than this are not worth recording. */
const MOST_RECORDINGS = 8;

function matricesIn(value: Value): Matrix[] {
  const found: Matrix[] = [];
  mapMembers(value, (member) => {
    if (member instanceof Matrix) found.push(member);
    return member;
  });
  return found;
}

/** A value's containers and other members, with its matrices left out. */
class Frame {
  private readonly outline: Value;
  private static readonly GAP = new Float(0);

  constructor(value: Value) {
    this.outline = mapMembers(value, (member) => (member instanceof Matrix ? Frame.GAP : member));
  }

  around(matrices: readonly Matrix[]): Value {
    let next = 0;
    return mapMembers(this.outline, (member) => (member === Frame.GAP ? matrices[next++] : member));
  }
}

/** The matrices of `value`, in the order in which `model` has its own. */
function matricesLike(model: Value, value: Value | undefined): Matrix[] {
  if (model instanceof Struct && value instanceof Struct) {
    return Object.keys(model.fields).flatMap((name) =>
      matricesLike(model.get(name)!, value.get(name)),
    );
  }
  if (Array.isArray(model) && Array.isArray(value)) {
    return model.flatMap((member, index) => matricesLike(member, value[index]));
  }
  if (matricesIn(model).length === 0) return [];
  const isMatrix = model instanceof Matrix && value instanceof Matrix;
  if (isMatrix && model.rows === value.rows && model.columns === value.columns) return [value];
  throw new ArgumentError('the state that f gives must have the matrices of the one that it gets');
}

class Steps {
  private readonly stepper: Stepper;
  private readonly frame: Frame;
  /** By the shapes of the data. Undefined for a step that cannot be repeated. */
  private readonly known = new Map<string, { recording: Recording; details: Frame } | undefined>();

  constructor(
    private readonly runtime: Runtime,
    state: Value,
    private readonly f: Value,
  ) {
    this.stepper = new Stepper(matricesIn(state));
    this.frame = new Frame(state);
  }

  look(): Value {
    return this.frame.around(this.stepper.look());
  }

  advance(data: Struct, wantsDetails: boolean): Value {
    const matrices: Matrix[] = [];
    const numbers: number[] = [];
    let key = '';
    for (const name in data.fields) {
      const value = data.fields[name];
      if (value instanceof Matrix) matrices.push(value);
      else if (value instanceof Float) numbers.push(value.value);
      else throw new ArgumentError(`data.${name} must be a matrix or a float`);
      key += value instanceof Matrix ? `${name} ${value.rows}x${value.columns} ` : `${name} `;
    }
    const given = { matrices, numbers };
    if (!this.known.has(key) && this.known.size < MOST_RECORDINGS) {
      this.known.set(key, this.record(data, given));
    }
    const known = this.known.get(key);
    if (known === undefined) return null;
    const results = this.stepper.advance(known.recording, given, wantsDetails ? Infinity : 1);
    const details = wantsDetails ? known.details.around(results.slice(1)) : null;
    return Struct.of({ value: results[0], details });
  }

  private record(data: Struct, given: Given): { recording: Recording; details: Frame } | undefined {
    const { state: random } = generatorOf(this.runtime);
    const before = random.slice();
    let details!: Frame;
    const recording = this.stepper.record(given, (standIns) => {
      const numbers = standIns.splice(standIns.length - given.numbers.length);
      const matrices = standIns.splice(standIns.length - given.matrices.length);
      const followed = data.map((value) =>
        value instanceof Matrix ? matrices.shift()! : new TracedFloat(numbers.shift()!),
      );
      const result = callFunction(this.f, this.frame.around(standIns), followed);
      const { fields } = asStruct(result, 'the result of f');
      if (!(fields.value instanceof Matrix)) throw new ArgumentError('f must give a matrix, value');
      details = new Frame(fields.details ?? null);
      const next = matricesLike(this.frame.around(standIns), fields.state);
      return [...next, fields.value, ...matricesIn(fields.details ?? null)];
    });
    random.set(before);
    return recording && { recording, details };
  }
}

export const stepping: BuiltinGroup = {
  category: 'Workings of nn::fit',
  scope: 'extension',
  functions: [
    {
      signatures: ['fitstepper(state, f)'],
      help: `Gives the functions \`{ advance; state }\`, with which \`nn::fit\` repeats a step without
running its code. \`f(state, data)\` gives the next \`state\`, a matrix \`value\` and any \`details\`. It
is called once for each shape of \`data\`, a structure of matrices and floats, and may depend on
nothing else but \`randu\` and \`randn\`. The matrices that it gets and makes cannot be used after it
returns. \`advance(data, withdetails)\` takes a step and gives \`{ value; details }\`, or takes none and
gives \`none\` if \`f\` has looked at their elements. \`state()\` gives the state's matrices as they are now.`,
      example: `s = fitstepper([0], @(total, data) { state: total + data.x; value: total })
for i in 1 to 3
    s.advance({ x: [i] }, false)
end
println(s.state())`,
      run(state, f) {
        const steps = new Steps(this, state, f);
        const advance = (data: Value, wantsDetails: Value): Value =>
          steps.advance(asStruct(data, 'data'), wantsDetails === true);
        return Struct.of({
          advance: new UnlabFunction('advance', null, 2, 2, advance),
          state: new UnlabFunction('state', null, 0, 0, () => steps.look()),
        });
      },
    },
  ],
};
