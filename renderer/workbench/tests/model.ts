// The package that the current folder belongs to, and the state of its tests.
import { batch, effect, signal } from '@preact/signals';
import type { ToolClient } from '../../../interpreter/base/tool';
import type { Failure, TestCase } from '../../../interpreter/base/protocol';
import type { PackageInfo } from '../../../interpreter/tools/packages/package-tool.part';
import { fullNameOf } from '../../../interpreter/tools/packages/testing/events';
import type { TestEvent, TestResult } from '../../../interpreter/tools/packages/testing/events';
import type { Workbench } from '../api';

type PackageTool = typeof import('../../../interpreter/tools/packages/package-tool.part');

export type TestStatus = 'unrun' | 'running' | 'passed' | 'warned' | 'failed';

export class TestsModel {
  readonly package = signal<PackageInfo | undefined>(undefined);
  /** Undefined until they have been loaded, which runs the package's code and so is never unasked. */
  readonly tests = signal<TestCase[] | undefined>(undefined);
  /** By full name, as are `current` and `selected`. */
  readonly results = signal<ReadonlyMap<string, TestResult>>(new Map());
  readonly current = signal<string | undefined>(undefined);
  readonly selected = signal<string | undefined>(undefined);
  /** Why the last run could not load or finish. */
  readonly problem = signal<Failure | undefined>(undefined);
  readonly activeRun = signal<AbortController | undefined>(undefined);
  /** How many tests the run in progress has ended, of how many. */
  readonly progress = signal<{ done: number; total: number } | undefined>(undefined);

  constructor(private readonly workbench: Workbench) {
    effect(() => {
      if (workbench.host.generation.value > 0) void this.findPackage(workbench.folder.value);
    });
    // `unlab pkg init` may have been run in a terminal meanwhile.
    window.addEventListener('focus', () => void this.findPackage(workbench.folder.value));
  }

  statusOf(name: string): TestStatus {
    if (this.current.value === name) return 'running';
    const result = this.results.value.get(name);
    if (!result) return 'unrun';
    if (result.failure) return 'failed';
    return result.warning ? 'warned' : 'passed';
  }

  namesWith(status: TestStatus): string[] {
    return (this.tests.value ?? [])
      .map(fullNameOf)
      .filter((name) => this.statusOf(name) === status);
  }

  /** The failed ones first, and otherwise in the order they run in. */
  listed(): TestCase[] | undefined {
    const hasFailed = (test: TestCase): number =>
      Number(this.statusOf(fullNameOf(test)) === 'failed');
    return this.tests.value && [...this.tests.value].sort((a, b) => hasFailed(b) - hasFailed(a));
  }

  /** Without names: all tests. */
  async run(names?: string[]): Promise<void> {
    const folder = this.package.value?.folder;
    if (folder === undefined || this.activeRun.value) return;
    const run = new AbortController();
    batch(() => {
      this.activeRun.value = run;
      this.problem.value = undefined;
      const kept = [...this.results.value].filter(([name]) => names && !names.includes(name));
      this.results.value = new Map(kept);
    });
    const onReport = (event: TestEvent): void => {
      if (!run.signal.aborted) this.take(event, names);
    };
    try {
      if (this.hasUnsavedFilesIn(folder)) await this.workbench.commands.run('file.saveAll');
      const { isStrict } = this.workbench.settings.value;
      await this.tool.runTests(
        { folder, tests: names, isStrict },
        { onReport, signal: run.signal },
      );
    } catch (error) {
      const { message } = error as Error;
      if (!run.signal.aborted) this.problem.value = { message, frames: [], omittedFrames: 0 };
    } finally {
      this.current.value = this.progress.value = undefined;
      this.activeRun.value = undefined;
    }
  }

  stop(): void {
    this.activeRun.peek()?.abort();
  }

  /** Opens the line where the test failed or ended early, or else its definition. */
  reveal(test: TestCase, options: { focus: boolean }): void {
    const result = this.results.value.get(fullNameOf(test));
    const place = result?.failure?.frames[0]?.place ?? result?.warning?.place ?? test.place;
    if (place) void this.workbench.documents.open(place, options);
  }

  private hasUnsavedFilesIn(folder: string): boolean {
    const documents = this.workbench.documents.all.value;
    return documents.some(({ path, isDirty }) => isDirty.value && path.value?.startsWith(folder));
  }

  private get tool(): ToolClient<PackageTool> {
    return this.workbench.tool<PackageTool>('package-tool');
  }

  private async findPackage(folder: string): Promise<void> {
    try {
      const found = await this.tool.findPackage({ folder });
      if (folder !== this.workbench.folder.peek()) return;
      await this.workbench.host.call('setProjectLibraries', { folders: found?.libraries ?? [] });
      if (found?.folder !== this.package.peek()?.folder) this.forgetTests();
      this.package.value = found;
    } catch {
      // The interpreter went away, and its successor is asked again.
    }
  }

  private forgetTests(): void {
    this.stop();
    batch(() => {
      this.tests.value = this.selected.value = this.problem.value = undefined;
      this.results.value = new Map();
    });
  }

  private take(event: TestEvent, names?: string[]): void {
    if (event.type === 'loaded') {
      this.tests.value = event.tests;
      this.progress.value = { done: 0, total: (names ?? event.tests).length };
    } else if (event.type === 'loadFailed') this.problem.value = event.failure;
    else if (event.type === 'started') this.current.value = fullNameOf(event.test);
    else if (event.type === 'ended') this.record(event.result);
  }

  private record(result: TestResult): void {
    const name = fullNameOf(result.test);
    batch(() => {
      this.results.value = new Map(this.results.value).set(name, result);
      this.current.value = undefined;
      const progress = this.progress.value;
      if (progress) this.progress.value = { ...progress, done: progress.done + 1 };
      if (result.failure) this.selected.value ??= name;
    });
  }
}
