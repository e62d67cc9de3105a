import { compareText } from '../collections.ts';
import type { Network, Track } from '../network.ts';
import { leavesByEntry } from '../plan/geometry.ts';
import type { Rules } from '../rules.ts';
import type { Instant, Seconds } from '../time.ts';
import { type Layover, peakLayovers } from './layovers.ts';
import { headwayBetween, timetabledStopping } from './stopping.ts';
import type { CallRef, Exception, PairException, Trip, TripKey } from './timetable.ts';

/** A call's stay on its platform, or the run that leads to it. */
interface Use {
  readonly trip: Trip;
  readonly call: number;
  readonly from: Instant;
  readonly until: Instant;
  /** The trip that a vehicle leaves as, if it keeps its platform after its last call. */
  readonly forms?: Trip;
}

/** The gap between two uses, if it is less than the rule allows. */
type ShortGap = (earlier: Use, later: Use) => Seconds | undefined;

/**
 * Everywhere that these trips, run to time, break a rule. Whether two calls are an exception depends on them alone,
 * so any selection of trips gives the same answer for the pairs that it holds.
 */
export function exceptionsAmong(network: Network, rules: Rules, trips: Iterable<Trip>): Exception[] {
  const byKey = keyed(trips);
  const { runs, stays } = usesOf(network, byKey);
  return [
    ...network.tracks.flatMap((track) => headwayExceptions(track, rules, runs[track.index]!)),
    ...stays.flatMap((uses) => platformExceptions(rules, uses)),
    ...layoverExceptions(network, rules, byKey),
  ];
}

/** Where the timetable has trains pass each other on one track. Nothing excuses that: the layout must be wrong. */
export function headOnMeetings(network: Network, trips: Iterable<Trip>): PairException[] {
  const overlap: ShortGap = (earlier, later) => (meetHeadOn(earlier, later) ? later.from - earlier.until : undefined);
  return usesOf(network, keyed(trips)).runs.flatMap((runs) => pairsTooClose('headway', runs, 0, overlap));
}

function keyed(trips: Iterable<Trip>): Map<TripKey, Trip> {
  return new Map([...trips].map((trip) => [trip.key, trip]));
}

function usesOf(network: Network, trips: ReadonlyMap<TripKey, Trip>): { runs: Use[][]; stays: Use[][] } {
  const runs = network.tracks.map((): Use[] => []);
  const stays = network.platforms.map((): Use[] => []);
  const formed = new Set([...trips.values()].map((trip) => trip.keepsPlatform && trip.next));
  for (const trip of trips.values()) {
    const next = trip.keepsPlatform && trip.next ? trips.get(trip.next) : undefined;
    trip.calls.forEach(({ track, platform, arrival, departure }, call) => {
      if (track !== null) runs[track]!.push({ trip, call, from: trip.calls[call - 1]!.departure, until: arrival });
      if (platform === null || (call === 0 && formed.has(trip.key))) return;
      const forms = call === trip.calls.length - 1 ? next : undefined;
      stays[platform]!.push({ trip, call, from: arrival, until: forms?.calls[0]!.departure ?? departure, forms });
    });
  }
  return { runs, stays };
}

function headwayExceptions(track: Track, rules: Rules, runs: Use[]): PairException[] {
  const listed = track.byStopping?.flatMap(({ headways = [] }) => headways) ?? [];
  return pairsTooClose('headway', runs, Math.max(track.headway, rules.opposingHeadway, ...listed), (earlier, later) => {
    if (meetHeadOn(earlier, later)) return undefined;
    if (areOpposed(earlier, later) || track.oneAtATime) return below(rules.opposingHeadway, later.from - earlier.until);
    const [front, behind] = [
      timetabledStopping(earlier.trip, earlier.call),
      timetabledStopping(later.trip, later.call),
    ];
    const headway = headwayBetween(track, earlier.trip.calls[earlier.call - 1]!.place, front, behind);
    const [onEntry, onExit] = [later.from - earlier.from, later.until - earlier.until];
    return below(headway, rules.headwayOnExit || onExit < 0 ? Math.min(onEntry, onExit) : onEntry);
  });
}

function areOpposed(a: Use, b: Use): boolean {
  return a.trip.calls[a.call]!.place !== b.trip.calls[b.call]!.place;
}

function meetHeadOn(earlier: Use, later: Use): boolean {
  return later.from < earlier.until && areOpposed(earlier, later);
}

function platformExceptions({ platformMargin }: Rules, stays: Use[]): PairException[] {
  const shortGap: ShortGap = (earlier, later) => below(platformMargin, later.from - earlier.until);
  return pairsTooClose('platform', stays, platformMargin, shortGap);
}

function below(limit: Seconds, gap: Seconds): Seconds | undefined {
  return gap < limit ? gap : undefined;
}

/** No use is too close to one that ended `reach` or more before it began. */
function pairsTooClose(rule: PairException['rule'], uses: Use[], reach: Seconds, shortGap: ShortGap): PairException[] {
  uses.sort((a, b) => a.from - b.from || a.until - b.until || compareText(a.trip.key, b.trip.key));
  const found: PairException[] = [];
  uses.forEach((earlier, position) => {
    for (let next = position + 1; next < uses.length && uses[next]!.from < earlier.until + reach; next++) {
      const later = uses[next]!;
      const gap = shortGap(earlier, later);
      if (gap === undefined || earlier.trip.duty === later.trip.duty) continue;
      // It is the earlier one's leaving that comes too late.
      const leaving = earlier.forms ? { trip: earlier.forms.key, call: 0 } : callOf(earlier);
      found.push({ rule, calls: [leaving, callOf(later)], gap: gap < 0 ? null : gap });
    }
  });
  return found;
}

function callOf({ trip, call }: Use): CallRef {
  return { trip: trip.key, call };
}

function layoverExceptions(network: Network, rules: Rules, trips: ReadonlyMap<TripKey, Trip>): Exception[] {
  const found: Exception[] = [];
  const layovers: Layover[] = [];
  for (const trip of trips.values()) {
    const next = trip.next && trips.get(trip.next);
    if (!next) continue;
    const { place, platform, track, arrival } = trip.calls.at(-1)!;
    const { departure } = next.calls[0]!;
    if (!trip.keepsPlatform) layovers.push({ place, from: arrival, until: departure });
    const { turning, changeTime = 0 } = network.places[place]!;
    const straightOn = trip.keepsPlatform && !leavesByEntry(network, platform, track!, next.calls[1]!.track!);
    const gap = below(straightOn ? changeTime : (turning?.time ?? rules.turnTime), departure - arrival);
    if (gap !== undefined) found.push({ rule: 'turn', trip: trip.key, next: next.key, gap });
  }
  for (const [place, trains] of peakLayovers(layovers)) {
    if (trains > network.places[place]!.stabling) found.push({ rule: 'stabling', place, trains });
  }
  return found;
}
