import { checkPlan } from '../../railway/check/check.ts';
import { evaluate, round } from '../../railway/check/evaluate.ts';
import { planDocument, type PlanDocument, type RevisionDocument } from '../../railway/plan/document.ts';
import { instructionsFor } from '../../railway/plan/instructions/instructions.ts';
import { pinAgainst } from '../../railway/plan/instructions/refusing.ts';
import { type Issued, revisionOf, turnTakenBack } from '../../railway/plan/instructions/revision.ts';
import { journeysOf } from '../../railway/plan/journeys.ts';
import type { Plan } from '../../railway/plan/plan.ts';
import { readPlanDocument } from '../../railway/plan/read-document.ts';
import type { Problem } from '../../railway/plan/situation.ts';
import { situationDocument } from '../../railway/plan/situation-document.ts';
import type { Order } from '../state/planning.ts';
import type { World } from '../world.ts';
import { incumbentOf } from './incumbent.ts';
import { orderOf } from './planning.ts';
import { rebase } from './rebase.ts';

/** A plan for the present that has passed the checker, with the instructions that it keeps and adds. */
export interface Sound {
  readonly verdict: 'adopt';
  readonly plan: Plan;
  readonly document: PlanDocument;
  readonly kept: readonly Order[];
  readonly added: readonly Order[];
}

export type Judgement = Sound | { readonly verdict: 'expire' | 'decline'; readonly reason: string };

interface Asked {
  /** What the ids of its instructions begin with. */
  readonly name: string;
  /** By a controller, so that it need gain nothing. */
  readonly isChosen?: boolean;
}

interface Chosen extends Pick<RevisionDocument, 'reason' | 'gain'> {
  readonly plan: Plan;
}

/** What is to be in force from the present: a solved plan, or the old one with new times. Either has passed the checker. */
export function judgeProposal(
  world: World,
  present: Problem,
  document: PlanDocument,
  { name, isChosen }: Asked,
): Judgement {
  try {
    const solved = readPlanDocument(world.railway, document);
    const isFresh = JSON.stringify(situationDocument(present)) === JSON.stringify(situationDocument(solved.problem));
    const proposed = isFresh ? checked(present, solved.plan) : rebase(world.railway, present, solved);
    if (!('plan' in proposed)) return { verdict: 'expire', ...proposed };
    const turning = turnTakenBack(present, journeysOf(present, proposed.plan));
    if (turning)
      return {
        verdict: 'expire',
        reason: `Vehicle ${turning.train ?? turning.id} has begun the turn that the plan takes back.`,
      };
    const reason = world.state.planning.inForce ? 'approved' : 'first';
    const chosen = isChosen
      ? ({ plan: proposed.plan, reason, gain: null } as const)
      : choose(world, present, proposed.plan, document);
    if (!('plan' in chosen)) return chosen;
    return adopted(
      world,
      present,
      chosen,
      isFresh && chosen.plan === solved.plan ? document : rewritten(present, chosen, document),
      name,
    );
  } catch (error) {
    // Nothing here touches the state, and no plan is worth stopping the twin for.
    return { verdict: 'expire', reason: error instanceof Error ? error.message : String(error) };
  }
}

function checked(present: Problem, plan: Plan): { plan: Plan } | { reason: string } {
  const [violation] = checkPlan(present, plan).violations;
  return violation ? { reason: violation.message } : { plan };
}

/** Every changed instruction costs a call, so a small gain is not worth having. */
function choose(
  world: World,
  present: Problem,
  plan: Plan,
  solved: PlanDocument,
): Chosen | { verdict: 'decline'; reason: string } {
  const { state, settings } = world;
  if (!state.planning.inForce || !settings.obeyed) return { plan, reason: 'first', gain: null };
  // Its times and its pusher depend on where the failed train has got to, so no earlier plan holds for it.
  const isWithdrawing = [...state.roster.values()].some(({ failure }) => failure?.out === false);
  if (isWithdrawing) return { plan, reason: 'withdrawal', gain: null };
  const incumbent = incumbentOf(world, present);
  if (!incumbent) return { plan, reason: 'undrivable', gain: null };
  const old = evaluate(present, incumbent.plan).objective;
  // A plan that was chosen over scenarios may save more over them all than it does if the end is the expected one.
  const overScenarios = (solved.uncertainty?.savedOverHolding ?? solved.gain.objective) - solved.gain.objective;
  const gain = round(old - evaluate(present, plan).objective + Math.max(0, overScenarios));
  if (gain > settings.brief.leastGain * old) return { plan, reason: 'gain', gain };
  if (incumbent.slip >= settings.strayAfter) return { plan: incumbent.plan, reason: 'retimed', gain: 0 };
  const least = `${round(100 * settings.brief.leastGain)}%`;
  return {
    verdict: 'decline',
    reason: `It would gain ${Math.round(Math.max(0, gain))} on a score of ${Math.round(old)}, which is not over ${least}.`,
  };
}

/** Holding and the scenarios were solved only for the situation of the request, so their figures are the ones found then. */
function rewritten(present: Problem, { plan, reason }: Chosen, solved: PlanDocument): PlanDocument {
  const { railway, policy, search, gain, uncertainty } = solved;
  const document = planDocument(present, plan, {
    railway: railway ?? undefined,
    policy,
    hold: plan,
    bound: null,
    ...search,
  });
  return reason === 'retimed' ? document : { ...document, gain, uncertainty };
}

function adopted(
  { state, settings }: World,
  present: Problem,
  { plan, reason, gain }: Chosen,
  document: PlanDocument,
  name: string,
): Sound {
  const journeys = journeysOf(present, plan);
  const earlier = settings.obeyed ? (state.planning.inForce?.issued ?? []) : [];
  const { added, withdrawn, kept } = revisionOf(present, journeys, instructionsFor(present, journeys), earlier);
  const told = (issued: readonly Issued[]): RevisionDocument['added'] =>
    issued.map(({ kind, text }) => ({ kind, text }));
  const revision = { reason, gain, added: told(added), withdrawn: told(withdrawn), kept: kept.length };
  // The document's deadlines keep to the rate of instructions.
  const deadlines = new Map(document.instructions.map(({ text, deadline }) => [text, Date.parse(deadline) / 1000]));
  const orders = added.map((issued, index) => {
    const id = `${name}/${index + 1}`;
    const deadline = deadlines.get(issued.text) ?? issued.takesEffect - present.rules.leadTime;
    return orderOf(issued, id, deadline, pinAgainst(present, journeys, issued, id));
  });
  return { verdict: 'adopt', plan, document: { ...document, revision }, kept, added: orders };
}
