import { groupBy, totalOf } from '../../railway/collections.ts';
import type { PlaceIndex } from '../../railway/network.ts';
import type { Behaviour } from '../../railway/passengers/behaviour.ts';
import { type Demand, PERIOD, scaled } from '../../railway/passengers/demand.ts';
import { LOOK_BACK, offerDuring, type PastRunning, type Riders, ridersAt } from '../../railway/passengers/riders.ts';
import type { Instant, Seconds } from '../../railway/time.ts';
import type { Trip } from '../../railway/timetable/timetable.ts';
import type { GateCount } from '../state/passengers.ts';
import { runKey, type World } from '../world.ts';
import { readingsOf } from './counts.ts';

/** A trip that was never later than this has run to time, as far as its passengers go. */
const ON_TIME: Seconds = 60;
/** Once this share of the stations is counted, the rest are taken to be as far from their estimate as those are. */
const REPRESENTATIVE = 0.25;

type Factor = (period: Instant) => number;

/** The railway's demand as the counts correct it, and the running that has shaped the present queues and loads. */
export function ridersOf(world: World, until: Instant, behaviour: Behaviour): Riders {
  const { railway, now, state } = world;
  const { demand } = ridersAt(railway, now, until, behaviour);
  const begun = offerDuring(railway, now - LOOK_BACK, now).trips.filter(({ calls }) => calls[0]!.departure < now);
  return {
    demand: corrected(demand, [...state.gateCounts.values()]),
    behaviour,
    past: begun.flatMap((trip) => pastOf(world, trip)),
    readings: readingsOf(world),
  };
}

/** A run that nobody saw is taken to be as late as the one before it. */
function pastOf({ state }: World, { key, calls }: Trip): PastRunning[] {
  let last: Seconds | null = 0;
  const late = calls.slice(1).map((_, run) => {
    const outcome = state.outcomes.get(runKey({ trip: key, call: run + 1 }));
    if (outcome) last = outcome.arrival === null ? null : Math.max(0, outcome.arrival - outcome.due);
    return outcome ? last : (last ?? 0);
  });
  return late.some((each) => each === null || each >= ON_TIME) ? [{ trip: key, late }] : [];
}

/** A counted interval has its count. Any other, past or to come, is as far from its estimate as the counted ones were. */
function corrected(demand: Demand, counts: readonly GateCount[]): Demand {
  const factors = new Map<PlaceIndex, Factor>();
  for (const [place, ofStation] of groupBy(counts, (count) => count.place)) {
    // A count for the whole station includes those of its gates.
    const whole = ofStation.filter(({ device }) => device === '');
    const gates = [...groupBy(whole.length > 0 ? whole : ofStation, ({ device }) => device).values()];
    const known = gates.flatMap((gate) => factorOf(demand, place, gate) ?? []);
    if (known.length > 0) factors.set(place, (period) => totalOf(known.map((factor) => factor(period))));
  }
  if (factors.size === 0) return demand;
  const usual = [...factors.values()].map((factor) => factor(Infinity)).sort((a, b) => a - b);
  const elsewhere = factors.size >= Math.max(3, REPRESENTATIVE * demand.origins.length) ? usual[usual.length >> 1]! : 1;
  return scaled(demand, (origin, period) => factors.get(origin)?.(period) ?? elsewhere);
}

/** Null if nobody was expected while it counted. */
function factorOf({ origins, periods }: Demand, place: PlaceIndex, counts: readonly GateCount[]): Factor | null {
  const origin = origins.indexOf(place);
  const byPeriod = new Map<Instant, { counted: number; covered: number; expected: number }>();
  for (const { from, entries } of periods) {
    const share = { counted: 0, covered: 0, expected: entries[origin] ?? 0 };
    for (const count of counts) {
      const overlap = Math.max(0, Math.min(count.until, from + PERIOD) - Math.max(count.from, from));
      share.counted += (count.entered * overlap) / (count.until - count.from);
      share.covered += overlap / PERIOD;
    }
    if (share.covered > 0 && share.expected > 0) byPeriod.set(from, share);
  }
  const shares = [...byPeriod.values()];
  if (shares.length === 0) return null;
  const usual =
    totalOf(shares.map(({ counted }) => counted)) / totalOf(shares.map((each) => each.covered * each.expected));
  return (period) => {
    const { counted = 0, covered = 0, expected = 1 } = byPeriod.get(period) ?? {};
    return counted / expected / Math.max(1, covered) + usual * Math.max(0, 1 - covered);
  };
}
