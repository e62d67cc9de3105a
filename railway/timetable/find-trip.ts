import { InputError } from '../input-error.ts';
import { didYouMean } from '../nearest.ts';
import type { Railway } from '../railway.ts';
import { formatInstant, type Instant, type Seconds } from '../time.ts';
import type { Trip } from './timetable.ts';

const WITHIN: Seconds = 3 * 3600;

/** By its id or its name. Of a frequency trip's departures, which share an id, the one that starts nearest in time. */
export function findTrip(railway: Railway, text: string, time: Instant): Trip {
  return nearest(railway, text, time, 'trip', ({ id, name }) => [id, name]);
}

/** The id of a duty, given by that or by one of its trips. */
export function findDuty(railway: Railway, text: string, time: Instant): string {
  return nearest(railway, text, time, 'train', ({ id, name, duty }) => [id, name, duty]).duty;
}

function nearest(railway: Railway, text: string, time: Instant, what: string, namesOf: (trip: Trip) => string[]): Trip {
  const gap = ({ calls }: Trip): Seconds => Math.abs(calls[0]!.departure - time);
  const trips = railway.timetable
    .daysDuring(time - WITHIN, time + WITHIN)
    .flatMap((day) => day.trips)
    .filter(({ calls }) => calls[0]!.departure <= time + WITHIN && calls.at(-1)!.arrival >= time - WITHIN)
    .sort((a, b) => gap(a) - gap(b));
  const named = trips.filter((trip) => namesOf(trip).some((name) => name.toLowerCase() === text.toLowerCase()));
  const [trip] = named;
  if (!trip) {
    const hint = didYouMean(text, [...new Set(trips.flatMap(namesOf))]);
    throw new InputError(`no ${what} "${text}" runs within 3 hours of ${formatInstant(time, railway.timeZone)}${hint}`);
  }
  const twin = named.find((other) => other.duty !== trip.duty && other.id !== trip.id && gap(other) === gap(trip));
  if (twin) throw new InputError(`"${text}" could be trip ${trip.id} or ${twin.id}; give its id`);
  return trip;
}
