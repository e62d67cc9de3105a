import { ownEvent, type PlanFailed, type PlanRequested, type PlanSolved } from '../../railway/events.ts';
import type { Policy } from '../../railway/plan/plan.ts';
import { problemOf } from '../../railway/plan/problem.ts';
import { readSituationDocument } from '../../railway/plan/situation-document.ts';
import type { Railway } from '../../railway/railway.ts';
import type { Seconds } from '../../railway/time.ts';
import type { Brief } from '../../twin/settings.ts';
import { progress } from '../output.ts';
import type { Drafter, Wanted } from './draft.ts';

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

interface Answering extends Omit<Wanted, 'railwayName'> {
  readonly railway: Railway;
  readonly draft: Drafter;
}

/** The journal entry that answers a request. A failure is an answer too: the twin carries on without that plan. */
export async function answer(
  { request, situation }: PlanRequested['data'],
  time: string,
  { railway, draft, ...wanted }: Answering,
): Promise<PlanSolved | PlanFailed> {
  const id = `answer-${request}`;
  try {
    const problem = problemOf(railway, readSituationDocument(railway, situation));
    const { warnings, ...plans } = await draft(problem, { ...wanted, railwayName: railway.name });
    for (const warning of warnings) progress(warning);
    return ownEvent('plan.solved', id, time, { request, ...plans });
  } catch (error) {
    return ownEvent('plan.failed', id, time, {
      request,
      reason: error instanceof Error ? error.message : String(error),
    });
  }
}
