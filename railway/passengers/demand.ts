import { totalOf } from '../collections.ts';
import type { PlaceIndex } from '../network.ts';
import { hourOf, type Instant, type Seconds } from '../time.ts';

/** Made up from the timetable, read from an origin-destination table, or fitted to gate counts. */
export const DEMAND_SOURCES = ['synthetic', 'table', 'fitted'] as const;
export type DemandSource = (typeof DEMAND_SOURCES)[number];

/** For each origin, a weight for each destination. */
export type Pattern = readonly (readonly number[])[];

interface Journeys {
  readonly source: DemandSource;
  readonly origins: readonly PlaceIndex[];
  readonly destinations: readonly PlaceIndex[];
  readonly patterns: readonly Pattern[];
}

/** How many enter each origin, and which of the patterns says where they go. */
interface Entries {
  readonly entries: readonly number[];
  readonly pattern: number;
}

/** A day's journeys, by the hour of the railway's clock. */
export interface DailyDemand extends Journeys {
  readonly hours: readonly Entries[];
}

/** The journeys that begin in some quarters of an hour, one after another. */
export interface Demand extends Journeys {
  readonly periods: readonly (Entries & { readonly from: Instant })[];
}

/** Every time zone is a whole number of these from UTC, so none straddles two hours. */
export const PERIOD: Seconds = 900;

/** A weekday with two peaks, for demand that comes without hours. It is assumed, and only its proportions matter. */
export const DAY_SHAPE: readonly number[] = [
  1, 0.5, 0.5, 0.5, 0.5, 2, 4.5, 8.5, 10, 7.5, 5, 4.5, 4.5, 4.5, 4.5, 5.5, 7.5, 9.5, 8.5, 6, 4, 3, 2.5, 1.5,
];

const PATTERN_TOTAL = 10_000;

/** The periods that overlap a span of time. */
export function demandDuring(daily: DailyDemand, timeZone: string, from: Instant, until: Instant): Demand {
  const { source, origins, destinations } = daily;
  const used: number[] = [];
  const periods = [];
  for (let start = from - (from % PERIOD); start < until; start += PERIOD) {
    const { entries, pattern } = daily.hours[hourOf(start, timeZone)]!;
    if (!used.includes(pattern)) used.push(pattern);
    periods.push({ from: start, entries: entries.map((hourly) => tenths(hourly / 4)), pattern: used.indexOf(pattern) });
  }
  return { source, origins, destinations, patterns: used.map((pattern) => daily.patterns[pattern]!), periods };
}

/** Each station's entries in each period, times a factor. */
export function scaled(demand: Demand, factor: (origin: PlaceIndex, period: Instant) => number): Demand {
  const periods = demand.periods.map((period) => ({
    ...period,
    entries: period.entries.map((entries, at) => tenths(entries * factor(demand.origins[at]!, period.from))),
  }));
  return { ...demand, periods };
}

/** Whole weights keep a plan file short. */
export function patternOf(trips: Pattern): Pattern {
  return trips.map((row) => {
    const total = totalOf(row);
    return row.map((count) => (count > 0 ? Math.round((PATTERN_TOTAL * count) / total) : 0));
  });
}

function tenths(value: number): number {
  return Math.round(value * 10) / 10;
}
