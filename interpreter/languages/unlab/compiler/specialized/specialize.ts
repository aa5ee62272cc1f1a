import { headOf } from '../../syntax/tree';
import type { Cursor } from '../../values/iterate';
import { numbered } from '../emitter';
import { SUPPORT } from '../support';
import { FINISHED, PASSES_PER_STOP, tallyOf, type LoopCode, type LoopSite } from './site';
import { StatementWriter } from './statements';
import { Variables } from './variables';
import { Unsupported, Writer } from './writer';

/** Called anew so often, the code is optimized as a whole function, which V8 does best. */
const PASSES_PER_CALL = 256;

/** Undefined if it would stop often. Even trying that would leave V8 with slower general code. */
export function specialize(site: LoopSite, cursor: Cursor | null): LoopCode | undefined {
  try {
    for (;;) {
      const writer = new Writer(site);
      const variables = new Variables(writer);
      new StatementWriter(writer, variables).outermost(site.loop, cursor);
      if (variables.isStale) continue;
      const wouldStopOften = writer.pastStops * PASSES_PER_STOP > tallyOf(site.loop.body).count;
      return wouldStopOften ? undefined : link(writer, variables);
    }
  } catch (error) {
    if (error instanceof Unsupported) return undefined;
    throw error;
  }
}

function link(writer: Writer, variables: Variables): LoopCode {
  const { site } = writer;
  const part = (write: () => void): string => {
    Object.assign(writer, { lines: [], hasActed: false });
    write();
    return writer.lines.join('\n');
  };
  const loop = writer.lines.join('\n');
  const entry = part(() => variables.writeEntry());
  const exit = part(() => variables.writeExit());
  // Whatever is thrown, general code meets again, and reports with its place.
  const code = `'use strict';
return (function specialized(cursor) {
var at = ${headOf(site.loop)}, passes = ${PASSES_PER_CALL}, hasBegun = false, hasMadePass = false, suspect;
${[...variables.declarations(), ...writer.lasting.map((name) => `var ${name} = 0;`)].join('\n')}
try {
exit: {
${entry}
${loop}
at = ${FINISHED};
}
} catch {}
if (hasBegun) {
${writer.atExit.join('\n')}
${exit}
}
site.passes += ${PASSES_PER_CALL} - passes;
site.hasMadePass ||= hasMadePass;
site.suspect = suspect;
return at;
});`;
  const { constants } = writer;
  const names = [
    'site',
    'attention',
    ...Object.keys(SUPPORT),
    ...numbered('k', 0, constants.length),
  ];
  const values = [site, site.runtime.host.attention, ...Object.values(SUPPORT), ...constants];
  return new Function(...names, code)(...values);
}
