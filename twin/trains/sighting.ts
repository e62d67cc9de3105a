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
import type { ReportKind } from '../state/feed.ts';
import type { Spot } from '../state/train.ts';
import { project } from './projection.ts';

export type TrainReport = EventOf<'train.arrived' | 'train.departed' | 'train.positioned'>;

/** A report of a train, in whichever form it came. */
export interface Sighting {
  readonly kind: ReportKind;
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
  readonly spotsOn: (trip: Trip, isGuess?: boolean) => readonly Spot[];
}

export function sightingOf(railway: Railway, report: TrainReport, time: Instant): Sighting {
  const { train, trip, route = null, track } = report.data;
  const { kind, place = null, point = null, platform = null, track: mapped, spotsOn } = whereaboutsIn(railway, report);
  // Matching asks about one trip several times in a row.
  let last: { trip: Trip; isGuess: boolean; spots: readonly Spot[] } | undefined;
  return {
    kind,
    train,
    source: report.source,
    time,
    trip: trip === undefined ? null : respelt(railway.timetable, trip, time),
    route,
    place,
    point,
    platform,
    track: track ?? mapped ?? null,
    inService: report.type !== 'train.positioned' || (report.data.inService ?? true),
    spotsOn: (on, isGuess = false) => {
      if (last?.trip !== on || last.isGuess !== isGuess) last = { trip: on, isGuess, spots: spotsOn(on, isGuess) };
      return last.spots;
    },
  };
}

type Whereabouts = Pick<Sighting, 'kind' | 'spotsOn'> &
  Partial<Pick<Sighting, 'place' | 'point' | 'platform' | 'track'>>;

function whereaboutsIn({ network, circuits }: Railway, report: TrainReport): Whereabouts {
  if (report.type !== 'train.positioned') {
    const { station, platform = station } = report.data;
    const place = placeNamed(network, station);
    return report.type === 'train.arrived'
      ? { kind: 'arrival', place, platform, spotsOn: (on) => atPlace(on, place) }
      : { kind: 'departure', place, spotsOn: (on) => leavingPlace(on, place) };
  }
  const { lat, lon, from, to, fraction, circuit } = report.data;
  if (from !== undefined && to !== undefined && fraction !== undefined) {
    const ends = [placeNamed(network, from), placeNamed(network, to)] as const;
    return { kind: 'position', spotsOn: (on) => betweenPlaces(on, ...ends, fraction) };
  }
  if (lat === undefined || lon === undefined) {
    const sites = sitesOf(circuits, circuit!);
    if (sites.length === 0)
      throw new Refusal('unmapped-circuit', `circuit "${circuit}" is not mapped to a track of this railway`);
    return { kind: 'position', track: sites[0]!.track, spotsOn: (on, isGuess) => onSites(network, on, sites, isGuess) };
  }
  const point = { lat, lon };
  return { kind: 'position', point, spotsOn: (on) => project(network, on, point) };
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
  const calls: number[] = [];
  for (let call = 0; call < trip.calls.length; call++) if (trip.calls[call]!.place === place) calls.push(call);
  return calls;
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
  const spots: Spot[] = [];
  const { calls } = trip;
  for (const first of callsAt(trip, from)) {
    let last = first + 1;
    while (last < calls.length && calls[last]!.place !== to) last++;
    const runs = (last - first) * fraction;
    if (last < calls.length) spots.push({ call: first + Math.ceil(runs), fraction: runs % 1 || 1 });
  }
  return spots;
}
