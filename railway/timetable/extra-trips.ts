import type { Network, PlaceIndex, PlatformIndex, TrackIndex } from '../network.ts';
import type { Railway } from '../railway.ts';
import { formatClock, formatInstant, type Instant, type Seconds } from '../time.ts';
import { leastEmptyRun, stoppingOf } from './stopping.ts';
import { splitTripKey, tripKey, type Call, type Trip, type TripKey } from './timetable.ts';

/** Empty runs of a plan in force, made a trip so that they can be booked. Its key says all this, so nothing is stored. */
export interface ExtraTrip {
  /** Only to tell apart two that go the same way at one time. */
  readonly vehicle: string;
  readonly vehicleType: string;
  /** It pushes a failed train. */
  readonly pushes: boolean;
  readonly slowness: number;
  readonly start: Instant;
  /** The least that it stands before it sets out. */
  readonly dwell: Seconds;
  readonly from: PlaceIndex;
  readonly platform: PlatformIndex | null;
  readonly runs: readonly Hop[];
}

interface Hop {
  readonly track: TrackIndex;
  readonly platform: PlatformIndex | null;
  readonly stops: boolean;
}

const KEY =
  /^\S+ \S+ (empty|push)\|([^|]*)\|([^|]*)\|(\d+(?:\.\d+)?)\|(\d{1,11})\|(\d{1,6})\|(\d+)\.(\d*)((?:\|\d+\.\d*[sp])+)$/;
const TRIPS_KEPT = 2000;
const rebuilt = new WeakMap<Railway, Map<TripKey, Trip | undefined>>();

export function extraTripKey(timeZone: string, extra: ExtraTrip): TripKey {
  const { vehicle, vehicleType, pushes, slowness, start, dwell, from, platform, runs } = extra;
  const hops = runs.map((run) => `${run.track}.${run.platform ?? ''}${run.stops ? 's' : 'p'}`);
  const names = [pushes ? 'push' : 'empty', escaped(vehicle), escaped(vehicleType)];
  const id = [...names, slowness, start, dwell, `${from}.${platform ?? ''}`, ...hops].join('|');
  const time = formatInstant(start, timeZone);
  return tripKey(time.slice(0, 10), time.slice(11, 19), id);
}

export function isExtra(key: TripKey): boolean {
  return key.includes('|') && KEY.test(key);
}

export function isPush(key: TripKey): boolean {
  return key.includes(' push|') && KEY.test(key);
}

/** A trip of the timetable, or an extra one. */
export function tripOf(railway: Railway, key: TripKey): Trip | undefined {
  if (!key.includes('|')) return railway.timetable.trip(key);
  let known = rebuilt.get(railway);
  if (!known || known.size > TRIPS_KEPT) rebuilt.set(railway, (known = new Map<TripKey, Trip | undefined>()));
  if (!known.has(key)) known.set(key, rebuild(railway, key));
  return known.get(key) ?? railway.timetable.trip(key);
}

function rebuild(railway: Railway, key: TripKey): Trip | undefined {
  const extra = readKey(key);
  const calls = extra && callsOf(railway, extra);
  if (!calls) return undefined;
  const name = `${extra.pushes ? 'the push' : 'the empty run'} of ${formatClock(extra.start, railway.timeZone)}`;
  const work = { route: '', vehicleType: extra.vehicleType, duty: extra.vehicle, next: null, keepsPlatform: false };
  return { key, ...splitTripKey(key), name, ...work, acceleration: 0, braking: 0, empty: true, calls };
}

function readKey(key: TripKey): ExtraTrip | undefined {
  const [, kind, vehicle, vehicleType, slowness, start, dwell, from, platform, hops] = KEY.exec(key) ?? [];
  if (hops === undefined) return undefined;
  const platformOf = (text: string | undefined): PlatformIndex | null =>
    text ? (Number(text) as PlatformIndex) : null;
  return {
    vehicle: unescaped(vehicle!),
    vehicleType: unescaped(vehicleType!),
    pushes: kind === 'push',
    slowness: Number(slowness),
    start: Number(start),
    dwell: Number(dwell),
    from: Number(from) as PlaceIndex,
    platform: platformOf(platform),
    runs: [...hops.matchAll(/(\d+)\.(\d*)([sp])/g)].map(([, track, at, stops]) => ({
      track: Number(track) as TrackIndex,
      platform: platformOf(at),
      stops: stops === 's',
    })),
  };
}

/** Nothing if the way is not one of this railway. */
function callsOf({ network, rules }: Railway, extra: ExtraTrip): Call[] | undefined {
  if (!isAt(network, extra.from, extra.platform)) return undefined;
  const origin = { place: extra.from, platform: extra.platform, track: null, stops: true };
  const calls = [callAt(origin, extra.start, 0, extra.dwell, 0)];
  for (const [index, run] of extra.runs.entries()) {
    const [left, track] = [calls.at(-1)!, network.tracks[run.track]];
    const place = track?.from === left.place ? track.to : track?.to === left.place ? track.from : undefined;
    if (!track || place === undefined || !isAt(network, place, run.platform)) return undefined;
    const usual = network.sections[track.section]!.runTime;
    const least = Math.ceil(
      extra.slowness * leastEmptyRun(track, left.place, stoppingOf(left.stops, run.stops), usual),
    );
    // It stops on its way only to set down the passengers of a failed train.
    const dwell = run.stops && index < extra.runs.length - 1 ? rules.emptyingTime : 0;
    calls.push(callAt({ ...run, place }, left.departure + least, least, dwell, dwell));
  }
  return calls;
}

function callAt(
  way: Pick<Call, 'place' | 'platform' | 'track' | 'stops'>,
  arrival: Instant,
  leastRun: Seconds,
  leastDwell: Seconds,
  stands: Seconds,
): Call {
  const departure = arrival + stands;
  const times = { arrival, departure, earliestArrival: arrival, earliestDeparture: departure, leastRun, leastDwell };
  return { ...way, value: 0, sequence: null, estimated: true, ...times };
}

function isAt({ places, platforms }: Network, place: PlaceIndex, platform: PlatformIndex | null): boolean {
  return platform === null ? place in places : platforms[platform]?.place === place;
}

function escaped(name: string): string {
  return name.replaceAll('%', '%25').replaceAll('|', '%7C');
}

function unescaped(name: string): string {
  return name.replaceAll('%7C', '|').replaceAll('%25', '%');
}
