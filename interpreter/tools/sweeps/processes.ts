// Starting our own processes, and telling later whether one still lives.
import { spawn, type ChildProcess, type SpawnOptions } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import { partPath } from '../../base/parts';
import type { ProcessMark } from './sweep-folder';

/** Started from the app, the executable is Electron. Node ignores the variable. */
export function nodeEnvironment(more: NodeJS.ProcessEnv = {}): NodeJS.ProcessEnv {
  return { ...process.env, ELECTRON_RUN_AS_NODE: '1', ...more };
}

export function startProcess(part: string, args: string[], options: SpawnOptions): ChildProcess {
  return spawn(process.execPath, [partPath(part), ...args], {
    env: nodeEnvironment(),
    windowsHide: true,
    ...options,
  });
}

/** On Linux, what tells a process from a later one with its id. Undefined for one that has ended. */
function birthOf(pid: number): string | undefined {
  try {
    // Not the process's own `stat`, which qemu makes up for the process that it emulates.
    const line = fs.readFileSync(`/proc/${pid}/task/${pid}/stat`, 'utf8');
    const fields = line.slice(line.lastIndexOf(')') + 2).split(' ');
    const [state, startTime] = [fields[0], fields[19]];
    return state === 'Z' ? undefined : startTime;
  } catch {
    return undefined;
  }
}

export function markOf(pid: number): ProcessMark {
  return { host: os.hostname(), pid, birth: birthOf(pid) };
}

/** Undefined for a process of another host, of which nothing can be known. */
export function isAlive({ host, pid, birth }: ProcessMark): boolean | undefined {
  if (host !== os.hostname()) return undefined;
  if (birth !== undefined) return birthOf(pid) === birth;
  try {
    return process.kill(pid, 0);
  } catch {
    return false;
  }
}
