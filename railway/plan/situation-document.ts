import type { Weights } from '../objective.ts';
import type { Railway } from '../railway.ts';
import type { Leg } from '../timetable/timetable.ts';
import { fieldWriters, FORMAT, readVersioned, tripFields, type FieldWriters, type TripFields } from './fields.ts';
import { incidentDocument, type IncidentDocument } from './incident-document.ts';
import { ridersDocument, type RidersDocument } from './riders-document.ts';
import { settingsDocument, type SettingsDocument } from './settings-document.ts';
import { situationSchema } from './situation-schema.ts';
import type { Arrival, PlannedTimes, Problem, Situation, Start } from './situation.ts';

/** A `Situation` as JSON. */
export interface SituationDocument extends Circumstances {
  readonly format: typeof FORMAT;
  readonly window: { readonly from: string; readonly until: string };
  readonly incidents: readonly IncidentDocument[];
}

/** What a plan file keeps under `situation`; its window and incidents are at the top. */
export interface Circumstances {
  readonly vehicles: readonly VehicleDocument[];
  readonly uncovered: readonly LegDocument[];
  readonly handovers: readonly HandoverDocument[];
  readonly amendments: readonly AmendmentDocument[];
  readonly weights: Weights;
  readonly settings: SettingsDocument;
  readonly passengers?: RidersDocument;
}

interface AmendmentDocument extends TripFields {
  readonly call: number;
  readonly track: string;
  readonly platform: string | null;
  readonly stops: boolean;
}

interface VehicleDocument {
  readonly id: string;
  readonly train: string | null;
  readonly type: string;
  readonly start: StartDocument;
  readonly booked: readonly LegDocument[];
  readonly resumes: string | null;
  readonly reserve?: boolean;
  readonly planned?: readonly PlannedTimes[];
}

export type StartDocument =
  | { readonly kind: 'running'; readonly track: string; readonly entered: string; readonly earliestArrival: string }
  | {
      readonly kind: 'standing';
      readonly place: string;
      readonly platform: string | null;
      readonly arrival: ArrivalDocument;
    }
  | { readonly kind: 'stabled'; readonly place: string; readonly arrival: ArrivalDocument | null };

interface ArrivalDocument extends TripFields {
  readonly call: number;
  readonly time: string;
  readonly track: string;
}

interface LegDocument extends TripFields {
  readonly fromCall: number;
  readonly toCall: number;
}

interface HandoverDocument {
  readonly duty: string;
  readonly vehicleType: string;
  readonly place: string;
  readonly next: TripFields | null;
  readonly readyBy: string | null;
  readonly onPlatform?: boolean;
}

export function situationDocument(problem: Problem): SituationDocument {
  const { now, until, incidents, vehicles, uncovered, handovers, amendments, weights, settings } = problem.situation;
  const { passengers } = problem.situation;
  const write = fieldWriters(problem);
  return {
    format: FORMAT,
    window: { from: write.time(now), until: write.time(until) },
    incidents: incidents.map((incident) => incidentDocument(problem, incident, write)),
    vehicles: vehicles.map(({ id, train, type, start, booked, resumes, reserve, planned }) => ({
      id,
      train,
      type,
      start: startDocument(start, write),
      booked: booked.map(legDocument),
      resumes,
      ...(reserve && { reserve }),
      ...(planned && { planned }),
    })),
    uncovered: uncovered.map(legDocument),
    handovers: handovers.map(({ duty, vehicleType, place, next, readyBy, onPlatform }) => ({
      duty,
      vehicleType,
      place: write.place(place),
      next: next && tripFields(next),
      readyBy: write.timeOrNull(readyBy),
      ...(onPlatform && { onPlatform }),
    })),
    amendments: amendments.map(({ trip, call, track, platform, stops }) => ({
      ...tripFields(trip),
      call,
      track: write.track(track),
      platform: write.platform(platform),
      stops,
    })),
    weights,
    settings: settingsDocument(settings, write),
    ...(passengers && { passengers: ridersDocument(passengers, write) }),
  };
}

/** Throws an `InputError` that names the JSON path of the first fault. */
export function readSituationDocument(railway: Railway, json: unknown): Situation {
  return readVersioned('situation', situationSchema(railway), json);
}

function startDocument(start: Start, write: FieldWriters): StartDocument {
  if (start.kind === 'running') {
    const { kind, track, entered, earliestArrival } = start;
    return {
      kind,
      track: write.track(track),
      entered: write.time(entered),
      earliestArrival: write.time(earliestArrival),
    };
  }
  const place = write.place(start.place);
  return start.kind === 'standing'
    ? {
        kind: 'standing',
        place,
        platform: write.platform(start.platform),
        arrival: arrivalDocument(start.arrival, write),
      }
    : { kind: 'stabled', place, arrival: start.arrival && arrivalDocument(start.arrival, write) };
}

function arrivalDocument({ time, track, call }: Arrival, write: FieldWriters): ArrivalDocument {
  return { time: write.time(time), track: write.track(track), ...tripFields(call.trip), call: call.call };
}

function legDocument({ trip, from, to }: Leg): LegDocument {
  return { ...tripFields(trip), fromCall: from, toCall: to };
}
