import { loadRailway } from '../../app/load-railway.ts';
import { problemAt } from '../../app/problem-at.ts';
import { snapshotFrom } from '../../app/snapshot-options.ts';
import { evaluate } from '../../railway/check/evaluate.ts';
import type { ObjectiveName } from '../../railway/objective.ts';
import type { Problem } from '../../railway/plan/situation.ts';
import { dataPath } from '../data.ts';
import { secondsOf, type SuiteOptions, type SuiteResult } from '../suite.ts';
import { timeToReach } from './curve.ts';
import { timedSearch } from './timed-search.ts';

const FOLDER = 'ras2022-elizabeth-line';

/** With the best score that Beutel (2023) publishes for skipped stops and delay, on slightly repaired data. */
const SNAPSHOTS = [
  { name: 'Incident_ABWDXR', at: '18:15', published: 18_757 },
  { name: 'Incident_to_Heathrow', at: '08:50', published: 15_431 },
  { name: 'Incident_inside_COS', at: '08:00', published: 381_029 },
];

/** The competition's three snapshots, searched without the frequency term and then with it. */
export async function elizabeth(options: SuiteOptions): Promise<SuiteResult> {
  const railway = await loadRailway(dataPath(FOLDER, 'base'));
  const [table, cases, failures] = [new Array<object>(), new Array<object>(), new Array<string>()];
  for (const { name, at, published } of SNAPSHOTS.slice(0, options.cases)) {
    const snapshot = await snapshotFrom(dataPath(FOLDER, 'instances', name), at, railway);
    const problemFor = (objective: ObjectiveName): Promise<Problem> =>
      problemAt(railway, { at, objective }, { reported: [], snapshot });
    const [partial, full] = [await problemFor('ras2022-no-frequency'), await problemFor('ras2022')];
    const [found, foundInFull] = [await timedSearch(partial, options), await timedSearch(full, options)];
    table.push({
      name,
      published,
      found: Math.round(found.score),
      'below it after': timeToReach(found.curve, published),
      'the same plan in full': Math.round(evaluate(full, found.plan).objective),
      'searched in full': Math.round(foundInFull.score),
    });
    cases.push({ name, curve: found.curve, curveInFull: foundInFull.curve });
    failures.push(...[...found.faults, ...foundInFull.faults].map((fault) => `${name}: ${fault}`));
    if (found.score >= published) failures.push(`${name}: ${found.score} after ${secondsOf(options.limit)} s`);
  }
  return { cases, table, failures };
}
