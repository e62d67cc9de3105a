import { ensure } from '../../railway/collections.ts';
import type { PlaceIndex } from '../../railway/network.ts';
import type { Fate } from '../../railway/passengers/crowd.ts';
import type { Party } from '../../railway/passengers/party.ts';
import type { Traveller } from '../../railway/passengers/travellers.ts';
import type { Instant, Seconds } from '../../railway/time.ts';

/** What became of passengers, against a normal day. */
export interface PassengerTotals {
  readonly passengers: number;
  readonly passengerDelayMinutes: number;
  readonly generalisedDelayMinutes: number;
  readonly deniedBoardings: number;
  /** Those who had no way to get there are among them. */
  readonly gaveUp: number;
}

type Sums = { -readonly [Figure in keyof PassengerTotals]: number };

const NOTHING: PassengerTotals = {
  passengers: 0,
  passengerDelayMinutes: 0,
  generalisedDelayMinutes: 0,
  deniedBoardings: 0,
  gaveUp: 0,
};

/** The truth about passengers, by the minute. */
export class PassengerLog {
  private readonly minutes = new Map<number, Sums>();
  /** By minute and place. */
  private readonly entries = new Map<string, number>();

  expect(travellers: readonly Traveller[]): void {
    for (const { appears, origin, size } of travellers) {
      const key = `${Math.floor(appears / 60)} ${origin}`;
      this.entries.set(key, (this.entries.get(key) ?? 0) + size);
    }
  }

  ended({ size, traveller }: Party, fate: Fate, time: Instant, delay: Seconds, excess: Seconds): void {
    const sums = this.sumsAt(time);
    sums.passengers += size;
    sums.passengerDelayMinutes += (size * (delay - traveller.usualDelay)) / 60;
    sums.generalisedDelayMinutes += (size * (excess - traveller.usualExcess)) / 60;
    if (fate !== 'arrived') sums.gaveUp += size;
  }

  denied(time: Instant, count: number): void {
    this.sumsAt(time).deniedBoardings += count;
  }

  /** Between two whole minutes. */
  entered(place: PlaceIndex, from: Instant, until: Instant): number {
    let count = 0;
    for (let minute = from / 60; minute < until / 60; minute++) count += this.entries.get(`${minute} ${place}`) ?? 0;
    return count;
  }

  /** Whoever is still `travelling` and overdue is charged for the time lost so far. */
  totals(from: Instant, now: Instant, travelling: readonly Party[]): PassengerTotals {
    const totals: Sums = { ...NOTHING };
    const figures = Object.keys(totals) as (keyof Sums)[];
    for (const [minute, sums] of this.minutes) {
      if (minute >= Math.floor(from / 60)) for (const figure of figures) totals[figure] += sums[figure];
    }
    for (const { size, traveller } of travelling) {
      const lost = (size * Math.max(0, now - traveller.due - traveller.usualDelay)) / 60;
      totals.passengers += size;
      totals.passengerDelayMinutes += lost;
      totals.generalisedDelayMinutes += lost;
    }
    for (const figure of figures) totals[figure] = Math.max(0, Math.round(totals[figure]));
    return totals;
  }

  private sumsAt(time: Instant): Sums {
    const minute = Math.floor(time / 60);
    return ensure(this.minutes, minute, () => ({ ...NOTHING }));
  }
}
