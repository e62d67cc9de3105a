import type { Blockage } from '../../railway/incident.ts';
import type { PlatformIndex, Stopping, Track, TrackIndex } from '../../railway/network.ts';
import { joins } from '../../railway/plan/geometry.ts';
import { runsOf } from '../../railway/plan/legs.ts';
import type { Vehicle } from '../../railway/plan/situation.ts';
import type { Instant } from '../../railway/time.ts';
import { headwayBetween, leastRunWith, stoppingOf, timetabledStopping } from '../../railway/timetable/stopping.ts';
import type { Trip } from '../../railway/timetable/timetable.ts';
import { RULES } from './competition.ts';
import type { Snapshot } from './read-snapshot.ts';
import { hasStopped } from './realised.ts';

/** The last train to have run off a track. */
interface Wake {
  readonly trip: Trip;
  readonly call: number;
  readonly entered: Instant;
  readonly left: Instant;
  readonly stopping: Stopping;
}

const STOPPINGS = [0, 1, 2, 3] as const;

/**
 * A situation forgets runs and stays that are over, but the competition counts headways and margins from them too.
 * These keep the next trains back instead.
 */
export class Wakes {
  private readonly snapshot: Snapshot;
  private readonly trips: ReadonlyMap<string, Trip>;
  private readonly tracks = new Map<TrackIndex, Wake>();
  private readonly platformsLeft = new Map<PlatformIndex | null, Instant>();

  constructor(snapshot: Snapshot) {
    const { day, origin, realised } = snapshot;
    this.snapshot = snapshot;
    this.trips = new Map(day.trips.map((trip) => [trip.key, trip]));
    for (const [key, passages] of realised) {
      const trip = this.trips.get(key)!;
      passages.forEach(({ arrival, departure, platform }, call) => {
        const isDone = call === trip.calls.length - 1 && trip.next === null;
        const left = origin + (departure ?? (isDone ? arrival : -Infinity));
        this.platformsLeft.set(platform, Math.max(left, this.platformsLeft.get(platform) ?? left));
        if (call === 0) return;
        const [track, entered] = [trip.calls[call]!.track!, origin + passages[call - 1]!.departure!];
        if (entered < (this.tracks.get(track)?.entered ?? -Infinity)) return;
        const stopping = stoppingOf(hasStopped(passages, call - 1), hasStopped(passages, call));
        this.tracks.set(track, { trip, call, entered, left: origin + arrival, stopping });
      });
    }
  }

  /** When the margin is over on each platform that a run could lead into. */
  platformsFreeAt({ calls }: Trip, call: number): Instant {
    const { network } = this.snapshot;
    const { place, track } = calls[call]!;
    const reached = network.places[place]!.platforms.filter((platform) => joins(network, platform, track!));
    return Math.max(...reached.map((platform) => this.platformsLeft.get(platform) ?? -Infinity)) + RULES.platformMargin;
  }

  /** Closes each track, for some seconds, that one of these vehicles could otherwise enter too soon. */
  closures(vehicles: readonly Vehicle[]): Blockage[] {
    const { network, now } = this.snapshot;
    const ends = new Map<Track, Instant>();
    for (const { start, booked } of vehicles) {
      const underWay = start.kind === 'running';
      let soonest = underWay ? start.earliestArrival : now;
      for (const { trip: key, call } of runsOf(booked.slice(0, 2)).slice(Number(underWay))) {
        const trip = this.trips.get(key)!;
        const track = network.tracks[trip.calls[call]!.track!]!;
        // It may skip stops, and so be quicker or need a longer headway.
        const ways = STOPPINGS.filter((way) => (way & timetabledStopping(trip, call)) === way);
        const quickest = Math.min(...ways.map((way) => leastRunWith(trip, call, track, way)));
        const free = Math.max(this.trackFreeAt(track, trip, call, ways), this.platformsFreeAt(trip, call) - quickest);
        soonest = Math.max(soonest, trip.calls[call - 1]!.earliestDeparture - RULES.earlyAllowance);
        if (soonest < free) ends.set(track, Math.max(free, ends.get(track) ?? free));
        soonest += quickest;
      }
    }
    return [...ends].map(([{ id, index, from, to }, end]) => ({
      kind: 'blockage',
      id: `headway-${id}`,
      start: now,
      end,
      cause: 'headway',
      note: 'Keeps the next train behind one that passed just before the snapshot',
      between: [from, to],
      tracks: [index],
      stalled: [],
    }));
  }

  private trackFreeAt(track: Track, { calls }: Trip, call: number, ways: readonly Stopping[]): Instant {
    const wake = this.tracks.get(track.index);
    if (!wake) return -Infinity;
    if (wake.trip.calls[wake.call]!.place !== calls[call]!.place) return wake.left + RULES.opposingHeadway;
    const from = calls[call - 1]!.place;
    return wake.entered + Math.max(...ways.map((way) => headwayBetween(track, from, wake.stopping, way)));
  }
}
