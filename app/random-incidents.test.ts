import { expect, test } from 'vitest';
import { randomIncidents } from '../bench/random-incidents.ts';
import { KINDS } from '../railway/incident-report.ts';
import { MEASURES } from '../railway/measures.ts';
import { OBJECTIVES, type ObjectiveName } from '../railway/objective.ts';
import { Random } from '../railway/random.ts';
import { formatInstant } from '../railway/time.ts';
import { loadRailway } from './load-railway.ts';
import { problemFor, solved } from './testing/planning.ts';

test.each([
  ['vienna-u6/ten-minutes', 25],
  ['dutch-network', 40],
  ['beijing-line-2', 6],
])(
  'on %s, any mix of incidents, measures and terms gets checked plans, which the search prices as the evaluator does',
  async (name, cases) => {
    const railway = await loadRailway(name);
    const kinds = new Set<string>();
    for (let seed = 0; seed < cases; seed++) {
      const random = new Random(seed);
      const incidents = randomIncidents(railway, '2026-03-02', random);
      const now = Math.min(...incidents.map(({ start }) => start));
      const problem = problemFor(railway, formatInstant(now, railway.timeZone), incidents, {
        objective: random.pick(Object.keys(OBJECTIVES) as ObjectiveName[]),
        measuresOff: MEASURES.filter(() => random.next() < 0.15),
        delayLimit: random.pick([null, 600]),
        recoveryDeadline: random.pick([null, now + 3600]),
      });
      const { hold, contingency, optimise } = solved(problem, 40, seed);
      expect(optimise.objective).toBeLessThanOrEqual(Math.min(hold.objective, contingency.objective));
      for (const { kind } of incidents) kinds.add(kind);
    }
    if (cases > 20) expect(kinds).toEqual(new Set(KINDS));
  },
);
