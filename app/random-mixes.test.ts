import { expect, test } from 'vitest';
import { randomIncidents } from '../bench/random-incidents.ts';
import { audit } from '../connectors/simulator/testing/audit.ts';
import { Traffic } from '../connectors/simulator/traffic.ts';
import { checkPlan } from '../railway/check/check.ts';
import { situationAt } from '../railway/plan/booked.ts';
import { problemOf } from '../railway/plan/problem.ts';
import type { Railway } from '../railway/railway.ts';
import { Random } from '../railway/random.ts';
import type { ServiceDate } from '../railway/time.ts';
import { Solving } from '../rescheduler/solve.ts';
import { loadRailway } from './load-railway.ts';
import { publicData } from './testing/cli.ts';

/** What is wrong with how the simulator drives the contingency plan for one random mix of incidents. */
function faultsOf(railway: Railway, date: ServiceDate, seed: number): string[] {
  const incidents = randomIncidents(railway, date, new Random(seed));
  const now = Math.min(...incidents.map(({ start }) => start));
  const problem = problemOf(railway, situationAt(railway, now, incidents));
  const plan = new Solving(problem).contingency();
  const traffic = new Traffic(railway, now, incidents, seed);
  const misses = traffic.follow(problem, plan);
  const ends = Math.max(...plan.vehicles.map(({ runs }) => runs.at(-1)?.arrival ?? 0));
  const moves = traffic.advance(ends + 1800);
  const stuck = traffic.trains.filter(({ state, last, work }) => (state === 'running' ? last : work[0])?.planned);
  const faults = [...audit(railway, moves, incidents), ...stuck.map(({ id }) => `${id} is stuck`)];
  return [...faults, ...(misses > 0 ? [`${misses} missed`] : [])].map((fault) => `seed ${seed}: ${fault}`);
}

const seeds = (count: number) => Array.from({ length: count }, (_, index) => index + 1);

test.for(['vienna-u6', 'beijing-line-2', 'beijing-line-7', 'dutch-network'])(
  'the simulator drives the plans for random incidents on %s safely and to their end',
  async (name) => {
    const railway = await loadRailway(name);
    expect(seeds(4).flatMap((seed) => faultsOf(railway, '2026-03-02', seed))).toEqual([]);
  },
);

test.for([
  ['caltrain-2023', '2023-11-07'],
  ['hyderabad-2026', '2026-01-14'],
] as const)('and on %s', async ([feed, date], context) => {
  const railway = await loadRailway(publicData(context, `${feed}/gtfs.zip`));
  expect(seeds(2).flatMap((seed) => faultsOf(railway, date, seed))).toEqual([]);
});

test('trains that queue behind a limping one, at a station where they can overtake, are still given a plan', async (context) => {
  const railway = await loadRailway(publicData(context, 'caltrain-2023/gtfs.zip'));
  const incidents = randomIncidents(railway, '2023-11-07', new Random(100_291));
  const problem = problemOf(railway, situationAt(railway, Math.min(...incidents.map(({ start }) => start)), incidents));
  expect(incidents.map(({ kind }) => kind)).toEqual(['crowding', 'station-dwell', 'failed-train']);
  expect(checkPlan(problem, new Solving(problem).hold()).violations).toEqual([]);
});
