import { z } from 'zod';
import type { Violation } from '../check/check.ts';
import type { Railway } from '../railway.ts';
import { tripKey, type CallRef } from '../timetable/timetable.ts';
import { fieldReaders, FORMAT, orIssue, readVersioned, refuse, type TripFields } from './fields.ts';
import type { Plan, Run } from './plan.ts';
import { problemOf } from './problem.ts';
import { situationSchemas } from './situation-schema.ts';
import { keyOf, tripShape } from './trip-schema.ts';
import type { Problem, Situation, Start } from './situation.ts';

export interface ReadPlan {
  readonly problem: Problem;
  readonly plan: Plan;
  /** Where the file says one thing twice and disagrees with itself, which the model has no way to hold. */
  readonly contradictions: Violation[];
}

interface ReadRun {
  readonly run: Run;
  /** Its `sequence` is not that of its `call`. */
  readonly misnumbered: boolean;
}

interface ReadWorking {
  readonly id: string;
  readonly start: Start;
  readonly runs: readonly ReadRun[];
}

interface Service {
  readonly trip: string | null;
  readonly serviceDate?: string | null;
  readonly startTime?: string | null;
  readonly sequence?: number | null;
  readonly call?: number | null;
  readonly bookedAs?: TripFields & { readonly call: number };
}

/**
 * Reads the situation and the runs of a plan file, and none of the figures that follow from them. A malformed file
 * throws an `InputError` that names the JSON path; a plan that is merely wrong is for the checker to judge.
 */
export function readPlanDocument(railway: Railway, json: unknown): ReadPlan {
  const { window, incidents, start, circumstances } = situationSchemas(railway);
  const working = z.strictObject({
    id: z.string(),
    train: z.string().nullish(),
    start,
    stabledAt: fieldReaders(railway).time.nullable().default(null),
    runs: z.array(runSchema(railway)),
    resumes: z.string().nullable().default(null),
  });
  const schema = z.object({
    format: z.literal(FORMAT),
    window,
    incidents,
    situation: z.strictObject(circumstances),
    vehicles: z.array(working),
  });
  const read = readVersioned('plan', schema, json);
  const situation = { ...read.window, incidents: read.incidents, ...read.situation };
  const vehicles = read.vehicles.map(({ id, stabledAt, runs, resumes }) => {
    return { id, stabledAt, runs: runs.map(({ run }) => run), resumes };
  });
  return {
    problem: problemOf(railway, situation),
    plan: { vehicles },
    contradictions: [...contradictionsIn(situation, read.vehicles)],
  };
}

function runSchema(railway: Railway): z.ZodType<ReadRun> {
  const { time, place, track, platform } = fieldReaders(railway);
  return z
    .strictObject({
      from: place,
      to: place,
      track,
      departure: time,
      arrival: time,
      fromPlatform: platform.nullable().default(null),
      platform: platform.nullable(),
      stops: z.boolean(),
      stabledAt: time.nullable().default(null),
      trip: tripShape.trip.nullable(),
      serviceDate: tripShape.serviceDate.nullish(),
      startTime: tripShape.startTime.nullish(),
      sequence: z.int().nullish(),
      call: z.int().nullish(),
      bookedAs: z.strictObject({ ...tripShape, call: z.int() }).optional(),
    })
    .transform(
      orIssue((fields) => {
        const { from, to, track, departure, arrival, fromPlatform, platform, stops, stabledAt } = fields;
        const { serves, misnumbered } = callServed(railway, fields);
        return {
          run: { from, to, track, departure, arrival, fromPlatform, platform, stops, stabledAt, serves },
          misnumbered,
        };
      }),
    );
}

/** A trip or a call that does not exist is no fault of form: the checker says that it is not owed. */
function callServed(railway: Railway, service: Service): { serves: CallRef | null; misnumbered: boolean } {
  const { trip: id, serviceDate, startTime, sequence = null, call = null, bookedAs } = service;
  if (id === null)
    return { serves: bookedAs ? { trip: keyOf(bookedAs), call: bookedAs.call } : null, misnumbered: false };
  if (!serviceDate || !startTime) refuse('a run that serves a trip needs its "serviceDate" and "startTime"');
  if (call === null && sequence === null)
    refuse('a run that serves a trip needs a "sequence" or, for a pass, a "call"');
  const trip = tripKey(serviceDate, startTime, id);
  const calls = railway.timetable.trip(trip)?.calls ?? [];
  const index = call ?? calls.findIndex((each) => each.sequence === sequence);
  const misnumbered = sequence !== null && index in calls && calls[index]!.sequence !== sequence;
  return { serves: { trip, call: index }, misnumbered };
}

function* contradictionsIn(situation: Situation, workings: readonly ReadWorking[]): Iterable<Violation> {
  // One schema read both starts, so their keys are in one order.
  const starts = new Map(situation.vehicles.map(({ id, start }) => [id, JSON.stringify(start)]));
  for (const { id, start, runs } of workings) {
    if (starts.has(id) && starts.get(id) !== JSON.stringify(start)) {
      yield {
        rule: 'past',
        message: `Vehicle ${id} does not start as the situation says that it does.`,
        vehicles: [id],
      };
    }
    for (const [index, { misnumbered }] of runs.entries()) {
      if (!misnumbered) continue;
      const message = `Run ${index + 1} of vehicle ${id} has a "sequence" and a "call" that are different calls of its trip.`;
      yield { rule: 'service', message, vehicles: [id] };
    }
  }
}
