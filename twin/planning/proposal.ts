import { checkPlan } from '../../railway/check/check.ts';
import { planDocument, type PlanDocument } from '../../railway/plan/document.ts';
import type { Plan } from '../../railway/plan/plan.ts';
import { readPlanDocument } from '../../railway/plan/read-document.ts';
import { situationDocument } from '../../railway/plan/situation-document.ts';
import type { Problem } from '../../railway/plan/situation.ts';
import type { Railway } from '../../railway/railway.ts';
import { rebase, type Solved } from './rebase.ts';

type Judgement = { readonly plan: Plan; readonly document: PlanDocument } | { readonly reason: string };

/** A solved plan as it can be driven from the present, having passed the checker; or why it cannot be. */
export function judgeProposal(railway: Railway, present: Problem, document: PlanDocument): Judgement {
  try {
    const { problem, plan } = readPlanDocument(railway, document);
    if (JSON.stringify(situationDocument(present)) !== JSON.stringify(situationDocument(problem))) {
      return movedOn(railway, present, { problem, plan }, document);
    }
    const [violation] = checkPlan(present, plan).violations;
    return violation ? { reason: violation.message } : { plan, document };
  } catch (error) {
    // Nothing here touches the state, and no plan is worth stopping the twin for.
    return { reason: error instanceof Error ? error.message : String(error) };
  }
}

function movedOn(
  railway: Railway,
  present: Problem,
  solved: Solved,
  { policy, search, gain }: PlanDocument,
): Judgement {
  const rebased = rebase(railway, present, solved);
  if ('reason' in rebased) return rebased;
  const { plan } = rebased;
  const document = planDocument(present, plan, { railway: railway.name, policy, hold: plan, bound: null, ...search });
  // Holding was solved only for the situation of the request, so the gain over it is the one found then.
  return { plan, document: { ...document, gain } };
}
