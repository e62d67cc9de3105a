import { sitesOf, type CircuitSite } from '../../railway/circuits.ts';
import type { EventOf } from '../../railway/events.ts';
import type { Position } from '../../railway/geo.ts';
import type { Network, PlaceIndex } from '../../railway/network.ts';
import { findPlace } from '../../railway/places.ts';
import type { Railway } from '../../railway/railway.ts';
import type { Instant } from '../../railway/time.ts';
import type { Trip } from '../../railway/timetable/timetable.ts';
import { respelt } from '../../railway/timetable/trip-names.ts';
import { Refusal, refusing } from '../refusal.ts';
import { project } from './projection.ts';
import type { Spot } from './train.ts';

export type TrainReport = EventOf<'train.arrived' | 'train.departed' | 'train.positioned'>;

/** A report of a train, in whichever form it came. */
export interface Sighting {
  readonly kind: 'arrival' | 'departure' | 'position';
  readonly train: string;
  readonly source: string;
  readonly time: Instant;
  readonly trip: string | null;
  readonly route: string | null;
  /** Of an arrival or a departure. */
  readonly place: PlaceIndex | null;
  readonly point: Position | null;
  /** The id of a platform, or of its GTFS stop. */
  readonly platform: string | null;
  /** The id of the track that it is on, or came by. */
  readonly track: string | null;
  readonly inService: boolean;
  /** Where it would put a train that is working this trip. A ring gives two answers. A guess keeps to the usual direction. */
  spotsOn(trip: Trip, isGuess?: boolean): Spot[];
}

export function sightingOf({ network, timetable, circuits }: Railway, report: TrainReport, time: Instant): Sighting {
  const { train, trip, route = null, track = null } = report.data;
  const common = {
    train,
    trip: trip === undefined ? null : respelt(timetable, trip, time),
    route,
    track,
    time,
    source: report.source,
    place: null,
    point: null,
    platform: null,
    inService: true,
  };
  if (report.type !== 'train.positioned') {
    const { station, platform = station } = report.data;
    const place = placeNamed(network, station);
    return report.type === 'train.arrived'
      ? { ...common, kind: 'arrival', place, platform, spotsOn: (on) => atPlace(on, place) }
      : { ...common, kind: 'departure', place, spotsOn: (on) => leavingPlace(on, place) };
  }
  const { lat, lon, from, to, fraction, circuit, inService = true } = report.data;
  const position = { ...common, kind: 'position', inService } as const;
  if (from !== undefined && to !== undefined && fraction !== undefined) {
    const ends = [placeNamed(network, from), placeNamed(network, to)] as const;
    return { ...position, spotsOn: (on) => betweenPlaces(on, ...ends, fraction) };
  }
  if (lat === undefined || lon === undefined) {
    const sites = sitesOf(circuits, circuit!);
    if (sites.length === 0)
      throw new Refusal('unmapped-circuit', `circuit "${circuit}" is not mapped to a track of this railway`);
    return {
      ...position,
      track: track ?? sites[0]!.track ?? null,
      spotsOn: (on, isGuess) => onSites(network, on, sites, isGuess),
    };
  }
  const point = { lat, lon };
  return { ...position, point, spotsOn: (on) => project(network, on, point) };
}

export function placeNamed(network: Network, name: string): PlaceIndex {
  return refusing('unknown-station', () => findPlace(network, name).index);
}

/** A train may cross a circuit against the usual direction. */
function onSites(network: Network, trip: Trip, sites: readonly CircuitSite[], isGuess = false): Spot[] {
  return sites.flatMap((site) => {
    const [from, to] = [placeNamed(network, site.from), placeNamed(network, site.to)];
    const usual = betweenPlaces(trip, from, to, site.fraction);
    if (usual.length > 0) return usual;
    // Whichever way it came, a train may start its trip from a platform.
    if (site.fraction === 1) return atPlace(trip, to).filter(({ call }) => call === 0 || !isGuess);
    return isGuess ? [] : betweenPlaces(trip, to, from, 1 - site.fraction);
  });
}

function callsAt(trip: Trip, place: PlaceIndex): number[] {
  return trip.calls.flatMap((call, index) => (call.place === place ? index : []));
}

function atPlace(trip: Trip, place: PlaceIndex): Spot[] {
  return callsAt(trip, place).map((call) => ({ call, fraction: 1 }));
}

function leavingPlace(trip: Trip, place: PlaceIndex): Spot[] {
  const onward = callsAt(trip, place).filter((call) => call + 1 < trip.calls.length);
  return onward.map((call) => ({ call: call + 1, fraction: 0 }));
}

/** The two places need not be neighbours: a feed may name only the stops. */
function betweenPlaces(trip: Trip, from: PlaceIndex, to: PlaceIndex, fraction: number): Spot[] {
  if (from === to) return atPlace(trip, from);
  return callsAt(trip, from).flatMap((first) => {
    const last = callsAt(trip, to).find((call) => call > first);
    if (last === undefined) return [];
    const runs = (last - first) * fraction;
    return { call: first + Math.ceil(runs), fraction: runs % 1 || 1 };
  });
}
