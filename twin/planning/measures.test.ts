import { describe, expect, test } from 'vitest';
import { checkPlan } from '../../railway/check/check.ts';
import { omissions } from '../../railway/check/omissions.ts';
import type { Incident } from '../../railway/incident.ts';
import { situationAt } from '../../railway/plan/booked.ts';
import type { PlanDocument } from '../../railway/plan/document.ts';
import { readPlanDocument } from '../../railway/plan/read-document.ts';
import { problemOf } from '../../railway/plan/problem.ts';
import { at, shuttleLine } from '../../railway/testing/lines.ts';
import { turnedBehindPlatform } from '../../railway/testing/measures.ts';
import { Draft, fourStations, problemAt, reported } from '../../railway/testing/plans.ts';
import { isPush } from '../../railway/timetable/extra-trips.ts';
import { USUAL_BRIEF } from '../settings.ts';
import { Rig } from '../testing/rig.ts';
import { rebase } from './rebase.ts';

const plain = shuttleLine({ turnAt: ['C', 'F'], last: '10:30' });
const reserves = [{ id: 'standby', place: plain.network.places[0]!.index, vehicleType: plain.vehicleTypes[0]!.id }];
const line = { ...plain, reserves };

/** Plans are made often, so that some begin in the middle of every move. */
function rigWith(incident: Incident): Rig {
  return new Rig(line, '07:45', { replan: true, replanEvery: 120, closeAfter: 1800 }).simulate({
    incidents: [incident],
  });
}

function expectSmooth(rig: Rig): PlanDocument[] {
  const documents = rig.data<PlanDocument>('plan.adopted');
  for (const document of documents) {
    const { problem, plan } = readPlanDocument(line, JSON.parse(JSON.stringify(document)));
    expect([...omissions(line, problem.situation), ...checkPlan(problem, plan).violations]).toEqual([]);
  }
  expect([rig.data('plan.failed'), rig.simulator!.misses, rig.twin.report().kpis.unmatchedReports]).toEqual([[], 0, 0]);
  return documents;
}

describe('a train that fails', () => {
  test.each([
    ['limps', '08:02:30'],
    ['pushed', '08:02:30'],
    ['pushed', '08:02:45'],
  ])('and %s from where it is at %s, stays out', (ending, clock) => {
    const failure = reported(line, clock, '6m', { kind: 'failed-train', train: 'A0755', ending, to: 'H' });
    const rig = rigWith(failure).run('08:45', { latency: 10 });
    const documents = expectSmooth(rig);
    const id = 'vehicle' in failure && failure.vehicle;
    const train = rig.simulator!.trains.find((each) => each.id === id)!;
    expect([train.state, line.network.places[train.place]!.id]).toEqual(['stabled', 'H']);
    expect(rig.twin.report().incidents).toMatchObject([{ kind: 'failed-train', clearedAt: expect.any(String) }]);
    expect(rig.situation().vehicles.map((each) => each.id)).not.toContain(id);

    const situations = rig.requests.map((_, request) => rig.situation(request));
    const pushing = situations.filter(({ vehicles }) => vehicles.some(({ booked: [leg] }) => leg && isPush(leg.trip)));
    expect(pushing.length > 0).toBe(ending === 'pushed');
    expect(pushing.flatMap(({ vehicles }) => vehicles.map((each) => each.id))).not.toContain(id);
    const booked = documents.flatMap(({ vehicles }) =>
      vehicles.flatMap(({ runs }) => runs.filter((run) => run.bookedAs)),
    );
    expect(new Set(booked.map(({ trip }) => trip))).toEqual(new Set([null]));
  });

  test('is not withdrawn if it turns out that it can resume', () => {
    const rig = new Rig(line, '08:02', { replan: true });
    rig.send('08:02', 'incident.declared', { incident: 'i', kind: 'failed-train', train: 'A0755', ending: 'limps' });
    rig.answer();
    rig.send('08:03', 'incident.updated', { incident: 'i', ending: 'resumes' });
    expect(rig.situation().incidents).toHaveLength(1);
    expect(rig.situation().incidents[0]).not.toHaveProperty('withdrawal');
  });
});

test.each([
  { kind: 'closed-station', station: 'D' },
  { kind: 'crowding', station: 'D', dwell: '4m' },
  { kind: 'one-at-a-time', between: ['B', 'F'] },
])('a declared $kind raises no other alarm, and the twin counts the stops that were really made', (fields) => {
  const rig = rigWith(reported(line, '08:02', '12m', fields)).run('08:02');
  rig.send('08:02', 'incident.declared', { incident: 'i', duration: '12m', ...fields });
  const { incidents, kpis } = rig.run('08:30', { latency: 10 }).twin.report();
  expectSmooth(rig);
  expect(incidents).toMatchObject([{ kind: fields.kind }]);
  const calm = new Rig(line, '07:45').simulate().run('08:30');
  const lost = (truth: Rig) => truth.simulator!.score(at('07:00')).arrivals;
  expect(calm.twin.report().kpis.arrivals - kpis.arrivals).toBe(lost(calm) - lost(rig));
  if (fields.kind === 'closed-station') expect(rig.situation(1).amendments.some(({ stops }) => !stops)).toBe(true);
});

test("a request has the reserves, and the control room's weights and limits", () => {
  const brief = { ...USUAL_BRIEF, weights: { ...USUAL_BRIEF.weights, delay: 7 }, recoveryWithin: 3600 };
  const rig = new Rig(line, '08:00', { replan: true, brief });
  rig.send('08:00', 'incident.declared', { incident: 'i', kind: 'blockage', between: ['D', 'E'], duration: '20m' });
  const { vehicles, handovers, weights, settings, until } = rig.situation();
  const punctual = situationAt(line, rig.now, []);
  expect([vehicles.at(-1), handovers.at(-1)]).toEqual([punctual.vehicles.at(-1), punctual.handovers.at(-1)]);
  expect([weights.delay, settings.recoveryDeadline, until]).toEqual([7, at('09:20'), at('09:50')]);
});

test('a train that the feed shows on the opposite track does not clear a blockage', () => {
  const stateAfter = (track: string) => {
    const rig = new Rig(line, '08:00');
    const blockage = { kind: 'blockage', between: ['D', 'E'], tracks: 'one', duration: '5m' };
    rig.send('08:00', 'incident.declared', { incident: 'i', ...blockage });
    rig.send('08:06', 'train.departed', { train: 'x', trip: 'A0800', station: 'D', track });
    rig.send('08:07:30', 'train.arrived', { train: 'x', trip: 'A0800', station: 'E' });
    rig.wait('08:08');
    return rig.twin.report().incidents[0]!.clearedAt !== null;
  };
  expect(['D-E/1', 'D-E/2'].map(stateAfter)).toEqual([true, false]);
});

describe('a plan that is carried over to the present', () => {
  const small = fourStations();
  const carriedOver = (draft: Draft): Draft => {
    const { situation } = draft.problem;
    const rebased = rebase(small, problemOf(small, { ...situation, now: situation.now + 10 }), draft);
    if ('reason' in rebased) throw new Error(rebased.reason);
    return Object.assign(draft, rebased);
  };

  test('keeps a hold that nothing forces', () => {
    const draft = carriedOver(new Draft(problemAt(small, '08:01')).shift('east3', 'B', 150));
    expect(draft.run('east3', 'C').departure).toBe(at('08:12:30'));
  });

  test('keeps its empty runs', () => {
    const { runs } = carriedOver(turnedBehindPlatform()).working('west2');
    expect(runs.map(({ serves }) => serves !== null)).toEqual([true, false, false, true]);
  });
});
