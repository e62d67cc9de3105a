import type { TrackIndex } from '../../railway/network.ts';
import { planInForce } from '../../railway/plan/in-force.ts';
import type { Plan } from '../../railway/plan/plan.ts';
import type { Problem } from '../../railway/plan/situation.ts';
import type { CallRef } from '../../railway/timetable/timetable.ts';
import { pathOf, runAfter } from '../../railway/traffic/decisions.ts';
import { decisionsLike } from '../../railway/traffic/retime.ts';
import { NONE, type Step } from '../../railway/traffic/step.ts';
import { Traffic } from '../../railway/traffic/traffic.ts';
import { trainWeights } from '../passengers/pricing.ts';
import { wishing, type Orders } from '../orders.ts';
import { cheapest, type Solution, Workbench } from '../workbench.ts';
import { waysToWithdraw } from './rescues.ts';

interface Held {
  readonly bench: Workbench;
  readonly held: Solution;
}

/**
 * Every vehicle keeps its booked work and waits until its way is clear. Junctions are worked first come, first served,
 * or in the order of the timetable or the plan in force where that does better. It gives the workbench that the other policies go on with.
 */
export function hold(problem: Problem): Held {
  const found = holdIfPossible(problem);
  if (found) return found;
  throw new Error(
    'the trains already stand in a deadlock that no plan can undo, or are booked to make moves that the layout does not allow',
  );
}

export function holdIfPossible(problem: Problem): Held | null {
  const benches: Workbench[] = [];
  for (const { rescues, keepsRoom } of waysToWithdraw(problem, hold)) {
    const bench = new Workbench(new Traffic(problem, rescues), { pricing: { weights: trainWeights(problem) } });
    if (keepsRoom) bench.traffic.keepRoomForFailedTrains();
    const held = asBooked(bench);
    if (held) return { bench, held: problem.approvalTime ? afterRunningOn(bench, held) : held };
    if (!keepsRoom) benches.push(bench);
  }
  for (const bench of benches) {
    const held = bench.dispatch(byTimetabledWays(bench)) ?? bench.dispatch(runOut(bench));
    if (held) return { bench, held };
  }
  return null;
}

function asBooked(bench: Workbench): Solution | null {
  const booked = bench.bookedOrders();
  const firstCome = bench.dispatch(booked);
  // Most parts of a large railway are untroubled, and no other order could do better there.
  if (firstCome?.cost === 0) return firstCome;
  const plans = [{ vehicles: [] }, planInForce(bench.traffic.problem)];
  const inOrder = plans.map((plan) => plan && inOrderOf(plan, bench, booked));
  return cheapest(firstCome, ...inOrder) ?? bench.dispatchHoldingBack(booked);
}

/** From here on, the workbench leaves alone what the trains will have done by the time of approval. */
function afterRunningOn(bench: Workbench, untold: Solution): Solution {
  const pinned = new Set(bench.costing.pins.all.map(({ step }) => step.id));
  bench.traffic.runningOn.foresee(untold, (step) => pinned.has(step));
  return asBooked(bench) ?? untold;
}

/** The timetable's, where the plan says nothing. */
function inOrderOf(plan: Plan, bench: Workbench, orders: Orders): Solution | null {
  const course = bench.router.route(orders.next, orders.wishes);
  return course && bench.time(decisionsLike(bench.traffic, course, plan), orders);
}

/** The tracks of the plan in force may no longer work in any order that is tried. */
function byTimetabledWays(bench: Workbench): Orders {
  const { steps, problem, vehicles } = bench.traffic;
  // A train that is on the opposite track already must keep to it as far as its crossover.
  const committed = new Set<Step>();
  for (const start of steps.slice(0, vehicles)) {
    for (let step: Step | undefined = start; step?.call && !step.onTimetabledTrack; step = steps[step.booked]) {
      committed.add(step);
    }
  }
  const amended = steps.filter(
    (step) => step.kind === 'run' && step.call && !step.onTimetabledTrack && !committed.has(step),
  );
  const trackOf = ({ trip, call }: CallRef): TrackIndex => problem.trips.get(trip)!.calls[call]!.track!;
  return wishing(
    bench.bookedOrders(),
    amended.map(({ id, call }) => [id, { track: trackOf(call!) }]),
  );
}

/** The last resort when the booked work jams: each vehicle finishes its trip and leaves the line. */
function runOut(bench: Workbench): Orders {
  const { steps, vehicles, links, withdrawals } = bench.traffic;
  const orders = bench.bookedOrders();
  const { next } = orders;
  for (let vehicle = 0; vehicle < vehicles; vehicle++) {
    const last = pathOf({ steps, next }, vehicle).find((id) => {
      const step = steps[id]!;
      return (
        (step.kind === 'stabled' || next[id] !== step.onward) && links.canStable(step) && !withdrawals.forced.has(id)
      );
    });
    if (last !== undefined && runAfter({ steps, next }, last)) next[last] = NONE;
  }
  return orders;
}
