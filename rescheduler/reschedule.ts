import { randomUUID } from 'node:crypto';
import { threadId } from 'node:worker_threads';
import { normalDayOf } from '../railway/passengers/forecast.ts';
import type { Policy } from '../railway/plan/plan.ts';
import type { Problem } from '../railway/plan/situation.ts';
import { secondsSince } from './budget.ts';
import { CheckDesk } from './check-desk.ts';
import type { Job } from './messages.ts';
import { isForPassengers } from './passengers/pricing.ts';
import type { Outcome, SearchOptions } from './request.ts';
import { Shortlist } from './shortlist.ts';
import { Solving } from './solve.ts';
import { type Ending, SolverPool } from './solver-pool.ts';

/** The share of a time limit, up to half a second, that is kept for sending and checking the last plan. */
const RESERVE = { share: 0.1, seconds: 0.5 };
/** As a share of a time limit, on hearing of each plan. A later thread would do little but make the baselines again. */
const OTHERS_START_BY: Readonly<Record<Policy, number>> = { hold: 0.15, contingency: 0.5, optimise: 0.5 };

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
    let playbook: Outcome['playbook'];
    const offer: Shortlist['offer'] = (policy, plan, rank, hedging) => {
      const from = Date.now();
      shortlist.offer(policy, plan, rank, hedging);
      options.onStage?.({ name: 'check', policy, thread: threadId, from, until: Date.now() });
      const page = policy === 'contingency' && shortlist.best(policy);
      if (page) playbook ??= { plan: page.plan, seconds: secondsSince(began) };
      const objective = shortlist.best(options.policy)?.objective ?? Infinity;
      if (objective >= best) return;
      best = objective;
      firstPlanSeconds ??= secondsSince(began);
      options.onImproved?.(objective, secondsSince(began));
    };

    const endings = await this.search(problem, options, offer);
    // There is no answer without the baselines.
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
      playbook,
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
    let [isDue, isOnPlaybook] = [false, false];
    // A large railway's playbook can outlast the limit. It is waited for, or it would only be begun again.
    const stop = (): void => {
      isDue = true;
      if (!isOnPlaybook) deadline.abort();
    };
    const timer = 'seconds' in limit ? setTimeout(stop, limit.seconds * 1000) : undefined;
    if (signal?.aborted) stop();
    signal?.addEventListener('abort', stop);

    const searchFor = (seconds: number): number => seconds - Math.min(RESERVE.seconds, RESERVE.share * seconds);
    const own: Job['limit'] = 'work' in limit ? limit : { deadline: Date.now() + 1000 * searchFor(limit.seconds) };
    const channel = 'seconds' in limit && threads > 1 ? randomUUID() : undefined;
    const isFollowed = 'seconds' in limit || !!signal || !!onImproved;
    const began = performance.now();
    const hasTimeFor = (heard: Policy): boolean =>
      'work' in limit || secondsSince(began) < OTHERS_START_BY[heard] * limit.seconds;
    const desk = new CheckDesk();
    const others: Promise<Ending>[] = [];
    const run = (thread: number): Promise<Ending> => {
      const job = { problem, policy, seed: seed + 7919 * thread, limit: own, channel, isFollowed, desk: desk.memory };
      return this.pool.run(job, deadline.signal, (report) => {
        if (report.kind === 'stage') return onStage?.(report.stage);
        if (report.policy !== 'hold') isOnPlaybook = false;
        else if (thread === 0) isOnPlaybook = true;
        const from = Date.now();
        offer(report.policy, report.plan, thread, report.hedging);
        desk.noteChecked(from, Date.now());
        if (isDue) stop();
        else if (hasTimeFor(report.policy)) startOthers();
      });
    };
    // They would only take cores from the first plan, which each would make again.
    const startOthers = (): void => {
      while (policy === 'optimise' && others.length < threads - 1) others.push(run(others.length + 1));
    };
    try {
      const first = run(0);
      // Scoring needs it, and this thread has nothing else to do yet.
      if (isForPassengers(problem)) normalDayOf(problem);
      const ending = await first;
      isOnPlaybook = false;
      if (isDue) stop();
      else if (hasTimeFor('optimise')) startOthers();
      return [ending, ...(await Promise.all(others))];
    } finally {
      deadline.abort();
      clearTimeout(timer);
      signal?.removeEventListener('abort', stop);
    }
  }
}
