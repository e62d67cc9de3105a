import { groupBy } from '../collections.ts';
import type { Track } from '../network.ts';
import type { Move } from '../plan/journeys.ts';
import { stoppingOn } from '../plan/stops.ts';
import { formatDuration } from '../time.ts';
import { headwayBetween } from '../timetable/stopping.ts';
import type { Call } from '../timetable/timetable.ts';
import { conflicts } from './conflicts.ts';
import { inOrderOfEntry, type Crossing, type Traffic } from './occupation.ts';
import type { Fault, Subject } from './rule.ts';

export function trafficOf(tracks: readonly Track[], moves: readonly Move[]): Traffic {
  const traffic = groupBy(moves.map(crossingOf), ({ move }) => tracks[move.run.track]!);
  for (const crossings of traffic.values()) inOrderOfEntry(crossings);
  return traffic;
}

function crossingOf(move: Move): Crossing {
  const { vehicle, run, underWay } = move;
  return { vehicle, enters: run.departure, leaves: run.arrival, present: underWay, move };
}

/** Exceptions know a run by its call, for as long as it keeps that call's track. */
function callsOf({ move: { run, serves } }: Crossing): Call[] {
  return serves?.call.track === run.track ? [serves.call] : [];
}

/** Following trains keep the track's headway on entering it and, unless the railway waives that, on leaving it. */
export function* headway({ problem: { network, rules }, traffic, excuses, names }: Subject): Iterable<Fault> {
  for (const [track, crossings] of traffic) {
    const longest = Math.max(track.headway, ...(track.byStopping ?? []).flatMap(({ headways = [] }) => headways));
    yield* conflicts(crossings, longest, (first, second) => {
      if (!follows(track, first, second)) return null;
      const onEntry = second.enters - first.enters;
      const onExit = rules.headwayOnExit ? Math.abs(second.leaves - first.leaves) : Infinity;
      if ((onEntry >= longest && onExit >= longest) || excuses.areTogether(first.move, second.move)) return null;
      const [front, behind] = [stoppingOn(network, first.move), stoppingOn(network, second.move)];
      const usual = headwayBetween(track, first.move.run.from, front, behind);
      const least = excuses.gap('headway', callsOf(first), callsOf(second), usual);
      if (least === null || (onEntry >= least && onExit >= least)) return null;

      const bothEntered = first.present && second.present;
      const atExit = onExit < least && (onEntry >= least || bothEntered);
      const { run } = second.move;
      const event = atExit
        ? `reaches ${names.place(run.to)} at ${names.clock(run.arrival)}, ${formatDuration(onExit)} apart from`
        : `leaves ${names.place(run.from)} at ${names.clock(run.departure)}, ${formatDuration(onEntry)} behind`;
      const limit = `the headway on ${names.track(track.index)} is ${formatDuration(least)}`;
      const message = `${names.moving(second.move)} ${event} ${names.moving(first.move)}, but ${limit}.`;
      return { message, inherited: bothEntered && !atExit };
    });
  }
}

/** Following trains leave a track in the order in which they entered it. */
export function* overtaking({ traffic, excuses, names }: Subject): Iterable<Fault> {
  for (const [track, crossings] of traffic) {
    yield* conflicts(crossings, 0, (first, second) => {
      if (second.leaves >= first.leaves || !follows(track, first, second)) return null;
      if (excuses.areTogether(first.move, second.move)) return null;
      if (excuses.gap('headway', callsOf(first), callsOf(second), track.headway) === null) return null;
      const passes = `overtakes ${names.moving(first.move)} on ${names.track(track.index)}`;
      return { message: `${names.moving(second.move)} ${passes} as it runs ${names.run(second.move)}.` };
    });
  }
}

/** A train enters a track only once an opposing train is clear of it; or any train, if the track holds only one. */
export function* opposing({ problem, traffic, excuses, names }: Subject): Iterable<Fault> {
  const { opposingHeadway } = problem.rules;
  for (const [track, crossings] of traffic) {
    yield* conflicts(crossings, opposingHeadway, (first, second) => {
      if ((sameWay(first, second) && !track.oneAtATime) || excuses.areTogether(first.move, second.move)) return null;
      const least = excuses.gap('headway', callsOf(first), callsOf(second), opposingHeadway);
      if (least === null || second.enters >= first.leaves + least) return null;
      const other = `${names.moving(first.move)}${sameWay(first, second) ? '' : ', coming the other way,'}`;
      const wait = `${other} holds ${names.track(track.index)} until ${names.clock(first.leaves + least)}`;
      const message = `${names.moving(second.move)} runs ${names.run(second.move)}, but ${wait}.`;
      return { message, inherited: first.present && second.present };
    });
  }
}

/** On a track that holds one train, `opposing` keeps trains apart, unless two are on it already. */
function follows(track: Track, first: Crossing, second: Crossing): boolean {
  return sameWay(first, second) && (!track.oneAtATime || (first.present && second.present));
}

function sameWay(first: Crossing, second: Crossing): boolean {
  return first.move.run.from === second.move.run.from;
}
