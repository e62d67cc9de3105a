import type { Seconds } from '../../railway/time.ts';
import { arrivalOf, departureOf, NONE } from '../../railway/traffic/step.ts';
import { type Orders, wishing } from '../orders.ts';
import type { Solution } from '../workbench.ts';

/** What a solution has trains do before some moment, which others must then keep to. */
export class Commitment {
  readonly orders: Orders;
  /** The same, but no train is kept back beyond `until`. */
  readonly withoutLaterHolds: Orders;
  readonly until: Seconds;
  /** By owed step: its vehicle has reached its end by then, and has begun what follows. */
  private readonly reached = new Set<number>();
  private readonly settled = new Set<number>();
  private readonly begun = new Set<number>();

  constructor({ steps, next, orders, times, vehicleOf, stabled }: Solution, until: Seconds) {
    this.orders = orders;
    this.until = until;
    for (const { id, kind, booked } of steps.slice(0, orders.wishes.length)) {
      if (vehicleOf[id] === NONE || kind === 'handover') continue;
      if (kind === 'run' && times[departureOf(id)]! < until) this.begun.add(id);
      if (times[arrivalOf(id)]! >= until) continue;
      this.reached.add(id);
      const hasLeft = steps[next[id]!]?.kind === 'run' && times[departureOf(next[id]!)]! < until;
      const isTold = orders.next[id] !== booked || (stabled[id] === 1 && kind !== 'stabled');
      if (hasLeft || isTold) this.settled.add(id);
    }
    const lifted = orders.wishes.flatMap((wish, run) => {
      const most = until - steps[run]!.dueDeparture;
      return (wish?.shift ?? 0) > Math.max(0, most) ? [[run, { shift: most > 0 ? most : undefined }] as const] : [];
    });
    this.withoutLaterHolds = {
      ...wishing(orders, lifted),
      release: orders.release.map((time) => Math.min(time, until)),
    };
  }

  hasBegun(run: number): boolean {
    return this.begun.has(run);
  }

  isSettled(step: number): boolean {
    return this.settled.has(step);
  }

  /** Its vehicle stands at its end, and can still be given other work from then on. */
  isStanding(step: number): boolean {
    return this.reached.has(step) && !this.settled.has(step);
  }

  /** Whether orders leave all of it alone, standing vehicles included. */
  isKeptBy({ next, wishes, release, batch }: Orders): boolean {
    const { orders } = this;
    for (const step of this.reached) if (next[step] !== orders.next[step]) return false;
    for (const run of this.begun) {
      if (wishes[run] !== orders.wishes[run] || release[run] !== orders.release[run]) return false;
    }
    return batch === orders.batch;
  }
}
