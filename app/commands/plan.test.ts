import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { PUBLIC_FEEDS, publicData, scratch, turnback } from '../testing/cli.ts';

const vienna = ['vienna-u6', '--at', '2026-03-02 08:00'];
const blocked = [...vienna, '--block', 'Michelbeuern..Westbahnhof', '--for', '30m'];
const tube = ['--at', '2019-08-07 08:00', '--block', 'Embarcadero..West Oakland', '--work', '50'];

test('tells a controller what to do and what it gains, and writes a plan that passes the check and its graph', () => {
  const folder = scratch();
  const [out, graph] = [join(folder, 'plan.json'), join(folder, 'plan.svg')];
  const { status, stdout } = turnback('plan', ...blocked, '--work', '50', '--out', out, '--graph', graph);
  expect(status).toBe(0);
  expect(stdout).toMatch(/It scores [\d.]+% better than holding/);
  const { instructions, score } = JSON.parse(readFileSync(out, 'utf8'));
  const deadlines = instructions.map(({ deadline }) => deadline);
  expect(deadlines).toEqual(deadlines.toSorted());
  for (const { text } of instructions) expect(stdout).toContain(text);
  expect(turnback('check', 'vienna-u6', out, '--json').json().score.objective).toBe(score.objective);
  expect(readFileSync(graph, 'utf8')).toContain('<svg');
});

test("beats holding when BART's Transbay Tube is blocked for 30 minutes", (context) => {
  const [feed, out] = [publicData(context, 'bart-2019/gtfs.zip'), join(scratch(), 'plan.json')];
  const plan = turnback('plan', feed, ...tube, '--for', '30m', '--out', out, '--json').json();
  const hold = turnback('plan', feed, ...tube, '--for', '30m', '--policy', 'hold', '--json').json();
  expect(plan.score.objective).toBeLessThan(hold.score.objective);
  expect(plan.gain.hold.objective).toBe(hold.score.objective);
  expect(turnback('check', feed, out).status).toBe(0);
});

test('turns trains short on both sides of the bay when it is blocked for an hour', (context) => {
  const feed = publicData(context, 'bart-2019/gtfs.zip');
  const { vehicles } = turnback('plan', feed, ...tube, '--for', '60m', '--json').json();
  const turns = vehicles.flatMap(({ runs }) =>
    runs.filter((run, n) => runs[n + 1]?.to === run.from && run.arrival < '2019-08-07T09').map(({ to }) => to),
  );
  expect(turns.filter((place) => ['MONT', 'POWL', '24TH'].includes(place))).not.toEqual([]);
  expect(turns.filter((place) => ['MCAR', '12TH', '19TH', 'LAKE', 'COLS', 'BAYF'].includes(place))).not.toEqual([]);
});

test.for(PUBLIC_FEEDS)('with no incident, the plan for %s is its timetable', ([name, date], context) => {
  const feed = publicData(context, `${name}/gtfs.zip`);
  const plan = turnback('plan', feed, '--at', `${date} 08:00`, '--work', '1', '--json').json();
  expect(plan).toMatchObject({ instructions: [], score: { objective: 0 } });
  expect(plan.vehicles.length).toBeGreaterThan(5);
});

test.for([
  [[...vienna, '--block', 'Michelbeuern..Westbanhof', '--for', '30m'], 'Westbahnhof'],
  [[...vienna, '--block', 'Michelbeuern..Westbahnhof'], '--for'],
  [[...blocked, '--without', 'cancel,shutle'], 'did you mean "shuttle"'],
  [[...blocked, '--weight', 'dealy=2'], 'did you mean "delay"'],
  [[...blocked, '--weight', 'delay=-2'], 'from 0 to 1e9'],
  [[...blocked, '--run-extension', 'lots%'], 'a share from 0%'],
  [[...blocked, '--until', '2026-03-02 07:00'], 'must come after --at'],
  [[...blocked, '--recovery-deadline', '30m', '--until', '2026-03-02 09:00'], 'after the recovery deadline'],
  [[...blocked, '--policy', 'best'], 'optimise'],
  [[...blocked, '--work', '5', '--time-limit', '5s'], 'cannot be used with'],
  [[...blocked, '--block', 'Spittelau..Floridsdorf'], 'Give it once'],
  [[...blocked, '--out', 'same', '--graph', './same'], 'already reads or writes it'],
  [['vienna-u6', '--at', '2001-03-02 08:00'], 'the timetable covers'],
  [['vienna-u6', '--at', '2026-03-02', '08:00'], 'needs quotes'],
] as const)('refuses %j', ([options, message]) => {
  expect(turnback('plan', ...options)).toMatchObject({
    status: 2,
    stdout: '',
    stderr: expect.stringContaining(message),
  });
});

test('warns of an incident that is over, and dates a time on another day', () => {
  const yesterday = ['--incidents', 'examples/vienna-u6/incidents/blockage.yaml'];
  const { stdout, stderr } = turnback('plan', 'vienna-u6', '--at', '2026-03-03 08:00', ...yesterday);
  expect(stderr).toContain('ended at 2026-03-02T08:30:00+01:00, before the plan begins');
  expect(stdout).toContain('from 2026-03-02 08:00:00 until 2026-03-02 08:30:00');
});

test('takes the departure of a frequency trip that is due at the station, and refuses one that should have left', () => {
  const file = join(scratch(), 'incidents.yaml');
  writeFileSync(file, '- {kind: train-dwell, trip: north, station: WES, start: 2026-03-02 08:16, duration: 15m}');
  const plan = (at: string) => turnback('plan', 'vienna-u6', '--at', at, '--incidents', file, '--policy', 'hold');
  expect(plan('2026-03-02 08:10').stdout).toContain('U6 08:00 for Floridsdorf stands for 15m at Westbahnhof.');
  expect(plan('2026-03-02 08:20')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('give that time as --at'),
  });
});

test('shows the plan even if its file cannot be written', () => {
  const file = join(scratch(), 'file');
  writeFileSync(file, '');
  const { status, stdout, stderr } = turnback('plan', ...blocked, '--policy', 'hold', '--out', join(file, 'plan.json'));
  expect([status, stdout, stderr]).toEqual([2, expect.stringContaining('Hold '), expect.stringContaining(file)]);
});

test('keeps its settings in the plan, and both it and check warn of a pin that cannot be met', () => {
  const folder = scratch();
  const [pins, out] = [join(folder, 'pins.yaml'), join(folder, 'plan.json')];
  writeFileSync(
    pins,
    '- {pin: stop, trip: north, station: WES}\n- {forbid: stop, trip: north, station: WES, id: rival}',
  );
  const settings = '--without shuttle,Skip-Stop --without cancel --delay-limit 5m --recovery-deadline 45m';
  const more = '--run-extension 67% --objective ras2022 --weight changes=3 --weight delay=0.5 --policy hold';
  const planned = turnback('plan', ...blocked, ...`${settings} ${more}`.split(' '), '--pins', pins, '--out', out);
  expect(JSON.parse(readFileSync(out, 'utf8'))).toMatchObject({
    window: { until: '2026-03-02T09:45:00+01:00' },
    situation: {
      weights: { changes: 3, delay: 0.5, destinationDelay: 125 },
      settings: {
        measuresOff: ['shuttle', 'skip-stop', 'cancel'],
        delayLimitSeconds: 300,
        recoveryDeadline: '2026-03-02T09:15:00+01:00',
        runExtension: { seconds: 0, share: 0.67 },
        destinationThresholdSeconds: 180,
      },
    },
    pins: [{ met: true }, { id: 'rival', met: false }],
  });
  for (const { status, stdout, stderr } of [planned, turnback('check', 'vienna-u6', out)]) {
    expect(status).toBe(0);
    expect(stdout).toContain('Pin "pin-1" is met');
    expect(stderr).toMatch(/Warning: pin "rival" .* is not met: it needs the measure skip-stop, which is switched off/);
  }
});

test('ends its window at --until, and counts lateness from a threshold', () => {
  const plan = turnback(
    'plan',
    ...blocked,
    '--policy',
    'hold',
    '--until',
    '2026-03-02 08:40',
    '--delay-threshold',
    '1h',
    '--json',
  );
  expect(plan.json()).toMatchObject({
    window: { until: '2026-03-02T08:40:00+01:00' },
    score: { terms: { delay: 0, destinationDelay: 0 } },
  });
});

test('an unknown end is planned over seven scenarios, and every passenger figure says that it is synthetic', () => {
  const file = join(scratch(), 'plan.json');
  const where = ['vienna-u6/ten-minutes', '--at', '2026-03-02 08:00', '--block', 'MIC..WES'];
  const { stdout } = turnback('plan', ...where, '--for', 'unknown', '--work', '40', '--out', file);
  expect(stdout).toMatch(/chosen over 7 scenarios[^]*Advice for passengers:/);
  expect(stdout.match(/^ {2}(Passenger|The same).*/gm)).toEqual(
    Array(stdout.includes('left behind') ? 3 : 2).fill(expect.stringContaining('(synthetic demand)')),
  );
  expect(turnback('check', where[0]!, file).status).toBe(0);
});

test('exports a linear problem as MPS, and says what to do about the default objective', () => {
  const file = join(scratch(), 'problem.mps');
  const asked = [...vienna, '--block', 'MIC..WES', '--for', '5m', '--until', '2026-03-02 08:10', '--policy', 'hold'];
  const refused = turnback('plan', ...asked, '--export-mps', file);
  expect([refused.status, refused.stderr]).toEqual([2, expect.stringContaining('try --objective punctuality')]);
  expect(turnback('plan', ...asked, '--objective', 'punctuality', '--export-mps', file).status).toBe(0);
  expect(readFileSync(file, 'utf8')).toMatch(/^NAME.*\nROWS\n[^]+'INTORG'[^]+\nENDATA\n$/);
});

test('refuses an extension in seconds where trains may wait between stations, since it would bind nobody', (context) => {
  const [name, date] = PUBLIC_FEEDS.find(([feed]) => feed.startsWith('caltrain'))!;
  const feed = publicData(context, `${name}/gtfs.zip`);
  expect(turnback('plan', feed, '--at', `${date} 08:00`, '--run-extension', '90s')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('give a share'),
  });
});
