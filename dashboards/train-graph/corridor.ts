import { groupBy } from '../../railway/collections.ts';
import { tracksOf, type Incident } from '../../railway/incident.ts';
import type { Network, PlaceIndex, SectionIndex } from '../../railway/network.ts';
import type { Run } from '../../railway/plan/plan.ts';
import type { Problem } from '../../railway/plan/situation.ts';
import type { Trip } from '../../railway/timetable/timetable.ts';

/** The way through the network that a graph follows. A ring has its first place again at the end. */
export interface Corridor {
  readonly places: readonly PlaceIndex[];
  /** Section `n` leads from place `n` to place `n + 1`. */
  readonly sections: readonly SectionIndex[];
  readonly route: string | null;
}

export interface Hop {
  readonly from: PlaceIndex;
  readonly to: PlaceIndex;
  readonly section: SectionIndex;
}

/** The longest way that a trip takes through the first incident, or along the busiest route if none does. */
export function corridorOf(problem: Problem): Corridor {
  const { situation } = problem;
  const blocked = new Set(situation.incidents[0] ? sectionsOf(problem, situation.incidents[0]) : []);
  const isBlocked = (hop: Hop): boolean => blocked.has(hop.section);
  const ways = [...groupBy(problem.trips.values(), (trip) => trip.route)].flatMap(([route, trips]) =>
    trips
      .flatMap((trip) => waysOf(problem.network, trip))
      .map((hops) => {
        const through = hops.filter(isBlocked).length;
        return { route, hops, through, busyness: through > 0 ? 0 : trips.length };
      }),
  );
  const [best] = ways.sort((a, b) => b.through - a.through || b.busyness - a.busyness || b.hops.length - a.hops.length);
  if (!best) return { places: [], sections: [], route: null };
  const hops = centred(best.hops, best.hops.findIndex(isBlocked));
  return {
    places: [hops[0]!.from, ...hops.map((hop) => hop.to)],
    sections: hops.map((hop) => hop.section),
    route: best.route,
  };
}

/** Where an incident is, or where its train is to run. */
function sectionsOf({ network, situation, trips }: Problem, incident: Incident): SectionIndex[] {
  if ('place' in incident) {
    return network.sections.filter(({ between }) => between.includes(incident.place)).map(({ index }) => index);
  }
  const failed = situation.vehicles.find(({ id }) => incident.kind === 'failed-train' && id === incident.vehicle);
  const trip = 'trip' in incident ? incident.trip : failed?.booked[0]?.trip;
  const tracks = trip ? trips.get(trip)?.calls.flatMap(({ track }) => track ?? []) : tracksOf(incident);
  return tracks?.map((track) => network.tracks[track]!.section) ?? [];
}

/** The rows that a run leads from and to, or null if it is off the corridor. */
export function rowsOf(
  { network }: Problem,
  { places, sections, route }: Corridor,
  run: Pick<Run, 'from' | 'to' | 'track'>,
  trip: Trip | undefined,
): readonly [number, number] | null {
  const row = sections.indexOf(network.tracks[run.track]!.section);
  if (row >= 0) return places[row] === run.from ? [row, row + 1] : [row + 1, row];
  // The corridor's own route may come back by other sections, as on a line whose two tracks part for a while.
  if (trip?.route !== route) return null;
  return nearestRows(places, run.from, run.to) ?? null;
}

/** A trip's path, cut wherever it would cross a section for the second time. */
export function waysOf(network: Network, { calls }: Trip): Hop[][] {
  const ways: Hop[][] = [[]];
  calls.slice(1).forEach((call, index) => {
    const { section } = network.tracks[call.track!]!;
    if (ways.at(-1)!.some((hop) => hop.section === section)) ways.push([]);
    ways.at(-1)!.push({ from: calls[index]!.place, to: call.place, section });
  });
  return ways;
}

/** Cuts a ring opposite the incident, so that the trains on both sides of it are seen together. */
function centred(hops: readonly Hop[], incident: number): readonly Hop[] {
  if (incident < 0 || hops[0]!.from !== hops.at(-1)!.to) return hops;
  const cut = (incident + Math.ceil(hops.length / 2)) % hops.length;
  return [...hops.slice(cut), ...hops.slice(0, cut)];
}

export function nearestRows(
  rows: readonly PlaceIndex[],
  from: PlaceIndex,
  to: PlaceIndex,
): readonly [number, number] | undefined {
  const rowsOf = (place: PlaceIndex): number[] => rows.flatMap((each, row) => (each === place ? row : []));
  const pairs = rowsOf(from).flatMap((one) => rowsOf(to).map((other) => [one, other] as const));
  return pairs.sort((a, b) => Math.abs(a[0] - a[1]) - Math.abs(b[0] - b[1]))[0];
}
