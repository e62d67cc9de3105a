import type { Instant } from '../../time.ts';
import { groupBy } from '../group-by.ts';
import { originOf, type Journey, type Stay } from '../journeys.ts';
import type { Names } from '../names.ts';
import type { Step } from './instruction.ts';

const LIST = new Intl.ListFormat('en-GB');

/** Each run that takes a track, or reaches a platform, other than its timetabled one. */
export function reroutings(journeys: readonly Journey[], names: Names): Step[] {
  return journeys.flatMap(({ vehicle, moves }) =>
    moves.flatMap((move): Step[] => {
      const { run, serves, underWay } = move;
      if (!serves) return [];
      const otherTrack = !underWay && run.track !== serves.call.track;
      const otherPlatform = run.platform !== null && run.platform !== serves.call.platform;
      if (!otherTrack && !otherPlatform) return [];
      const by = otherTrack ? ` from ${names.place(run.from)} by ${names.track(run.track)}` : '';
      const to = otherPlatform ? `into ${names.platform(run.platform)}` : `to ${names.place(run.to)}`;
      const [takesEffect, place] = otherTrack ? [run.departure, run.from] : [run.arrival, run.to];
      const text = `Route ${names.moving(move)}${by} ${to}.`;
      return [{ kind: 'reroute', takesEffect, vehicle, trip: serves.trip, place, text }];
    }),
  );
}

/** Where trains enter a track out of their timetabled order, and did not already arrive in the new one. */
export function reorderings(journeys: readonly Journey[], names: Names): Step[] {
  const departures = journeys.flatMap(({ stays }) => stays.filter((stay) => stay.next?.serves));
  departures.sort((a, b) => a.next!.run.departure - b.next!.run.departure);
  return [...groupBy(departures, (stay) => stay.next!.run.track).values()].flatMap((queue) =>
    [...groupBy(queue, (stay) => firstPassedBy(stay, queue))].flatMap(([waiting, ahead]): Step[] => {
      if (!waiting) return [];
      const { vehicle, place, next } = ahead[0]!;
      const trains = LIST.format(ahead.map((stay) => names.trip(stay.next!.serves!.trip)));
      const text = `Let ${trains} go ahead of ${names.trip(waiting.next!.serves!.trip)} at ${names.place(place)}.`;
      return [{ kind: 'reorder', takesEffect: next!.run.departure, vehicle, trip: next!.serves!.trip, place, text }];
    }),
  );
}

/** A train that goes ahead of the first of a queue goes ahead of the rest. */
function firstPassedBy(stay: Stay, queue: readonly Stay[]): Stay | undefined {
  for (let index = queue.indexOf(stay) + 1; index < queue.length; index++) {
    const other = queue[index]!;
    if (dueOut(other) < dueOut(stay) && other.vehicle !== stay.vehicle && !arrivedAhead(stay, other)) return other;
  }
  return undefined;
}

function arrivedAhead(stay: Stay, other: Stay): boolean {
  return stay.track === other.track && !stay.stabled && !other.stabled && stay.arrival! <= other.arrival!;
}

function dueOut({ next }: Stay): Instant {
  return originOf(next!.serves!).departure;
}
