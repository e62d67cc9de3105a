import { z } from 'zod';
import { type Behaviour, INFORMATION } from '../passengers/behaviour.ts';
import { type Demand, DEMAND_SOURCES, type DemandSource, type Pattern, PERIOD } from '../passengers/demand.ts';
import type { Reading } from '../passengers/readings.ts';
import type { Riders } from '../passengers/riders.ts';
import type { Railway } from '../railway.ts';
import { type FieldReaders, type FieldWriters, orIssue, tripFields, type TripFields } from './fields.ts';
import { callNumber, tripShape, tripWith } from './trip-schema.ts';

/** As many as the longest window has. */
const MOST_PERIODS = 800;

/** `Riders` as JSON. Its durations are in seconds. */
export interface RidersDocument {
  readonly demand: {
    readonly source: DemandSource;
    readonly origins: readonly string[];
    readonly destinations: readonly string[];
    readonly patterns: readonly Pattern[];
    readonly periods: readonly {
      readonly from: string;
      readonly entries: readonly number[];
      readonly pattern: number;
    }[];
  };
  readonly behaviour: Behaviour;
  readonly past: readonly (TripFields & { readonly late: readonly (number | null)[] })[];
  readonly readings: readonly ({ readonly time: string; readonly count: number } & (
    { readonly place: string } | (TripFields & { readonly call: number })
  ))[];
}

export function ridersDocument({ demand, behaviour, past, readings }: Riders, write: FieldWriters): RidersDocument {
  return {
    demand: {
      source: demand.source,
      origins: demand.origins.map(write.place),
      destinations: demand.destinations.map(write.place),
      patterns: demand.patterns,
      periods: demand.periods.map(({ from, entries, pattern }) => ({ from: write.time(from), entries, pattern })),
    },
    behaviour,
    past: past.map(({ trip, late }) => ({ ...tripFields(trip), late })),
    readings: readings.map((reading) => ({
      time: write.time(reading.time),
      count: reading.count,
      ...('place' in reading
        ? { place: write.place(reading.place) }
        : { ...tripFields(reading.run.trip), call: reading.run.call }),
    })),
  };
}

const amount = z.number().min(0).max(1e9);

export function ridersSchema(railway: Railway, read: FieldReaders): z.ZodType<Riders> {
  const behaviour = z.strictObject({
    information: z.enum(INFORMATION),
    waitWeight: amount,
    changePenalty: amount,
    leastChange: amount.min(1),
    patience: amount,
    boardingRate: amount.positive().nullable(),
    longestOverrun: amount,
    crowdedAt: amount,
  });
  const past = z
    .strictObject({ ...tripShape, late: z.array(z.int().nullable()) })
    .transform(orIssue(({ late, ...trip }) => ({ trip: tripWith(railway, trip, late.length), late })));
  const counted = { time: read.time, count: amount };
  const reading: z.ZodType<Reading> = z.union([
    z.strictObject({ ...counted, place: read.place }),
    z.strictObject({ ...counted, ...tripShape, call: callNumber }).transform(
      orIssue(({ time, count, call, ...trip }) => ({
        time,
        count,
        run: { trip: tripWith(railway, trip, call), call },
      })),
    ),
  ]);
  return z.strictObject({ demand: demandSchema(read), behaviour, past: z.array(past), readings: z.array(reading) });
}

function demandSchema({ place, time }: FieldReaders): z.ZodType<Demand> {
  const period = z.strictObject({
    from: time.refine((from) => from % PERIOD === 0, 'must be on a quarter of an hour'),
    entries: z.array(amount),
    pattern: z.int().min(0),
  });
  return z
    .strictObject({
      source: z.enum(DEMAND_SOURCES),
      origins: z.array(place),
      destinations: z.array(place),
      patterns: z.array(z.array(z.array(amount))),
      periods: z.array(period).max(MOST_PERIODS),
    })
    .refine(
      ({ origins, destinations, patterns }) =>
        patterns.every(
          (rows) => rows.length === origins.length && rows.every((row) => row.length === destinations.length),
        ),
      'each pattern needs a row for each origin, with a weight for each destination',
    )
    .refine(
      ({ origins, patterns, periods }) =>
        periods.every(({ entries, pattern }) => entries.length === origins.length && pattern < patterns.length),
      'each period needs entries for each origin, and the position of one of the patterns',
    );
}
