import type { Network } from '../../railway/network.ts';
import type { Instant } from '../../railway/time.ts';
import type { Allowances } from './allowances.ts';
import { bookedTime, type Train } from './train.ts';

/** The room off the platforms. As in a plan, opening and closing stock take none of it. */
export class Stabling {
  /** Until then a plan is in force, and only the trains that it brings out again count. */
  plannedUntil: Instant = -Infinity;
  private readonly stabled: Set<Train>[];
  private readonly network: Network;
  private readonly allowances: Allowances;

  constructor(network: Network, allowances: Allowances) {
    this.network = network;
    this.allowances = allowances;
    this.stabled = network.places.map(() => new Set());
  }

  add(train: Train): void {
    this.stabled[train.place]!.add(train);
  }

  remove(train: Train): void {
    this.stabled[train.place]!.delete(train);
  }

  /** The train that must come out before this one can go in; none if there is room. */
  inTheWayOf(train: Train, now: Instant): Train | undefined {
    if (!this.takesRoom(train, now)) return undefined;
    const others = [...this.stabled[train.place]!].filter((other) => this.takesRoom(other, now));
    if (others.length < this.allowances.stablingRoom(this.network.places[train.place]!)) return undefined;
    return others.sort((a, b) => bookedTime(a) - bookedTime(b))[0];
  }

  private takesRoom({ work: [next], later }: Train, now: Instant): boolean {
    return now < this.plannedUntil ? !!next?.planned : !!next || later !== null;
  }
}
