import { DisjointSets, groupBy } from '../../railway/collections.ts';
import type { Seconds } from '../../railway/time.ts';
import type { Wish } from '../../railway/traffic/router.ts';
import { NONE, type Step } from '../../railway/traffic/step.ts';
import type { Orders } from '../orders.ts';
import type { Solution } from '../workbench.ts';

/** In place of a link, for a step that no vehicle reaches. */
export const CANCELLED = -2;

export interface Relinking {
  readonly step: number;
  readonly from: number;
  readonly to: number;
}

export interface Rewish {
  readonly step: number;
  readonly wish: Wish | undefined;
  readonly release: Seconds;
}

/** A difference between orders. It can be made to any solution that has the links which it starts from. */
export interface Change {
  readonly links: readonly Relinking[];
  readonly wishes: readonly Rewish[];
}

export function linkOf({ orders, vehicleOf }: Solution, step: number): number {
  return vehicleOf[step] === NONE ? CANCELLED : orders.next[step]!;
}

export function changeBetween(steps: readonly Step[], from: Solution, to: Solution): Change {
  const [links, wishes]: [Relinking[], Rewish[]] = [[], []];
  for (const { id: step, kind } of steps) {
    if (kind === 'handover') continue;
    const link = linkOf(to, step);
    if (linkOf(from, step) !== link) links.push({ step, from: linkOf(from, step), to: link });
    const [wish, release] = [to.orders.wishes[step], to.orders.release[step]!];
    const isSame = release === from.orders.release[step] && isSameWish(wish, from.orders.wishes[step]);
    if (link !== CANCELLED && !isSame) wishes.push({ step, wish, release });
  }
  return { links, wishes };
}

/** The smallest changes that leave every vehicle a path. A trip's wishes go with its links, if any of those change. */
export function partsOfChange(steps: readonly Step[], { links, wishes }: Change): Change[] {
  const ends = new DisjointSets<number>();
  const [leaving, entering] = [(step: number): number => 2 * step, (step: number): number => 2 * step + 1];
  const tripOf = (step: number): string | undefined => steps[step]?.call?.trip;
  const relinked = new Map<string | undefined, number>();
  for (const { step, from, to } of links) {
    for (const link of [from, to]) if (link !== NONE) ends.join(leaving(step), entering(link < 0 ? step : link));
    relinked.set(tripOf(to), step).set(tripOf(step), step);
  }
  const linksBy = groupBy(links, ({ step }): number | string => ends.find(leaving(step)));
  const wishesBy = groupBy(wishes, ({ step }): number | string => {
    const linked = relinked.get(tripOf(step));
    return linked === undefined ? (tripOf(step) ?? '') : ends.find(leaving(linked));
  });
  return [...new Set([...linksBy.keys(), ...wishesBy.keys()])].map((key) => ({
    links: linksBy.get(key) ?? [],
    wishes: wishesBy.get(key) ?? [],
  }));
}

export function fits(solution: Solution, { links }: Change): boolean {
  return links.every(({ step, from }) => linkOf(solution, step) === from);
}

export function changed(orders: Orders, change: Change): Orders {
  const [next, release] = [orders.next.slice(), orders.release.slice()];
  const wishes = change.wishes.length > 0 ? orders.wishes.slice() : null;
  for (const { step, to } of change.links) {
    if (to !== CANCELLED) next[step] = to;
    if (to >= 0) release[to] = 0;
  }
  for (const each of change.wishes) [wishes![each.step], release[each.step]] = [each.wish, each.release];
  return { ...orders, next, release, wishes: wishes ?? orders.wishes };
}

/** By which the same change is known again. */
export function keyOfChange({ links, wishes }: Change): string {
  return keyOfLinks(links.map(({ step, to }) => [step, to])) + JSON.stringify(wishes);
}

export function keyOfLinks(links: Iterable<readonly [step: number, after: number]>): string {
  let sum = 0;
  for (const [step, after] of links) sum += Math.imul(step + 1, Math.imul(after + 3, 0x9e3779b1) >>> 7);
  return String(sum);
}

/** Wishes that came from another thread are copies. */
function isSameWish(one: Wish | undefined, other: Wish | undefined): boolean {
  if (one === other || !one || !other) return one === other;
  return Object.keys({ ...one, ...other }).every((field) => one[field as keyof Wish] === other[field as keyof Wish]);
}
