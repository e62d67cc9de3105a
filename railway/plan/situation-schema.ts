import { z } from 'zod';
import type { Incident } from '../incident.ts';
import type { PlaceIndex, TrackIndex } from '../network.ts';
import type { Railway } from '../railway.ts';
import { tripKey, type Leg, type TripKey } from '../timetable/timetable.ts';
import { fieldReaders, FORMAT, orIssue, refuse, type FieldReaders, type TripFields } from './fields.ts';
import type { Handover, Situation, Start, Vehicle } from './situation.ts';

const LONGEST_WINDOW_DAYS = 8;

export const tripShape = {
  trip: z.string(),
  serviceDate: z.iso.date('is not a date like 2026-03-02'),
  startTime: z.string().regex(/^\d+:\d\d:\d\d$/, 'is not a time like 08:15:00'),
};
const callNumber = z.int().nonnegative();
const weight = z.number().nonnegative();

/** Each part of a situation, from its JSON to the model. */
interface SituationSchemas {
  readonly window: z.ZodType<Pick<Situation, 'now' | 'until'>>;
  readonly incidents: z.ZodType<Incident[]>;
  readonly start: z.ZodType<Start>;
  readonly circumstances: {
    readonly [Part in 'vehicles' | 'uncovered' | 'handovers' | 'weights']: z.ZodType<Situation[Part]>;
  };
}

export function situationSchema(railway: Railway): z.ZodType<Situation> {
  const { window, incidents, circumstances } = situationSchemas(railway);
  return z
    .strictObject({ format: z.literal(FORMAT), window, incidents, ...circumstances })
    .transform(({ window, incidents, vehicles, uncovered, handovers, weights }) => {
      return { ...window, incidents, vehicles, uncovered, handovers, weights };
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
      weights: z.strictObject({
        delay: weight,
        destinationDelay: weight,
        cancelledRuns: weight,
        shortTurns: weight,
        changes: weight,
        lateAtEnd: weight,
        misplacedVehicles: weight,
      }),
    },
  };
}

function incidentSchema({ network }: Railway, read: FieldReaders): z.ZodType<Incident> {
  const endsOf = (track: TrackIndex): PlaceIndex[] => [network.tracks[track]!.from, network.tracks[track]!.to];
  return z
    .object({
      kind: z.literal('blockage'),
      id: z.string(),
      between: z.tuple([read.place, read.place]),
      tracks: z.array(read.track),
      start: read.time,
      end: read.time,
      stalled: z.array(z.string()),
      cause: z.string(),
      note: z.string().optional(),
      reference: z.string().optional(),
    })
    .refine(({ start, end }) => start <= end, 'ends before it starts')
    .refine(
      ({ between, tracks }) => between.every((place) => tracks.flatMap(endsOf).includes(place)),
      'its "tracks" do not lead between its two stations',
    );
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

function handoverSchema(read: FieldReaders): z.ZodType<Handover> {
  return z.strictObject({
    duty: z.string(),
    vehicleType: z.string(),
    place: read.place,
    next: z.strictObject(tripShape).transform(keyOf).nullable(),
    readyBy: read.time.nullable(),
  });
}

function keyOf({ trip, serviceDate, startTime }: TripFields): TripKey {
  return tripKey(serviceDate, startTime, trip);
}

/** The key of a trip that is in the timetable and has this call. */
function tripWith(railway: Railway, fields: TripFields, call: number): TripKey {
  const trip = railway.timetable.trip(keyOf(fields));
  if (!trip) refuse(`this railway has no trip "${fields.trip}" at ${fields.startTime} on ${fields.serviceDate}`);
  if (call >= trip.calls.length)
    refuse(`trip "${fields.trip}" has no call ${call}; its last is ${trip.calls.length - 1}`);
  return trip.key;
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
