// Figures as a language sees them, on the interpreter thread.
import { ScriptError } from '../base/failures.part';
import { systemReason } from '../base/source-file';
import type { HostContext } from '../base/language-session';
import type { NumberTable, RunRequest } from '../base/protocol';
import { loadPart } from '../base/parts';
import { DEFAULT_SIZE, MAX_POINTS, type Figure, type Size } from './figure';
import type { FigureReply, FigureRequest } from './protocol';
import type { FileOptions } from './figure-files.part';
import { replaceLarge } from './parcels';
import { tableFigure } from './table-figure';

/** What is the same each time that a file, or a section of it, is run from the editor. */
function scriptOf(run: RunRequest | undefined): string | undefined {
  if (run?.origin !== 'editor') return undefined;
  const { path, name, text, firstLine = 1 } = run.source;
  // A section is known by its heading, since edits above it move its lines.
  return `${path ?? name}\n${firstLine > 1 ? text.split('\n', 1)[0] : ''}`;
}

/** The service answers from its own state, so this never waits for a window. */
export function askFigures(
  context: HostContext,
  request: FigureRequest,
  transfer?: ArrayBuffer[],
): FigureReply {
  const reply = context
    .channel<FigureRequest, FigureReply>('figures')
    .request({ ...request, script: scriptOf(context.currentRun) }, transfer);
  if (reply.warning) context.write('stderr', `warning: ${reply.warning}\n`);
  return reply;
}

/**
 * Opens a window, or redraws the one named, with a copy of the figure. Gives its identifier, which
 * is good without a display too, or undefined if that window has been closed.
 */
export function showFigure(
  context: HostContext,
  figure: Figure,
  { windowId, size = DEFAULT_SIZE }: { windowId?: number; size?: Size } = {},
): number | undefined {
  const { data, replacements } = replaceLarge(figure, (values) => values.slice());
  const buffers = replacements.map(({ buffer }) => buffer);
  const reply = askFigures(context, { type: 'show', figure: data, size, id: windowId }, buffers);
  return reply.isOpen ? reply.id : undefined;
}

/** False if it was closed already. */
export function closeWindow(context: HostContext, id: number): boolean {
  return askFigures(context, { type: 'close', id }).isOpen;
}

/** The extension picks the format. Gives the cause if it fails. */
export function saveFigure(figure: Figure, options: FileOptions, file: string): string | undefined {
  try {
    loadPart<typeof import('./figure-files.part')>('figure-files').writeFigure(
      figure,
      options,
      file,
    );
    return undefined;
  } catch (error) {
    return `can't write ${file}: ${systemReason(error)}`;
  }
}

export function checkPointCount(count: number): void {
  if (count > MAX_POINTS) {
    throw new ScriptError(`too much data to draw: the limit is ${MAX_POINTS} points`);
  }
}

/** The workspace's Plot. */
export function plotTable(context: HostContext, name: string, table: NumberTable): void {
  checkPointCount(table.rows * table.columns);
  showFigure(context, tableFigure(name, table));
}
