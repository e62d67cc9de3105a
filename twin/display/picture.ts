import type { Digest, Picture, PlanMode, PlanOption } from '../../railway/room/picture.ts';
import { lateTrains } from '../incidents/recovery.ts';
import { serviceKpis } from '../ledger.ts';
import type { TwinSettings } from '../settings.ts';
import type { Option, Order } from '../state/planning.ts';
import { healthOfFeeds } from '../trains/feeds.ts';
import type { World } from '../world.ts';
import { shownIncident } from './incidents.ts';
import { shownTrains } from './trains.ts';

const ACTIONS_SHOWN = 50;

/** It changes nothing in the state. */
export function pictureOf(world: World): Picture {
  const { now, crowds, incidents, closed, planning, control } = world.state;
  const { proposal, inForce } = planning;
  const { punctuality, punctualityStandard, excessWaitMinutes, cancelledRuns } = serviceKpis(world);
  const last = closed.at(-1);
  const regainedAt = last?.regained && incidents.length === 0 ? last.closedAt : null;
  const option = ({ digest, orders }: Option): PlanOption => shownPlan(digest, orders);
  // Its times still guide a late train, but it asks nothing more of anyone.
  const isSpent = incidents.length === 0 && inForce?.issued.every(({ takesEffect }) => takesEffect < now);
  return {
    now,
    plans: modeOf(world.settings),
    trains: shownTrains(world),
    queues: crowds?.platforms.map(({ place, towards, waiting, room }) => ({ place, towards, waiting, room })) ?? [],
    demand: crowds?.demand ?? null,
    incidents: incidents.map((incident) => shownIncident(world, incident)),
    isPlanning: planning.pending !== null,
    proposal: proposal && {
      request: proposal.request,
      at: proposal.at,
      plan: option(proposal.plan),
      alternative: proposal.alternative && option(proposal.alternative),
    },
    inForce:
      inForce?.digest && !isSpent
        ? { request: inForce.request, approved: inForce.approved, plan: shownPlan(inForce.digest, inForce.issued) }
        : null,
    dropped: planning.dropped,
    pins: control.pins.map(({ pin, text, author, at }) => ({ id: pin.id, text, author, at })),
    actions: control.taken.slice(-ACTIONS_SHOWN).reverse(),
    kpis: {
      punctuality,
      punctualityStandard,
      excessWaitMinutes,
      cancelledRuns,
      lateTrains: lateTrains(world).length,
      regainedAt,
    },
    feeds: healthOfFeeds(world).map(({ source, state, ageSeconds, matchRate }) => ({
      source,
      state,
      ageSeconds,
      matchRate,
    })),
  };
}

function modeOf({ replan, obeyed, approval }: TwinSettings): PlanMode {
  if (!replan) return 'off';
  if (!obeyed) return 'shadow';
  return approval ? 'approval' : 'automatic';
}

function shownPlan(digest: Digest, orders: readonly Order[]): PlanOption {
  const instructions = orders
    .toSorted((a, b) => a.deadline - b.deadline)
    .map(({ id, kind, text, deadline, against, done, refused }) => ({
      id,
      kind,
      text,
      deadline,
      canRefuse: against !== null,
      done,
      refused,
    }));
  return { ...digest, instructions };
}
