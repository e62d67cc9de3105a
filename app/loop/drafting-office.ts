import { createRequire } from 'node:module';
import { Worker } from 'node:worker_threads';
import type { Problem } from '../../railway/plan/situation.ts';
import type { Stage } from '../../rescheduler/request.ts';
import { THREAD_LIMITS } from '../../rescheduler/solver-pool.ts';
import type { Draft, Drafter, Wanted } from './draft.ts';

/** To the thread: a problem, or word to answer with what it has. */
export type Commission = { readonly problem: Problem; readonly wanted: Wanted } | 'stop';
export type Reply = { readonly stage: Stage } | { readonly draft: Draft } | { readonly failure: string };

/**
 * Drafts in a thread of its own, one problem at a time. Scoring one plan for a large railway takes a second, for which a
 * live twin cannot wait. A thread that dies fails its draft, and the next gets a new one.
 */
export class DraftingOffice {
  private readonly script: string | URL;
  private thread: Worker | undefined;

  constructor(script: string | URL = createRequire(import.meta.url).resolve('#drafting-thread')) {
    this.script = script;
  }

  readonly draft: Drafter = (problem, { search: { signal, onStage, ...search }, ...wanted }) => {
    const thread = (this.thread ??= this.start());
    const send = (commission: Commission): void => thread.postMessage(commission);
    const stop = (): void => send('stop');
    return new Promise((resolve, reject) => {
      const hear = (reply: Reply): void => {
        if ('stage' in reply) return onStage?.(reply.stage);
        thread.off('message', hear).off('error', die).off('exit', die).unref();
        signal?.removeEventListener('abort', stop);
        if ('draft' in reply) resolve(reply.draft);
        else reject(new Error(reply.failure));
      };
      const die = (cause: Error | number): void =>
        hear({ failure: `the planning thread ended: ${cause instanceof Error ? cause.message : `status ${cause}`}` });
      send({ problem, wanted: { ...wanted, search } });
      thread.on('message', hear).on('error', die).on('exit', die).ref();
      signal?.addEventListener('abort', stop);
      if (signal?.aborted) stop();
    });
  };

  async close(): Promise<void> {
    await this.thread?.terminate();
  }

  private start(): Worker {
    const thread = new Worker(this.script, { resourceLimits: THREAD_LIMITS });
    const forget = (): void => {
      if (this.thread === thread) this.thread = undefined;
    };
    return thread.on('error', forget).on('exit', forget);
  }
}
