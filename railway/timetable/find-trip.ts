import { InputError } from '../input-error.ts';
import { didYouMean } from '../nearest.ts';
import type { PlaceIndex } from '../network.ts';
import { tripLabel } from '../plan/names.ts';
import type { Railway } from '../railway.ts';
import { formatInstant, type Instant, type Seconds } from '../time.ts';
import type { Trip } from './timetable.ts';

const WITHIN: Seconds = 3 * 3600;

/** Of a frequency trip's departures, which share an id, it is the one due nearest in time at `place`, or at its origin. */
export function findTrip(railway: Railway, text: string, time: Instant, place?: PlaceIndex): Trip {
  return nearest(railway, { what: 'trip', text, time, place });
}

/** The id of a duty, given by that or by one of its trips. */
export function findDuty(railway: Railway, text: string, time: Instant): string {
  return nearest(railway, { what: 'train', text, time }).duty;
}

interface Search {
  readonly what: 'trip' | 'train';
  readonly text: string;
  readonly time: Instant;
  readonly place?: PlaceIndex;
}

function nearest({ network, timetable, timeZone }: Railway, { what, text, time, place }: Search): Trip {
  const namesOf = (trip: Trip): string[] => [
    trip.id,
    trip.name,
    tripLabel(network, trip),
    ...(what === 'train' ? [trip.duty] : []),
  ];
  const gap = ({ calls }: Trip): Seconds =>
    Math.abs((calls.find((call) => call.place === place) ?? calls[0]!).departure - time);
  const trips = timetable
    .daysDuring(time - WITHIN, time + WITHIN)
    .flatMap((day) => day.trips)
    .filter(({ calls }) => calls[0]!.departure <= time + WITHIN && calls.at(-1)!.arrival >= time - WITHIN)
    .sort((a, b) => gap(a) - gap(b));
  const named = trips.filter((trip) => namesOf(trip).some((name) => name.toLowerCase() === text.toLowerCase()));
  const [trip] = named;
  if (!trip) {
    const hint = didYouMean(text, trips.flatMap(namesOf));
    throw new InputError(`no ${what} "${text}" runs within 3 hours of ${formatInstant(time, timeZone)}${hint}`);
  }
  const twin = named.find((other) => other.duty !== trip.duty && other.id !== trip.id);
  if (!twin) return trip;
  const [one, other] = [trip, twin].map((each) => `"${tripLabel(network, each)}" (${each.id})`);
  throw new InputError(`"${text}" could be ${one} or ${other}; give one of those`);
}
