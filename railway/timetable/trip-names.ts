import { ensure, groupBy } from '../collections.ts';
import type { Instant, Seconds, ServiceDate } from '../time.ts';
import type { ServiceDay, Timetable, Trip } from './timetable.ts';

/** How far from its time a train may be, and still be taken for a trip that it names. */
export const NAMED_WITHIN: Seconds = 6 * 3600;

type Entries = ReadonlyMap<string, readonly { readonly trip: Trip }[]>;
const indexes = new WeakMap<ServiceDay, { exact: Entries; plain?: Entries }>();

/** A feed may know a trip by its id, its number or its duty. */
export function tripsNamed(timetable: Timetable, name: string, time: Instant, within = NAMED_WITHIN): Trip[] {
  const days = timetable.daysDuring(time - within, time + within);
  return days.flatMap((day) => indexOf(day).exact.get(name) ?? []).map(({ trip }) => trip);
}

/**
 * The id of the one trip that a name means but for letter case, punctuation, leading zeros, or a prefix on either side.
 * If it is exact, or means none or several, it is given back as it is.
 */
export function respelt(timetable: Timetable, name: string, time: Instant): string {
  const days = timetable.daysDuring(time - NAMED_WITHIN, time + NAMED_WITHIN);
  if (days.some((day) => indexOf(day).exact.has(name))) return name;
  for (const key of [plain(name), `>${plain(name)}`, plain(tailOf(name))]) {
    const ids = new Set(days.flatMap((day) => plainIndexOf(day).get(key) ?? []).map(({ trip }) => trip.id));
    if (ids.size > 0) return ids.size === 1 ? [...ids][0]! : name;
  }
  return name;
}

/** Of the departures with that name, and that date and start if they are given, the one that runs nearest to a time. */
export function nearestTrip(
  timetable: Timetable,
  { name, serviceDate, startTime }: { name: string; serviceDate?: ServiceDate; startTime?: string },
  time: Instant,
  within = NAMED_WITHIN,
): Trip | undefined {
  const named = tripsNamed(timetable, respelt(timetable, name, time), time, within);
  const dated = named.filter((trip) => (serviceDate ?? trip.serviceDate) === trip.serviceDate);
  const started = dated.filter((trip) => trip.startTime === startTime?.padStart(8, '0'));
  const gap = ({ calls }: Trip): Seconds => Math.max(0, calls[0]!.departure - time, time - calls.at(-1)!.arrival);
  return (started.length > 0 ? started : dated).sort((a, b) => gap(a) - gap(b))[0];
}

function indexOf(day: ServiceDay): { exact: Entries; plain?: Entries } {
  return ensure(indexes, day, () => ({ exact: entriesOf(day, ({ id, name, duty }) => [id, name, duty]) }));
}

/** A key that begins with > is of an id without its prefix. */
function plainIndexOf(day: ServiceDay): Entries {
  return (indexOf(day).plain ??= entriesOf(day, ({ id, name }) => [plain(id), plain(name), `>${plain(tailOf(id))}`]));
}

function entriesOf({ trips }: ServiceDay, keysOf: (trip: Trip) => string[]): Entries {
  const entries = trips.flatMap((trip) => [...new Set(keysOf(trip))].map((key) => ({ key, trip })));
  return groupBy(entries, ({ key }) => key);
}

function plain(name: string): string {
  return name
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]/gu, '')
    .replace(/^0+(?=.)/, '');
}

function tailOf(name: string): string {
  return name.replace(/^[^_:]*[_:]/, '');
}
