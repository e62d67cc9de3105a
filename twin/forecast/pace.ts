import { turnTimeAt } from '../../railway/rules.ts';
import type { Instant, Seconds } from '../../railway/time.ts';
import type { CallRef } from '../../railway/timetable/timetable.ts';
import type { Habits } from '../state/habits.ts';
import type { Train } from '../state/train.ts';
import { runKey, type World } from '../world.ts';
import { stopBefore, usualTime } from './habits.ts';

/** By its coordinates a train is at a stop for about this long, what with slowing down and pulling away. */
const SEEN_AT_STOP: Seconds = 60;
/** Coordinates give a share of the distance, and each end of a run takes this much longer than its share. */
const SLOW_END: Seconds = 25;

/** A leg as trains really make it: the stay at its first stop, and its runs as a share of their timetabled times. */
interface Habit {
  readonly stay: Seconds;
  readonly share: number;
}

/** One train's own times, run after run, as if nothing were in its way. */
export class Pace {
  private readonly world: World;
  private readonly habits: Habits;
  private readonly train: Train;
  private last: { readonly run: CallRef; readonly arrival: Instant } | null;
  /** At its last stop. */
  private late: Seconds;

  constructor(world: World, habits: Habits, train: Train) {
    this.world = world;
    this.habits = habits;
    this.train = train;
    const { fix } = train;
    this.last = fix?.arrived ? { run: fix, arrival: fix.arrived } : null;
    this.late = train.delay;
  }

  readyFor(run: CallRef): Instant {
    const { world, last } = this;
    const { departure } = world.timing(run);
    if (!last) return Math.max(world.now, departure);
    const { place, leastDwell } = world.call(last.run);
    if (last.run.trip !== run.trip)
      return Math.max(world.now, departure, last.arrival + turnTimeAt(world.railway, place));
    const habit = this.habitOn(run);
    // The time at which it is due to pass a place is only an estimate, which no driver waits for.
    if (!world.stopsAt(last.run)) return Math.max(world.now, last.arrival, habit ? 0 : departure);
    // A habit has an early train's usual wait in it already.
    const earliest = habit && this.train.anchor ? 0 : departure;
    return Math.max(world.now, earliest, last.arrival + (habit?.stay ?? leastDwell));
  }

  /** Of the run that it is on, from its latest report. */
  arrivalUnderWay(): Instant {
    const { world, train } = this;
    const fix = train.fix!;
    const { departure, arrival } = world.timing(fix);
    const whole = (this.habitOn(fix)?.share ?? 1) * (arrival - departure);
    const edge = train.anchor && fix.fraction > 0 ? Math.min(SLOW_END, whole / 4) : 0;
    const left = edge + (1 - fix.fraction) * (whole - 2 * edge);
    return Math.max(world.now, (fix.fraction > 0 ? train.heardAt : fix.entered) + left);
  }

  arrivalOf(run: CallRef, departure: Instant): Instant {
    const { world } = this;
    const timing = world.timing(run);
    const booked = timing.arrival - timing.departure;
    if (run.call === 1) this.late = departure - timing.departure;
    const habit = this.habitOn(run);
    if (habit) return departure + habit.share * booked;
    // Only a plan has a late train hurry.
    const isPlanned = world.state.timings.has(runKey(run));
    const runTime = isPlanned ? Math.min(world.call(run).leastRun, booked) : booked - this.spareDwell(run);
    return Math.max(timing.arrival, departure + runTime);
  }

  arrive(run: CallRef, arrival: Instant): void {
    this.last = { run, arrival };
    const call = this.world.call(run);
    if (call.stops) this.late = arrival - call.arrival;
  }

  /** Null if too few trains have made the leg, or a plan has timed it. */
  private habitOn(run: CallRef): Habit | null {
    const { world } = this;
    const trip = world.trip(run.trip);
    const to = trip.calls.findIndex(({ stops }, call) => stops && call >= run.call);
    const usual =
      to < 0 || world.state.timings.has(runKey(run)) ? null : usualTime(world, this.habits, trip, to, this.late);
    if (usual === null) return null;
    const from = stopBefore(trip, to);
    const { arrival, departure, leastDwell } = trip.calls[from]!;
    const dwell = from === 0 ? 0 : Math.max(departure - arrival, leastDwell);
    const stay = Math.min(usual / 2, Math.max(dwell, this.train.anchor && from > 0 ? SEEN_AT_STOP : 0));
    return { stay, share: (usual - stay) / Math.max(1, trip.calls[to]!.arrival - departure) };
  }

  /** The part of a dwell that the timetable has put into the run after it. */
  private spareDwell({ trip, call }: CallRef): Seconds {
    const { arrival, departure, leastDwell, stops } = this.world.call({ trip, call: call - 1 });
    return stops ? Math.max(0, leastDwell - (departure - arrival)) : 0;
  }
}
