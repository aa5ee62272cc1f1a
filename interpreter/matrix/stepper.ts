// A step that leads from one state to the next, recorded once and then repeated. Nothing else has the
// state's matrices until they are asked for, so they are updated in place and leave no garbage.
import { apply, constant, releaseLoose } from './graph/build';
import { handleOf, nodeOf, release } from './graph/handles';
import type { Node } from './graph/node';
import { record, type Recording } from './graph/recording';
import { compute } from './graph/replay';
import { afterWork, evaluateTogether, isWaiting } from './graph/schedule';
import type { Matrix } from './matrix';

export type { Recording };

/** What differs from step to step, beside the state. */
export interface Given {
  readonly matrices: readonly Matrix[];
  readonly numbers: readonly number[];
}

/** Every state lies the same way, so one plan serves. The latest goes first, and takes the others along. */
function byRows(nodes: readonly Node[]): Node[] {
  const latestFirst = [...new Set(nodes)].sort((a, b) => b.order - a.order);
  const laid = new Map(latestFirst.map((node) => [node, apply('byRows', [node])]));
  return nodes.map((node) => laid.get(node)!);
}

export class Stepper {
  private state: Matrix[];

  constructor(state: readonly Matrix[]) {
    this.state = byRows(state.map(nodeOf)).map(handleOf);
    releaseLoose();
    evaluateTogether(this.state.map(nodeOf));
  }

  /** New handles on the state. The next step then leaves those matrices as they are. */
  look(): Matrix[] {
    return this.state.map((matrix) => handleOf(nodeOf(matrix)));
  }

  /**
   * `step` gets the state, the matrices and the numbers in one list, and gives the next state and then
   * its results. The recording serves for all that is given in the same shapes.
   */
  record(given: Given, step: (standIns: Matrix[]) => Matrix[]): Recording | undefined {
    const count = this.state.length;
    const matrices = [...this.state, ...given.matrices].map(nodeOf);
    const numbers = given.numbers.map((number) => constant(1, 1, number));
    return record(matrices, numbers, (standIns) => {
      const outputs = step(standIns).map(nodeOf);
      return [...byRows(outputs.slice(0, count)), ...outputs.slice(count)];
    });
  }

  /** Gives the step's first results. If it fails or is interrupted, the state stays as it was. */
  advance(recording: Recording, given: Given, results: number): Matrix[] {
    afterWork();
    const old = this.state.map(nodeOf);
    const inputs = old.concat(given.matrices.map(nodeOf));
    for (const number of given.numbers) inputs.push(constant(1, 1, number));
    let outputs: Node[];
    try {
      outputs = recording.play(inputs).slice(0, old.length + results);
      for (const node of outputs) node.retain();
    } finally {
      releaseLoose();
    }
    // What the step does not read would go at once. The rest lives until the step is computed.
    for (const node of old) node.retain();
    this.state.forEach(release);
    const unread: Node[] = [];
    for (const node of old) {
      if (node.references === 1) unread.push(node);
      else node.release();
    }
    try {
      compute(outputs.filter(isWaiting));
      this.state = outputs.slice(0, old.length).map(handleOf);
      return outputs.slice(old.length).map(handleOf);
    } catch (error) {
      this.state = old.map(handleOf);
      throw error;
    } finally {
      for (const node of outputs.concat(unread)) node.release();
    }
  }
}
