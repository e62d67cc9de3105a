import { createRequire } from 'node:module';
import { Worker } from 'node:worker_threads';
import type { Job, Report } from './messages.ts';

/** V8 lets a heap that may pass 2 GB grow fourfold between collections, and a smaller one twofold at most. */
export const THREAD_LIMITS = { maxOldGenerationSizeMb: 1536 };

type News = Exclude<Report, { kind: 'done' }>;

export type Ending =
  | { readonly kind: 'done'; readonly bound: number | null }
  | { readonly kind: 'died'; readonly reason: string }
  | { readonly kind: 'stopped' };

/** Solver threads, kept between jobs. One that dies or is stopped is never used again. */
export class SolverPool {
  private readonly script: string | URL;
  private readonly idle = new Set<Worker>();
  private readonly busy = new Set<Worker>();

  constructor(script: string | URL = createRequire(import.meta.url).resolve('#solver-thread')) {
    this.script = script;
  }

  /** Has so many threads load their code, ready for a job. */
  prepare(threads: number): void {
    while (this.idle.size + this.busy.size < threads) {
      const worker = this.start();
      worker.unref();
      this.idle.add(worker);
    }
  }

  /** Never rejects. Aborting `stop` ends the thread at once, even in the middle of a solve. */
  run(job: Job, stop: AbortSignal, onNews: (report: News) => void): Promise<Ending> {
    if (stop.aborted) return Promise.resolve({ kind: 'stopped' });
    const [worker = this.start()] = this.idle;
    this.idle.delete(worker);
    this.busy.add(worker);
    worker.ref();

    return new Promise((resolve) => {
      const end = (ending: Ending): void => {
        worker.off('message', onMessage).off('error', onError).off('exit', onExit).unref();
        stop.removeEventListener('abort', onStop);
        this.busy.delete(worker);
        if (ending.kind === 'done') this.idle.add(worker);
        else void worker.terminate();
        resolve(ending);
      };
      const onMessage = (report: Report): void => {
        if (report.kind === 'done') end(report);
        else onNews(report);
      };
      const onError = (error: unknown): void =>
        end({ kind: 'died', reason: error instanceof Error ? error.message : String(error) });
      const onExit = (code: number): void => end({ kind: 'died', reason: `it exited with status ${code}` });
      const onStop = (): void => end({ kind: 'stopped' });
      worker.on('message', onMessage).on('error', onError).on('exit', onExit);
      stop.addEventListener('abort', onStop);
      worker.postMessage(job);
    });
  }

  async close(): Promise<void> {
    await Promise.all([...this.idle, ...this.busy].map((worker) => worker.terminate()));
  }

  private start(): Worker {
    const worker = new Worker(this.script, { resourceLimits: THREAD_LIMITS });
    const forget = (): void => void this.idle.delete(worker);
    return worker.on('error', forget).on('exit', forget);
  }
}
