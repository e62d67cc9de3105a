import { z } from 'zod';
import type { Incident } from '../incident.ts';
import type { Riders } from '../passengers/riders.ts';
import type { Railway } from '../railway.ts';
import type { Leg } from '../timetable/timetable.ts';
import { fieldReaders, FORMAT, orIssue, type FieldReaders } from './fields.ts';
import { incidentSchema } from './incident-document.ts';
import { ridersSchema } from './riders-document.ts';
import { settingsSchema, weightsSchema } from './settings-document.ts';
import type { Amendment, Handover, Situation, Start, Vehicle } from './situation.ts';
import { callNumber, keyOf, tripShape, tripWith } from './trip-schema.ts';

const LONGEST_WINDOW_DAYS = 8;

/** Each part of a situation, from its JSON to the model. */
interface SituationSchemas {
  readonly window: z.ZodType<Pick<Situation, 'now' | 'until'>>;
  readonly incidents: z.ZodType<Incident[]>;
  readonly start: z.ZodType<Start>;
  readonly circumstances: {
    readonly [Part in 'vehicles' | 'uncovered' | 'handovers' | 'amendments' | 'weights' | 'settings']: z.ZodType<
      Situation[Part]
    >;
  } & { readonly passengers: z.ZodOptional<z.ZodType<Riders>> };
}

export function situationSchema(railway: Railway): z.ZodType<Situation> {
  const { window, incidents, circumstances } = situationSchemas(railway);
  return z
    .strictObject({ format: z.literal(FORMAT), window, incidents, ...circumstances })
    .transform(({ window, incidents, vehicles, uncovered, handovers, amendments, weights, settings, passengers }) => {
      const parts = { incidents, vehicles, uncovered, handovers, amendments, weights, settings };
      return { ...window, ...parts, ...(passengers && { passengers }) };
    });
}

export function situationSchemas(railway: Railway): SituationSchemas {
  const read = fieldReaders(railway);
  const start = startSchema(railway, read);
  const legs = z.array(legSchema(railway));
  const vehicle: z.ZodType<Vehicle> = z.strictObject({
    id: z.string(),
    train: z.string().nullable(),
    type: z.string(),
    start,
    booked: legs,
    resumes: z.string().nullable(),
    reserve: z.boolean().optional(),
    planned: z.array(z.tuple([z.int32(), z.int32(), z.int32().nullable()])).optional(),
  });
  return {
    window: z
      .strictObject({ from: read.time, until: read.time })
      .refine(({ from, until }) => from <= until, 'ends before it begins')
      .refine(
        ({ from, until }) => until - from <= LONGEST_WINDOW_DAYS * 86_400,
        `is over ${LONGEST_WINDOW_DAYS} days long`,
      )
      .transform(({ from, until }) => ({ now: from, until })),
    incidents: z.array(incidentSchema(railway, read)),
    start,
    circumstances: {
      vehicles: distinct(vehicle, 'id'),
      uncovered: legs,
      handovers: distinct(handoverSchema(read), 'duty'),
      amendments: z.array(amendmentSchema(railway, read)).default([]),
      weights: weightsSchema,
      settings: settingsSchema(railway, read),
      passengers: ridersSchema(railway, read).optional(),
    },
  };
}

function startSchema(railway: Railway, { time, place, track, platform }: FieldReaders): z.ZodType<Start> {
  const arrival = z.strictObject({ time, track, ...tripShape, call: callNumber }).transform(
    orIssue(({ time, track, call, ...trip }) => ({
      time,
      track,
      call: { trip: tripWith(railway, trip, call), call },
    })),
  );
  return z.discriminatedUnion('kind', [
    z.strictObject({ kind: z.literal('running'), track, entered: time, earliestArrival: time }),
    z.strictObject({ kind: z.literal('standing'), place, platform: platform.nullable(), arrival }),
    z.strictObject({ kind: z.literal('stabled'), place, arrival: arrival.nullable() }),
  ]);
}

function legSchema(railway: Railway): z.ZodType<Leg> {
  return z
    .strictObject({ ...tripShape, fromCall: callNumber, toCall: callNumber })
    .refine(({ fromCall, toCall }) => fromCall < toCall, '"toCall" must come after "fromCall"')
    .transform(
      orIssue(({ fromCall, toCall, ...trip }) => ({
        trip: tripWith(railway, trip, toCall),
        from: fromCall,
        to: toCall,
      })),
    );
}

function amendmentSchema(railway: Railway, { track, platform }: FieldReaders): z.ZodType<Amendment> {
  return z
    .strictObject({ ...tripShape, call: callNumber.min(1), track, platform: platform.nullable(), stops: z.boolean() })
    .transform(
      orIssue(({ trip, serviceDate, startTime, ...rest }) => ({
        trip: tripWith(railway, { trip, serviceDate, startTime }, rest.call),
        ...rest,
      })),
    );
}

function handoverSchema(read: FieldReaders): z.ZodType<Handover> {
  return z.strictObject({
    duty: z.string(),
    vehicleType: z.string(),
    place: read.place,
    next: z.strictObject(tripShape).transform(keyOf).nullable(),
    readyBy: read.time.nullable(),
    onPlatform: z.boolean().optional(),
  });
}

function distinct<Key extends string, Item extends Record<Key, string>>(
  item: z.ZodType<Item>,
  key: Key,
): z.ZodType<Item[]> {
  return z.array(item).superRefine((items, context) => {
    const seen = new Set<string>();
    items.forEach(({ [key]: name }, index) => {
      if (seen.has(name))
        context.addIssue({ code: 'custom', path: [index, key], message: `"${name}" is listed twice` });
      seen.add(name);
    });
  });
}
