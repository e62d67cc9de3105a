import type { PlanSolved } from '../../railway/events.ts';
import { tracksOf } from '../../railway/incident.ts';
import type { PlanDocument, RevisionDocument } from '../../railway/plan/document.ts';
import type { Problem } from '../../railway/plan/situation.ts';
import { digestOf } from '../../railway/room/digest.ts';
import type { Signature } from '../../railway/room/picture.ts';
import type { Seconds } from '../../railway/time.ts';
import { tellPlan } from '../life-cycles.ts';
import { Refusal } from '../refusal.ts';
import { canonical } from '../snapshot.ts';
import type { Option, Proposal } from '../state/planning.ts';
import type { World } from '../world.ts';
import { adopt } from './adopt.ts';
import { giveUp } from './planning.ts';
import { planningView, presentProblem } from './present.ts';
import { judgeProposal, type Sound, whyUndrivable } from './proposal.ts';

const CHECKED_EVERY: Seconds = 30;

/** Trains have moved on while the plan was being made, so it goes further only if it can still be driven. */
export function receivePlan(world: World, { request, plan, alternative }: PlanSolved['data']): void {
  const { planning } = world.state;
  const { pending } = planning;
  if (pending?.request !== request) return;
  tellPlan(pending, 'solve');
  const present = presentProblem(planningView(world), pending.until);
  if ('reason' in present) return giveUp(world, 'expire', present.reason);
  if (world.settings.approval && pending.basis !== basisOf(world)) return overtake(world);
  const tellsNobodyAnything = ({ added, withdrawn }: RevisionDocument): boolean =>
    planning.inForce !== null && added.length + withdrawn.length === 0;
  const waits = (revision: RevisionDocument): boolean => world.settings.approval && !tellsNobodyAnything(revision);
  const result = judgeProposal(world, present, plan, {
    name: request,
    keepsFigures: (revision) => waits(revision) && revision.reason !== 'retimed',
  });
  if (result.verdict !== 'adopt') return giveUp(world, result.verdict, result.reason);
  const revision = result.document.revision!;
  const { reason } = revision;
  const option = optionOf(result, reason === 'retimed' ? result.document : plan);
  if (!waits(revision)) {
    return putInForce(
      world,
      present,
      result,
      option,
      tellsNobodyAnything(revision) ? planning.inForce!.approved : null,
    );
  }
  const other =
    alternative &&
    judgeProposal(world, present, alternative, {
      name: `${request}/alternative`,
      isChosen: true,
      keepsFigures: () => true,
    });
  planning.proposal = {
    ...pending,
    at: world.now,
    checkedAt: world.now,
    plan: option,
    alternative: other?.verdict === 'adopt' && reason !== 'retimed' ? optionOf(other, alternative!) : null,
  };
  Object.assign(planning, { pending: null, failures: 0 });
  world.publish('incidents', 'plan.proposed', { request, reason });
}

/** A proposal stays as it is until it is decided on, is overtaken by news or by time, or can no longer be driven. */
export function watchProposal(world: World): void {
  const { proposal } = world.state.planning;
  if (!proposal) return;
  if (proposal.basis !== basisOf(world)) return overtake(world);
  if (world.now >= proposal.at + world.settings.replanEvery)
    return giveUp(world, 'expire', 'Its figures are out of date.');
  if (world.now < proposal.checkedAt + CHECKED_EVERY) return;
  proposal.checkedAt = world.now;
  const present = presentProblem(world, proposal.until);
  if ('reason' in present) return giveUp(world, 'expire', present.reason);
  const reason = whyUndrivable(world, present, proposal.plan.document);
  if (reason !== null) return giveUp(world, 'expire', reason);
  if (proposal.alternative && whyUndrivable(world, present, proposal.alternative.document) !== null)
    proposal.alternative = null;
}

export function approve(world: World, request: string, isAlternative: boolean, signature: Signature): void {
  const proposal = waiting(world, request);
  const option = isAlternative ? proposal.alternative : proposal.plan;
  if (!option) throw new Refusal('invalid-action', 'this proposal has no alternative that can still be driven');
  const present = presentProblem(world, proposal.until);
  const result =
    'reason' in present ? present : judgeProposal(world, present, option.document, { name: request, isChosen: true });
  if (!('reason' in result)) return putInForce(world, present as Problem, result, option, signature);
  if (isAlternative) proposal.alternative = null;
  else giveUp(world, 'expire', result.reason);
  throw new Refusal('invalid-action', `it can no longer be driven: ${result.reason}`);
}

/** No other is asked for until there is news, or the usual period is up. */
export function reject(world: World, request: string, reason: string): void {
  waiting(world, request);
  giveUp(world, 'reject', reason);
  Object.assign(world.state.planning, { news: false, strayed: false, askedAt: world.now });
}

/** What a plan answers to. An end that the twin puts back by itself is left out, or no proposal would stay to be read. */
export function basisOf({ state }: World): string {
  const confirmed = state.incidents.filter(({ life }) => life === 'confirmed');
  return canonical([
    confirmed.map(({ fault, report }) => [fault.id, fault.kind, tracksOf(fault), report?.start, report?.duration]),
    state.control.changes,
  ]);
}

function overtake(world: World): void {
  giveUp(world, 'expire', 'An incident or a pin has changed since it was asked for.');
  Object.assign(world.state.planning, { news: true, failures: 0 });
}

function waiting({ state: { planning } }: World, request: string): Proposal {
  if (planning.proposal?.request === request) return planning.proposal;
  const { dropped, inForce } = planning;
  if (inForce?.request === request) throw new Refusal('invalid-action', 'that plan is in force already');
  const why = dropped?.request === request ? `: ${dropped.reason}` : '';
  throw new Refusal('invalid-action', `that plan is not waiting for a decision${why}`);
}

/** The figures are those of the request's situation, for which holding and the alternative were solved too. */
function optionOf({ document: { revision }, added }: Sound, solved: PlanDocument): Option {
  return { document: solved, digest: digestOf({ ...solved, revision }), orders: added };
}

function putInForce(
  world: World,
  present: Problem,
  result: Sound,
  { digest }: Option,
  approved: Signature | null,
): void {
  const { planning } = world.state;
  const { request, life, until } = planning.pending ?? planning.proposal!;
  if (world.settings.obeyed) adopt(world, present, result.plan);
  const lastArrival = Math.max(world.now, ...result.plan.vehicles.map(({ runs }) => runs.at(-1)?.arrival ?? 0));
  if (planning.inForce) tellPlan(planning.inForce, 'supersede');
  const withdrawn = result.document.revision!.withdrawn.map(({ text }) => text);
  const issued = [...result.kept, ...result.added];
  const inForce = {
    request,
    life,
    until,
    since: world.now,
    lastArrival,
    issued,
    digest: { ...digest, withdrawn },
    approved,
  };
  tellPlan(inForce, 'adopt');
  Object.assign(planning, { pending: null, proposal: null, inForce, failures: 0 });
  planning.adopted += 1;
  world.publish('plans', 'plan.adopted', result.document, request);
}
