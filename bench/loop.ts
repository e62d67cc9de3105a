import { runClosedLoop } from '../app/closed-loop.ts';
import { loadRailway } from '../app/load-railway.ts';
import { progress } from '../app/output.ts';
import type { Blockage } from '../railway/incident.ts';
import { InputError } from '../railway/input-error.ts';
import type { Policy } from '../railway/plan/plan.ts';
import type { Railway } from '../railway/railway.ts';
import { Random } from '../railway/random.ts';
import type { Seconds } from '../railway/time.ts';
import { dataPath, FEEDS } from './data.ts';
import { described, randomBlockage } from './random-blockage.ts';
import { median, rounded, type SuiteOptions, type SuiteResult } from './suite.ts';

const RAILWAYS = ['hyderabad-2026', 'bart-2019', 'wmata-2026'];
const POLICIES = ['hold', 'contingency', 'optimise'] as const;
const BEFORE: Seconds = 600;
const AFTER: Seconds = 2 * 3600;

interface Result {
  /** From the start of the blockage to its confirmation. Null if it was missed. */
  readonly detectionSeconds: Seconds | null;
  /** Confirmed incidents that share no track with the blockage. */
  readonly falseAlarms: number;
  readonly delayMinutes: number;
  readonly cancelledRuns: number;
  readonly passengerDelayMinutes: number;
  readonly regained: boolean;
}

/** The closed loop on hidden random blockages: what really happens in the simulator under each policy. */
export async function loop({ limit, seed, cases: count = 12 }: SuiteOptions): Promise<SuiteResult> {
  if (!('work' in limit)) throw new InputError('the closed loop is limited by work: give --work, such as 300');
  const cases: Record<Policy, Result>[] = [];
  for (const [position, feed] of RAILWAYS.entries()) {
    const railway = await loadRailway(dataPath(feed, 'gtfs.zip'));
    for (let number = position; number < count; number += RAILWAYS.length) {
      const incident = randomBlockage(railway, FEEDS[feed]!, new Random(seed * 100_003 + number), [20, 40]);
      const run = (policy: Policy): Promise<Result> => trial(railway, incident, policy, limit.work, seed);
      const results = {
        hold: await run('hold'),
        contingency: await run('contingency'),
        optimise: await run('optimise'),
      };
      const named = { feed, blockage: described(railway, incident), ...results };
      progress(JSON.stringify(named));
      cases.push(named);
    }
  }
  return { cases, table: POLICIES.map((policy) => summary(cases, policy)), failures: [] };
}

async function trial(
  railway: Railway,
  incident: Blockage,
  policy: Policy,
  work: number,
  seed: number,
): Promise<Result> {
  const period = { start: incident.start - BEFORE, until: incident.end + AFTER };
  const { incidents, kpis } = await runClosedLoop(railway, { ...period, incidents: [incident], policy, work, seed });
  const closed = incident.tracks.map((track) => railway.network.tracks[track]!.id);
  const found = incidents.filter(({ tracks }) => tracks.some((track) => closed.includes(track)));
  const confirmed = found.map(({ confirmedAt }) => Date.parse(confirmedAt!) / 1000 - incident.start);
  return {
    detectionSeconds: found.length > 0 ? Math.min(...confirmed) : null,
    falseAlarms: incidents.length - found.length,
    delayMinutes: kpis.delayMinutes,
    cancelledRuns: kpis.cancelledRuns,
    passengerDelayMinutes: kpis.passengerDelayMinutes,
    regained: kpis.timetableRegained,
  };
}

function summary(cases: readonly Record<Policy, Result>[], policy: Policy): object {
  const results = cases.map((each) => each[policy]);
  const detections = results.flatMap(({ detectionSeconds }) => detectionSeconds ?? []);
  const againstHold = (figure: 'delayMinutes' | 'passengerDelayMinutes'): number =>
    rounded(median(cases.map((each) => each[policy][figure] / each.hold[figure])));
  return {
    policy,
    cases: cases.length,
    detected: detections.length,
    'confirmed after (s)': median(detections),
    'false alarms': results.reduce((sum, { falseAlarms }) => sum + falseAlarms, 0),
    regained: results.filter(({ regained }) => regained).length,
    'cancelled runs': median(results.map(({ cancelledRuns }) => cancelledRuns)),
    'train delay / hold': againstHold('delayMinutes'),
    'passenger delay / hold': againstHold('passengerDelayMinutes'),
  };
}
