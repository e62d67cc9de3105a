import fc from 'fast-check';
import { expect, test } from 'vitest';
import { checkPlan } from '../railway/check/check.ts';
import { ownEvent } from '../railway/events.ts';
import type { PlanDocument } from '../railway/plan/document.ts';
import { readPlanDocument } from '../railway/plan/read-document.ts';
import type { Railway } from '../railway/railway.ts';
import { shuttleLine, TEST_DATE } from '../railway/testing/lines.ts';
import { blockage } from '../railway/testing/plans.ts';
import { formatInstant } from '../railway/time.ts';
import { Rig } from './testing/rig.ts';
import { Twin } from './twin.ts';

const OPTIONS = { stations: 'ABCDEF', turnAt: ['C'], first: '07:30', last: '09:00' };
const line = shuttleLine(OPTIONS);
const SETTINGS = { replan: true };

function blockedUntil(clock: string, between = 'D..E'): Rig {
  const incidents = [blockage(line, between, '08:00', '30m')];
  return new Rig(line, '07:50', SETTINGS).simulate({ incidents, declare: true }).run(clock, { latency: 10 });
}

function change(rig: Rig, railway: Railway) {
  rig.twin.reconfigure(railway, SETTINGS);
  Object.assign(rig, { railway });
  return rig
    .apply(ownEvent('twin.configured', 'setup', formatInstant(rig.now, railway.timeZone), {}))
    .map(({ event }) => event.type);
}

test('a timetable that differs only on other days changes nothing', () => {
  const rig = blockedUntil('08:06');
  const before = rig.twin.stateHash();
  expect(change(rig, shuttleLine({ ...OPTIONS, dates: [TEST_DATE, '2026-03-03'] }))).toEqual([]);
  expect(rig.twin.stateHash()).toBe(before);
});

test('to confirm an assumed crossover keeps the plan in force', () => {
  const rig = blockedUntil('08:06');
  const places = line.network.places.map((place) => ({ ...place, assumed: !place.assumed }));
  expect(change(rig, { ...line, network: { ...line.network, places } })).toEqual([]);
  expect(rig.twin.picture().inForce).not.toBeNull();
});

test('with another network, trains keep their places, the incident and the KPIs go on, and the plan is made again', () => {
  const rig = blockedUntil('08:06');
  const places = () =>
    rig.twin
      .snapshot()
      .state.trains.filter(([, { life }]) => life !== 'stabled')
      .map(([name]) => rig.whereIs(name));
  const [before, { kpis }] = [places(), rig.twin.report()];
  const railway = shuttleLine({ ...OPTIONS, turnAt: ['B', 'C', 'E'] });
  expect(change(rig, railway)).toEqual(['plan.withdrawn', 'plan.requested']);
  expect(places()).toEqual(before);
  expect(rig.twin.picture().dropped).toMatchObject({ how: 'withdrawn' });
  expect(rig.twin.report()).toMatchObject({
    incidents: [{ state: 'confirmed', stations: ['D', 'E'] }],
    kpis: { arrivals: kpis.arrivals },
  });
  rig.simulator = undefined;
  const { problem, plan } = readPlanDocument(railway, rig.answer()[0]!.event.data as PlanDocument);
  expect(checkPlan(problem, plan).violations).toEqual([]);
});

test('an incident whose place is gone is closed', () => {
  const rig = blockedUntil('08:06', 'E..F');
  expect(change(rig, shuttleLine({ ...OPTIONS, stations: 'ABCDE' }))).toContain('incident.closed');
  expect(rig.twin.report().incidents).toMatchObject([{ state: 'closed', stations: ['E', 'F'] }]);
});

test('whatever the change, the twin follows the feed on, and a snapshot stands for it', () => {
  const changes = fc.record({
    stations: fc.constantFrom('ABCDEF', 'ZABCDEF', 'ABCDEFG', 'FEDCBA'),
    interval: fc.constantFrom(240, 300, 600),
    run: fc.constantFrom(60, 90),
  });
  const property = fc.property(fc.constantFrom('07:55', '08:03', '08:12'), changes, (clock, options) => {
    const [rig, railway] = [blockedUntil(clock), shuttleLine({ ...OPTIONS, ...options })];
    change(rig, railway);
    const [copy, from] = [
      new Twin(railway, SETTINGS, JSON.parse(JSON.stringify(rig.twin.snapshot()))),
      rig.journal.length,
    ];
    const { arrivals } = rig.twin.report().kpis;
    rig.run('08:40');
    rig.journal.slice(from).forEach((entry, n) => copy.apply(entry, from + n));
    expect(copy.stateHash()).toBe(rig.twin.stateHash());
    expect(rig.twin.report().kpis.arrivals).toBeGreaterThan(arrivals);
  });
  fc.assert(property, { seed: 3, numRuns: 8 });
});

test('a blockage whose ends remain goes on, over whatever now lies between them', () => {
  const rig = blockedUntil('08:06', 'C..E');
  expect(change(rig, shuttleLine({ ...OPTIONS, stations: 'ABCEF' }))).not.toContain('incident.closed');
  expect(rig.twin.report().incidents[0]).toMatchObject({
    state: 'confirmed',
    stations: ['C', 'E'],
    tracks: { length: 2 },
  });
});

test.each([{ turnAt: ['B', 'C'] }, { interval: 240 }])(
  'a train that is being withdrawn stays so under %j',
  (options) => {
    const rig = new Rig(line, '07:50', SETTINGS).simulate().run('08:00');
    const [train] = rig.twin.snapshot().state.trains.find(([name]) => rig.whereIs(name)?.startsWith('A0755'))!;
    rig.send('08:00', 'incident.declared', {
      incident: 'a',
      kind: 'failed-train',
      train,
      ending: 'limps',
      duration: '1m',
    });
    rig.run('08:02', { latency: 10 });
    change(rig, shuttleLine({ ...OPTIONS, ...options }));
    rig.simulator = undefined;
    expect(rig.answer().map(({ event }) => event.type)).toContain('plan.adopted');
    expect(rig.twin.snapshot().state.roster.flatMap(([, each]) => (each.failure ? each.train : []))).toEqual([train]);
  },
);
