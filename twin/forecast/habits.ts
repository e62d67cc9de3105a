import type { Instant, Seconds } from '../../railway/time.ts';
import type { CallRef, Trip } from '../../railway/timetable/timetable.ts';
import type { Sample, Habits } from '../state/habits.ts';
import { runKey, type World } from '../world.ts';

const KEPT = 40;
const LEAST = 3;
/** A leg that took this much longer than timetabled was held up, and shows no habit. */
const HELD_UP: Seconds = 600;
/** Timetables in whole minutes give one leg different times, which say nothing of how long it takes. */
const ROUNDING: Seconds = 150;
/** A time counts as no further than this from the median. A plain median would keep to the period of the reports. */
const REACH: Seconds = 100;
/** Lateness matters most when it is small: an early train waits, and any late one hurries. */
const LATENESS_SCALE: Seconds = 200;
const SAME_TIMETABLE_WEIGHT = 1.5;
/** Works and crowds change from day to day, so only this share of a habit's difference from the timetable is expected again. */
const LASTING = 0.6;
/** What the latest trains lost or gained besides is expected too, as if this many others had kept to the habit. */
const LATEST = { within: 4 * 3600, others: 10, reach: 150 };

export function stopBefore({ calls }: Trip, call: number): number {
  return Math.max(
    0,
    calls.findLastIndex(({ stops }, at) => stops && at < call),
  );
}

export function learnLeg(world: World, run: CallRef, arrival: Instant): void {
  const { state } = world;
  const trip = world.trip(run.trip);
  if (trip.empty || !trip.calls[run.call]!.stops || state.timings.has(runKey(run))) return;
  const from = stopBefore(trip, run.call);
  const began = from === 0 ? trip.calls[0]!.departure : state.outcomes.get(runKey({ ...run, call: from }))?.arrival;
  const timetabled = trip.calls[run.call]!.arrival - trip.calls[from]!.arrival;
  if (!began || arrival <= began || arrival - began > timetabled + HELD_UP) return;
  const key = keyOf(world, trip, from, run.call);
  const sample = [began - trip.calls[from]!.arrival, arrival - began, timetabled, arrival] as const;
  state.habits.set(key, [...(state.habits.get(key) ?? []), sample].slice(-KEPT));
}

/** How long trains have taken over the leg to a stop when they began it about as late. Null with too few to go by. */
export function usualTime(world: World, habits: Habits, trip: Trip, call: number, late: Seconds): Seconds | null {
  const from = stopBefore(trip, call);
  const key = keyOf(world, trip, from, call);
  const samples = habits.get(key) ?? [];
  if (samples.length < LEAST) return null;
  const due = trip.calls[call]!.arrival - trip.calls[from]!.arrival;
  const usual = due + LASTING * (typicalOf(samples, due, late) - due);
  const latest = (world.state.habits.get(key) ?? []).filter(([, , , ended = 0]) => ended > world.now - LATEST.within);
  const lost = latest.reduce((sum, sample) => sum + within(timeOf(sample, due) - usual, LATEST.reach), 0);
  return Math.max(1, usual + lost / (latest.length + LATEST.others));
}

function timeOf([, took, timetabled]: Sample, due: Seconds): Seconds {
  return Math.abs(due - timetabled) > ROUNDING ? took + due - timetabled : took;
}

function within(seconds: Seconds, reach: Seconds): Seconds {
  return Math.max(-reach, Math.min(reach, seconds));
}

function typicalOf(samples: readonly Sample[], due: Seconds, late: Seconds): Seconds {
  const scaled = (seconds: Seconds): number => 3 * Math.asinh(seconds / LATENESS_SCALE);
  const times = samples
    .map((sample) => {
      const [lateThen, , timetabled] = sample;
      const weight = (timetabled === due ? SAME_TIMETABLE_WEIGHT : 1) / (1 + (scaled(lateThen) - scaled(late)) ** 2);
      return { time: timeOf(sample, due), weight };
    })
    .sort((a, b) => a.time - b.time);
  const total = times.reduce((sum, { weight }) => sum + weight, 0);
  let half = total / 2;
  const median = times.find(({ weight }) => (half -= weight) <= 0)!.time;
  const pull = times.reduce((sum, { time, weight }) => sum + weight * within(time - median, REACH), 0);
  return median + pull / total;
}

/** A leg from a trip's origin begins when it is due to leave, and so has no dwell in it. */
function keyOf({ railway: { network } }: World, { calls }: Trip, from: number, to: number): string {
  return `${from === 0 ? '^' : ''}${network.places[calls[from]!.place]!.id} ${network.places[calls[to]!.place]!.id}`;
}
