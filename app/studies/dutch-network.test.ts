import { describe, expect, test } from 'vitest';
import { checkPlan } from '../../railway/check/check.ts';
import type { Layout } from '../../railway/layout/layout.ts';
import { pinFrom } from '../../railway/pin-from.ts';
import { pinReportSchema } from '../../railway/pin-report.ts';
import { originOf } from '../../railway/plan/journeys.ts';
import { at, railwayFromGrid } from '../../railway/testing/lines.ts';
import { Draft } from '../../railway/testing/plans.ts';
import { loadRailway } from '../load-railway.ts';
import { type Asked, exampleIncidents, leastOpposingGap, problemFor, solved } from '../testing/planning.ts';

const railway = await loadRailway('dutch-network');
const STUDY: Asked = { objective: 'dutch-network', delayLimit: 25 * 60 };

describe.each([
  ['heeze-maarheeze', '07:57'],
  ['single-track', '08:00'],
  ['connected', '08:06'],
])('%s', async (file, clock) => {
  const closures = await exampleIncidents(railway, 'dutch-network', file);
  const problem = problemFor(railway, `2026-03-02 ${clock}`, closures, STUDY);
  const { hold, optimise } = solved(problem, 400);

  test('(b, d): the past stands, and no train enters a blockage, runs early or is of the wrong type', () => {
    for (const { run, serves, underWay, vehicle } of optimise.moves) {
      if (underWay) {
        expect(vehicle.start).toMatchObject({ track: run.track, entered: run.departure });
        continue;
      }
      const shut = closures.filter((each) => 'tracks' in each && each.tracks.includes(run.track));
      expect(shut.filter(({ start, end }) => start <= run.departure && run.departure < end)).toEqual([]);
      expect(run.departure).toBeGreaterThanOrEqual(serves ? originOf(serves).departure : problem.situation.now);
      expect(serves?.trip.vehicleType ?? vehicle.type).toBe(vehicle.type);
    }
    expect(leastOpposingGap(optimise)).toBeGreaterThanOrEqual(railway.rules.opposingHeadway);
    expect(optimise.objective).toBeLessThan(hold.objective);
  });

  if (file === 'connected')
    test('(d): a line that is cut twice shuttles between the cuts', () => {
      const between = new Set(['Hm', 'Hmbh', 'Dn', 'Hrt']);
      const during = optimise.turns.filter(
        ({ run, vehicle }) => vehicle.type === 'IC1900' && run.arrival < closures[0]!.end,
      );
      const shuttles = during.filter(({ to }) => between.has(to));
      expect(new Set(shuttles.map(({ to }) => to)).size).toBeGreaterThan(1);
      expect(optimise.measures).toContain('shuttle');
    });

  if (file === 'heeze-maarheeze')
    test('flexible stopping lets an intercity train turn where it usually passes', () => {
      const added = optimise.turns.filter(({ serves }) => serves && !serves.call.stops);
      expect(added.map(({ run }) => run.stops)).toContain(true);
      const rigid = solved(
        problemFor(railway, `2026-03-02 ${clock}`, closures, { ...STUDY, measuresOff: ['add-stop', 'skip-stop'] }),
        400,
      );
      expect(optimise.objective).toBeLessThan(rigid.optimise.objective);
    });
});

const stoppingLine = (grid: string) => {
  const edit = (layout: Layout): Layout => ({
    ...layout,
    vehicleTypes: layout.vehicleTypes.map((type) => ({ ...type, braking: 34 })),
  });
  return railwayFromGrid(grid, { mode: 'rail', edit });
};

test('(b): a train that cannot turn waits out the blockage, beyond the delay limit', () => {
  const line = stoppingLine('trip A B C D\n only 08:00 08:05/08:06 08:11/08:12 08:17');
  const closure = {
    id: 'closure',
    kind: 'blockage' as const,
    cause: '',
    stalled: [],
    start: at('08:03'),
    end: at('09:00'),
  };
  const { between, tracks } = line.network.sections[2]!;
  const asked = { ...STUDY, measuresOff: ['empty-run' as const] };
  const { optimise } = solved(problemFor(line, '2026-03-02 08:03', [{ ...closure, between, tracks }], asked), 50);
  expect(optimise.moves.at(-1)!.run).toMatchObject({ departure: at('09:00'), arrival: at('09:05') });
  expect(optimise.terms).toMatchObject({ cancelledRuns: 0, overLimit: 48 - 25 });
});

describe.each([
  [0.2, false],
  [0.67, true],
])('(b): 34 s of braking on a run of 150 s that may take %f longer', (share, fits) => {
  const line = stoppingLine('trip A B C\n local 07:00 07:03/07:04 07:07\n express 08:10 - 08:15');
  const runExtension = { seconds: 0, share };
  const report = pinReportSchema.parse({ pin: 'stop', trip: 'express', station: 'B' });
  const problem = problemFor(line, '2026-03-02 08:00', [], {
    runExtension,
    pins: [pinFrom(line, report, 'stop', at('08:00'))],
  });

  test(`the checker ${fits ? 'accepts' : 'refuses'} the stop`, () => {
    const draft = new Draft(problem)
      .shift('express', 'B', 34 + 30)
      .editRun('express', 'B', { stops: true, arrival: at('08:13:04') });
    expect(checkPlan(problem, draft.plan).violations.map(({ rule }) => rule)).toEqual(fits ? [] : ['run-time']);
  });

  test(`the optimiser ${fits ? 'makes' : 'cannot make'} it`, () => {
    expect(solved(problem, 20).optimise.moves[0]!.run).toMatchObject({
      stops: fits,
      arrival: at(fits ? '08:13:04' : '08:12:30'),
    });
  });
});
