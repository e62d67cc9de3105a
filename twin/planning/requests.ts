import { windowEnd } from '../../railway/plan/booked.ts';
import { PAST_DEADLINE } from '../../railway/plan/settings.ts';
import type { Problem } from '../../railway/plan/situation.ts';
import { situationDocument } from '../../railway/plan/situation-document.ts';
import type { Instant, Seconds } from '../../railway/time.ts';
import { tellPlan } from '../life-cycles.ts';
import { tidyRoster } from '../roster/muster.ts';
import { isUnderWay } from '../state/train.ts';
import { anyFeedLive } from '../trains/feeds.ts';
import type { World } from '../world.ts';
import { basisOf, watchProposal } from './approval.ts';
import { giveUp } from './planning.ts';
import { planningView, presentProblem } from './present.ts';
import { currentIncidents, recoveryDeadline } from './situation.ts';

const LONGEST_WINDOW: Seconds = 3 * 3600;
/** An incident that is declared ahead is planned for from this long before it starts. */
const PLANNED_AHEAD: Seconds = 3600;
/** After a request that came to nothing. It doubles with each further one, but the trains move on and the next may do. */
const RETRY_AFTER = { first: 15, longest: 120 } satisfies Record<string, Seconds>;

/** Asks for a plan if one is needed. Only one request is out at a time, and news gathers into the next. */
export function considerReplanning(world: World): void {
  const { state, settings, now } = world;
  const { planning } = state;
  if (planning.pending && now >= planning.askedAt + settings.requestTimeout + settings.approvalTime) {
    giveUp(world, 'fail', 'The rescheduler did not answer in time.');
  }
  watchProposal(world);
  if (planning.pending || planning.proposal) return;
  // A plan outlives its last run, since a late train still goes by its tracks and stablings.
  if (planning.inForce && now > planning.inForce.lastArrival + settings.closeAfter) {
    tellPlan(planning.inForce, 'complete');
    planning.inForce = null;
    state.timings.clear();
  }
  if (settings.replan && isPlanWanted(world)) request(world);
}

export function receiveFailure(world: World, request: string, reason: string): void {
  if (world.state.planning.pending?.request === request) giveUp(world, 'fail', reason);
}

function isPlanWanted(world: World): boolean {
  const { state, settings, now } = world;
  const { news, failures, askedAt, inForce } = state.planning;
  const current = state.incidents.filter(
    ({ life, fault }) => life !== 'suspected' && fault.start <= now + PLANNED_AHEAD,
  );
  // News with no incident left is of one that was withdrawn, which the plan in force still allows for.
  if (current.length === 0 && !(news && (inForce || state.control.pins.length > 0))) return false;
  const elapsed = now - askedAt;
  if (failures > 0) {
    const wait = RETRY_AFTER.first * (news ? 1 : 2 ** (failures - 1));
    return elapsed >= Math.min(wait, RETRY_AFTER.longest, settings.replanEvery);
  }
  if (news) return true;
  if (!anyFeedLive(world)) return false;
  return elapsed >= settings.replanEvery || (elapsed >= 2 * settings.strayAfter && haveStrayed(world));
}

function haveStrayed(world: World): boolean {
  const { planning, trains } = world.state;
  if (planning.strayed) return true;
  return [...trains.values()].filter(isUnderWay).some(({ fix }) => {
    if (!fix) return false;
    const { departure, arrival } = world.timing(fix);
    return (fix.arrived === null ? fix.entered - departure : fix.arrived - arrival) >= world.settings.strayAfter;
  });
}

function request(world: World): void {
  const { now, state } = world;
  const { planning } = state;
  const view = planningView(world);
  tidyRoster(view);
  const until = windowFor(world);
  const present = presentProblem(view, until);
  Object.assign(planning, { news: false, strayed: false, askedAt: now });
  if ('situation' in present && present.situation.vehicles.length === 0) {
    planning.failures = 0;
    return;
  }
  const request = `request-${++planning.requests}`;
  planning.pending = { request, life: 'requested', until, basis: basisOf(world) };
  if ('reason' in present) giveUp(world, 'fail', present.reason);
  else
    world.publish('requests', 'plan.requested', {
      request,
      situation: situationDocument(awaitingApproval(world, present)),
    });
}

function awaitingApproval({ settings: { approvalTime } }: World, present: Problem): Problem {
  const { situation, rules } = present;
  if (approvalTime === 0) return present;
  return {
    ...present,
    situation: { ...situation, settings: { ...situation.settings, leadTime: rules.leadTime + approvalTime } },
  };
}

function windowFor(world: World): Instant {
  const { state, now } = world;
  const wanted = Math.max(windowEnd(now, currentIncidents(world)), (recoveryDeadline(world) ?? 0) + PAST_DEADLINE);
  // The window never draws back, or legs that the plan in force has rearranged would fall outside it.
  return Math.max(Math.min(wanted, now + LONGEST_WINDOW), state.planning.inForce?.until ?? 0);
}
