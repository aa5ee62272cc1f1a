// What a feature sees of the workbench. A feature is a folder whose index exports
// `activate(workbench: Workbench): void`, and a row in features.ts. It is activated before the
// layout is restored and before the interpreter is ready, so it should only register things.
import type { Extension } from '@codemirror/state';
import type { EditorView } from '@codemirror/view';
import type { ReadonlySignal, Signal } from '@preact/signals';
import type { LucideIcon } from 'lucide-preact';
import type { ComponentChildren } from 'preact';
import type { LanguageEditing } from '../../interpreter/base/editing';
import type { Place, Source } from '../../interpreter/base/source';
import type { ToolClient } from '../../interpreter/base/tool';
import type { HostClient } from '../../interpreter/host/client';
import type {
  HostEvent,
  HostStatus,
  Pause,
  RunMode,
  RunRequest,
  RunResult,
} from '../../interpreter/base/protocol';
import type { LanguageInfo } from '../../interpreter/base/languages';
import type { EditRole, FileFilter, MenuName, Settings } from '../../main/bridge-workbench';

export type Unsubscribe = () => void;

export interface Command {
  /** Such as `debug.stepOver`. */
  id: string;
  /** In title case, as a menu shows it. */
  title: string;
  run(): unknown;
  /** Electron accelerators, such as `Shift+F11` or `CmdOrCtrl+K`. Menus show the first. */
  keys?: string[];
  /** A selector: the keys work only while the focus is inside a match. */
  keyScope?: string;
  /** The system handles its keys and its menu item. */
  role?: EditRole;
  /** Items of one group stand together; groups and items keep the order they were added in. */
  menu?: { name: MenuName; group: string; submenu?: string };
  /** Needs an `icon`. `label` is shown beside it; `visible` hides the button while false. */
  toolbar?: { group: 'file' | 'run' | 'debug' | 'session'; label?: string; visible?(): boolean };
  icon?: LucideIcon;
  /** These, and `visible`, are tracked: read signals in them. */
  enabled?(): boolean;
  checked?(): boolean;
}

export interface PaneContext {
  /** False while another tab covers the pane. A closed pane is unmounted. */
  isVisible: ReadonlySignal<boolean>;
}

export interface Pane {
  id: string;
  title: string;
  icon: LucideIcon;
  /** Where it docks by default. `bottom` is beside the console. */
  area: 'left' | 'right' | 'bottom';
  /** Whether the default layout has it. The first such pane of an area is in front. */
  isOpenAtFirst?: boolean;
  /** Of the window's height, what it keeps above a docked figure, if it needs more than usual. */
  heightShare?: number;
  /** While true, its tab has a dot, which says that there is something new to see. */
  hasNews?: ReadonlySignal<boolean>;
  /** For the command `view.ID`, which is made for every pane. */
  keys?: string[];
  /** Called once, when the pane is first seen. It fills a flex column. */
  render(context: PaneContext): ComponentChildren;
  /** A few controls for the tab bar, shown while the pane is in front. */
  renderActions?(): ComponentChildren;
}

/** A closable tab among the editors, such as a viewer. It does not outlive the window. */
export interface Tab {
  id: string;
  title: string;
  tooltip?: string;
  icon?: LucideIcon;
  render(context: PaneContext): ComponentChildren;
  onClose?(): void;
}

export interface TextDocument {
  readonly id: string;
  /** The tab's title, which is the `Source.name` of its runs. */
  readonly name: ReadonlySignal<string>;
  /** Absolute; undefined while untitled. */
  readonly path: ReadonlySignal<string | undefined>;
  readonly isDirty: ReadonlySignal<boolean>;
  /** Undefined for plain text, such as a TOML file. */
  readonly language: ReadonlySignal<LanguageInfo | undefined>;
  readonly view: EditorView;
  /** The line that a place in running or finished code is on now, after any edits since. */
  lineNow(place: Pick<Place, 'line' | 'lineText'>): number;
  /** What the run in progress calls a line; undefined if it has been typed since. Tracked. */
  lineAsRun(line: number): number | undefined;
  /** Whether the run in progress has an older text. */
  readonly isEditedDuringRun: ReadonlySignal<boolean>;
}

/** A `Place` will do. Without a `path`, `name` finds an untitled document. */
export interface Location {
  name?: string;
  path?: string;
  line?: number;
  /** In code points, from 1. */
  column?: number;
  /** Of the line as it ran, by which it is found again after edits. */
  lineText?: string;
}

/** Called for each document in a language, and again when Save As changes that language. */
export type EditorExtension = (context: {
  document: TextDocument;
  language: LanguageInfo;
  editing: LanguageEditing;
}) => Extension;

export interface FileOpener {
  matches(path: string): boolean;
  open(path: string): unknown;
}

export type MenuEntry =
  { label: string; run(): unknown; enabled?: boolean; checked?: boolean } | 'separator';

export interface Workbench {
  commands: {
    add(...commands: Command[]): void;
    /** Resolves when the command is over. Never rejects. */
    run(id: string): Promise<void>;
  };

  layout: {
    addPane(pane: Pane): void;
    /** Opens the pane if need be and brings it to the front; it takes the focus unless told not to. */
    showPane(id: string, options?: { focus?: boolean }): void;
    /** If a tab with this id is open, that one comes to the front. */
    openTab(tab: Tab): void;
    renameTab(id: string, title: string): void;
    closeTab(id: string): void;
  };

  /** Stands for whichever interpreter is running: calls wait for it, and listeners outlive it. */
  host: {
    call: HostClient['call'];
    send: HostClient['send'];
    on<Type extends HostEvent['type']>(
      type: Type,
      listener: (event: Extract<HostEvent, { type: Type }>) => void,
    ): Unsubscribe;
    /** Counts the interpreters that have become ready: tell each new one what it must know. */
    generation: ReadonlySignal<number>;
    status: ReadonlySignal<HostStatus | undefined>;
  };

  runs: {
    /** Also while paused. */
    isRunning: ReadonlySignal<boolean>;
    pause: ReadonlySignal<Pause | undefined>;
    /** While paused, the console evaluates and completes in this frame. Each pause sets it to 0. */
    frame: Signal<number>;
    /** Runs after those before it, and shows any failure in the console. Never rejects. */
    start(request: RunRequest): Promise<RunResult>;
    /** Decides the mode of every run that names none. */
    setDefaultMode(choose: (request: RunRequest) => RunMode): void;
    onStart(listener: (request: RunRequest) => void): Unsubscribe;
    /** Also after an evaluation in a paused frame. */
    onEnd(listener: (result: RunResult, request: RunRequest) => void): Unsubscribe;
  };

  console: {
    language: Signal<LanguageInfo>;
    /** As if typed and entered. `language` is an id, and switches the console. */
    run(text: string, language?: string): Promise<RunResult>;
    /** Puts text at the prompt, unentered, and focuses the console. */
    insert(text: string): void;
    /** As `insert`, unless the prompt holds something other than the last offer. */
    offer(text: string, options: { focus: boolean }): void;
    /** A line from the app. Control characters in it are made harmless. */
    print(text: string, tone?: 'info' | 'warning' | 'error'): void;
  };

  documents: {
    all: ReadonlySignal<readonly TextDocument[]>;
    /** The document that was last in front. */
    active: ReadonlySignal<TextDocument | undefined>;
    /** Undefined, after telling the user, if it cannot be opened. */
    open(location: Location, options?: { focus?: boolean }): Promise<TextDocument | undefined>;
    openUntitled(text: string, language?: string): TextDocument;
    /** The whole text, as a run would get it. */
    sourceOf(document: TextDocument): Source;
    /** What F5 does, to the active document. */
    runActive(mode?: RunMode): Promise<RunResult | undefined>;
    addExtension(extension: EditorExtension): void;
    /** Asked before the editor, for a file from the folder browser, Open or the command line. */
    addOpener(opener: FileOpener): void;
  };

  dialogs: {
    /** Native dialogs, starting in the current folder. Undefined when cancelled. */
    openFile(options: { title: string; filters?: FileFilter[] }): Promise<string | undefined>;
    saveFile(options: {
      title: string;
      name: string;
      filters?: FileFilter[];
    }): Promise<string | undefined>;
    confirm(options: { title: string; detail?: string; action: string }): Promise<boolean>;
    /** Asks for a line of text. If `accept` throws, its message is shown and the dialog stays. */
    prompt(options: {
      title: string;
      label: string;
      value?: string;
      /** How much of the value typing replaces; all of it unless given. */
      selectedLength?: number;
      action: string;
      accept?(text: string): unknown;
    }): Promise<string | undefined>;
    /** At the pointer of a mouse event, or under an element. */
    menu(at: MouseEvent | Element, entries: MenuEntry[]): void;
  };

  notify(message: string, tone?: 'info' | 'warning' | 'error'): void;
  copyText(text: string): void;
  /** Opens an http or https address in the user's browser. */
  openLink(url: string): void;
  editingOf(language: string): LanguageEditing;
  settings: ReadonlySignal<Settings>;
  isDark: ReadonlySignal<boolean>;
  /** The interpreter's current folder. */
  folder: ReadonlySignal<string>;
  /** JSON that is kept between launches. Assign whole new values; give a new shape a new key. */
  remember<Value>(key: string, initial: Value): Signal<Value>;
  /** `tool<typeof import('…/runs-tool.part')>('runs-tool')`; the name must end in `-tool`. */
  tool<Exports>(part: `${string}-tool`): ToolClient<Exports>;
}
