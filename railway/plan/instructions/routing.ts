import { groupBy } from '../../collections.ts';
import { movesOf, type Journey } from '../journeys.ts';
import type { Names } from '../names.ts';
import { orderChanges } from '../order.ts';
import type { Problem } from '../situation.ts';
import type { Step } from './instruction.ts';
import { isSentWrongLine } from './single-line.ts';
import { LIST } from './spells.ts';

/** Each run that takes a track, or reaches a platform, other than its booked one. Single-line working is told apart. */
export function reroutings({ network }: Problem, journeys: readonly Journey[], names: Names): Step[] {
  return movesOf(journeys).flatMap((move): Step[] => {
    const { vehicle, run, serves, booked, underWay } = move;
    if (!serves || !booked || isSentWrongLine(network, move)) return [];
    const otherTrack = !underWay && run.track !== booked.track;
    const otherPlatform = run.platform !== null && run.platform !== booked.platform;
    if (!otherTrack && !otherPlatform) return [];
    const by = otherTrack ? ` from ${names.place(run.from)} by ${names.track(run.track)}` : '';
    const to = otherPlatform ? `into ${names.platform(run.platform)}` : `to ${names.place(run.to)}`;
    const [takesEffect, place] = otherTrack ? [run.departure, run.from] : [run.arrival, run.to];
    const text = `Route ${names.moving(move)}${by} ${to}.`;
    return [{ kind: 'reroute', takesEffect, vehicle, trip: serves.trip, place, text }];
  });
}

/** Where trains enter a track, from either end, out of their timetabled order. */
export function reorderings(journeys: readonly Journey[], names: Names): Step[] {
  const changes = orderChanges(movesOf(journeys), () => true);
  // A train that goes ahead of the first of a queue goes ahead of the rest.
  return [...groupBy(changes.keys(), (move) => changes.get(move)!)].map(([waiting, ahead]): Step => {
    const { vehicle, run, serves } = ahead[0]!;
    const trains = LIST.format(ahead.map((move) => names.trip(move.serves!.trip)));
    const text = `Let ${trains} go ahead of ${names.trip(waiting.serves!.trip)} at ${names.place(run.from)}.`;
    return { kind: 'reorder', takesEffect: run.departure, vehicle, trip: serves!.trip, place: run.from, text };
  });
}
