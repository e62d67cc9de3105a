import { groupBy } from '../../railway/collections.ts';
import type { Blockage } from '../../railway/incident.ts';
import { incidentFrom } from '../../railway/incident-from.ts';
import { InputError } from '../../railway/input-error.ts';
import type { PlaceIndex } from '../../railway/network.ts';
import type { Railway } from '../../railway/railway.ts';
import { formatInstant, serviceDayOrigin, type Instant, type Seconds } from '../../railway/time.ts';
import type { ServiceDay, Trip } from '../../railway/timetable/timetable.ts';

const HOUR: Seconds = 3600;
const PEAK: Seconds = 8 * HOUR;
/** A plan that turns trains further apart than this leaves much of the line with no service. */
const FAR_APART = 5;
/** How many of the timetable's first dates are looked through for a busy weekday. */
const DATES_TRIED = 10;

/** Where and when the demonstration takes place. */
export interface Scene {
  readonly start: Instant;
  readonly until: Instant;
  readonly blockage: Blockage;
  /** The places of a trip that runs through the blockage, in order. */
  readonly line: readonly PlaceIndex[];
}

interface Crossing {
  readonly trip: Trip;
  readonly call: number;
}

/** Blocks the busiest section in a weekday's morning peak, or as near to that as the timetable allows. */
export function chooseScene(railway: Railway, duration = '25m'): Scene {
  const { network, timeZone } = railway;
  const day = busyWeekday(railway);
  const peak = serviceDayOrigin(day.date, timeZone) + PEAK;
  const crossings = day.trips.flatMap((trip) => trip.calls.slice(1).map((_, index) => ({ trip, call: index + 1 })));
  const nearest = best(crossings, (crossing) => -Math.abs(departureOf(crossing) - peak));
  const from = Math.abs(departureOf(nearest) - peak) < HOUR / 4 ? peak : departureOf(nearest);
  const inPeak = crossings.filter((crossing) => departureOf(crossing) >= from && departureOf(crossing) < from + HOUR);
  const sectionOf = ({ trip, call }: Crossing): number => network.tracks[trip.calls[call]!.track!]!.section;
  // A section counts for more the more trains cross it, and the further they have come and have to go.
  const load = ({ trip, call }: Crossing): number => call * (trip.calls.length - call);
  const busiest = best([...groupBy(inPeak, sectionOf).values()], (all) =>
    all.reduce((sum, each) => sum + load(each), 0),
  );
  const { trip, call } = best(busiest, load);
  const line = trip.calls.map(({ place }) => place);
  const between: [string, string] = [network.places[line[call - 1]!]!.id, network.places[line[call]!]!.id];
  const start = formatInstant(from, timeZone);
  const blockage = incidentFrom(railway, { kind: 'blockage', between, tracks: 'all', start, duration }, 'demo');
  return { start: from - HOUR / 12, until: from + 2.5 * HOUR, blockage, line };
}

/** Null if trains can turn near the blockage, or if the layout is known to be so. */
export function limitOf({ network: { places } }: Railway, { line, blockage }: Scene): string | null {
  const at = line.findIndex((place, index) => place === blockage.between[0] && line[index + 1] === blockage.between[1]);
  const canTurn = line.map((place) => places[place]!.turning !== null);
  const [before, after] = [Math.max(0, canTurn.lastIndexOf(true, at)), canTurn.indexOf(true, at + 1)];
  const beyond = after < 0 ? line.length - 1 : after;
  if (beyond - before < FAR_APART || !places.some(({ assumed }) => assumed)) return null;
  const [one, other] = [before, beyond].map((index) => places[line[index]!]!.name);
  return (
    `Missing crossovers limit the plans: the timetable shows no train turning between ${one} and ${other}, ` +
    `${beyond - before} sections apart. Add the real ones to railway.yaml, or try --crossovers all.`
  );
}

function busyWeekday({ timetable }: Railway): ServiceDay {
  const dates = timetable.dates.slice(0, DATES_TRIED);
  if (dates.length === 0) throw new InputError('this timetable has no trips on any date');
  const midweek = dates.filter((date) => [2, 3, 4].includes(new Date(date).getUTCDay()));
  const days = (midweek.length > 0 ? midweek : dates).map((date) => timetable.day(date));
  return best(days, (day) => day.trips.length);
}

function departureOf({ trip, call }: Crossing): Instant {
  return trip.calls[call - 1]!.departure;
}

/** The first of the highest. */
function best<Item>(items: readonly Item[], merit: (item: Item) => number): Item {
  return items.reduce((leader, item) => (merit(item) > merit(leader) ? item : leader));
}
