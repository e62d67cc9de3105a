import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { publicData, scratch, turnback } from '../testing/cli.ts';

const morning = ['vienna-u6', '--at', '2026-03-02 08:00', '--until', '2026-03-02 08:20'];

test('finds a hidden blockage in Hyderabad, replans, regains the timetable, and records what replays alike', (context) => {
  const feed = publicData(context, 'hyderabad-2026/gtfs.zip');
  const folder = scratch();
  const [incidents, record] = [join(folder, 'incidents.yaml'), join(folder, 'events.jsonl')];
  writeFileSync(
    incidents,
    '- {kind: blockage, between: [Panjagutta, Khairatabad], tracks: all, start: 2026-01-14 08:05, duration: 25m}',
  );
  const period = ['--at', '2026-01-14 08:00', '--until', '2026-01-14 10:00'];
  const run = turnback(
    'simulate',
    feed,
    '--routes',
    'RED',
    ...period,
    '--incidents',
    incidents,
    '--work',
    '30',
    '--record',
    record,
    '--json',
  );
  expect(run.status, run.stderr).toBe(0);
  const report = run.json();
  expect(report.incidents).toMatchObject([{ kind: 'blockage', stations: expect.arrayContaining(['PUN']) }]);
  expect(report.incidents[0].confirmedAt).toMatch(/T08:(0[5-9]|1[0-4])/);
  expect(report.plans).toBeGreaterThan(0);
  expect(run.stderr).toMatch(/Plan in force: [^]+Cleared: [^]+(Plan in force: |The plan in force stands)/);
  expect(report.kpis).toMatchObject({ timetableRegained: true, demand: 'synthetic' });
  expect(report.kpis.passengerDelayMinutes).toBeGreaterThan(1000);

  const events = readFileSync(record, 'utf8')
    .trimEnd()
    .split('\n')
    .map((line) => JSON.parse(line));
  expect(new Set(events.map(({ type }) => type))).toEqual(new Set(['train.arrived', 'train.departed']));
  const [first, second] = [1, 2].map(() => turnback('replay', feed, '--routes', 'RED', record, '--json').json());
  expect(first).toMatchObject({ accepted: events.length, rejected: 0, stateHash: second.stateHash });
});

test('a train that waits at a terminus for a later trip does not keep a blockage there open', (context) => {
  const incidents = join(scratch(), 'incidents.yaml');
  writeFileSync(incidents, '- {kind: blockage, between: [DGC, RDG], start: 2026-01-14 13:45:45, duration: 28m}');
  const period = ['--at', '2026-01-14 13:35:45', '--until', '2026-01-14 14:40', '--policy', 'hold'];
  const feed = publicData(context, 'hyderabad-2026/gtfs.zip');
  const report = turnback('simulate', feed, ...period, '--incidents', incidents, '--json').json();
  expect(report.incidents).toMatchObject([{ clearedAt: expect.stringMatching(/T14:[1-3]/) }]);
});

test('a late train far from a blockage in the Transbay Tube does not clear it, and its queue raises no other alarm', (context) => {
  const period = ['--at', '2019-08-07 08:00', '--until', '2019-08-07 08:28', '--policy', 'hold'];
  const block = ['--block', 'Embarcadero..West Oakland', '--for', '60m'];
  const report = turnback('simulate', publicData(context, 'bart-2019/gtfs.zip'), ...period, ...block, '--json').json();
  expect(report.incidents).toMatchObject([{ state: 'confirmed', stations: ['EMBR', 'WOAK'] }]);
});

const plansIn = (data: string) =>
  join(data, 'simulations', readdirSync(join(data, 'simulations'))[0]!, 'turnback.plans.log');

test('every plan has every vehicle, though a train that was never seen takes the work of another', () => {
  const [data, incidents] = [scratch(), join(scratch(), 'incidents.yaml')];
  writeFileSync(incidents, '- {kind: failed-train, train: 0302-3, start: 2026-03-02 07:30, duration: 50m}');
  turnback(
    'simulate',
    ...morning,
    '--until',
    '2026-03-02 08:30',
    '--incidents',
    incidents,
    '--work',
    '20',
    '--objective',
    'punctuality',
    '--data',
    data,
  );
  const [, ...records] = readFileSync(plansIn(data), 'utf8').trimEnd().split('\n');
  const fleets = records.map((record) => JSON.parse(record).event.data.vehicles.length);
  expect(fleets.length).toBeGreaterThan(1);
  expect(new Set(fleets)).toEqual(new Set([19]));
});

test('raises no alarm on a calm morning, and gives one result for one seed', () => {
  const run = (seed: string) =>
    turnback('simulate', ...morning, '--positions', '30s', '--repeat', '10%', '--seed', seed, '--json').json();
  const report = run('7');
  expect(report).toMatchObject({ incidents: [], plans: 0, rejected: 0, kpis: { punctuality: 1 } });
  expect(report.repeated).toBeGreaterThan(0);
  expect(run('7')).toEqual(report);
  expect(run('8').stateHash).not.toBe(report.stateHash);
});

test('asks for plans with the weights, measures and pins that it is given', () => {
  const [data, pins] = [scratch(), join(scratch(), 'pins.yaml')];
  writeFileSync(pins, '- {forbid: turn, station: Spittelau, from: "08:00", until: "09:00"}');
  const block = ['--until', '2026-03-02 08:06', '--block', 'Michelbeuern..Westbahnhof', '--for', '20m'];
  const asked = ['--weight', 'delay=3', '--without', 'reserve', '--pins', pins, '--policy', 'hold'];
  expect(turnback('simulate', ...morning, ...block, ...asked, '--data', data).status).toBe(0);
  const [, record] = readFileSync(plansIn(data), 'utf8').split('\n');
  expect(JSON.parse(record!).event.data.situation).toMatchObject({
    weights: { delay: 3 },
    settings: { measuresOff: ['reserve'], pins: [{ decision: 'turn' }] },
  });
});

test.for([
  [['--until', '2026-03-02 07:00'], 'must be later than --at'],
  [['--until', '2026-04-02 07:00'], 'at most 7 days'],
  [['--at', '2001-03-02 08:00', '--until', '2001-03-02 09:00'], 'the timetable covers'],
  [['--drop', '5'], 'like 5%'],
] as const)('refuses %j', ([options, message]) => {
  expect(turnback('simulate', ...morning, ...options)).toMatchObject({
    status: 2,
    stdout: '',
    stderr: expect.stringContaining(message),
  });
});

test('late approval and missed instructions each cost passengers time, and the timetable is still regained', () => {
  const period = [
    'vienna-u6/ten-minutes',
    '--at',
    '2026-03-02 08:00',
    '--until',
    '2026-03-02 09:30',
    '--policy',
    'contingency',
  ];
  const trouble = ['--block', 'MIC..WES', '--for', '20m', '--declare'];
  const [smooth, ...strained] = [[], ['--approval', '6m'], ['--missed', '10%']].map((strain) =>
    turnback('simulate', ...period, ...trouble, ...strain, '--json').json(),
  );
  expect(smooth.incidents[0]).toMatchObject({ declared: true, clearedAt: '2026-03-02T08:20:00+01:00' });
  for (const { kpis } of strained) {
    expect(kpis.passengerDelayMinutes).toBeGreaterThan(smooth.kpis.passengerDelayMinutes);
    expect(kpis.timetableRegained).toBe(true);
  }
});
