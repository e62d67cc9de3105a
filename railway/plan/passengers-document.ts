import { round } from '../check/evaluate.ts';
import { adviceFor } from '../passengers/advice.ts';
import type { Behaviour } from '../passengers/behaviour.ts';
import type { DemandSource } from '../passengers/demand.ts';
import { forecast, normalDayOf } from '../passengers/forecast.ts';
import { fieldWriters } from './fields.ts';
import type { Plan } from './plan.ts';
import type { Problem } from './situation.ts';

/** What becomes of the journeys that end from the present on. Their delay is among the score's terms. */
export interface PassengersDocument {
  /** What every passenger figure of the plan rests on. */
  readonly demand: DemandSource;
  readonly information: Behaviour['information'];
  readonly arrived: number;
  readonly gaveUp: number;
  readonly stranded: number;
  /** How many of those two there are on a normal day. */
  readonly usuallyLost: number;
}

/** `Advice` as JSON. */
export interface AdviceDocument {
  readonly place: string;
  readonly towards: string;
  readonly gap: { readonly from: string; readonly until: string | null } | null;
  readonly endsAt: readonly string[];
  readonly full: { readonly from: string; readonly until: string } | null;
  readonly otherWays: readonly { readonly towards: string; readonly destinations: readonly string[] }[];
  readonly delayMinutes: number | null;
  readonly text: string;
}

/** Null if the situation has no passengers. */
export function passengersDocument(problem: Problem, plan: Plan): PassengersDocument | null {
  const [riders, totals] = [problem.situation.passengers, forecast(problem, plan)?.totals];
  if (!riders || !totals) return null;
  const usual = normalDayOf(problem)!.assignment.totals;
  return {
    demand: riders.demand.source,
    information: riders.behaviour.information,
    arrived: Math.round(totals.arrived),
    gaveUp: Math.round(totals.gaveUp),
    stranded: Math.round(totals.stranded),
    usuallyLost: Math.round(usual.gaveUp) + Math.round(usual.stranded),
  };
}

export function adviceDocuments(problem: Problem, plan: Plan): AdviceDocument[] {
  const [day, assignment] = [normalDayOf(problem), forecast(problem, plan)];
  if (!day || !assignment) return [];
  const write = fieldWriters(problem);
  return adviceFor(problem, day, assignment).map(({ place, towards, gap, endsAt, full, otherWays, delay, text }) => ({
    place: write.place(place),
    towards: write.place(towards),
    gap: gap && { from: write.time(gap.from), until: write.timeOrNull(gap.until) },
    endsAt: endsAt.map(write.place),
    full: full && { from: write.time(full.from), until: write.time(full.until) },
    otherWays: otherWays.map((way) => ({
      towards: write.place(way.towards),
      destinations: way.destinations.map(write.place),
    })),
    delayMinutes: delay === null ? null : round(delay / 60),
    text,
  }));
}
