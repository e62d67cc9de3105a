import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { checkPlan } from '../../railway/check/check.ts';
import { omissions } from '../../railway/check/omissions.ts';
import { ownEvent } from '../../railway/events.ts';
import { OBJECTIVES } from '../../railway/objective.ts';
import { situationAt } from '../../railway/plan/booked.ts';
import type { PlanDocument } from '../../railway/plan/document.ts';
import { runsOf } from '../../railway/plan/legs.ts';
import { readPlanDocument } from '../../railway/plan/read-document.ts';
import type { Situation } from '../../railway/plan/situation.ts';
import { at, shuttleLine } from '../../railway/testing/lines.ts';
import { blockage } from '../../railway/testing/plans.ts';
import { tripOf } from '../../railway/timetable/extra-trips.ts';
import { USUAL_BRIEF } from '../settings.ts';
import { Rig } from '../testing/rig.ts';
import { runKey } from '../world.ts';

const line = shuttleLine({ turnAt: ['C', 'F'], last: '12:00' });
const fault = { incident: 'i', kind: 'blockage', between: ['D', 'E'], duration: '20m' };

function expectChecked(document: PlanDocument): void {
  const { problem, plan, contradictions } = readPlanDocument(line, JSON.parse(JSON.stringify(document)));
  expect([...contradictions, ...omissions(line, problem.situation), ...checkPlan(problem, plan).violations]).toEqual(
    [],
  );
}

function expectConsistent({ vehicles, uncovered, handovers }: Situation): void {
  const owed = runsOf([...vehicles.flatMap(({ booked }) => booked), ...uncovered]).map(runKey);
  const resumed = vehicles.flatMap(({ resumes }) => resumes ?? []);
  const platforms = vehicles.flatMap(({ start }) => (start.kind === 'standing' ? start.platform : []));
  for (const list of [owed, resumed, platforms, handovers.map(({ duty }) => duty)]) {
    expect(new Set<unknown>(list).size).toBe(list.length);
  }
  for (const { start, booked } of vehicles) {
    let place = start.kind === 'running' ? line.network.tracks[start.track]!.from : start.place;
    for (const { trip, from, to } of booked) {
      const { calls } = tripOf(line, trip)!;
      expect(calls[from]!.place).toBe(place);
      place = calls[to]!.place;
    }
    expect(line.network.places[place]!.stabling).toBeGreaterThan(0);
  }
}

describe('the situation', () => {
  test('with no feed, has every train running to time', () => {
    const rig = new Rig(line, '08:00:40', { replan: true });
    rig.send('08:00:40', 'incident.declared', fault);
    const work = ({ vehicles }: Situation) =>
      new Map(vehicles.map(({ id, booked, resumes }) => [id, { booked, resumes }]));
    expect(work(rig.situation())).toEqual(work(situationAt(line, rig.now, rig.situation().incidents)));
  });

  test("gives a duty a second vehicle when its next trip's number is seen while the last is still out", () => {
    const rig = new Rig(line, '08:18', { replan: true });
    rig.send('08:19', 'train.arrived', { train: 'A0800', trip: 'A0800', station: 'F' });
    rig.send('08:20', 'train.departed', { train: 'H0820', trip: 'H0820', station: 'H' });
    rig.send('08:20:10', 'incident.declared', fault);
    const named = new Map(rig.situation().vehicles.map((vehicle) => [vehicle.train, vehicle]));
    expect(named.get('A0800')).toMatchObject({ booked: [{ from: 5, to: 7 }], resumes: null });
    expect(named.get('H0820')!.resumes).toBe(named.get('A0800')!.id);
    expectConsistent(rig.situation());
  });

  test("lets two vehicles that take each other's trips swap duties", () => {
    const rig = new Rig(line, '08:12', { replan: true });
    rig.send('08:12:00', 'train.departed', { train: 'x', trip: 'A0800', station: 'G' });
    rig.send('08:13:30', 'train.arrived', { train: 'x', trip: 'A0800', station: 'H' });
    rig.send('08:17:00', 'train.departed', { train: 'y', trip: 'A0805', station: 'G' });
    rig.send('08:18:30', 'train.arrived', { train: 'y', trip: 'A0805', station: 'H' });
    rig.send('08:20:30', 'train.departed', { train: 'y', trip: 'H0820', station: 'H' });
    rig.send('08:20:40', 'incident.declared', fault);
    const x = rig.situation().vehicles.find(({ train }) => train === 'x')!;
    expect(x.booked[0]!.trip).toContain('H0825');
    expectConsistent(rig.situation());
  });

  test('keeps the vehicles that could not start the day where they are, and supposes no others', () => {
    const incidents = [blockage(line, 'A..B', '06:50', '50m')];
    const rig = new Rig(line, '06:50', { replan: true }).simulate({ incidents }).run('11:00', { latency: 10 });
    const vehicles = rig.requests.flatMap((_, request) => rig.situation(request).vehicles);
    expect(new Set(vehicles.map(({ id }) => id)).size).toBe(line.timetable.day('2026-03-02').duties.length);
    expect([rig.simulator!.misses, rig.simulator!.score(at('06:50')).timetableRegained]).toEqual([0, true]);
  });

  test('is consistent, and has a checked plan, whatever the feed says', () => {
    const trips = line.timetable.day('2026-03-02').trips.filter(({ id }) => /^.0(75|80|81)/.test(id));
    const report = fc.record({
      type: fc.constantFrom('train.arrived', 'train.departed'),
      train: fc.constantFrom(...'uvwxyz', 'A0800', 'H0805'),
      station: fc.constantFrom(...'ABCDEFGH'),
      trip: fc.option(fc.constantFrom(...trips.map(({ id }) => id)), { nil: undefined }),
    });
    const property = fc.property(fc.array(report, { minLength: 10, maxLength: 40 }), (reports) => {
      const rig = new Rig(line, '08:00', { replan: true, confirmAfter: 3600 });
      for (const [n, { type, ...data }] of reports.entries()) {
        rig.send(at('08:00') + 20 * n, type, data);
        if (n % 9 !== 8) continue;
        rig.send(rig.now, 'incident.declared', fault);
        expectConsistent(rig.situation());
        rig.answer();
      }
      expect([rig.data('plan.expired'), rig.data('plan.failed')]).toEqual([[], []]);
      rig.data<PlanDocument>('plan.adopted').forEach(expectChecked);
    });
    fc.assert(property, { seed: 1, numRuns: 30 });
  });
});

test('plans that no train follows change nothing that is measured', () => {
  const [watched, advised] = [false, true].map((replan) => {
    const recording = new Rig(line, '07:30').simulate().run('08:00');
    recording.send('08:00', 'incident.declared', { ...fault, duration: '40m' });
    const rig = new Rig(line, '07:30', { replan, obeyed: false });
    for (const entry of recording.run('09:30').journal) {
      if (rig.apply(entry).some(({ topic }) => topic === 'requests')) rig.answer();
    }
    return rig;
  });
  expect(advised!.data<PlanDocument>('plan.adopted')[0]!.kpis.cancelledRuns).toBeGreaterThan(0);
  expect(advised!.twin.report().kpis).toEqual(watched!.twin.report().kpis);
});

describe('requests', () => {
  test('go out one at a time, and news gathers into the next', () => {
    const rig = new Rig(line, '08:00', { replan: true });
    rig.send('08:00:00', 'incident.declared', fault);
    rig.send('08:00:10', 'incident.updated', { incident: 'i', duration: '30m' });
    rig.send('08:00:20', 'incident.updated', { incident: 'i', duration: '40m' });
    expect(rig.requests).toHaveLength(1);
    rig.answer();
    expect(rig.story('plan')).toEqual(['08:00:00 requested', '08:00:20 adopted', '08:00:20 requested']);
    expect(rig.data<PlanDocument>('plan.adopted')[0]!.incidents[0]!.end).toContain('08:40:00');
  });

  test('time out, and a late answer is ignored', () => {
    const rig = new Rig(line, '08:00', { replan: true });
    rig.send('08:00', 'incident.declared', fault);
    rig.wait('08:02:30');
    expect(rig.answer(rig.solve(0))).toEqual([]);
    expect(rig.story('plan')).toEqual(['08:00:00 requested', '08:02:00 failed', '08:02:00 requested']);
  });

  function failingUntil(clock: string): Rig {
    const rig = new Rig(line, '08:00', { replan: true });
    rig.send('08:00', 'incident.declared', fault);
    for (; rig.now < at(clock); rig.wait(rig.now + 10)) {
      const { time, data } = rig.requests.at(-1)!;
      rig.apply(ownEvent('plan.failed', `f${rig.now}`, time, { request: data.request, reason: 'no thread' }));
    }
    return rig;
  }
  const askedAt = (rig: Rig): string => rig.requests.map(({ time }) => time.slice(14, 19)).join(' ');

  test('are repeated ever more slowly while they fail, but at least every 2 minutes', () => {
    expect(askedAt(failingUntil('08:08'))).toBe('00:00 00:20 00:50 01:50 03:50 05:50 07:50');
  });

  test('do not wait out their failures when there is news', () => {
    const rig = failingUntil('08:04:10');
    rig.send('08:04:20', 'incident.cleared', { incident: 'i' });
    expect(askedAt(rig)).toBe('00:00 00:20 00:50 01:50 03:50 04:20');
  });
});

describe('a solved plan', () => {
  test('is not published if it breaks a rule, or is no plan at all', () => {
    const rig = new Rig(line, '08:00', { replan: true });
    rig.send('08:00', 'incident.declared', fault);
    const { request, plan } = rig.solve();
    rig.answer({ request, plan: { ...plan, vehicles: plan.vehicles.slice(1) } });
    rig.wait('08:00:20');
    rig.answer({ request: rig.requests.at(-1)!.data.request, plan: {} as PlanDocument });
    expect(rig.story('plan').map((entry) => entry.slice(9))).toEqual(['requested', 'expired', 'requested', 'expired']);
  });

  test('leaves the same state however long its search took', () => {
    const hashes = [1, 9].map((seconds) => {
      const rig = new Rig(line, '08:00', { replan: true });
      rig.send('08:00', 'incident.declared', fault);
      const { request, plan } = rig.solve();
      rig.answer({ request, plan: { ...plan, search: { firstPlanSeconds: seconds, seconds } } });
      return rig.twin.report();
    });
    expect(hashes[0]).toEqual({ ...hashes[1], plans: 1 });
  });

  test.each([0, 10, 40])('that comes %i s later is checked and driven, until the timetable is regained', (latency) => {
    const brief = { ...USUAL_BRIEF, weights: OBJECTIVES.punctuality.weights };
    const rig = new Rig(line, '07:30', { replan: true, brief }).simulate({
      incidents: [blockage(line, 'D..E', '08:00', '25m')],
    });
    const { incidents, plans, kpis } = rig.run('11:00', { latency }).twin.report();
    expect(incidents).toMatchObject([{ state: 'closed', regained: true }]);
    expect(plans).toBeGreaterThan(1);
    const documents = rig.data<PlanDocument>('plan.adopted');
    documents.forEach(expectChecked);
    expect(documents[0]!.kpis.shortTurns).toBeGreaterThan(0);
    const truth = rig.simulator!.score(at('07:30'));
    expect(kpis).toMatchObject({ timetableRegained: true, cancelledRuns: truth.cancelledRuns });
    expect([truth.timetableRegained, rig.simulator!.misses]).toEqual([true, 0]);
    expect(rig.requests.at(-1)!.time <= incidents[0]!.closedAt!).toBe(true);
  });
});
