import { checkPlan } from '../../railway/check/check.ts';
import type { PlanDocument } from '../../railway/plan/document.ts';
import { turnTakenBack } from '../../railway/plan/instructions/revision.ts';
import { journeysOf } from '../../railway/plan/journeys.ts';
import type { Plan } from '../../railway/plan/plan.ts';
import { readPlanDocument } from '../../railway/plan/read-document.ts';
import type { Problem } from '../../railway/plan/situation.ts';
import { situationDocument } from '../../railway/plan/situation-document.ts';
import type { Railway } from '../../railway/railway.ts';
import { rebase, type Rebased, type Solved } from './rebase.ts';

/** A proposal is judged again and again while it waits. */
const read = new WeakMap<PlanDocument, { readonly railway: Railway; readonly solved: Solved }>();

/** A solved plan as it would be driven from the present, having passed the checker. It is fresh if nothing has moved since. */
export function fromPresent(
  railway: Railway,
  present: Problem,
  document: PlanDocument,
): { plan: Plan; isFresh: boolean } | { reason: string } {
  if (read.get(document)?.railway !== railway)
    read.set(document, { railway, solved: readPlanDocument(railway, document) });
  const { solved } = read.get(document)!;
  const isFresh =
    present.situation.now === solved.problem.situation.now &&
    JSON.stringify(situationDocument(present)) === JSON.stringify(situationDocument(solved.problem));
  const proposed = isFresh ? checked(present, solved.plan) : rebase(railway, present, solved);
  if ('reason' in proposed) return proposed;
  const turning = turnTakenBack(present, journeysOf(present, proposed.plan));
  if (!turning) return { plan: proposed.plan, isFresh };
  return { reason: `Vehicle ${turning.train ?? turning.id} has begun the turn that the plan takes back.` };
}

function checked(present: Problem, plan: Plan): Rebased {
  const [violation] = checkPlan(present, plan).violations;
  return violation ? { reason: violation.message } : { plan };
}
