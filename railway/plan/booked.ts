import type { Incident } from '../incident.ts';
import { endAt } from '../incident-outlook.ts';
import { InputError } from '../input-error.ts';
import { OBJECTIVES, type Weights } from '../objective.ts';
import type { Behaviour } from '../passengers/behaviour.ts';
import { PAST_WINDOW, ridersAt } from '../passengers/riders.ts';
import type { Railway } from '../railway.ts';
import { turnTimeAt } from '../rules.ts';
import { formatDuration, formatInstant, type Instant, type Seconds } from '../time.ts';
import type { Duty, ServiceDay, Trip } from '../timetable/timetable.ts';
import { gaugeReadings, type PastStop } from './gauge-readings.ts';
import { DEFAULT_PLAN_SETTINGS, type PlanSettings } from './settings.ts';
import type { Arrival, Handover, Situation, Start, Vehicle } from './situation.ts';

export const RECOVERY_PERIOD: Seconds = 3600;
/** An end that is this late among those possible still leaves half of that. */
const LATE_END = 0.9;
const FURTHEST_END: Seconds = 48 * 3600;

/** A plan looks an hour past the last incident, to bring the railway back to its timetable. */
export function windowEnd(now: Instant, incidents: readonly Incident[]): Instant {
  const ends = incidents.map((incident) =>
    Math.max(incident.end, endAt(incident, now, LATE_END) - RECOVERY_PERIOD / 2),
  );
  return Math.max(now, ...ends) + RECOVERY_PERIOD;
}

export interface SituationOptions {
  readonly until?: Instant;
  readonly weights?: Weights;
  readonly settings?: PlanSettings;
  /** With it, the situation has the railway's passengers. */
  readonly behaviour?: Behaviour;
}

/** The situation of a railway that has run exactly to time until `now`. An event at `now` is still to come. */
export function situationAt(
  railway: Railway,
  now: Instant,
  incidents: readonly Incident[],
  options: SituationOptions = {},
): Situation {
  const until = options.until ?? checkedWindowEnd(railway, now, incidents);
  const days = railway.timetable.daysDuring(now - 1, until);
  const vehicles: Vehicle[] = [];
  const handovers: Handover[] = [];
  for (const duty of days.flatMap((day) => day.duties)) {
    const trips = duty.trips.filter((trip) => startOf(trip) < until && endOf(trip) >= now);
    if (trips.length === 0) continue;
    vehicles.push(vehicleOn(duty, trips, now));
    handovers.push(handoverOf(railway, duty, until));
  }
  const pastStop: PastStop = ({ calls }, index) => {
    const { stops, arrival } = calls[index]!;
    return stops && arrival < now ? arrival : null;
  };
  return situationWith(railway, { now, until, incidents, vehicles, handovers }, { ...options, days, pastStop });
}

function checkedWindowEnd({ timeZone }: Railway, now: Instant, incidents: readonly Incident[]): Instant {
  const until = windowEnd(now, incidents);
  if (until - RECOVERY_PERIOD <= now + FURTHEST_END) return until;
  const [end, start] = [until - RECOVERY_PERIOD, now].map((time) => formatInstant(time, timeZone));
  throw new InputError(
    `an incident ends at ${end}, over ${formatDuration(FURTHEST_END)} after the plan begins at ${start}`,
  );
}

/** Completes the state of the timetabled vehicles with the railway's reserves and gauges. */
export function situationWith(
  railway: Railway,
  state: Pick<Situation, 'now' | 'until' | 'incidents' | 'vehicles' | 'handovers'>,
  options: Omit<SituationOptions, 'until'> & { readonly days: readonly ServiceDay[]; readonly pastStop: PastStop },
): Situation {
  const { weights = OBJECTIVES.punctuality.weights, settings = DEFAULT_PLAN_SETTINGS, days, pastStop } = options;
  const [vehicles, handovers] = [[...state.vehicles], [...state.handovers]];
  for (const { id, place, vehicleType: type } of railway.reserves) {
    const start = { kind: 'stabled' as const, place, arrival: null };
    vehicles.push({ id, train: null, type, start, booked: [], resumes: id, reserve: true });
    handovers.push({ duty: id, vehicleType: type, place, next: null, readyBy: null });
  }
  const gauges = settings.gauges.length > 0 ? settings.gauges : gaugeReadings(railway, days, pastStop);
  const riders = options.behaviour && {
    passengers: ridersAt(railway, state.now, state.until + PAST_WINDOW, options.behaviour),
  };
  return {
    ...state,
    vehicles,
    uncovered: [],
    handovers,
    amendments: [],
    weights,
    settings: { ...settings, gauges },
    ...riders,
  };
}

/** Where and when a duty needs its vehicle, once its trips that start before `until` are over. */
export function handoverOf(railway: Railway, duty: Duty, until: Instant): Handover {
  const last = duty.trips.findLast((trip) => startOf(trip) < until);
  const next = duty.trips.find((trip) => startOf(trip) >= until);
  const { place, arrival } = last ? last.calls.at(-1)! : next!.calls[0]!;
  const turnTime = turnTimeAt(railway, place);
  return {
    duty: duty.id,
    vehicleType: duty.vehicleType,
    place,
    next: next?.key ?? null,
    readyBy: next ? Math.max(arrival, startOf(next) - turnTime) : null,
    ...(last?.keepsPlatform && next && { onPlatform: true }),
  };
}

function vehicleOn(duty: Duty, trips: readonly Trip[], now: Instant): Vehicle {
  const first = trips[0]!;
  const { start, from } = positionOn(first, duty.trips[duty.trips.indexOf(first) - 1], now);
  const booked = trips.map((trip) => ({ trip: trip.key, from: trip === first ? from : 0, to: trip.calls.length - 1 }));
  return { id: duty.id, train: null, type: duty.vehicleType, start, booked, resumes: duty.id };
}

/** Where a punctual train is, and the call from which the rest of its trip is owed. */
function positionOn(trip: Trip, previous: Trip | undefined, now: Instant): { start: Start; from: number } {
  const index = trip.calls.findIndex((call) => call.departure >= now);
  const call = trip.calls[index]!;
  if (index === 0) {
    const arrival = previous ? arrivalAt(previous, previous.calls.length - 1) : null;
    const { place, platform } = call;
    if (arrival && previous?.keepsPlatform) return { start: { kind: 'standing', place, platform, arrival }, from: 0 };
    return { start: { kind: 'stabled', place, arrival }, from: 0 };
  }
  if (call.arrival < now) {
    const { place, platform } = call;
    return { start: { kind: 'standing', place, platform, arrival: arrivalAt(trip, index) }, from: index };
  }
  const entered = trip.calls[index - 1]!.departure;
  return { start: { kind: 'running', track: call.track!, entered, earliestArrival: call.arrival }, from: index - 1 };
}

function arrivalAt(trip: Trip, index: number): Arrival {
  const call = trip.calls[index]!;
  return { time: call.arrival, track: call.track!, call: { trip: trip.key, call: index } };
}

function startOf(trip: Trip): Instant {
  return trip.calls[0]!.departure;
}

function endOf(trip: Trip): Instant {
  return trip.calls.at(-1)!.arrival;
}
