import { isDuring } from '../incident.ts';
import type { Network, PlaceIndex, TrackIndex } from '../network.ts';
import type { Journey, Move } from '../plan/journeys.ts';
import type { Instant } from '../time.ts';
import type { Fault, Subject } from './rule.ts';

/** A vehicle's consecutive runs on one line, from the first departure to the last arrival. */
interface Passage {
  readonly first: Move;
  readonly enters: Instant;
  leaves: Instant;
  /** It is inside the stretch at `now`, and has to get out. */
  readonly inside: boolean;
}

/** A train enters a line that takes one at a time only when no other is in it. */
export function* oneAtATime({ problem, journeys, excuses, names }: Subject): Iterable<Fault> {
  for (const incident of problem.situation.incidents) {
    if (incident.kind !== 'one-at-a-time') continue;
    for (const line of incident.lines) {
      const inner = innerPlaces(problem.network, line);
      const passages = journeys.flatMap((journey) => passagesOf(journey, line, inner));
      for (const { first, enters, inside } of passages) {
        if (inside || !isDuring(incident, enters)) continue;
        const other = passages.find(
          (each) =>
            each.enters <= enters &&
            enters < each.leaves &&
            each.first.vehicle !== first.vehicle &&
            !excuses.areCoupled(first.vehicle, each.first.vehicle),
        );
        if (!other) continue;
        const taken = `${names.moving(other.first)} is in that stretch until ${names.clock(other.leaves)}`;
        const message = `${names.moving(first)} runs ${names.run(first)}, but ${taken}, and it takes one train at a time.`;
        yield { message, vehicles: [other.first.vehicle.id, first.vehicle.id] };
      }
    }
  }
}

function passagesOf({ moves }: Journey, line: readonly TrackIndex[], inner: ReadonlySet<PlaceIndex>): Passage[] {
  const passages: Passage[] = [];
  for (const move of moves) {
    const { run, before, underWay } = move;
    if (!line.includes(run.track)) continue;
    const staysOn = !!before && !before.stabled && line.includes(before.track!);
    if (staysOn && before.previous) {
      passages.at(-1)!.leaves = run.arrival;
      continue;
    }
    const standsInside = !!before && !before.previous && !before.stabled && inner.has(before.place);
    const enters = standsInside && staysOn ? -Infinity : run.departure;
    passages.push({ first: move, enters, leaves: run.arrival, inside: underWay || standsInside });
  }
  return passages;
}

/** Those between two sections of a line. */
function innerPlaces({ tracks, sections }: Network, line: readonly TrackIndex[]): Set<PlaceIndex> {
  const ends = [...new Set(line.map((track) => tracks[track]!.section))].flatMap((each) => sections[each]!.between);
  return new Set(ends.filter((place, index) => ends.indexOf(place) < index));
}
