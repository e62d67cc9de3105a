import { randomUUID } from 'node:crypto';
import type { Problem } from '../railway/plan/situation.ts';
import { secondsSince } from './budget.ts';
import type { Job } from './messages.ts';
import type { Outcome, SearchOptions } from './request.ts';
import { Shortlist } from './shortlist.ts';
import { Solving } from './solve.ts';
import { type Ending, SolverPool } from './solver-pool.ts';
import { checkRecorder } from './spans.ts';

/** The share of a time limit, up to half a second, that is kept for sending and checking the last plan. */
const RESERVE = { share: 0.1, seconds: 0.5 };

/** Situation in, checked plan out. The search runs in other threads, so the deadline holds whatever becomes of it. */
export class Rescheduler {
  private readonly pool: SolverPool;

  constructor(pool = new SolverPool()) {
    this.pool = pool;
  }

  async plan(problem: Problem, options: SearchOptions): Promise<Outcome> {
    const began = performance.now();
    const shortlist = new Shortlist(problem);
    const recordCheck = checkRecorder();
    let best = Infinity;
    let firstPlanSeconds: number | undefined;
    const offer: Shortlist['offer'] = (policy, plan, rank, hedging) => {
      recordCheck(policy, () => shortlist.offer(policy, plan, rank, hedging));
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
    { policy, limit, seed = 1, threads = 1, signal, onImproved }: SearchOptions,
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
    const runs = Array.from({ length: policy === 'optimise' ? threads : 1 }, (_, thread) => {
      const job = {
        problem,
        policy,
        seed: seed + 7919 * thread,
        limit: own,
        channel,
        isFollowed: 'seconds' in limit || !!signal || !!onImproved,
      };
      return this.pool.run(job, deadline.signal, (report) => offer(report.policy, report.plan, thread, report.hedging));
    });
    try {
      return await Promise.all(runs);
    } finally {
      clearTimeout(timer);
      signal?.removeEventListener('abort', stop);
    }
  }
}
