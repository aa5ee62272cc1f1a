// What the interpreter thread, the figure service and a window say to each other.
import type { Port } from '../base/service';
import type { Figure, Size } from './figure';
import { plainLine } from './plain-text';
import type { RunUpdate } from './runs/run-log';

export type FigureRequest = {
  /** Names a script that may be run again, and then has the same windows. */
  script?: string;
} & (
  | { type: 'show'; figure: Figure; size: Size; id?: number }
  /** `log` is the file that the script appends the run to. */
  | { type: 'monitor'; log: string; title: string; size: Size; hasWindow: boolean }
  | { type: 'status'; id: number }
  | { type: 'close'; id: number }
  /** The windows that are open. The reply is about the newest. */
  | { type: 'closeWindows'; which: 'all' | 'newest' }
);

export interface FigureReply {
  id: number;
  /** Whether the identifier was in use when the request came. */
  isOpen: boolean;
  isStopRequested?: boolean;
  /** For the script's error stream. */
  warning?: string;
}

export type WindowKind = 'figure' | 'monitor';

export const MONITOR_SIZE: Size = { width: 900, height: 560 };

export interface WindowSpec extends Size {
  id: number;
  kind: WindowKind;
  title: string;
  /** A closed window, whose place this one takes. */
  successorOf?: number;
}

export type ToWindow =
  | { type: 'figure'; figure: Figure }
  | { type: 'run'; update: RunUpdate }
  /** Another run of the script has taken the window over. This needs no answer. */
  | { type: 'restart' }
  | { type: 'close' };

/** A window says `ready` at first, and after each drawing. Only a run's end does not wait for that. */
export type FromWindow =
  | { type: 'ready' }
  | { type: 'stop' }
  /** It is being docked or pulled out, and is to be opened again. */
  | { type: 'move' };

export type WindowPort = Port<ToWindow, FromWindow>;

/** The identifier comes first, so that no script's title can pass for another window's. */
export function windowTitle({
  id,
  kind,
  title,
}: Pick<WindowSpec, 'id' | 'kind' | 'title'>): string {
  const name = `${kind === 'monitor' ? 'Monitor' : 'Figure'} ${id}`;
  const text = plainLine(title, 80).trim();
  return text ? `${name}: ${text}` : name;
}
