import { randomUUID } from 'node:crypto';
import { threadId } from 'node:worker_threads';
import { normalDayOf } from '../railway/passengers/forecast.ts';
import type { Problem } from '../railway/plan/situation.ts';
import { secondsSince } from './budget.ts';
import type { Job } from './messages.ts';
import type { Outcome, SearchOptions } from './request.ts';
import { Shortlist } from './shortlist.ts';
import { Solving } from './solve.ts';
import { type Ending, SolverPool } from './solver-pool.ts';

/** The share of a time limit, up to half a second, that is kept for sending and checking the last plan. */
const RESERVE = { share: 0.1, seconds: 0.5 };

/** Situation in, checked plan out. The search runs in other threads, so the deadline holds whatever becomes of it. */
export class Rescheduler {
  private readonly pool: SolverPool;

  constructor(pool = new SolverPool()) {
    this.pool = pool;
  }

  /** For a caller that has the problem still to gather: the threads start meanwhile. */
  prepare(threads: number): this {
    this.pool.prepare(threads);
    return this;
  }

  async plan(problem: Problem, options: SearchOptions): Promise<Outcome> {
    const began = performance.now();
    const shortlist = new Shortlist(problem);
    let best = Infinity;
    let firstPlanSeconds: number | undefined;
    const offer: Shortlist['offer'] = (policy, plan, rank, hedging) => {
      const from = Date.now();
      shortlist.offer(policy, plan, rank, hedging);
      options.onStage?.({ name: 'check', policy, thread: threadId, from, until: Date.now() });
      const objective = shortlist.best(options.policy)?.objective ?? Infinity;
      if (objective >= best) return;
      best = objective;
      firstPlanSeconds ??= secondsSince(began);
      options.onImproved?.(objective, secondsSince(began));
    };

    const endings = await this.search(problem, options, offer);
    // The baselines are quick, so if no thread got as far as them they are made here.
    if (!shortlist.hasHeardFrom(options.policy === 'hold' ? 'hold' : 'contingency')) {
      const solving = new Solving(problem);
      offer('hold', solving.hold(), 0);
      if (options.policy !== 'hold') offer('contingency', solving.contingency(), 0);
    }

    const chosen = shortlist.best(options.policy);
    if (!chosen) throw new Error(`there is no plan: ${[...shortlist.refusals].join('; ')}`);
    const bounds = endings.flatMap((ending) => (ending.kind === 'done' && ending.bound !== null ? [ending.bound] : []));
    const deaths = endings.flatMap((ending) =>
      ending.kind === 'died' ? [`a solver thread died: ${ending.reason}`] : [],
    );
    return {
      plan: chosen.plan,
      hold: (shortlist.best('hold') ?? chosen).plan,
      bound: bounds.length > 0 ? Math.min(chosen.objective, Math.round(Math.max(...bounds) * 1000) / 1000) : null,
      hedging: chosen.hedging,
      firstPlanSeconds: firstPlanSeconds!,
      seconds: secondsSince(began),
      warnings: [...deaths, ...shortlist.refusals],
    };
  }

  close(): Promise<void> {
    return this.pool.close();
  }

  private async search(
    problem: Problem,
    { policy, limit, seed = 1, threads = 1, signal, onImproved, onStage }: SearchOptions,
    offer: Shortlist['offer'],
  ): Promise<Ending[]> {
    const deadline = new AbortController();
    const stop = (): void => deadline.abort();
    const timer = 'seconds' in limit ? setTimeout(stop, limit.seconds * 1000) : undefined;
    if (signal?.aborted) stop();
    signal?.addEventListener('abort', stop);

    const searchFor = (seconds: number): number => seconds - Math.min(RESERVE.seconds, RESERVE.share * seconds);
    const own: Job['limit'] = 'work' in limit ? limit : { deadline: Date.now() + 1000 * searchFor(limit.seconds) };
    const channel = 'seconds' in limit && threads > 1 ? randomUUID() : undefined;
    const isFollowed = 'seconds' in limit || !!signal || !!onImproved;
    const others: Promise<Ending>[] = [];
    const run = (thread: number): Promise<Ending> => {
      const job = { problem, policy, seed: seed + 7919 * thread, limit: own, channel, isFollowed };
      return this.pool.run(job, deadline.signal, (report) => {
        if (report.kind === 'stage') return onStage?.(report.stage);
        offer(report.policy, report.plan, thread, report.hedging);
        startOthers();
      });
    };
    // They would only take cores from the first plan, which each would make again.
    const startOthers = (): void => {
      while (policy === 'optimise' && others.length < threads - 1) others.push(run(others.length + 1));
    };
    try {
      const first = run(0);
      // Scoring needs it, and this thread has nothing else to do yet.
      normalDayOf(problem);
      const ending = await first;
      startOthers();
      return [ending, ...(await Promise.all(others))];
    } finally {
      stop();
      clearTimeout(timer);
      signal?.removeEventListener('abort', stop);
    }
  }
}
