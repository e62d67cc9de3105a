import type { Incident } from '../incident.ts';
import { InputError } from '../input-error.ts';
import { OBJECTIVES, type Weights } from '../objective.ts';
import type { Railway } from '../railway.ts';
import { formatDuration, formatInstant, type Instant, type Seconds } from '../time.ts';
import type { Duty, Trip } from '../timetable/timetable.ts';
import { DEFAULT_PLAN_SETTINGS, type PlanSettings } from './settings.ts';
import type { Arrival, Handover, Situation, Start, Vehicle } from './situation.ts';

const RECOVERY_PERIOD: Seconds = 3600;
const FURTHEST_END: Seconds = 48 * 3600;

/** A plan looks an hour past the last incident, to bring the railway back to its timetable. */
export function windowEnd(now: Instant, incidents: readonly Incident[]): Instant {
  return incidents.reduce((last, incident) => Math.max(last, incident.end), now) + RECOVERY_PERIOD;
}

/** The situation of a railway that has run exactly to time until `now`. An event at `now` is still to come. */
export function situationAt(
  railway: Railway,
  now: Instant,
  incidents: readonly Incident[],
  options: { readonly until?: Instant; readonly weights?: Weights; readonly settings?: PlanSettings } = {},
): Situation {
  const {
    until = windowEnd(now, incidents),
    weights = OBJECTIVES.punctuality.weights,
    settings = DEFAULT_PLAN_SETTINGS,
  } = options;
  if (options.until === undefined && until - RECOVERY_PERIOD > now + FURTHEST_END) {
    const [end, start] = [until - RECOVERY_PERIOD, now].map((time) => formatInstant(time, railway.timeZone));
    throw new InputError(
      `an incident ends at ${end}, over ${formatDuration(FURTHEST_END)} after the plan begins at ${start}`,
    );
  }
  const vehicles: Vehicle[] = [];
  const handovers: Handover[] = [];
  for (const duty of railway.timetable.daysDuring(now - 1, until).flatMap((day) => day.duties)) {
    const trips = duty.trips.filter((trip) => startOf(trip) < until && endOf(trip) >= now);
    if (trips.length === 0) continue;
    vehicles.push(vehicleOn(duty, trips, now));
    handovers.push(handoverOf(railway, duty, until));
  }
  for (const { id, place, vehicleType: type } of railway.reserves) {
    const start = { kind: 'stabled' as const, place, arrival: null };
    vehicles.push({ id, train: null, type, start, booked: [], resumes: id, reserve: true });
    handovers.push({ duty: id, vehicleType: type, place, next: null, readyBy: null });
  }
  return { now, until, incidents, vehicles, uncovered: [], handovers, amendments: [], weights, settings };
}

/** Where and when a duty needs its vehicle, once its trips that start before `until` are over. */
export function handoverOf(railway: Railway, duty: Duty, until: Instant): Handover {
  const last = duty.trips.findLast((trip) => startOf(trip) < until);
  const next = duty.trips.find((trip) => startOf(trip) >= until);
  const { place, arrival } = last ? last.calls.at(-1)! : next!.calls[0]!;
  const turnTime = railway.network.places[place]!.turning?.time ?? railway.rules.turnTime;
  return {
    duty: duty.id,
    vehicleType: duty.vehicleType,
    place,
    next: next?.key ?? null,
    readyBy: next ? Math.max(arrival, startOf(next) - turnTime) : null,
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
    return { start: { kind: 'stabled', place: call.place, arrival }, from: 0 };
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
