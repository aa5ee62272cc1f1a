// `ulimit -v`, which clusters often set. V8 normally reserves 10 GB of addresses around a
// WebAssembly memory in place of checking bounds, and only a flag at Node's start turns that off.
import fs from 'node:fs';
import { createRequire } from 'node:module';
import os from 'node:os';
import { countThreads } from '../base/cores';

const FLAG = '--disable-wasm-trap-handler';
/** Enough for that reservation beside the threads' own. */
const AMPLE_BYTES = 64 * 2 ** 30;
/** For the matrices and Node itself. */
const FIXED_BYTES = 6 * 2 ** 30;
/** For a thread's stack, heap and BLAS buffer. Node 26 reserves 290 MB more for each than Node 20. */
const THREAD_BYTES = parseInt(process.versions.node) > 20 ? 2 ** 29 : 2 ** 28;
const F_SETFD = 2;

/** In bytes. */
export function addressLimit(): number {
  if (process.platform !== 'linux') return Infinity;
  try {
    const limits = fs.readFileSync('/proc/self/limits', 'latin1');
    return Number(/^Max address space +(\d+)/m.exec(limits)?.[1] ?? Infinity);
  } catch {
    return Infinity;
  }
}

/** For a child that cannot replace itself, since that would close its channel to this process. */
export function addressFlags(): string[] {
  return process.execArgv.filter((word) => word === FLAG);
}

/** The likely reason if Electron has failed. No flag makes its V8 reserve less. */
export function electronAddressAdvice(): string | undefined {
  if (addressLimit() >= AMPLE_BYTES) return undefined;
  return 'Electron cannot start under this `ulimit -v`. Scripts run without it, and figures can go to files.';
}

/** V8 ends the process when it cannot reserve a thread's addresses, and a cluster has many cores. */
function limitThreads(): void {
  const most = Math.max(2, Math.floor((addressLimit() - FIXED_BYTES) / THREAD_BYTES));
  if (most >= os.availableParallelism()) return;
  // Also where a number is asked for, as a sweep does for each trial.
  const wanted = process.env.UNLAB_THREADS ? Number(process.env.UNLAB_THREADS) : countThreads();
  if (wanted > most) process.env.UNLAB_THREADS = `${most}`;
  process.env.OPENBLAS_NUM_THREADS ||= `${most}`;
}

/**
 * Under a tight limit, replaces this process with one that has the flag. A child would not do:
 * it would get each Ctrl-C twice, and outlive a `kill -9`.
 */
export function adaptToAddressLimit(): void {
  if (addressLimit() >= AMPLE_BYTES || process.execArgv.includes(FLAG)) return;
  if (!process.allowedNodeEnvironmentFlags.has(FLAG)) return;
  limitThreads();
  try {
    const koffi: typeof import('koffi') = createRequire(__filename)('koffi');
    const libc = koffi.load('libc.so.6');
    // Node marks the descriptors that it inherits to be closed by an exec.
    const setFlags = libc.func('int fcntl(int, int, int)');
    for (let descriptor = 0; descriptor <= 2; descriptor++) setFlags(descriptor, F_SETFD, 0);
    const words = [process.execPath, FLAG, ...process.execArgv, ...process.argv.slice(1)];
    libc.func('int execv(const char *, const char **)')(process.execPath, [...words, null]);
  } catch {
    // Scripts without large matrices run as it is.
  }
}
