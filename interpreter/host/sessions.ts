import { ScriptError } from '../base/failures.part';
import { LANGUAGES } from '../base/languages';
import { loadCachedPart } from '../base/code-cache';
import type {
  HostContext,
  LanguageRuntime,
  LanguageSession,
  ValueView,
} from '../base/language-session';
import type { EngineStatus, ValueAddress } from '../base/protocol';

/** A session for each language that has been used. The others are never loaded. */
export class Sessions {
  private readonly started = new Map<string, LanguageSession>();

  constructor(private readonly context: HostContext) {}

  get(language: string): LanguageSession {
    let session = this.started.get(language);
    if (!session) {
      if (!LANGUAGES.some(({ id }) => id === language)) {
        throw new ScriptError(`there is no language called ${language}`);
      }
      session = loadCachedPart<LanguageRuntime>(language).createSession(this.context);
      this.started.set(language, session);
    }
    return session;
  }

  clear(): void {
    this.started.clear();
  }

  find({ language, frame, path }: ValueAddress): ValueView | undefined {
    const workspace = this.get(language).workspace(frame);
    return path.reduce<ValueView | undefined>((view, key) => view?.members?.get(key), workspace);
  }

  engineStatus(): EngineStatus {
    const owner = [...this.started.values()].find((session) => session.engineStatus);
    const requested = this.context.options.backend;
    return owner?.engineStatus?.() ?? { requested, liveBytes: 0, pooledBytes: 0 };
  }
}
