import { sum } from '../collections.ts';
import { countsPassengers, operatorWeights, TERMS, type Terms } from '../objective.ts';
import { forecast, normalDayOf } from '../passengers/forecast.ts';
import { changesIn } from '../plan/changes.ts';
import { endsShort, isLastCall, journeysOf, movesOf, originOf, staysOf } from '../plan/journeys.ts';
import type { Journey, Move, TripCall } from '../plan/journeys.ts';
import { outOfTurn } from '../plan/order.ts';
import type { Plan } from '../plan/plan.ts';
import type { Handover, Problem } from '../plan/situation.ts';
import { addsStop, skipsStop } from '../plan/stops.ts';
import type { Instant, Seconds } from '../time.ts';
import { coverageOf } from './coverage.ts';
import { delayTerms, lateness } from './delay-terms.ts';
import { headwayTerms } from './headway-terms.ts';
import { lostStops } from './lost-stops.ts';
import { runsBreaking } from './pins.ts';

const ON_TIME: Seconds = 60;
const PUNCTUALITY_STANDARD = 'On Time: under 1 minute late at each stop served';

type PassengerTerms = Pick<Terms, 'passengerDelay' | 'generalisedDelay' | 'leftBehind'>;

const NO_PASSENGERS: PassengerTerms = { passengerDelay: 0, generalisedDelay: 0, leftBehind: 0 };

export interface Evaluation {
  /** The weighted sum of the terms; lower is better. */
  readonly objective: number;
  readonly terms: Terms;
  readonly kpis: PlanKpis;
}

/** What the plan forecasts for its window. */
export interface PlanKpis {
  /** The share of arrivals that meet `punctualityStandard`; null if there are none. Cancelled and skipped stops do not count. */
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
  return evaluationWith(passengerTerms(problem, plan), problem, plan);
}

/** The same objective. Passengers take longest to work out, so they are assigned only if they count towards it. */
export function objectiveOf(problem: Problem, plan: Plan): number {
  const passengers = countsPassengers(problem.situation.weights) ? passengerTerms(problem, plan) : NO_PASSENGERS;
  return evaluationWith(passengers, problem, plan).objective;
}

function evaluationWith(passengers: PassengerTerms, problem: Problem, plan: Plan): Evaluation {
  const { network, situation } = problem;
  const { settings } = situation;
  const journeys = journeysOf(problem, plan);
  const moves = movesOf(journeys);
  const coverage = coverageOf(problem, journeys);
  const served = moves.filter(({ serves }) => serves && !serves.trip.empty);
  const cancelled = coverage.owed.filter(({ call }) => !coverage.served.has(call));
  const endedShort = staysOf(journeys).filter(endsShort);
  const changes = changesIn(problem, journeys);
  const resumed = resumptions(problem, journeys);

  const terms: Terms = {
    ...delayTerms(
      settings,
      served,
      cancelled.map(({ call }) => call),
      endedShort,
    ),
    cancelledRuns: cancelled.length,
    cancelledSegments: cancelled.filter((run) => isLastCall(run) || network.places[run.call.place]!.turning).length,
    skippedStops: sum(served.filter(skipsStop), ({ serves }) => serves!.call.value),
    lostStops: lostStops(coverage, settings.lostStopFactors),
    addedStops: served.filter(addsStop).length,
    ...headwayTerms(problem, coverage, served),
    shortTurns: endedShort.length,
    changes: changes.length,
    reroutes: moves.filter(isRerouted).length,
    emptyRuns: moves.filter(({ serves }) => !serves).length,
    reservesUsed: changes.filter(({ journey, from }) => !from && journey.vehicle.reserve).length,
    lateAtEnd: sum(resumed.values(), (late) => late) / 60,
    misplacedVehicles: situation.handovers.length - resumed.size,
    brokenPins:
      sum(settings.pins, (pin) => runsBreaking(problem, coverage, pin).length) +
      (settings.measuresOff.includes('reorder') ? outOfTurn(moves).size : 0),
    ...passengers,
  };
  const objective = sum(TERMS, (term) => terms[term] * situation.weights[term]);

  const stops = served.filter(({ run, serves }) => run.stops && serves!.call.stops);
  const running = new Set(served.map((move) => move.serves!.trip));
  const curtailed = [...new Set(cancelled.map(({ trip }) => trip))];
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

/** What a plan with these terms costs the operator, pins apart. */
export function operatorCost({ situation }: Problem, terms: Terms): number {
  const weights = { ...operatorWeights(situation.weights), brokenPins: 0 };
  return round(sum(TERMS, (term) => terms[term] * weights[term]));
}

/** A plan earns nothing by doing better than a normal day. */
function passengerTerms(problem: Problem, plan: Plan): PassengerTerms {
  const { delay = 0, generalisedDelay = 0, denied = 0 } = forecast(problem, plan)?.totals ?? {};
  return {
    passengerDelay: Math.max(0, round(delay)),
    generalisedDelay: Math.max(0, round(generalisedDelay)),
    leftBehind: Math.max(0, round(denied - (normalDayOf(problem)?.assignment.totals.denied ?? 0))),
  };
}

/** To a thousandth, which is finer than a second of delay. */
export function round(value: number): number {
  return Math.round(value * 1000) / 1000 + 0;
}

/** A run that is under way on another track has no choice of that, and little of its platform. */
function isRerouted({ run, booked, underWay }: Move): boolean {
  if (!booked) return false;
  return run.track === booked.track ? run.platform !== booked.platform : !underWay;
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

function recovery(problem: Problem, served: readonly Move[], cancelled: readonly TripCall[]): Instant | null {
  let last = -Infinity;
  for (const move of served) {
    const { run, serves } = move;
    if (lateness(move) > ON_TIME) last = Math.max(last, run.arrival);
    else if (run.departure - originOf(serves!).departure > ON_TIME) last = Math.max(last, run.departure);
  }
  for (const { call } of cancelled) last = Math.max(last, call.arrival);
  return last === -Infinity ? null : Math.max(last, problem.situation.now);
}
