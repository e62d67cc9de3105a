import { DisjointSets } from '../railway/collections.ts';
import type { Problem } from '../railway/plan/situation.ts';

/** Splits a problem into parts that share no vehicle, track, platform or stabling, and so can be solved apart. */
export function partsOf(problem: Problem): Problem[] {
  const { situation, trips, network } = problem;
  const groups = new DisjointSets<string>();
  const groupOf = (type: string): string => groups.find(type);
  const firstUser = new Map<number, string>();
  const share = (resource: number, type: string): void => {
    const other = firstUser.get(resource);
    if (other === undefined) firstUser.set(resource, type);
    else if (other !== type) groups.join(other, type);
  };

  for (const { calls, vehicleType } of trips.values()) {
    for (const { track, platform, place } of calls) {
      if (track === null) continue;
      const { section } = network.tracks[track]!;
      share(3 * section, vehicleType);
      if (platform !== null) share(3 * platform + 1, vehicleType);
      const { stabling, turning } = network.places[place]!;
      if (stabling > 0 && turning?.from.includes(section)) share(3 * place + 2, vehicleType);
    }
    if (calls[0]!.platform !== null) share(3 * calls[0]!.platform + 1, vehicleType);
  }
  // A train may be sent to any platform that its sections lead to.
  for (const { index, ends } of network.platforms) {
    for (const track of ends.flat()) {
      const type = firstUser.get(3 * network.tracks[track]!.section);
      if (type !== undefined) share(3 * index + 1, type);
    }
  }
  for (const { start, type } of situation.vehicles) {
    if (start.kind === 'stabled') share(3 * start.place + 2, type);
    if (start.kind === 'standing' && start.platform !== null) share(3 * start.platform + 1, type);
  }

  return [...new Set(situation.vehicles.map(({ type }) => groupOf(type)))].map((group) => ({
    ...problem,
    situation: {
      ...situation,
      vehicles: situation.vehicles.filter(({ type }) => groupOf(type) === group),
      uncovered: situation.uncovered.filter(({ trip }) => groupOf(trips.get(trip)!.vehicleType) === group),
      handovers: situation.handovers.filter(({ vehicleType }) => groupOf(vehicleType) === group),
    },
  }));
}
