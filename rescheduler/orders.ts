import type { Wish, Wishes } from '../railway/traffic/router.ts';

/** What the search decides. The router makes a course of it, and the dispatcher an order on every resource. */
export interface Orders {
  /** By owed step, the owed step that follows it. Empty runs between them are left to the router. */
  readonly next: Int32Array;
  readonly wishes: Wishes;
  /** By owed run, a time before which it is not let go, so that others get ahead of it. */
  readonly release: Int32Array;
  /** How many trains follow each other into a single line while an opposing one waits. */
  readonly batch: number;
}

/** Adds to what is wished of some runs. A field that is given as undefined is taken back. */
export function wishing(orders: Orders, changes: Iterable<readonly [run: number, wish: Wish]>): Orders {
  const wishes = orders.wishes.slice();
  for (const [run, change] of changes) {
    const wish = { ...wishes[run], ...change };
    wishes[run] = Object.values(wish).some((value) => value !== undefined) ? wish : undefined;
  }
  return { ...orders, wishes };
}
