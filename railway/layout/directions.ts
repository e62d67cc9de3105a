import { compareText, ensure } from '../collections.ts';
import type { Itinerary, Link, Movement } from './corridors.ts';
import type { Station } from './stations.ts';

/** A platform to be: one direction of travel through one stop. */
export interface Direction {
  readonly station: Station;
  /** Null for a line that trains only pass on. */
  readonly stop: string | null;
  readonly from: readonly Link[];
  readonly to: readonly Link[];
  /** Some trip starts, ends or reverses here. */
  turns: boolean;
}

interface Counted extends Movement {
  trips: number;
}

/** The links at one end of a stop. */
interface Side {
  readonly links: Link[];
  opposite: Side;
}

/** The directions that trains use, by station and stop. They follow from where trains come from and go to. */
export function directionsOf(itineraries: readonly Itinerary[]): Direction[] {
  const calls = new Map<string, Counted[]>();
  for (const { pattern, movements } of itineraries) {
    const trips = pattern.trips.reduce((sum, { starts }) => sum + starts.length, 0);
    for (const movement of movements) {
      if (movement.stop === null) continue;
      const atStop = ensure(calls, movement.stop, () => []);
      const same = atStop.find(({ from, to }) => from === movement.from && to === movement.to);
      if (same) same.trips += trips;
      else atStop.push({ ...movement, trips });
    }
  }
  const directions = new Map<Station, Direction[]>();
  for (const [, atStop] of [...calls].sort(([a], [b]) => compareText(a, b))) {
    ensure(directions, atStop[0]!.station, () => []).push(...directionsAtStop(atStop));
  }
  for (const { station, stop, from, to } of itineraries.flatMap(({ movements }) => movements)) {
    if (stop !== null || !from || !to) continue;
    const known = ensure(directions, station, () => []);
    if (known.some((direction) => direction.from.includes(from) && direction.to.includes(to))) continue;
    known.push({ station, stop, from: [from], to: [to], turns: false });
  }
  return [...directions].sort(([a], [b]) => a.index - b.index).flatMap(([, atStation]) => atStation);
}

function directionsAtStop(movements: readonly Counted[]): Direction[] {
  const sides = sidesOf(movements);
  const directions = new Map<Side, Direction>();
  for (const { station, stop, from, to } of movements) {
    const entry = from ? sides.get(from)! : sides.get(to!)!.opposite;
    const make = (): Direction => ({ station, stop, from: entry.links, to: entry.opposite.links, turns: false });
    const direction = ensure(directions, entry, make);
    direction.turns ||= !from || !to || sides.get(to) === entry;
  }
  return [...directions.values()];
}

/**
 * A train that calls on its way puts the links that it comes and goes by on opposite sides of the stop. The commonest
 * movements decide; one that contradicts them is a reversal, and so does not merge the two directions.
 */
function sidesOf(movements: readonly Counted[]): Map<Link, Side> {
  const sides = new Map<Link, Side>();
  const merge = (kept: Side, { links }: Side): void => {
    kept.links.push(...links);
    for (const link of links) sides.set(link, kept);
  };
  for (const { from, to } of movements.toSorted((a, b) => b.trips - a.trips)) {
    const [entry, exit] = [from, to].map((link) => link && ensure(sides, link, () => sideWith(link)));
    if (!entry || !exit || entry === exit || entry.opposite === exit) continue;
    merge(entry, exit.opposite);
    merge(entry.opposite, exit);
  }
  return sides;
}

function sideWith(link: Link): Side {
  const side = { links: [link] } as Side;
  side.opposite = { links: [], opposite: side };
  return side;
}
