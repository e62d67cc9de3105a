import { incidentsFrom } from '../../app/incident-options.ts';
import { loadRailway } from '../../app/load-railway.ts';
import { progress } from '../../app/output.ts';
import { problemAt } from '../../app/problem-at.ts';
import { instantOn } from '../../app/time-option.ts';
import { runsOf } from '../../railway/plan/legs.ts';
import type { Problem } from '../../railway/plan/situation.ts';
import type { Seconds } from '../../railway/time.ts';
import { dataPath } from '../data.ts';
import { isAskedFor, median, rounded, type SuiteOptions, type SuiteResult } from '../suite.ts';
import { timeToReach } from './curve.ts';
import { type Searched, timedSearch } from './timed-search.ts';

const NEAR = 1.02;
const MOST = { longer: 6, larger: 2 };

interface Setting {
  readonly railway: string;
  readonly routes?: string[];
  readonly at: string;
  readonly block: string;
  readonly oneTrack?: boolean;
  readonly for: Seconds;
}

interface Pair {
  readonly name: string;
  readonly growth: keyof typeof MOST;
  readonly small: Setting;
  readonly large: Partial<Setting>;
}

function pairs(quick = false): Pair[] {
  const longer = (name: string, setting: Omit<Setting, 'for'>): Pair => ({
    name,
    growth: 'longer',
    small: { ...setting, for: 1200 },
    large: { for: 4800 },
  });
  const larger = (name: string, routes: string[], block: string): Pair => ({
    name,
    growth: 'larger',
    small: {
      railway: dataPath('nyc-subway-2018', 'gtfs.zip'),
      routes,
      at: '2018-07-11 08:00',
      block,
      for: 1200,
    },
    large: { routes: undefined },
  });
  const at = '2026-03-02 08:00';
  const vienna = longer('Vienna, all tracks', { railway: 'vienna-u6', at, block: 'MIC..WES' });
  if (quick) return [vienna];
  return [
    vienna,
    longer('Vienna, one track', { railway: 'vienna-u6', at, block: 'MIC..WES', oneTrack: true }),
    longer('Beijing Line 7', { railway: 'beijing-line-7', at: '2026-03-02 10:33', block: 'Ciqikou..Hufangqiao' }),
    larger("New York's 7, which has its own tracks", ['7', '7X'], '712..713'),
    larger("New York's C, which shares them", ['C'], 'A14..A15'),
  ];
}

/** How the time to come within 2% of the best grows. The best is that of all the suite's runs, and the time their median. */
export async function growth(options: SuiteOptions): Promise<SuiteResult> {
  const [table, failures] = [new Array<object>(), new Array<string>()];
  const wanted = pairs(options.quick).filter(({ name }) => isAskedFor(name, options.railways));
  if (wanted.length === 0) failures.push('no case has a name that --railways asks for');
  for (const { name, growth, small, large } of wanted) {
    const [before, after] = [await measured(small, options), await measured({ ...small, ...large }, options)];
    // Where most seeds never come near the best there is no ratio, and so no aim is met.
    const isTimed = Number.isFinite(before.seconds + after.seconds);
    const time = isTimed ? rounded(after.seconds / before.seconds) : null;
    table.push({
      name,
      growth,
      runs: rounded(after.runs / before.runs),
      from: before.seconds,
      to: after.seconds,
      time,
    });
    progress(JSON.stringify({ name, before, after }));
    if (time === null) failures.push(`${name}: most searches ended over 2% above the best`);
    else if (time > MOST[growth]) failures.push(`${name}: ${time} times the time`);
    failures.push(...before.faults, ...after.faults);
  }
  return { cases: table, table, failures };
}

async function measured(
  setting: Setting,
  options: SuiteOptions,
): Promise<{ runs: number; seconds: Seconds; scores: number[]; faults: string[] }> {
  const problem = await problemOf(setting);
  const searches: Searched[] = [];
  while (searches.length < (options.cases ?? 3)) {
    searches.push(await timedSearch(problem, { ...options, seed: options.seed + searches.length }));
  }
  const scores = searches.map(({ score }) => score);
  return {
    runs: runsOf(problem.situation.vehicles.flatMap(({ booked }) => booked)).length,
    seconds: median(searches.map(({ curve }) => timeToReach(curve, NEAR * Math.min(...scores)))),
    scores,
    faults: searches.flatMap(({ faults }) => faults),
  };
}

async function problemOf(setting: Setting): Promise<Problem> {
  const railway = await loadRailway(setting.railway, setting);
  const reported = await incidentsFrom(setting, railway, instantOn(railway, setting.at));
  return problemAt(railway, { at: setting.at, objective: 'punctuality', instructionRate: 0 }, { reported });
}
