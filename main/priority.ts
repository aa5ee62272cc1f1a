import { lowerThreads } from '../interpreter/platform/background-threads';

/** "Below normal" on Windows, where only 19 would mean "idle". */
const NICENESS = 15;

/** Training and redrawing take every core, and typing must still come first. */
export function yieldToWorkbench(pid: number): void {
  lowerThreads(pid, NICENESS);
}
