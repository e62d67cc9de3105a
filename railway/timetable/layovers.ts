import type { PlaceIndex } from '../network.ts';

/** A vehicle's wait between two trips. */
export interface Layover {
  readonly place: PlaceIndex;
  readonly from: number;
  readonly until: number;
}

/** The most vehicles that lay over at once at each place. One that comes as another goes is counted with it. */
export function peakLayovers(layovers: readonly Layover[]): Map<PlaceIndex, number> {
  const changes = layovers
    .flatMap(({ place, from, until }) => [
      { place, time: from, by: 1 },
      { place, time: until, by: -1 },
    ])
    .sort((a, b) => a.time - b.time || b.by - a.by);
  const present = new Map<PlaceIndex, number>();
  const peaks = new Map<PlaceIndex, number>();
  for (const { place, by } of changes) {
    const count = (present.get(place) ?? 0) + by;
    present.set(place, count);
    if (count > (peaks.get(place) ?? 0)) peaks.set(place, count);
  }
  return peaks;
}
