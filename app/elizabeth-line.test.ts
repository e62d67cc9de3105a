import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { auditTables } from '../connectors/ras2022/testing/audit.ts';
import {
  baseTables,
  EIGHT,
  plannedSchedule,
  realisedOf,
  writeTables,
} from '../connectors/ras2022/testing/small-line.ts';
import { publicData, scratch, turnback } from './testing/cli.ts';

function smallLine() {
  const REALIZED_SCHEDULE = realisedOf(plannedSchedule(), EIGHT + 720);
  const TRAIN_EXTENDED_DWELL = [{ TRAIN_COURSE_ID: '9E3', NODE: 'BOND', EXTENDED_RUN_TIME_SECONDS: 60 }];
  const [base, instance] = [
    writeTables(scratch(), baseTables()),
    writeTables(scratch(), { REALIZED_SCHEDULE, TRAIN_EXTENDED_DWELL }),
  ];
  return { base, instance, amended: scratch(), snapshot: ['--snapshot', instance, '--at', '08:12'] };
}

describe('a folder of RAS 2022 tables', () => {
  it('is described like any railway', () => {
    const description = turnback('describe', smallLine().base, '--date', '2026-03-02', '--json').json();
    expect(description).toMatchObject({ trips: 12, duties: 3, exceptions: { total: 0 } });
  });

  it('is planned from a snapshot, and both the plan file and the tables pass with its score', () => {
    const { snapshot, ...folders } = smallLine();
    const { base, amended } = folders;
    const file = join(amended, 'plan.json');
    const options = ['--objective', 'ras2022', '--policy', 'hold', '--out', file, '--out-tables', amended, '--json'];
    const planned = turnback('plan', base, ...snapshot, ...options);
    expect(planned.stderr).toBe('');
    const { window, score } = planned.json();
    expect(window.from).toBe('2022-05-24T08:12:00+01:00');
    expect(score.objective).toBeGreaterThan(0);
    const verdict = { ok: true, score: { objective: score.objective } };
    expect(turnback('check', base, file, '--json').json()).toMatchObject(verdict);
    expect(turnback('check', base, amended, ...snapshot, '--json').json()).toMatchObject(verdict);
    expect(auditTables(folders, EIGHT + 720)).toEqual([]);
  });

  it('refuses options that do not go together', () => {
    const { base, instance, amended, snapshot } = smallLine();
    for (const [args, message] of [
      [['plan', base, '--at', '08:12', '--out-tables', amended], 'add --snapshot'],
      [['plan', base, ...snapshot, '--out-tables', base], "holds a railway's tables"],
      [['plan', base, ...snapshot, '--until', '09:00'], 'cannot be used with'],
      [['plan', base, '--snapshot', instance, '--at', '08:00'], 'correct --at'],
      [['plan', 'vienna-u6', ...snapshot], 'is for a railway that is read from RAS 2022 tables'],
      [['describe', base, '--routes', 'Empty'], 'not for these tables'],
      [['check', base, amended], 'add --snapshot and --at'],
      [['check', base, join(base, 'NODE.csv'), ...snapshot], 'this is not a folder'],
    ] as const) {
      expect(turnback(...args)).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
    }
  });
});

it("scores and refuses a competitor's tables", (context) => {
  const data = publicData(context, 'ras2022-elizabeth-line');
  const [instance, tables] = ['instances', 'competitor-solutions'].map((part) => join(data, part, 'Incident_ABWDXR'));
  const checked = turnback('check', join(data, 'base'), tables!, '--snapshot', instance!, '--at', '18:15', '--json');
  expect(checked.status).toBe(1);
  expect(checked.json().score.objective).toBeCloseTo(23_673.33, 1);
});
