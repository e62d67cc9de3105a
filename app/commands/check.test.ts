import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { checkPlan } from '../../railway/check/check.ts';
import { evaluate } from '../../railway/check/evaluate.ts';
import { situationAt } from '../../railway/plan/booked.ts';
import { planDocument } from '../../railway/plan/document.ts';
import { problemOf } from '../../railway/plan/problem.ts';
import type { Railway } from '../../railway/railway.ts';
import { timetablePlan } from '../../railway/testing/plans.ts';
import { parseInstant } from '../../railway/time.ts';
import { loadRailway } from '../load-railway.ts';
import { PUBLIC_FEEDS, publicData, scratch, turnback } from '../testing/cli.ts';

function timetableAt(railway: Railway, time: string) {
  const problem = problemOf(railway, situationAt(railway, parseInstant(time, railway.timeZone), []));
  return { problem, plan: timetablePlan(problem) };
}

describe('the check command', () => {
  let text: string;
  beforeAll(async () => {
    const { problem, plan } = timetableAt(await loadRailway('vienna-u6'), '2026-03-02 08:00');
    const search = { policy: 'hold', hold: plan, bound: null, firstPlanSeconds: 0, seconds: 0 } as const;
    text = JSON.stringify(planDocument(problem, plan, search), null, 2);
  });

  function check(content: string | Buffer, ...flags: string[]) {
    const file = join(scratch(), 'plan.json');
    writeFileSync(file, content);
    return turnback('check', 'vienna-u6', file, ...flags);
  }

  test('passes a good plan, however it was saved, and works out the score afresh', () => {
    const boastful = JSON.stringify({ ...JSON.parse(text), score: { objective: -5 } });
    const { status, json } = check(Buffer.from(`\uFEFF${boastful}`, 'utf16le'), '--json');
    expect(status).toBe(0);
    expect(json()).toMatchObject({
      ok: true,
      violations: [],
      inherited: [],
      score: { objective: 0 },
      kpis: { punctuality: 1 },
    });
  });

  test('exits with 1 and lists the broken rules', () => {
    const plan = JSON.parse(text);
    const gone = plan.vehicles.splice(1, 1)[0].id;
    plan.situation.vehicles.splice(1, 1);
    plan.vehicles[0].runs[1].arrival = plan.vehicles[0].runs[1].departure;
    const { status, stdout } = check(JSON.stringify(plan));
    expect(status).toBe(1);
    expect(stdout).toMatch(new RegExp(`fleet: The situation leaves out .* of duty ${gone}`));
    expect(stdout).toMatch(/run-time: .* in 0s, but needs at least/);
  });

  test.each([
    ['mistyped', () => text.replace('"hold"', 'hold'), /plan\.json, line 4: this is not valid JSON/],
    ['cut short', () => text.split('\n').slice(0, 20).join('\n'), /plan\.json, line 20: this is not valid JSON/],
    [
      'for another railway',
      () => text.replace(/"track": "[^"]*"/, '"track": "x"'),
      /plan\.json: .*\.track: this railway has no track "x"/,
    ],
  ])('exits with 2 on a file that is %s', (_, content, message) => {
    expect(check(content(), '--json')).toMatchObject({ status: 2, stdout: '', stderr: expect.stringMatching(message) });
  });
});

describe.each(PUBLIC_FEEDS)('on %s', (feed, date) => {
  test("the timetable passes, and a train on another's time and track fails", async (context) => {
    const railway = await loadRailway(publicData(context, `${feed}/gtfs.zip`));
    for (const clock of ['00:20', '08:00', '17:13:07']) {
      const { problem, plan } = timetableAt(railway, `${date} ${clock}`);
      expect(checkPlan(problem, plan)).toEqual({ violations: [], inherited: [] });
      expect(evaluate(problem, plan).objective).toBe(0);
    }

    const { problem, plan } = timetableAt(railway, `${date} 08:00`);
    const future = plan.vehicles.flatMap(({ id, runs }) => runs.slice(1).map((run) => ({ id, run })));
    const following = (first: (typeof future)[number]) =>
      future.find(
        ({ id, run }) => id !== first.id && run.track === first.run.track && run.departure > first.run.arrival + 300,
      );
    const moved = future.find(following)!;
    const other = following(moved)!;
    const onTop = { ...moved.run, departure: other.run.departure, arrival: other.run.arrival };
    const vehicles = plan.vehicles.map((each) => ({
      ...each,
      runs: each.runs.map((run) => (run === moved.run ? onTop : run)),
    }));
    const pairs = checkPlan(problem, { vehicles }).violations.filter(({ rule }) => rule === 'headway');
    expect(pairs.map((pair) => pair.vehicles.toSorted())).toContainEqual([moved.id, other.id].sort());
  });
});
