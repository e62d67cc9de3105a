import { totalOf } from '../collections.ts';
import type { Incident } from '../incident.ts';
import { OBJECTIVES, type Weights } from '../objective.ts';
import { type Behaviour, USUAL_BEHAVIOUR } from '../passengers/behaviour.ts';
import { DAY_SHAPE, patternOf } from '../passengers/demand.ts';
import { situationAt } from '../plan/booked.ts';
import { problemOf } from '../plan/problem.ts';
import { DEFAULT_PLAN_SETTINGS, type PlanSettings } from '../plan/settings.ts';
import type { Problem } from '../plan/situation.ts';
import type { Railway } from '../railway.ts';
import { at } from './lines.ts';

/** Journeys an hour, all day, between stations with one letter each: `{ AC: 600 }`. */
export function withJourneys(railway: Railway, journeys: Readonly<Record<string, number>>): Railway {
  const { places } = railway.network;
  const trips = places.map((from) => places.map((to) => journeys[from.id + to.id] ?? 0));
  const stations = places.map(({ index }) => index);
  const hours = DAY_SHAPE.map(() => ({ entries: trips.map(totalOf), pattern: 0 }));
  return {
    ...railway,
    demand: { source: 'table', origins: stations, destinations: stations, patterns: [patternOf(trips)], hours },
  };
}

interface Asked extends Partial<PlanSettings> {
  readonly weights?: Partial<Weights>;
  readonly behaviour?: Partial<Behaviour>;
}

/** Under the objective `passengers`. */
export function passengerProblem(railway: Railway, clock: string, incidents: Incident[], asked: Asked = {}): Problem {
  const { weights, behaviour, ...settings } = asked;
  const situation = situationAt(railway, at(clock), incidents, {
    weights: { ...OBJECTIVES.passengers.weights, ...weights },
    behaviour: { ...USUAL_BEHAVIOUR, ...behaviour },
    settings: { ...DEFAULT_PLAN_SETTINGS, ...settings },
  });
  return problemOf(railway, situation);
}
