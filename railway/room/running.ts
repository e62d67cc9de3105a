import type { Network, PlaceIndex, TrackIndex } from '../network.ts';
import type { PlanDocument } from '../plan/document.ts';
import type { Instant } from '../time.ts';

export const LAYERS = ['timetable', 'actual', 'forecast', 'proposal', 'alternative'] as const;
export type Layer = (typeof LAYERS)[number];

/** A run, or the part of it between two shares of its length. */
export interface Stroke {
  readonly from: PlaceIndex;
  readonly track: TrackIndex;
  readonly departure: Instant;
  readonly arrival: Instant;
  readonly shares?: readonly [number, number];
}

/** One train's runs, in order, for a train graph. */
export interface Running {
  readonly label: string;
  readonly strokes: readonly Stroke[];
}

export function plannedRunning({ places, tracks }: Network, { vehicles }: PlanDocument): Running[] {
  const [placeOf, trackOf] = [indexById(places), indexById(tracks)];
  return vehicles.map(({ id, train, runs }) => ({
    label: train ?? id,
    strokes: runs.map(({ from, track, departure, arrival }) => ({
      from: placeOf.get(from)!,
      track: trackOf.get(track)!,
      departure: Date.parse(departure) / 1000,
      arrival: Date.parse(arrival) / 1000,
    })),
  }));
}

function indexById<Index>(items: readonly { id: string; index: Index }[]): Map<string, Index> {
  return new Map(items.map(({ id, index }) => [id, index]));
}
