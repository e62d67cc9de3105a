import { groupBy } from '../../collections.ts';
import type { Pin } from '../../pin.ts';
import { splitTripKey, type TripKey } from '../../timetable/timetable.ts';
import { originOf, tripCall } from '../journeys.ts';
import type { Names } from '../names.ts';
import type { Problem } from '../situation.ts';

/** One sentence, like `U6 08:00 for Floridsdorf must stop at Spittelau.` */
export function describePin(problem: Pick<Problem, 'trips'>, pin: Pin, names: Names): string {
  // A trip may be over, or beyond the window.
  const tripName = (key: TripKey): string =>
    problem.trips.has(key) ? names.trip(problem.trips.get(key)!) : `trip ${splitTripKey(key).id}`;
  const trips = [...new Set(pin.runs.map(({ trip }) => trip))];
  const who = trips.length === 1 ? tripName(trips[0]!) : `${trips.length} trips`;

  const known = groupBy(
    pin.runs.flatMap((ref) => tripCall(problem, ref) ?? []),
    ({ trip }) => trip,
  );
  const spans = [...known.values()].map((runs) => ({
    from: names.place(originOf(runs[0]!).place),
    to: names.place(runs.at(-1)!.call.place),
    single: runs.length === 1,
  }));
  /** The words, if they are the same for every trip. */
  const where = (words: (span: (typeof spans)[number]) => string): string =>
    new Set(spans.map(words)).size === 1 ? ` ${words(spans[0]!)}` : '';
  const stretch = where(({ from, to }) => `from ${from} to ${to}`);
  const arriving = where(({ from, to, single }) => (single ? `at ${to}` : `after ${from}, as far as ${to}`));
  const leaving = where(({ from }) => `at ${from}`);

  const what = (): string => {
    switch (pin.decision) {
      case 'run':
        return `run${stretch}`;
      case 'stop':
        return `stop${arriving}`;
      case 'turn':
        return `end short${arriving}`;
      case 'single-line':
        return `use the opposite track${stretch}`;
      case 'platform':
        return `use ${names.platform(pin.platform)}`;
      case 'vehicle':
        return `be worked by vehicle ${pin.vehicle}${stretch}`;
      case 'hold':
        return `be held${leaving} until ${names.clock(pin.until)}`;
      case 'ahead':
        return `go ahead of ${tripName(pin.of.trip)}${leaving}`;
    }
  };
  return `${who} ${pin.must ? 'must' : 'must not'} ${what()}.`.replace(/\.\.$/, '.');
}
