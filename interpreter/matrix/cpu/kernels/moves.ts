// The kernels that move elements: transposing, copying between any strides, and going by a list.
import { ZERO, type Address, type Routine, type Value } from '../code/routine';

/** The table: for the source and then the target, an address, a stride and a step; then the counts. */
export function writeTransposer(r: Routine): void {
  const [SOURCE, SOURCE_STRIDE, SOURCE_STEP, TARGET, TARGET_STRIDE, TARGET_STEP] = [
    0, 1, 2, 3, 4, 5,
  ];
  const [GROUPS, LINES, LENGTH] = [6, 7, 8];
  const { lanes, vectorBytes } = r;
  const [sourceStride, targetStride] = [r.word(SOURCE_STRIDE), r.word(TARGET_STRIDE)];
  const [groupSource, groupTarget] = [r.pointer(SOURCE), r.pointer(TARGET)];
  r.repeat(r.word(GROUPS), () => {
    const [bandSource, bandTarget] = [r.integer(groupSource), r.integer(groupTarget)];
    r.countDown(r.word(LINES), lanes, (linesLeft) => {
      const [source, target] = [r.integer(bandSource), r.integer(bandTarget)];
      r.countDown(r.word(LENGTH), lanes, (lengthLeft) => {
        r.limit(lengthLeft);
        const line = r.integer(source);
        // Past the last line, that one is read again.
        const lines = Array.from({ length: lanes }, (_, index) => {
          if (index > 0) r.when(linesLeft, 'gt', index, () => r.advance(line, sourceStride));
          return r.load({ base: line });
        });
        r.limit(linesLeft);
        r.transpose(lines).forEach((turned, index) => {
          r.when(lengthLeft, 'gt', index, () => r.store({ base: target }, turned));
          r.advance(target, targetStride);
        });
        r.advance(source, vectorBytes);
      });
      r.advance(bandSource, r.times(sourceStride, lanes));
      r.advance(bandTarget, vectorBytes);
    });
    r.advance(groupSource, r.word(SOURCE_STEP));
    r.advance(groupTarget, r.word(TARGET_STEP));
  });
}

/** The table: for the source and then the target, an address and two strides; then rows and columns. */
export function writeStridedCopy(r: Routine): void {
  const [rowSource, rowTarget] = [r.pointer(0), r.pointer(3)];
  const [sourceStep, targetStep] = [r.word(2), r.word(5)];
  r.repeat(r.word(6), () => {
    const [source, target] = [r.integer(rowSource), r.integer(rowTarget)];
    r.repeat(r.word(7), () => {
      r.storeOne({ base: target }, r.splat({ base: source }));
      r.advance(source, sourceStep);
      r.advance(target, targetStep);
    });
    r.advance(rowSource, r.word(1));
    r.advance(rowTarget, r.word(4));
  });
}

export type Moving = 'gather' | 'scatter' | 'scatterAdd';

/** Between the side that is chosen from or added to, and the plain one. */
function move(r: Routine, kind: Moving, chosen: Address, plain: Address, isVector: boolean): void {
  const load = (address: Address): Value => (isVector ? r.load(address) : r.splat(address));
  let value = load(kind === 'gather' ? chosen : plain);
  if (kind === 'scatterAdd') value = r.add(load(chosen), value);
  const target = kind === 'gather' ? plain : chosen;
  if (isVector) r.store(target, value);
  else r.storeOne(target, value);
}

/**
 * The table: for the listed side and then the plain one, an address and two strides; then the
 * list, its length, and the columns. With `byRows`, the rows of both are contiguous.
 */
export function writeListed(r: Routine, kind: Moving, byRows: boolean): void {
  const [LIST, COUNT, COLUMNS] = [6, 7, 8];
  const [listed, plain] = [r.pointer(0), r.pointer(3)];
  const [listedStride, plainStride] = [r.word(1), r.word(4)];
  const forList = (body: (chosen: Value, next: Value) => void): void => {
    const [entry, next] = [r.pointer(LIST), r.integer(plain)];
    r.repeat(r.word(COUNT), () => {
      body(r.plus(r.times(r.signedWord({ base: entry }), listedStride), listed), next);
      r.advance(entry, 4);
      r.advance(next, plainStride);
    });
  };
  if (byRows) {
    return forList((chosen, next) =>
      r.forVectors(r.word(COLUMNS), (index) => {
        move(r, kind, { base: chosen, index }, { base: next, index }, true);
      }),
    );
  }
  r.repeat(r.word(COLUMNS), () => {
    forList((chosen, next) => move(r, kind, { base: chosen }, { base: next }, false));
    r.advance(listed, r.word(2));
    r.advance(plain, r.word(5));
  });
}

/** In words: where it starts in a channel's picture, or -1 for padding; where in its patches; its floats. */
export const RUN_WORDS = 3;

/**
 * Copies what some windows cover into a matrix of patches, or adds that back. The matrix has a row
 * for each channel and place in the window, and a column for each window and sample. Every channel
 * goes by one list of runs.
 */
export function writePatches(r: Routine, kind: 'gather' | 'scatterAdd'): void {
  const [PICTURES, CHANNEL_STRIDE, PATCHES, PATCHES_STRIDE, LIST, RUNS, CHANNELS] = [
    0, 1, 2, 3, 4, 5, 6,
  ];
  const [channel, patches] = [r.pointer(PICTURES), r.pointer(PATCHES)];
  r.repeat(r.word(CHANNELS), () => {
    const run = r.pointer(LIST);
    r.repeat(r.word(RUNS), () => {
      const [source, target, length] = [0, 4, 8].map((offset) =>
        r.signedWord({ base: run, offset }),
      );
      const patch = r.plus(target, patches);
      r.when(source, 'ge', 0, () => {
        const base = r.plus(source, channel);
        r.forVectors(length, (index) =>
          move(r, kind, { base, index }, { base: patch, index }, true),
        );
      });
      if (kind === 'gather') {
        r.when(source, 'lt', 0, () =>
          r.forVectors(length, (index) => r.store({ base: patch, index }, ZERO)),
        );
      }
      r.advance(run, 4 * RUN_WORDS);
    });
    r.advance(channel, r.word(CHANNEL_STRIDE));
    r.advance(patches, r.word(PATCHES_STRIDE));
  });
}
