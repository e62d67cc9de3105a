import { expect, test } from 'vitest';
import { checkPlan } from '../../railway/check/check.ts';
import type { PlanDocument } from '../../railway/plan/document.ts';
import { readPlanDocument } from '../../railway/plan/read-document.ts';
import { at, shuttleLine } from '../../railway/testing/lines.ts';
import { reported } from '../../railway/testing/plans.ts';
import { Rig } from '../testing/rig.ts';

const line = shuttleLine({ stations: 'ABCDEFGHIJKL', turnAt: ['C', 'I'], last: '12:00' });
const failure = { kind: 'failed-train', train: 'A0755' };

test.each([
  [failure, [], 860],
  [{ kind: 'slow-stretch', between: ['E', 'F'], runTime: '8m' }, ['E', 'F'], 380],
  [{ kind: 'station-dwell', station: 'E', dwell: '7m' }, ['E'], 380],
  [{ kind: 'train-dwell', station: 'F', trip: 'A0755' }, ['F'], 860],
  [{ kind: 'late-start', trip: 'A0805' }, ['A'], 0],
])('%j is planned for as declared, raises no other alarm, and the timetable is regained', (fields, stations, delay) => {
  const incidents = [reported(line, '08:02', '15m', fields)];
  const rig = new Rig(line, '07:30', { replan: true }).simulate({ incidents }).run('08:02');
  rig.send('08:02', 'incident.declared', { incident: 'i', duration: '15m', ...fields });
  const report = rig.run('10:30', { latency: 10 }).twin.report();
  expect(report.incidents).toMatchObject([{ kind: fields.kind, stations, state: 'closed', regained: true }]);

  const documents = rig.data<PlanDocument>('plan.adopted');
  const read = documents.map((document) => readPlanDocument(line, JSON.parse(JSON.stringify(document))));
  expect(read[0]!.problem.situation.incidents).toEqual([{ ...incidents[0], id: 'i' }]);
  expect(read.flatMap(({ problem, plan }) => checkPlan(problem, plan).violations)).toEqual([]);
  const truth = rig.simulator!.score(at('07:30'));
  expect([truth.timetableRegained, rig.simulator!.misses]).toEqual([true, 0]);
  expect(truth.worstDelaySeconds).toBeGreaterThanOrEqual(delay);
  expect(truth.worstDelaySeconds + truth.cancelledRuns).toBeGreaterThan(20);
});

test('a failure that nobody reports is found, and the report of it then takes its place', () => {
  const incidents = [reported(line, '08:02', '25m', failure)];
  const rig = new Rig(line, '07:30').simulate({ incidents }).run('08:09');
  const [detected] = rig.twin.report().incidents;
  expect(detected).toMatchObject({
    kind: 'failed-train',
    declared: false,
    trains: [(incidents[0] as { vehicle: string }).vehicle],
  });
  rig.send('08:09', 'incident.declared', { incident: 'i', duration: '18m', ...failure });
  const { trains, detectedAt } = detected!;
  expect(rig.run('08:25').twin.report().incidents).toMatchObject([
    { id: 'i', kind: 'failed-train', trains, detectedAt },
  ]);
});

test('an update changes only what it names, and may say what a detected blockage really is', () => {
  const rig = new Rig(line, '07:30').simulate({ incidents: [reported(line, '08:02', '25m', failure)] }).run('08:09');
  const { id, start } = rig.twin.report().incidents[0]!;
  rig.send('08:09', 'incident.updated', { incident: id, ...failure });
  rig.send('08:09', 'incident.updated', { incident: id, duration: '25m' });
  rig.send('08:09', 'incident.updated', { incident: id, cause: 'doors' });
  const [incident] = rig.twin.report().incidents;
  expect(incident).toMatchObject({ kind: 'failed-train', start, cause: 'doors' });
  expect(Date.parse(incident!.expectedEnd) - Date.parse(start)).toBe(25 * 60_000);
});

test('a run time replaces a speed', () => {
  const rig = new Rig(line, '08:00', { replan: true });
  rig.send('08:00', 'incident.declared', { incident: 'i', kind: 'slow-stretch', between: ['E', 'F'], speed: '9 km/h' });
  rig.send('08:00', 'incident.updated', { incident: 'i', runTime: '5m' });
  rig.answer();
  expect(rig.situation().incidents).toMatchObject([{ runTimes: [300, 300] }]);
});
