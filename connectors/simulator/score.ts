import type { Railway } from '../../railway/railway.ts';
import { formatInstant, type Instant, type Seconds } from '../../railway/time.ts';
import type { Trip } from '../../railway/timetable/timetable.ts';
import { passengerDelayMinutes } from './passengers.ts';
import type { RunningLog } from './running-log.ts';
import { callKey, type Train } from './train.ts';

/** A train is punctual if it is less late than this. */
const TOLERANCE: Seconds = 180;
/** The timetable is regained once nothing has been late or cancelled for this long. */
const SETTLED: Seconds = 600;
/** And if no run due within this period is left without a vehicle. */
const OUTLOOK: Seconds = 1800;

/** What really happened, whatever the feed said and the plans promised. */
export interface Score {
  readonly arrivals: number;
  /** The share of arrivals at stops less than three minutes late; null if there were none. */
  readonly punctuality: number | null;
  /** Lateness, summed over those arrivals. */
  readonly delayMinutes: number;
  readonly worstDelaySeconds: Seconds;
  /** Runs that were due to start, and that no vehicle has made or is going to make. */
  readonly cancelledRuns: number;
  readonly passengerDelayMinutes: number;
  readonly demand: 'synthetic';
  readonly timetableRegained: boolean;
  /** The last late arrival or cancelled run; null if there was none, or the timetable is not regained. */
  readonly regainedAt: string | null;
}

export function score(railway: Railway, log: RunningLog, trains: readonly Train[], from: Instant, now: Instant): Score {
  const trips = railway.timetable.daysDuring(from, now + OUTLOOK).flatMap((day) => day.trips);
  const arrivals = log.runs().flatMap(({ trip, call, arrival: time }) => {
    const { stops, arrival } = trip.calls[call]!;
    return stops && time !== null && time >= from ? [{ time, late: Math.max(0, time - arrival) }] : [];
  });
  const late = arrivals.filter((arrival) => arrival.late >= TOLERANCE);
  const { cancelled, overdue } = runsNotMade(trips, log, trains, from, now);
  const lastUpset = greatest([...late.map(({ time }) => time), ...cancelled], -Infinity);
  const regained = !overdue && lastUpset <= now - SETTLED;
  return {
    arrivals: arrivals.length,
    punctuality: arrivals.length > 0 ? Number((1 - late.length / arrivals.length).toFixed(4)) : null,
    delayMinutes: Math.round(arrivals.reduce((sum, arrival) => sum + arrival.late, 0) / 60),
    worstDelaySeconds: greatest(
      arrivals.map((arrival) => arrival.late),
      0,
    ),
    cancelledRuns: cancelled.filter((due) => due < now).length,
    passengerDelayMinutes: passengerDelayMinutes(trips, log, from, now),
    demand: 'synthetic',
    timetableRegained: regained,
    regainedAt: regained && lastUpset > -Infinity ? formatInstant(lastUpset, railway.timeZone) : null,
  };
}

/** When each cancelled run was due to leave, and whether any that is still to be finished is already late. */
function runsNotMade(
  trips: readonly Trip[],
  log: RunningLog,
  trains: readonly Train[],
  from: Instant,
  now: Instant,
): { cancelled: Instant[]; overdue: boolean } {
  const steps = trains.flatMap(({ state, last, work }) => (state === 'running' ? [last!, ...work] : work));
  const booked = new Set(steps.flatMap(({ serves }) => (serves ? callKey(serves) : [])));
  const cancelled: Instant[] = [];
  let overdue = false;
  for (const trip of trips) {
    for (let call = 1; call < trip.calls.length; call++) {
      const { departure } = trip.calls[call - 1]!;
      if (departure >= now + OUTLOOK) break;
      if (booked.has(callKey({ trip, call }))) overdue ||= trip.calls[call]!.arrival <= now - TOLERANCE;
      else if (departure >= from && !log.run({ trip, call })) cancelled.push(departure);
    }
  }
  return { cancelled, overdue };
}

function greatest(values: readonly number[], least: number): number {
  return values.reduce((most, value) => Math.max(most, value), least);
}
