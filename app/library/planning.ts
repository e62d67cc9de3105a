import { z } from 'zod';
import { incidentsIn, incidentsSchema } from '../../connectors/incidents/read-incidents.ts';
import type { IncidentReport } from '../../railway/incident-report.ts';
import { planDocument, type PlanDocument } from '../../railway/plan/document.ts';
import { readPlanDocument } from '../../railway/plan/read-document.ts';
import { Rescheduler } from '../../rescheduler/reschedule.ts';
import { checkStart } from '../incident-options.ts';
import { progress } from '../output.ts';
import { problemAt } from '../problem-at.ts';
import { instantOn } from '../time-option.ts';
import { verdictOn, type Verdict } from '../verdict.ts';
import { callback, checked, faultAt, searchSchema, type Search } from './arguments.ts';
import { modelOf, type Railway } from './railway.ts';

export interface PlanOptions extends Search {
  /** Now, like `2026-03-02 08:00`. Trains are taken to have run to time until then. */
  readonly at: string;
  readonly until?: string;
  /** As the entries of an incidents file. */
  readonly incidents?: readonly IncidentReport[];
  /** How long to search, unless `work` is given. The default is 10. */
  readonly seconds?: number;
  readonly threads?: number;
  /** Ends the search, and the best plan so far is the answer. */
  readonly signal?: AbortSignal;
  /** Hears the score of each checked plan that beats the last. */
  readonly onImproved?: (score: number, seconds: number) => void;
}

const optionsSchema = searchSchema
  .extend({
    at: z.string(),
    until: z.string().optional(),
    incidents: z.array(z.unknown()).pipe(incidentsSchema).default([]),
    seconds: z
      .number()
      .positive()
      .max(24 * 3600)
      .optional(),
    threads: z.int().min(1).max(8).optional(),
    signal: z.instanceof(AbortSignal).optional(),
    onImproved: callback<PlanOptions['onImproved']>(),
  })
  .refine(({ work, seconds }) => work === undefined || seconds === undefined, 'give work or seconds, not both');

/** One checked plan, as `turnback plan --out` writes it. */
export async function plan(railway: Railway, options: PlanOptions): Promise<PlanDocument> {
  const model = modelOf(railway);
  const asked = checked(optionsSchema, options);
  const { incidents, work, seconds = 10, policy } = asked;
  const reported = incidentsIn(
    { value: incidents, fault: (path, cause) => faultAt(['incidents', ...path], cause) },
    model,
  );
  for (const incident of reported) checkStart(incident, model, instantOn(model, asked.at));
  const problem = await problemAt(model, asked, { reported });
  const rescheduler = new Rescheduler();
  try {
    const outcome = await rescheduler.plan(problem, { ...asked, limit: work === undefined ? { seconds } : { work } });
    outcome.warnings.forEach(progress);
    return planDocument(problem, outcome.plan, { ...outcome, policy, railway: model.name });
  } finally {
    await rescheduler.close();
  }
}

/** Every rule that a plan breaks, and its score, as `turnback check --json` gives them. */
export function check(railway: Railway, document: unknown): Verdict {
  const model = modelOf(railway);
  return verdictOn(model, readPlanDocument(model, document));
}
