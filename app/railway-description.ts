import type { Network, Place, PlaceKind, Section } from '../railway/network.ts';
import type { Railway } from '../railway/railway.ts';
import { formatClock, formatDuration, type Seconds, type ServiceDate } from '../railway/time.ts';
import { exceptionsAmong, headOnMeetings } from '../railway/timetable/exceptions.ts';
import type { Schedule } from '../railway/timetable/schedule.ts';
import { sumByDate } from '../railway/timetable/sum-by-date.ts';
import type { Exception, PairException } from '../railway/timetable/timetable.ts';

/** What `describe --json` prints. Times are in seconds. */
export interface Description extends Partial<DayCounts> {
  readonly name: string;
  readonly timeZone: string;
  readonly dates: { readonly first: ServiceDate; readonly last: ServiceDate };
  readonly routes: Railway['routes'];
  readonly rules: Railway['rules'];
  readonly vehicleTypes: Railway['vehicleTypes'];
  readonly reserves: readonly { readonly id: string; readonly station: string; readonly vehicleType: string }[];
  /** Stands in for the day's counts when no date was asked for. */
  readonly busiestDay?: DayCounts;
  readonly exceptions: ExceptionCounts;
  /** Timetabled trains that would meet on one track, on the day of the exceptions. */
  readonly headOn: readonly ListedException[];
  readonly stations: readonly StationDescription[];
  readonly sections: readonly SectionDescription[];
}

interface DayCounts {
  readonly date: ServiceDate;
  readonly trips: number;
  /** Timetabled stops; passes are not counted. */
  readonly calls: number;
  readonly duties: number;
}

interface ExceptionCounts {
  readonly date: ServiceDate;
  readonly total: number;
  readonly byRule: Record<Exception['rule'], number>;
  readonly list?: readonly ListedException[];
}

interface ListedException {
  readonly rule: Exception['rule'];
  readonly station: string;
  readonly trips: readonly string[];
  readonly text: string;
}

export interface StationDescription extends Pick<Place, 'position' | 'crossover' | 'stabling' | 'assumed'> {
  readonly id: string;
  readonly name: string;
  readonly kind: PlaceKind;
  readonly stops: readonly string[];
  readonly platforms: readonly string[];
  readonly turning: { readonly time: Seconds; readonly from: readonly string[] } | null;
}

interface SectionDescription extends Pick<Section, 'id' | 'metres' | 'runTime'> {
  readonly between: readonly string[];
  readonly tracks: readonly string[];
}

export function describeRailway(
  railway: Railway,
  schedule: Schedule | undefined,
  options: { date: ServiceDate | undefined; listExceptions: boolean },
): Description {
  const { name, timeZone, network, routes, rules, vehicleTypes, timetable } = railway;
  const { date, trips, duties } = timetable.day(options.date ?? railway.usualDate ?? busiestDate(schedule!));
  const calls = trips.reduce((sum, trip) => sum + trip.calls.filter((call) => call.stops).length, 0);
  const counts = { date, trips: trips.length, calls, duties: duties.length };

  const exceptions = exceptionsAmong(network, rules, trips);
  const byRule = { headway: 0, platform: 0, turn: 0, stabling: 0 };
  for (const { rule } of exceptions) byRule[rule]++;
  const list = options.listExceptions ? exceptions.map((exception) => listed(railway, exception)) : undefined;
  return {
    name,
    timeZone,
    dates: { first: timetable.dates[0]!, last: timetable.dates.at(-1)! },
    ...(options.date === undefined ? { busiestDay: counts } : counts),
    exceptions: { date, total: exceptions.length, byRule, list },
    headOn: headOnMeetings(network, trips).map((meeting) => listedPair(railway, meeting)),
    routes,
    rules,
    vehicleTypes,
    reserves: railway.reserves.map(({ id, place, vehicleType }) => ({
      id,
      station: network.places[place]!.id,
      vehicleType,
    })),
    stations: network.places.map((place) => describePlace(network, place)),
    sections: network.sections.map((section) => describeSection(network, section)),
  };
}

/** The first of the dates with most departures. */
function busiestDate(schedule: Schedule): ServiceDate {
  const days = [...sumByDate(schedule, ({ starts }) => starts.length)];
  return days.sort(([a, aTrips], [b, bTrips]) => bTrips - aTrips || (a < b ? -1 : 1))[0]![0];
}

function describePlace(network: Network, place: Place): StationDescription {
  const { id, name, kind, stops, position, crossover, stabling, assumed } = place;
  const platforms = place.platforms.map((platform) => network.platforms[platform]!.id);
  const turning = place.turning && {
    time: place.turning.time,
    from: place.turning.from.map((section) => network.sections[section]!.id),
  };
  return { id, name, kind, stops, platforms, position, turning, crossover, stabling, assumed };
}

function describeSection(network: Network, { id, between, tracks, metres, runTime }: Section): SectionDescription {
  return {
    id,
    between: between.map((place) => network.places[place]!.id),
    tracks: tracks.map((track) => network.tracks[track]!.id),
    metres,
    runTime,
  };
}

function listed(railway: Railway, exception: Exception): ListedException {
  const { network, timetable, timeZone } = railway;
  const { rule } = exception;
  if (exception.rule === 'stabling') {
    const { id, name, stabling } = network.places[exception.place]!;
    const text = `${exception.trains} trains lay over at ${name}, which has room for ${stabling}`;
    return { rule, station: id, trips: [], text };
  }
  if (exception.rule !== 'turn') return listedPair(railway, exception);
  const [trip, next] = [timetable.trip(exception.trip)!, timetable.trip(exception.next)!];
  const { place, arrival } = trip.calls.at(-1)!;
  const { id, name } = network.places[place]!;
  const turn = `${trip.name} has ${formatDuration(exception.gap)} at ${name} to form ${next.name}`;
  return { rule, station: id, trips: [trip.id, next.id], text: `${formatClock(arrival, timeZone)} ${turn}` };
}

function listedPair({ network, timetable, timeZone }: Railway, { rule, calls, gap }: PairException): ListedException {
  const [first, second] = [timetable.trip(calls[0].trip)!, timetable.trip(calls[1].trip)!];
  const call = first.calls[calls[0].call]!;
  const { id, name } = network.places[call.place]!;
  const where =
    rule === 'headway'
      ? `on track ${network.tracks[call.track!]!.id} into ${name}`
      : `on platform ${network.platforms[call.platform!]!.id} at ${name}`;
  const how = gap === null ? 'overlap' : `are ${formatDuration(gap)} apart`;
  const text = `${formatClock(call.arrival, timeZone)} ${first.name} and ${second.name} ${how} ${where}`;
  return { rule, station: id, trips: [first.id, second.id], text };
}
