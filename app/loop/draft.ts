import type { PlanSolved } from '../../railway/events.ts';
import { planDocument } from '../../railway/plan/document.ts';
import type { Problem } from '../../railway/plan/situation.ts';
import type { Seconds } from '../../railway/time.ts';
import { alternativeTo } from '../../rescheduler/alternative.ts';
import type { Outcome, SearchOptions } from '../../rescheduler/request.ts';
import type { Rescheduler } from '../../rescheduler/reschedule.ts';

/** On top of a time limit: a share of it, and at least so many seconds. */
const FOR_ALTERNATIVE = { share: 0.3, seconds: 3 };

export type Solver = Pick<Rescheduler, 'plan' | 'close'>;

export interface Wanted {
  readonly railwayName: string;
  readonly search: Omit<SearchOptions, 'onImproved'>;
  /** For a controller who is to choose. */
  readonly withAlternative?: boolean;
  /** Stands for the measured times, which would make two runs of one recording differ. */
  readonly latency?: Seconds;
}

export interface Draft extends Omit<PlanSolved['data'], 'request'> {
  readonly warnings: readonly string[];
}

export type Drafter = (problem: Problem, wanted: Wanted) => Promise<Draft>;

/** Solves a problem and writes out its plans. The checking, scoring and writing are done on the caller's thread. */
export function draftingWith(solver: Solver): Drafter {
  return async (problem, { railwayName, search, latency, withAlternative }) => {
    const outcome = await solver.plan(problem, search);
    const times = latency !== undefined && { firstPlanSeconds: latency, seconds: latency };
    const provenance = { ...outcome, ...times, railway: railwayName, policy: search.policy };
    const plan = planDocument(problem, outcome.plan, provenance);
    const other = withAlternative && (await alternativeTo(problem, outcome, solver, deadlineFor(search, outcome)));
    const alternative =
      other && planDocument(problem, other, { ...provenance, policy: 'contingency', bound: null, hedging: undefined });
    return { plan, ...(alternative && { alternative }), warnings: outcome.warnings };
  };
}

/** Each try takes about as long as the playbook did, so none begins that would end too late. */
function deadlineFor({ limit, signal }: SearchOptions, { playbook }: Outcome): () => boolean {
  const seconds =
    'seconds' in limit ? Math.max(FOR_ALTERNATIVE.seconds, FOR_ALTERNATIVE.share * limit.seconds) : Infinity;
  const until = performance.now() + 1000 * (seconds - (playbook?.seconds ?? 0));
  return () => signal?.aborted === true || performance.now() > until;
}
