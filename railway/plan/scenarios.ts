import { endAt, possibleEnds } from '../incident-outlook.ts';
import type { Incident } from '../incident.ts';
import type { Instant, Seconds } from '../time.ts';
import type { Problem, Situation } from './situation.ts';

/** The twin plans again at least this often, so no decision that is due sooner can wait for news. */
const NEXT_PLAN: Seconds = 600;
/** Demand is taken to be within this share of its estimate. */
const DEMAND_SPREAD = 0.2;
const GOLDEN = (Math.sqrt(5) - 1) / 2;

/** One way that things may turn out. */
export interface Scenario {
  readonly probability: number;
  /** By the id of each incident whose end is uncertain. */
  readonly ends: Readonly<Record<string, Instant>>;
  /** Times the estimate. */
  readonly demand: number;
}

/** What weighing the scenarios came to. The savings are expected ones, in units of the score, by the search's estimate. */
export interface Hedging {
  readonly scenarios: readonly Scenario[];
  /** Decisions that are due before this are the same in every scenario that has not ended by then. */
  readonly sharedUntil: Instant;
  readonly savedOverExpectedEnd: number;
  /** Null if holding was not weighed. */
  readonly savedOverHolding: number | null;
}

/** In order of the first uncertain end. Empty if there is only one. */
export function scenariosOf({ incidents, now, settings, passengers }: Situation): Scenario[] {
  const uncertain = incidents.filter(({ outlook, end }) => outlook && end > now);
  const count = settings.scenarios;
  const stated = uncertain.length === 1 ? possibleEnds(uncertain[0]!, now, count) : [];
  const chances =
    stated.length > 0 && stated.length <= count ? stated.map(({ probability }) => probability) : evenly(count);
  const distinct = new Map<string, Scenario>();
  let before = 0;
  for (const [at, probability] of chances.entries()) {
    const middle = before + probability / 2;
    before += probability;
    // Each further incident takes the same quantiles in another order, so that the ends are unrelated.
    const chanceOf = (which: number): number => (which === 0 ? middle : shuffled(at, which, chances.length));
    const ends = Object.fromEntries(uncertain.map((each, which) => [each.id, endAt(each, now, chanceOf(which))]));
    const demand = passengers ? 1 + DEMAND_SPREAD * (2 * shuffled(at, uncertain.length, chances.length) - 1) : 1;
    const same = distinct.get(JSON.stringify(ends));
    distinct.set(JSON.stringify(ends), {
      ends,
      demand: same ? 1 : demand,
      probability: probability + (same?.probability ?? 0),
    });
  }
  return distinct.size > 1 ? withMeanDemand([...distinct.values()]) : [];
}

export function sharedUntil({ now }: Situation, scenarios: readonly Scenario[]): Instant {
  return Math.max(now + NEXT_PLAN, Math.min(...scenarios.map(firstEnd)));
}

/** The first news that tells a scenario from those that last longer. */
export function firstEnd({ ends }: Scenario): Instant {
  return Math.min(...Object.values(ends));
}

/** The problem, had these ends been known. */
export function problemIn(problem: Problem, { ends }: Scenario): Problem {
  const known = (incident: Incident): Incident =>
    Object.hasOwn(ends, incident.id) ? { ...incident, end: ends[incident.id]!, outlook: undefined } : incident;
  return { ...problem, situation: { ...problem.situation, incidents: problem.situation.incidents.map(known) } };
}

function evenly(count: number): number[] {
  return Array.from({ length: count }, () => 1 / count);
}

/** The middle of one of `count` equal shares. */
function shuffled(at: number, deal: number, count: number): number {
  const key = (each: number): number => ((each + 1) * (deal + 1) * GOLDEN + deal / 3) % 1;
  return (evenly(count).filter((_, other) => key(other) < key(at)).length + 0.5) / count;
}

function withMeanDemand(scenarios: readonly Scenario[]): Scenario[] {
  const mean = scenarios.reduce((sum, { demand, probability }) => sum + demand * probability, 0);
  return scenarios.map((each) => ({ ...each, demand: Math.round((100 * each.demand) / mean) / 100 }));
}
