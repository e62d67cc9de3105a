import { loadRailway } from '../../app/load-railway.ts';
import { packagePath } from '../../app/package-path.ts';
import { withDemand } from '../../app/passenger-options.ts';
import type { Incident } from '../../railway/incident.ts';
import { stretchBetween } from '../../railway/places.ts';
import type { Railway } from '../../railway/railway.ts';
import { Random } from '../../railway/random.ts';
import { formatDuration, formatInstant, hourOf, type Instant } from '../../railway/time.ts';
import type { Trip } from '../../railway/timetable/timetable.ts';
import { dataPath, FEEDS } from '../data.ts';

const BART_CODES = packagePath('docs/bart-station-codes.csv');

const RAILWAYS = [
  { name: 'Vienna U6', date: '2026-03-02', load: () => loadRailway('vienna-u6') },
  { name: 'Beijing Line 2', date: '2026-03-02', load: () => loadRailway('beijing-line-2') },
  { name: 'BART', date: FEEDS['bart-2019'], load: loadBart },
  { name: 'Hyderabad', date: FEEDS['hyderabad-2026'], load: () => loadRailway(dataPath('hyderabad-2026', 'gtfs.zip')) },
  { name: 'Elizabeth line', date: undefined, load: () => loadRailway(dataPath('ras2022-elizabeth-line', 'base')) },
];

/** Each railway's cases take these in turn. */
const TROUBLES = ['all tracks', 'one track', 'two blockages', 'all tracks', 'failed train', 'one track'] as const;
/** In minutes, evenly: not the spread that the planner assumes. */
const LENGTH = { least: 10, most: 60 };
const HOURS = { from: 7, until: 19 };

export interface Case {
  readonly name: string;
  readonly railway: Railway;
  readonly incidents: readonly Incident[];
  readonly text: string;
}

const loaded = new Map<string, Railway>();

/** With its real weekday demand. */
export async function loadBart(): Promise<Railway> {
  const demand = dataPath('bart-2019', 'demand/od-2019-08-weekday.csv');
  return withDemand(await loadRailway(dataPath('bart-2019', 'gtfs.zip')), { demand, stationCodes: BART_CODES });
}

export function railwayOf(number: number): string {
  return RAILWAYS[number % RAILWAYS.length]!.name;
}

export function troubleOf(number: number): (typeof TROUBLES)[number] {
  return TROUBLES[Math.floor(number / RAILWAYS.length) % TROUBLES.length]!;
}

/** Trouble just ahead of a train drawn from the working day, so that busy places and hours are likelier. */
export async function caseOf(number: number, seed: number): Promise<Case> {
  const { name, date, load } = RAILWAYS[number % RAILWAYS.length]!;
  if (!loaded.has(name)) loaded.set(name, await load());
  const railway = loaded.get(name)!;
  const { timetable, timeZone } = railway;
  const random = new Random(seed * 100_003 + number);
  const isWanted = ({ empty, calls }: Trip): boolean => {
    const hour = hourOf(calls[0]!.departure, timeZone);
    return !empty && calls.filter(({ stops }) => stops).length > 4 && hour >= HOURS.from && hour < HOURS.until;
  };
  const trip = random.pick(timetable.day(date ?? timetable.dates[0]!).trips.filter(isWanted))!;
  const stops = trip.calls.filter((call) => call.stops);
  const at = random.below(stops.length - 1);
  const start = stops[at]!.departure - random.below(120);
  const during = (from: Instant, id: string): Pick<Incident, 'id' | 'start' | 'end' | 'cause'> => ({
    id,
    start: from,
    end: from + 60 * (LENGTH.least + random.below(LENGTH.most - LENGTH.least + 1)),
    cause: 'unattributed',
  });
  const blockage = (stop: number, from: Instant, id: string): Incident => {
    const between = [stops[stop]!.place, stops[stop + 1]!.place] as const;
    const { tracks, forward } = stretchBetween(railway.network, ...between);
    return {
      kind: 'blockage',
      ...during(from, id),
      between,
      tracks: trouble === 'one track' ? forward : tracks,
      stalled: [],
    };
  };
  const trouble = troubleOf(number);
  const incidents: Incident[] = [
    trouble === 'failed train'
      ? { kind: 'failed-train', ...during(start, 'first'), vehicle: trip.duty }
      : blockage(at, start, 'first'),
  ];
  if (trouble === 'two blockages') {
    incidents.push(
      blockage((at + 2 + random.below(stops.length - 4)) % (stops.length - 1), start + random.below(600), 'second'),
    );
  }
  const where = (incident: Incident): string =>
    'between' in incident ? incident.between.map((place) => railway.network.places[place]!.id).join('..') : trip.duty;
  const each = incidents.map(
    (one) =>
      `${where(one)} at ${formatInstant(one.start, timeZone).slice(11, 16)} for ${formatDuration(one.end - one.start)}`,
  );
  return { name, railway, incidents, text: `${name}, ${trouble}: ${each.join(' and ')}` };
}
