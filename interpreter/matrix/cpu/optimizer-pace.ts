// With every core at work, V8's optimizing compiler has none to itself, and takes a few tenths of a
// second from the kernels. A short run never earns that back, so it waits until a run proves long.
import v8 from 'node:v8';

/** By now, unoptimized code has cost about as much as optimizing it will. */
const JOBS_TO_WAIT = 8000;
const PATIENCE = 40;

/** Counts down from the first job that is shared. */
let jobsLeft: number | undefined;

/** `patience` multiplies how long V8 lets a function run before it optimizes it. */
function setPatience(patience: number): void {
  const [major, minor] = process.versions.v8.split('.').map(Number);
  const countsBytecodes = major < 11 || (major === 11 && minor < 4);
  v8.setFlagsFromString(
    countsBytecodes
      ? `--interrupt-budget=${66 * 1024 * patience}`
      : `--invocation-count-for-turbofan=${3000 * patience}`,
  );
}

export function noteJob(isShared: boolean): void {
  if (jobsLeft === undefined) {
    if (!isShared) return;
    jobsLeft = JOBS_TO_WAIT;
    setPatience(PATIENCE);
  } else if (jobsLeft > 0 && --jobsLeft === 0) setPatience(1);
}
