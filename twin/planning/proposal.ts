import { objectiveOf, round } from '../../railway/check/evaluate.ts';
import { planDocument, type PlanDocument, type RevisionDocument } from '../../railway/plan/document.ts';
import { instructionsFor } from '../../railway/plan/instructions/instructions.ts';
import { pinAgainst } from '../../railway/plan/instructions/refusing.ts';
import { type Issued, revisionOf } from '../../railway/plan/instructions/revision.ts';
import { instructionDocuments } from '../../railway/plan/instructions-document.ts';
import { journeysOf } from '../../railway/plan/journeys.ts';
import type { Plan } from '../../railway/plan/plan.ts';
import type { Problem } from '../../railway/plan/situation.ts';
import type { Order } from '../state/planning.ts';
import type { World } from '../world.ts';
import { fromPresent } from './from-present.ts';
import { incumbentOf } from './incumbent.ts';
import { orderOf } from './planning.ts';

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
  /** Whether it is only to be shown, with the solver's figures. Working them out again takes longer than all the rest. */
  readonly keepsFigures?: (revision: RevisionDocument) => boolean;
}

interface Chosen extends Pick<RevisionDocument, 'reason' | 'gain'> {
  readonly plan: Plan;
}

/** What is to be in force from the present: a solved plan, or the old one with new times. Either has passed the checker. */
export function judgeProposal(
  world: World,
  present: Problem,
  solved: PlanDocument,
  { name, isChosen, keepsFigures }: Asked,
): Judgement {
  return orReason<Judgement>(() => {
    const proposed = fromPresent(world.railway, present, solved);
    if ('reason' in proposed) return { verdict: 'expire', ...proposed };
    const reason = world.state.planning.inForce ? 'approved' : 'first';
    const chosen = isChosen
      ? ({ plan: proposed.plan, reason, gain: null } as const)
      : choose(world, present, proposed.plan, solved);
    if (!('plan' in chosen)) return chosen;
    const { revision, ...orders } = ordersFor(world, present, chosen, name);
    const isAsSolved = (proposed.isFresh && chosen.plan === proposed.plan) || keepsFigures?.(revision);
    const document = { ...(isAsSolved ? solved : rewritten(present, chosen, solved)), revision };
    return { verdict: 'adopt', plan: chosen.plan, document, ...orders };
  });
}

/** Null if the plan can still be driven. */
export function whyUndrivable({ railway }: World, present: Problem, solved: PlanDocument): string | null {
  const proposed = orReason(() => fromPresent(railway, present, solved));
  return 'reason' in proposed ? proposed.reason : null;
}

/** Nothing that it runs touches the state, and no plan is worth stopping the twin for. */
function orReason<Result>(judge: () => Result): Result | { verdict: 'expire'; reason: string } {
  try {
    return judge();
  } catch (error) {
    return { verdict: 'expire', reason: error instanceof Error ? error.message : String(error) };
  }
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
  const old = objectiveOf(present, incumbent.plan);
  // A plan that was chosen over scenarios may save more over them all than it does if the end is the expected one.
  const overScenarios = (solved.uncertainty?.savedOverHolding ?? solved.gain.objective) - solved.gain.objective;
  const gain = round(old - objectiveOf(present, plan) + Math.max(0, overScenarios));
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

function ordersFor(
  { state, settings }: World,
  present: Problem,
  { plan, reason, gain }: Chosen,
  name: string,
): Pick<Sound, 'kept' | 'added'> & { revision: RevisionDocument } {
  const journeys = journeysOf(present, plan);
  const instructions = instructionsFor(present, journeys);
  const earlier = settings.obeyed ? (state.planning.inForce?.issued ?? []) : [];
  const { added, withdrawn, kept } = revisionOf(present, journeys, instructions, earlier);
  const told = (issued: readonly Issued[]): RevisionDocument['added'] =>
    issued.map(({ kind, text }) => ({ kind, text }));
  const revision = { reason, gain, added: told(added), withdrawn: told(withdrawn), kept: kept.length };
  // A document's deadlines keep to the rate of instructions.
  const deadlines = new Map(
    instructionDocuments(present, instructions).map(({ text, deadline }) => [text, Date.parse(deadline) / 1000]),
  );
  const orders = added.map((issued, index) => {
    const id = `${name}/${index + 1}`;
    const deadline = deadlines.get(issued.text) ?? issued.takesEffect - present.rules.leadTime;
    return orderOf(issued, id, deadline, pinAgainst(present, journeys, issued, id));
  });
  return { revision, kept, added: orders };
}
