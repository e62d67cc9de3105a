import { ownEvent, type PlanFailed, type PlanRequested, type PlanSolved } from '../../railway/events.ts';
import { planDocument } from '../../railway/plan/document.ts';
import type { Policy } from '../../railway/plan/plan.ts';
import { problemOf } from '../../railway/plan/problem.ts';
import { readSituationDocument } from '../../railway/plan/situation-document.ts';
import type { Railway } from '../../railway/railway.ts';
import type { Seconds } from '../../railway/time.ts';
import { alternativeTo } from '../../rescheduler/alternative.ts';
import type { SearchOptions } from '../../rescheduler/request.ts';
import type { Rescheduler } from '../../rescheduler/reschedule.ts';
import type { Brief } from '../../twin/settings.ts';
import { progress } from '../output.ts';

/** On top of a time limit: a share of it, and at least so many seconds. */
const FOR_ALTERNATIVE = { share: 0.3, seconds: 3 };

export interface ReplanSettings {
  readonly policy: Policy;
  /** The search is limited by work, never by the clock, so that a run can be repeated. */
  readonly work: number;
  /** Event time from a request to its result. */
  readonly latency: Seconds;
  /** Whether the trains follow the plans, which those of a recording cannot. */
  readonly obeyed: boolean;
  readonly seed?: number;
  /** The weights and settings of every request, if not the usual ones. */
  readonly brief?: Brief;
}

export type Solver = Pick<Rescheduler, 'plan' | 'close'>;

interface Answering {
  readonly railway: Railway;
  readonly solver: Solver;
  readonly search: SearchOptions;
  /** For a controller who is to choose. */
  readonly withAlternative?: boolean;
  /** Stands for the measured times, which would make two runs of one recording differ. */
  readonly latency?: Seconds;
}

/** The journal entry that answers a request. A failure is an answer too: the twin carries on without that plan. */
export async function answer(
  { request, situation }: PlanRequested['data'],
  time: string,
  { railway, solver, search, latency, withAlternative }: Answering,
): Promise<PlanSolved | PlanFailed> {
  const id = `answer-${request}`;
  try {
    const problem = problemOf(railway, readSituationDocument(railway, situation));
    const outcome = await solver.plan(problem, search);
    for (const warning of outcome.warnings) progress(warning);
    const times = latency !== undefined && { firstPlanSeconds: latency, seconds: latency };
    const provenance = { ...outcome, ...times, railway: railway.name, policy: search.policy };
    const plan = planDocument(problem, outcome.plan, provenance);
    const other = withAlternative && (await alternativeTo(problem, outcome.plan, solver, deadlineFor(search)));
    const alternative =
      other && planDocument(problem, other, { ...provenance, policy: 'contingency', bound: null, hedging: undefined });
    return ownEvent('plan.solved', id, time, { request, plan, ...(alternative && { alternative }) });
  } catch (error) {
    return ownEvent('plan.failed', id, time, {
      request,
      reason: error instanceof Error ? error.message : String(error),
    });
  }
}

function deadlineFor({ limit, signal }: SearchOptions): () => boolean {
  const seconds =
    'seconds' in limit ? Math.max(FOR_ALTERNATIVE.seconds, FOR_ALTERNATIVE.share * limit.seconds) : Infinity;
  const until = performance.now() + 1000 * seconds;
  return () => signal?.aborted === true || performance.now() > until;
}
