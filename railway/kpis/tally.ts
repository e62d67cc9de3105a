import { groupBy } from '../collections.ts';
import type { TrackIndex } from '../network.ts';
import type { Instant, Seconds } from '../time.ts';
import { NO_HEADWAYS, withTrains, type Headways } from './headways.ts';

/** SBB's threshold. */
const PUNCTUAL_UNDER: Seconds = 180;
/** Britain's "On Time". */
const ON_TIME_UNDER: Seconds = 60;

/** What became of one timetabled run. A run that nobody observed has no outcome, and counts nowhere. */
export interface RunOutcome {
  /** The timetabled track, which stands for the stop and direction at its end. */
  readonly track: TrackIndex;
  readonly endsAt: 'stop' | 'pass' | 'destination';
  readonly due: Instant;
  /** Null if it was cancelled. */
  readonly arrival: Instant | null;
  /** When it set off, if that was seen. */
  readonly departure?: Instant;
  /** The train ran through the stop, which is then no arrival, and leaves a gap in the service. */
  readonly skipped?: boolean;
}

/** Running totals, whose size depends on the network and not on how long it has been watched. */
export interface Tally {
  readonly arrivals: number;
  readonly punctual: number;
  readonly onTime: number;
  readonly delay: Seconds;
  readonly cancelledRuns: number;
  readonly stops: readonly StopTally[];
}

interface StopTally {
  readonly track: TrackIndex;
  readonly actual: Headways;
  readonly timetabled: Headways;
}

export const EMPTY_TALLY: Tally = { arrivals: 0, punctual: 0, onTime: 0, delay: 0, cancelledRuns: 0, stops: [] };

/** Adds runs that were due after all those already counted. */
export function withOutcomes(tally: Tally, outcomes: readonly RunOutcome[]): Tally {
  const delays = outcomes.flatMap(({ endsAt, due, arrival, skipped }) =>
    arrival === null || skipped || endsAt === 'pass' ? [] : Math.max(0, arrival - due),
  );
  return {
    arrivals: tally.arrivals + delays.length,
    punctual: tally.punctual + delays.filter((delay) => delay < PUNCTUAL_UNDER).length,
    onTime: tally.onTime + delays.filter((delay) => delay < ON_TIME_UNDER).length,
    delay: delays.reduce((sum, delay) => sum + delay, tally.delay),
    cancelledRuns: tally.cancelledRuns + outcomes.filter(({ arrival }) => arrival === null).length,
    stops: withCalls(tally.stops, outcomes),
  };
}

function withCalls(stops: readonly StopTally[], outcomes: readonly RunOutcome[]): StopTally[] {
  const byTrack = new Map(stops.map((stop) => [stop.track, stop]));
  const boardable = outcomes.filter(({ endsAt }) => endsAt === 'stop');
  for (const [track, calls] of groupBy(boardable, (call) => call.track)) {
    const { actual = NO_HEADWAYS, timetabled = NO_HEADWAYS } = byTrack.get(track) ?? {};
    const arrivals = calls.flatMap(({ arrival, skipped }) => (skipped ? [] : (arrival ?? [])));
    const dueTimes = calls.map(({ due }) => due);
    byTrack.set(track, { track, actual: withTrains(actual, arrivals), timetabled: withTrains(timetabled, dueTimes) });
  }
  return [...byTrack.values()];
}
