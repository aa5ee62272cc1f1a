// How general code hands a loop to specialized code, and resumes where that stops. `resume` is 0,
// but for the time in which statements are skipped on the way to the one at that offset.
import { assignedNames, lastOffset, mentionedNames } from '../syntax/tree';
import type { Loop, Statement } from '../syntax/tree';
import type { Emitter } from './emitter';
import { FINISHED, LoopSite, PASSES_PER_RUN, sites, tallyOf } from './specialized/site';
import { specialize } from './specialized/specialize';
import { localAt, type Local } from './variables';

export function siteOf({ options }: Emitter, loop: Loop): LoopSite {
  let site = sites.get(loop);
  if (!site) {
    const locals = [...mentionedNames([loop])].filter((name) => options.locals?.includes(name));
    site = new LoopSite(options.runtime, options.unit.scope, loop, locals, specialize);
    sites.set(loop, site);
  }
  return site;
}

/** Whether the code may be on its way to a later statement. */
export function mayResume(emitter: Emitter): boolean {
  return emitter.loops.length > 0 && !emitter.options.isFramed;
}

export function emitUnlessSkipped(emitter: Emitter, statement: Statement, emit: () => void): void {
  if (!mayResume(emitter)) return emit();
  // Not a block, since what it assigns is set afterwards even if it is skipped.
  emitter.line(`if (resume <= ${lastOffset(statement)}) {`);
  emitter.line(`if (resume === ${statement.from}) resume = 0;`);
  emit();
  emitter.line('}');
}

export function emitTally(emitter: Emitter, block: Statement[]): void {
  if (!mayResume(emitter)) return;
  const count = `${emitter.constant(tallyOf(block))}.count`;
  // It stays a small int for V8.
  emitter.line(`if (resume === 0) ${count} = (${count} + 1) & ${2 ** 29 - 1};`);
}

export function emitEntry(emitter: Emitter, loop: Loop): void {
  emitter.line(`${emitter.constant(siteOf(emitter, loop))}.wait += ${PASSES_PER_RUN};`);
}

/** How a loop tells specialized code its place, and learns it again. */
export interface LoopPlace {
  cursor: string;
  follow(cursor: string): string;
}

/** For the start of a pass. `afterPasses` is emitted for when specialized code has made any. */
export function emitHandover(
  emitter: Emitter,
  loop: Loop,
  place: LoopPlace | undefined,
  afterPasses: () => void,
): void {
  const site = siteOf(emitter, loop);
  const name = emitter.constant(site);
  const each = (names: Iterable<string>, code: (local: Local, cell: string) => string): void => {
    for (const local of names) {
      const cell = site.locals.get(local);
      if (!cell) continue;
      emitter.line(code(localAt(emitter.options.locals!.indexOf(local)), emitter.constant(cell)));
    }
  };
  emitter.block(`if (resume === 0 && --${name}.wait < 0)`, () => {
    each(
      site.locals.keys(),
      ({ code, float, isSet }, cell) =>
        `${cell}.held = ${code}; ${cell}.float = ${float}; ${cell}.isSet = ${isSet};`,
    );
    emitter.reusingTemporaries(() => {
      const cursor = emitter.compute(place?.cursor ?? 'null');
      emitter.block(`if (${emitter.compute(`${name}.run(${cursor})`, loop.from)})`, () => {
        each(
          assignedNames([loop], false),
          ({ code, float, isSet }, cell) =>
            `${code} = ${cell}.held; ${float} = ${cell}.float; ${isSet} = ${cell}.isSet;`,
        );
        emitter.line(`${place?.follow(cursor) ?? ''} resume = ${name}.outcome;`);
        emitter.block(`if (${name}.hasMadePass)`, afterPasses);
      });
    });
    each(site.locals.keys(), (_, cell) => `${cell}.held = null;`);
    emitter.line(`if (resume === ${FINISHED}) { resume = 0; break; }`);
  });
}
