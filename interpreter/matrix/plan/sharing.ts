// Lets a kernel write over an input that nothing reads afterwards. The memory is then already in
// the cache, and a copy that only prepares an update disappears.
import { COPY } from './kernel';
import {
  accessesOf,
  isRowMajor,
  passesBefore,
  type Launch,
  type MapLaunch,
  type ProductLaunch,
  type View,
} from './plan';

export interface Shared {
  readonly launches: Launch[];
  /** For each slot, the slot whose memory it has. The launches' views already name those. */
  readonly homes: number[];
}

/** A reduction stores its other outputs in its first pass, and a kernel along lines in its last. */
function readsOnce({ along, kernel, outputs }: MapLaunch): boolean {
  return along === undefined || (outputs.length > 1 && Math.max(...passesBefore(kernel)) === 1);
}

/** A `kept` slot is read after the plan. Without `inPlace`, only copies are left out. */
export function shareSlots(
  launches: readonly Launch[],
  slots: readonly number[],
  kept: boolean[],
  inPlace: boolean,
): Shared {
  const accesses = launches.map(accessesOf);
  const homes = slots.map((_, slot) => slot);
  const firstUse = slots.map(() => -1);
  const lastUse = slots.map(() => -1);
  const isInput = slots.map(() => false);
  accesses.forEach(({ reads, writes }, time) => {
    for (let index = 0; index < reads.length; index++) {
      const { slot } = reads[index];
      isInput[slot] ||= firstUse[slot] < 0;
      lastUse[slot] = time;
    }
    for (let index = 0; index < writes.length; index++) {
      const { slot } = writes[index];
      if (firstUse[slot] < 0) firstUse[slot] = time;
      lastUse[slot] = time;
    }
  });
  const moveHome = (view: View): number => (view.slot = homes[view.slot]);

  /** Gives whether any output took an input's place. */
  function overwriteInputs(launch: MapLaunch | ProductLaunch, time: number): boolean {
    const { rows, columns, inputs, outputs } = launch;
    const isWhole = (view: View): boolean =>
      view.shift === 0 && slots[view.slot] === rows * columns && isRowMajor(view, rows, columns);
    let hasShared = false;
    if (inputs.length === 0) return false;
    const isReducing = launch.kind === 'map' && launch.along !== undefined;
    for (const output of isReducing ? outputs.slice(1) : outputs) {
      if (firstUse[output.slot] !== time || !isWhole(output)) continue;
      const spare = inputs.find(({ slot }) => {
        if (kept[slot] || lastUse[slot] !== time || (!inPlace && isInput[slot])) return false;
        return accesses[time].reads.every(
          (read, index) =>
            read.slot !== slot || (isWhole(read) && (launch.kind === 'map' || index >= 2)),
        );
      });
      if (spare === undefined) continue;
      homes[output.slot] = spare.slot;
      // Even an output that nothing reads has the slot now.
      lastUse[spare.slot] = Math.max(lastUse[output.slot], time + 0.5);
      kept[spare.slot] = kept[output.slot];
      hasShared = true;
    }
    return hasShared;
  }

  const remaining = launches.filter((launch, time) => {
    const { reads, writes } = accesses[time];
    reads.forEach(moveHome);
    const isElementwise = launch.kind === 'product' || (launch.kind === 'map' && readsOnce(launch));
    const isCopy = launch.kind === 'map' && launch.kernel === COPY;
    const hasShared = isElementwise && (inPlace || isCopy) && overwriteInputs(launch, time);
    writes.forEach(moveHome);
    return !(isCopy && hasShared);
  });
  return { launches: remaining, homes };
}
