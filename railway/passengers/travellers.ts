import type { PlaceIndex } from '../network.ts';
import type { Instant, Seconds } from '../time.ts';
import { type Demand, PERIOD } from './demand.ts';
import type { Guide } from './guide.ts';

/** One party leaves each station this often: the shortest that keeps their number within the most. */
const SLOTS: readonly Seconds[] = [20, 30, 60, 100, 180, 300, 900];
const MOST_PARTIES = 16_000;
/** Where trains are rare, people come no sooner than this before theirs. */
const EARLIEST: Seconds = 600;
/** And where there is none for this long, they do not come. */
const LONGEST_WAIT: Seconds = 5400;
/** Steps of this size round a circle spread more evenly than any other. */
const GOLDEN = (Math.sqrt(5) - 1) / 2;

/** People who set out together. */
export interface Traveller {
  readonly origin: PlaceIndex;
  readonly destination: PlaceIndex;
  /** Their destination's, in a guide. */
  readonly column: number;
  readonly appears: Instant;
  /** Need not be whole. */
  readonly size: number;
  /** By the timetable, with room on every train: their arrival, and their generalised time. */
  readonly due: Instant;
  readonly cost: Seconds;
  /** What each loses against those on a normal day, through full trains. */
  usualDelay: Seconds;
  usualExcess: Seconds;
}

/**
 * Shares each station's entries among parties that leave at even intervals, and deals destinations out to them in the
 * pattern's proportions. `phase` picks another deal.
 */
export function travellersOf(demand: Demand, timetable: Guide, waitWeight: number, phase = 0): Traveller[] {
  const { origins, destinations, periods } = demand;
  const slot = SLOTS.find((each) => (origins.length * periods.length * PERIOD) / each <= MOST_PARTIES) ?? PERIOD;
  const sums = demand.patterns.map((pattern) => pattern.map(runningSums));
  const travellers: Traveller[] = [];
  for (const [at, origin] of origins.entries()) {
    for (const { from, entries, pattern } of periods) {
      const [size, shares] = [(entries[at]! * slot) / PERIOD, sums[pattern]![at]!];
      for (let start = from; size > 0 && start < from + PERIOD; start += slot) {
        const drawn = (((start / slot) * GOLDEN + origin * Math.SQRT2 + phase) % 1) * shares.at(-1)!;
        const column = shares.findIndex((sum) => sum > drawn);
        if (column < 0 || destinations[column] === origin) continue;
        const wish = start + ((7 * origin + (13 * start) / slot) % slot);
        const traveller = travellerOf(
          timetable,
          waitWeight,
          { origin, destination: destinations[column]!, column, size },
          wish,
        );
        if (traveller) travellers.push(traveller);
      }
    }
  }
  return travellers.sort((a, b) => a.appears - b.appears);
}

/** Null if the timetable has no train for them. */
export function travellerOf(
  timetable: Guide,
  waitWeight: number,
  { origin, destination, column, size }: Pick<Traveller, 'origin' | 'destination' | 'column' | 'size'>,
  wish: Instant,
): Traveller | null {
  const row = timetable.choice(origin, wish, column);
  const leaves = row < 0 ? Infinity : timetable.service[row]!.departure;
  if (leaves > wish + LONGEST_WAIT) return null;
  const appears = Math.max(wish, leaves - EARLIEST);
  const cost = waitWeight * (leaves - appears) + timetable.riding[row * timetable.columns + column]!;
  const due = timetable.arrivalBy(row, column);
  return { origin, destination, column, appears, size, due, cost, usualDelay: 0, usualExcess: 0 };
}

function runningSums(weights: readonly number[]): number[] {
  let sum = 0;
  return weights.map((weight) => (sum += weight));
}
