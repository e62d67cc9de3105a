import { groupBy } from '../collections.ts';
import type { Network, PlaceIndex } from '../network.ts';
import { isTimetabledMove, joinsDirectly, reverses } from './geometry.ts';
import { isLastCall, originOf, type Journey, type Stay } from './journeys.ts';
import type { Problem } from './situation.ts';

/** Something that import only inferred, and that the plan needs for a move which the timetable does not make. */
export interface Reliance {
  readonly kind: 'turning' | 'stabling' | 'crossover';
  readonly place: PlaceIndex;
  readonly vehicles: readonly string[];
  readonly text: string;
}

const ABILITIES = { turning: 'turn', stabling: 'be stabled', crossover: 'change track' };

export function reliances({ network }: Problem, journeys: readonly Journey[]): Reliance[] {
  const doubtful = journeys.flatMap(({ stays }) => stays.filter((stay) => network.places[stay.place]!.assumed));
  return [...groupBy(doubtful, (stay) => stay.place)].flatMap(([place, here]) =>
    [...groupBy(here, (stay) => needOf(network, stay))].flatMap(([kind, stays]) => {
      if (!kind) return [];
      const uses = stays.length === 1 ? 'once' : `${stays.length} times`;
      const text = `Trains can ${ABILITIES[kind]} at ${network.places[place]!.name} (used ${uses}).`;
      return { kind, place, vehicles: [...new Set(stays.map((stay) => stay.vehicle.id))], text };
    }),
  );
}

function needOf(network: Network, stay: Stay): Reliance['kind'] | null {
  if (isTimetabledMove(stay)) return null;
  const { arrivedAs, next, stabledAt } = stay;
  const endsTrip = !!arrivedAs && isLastCall(arrivedAs);
  if (stabledAt !== null && !endsTrip) return 'stabling';
  if (reverses(network, stay)) return endsTrip && next?.serves?.index === 1 ? null : 'turning';
  return crossesOver(network, stay) ? 'crossover' : null;
}

function crossesOver(network: Network, { previous, next, platform, stabled }: Stay): boolean {
  const leavesBy = stabled ? (next?.run.fromPlatform ?? null) : platform;
  const ways = [
    { move: previous, platform, due: previous?.serves?.call.platform },
    { move: next, platform: leavesBy, due: next?.serves && originOf(next.serves).platform },
  ];
  return ways.some(({ move, platform, due }) => {
    if (!move || platform === null || joinsDirectly(network, platform, move.run.track)) return false;
    return platform !== due || move.run.track !== move.serves?.call.track;
  });
}
