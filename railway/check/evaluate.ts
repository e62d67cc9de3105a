import { onlyWeights, type Terms } from '../objective.ts';
import { cancelledLegs, changesIn } from '../plan/changes.ts';
import { endsShort, isLastCall, journeysOf, movesOf, originOf, type Journey, type Move } from '../plan/journeys.ts';
import type { Plan } from '../plan/plan.ts';
import type { Handover, Problem } from '../plan/situation.ts';
import type { Instant, Seconds } from '../time.ts';
import type { Leg } from '../timetable/timetable.ts';

const ON_TIME: Seconds = 60;
const PUNCTUALITY_STANDARD = 'On Time: under 1 minute late at each stop served';

export interface Evaluation {
  /** The weighted sum of the terms; lower is better. */
  readonly objective: number;
  readonly terms: Terms;
  readonly kpis: PlanKpis;
}

/** What the plan forecasts for its window. */
export interface PlanKpis {
  /** The share of arrivals that meet `punctualityStandard`; null if there are none. Cancelled stops do not count. */
  readonly punctuality: number | null;
  readonly punctualityStandard: string;
  readonly arrivals: number;
  readonly worstDelayMinutes: number;
  readonly cancelledRuns: number;
  /** Trips of which nothing still owed is served. */
  readonly cancelledTrips: number;
  readonly partlyCancelledTrips: number;
  readonly shortTurns: number;
  /** When the last event over a minute late, and the last cancelled run, are past; null if there is neither. */
  readonly recoveredAt: Instant | null;
  /** Every duty has a vehicle for its first trip after the plan, no more than a minute late. */
  readonly timetableRegained: boolean;
}

/** Scores a plan, whether or not it keeps the rules. */
export function evaluate(problem: Problem, plan: Plan): Evaluation {
  const journeys = journeysOf(problem, plan);
  const served = movesOf(journeys).filter((move) => move.serves);
  const stops = served.filter((move) => move.serves!.call.stops);
  const cancelled = cancelledLegs(problem, journeys);
  const resumed = resumptions(problem, journeys);

  const terms: Terms = {
    ...onlyWeights({ brokenPins: 0 }),
    delay: sum(stops, lateness) / 60,
    destinationDelay: sum(served, (move) => (isLastCall(move.serves!) ? lateness(move) : 0)) / 60,
    cancelledRuns: sum(cancelled, (leg) => leg.to - leg.from),
    shortTurns: sum(journeys, (journey) => journey.stays.filter(endsShort).length),
    changes: changesIn(problem, journeys).size,
    lateAtEnd: sum(resumed.values(), (late) => late) / 60,
    misplacedVehicles: problem.situation.handovers.length - resumed.size,
  };
  const objective = sum(Object.keys(terms) as (keyof Terms)[], (term) => terms[term] * problem.situation.weights[term]);

  const running = new Set(served.map((move) => move.serves!.trip.key));
  const curtailed = [...new Set(cancelled.map((leg) => leg.trip))];
  const kpis: PlanKpis = {
    punctuality: stops.length > 0 ? round(sum(stops, (move) => Number(lateness(move) < ON_TIME)) / stops.length) : null,
    punctualityStandard: PUNCTUALITY_STANDARD,
    arrivals: stops.length,
    worstDelayMinutes: round(stops.reduce((worst, move) => Math.max(worst, lateness(move)), 0) / 60),
    cancelledRuns: terms.cancelledRuns,
    cancelledTrips: curtailed.filter((trip) => !running.has(trip)).length,
    partlyCancelledTrips: curtailed.filter((trip) => running.has(trip)).length,
    shortTurns: terms.shortTurns,
    recoveredAt: recovery(problem, served, cancelled),
    timetableRegained: terms.misplacedVehicles === 0 && [...resumed.values()].every((late) => late <= ON_TIME),
  };
  return { objective: round(objective), terms, kpis };
}

/** To a thousandth, which is finer than a second of delay. */
export function round(value: number): number {
  return Math.round(value * 1000) / 1000 + 0;
}

function lateness({ run, serves }: Move): Seconds {
  return Math.max(0, run.arrival - serves!.call.arrival);
}

/** How late its vehicle is, for each handover that is taken. */
function resumptions(problem: Problem, journeys: readonly Journey[]): Map<Handover, Seconds> {
  const handovers = new Map<string | null, Handover>(problem.situation.handovers.map((each) => [each.duty, each]));
  const resumed = new Map<Handover, Seconds>();
  for (const { working, stays } of journeys) {
    const handover = handovers.get(working.resumes);
    const arrival = stays.at(-1)?.arrival ?? -Infinity;
    if (handover) resumed.set(handover, Math.max(0, arrival - (handover.readyBy ?? Infinity)));
  }
  return resumed;
}

function recovery(problem: Problem, served: readonly Move[], cancelled: readonly Leg[]): Instant | null {
  let last = -Infinity;
  for (const move of served) {
    const { run, serves } = move;
    if (lateness(move) > ON_TIME) last = Math.max(last, run.arrival);
    else if (run.departure - originOf(serves!).departure > ON_TIME) last = Math.max(last, run.departure);
  }
  for (const leg of cancelled) last = Math.max(last, problem.trips.get(leg.trip)!.calls[leg.to]!.arrival);
  return last === -Infinity ? null : Math.max(last, problem.situation.now);
}

function sum<Item>(items: Iterable<Item>, valueOf: (item: Item) => number): number {
  let total = 0;
  for (const item of items) total += valueOf(item);
  return total;
}
