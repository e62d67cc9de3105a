import { kpisOf, type ServiceKpis } from '../../railway/kpis/kpis.ts';
import { EMPTY_TALLY, withOutcomes, type RunOutcome } from '../../railway/kpis/tally.ts';
import type { DemandSource } from '../../railway/passengers/demand.ts';
import type { Railway } from '../../railway/railway.ts';
import { formatInstant, type Instant, type Seconds } from '../../railway/time.ts';
import type { PassengerTotals } from './passenger-log.ts';
import type { Passengers } from './passengers.ts';
import type { RunningLog } from './running-log.ts';
import { callKey, callOf, type Train, type TripCall } from './train.ts';

/** A train less late than this is on the timetable. */
const TOLERANCE: Seconds = 180;
/** The timetable is regained once nothing has been late or cancelled for this long. */
const SETTLED: Seconds = 600;
/** And if no run due within this period is left without a vehicle. */
const OUTLOOK: Seconds = 1800;

/** What really happened, whatever the feed said and the plans promised. */
export interface Score extends ServiceKpis, PassengerTotals {
  readonly worstDelaySeconds: Seconds;
  readonly demand: DemandSource;
  readonly timetableRegained: boolean;
  /** The last late arrival or cancelled run; null if there was none, or the timetable is not regained. */
  readonly regainedAt: string | null;
}

interface Truth {
  readonly log: RunningLog;
  readonly trains: readonly Train[];
  readonly passengers: Passengers;
}

export function score(railway: Railway, { log, trains, passengers }: Truth, from: Instant, now: Instant): Score {
  const trips = railway.timetable
    .daysDuring(from, now + OUTLOOK)
    .flatMap((day) => day.trips)
    .filter(({ empty }) => !empty);
  const runs = trips
    .flatMap((trip) => trip.calls.slice(1).map((_, index) => ({ trip, call: index + 1 })))
    .filter((run) => callOf(run).arrival >= from && callOf(run).arrival < now + OUTLOOK);
  const pending = pendingRuns(trains);
  const outcomes = runs.filter((run) => !pending.has(callKey(run))).map((run) => outcomeOf(run, log));
  const overdue = runs.some((run) => pending.has(callKey(run)) && callOf(run).arrival <= now - TOLERANCE);
  const lastUpset = greatest(outcomes.map(upsetAt));
  const regained = !overdue && lastUpset <= now - SETTLED;
  const past = outcomes.filter(({ due }) => due < now);
  return {
    ...kpisOf(withOutcomes(EMPTY_TALLY, past)),
    worstDelaySeconds: Math.max(0, greatest(past.map(lateness))),
    ...passengers.log.totals(from, now, passengers.travelling(now)),
    demand: passengers.daily.source,
    timetableRegained: regained,
    regainedAt: regained && lastUpset > -Infinity ? formatInstant(lastUpset, railway.timeZone) : null,
  };
}

/** The runs that some train is on, or is still going to make. Any other that was not made is cancelled. */
function pendingRuns(trains: readonly Train[]): Set<string> {
  const steps = trains.flatMap(({ state, last, work }) => (state === 'running' ? [last!, ...work] : work));
  return new Set(steps.flatMap(({ serves }) => (serves ? callKey(serves) : [])));
}

function outcomeOf(run: TripCall, log: RunningLog): RunOutcome {
  const { track, stops, arrival: due } = callOf(run);
  const endsAt = run.call === run.trip.calls.length - 1 ? 'destination' : stops ? 'stop' : 'pass';
  const made = log.run(run);
  return {
    track: track!,
    endsAt,
    due,
    arrival: made?.arrival ?? null,
    skipped: endsAt === 'stop' && made?.stops === false,
  };
}

function lateness({ endsAt, due, arrival, skipped }: RunOutcome): Seconds {
  return arrival === null || skipped || endsAt === 'pass' ? 0 : arrival - due;
}

function upsetAt(outcome: RunOutcome): Instant {
  if (outcome.arrival === null || outcome.skipped) return outcome.due;
  return lateness(outcome) >= TOLERANCE ? outcome.arrival : -Infinity;
}

function greatest(values: readonly number[]): number {
  return values.reduce((most, value) => Math.max(most, value), -Infinity);
}
