import { z } from 'zod';
import type { Incident, Withdrawal } from '../incident.ts';
import type { PlaceIndex, TrackIndex } from '../network.ts';
import type { Railway } from '../railway.ts';
import { formatDuration, type Seconds } from '../time.ts';
import type { TripKey } from '../timetable/timetable.ts';
import { orIssue, tripFields, type FieldReaders, type FieldWriters, type TripFields } from './fields.ts';
import { Names } from './names.ts';
import type { Problem } from './situation.ts';
import { callNumber, tripShape, tripWith } from './trip-schema.ts';

interface Stretch {
  readonly between: readonly [string, string];
  readonly tracks: readonly string[];
}

interface WithdrawalDocument {
  readonly ending: Withdrawal['ending'];
  readonly to: string | null;
  readonly slowness: number;
  readonly couplingSeconds: Seconds;
}

type Particulars =
  | ({ readonly kind: 'blockage'; readonly stalled: readonly string[] } & Stretch)
  | { readonly kind: 'failed-train'; readonly vehicle: string; readonly withdrawal?: WithdrawalDocument }
  | ({ readonly kind: 'one-at-a-time'; readonly lines: readonly (readonly string[])[] } & Stretch)
  | { readonly kind: 'closed-station'; readonly place: string }
  | ({ readonly kind: 'slow-stretch'; readonly runSeconds: readonly Seconds[] } & Stretch)
  | { readonly kind: 'station-dwell' | 'crowding'; readonly place: string; readonly dwellSeconds: Seconds }
  | ({ readonly kind: 'train-dwell'; readonly call: number } & TripFields)
  | ({ readonly kind: 'late-start' } & TripFields);

/** An `Incident` as JSON. */
export type IncidentDocument = Particulars & {
  readonly id: string;
  readonly start: string;
  readonly end: string;
  readonly outlook?: readonly { readonly end: string; readonly probability: number }[] | 'usual';
  readonly spread?: Incident['spread'];
  readonly cause: string;
  readonly note?: string;
  readonly reference?: string;
  /** For people to read. */
  readonly text: string;
};

export function incidentDocument(problem: Problem, incident: Incident, write: FieldWriters): IncidentDocument {
  const { id, start, end, outlook, spread, cause, note, reference } = incident;
  return {
    ...particulars(incident, write),
    id,
    start: write.time(start),
    end: write.time(end),
    ...(outlook && {
      outlook: outlook === 'usual' ? outlook : outlook.map((each) => ({ ...each, end: write.time(each.end) })),
    }),
    ...(outlook && spread && { spread }),
    cause,
    ...(note === undefined ? {} : { note }),
    ...(reference === undefined ? {} : { reference }),
    text: describeIncident(problem, incident),
  };
}

export function incidentSchema(railway: Railway, read: FieldReaders): z.ZodType<Incident> {
  const occurrence = z.object({
    id: z.string(),
    start: read.time,
    end: read.time,
    outlook: z
      .union([z.literal('usual'), z.array(z.strictObject({ end: read.time, probability: z.number().min(0).max(1) }))])
      .optional(),
    spread: z.strictObject({ median: z.number().min(1), shape: z.number().min(1).max(100) }).optional(),
    cause: z.string(),
    note: z.string().optional(),
    reference: z.string().optional(),
  });
  const onStretch = occurrence.extend({ between: z.tuple([read.place, read.place]), tracks: z.array(read.track) });
  const seconds = z.int().min(1).max(86_400);
  const withdrawal = z
    .strictObject({
      ending: z.enum(['limps', 'pushed']),
      to: read.place.nullable(),
      slowness: z.number().min(1).max(10),
      couplingSeconds: z.int().min(0).max(86_400),
    })
    .transform(({ couplingSeconds, ...rest }) => ({ ...rest, couplingTime: couplingSeconds }));
  const endsOf = (track: TrackIndex): PlaceIndex[] => {
    const { from, to } = railway.network.tracks[track]!;
    return [from, to];
  };
  return z
    .discriminatedUnion('kind', [
      onStretch.extend({ kind: z.literal('blockage'), stalled: z.array(z.string()) }),
      occurrence.extend({ kind: z.literal('failed-train'), vehicle: z.string(), withdrawal: withdrawal.optional() }),
      onStretch
        .extend({ kind: z.literal('one-at-a-time'), lines: z.array(z.array(read.track)) })
        .refine(
          ({ tracks, lines }) => tracks.every((track) => lines.some((line) => line.includes(track))),
          'each of its "tracks" must be in one of its "lines"',
        ),
      occurrence.extend({ kind: z.literal('closed-station'), place: read.place }),
      onStretch
        .extend({ kind: z.literal('slow-stretch'), runSeconds: z.array(seconds) })
        .refine(({ tracks, runSeconds }) => tracks.length === runSeconds.length, 'needs a run time for each track')
        .transform(({ runSeconds, ...rest }) => ({ ...rest, runTimes: runSeconds })),
      occurrence
        .extend({ kind: z.enum(['station-dwell', 'crowding']), place: read.place, dwellSeconds: seconds })
        .transform(({ dwellSeconds, ...rest }) => ({ ...rest, dwell: dwellSeconds })),
      occurrence.extend({ kind: z.literal('train-dwell'), ...tripShape, call: callNumber }).transform(
        orIssue(({ trip, serviceDate, startTime, ...rest }) => ({
          ...rest,
          trip: tripWith(railway, { trip, serviceDate, startTime }, rest.call),
        })),
      ),
      occurrence.extend({ kind: z.literal('late-start'), ...tripShape }).transform(
        orIssue(({ trip, serviceDate, startTime, ...rest }) => ({
          ...rest,
          trip: tripWith(railway, { trip, serviceDate, startTime }, 0),
        })),
      ),
    ])
    .refine(({ start, end }) => start <= end, 'ends before it starts')
    .refine(
      (each) => !('between' in each) || each.between.every((place) => each.tracks.flatMap(endsOf).includes(place)),
      'its "tracks" do not lead between its two stations',
    );
}

export function describeIncident(problem: Problem, incident: Incident): string {
  const { network, situation, trips } = problem;
  const names = new Names(problem);
  const [length, until] = [formatDuration(incident.end - incident.start), names.datedClock(incident.end)];
  const ending = incident.outlook ? `about ${until} (${length} expected)` : `${until} (${length})`;
  const period = `from ${names.datedClock(incident.start)} until ${ending}`;
  const stretch = ([from, to]: readonly [PlaceIndex, PlaceIndex]): string =>
    `between ${names.place(from)} and ${names.place(to)}`;
  // The trip may be over, or beyond the window.
  const tripName = (key: TripKey): string =>
    trips.has(key) ? names.trip(trips.get(key)!) : `Trip ${tripFields(key).trip}`;
  switch (incident.kind) {
    case 'blockage': {
      const sections = incident.tracks.map((track) => network.sections[network.tracks[track]!.section]!);
      const whole = sections.every(({ tracks }) => tracks.every((track) => incident.tracks.includes(track)));
      return `${whole ? 'The line is' : 'One track is'} blocked ${stretch(incident.between)} ${period}.`;
    }
    case 'failed-train': {
      const name = situation.vehicles.find(({ id }) => id === incident.vehicle)?.train ?? incident.vehicle;
      return `Vehicle ${name} has failed, and cannot move ${period}${afterwards(incident.withdrawal, names)}.`;
    }
    case 'one-at-a-time':
      return `One train at a time may run ${stretch(incident.between)} ${period}.`;
    case 'closed-station':
      return `${names.place(incident.place)} is closed ${period}.`;
    case 'crowding':
      return `${names.place(incident.place)} is crowded, and trains stand for ${formatDuration(incident.dwell)}, ${period}.`;
    case 'slow-stretch':
      return `Trains run slowly ${stretch(incident.between)} ${period}.`;
    case 'station-dwell':
      return `Trains stand for ${formatDuration(incident.dwell)} at ${names.place(incident.place)} ${period}.`;
    case 'train-dwell': {
      const call = trips.get(incident.trip)?.calls[incident.call];
      return `${tripName(incident.trip)} stands for ${length}${call ? ` at ${names.place(call.place)}` : ''}.`;
    }
    case 'late-start':
      return `${tripName(incident.trip)} cannot start until ${until}, ${length} late.`;
  }
}

function afterwards(withdrawal: Withdrawal | undefined, names: Names): string {
  if (!withdrawal) return '';
  const to = withdrawal.to === null ? 'a stabling' : names.place(withdrawal.to);
  return `; it then ${withdrawal.ending === 'limps' ? 'limps' : 'is pushed'} to ${to}`;
}

function withdrawalDocument(
  { ending, to, slowness, couplingTime }: Withdrawal,
  write: FieldWriters,
): WithdrawalDocument {
  return { ending, to: to === null ? null : write.place(to), slowness, couplingSeconds: couplingTime };
}

function particulars(incident: Incident, write: FieldWriters): Particulars {
  const stretch = ({ between, tracks }: Extract<Incident, { between: unknown }>): Stretch => ({
    between: [write.place(between[0]), write.place(between[1])],
    tracks: tracks.map(write.track),
  });
  switch (incident.kind) {
    case 'blockage':
      return { kind: incident.kind, ...stretch(incident), stalled: incident.stalled };
    case 'failed-train': {
      const { kind, vehicle, withdrawal } = incident;
      return { kind, vehicle, ...(withdrawal && { withdrawal: withdrawalDocument(withdrawal, write) }) };
    }
    case 'one-at-a-time':
      return { kind: incident.kind, ...stretch(incident), lines: incident.lines.map((line) => line.map(write.track)) };
    case 'closed-station':
      return { kind: incident.kind, place: write.place(incident.place) };
    case 'slow-stretch':
      return { kind: incident.kind, ...stretch(incident), runSeconds: incident.runTimes };
    case 'crowding':
    case 'station-dwell':
      return { kind: incident.kind, place: write.place(incident.place), dwellSeconds: incident.dwell };
    case 'train-dwell':
      return { kind: incident.kind, ...tripFields(incident.trip), call: incident.call };
    case 'late-start':
      return { kind: incident.kind, ...tripFields(incident.trip) };
  }
}
