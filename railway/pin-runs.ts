import { FieldError, readField } from './field-error.ts';
import { InputError } from './input-error.ts';
import type { Place } from './network.ts';
import type { PinReport } from './pin-report.ts';
import type { Pin } from './pin.ts';
import { findEnds, findPlace, stretchBetween } from './places.ts';
import type { Railway } from './railway.ts';
import { addDays, localDate, parseInstant, type Instant, type Seconds } from './time.ts';
import { findTrip } from './timetable/find-trip.ts';
import type { CallRef, Trip } from './timetable/timetable.ts';

const DAY: Seconds = 24 * 3600;

/** A report, with as much as has been understood of it. */
export interface Reading extends Pick<Pin, 'decision' | 'must'> {
  readonly railway: Railway;
  readonly report: PinReport;
  readonly now: Instant;
  readonly station: Place | null;
}

/** Picks out runs, each known by the call that it leads to. */
type Test = (trip: Trip, call: number) => boolean;

/** The runs that a report is about. There is at least one. */
export function runsMeant(reading: Reading): CallRef[] {
  const { trips, tests } = reading.report.trip === undefined ? inPeriod(reading) : ofTrip(reading);
  let runs = trips.flatMap((trip) => trip.calls.slice(1).map((_, index) => ({ trip, call: index + 1 })));
  for (const [field, test] of [...tests, ...narrowings(reading)]) {
    runs = runs.filter(({ trip, call }) => test(trip, call));
    if (runs.length > 0) continue;
    const who = reading.report.trip === undefined ? 'no train due in that period has a' : `${trips[0]!.name} has no`;
    throw new FieldError([field], `${who} ${LACKING[field]}`);
  }
  return runs.map(({ trip, call }) => ({ trip: trip.key, call }));
}

const LACKING = {
  from: 'run to make',
  station: 'call there that this decision can apply to',
  between: 'run over that stretch, from the first station towards the second',
  towards: 'such run on its way to there',
  pin: 'call that this decision can apply to',
};

type Narrowing = readonly [keyof typeof LACKING, Test];

interface Selection {
  readonly trips: readonly Trip[];
  readonly tests: readonly Narrowing[];
}

function ofTrip({ railway, report, now, decision, station }: Reading): Selection {
  const stray = report.from !== undefined ? 'from' : report.until !== undefined && decision !== 'hold' && 'until';
  if (stray) throw new FieldError([stray], 'give either a "trip", or a period with "from" and "until"');
  return { trips: [readField(report, 'trip', (name) => findTrip(railway, name, now, station?.index))], tests: [] };
}

function inPeriod({ railway: { timetable, timeZone }, report, now, decision }: Reading): Selection {
  if (report.from === undefined) {
    throw new FieldError([], 'say which trains: give a "trip", or a period with "from" and "until"');
  }
  const from = readField(report, 'from', (time) => nearestInstant(time, now, timeZone));
  const until = readField(report, 'until', (written) => {
    const sameDay = nearestInstant(written, parseInstant(`${localDate(from, timeZone)} 12:00`, timeZone), timeZone);
    const time = sameDay > from ? sameDay : nearestInstant(written, from, timeZone);
    if (time > from && time <= from + DAY) return time;
    throw new InputError('a period ends after "from", and within 24h of it');
  });
  const trips = timetable
    .daysDuring(from, until)
    .flatMap((day) => day.trips)
    .filter(({ calls }) => calls[0]!.departure < until && calls.at(-1)!.arrival >= from);
  const isDue: Test = ({ calls }, call) => {
    const due = isAtFarEnd(decision) ? calls[call]!.arrival : calls[call - 1]!.departure;
    return from <= due && due < until;
  };
  return { trips, tests: [['from', isDue]] };
}

function* narrowings({ railway: { network }, report, decision, must, station }: Reading): Iterable<Narrowing> {
  if (station) {
    yield ['station', ({ calls }, call) => calls[isAtFarEnd(decision) ? call : call - 1]!.place === station.index];
  }
  if (report.between) {
    const { places } = readField(report, 'between', (names) => {
      const [from, to] = findEnds(network, ...names);
      return stretchBetween(network, from.index, to.index);
    });
    const onward = new Map(places.map((place, index) => [place, places[index + 1]]));
    yield ['between', ({ calls }, call) => onward.get(calls[call - 1]!.place) === calls[call]!.place];
  }
  if (report.towards !== undefined) {
    const { index } = readField(report, 'towards', (name) => findPlace(network, name));
    yield ['towards', ({ calls }, call) => calls.findLastIndex(({ place }) => place === index) >= call];
  }
  const field = station ? 'station' : 'pin';
  // A trip neither turns short at its last call nor skips it.
  if (decision === 'turn' || (decision === 'stop' && !must))
    yield [field, ({ calls }, call) => call < calls.length - 1];
  // Unless a station is named, no stop is meant to be added.
  if (decision === 'stop' && !station) yield [field, ({ calls }, call) => calls[call]!.stops];
}

function isAtFarEnd(decision: Pin['decision']): boolean {
  return decision === 'stop' || decision === 'turn' || decision === 'platform';
}

/** A date and time, or the time of day that is nearest to `near`. */
export function nearestInstant(text: string, near: Instant, timeZone: string): Instant {
  if (!/^\d\d?:\d\d(:\d\d)?$/.test(text)) return parseInstant(text, timeZone);
  const on = (days: number): Instant => parseInstant(`${addDays(localDate(near, timeZone), days)} ${text}`, timeZone);
  return on(Math.round((near - on(0)) / DAY));
}
