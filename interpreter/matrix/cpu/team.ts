// Shares rounds of work between the calling thread and worker threads.
import { MessageChannel, Worker, type MessagePort } from 'node:worker_threads';
import { ScriptError } from '../../base/failures.part';
import { partPath } from '../../base/parts';
import { Board } from './board';
import { PAGE_BYTES } from './code/wasm';
import type { Heap } from './heap';
import type { News, Runner } from './runner';

export interface WorkerSetup {
  readonly memory: WebAssembly.Memory;
  readonly board: SharedArrayBuffer;
  /** The address of the machine code that runs records, if there is any. */
  readonly driver: number | undefined;
  readonly news: MessagePort;
}

/** By default each thread reserves hundreds, which under `ulimit -v` is too much for many cores. */
const CODE_MB = 16;

export class Team {
  driver: number | undefined;
  private readonly board = new Board();
  private readonly ports: MessagePort[] = [];
  /** By subject, the latest news, for workers that start later. */
  private readonly told = new Map<number | string, News>();
  private newsCount = 0;

  constructor(
    private readonly runner: Runner,
    private readonly heap: Heap,
    private readonly threads: number,
  ) {}

  tell(news: News): void {
    this.runner.hear(news);
    this.told.set('blas' in news ? 'blas' : news.number, news);
    this.newsCount++;
    for (const port of this.ports) port.postMessage(news);
  }

  /** Starts workers until there are so many, or enough. It does not wait for them. */
  hire(workers: number): void {
    while (this.ports.length < Math.min(workers, this.threads - 1)) {
      const { port1, port2 } = new MessageChannel();
      this.ports.push(port1);
      for (const news of this.told.values()) port1.postMessage(news);
      const { heap, board, driver } = this;
      const workerData: WorkerSetup = {
        memory: heap.memory,
        board: board.buffer,
        driver,
        news: port2,
      };
      const worker = new Worker(partPath('cpu-worker'), {
        execArgv: [],
        workerData,
        transferList: [port2],
        resourceLimits: { codeRangeSizeMb: CODE_MB },
      });
      // A worker that cannot start claims no pieces, so the others do them.
      worker.on('error', () => {});
      worker.unref();
    }
  }

  /** `list` is the index of the word where the addresses of the pieces' records are listed. */
  run(list: number, pieces: number): void {
    const { board, runner } = this;
    const { integers } = runner;
    if (this.ports.length < pieces - 1) this.hire(pieces - 1);
    board.post(list, pieces, this.heap.size / PAGE_BYTES, this.newsCount);
    let own = 0;
    let isSound: boolean;
    try {
      for (let piece = 0; piece >= 0; piece = board.claim(true)) {
        own++;
        runner.run(integers[list + piece] >>> 0);
      }
    } catch (error) {
      // No worker may be left writing to memory that is about to be freed.
      own += board.withdraw();
      throw error;
    } finally {
      isSound = board.awaitDone(pieces - own);
    }
    if (!isSound) {
      throw new ScriptError(
        'a thread of the matrix engine failed',
        'UNLAB_THREADS=1 does without them',
      );
    }
  }
}
