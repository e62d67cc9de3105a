import type { PlaceIndex, PlatformIndex, TrackIndex } from '../network.ts';
import type { Instant } from '../time.ts';
import type { CallRef } from '../timetable/timetable.ts';

export const POLICIES = ['optimise', 'contingency', 'hold'] as const;
export type Policy = (typeof POLICIES)[number];

/** What every vehicle of a situation is to do. */
export interface Plan {
  readonly vehicles: readonly Working[];
}

/** A vehicle keeps its platform from an arrival until it departs or is stabled. */
export interface Working {
  readonly id: string;
  /** When a vehicle that starts on a platform is stabled, if it is before its first run. */
  readonly stabledAt: Instant | null;
  /** In order. For a vehicle that starts on a track, the first is the run under way. */
  readonly runs: readonly Run[];
  /** The duty whose handover it ends at. */
  readonly resumes: string | null;
}

/** One crossing of one section. */
export interface Run {
  readonly from: PlaceIndex;
  readonly to: PlaceIndex;
  readonly track: TrackIndex;
  readonly departure: Instant;
  readonly arrival: Instant;
  /** The platform that it leaves by, when it comes out of the stabling. It needs it only at that moment. */
  readonly fromPlatform: PlatformIndex | null;
  /** At `to`, as are the three below. */
  readonly platform: PlatformIndex | null;
  readonly stops: boolean;
  readonly stabledAt: Instant | null;
  /** Null for an extra or empty run. */
  readonly serves: CallRef | null;
}
