import type { ShownTrain } from '../../../railway/room/picture.ts';
import type { ShownCorridor } from '../../room/frame.ts';

export interface Lane {
  readonly id: string;
  readonly from: number;
  readonly to: number;
  /** 1 is the first track below the middle, which is for trains going right; -1 the first above; 0 a single track. */
  readonly lane: number;
}

export interface Placed {
  readonly train: ShownTrain;
  /** A row, or a share of the way to the next. */
  readonly row: number;
  readonly lane: number;
  readonly isRightward: boolean;
}

export function lanesOf({ tracks }: ShownCorridor): Map<string, Lane> {
  const lanes = new Map<string, Lane>();
  for (const track of tracks) {
    const { from, to } = track;
    const same = tracks.filter((other) => other.from === from && other.to === to);
    const isSingle = same.length === 1 && !tracks.some((other) => overlaps(other, track) && other !== track);
    lanes.set(track.id, { ...track, lane: isSingle ? 0 : Math.sign(to - from) * (same.indexOf(track) + 1) });
  }
  return lanes;
}

export function placeTrains(
  { places }: ShownCorridor,
  lanes: ReadonlyMap<string, Lane>,
  trains: readonly ShownTrain[],
): Placed[] {
  return trains.flatMap((train) => {
    const track = lanes.get(train.track);
    if (!track) return [];
    const [from, to] = places[track.from] === train.from ? [track.from, track.to] : [track.to, track.from];
    return { train, row: from + train.fraction * (to - from), lane: track.lane, isRightward: to > from };
  });
}

/** Centres for labels of one width, as near as can be to the wanted ones, which are in order. None overlap. */
export function spread(wanted: readonly number[], width: number, least: number, most: number): number[] {
  const groups: { sum: number; count: number }[] = [];
  const leftOf = ({ sum, count }: { sum: number; count: number }): number =>
    Math.max(least, Math.min(most - count * width, sum / count - (count * width) / 2));
  for (const centre of wanted) {
    let group = { sum: centre, count: 1 };
    for (let last = groups.at(-1); last && leftOf(last) + last.count * width > leftOf(group); last = groups.at(-1)) {
      groups.pop();
      group = { sum: last.sum + group.sum, count: last.count + group.count };
    }
    groups.push(group);
  }
  return groups.flatMap((group) =>
    Array.from({ length: group.count }, (_, index) => leftOf(group) + (index + 0.5) * width),
  );
}

/** Train numbers differ at their ends, and station names at their beginnings. */
export function shortened(text: string, letters: number, keep: 'start' | 'end' = 'start'): string {
  if (text.length <= letters) return text;
  return keep === 'start' ? `${text.slice(0, letters - 1).trimEnd()}…` : `…${text.slice(1 - letters)}`;
}

function overlaps(one: Omit<Lane, 'lane'>, other: Omit<Lane, 'lane'>): boolean {
  return (
    Math.min(one.from, one.to) < Math.max(other.from, other.to) &&
    Math.min(other.from, other.to) < Math.max(one.from, one.to)
  );
}
