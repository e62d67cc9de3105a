import type { Incident } from '../../railway/incident.ts';
import type { Layout } from '../../railway/layout/layout.ts';
import type { Measure } from '../../railway/measures.ts';
import type { Network, PlatformIndex } from '../../railway/network.ts';
import { OBJECTIVES, type Weights } from '../../railway/objective.ts';
import { situationAt } from '../../railway/plan/booked.ts';
import { problemOf } from '../../railway/plan/problem.ts';
import { DEFAULT_PLAN_SETTINGS, type PlanSettings } from '../../railway/plan/settings.ts';
import type { Problem } from '../../railway/plan/situation.ts';
import { Random } from '../../railway/random.ts';
import type { Rules } from '../../railway/rules.ts';
import { at, clockOf, railwayFromGrid } from '../../railway/testing/lines.ts';
import { reported } from '../../railway/testing/plans.ts';
import { NONE } from '../../railway/traffic/step.ts';
import { Traffic } from '../../railway/traffic/traffic.ts';

const NOW = 8 * 3600;
const WINDOW = 1200;
const [RUN, DWELL] = [120, 40];

/** A short line in trouble at 08:00, as plain data that a test can vary. */
export interface TinyCase {
  readonly grid: string;
  readonly turnAt: readonly string[];
  readonly bothWays: boolean;
  /** The station with a third platform, if any. */
  readonly loopAt: string | null;
  readonly reservesAt: readonly string[];
  readonly rules: Partial<Rules>;
  readonly blockages: readonly { between: string[]; tracks: 'one' | 'all'; after: number; minutes: number }[];
  /** Others, as the incidents file has them. Each lasts for the first 15 minutes. */
  readonly incidents?: readonly object[];
  readonly weights: Partial<Weights>;
  readonly settings: Partial<PlanSettings>;
}

const PLAIN = { turnAt: [], bothWays: false, loopAt: null, reservesAt: [], rules: {}, settings: {} };

/** A train with further to go is held behind one with less, at a station with a loop. */
export const OVERTAKING: TinyCase = {
  ...PLAIN,
  grid: `trip  A      B            C            D
         near  07:56  07:58/08:01  08:03        -
         far   07:59  08:02/08:04  08:06/08:07  08:09`,
  loopAt: 'B',
  blockages: [{ between: ['B', 'C'], tracks: 'all', after: 0, minutes: 6 }],
  weights: {},
};

/** The line is cut on both sides of one train. */
export const CUT_TWICE: TinyCase = {
  ...PLAIN,
  grid: `trip   A      B            C            D
         inside -      07:59        08:01/08:02  08:04
         west   08:10  08:07/08:08  08:04/08:05  08:02
         east   08:08  08:10/08:11  08:13        -`,
  turnAt: ['B', 'C'],
  blockages: [
    { between: ['A', 'B'], tracks: 'all', after: 0, minutes: 60 },
    { between: ['C', 'D'], tracks: 'all', after: 0, minutes: 60 },
  ],
  weights: { shortTurns: 2, changes: 2, skippedStops: 100, misplacedVehicles: 0, emptyRuns: 30 },
};

/** Three trains are to lay over, one after another, where there is room for one and the way on is blocked. */
export const FULL_STABLING: TinyCase = {
  ...PLAIN,
  grid: `trip  block  A      B      C
         in1   one    07:55  07:57  -
         out1  one    -      08:01  08:03
         in2   two    07:59  08:02  -
         out2  two    -      08:06  08:08
         in3   three  08:05  08:07  -
         out3  three  -      08:11  08:13`,
  blockages: [{ between: ['B', 'C'], tracks: 'all', after: 0, minutes: 12 }],
  weights: { cancelledRuns: 100, changes: 30, reroutes: 30, emptyRuns: 30 },
};

/** Two to four vehicles on three to five stations, with a timetable that keeps every rule and owes about `runs` runs. */
export function tinyCase(seed: number, runs = 6): TinyCase {
  for (const random = new Random(seed); ;) {
    const drawn = draw(random, runs);
    const problem = problemFor(drawn);
    const traffic = new Traffic(problem);
    const { steps, vehicles } = traffic;
    const owed = steps.filter(({ kind }) => kind === 'run');
    const isHit = owed.some((run) => traffic.whenOpen(run, NONE, run.dueDeparture) > run.dueDeparture);
    const fits = owed.length <= runs && owed.length >= runs - 1 && vehicles >= 2;
    if (fits && isHit && problem.exceptions.length === 0) return drawn;
  }
}

export function without(tiny: TinyCase, measuresOff: readonly Measure[]): TinyCase {
  return { ...tiny, settings: { ...tiny.settings, measuresOff } };
}

export function problemFor(tiny: TinyCase): Problem {
  const railway = railwayFromGrid(tiny.grid, { ...tiny, edit: (layout) => equipped(layout, tiny) });
  const incidents = tiny.blockages.map(({ after, minutes, ...fields }): Incident => {
    return reported(railway, clockOf(NOW + after), `${minutes}m`, { kind: 'blockage', ...fields });
  });
  for (const fields of tiny.incidents ?? []) incidents.push(reported(railway, clockOf(NOW), '15m', fields));
  const situation = situationAt(railway, at(clockOf(NOW)), incidents, {
    until: at(clockOf(NOW + WINDOW)),
    weights: { ...OBJECTIVES.punctuality.weights, ...tiny.weights },
    settings: { ...DEFAULT_PLAN_SETTINGS, ...tiny.settings },
  });
  return problemOf(railway, situation);
}

function draw(random: Random, runs: number): TinyCase {
  const among = <T>(...items: T[]): T => random.pick(items)!;
  const below = (limit: number): number => Math.floor(random.next() * limit);
  const stations = [...among('ABC', 'ABCD', 'ABCD', 'ABCDE')];
  const inner = stations.slice(1, -1);
  const vehicles = Math.max(among(2, 2, 3), Math.ceil(runs / 4));
  const lap = (stations.length - 1) * (RUN + DWELL) + 140;

  const rows = [`trip block ${stations.join(' ')}`];
  for (let vehicle = 0; vehicle < vehicles; vehicle++) {
    const first = NOW - lap + 200 + 10 * below((lap + 300) / 10);
    const starts = [first, ...(random.next() < 0.4 ? [first + lap] : []), NOW + WINDOW + lap + 300 * vehicle];
    for (const [nth, start] of starts.entries()) {
      const isEastbound = (vehicle + nth) % 2 === 0;
      const passed = nth < starts.length - 1 && random.next() < 0.25 ? among(...inner) : null;
      const cells = (isEastbound ? stations : stations.toReversed()).map((station, stop) => {
        const departure = start + stop * (RUN + DWELL);
        return station === passed ? '-' : `${clockOf(departure - (stop > 0 ? DWELL : 0))}/${clockOf(departure)}`;
      });
      rows.push(`v${vehicle}t${nth} v${vehicle} ${(isEastbound ? cells : cells.toReversed()).join(' ')}`);
    }
  }
  const cut = below(stations.length - 1);
  const between = among(stations.slice(cut, cut + 2), stations.slice(cut, cut + 2).reverse());
  return {
    grid: rows.join('\n'),
    turnAt: inner.filter(() => random.next() < 0.7),
    bothWays: random.next() < 0.5,
    loopAt: among(null, among(...inner)),
    reservesAt: among([], [], [among('A', stations.at(-1)!)]),
    rules: { waitAtPasses: among(true, false), splitTrips: among(true, true, true, false) },
    blockages: [{ between, tracks: among('one', 'all'), after: among(0, 0, 200), minutes: among(5, 10, 20, 30) }],
    weights: {
      delay: among(1, 3),
      destinationDelay: among(0, 2),
      departureDelay: among(0, 0, 1),
      curtailedDelay: among(0, 1),
      cancelledRuns: among(10, 20, 40),
      skippedStops: among(1, 15),
      shortTurns: among(2, 10),
      changes: among(2, 5),
      reservesUsed: among(2, 10),
      lateAtEnd: among(2, 30),
      misplacedVehicles: among(30, 100),
    },
    settings: { delayThreshold: among(0, 0, 120), delayLimit: among(null, null, 600) },
  };
}

function equipped(layout: Layout, { bothWays, loopAt, reservesAt }: TinyCase): Layout {
  const tracks = layout.network.tracks.map((track) => ({ ...track, bothWays: bothWays || track.bothWays }));
  const network = withLoop({ ...layout.network, tracks }, loopAt);
  const vehicleTypes = layout.vehicleTypes.map((type) => ({ ...type, acceleration: 15, braking: 10 }));
  const reserves = reservesAt.map((station, nth) => ({
    id: `reserve${nth}`,
    place: network.places.find(({ id }) => id === station)!.index,
    vehicleType: vehicleTypes[0]!.id,
  }));
  return { ...layout, network, vehicleTypes, reserves };
}

function withLoop(network: Network, station: string | null): Network {
  const place = network.places.find(({ id }) => id === station);
  if (!place) return network;
  const index = network.platforms.length as PlatformIndex;
  const loop = { ...network.platforms[place.platforms[0]!]!, index, id: `${place.id}/loop` };
  return {
    ...network,
    places: network.places.with(place.index, { ...place, platforms: [...place.platforms, index] }),
    platforms: [...network.platforms, loop],
  };
}
