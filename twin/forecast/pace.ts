import { turnTimeAt } from '../../railway/rules.ts';
import type { Instant, Seconds } from '../../railway/time.ts';
import type { CallRef } from '../../railway/timetable/timetable.ts';
import type { Train } from '../trains/train.ts';
import { runKey, type World } from '../world.ts';
import { stopBefore, usualTime, type Habits } from './habits.ts';

/** The share of its least run time in which a train that has yet to be seen leaving may still arrive. */
const SOONEST = 0.75;

/** One train's own times, run after run, as if nothing were in its way. */
export class Pace {
  private readonly world: World;
  private readonly habits: Habits;
  private readonly train: Train;
  private last: { readonly run: CallRef; readonly arrival: Instant } | null;
  /** When the present leg began, or null once something has held it up. */
  private legBegan: Instant | null = null;

  constructor(world: World, habits: Habits, train: Train) {
    this.world = world;
    this.habits = habits;
    this.train = train;
    const { fix } = train;
    this.last = fix?.arrived ? { run: fix, arrival: fix.arrived } : null;
    if (fix?.arrived && world.call(fix).stops) this.legBegan = fix.arrived;
  }

  readyFor(run: CallRef): Instant {
    const { world, last } = this;
    const { departure } = world.timing(run);
    if (!last) return Math.max(world.now, departure);
    const { place, leastDwell } = world.call(last.run);
    const stay =
      last.run.trip !== run.trip ? turnTimeAt(world.railway, place) : world.stopsAt(last.run) ? leastDwell : 0;
    return Math.max(world.now, departure, last.arrival + stay);
  }

  /** Of the run that it is on, from its latest report. */
  arrivalUnderWay(): Instant {
    const { world, train } = this;
    const fix = train.fix!;
    const trip = world.trip(fix.trip);
    const from = stopBefore(trip, fix.call);
    const next = trip.calls.findIndex(({ stops }, call) => stops && call >= fix.call);
    const [leg, run] = [trip.calls[next], world.timing(fix)];
    const usual =
      leg && !world.state.timings.has(runKey(fix)) && usualTime(world, this.habits, trip, next, train.delay);
    const share = usual ? usual / Math.max(1, leg.arrival - trip.calls[from]!.arrival) : 1;
    const left = (1 - fix.fraction) * share * (run.arrival - run.departure);
    return Math.max(world.now, (fix.fraction > 0 ? train.heardAt : fix.entered) + left);
  }

  /** `departure` is later than `readyFor` if something has held it up. */
  arrivalOf(run: CallRef, departure: Instant): Instant {
    const { world } = this;
    const [trip, timing, { leastRun, stops }] = [world.trip(run.trip), world.timing(run), world.call(run)];
    const isHeld = departure > this.readyFor(run);
    if (run.call === 1) this.legBegan = departure;
    const isPlanned = world.state.timings.has(runKey(run));
    if (isHeld || isPlanned) this.legBegan = null;
    const late = (this.legBegan ?? 0) - trip.calls[stopBefore(trip, run.call)]!.arrival;
    const usual = stops && this.legBegan !== null ? usualTime(world, this.habits, trip, run.call, late) : null;
    const booked = timing.arrival - timing.departure;
    // Only a plan has a late train hurry.
    if (usual === null)
      return Math.max(
        timing.arrival,
        departure + (isPlanned ? Math.min(leastRun, booked) : booked - this.spareDwell(run)),
      );
    return Math.max(this.legBegan! + usual, world.now + SOONEST * leastRun);
  }

  /** The part of a dwell that the timetable has put into the run after it. */
  private spareDwell({ trip, call }: CallRef): Seconds {
    const { arrival, departure, leastDwell } = this.world.call({ trip, call: call - 1 });
    return Math.max(0, leastDwell - (departure - arrival));
  }

  arrive(run: CallRef, arrival: Instant): void {
    this.last = { run, arrival };
    if (this.world.call(run).stops) this.legBegan = arrival;
  }
}
