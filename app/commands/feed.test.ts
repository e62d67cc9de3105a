import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import bindings from 'gtfs-realtime-bindings';
import { expect, test } from 'vitest';
import { filesIn } from '../../connectors/feeds/read-files.ts';
import { decodeAll } from '../../connectors/feeds/testing/decoding.ts';
import { gtfsRealtimeDecoder } from '../../connectors/gtfs-realtime/read-gtfs-realtime.ts';
import { loadRailway } from '../load-railway.ts';
import { publicData, scratch, turnback } from '../testing/cli.ts';
import { blockedFeed } from '../testing/serving.ts';

const problems = (report: { findings: { isProblem: boolean; text: string }[] }) =>
  report.findings.flatMap(({ isProblem, text }) => (isProblem ? text : [])).join('\n');

test("Caltrain's positions and trip updates are of the same trains", (context) => {
  const [feed, folder] = ['gtfs.zip', 'realtime'].map((name) => publicData(context, `caltrain-2023/${name}`));
  const { refusals, feeds, kpis } = turnback('replay', feed!, folder!, '--json').json();
  expect(feeds.map(({ matchRate }) => matchRate)).toEqual([1, 1]);
  // Nine of the updates are of trips that leave from 17:10 on.
  expect([refusals, kpis.trains.inService + (kpis.trains.stabled ?? 0)]).toEqual([{ 'not-started': 9 }, 14]);
});

test("BART's trip updates are used where their trips run, and its alert is refused with a reason", (context) => {
  const [feed, folder] = ['gtfs.zip', 'realtime'].map((name) => publicData(context, `bart-2019/${name}`));
  const files = ['trip-updates-20190807T174521Z.pb', 'alerts-20190807T174542Z.pb'].map((name) => join(folder!, name));
  const report = turnback('feed', 'check', feed!, ...files, '--json').json();
  expect(report.accepted + report.rejected).toBeGreaterThanOrEqual(92);
  expect([report.refusals['alert-names-no-place'], problems(report)]).toEqual([
    1,
    expect.stringMatching(/trip ids do not run then/),
  ]);
  expect(
    problems(turnback('feed', 'check', feed!, join(folder!, 'trip-updates-20190528T020258Z.pb'), '--json').json()),
  ).toMatch(/26 of 26 trip ids/);
});

test.for([
  ['nyc-subway-2018', 'realtime', '7'],
  ['wmata-2026', 'realtime-2021/trip-updates-20211212T233750Z.pb', 'RED'],
])(
  'each entity of %s is used or refused with a reason, though its timetable is of other dates',
  async ([name, path, route], context) => {
    const [feed, recorded] = ['gtfs.zip', path].map((each) => publicData(context, `${name}/${each}`));
    const railway = await loadRailway(feed!, { routes: [route!] });
    for (const file of path!.endsWith('.pb') ? [recorded!] : await filesIn(recorded!)) {
      const bytes = readFileSync(file);
      const items = await decodeAll(gtfsRealtimeDecoder({ name: 'rt', timestamps: 'last-movement' }), railway, bytes);
      const entities = bindings.transit_realtime.FeedMessage.decode(bytes).entity.length;
      expect(new Set(items.map(({ origin }) => origin?.line)).size).toBe(entities);
      expect(items.filter(({ event, fault }) => !event && (fault?.reason ?? 'bad-record') === 'bad-record')).toEqual(
        [],
      );
    }
  },
);

test("Washington's trains are placed by their track circuits", (context) => {
  const [feed, track, old] = ['gtfs.zip', 'track', 'realtime-2021'].map((name) =>
    publicData(context, `wmata-2026/${name}`),
  );
  const circuits = ['StandardRoutes.json', 'Track_Circuits.csv', 'TrackCircuits-2021-12-12.json'].flatMap((name) => [
    '--circuits',
    join(track!, name),
  ]);
  // The same trains, at a time that the timetable covers.
  const moved = join(scratch(), 'TrainPositions-20260503T221816Z.json');
  writeFileSync(moved, readFileSync(join(old!, 'TrainPositions-20211212T231816Z.json')));
  const report = turnback('feed', 'check', feed!, moved, ...circuits, '--json').json();
  expect([report.accepted + report.rejected, Object.keys(report.refusals), report.ok]).toEqual([
    59,
    ['filtered'],
    true,
  ]);
  expect(problems(turnback('feed', 'check', feed!, old!, ...circuits, '--json').json())).toMatch(
    /2021-12-12.*when no train runs/,
  );
});

test("each of Network Rail's messages is used or refused with a reason", (context) => {
  const [folder, railway] = ['network-rail-samples', 'ras2022-elizabeth-line/base'].map((name) =>
    publicData(context, name),
  );
  const frames = [
    'td-2017-11-03.json',
    'td-2022-03-11.json',
    'td-one-of-each-c-class.json',
    'trust-2017-11-03.json',
    'trust-2019-06-08.jsonl',
    'trust-one-of-each-type.json',
  ];
  const reference = [
    '--smart',
    join(folder!, 'smart-format-sample.json'),
    '--corpus',
    join(folder!, 'corpus-2019.json.gz'),
  ];
  const report = turnback(
    'replay',
    railway!,
    ...frames.map((name) => join(folder!, name)),
    ...reference,
    '--json',
  ).json();
  expect(report.accepted + report.rejected + report.repeated).toBe(32 + 32 + 4 + 32 + 69 + 7);
  expect(report.refusals).toMatchObject({ 'signalling-state': 44, activation: 8, 'unmapped-berth': 21 });
  expect([report.accepted > 0, report.refusals['bad-record']]).toEqual([true, undefined]);
});

test('it says in words what is wrong with the set-up of a feed', async () => {
  const positions = blockedFeed(await loadRailway('vienna-u6'), 4).filter(({ type }) => type === 'train.positioned');
  const [file, config] = ['log.csv', 'turnback.yaml'].map((name) => join(scratch(), name));
  writeFileSync(
    file!,
    ['unit,at,y,x', ...positions.map(({ time, data }) => [data.train, time, data.lat, data.lon].join())].join('\n'),
  );
  const check = (more: string) => {
    writeFileSync(config!, `feeds:\n  - {name: gps, format: mapped, ${more}}`);
    const { status, stdout, stderr } = turnback('feed', 'check', 'vienna-u6', file!, '--config', config!);
    return `${status} ${stdout}${stderr}`;
  };
  const fields = 'fields: {train: unit, time: at, lat: y, lon: x}';
  expect(check(fields)).toMatch(/^0 .*every 1m or so.*Nothing is wrong/s);
  expect(check('fields: {train: unit, time: at, lat: x, lon: y}')).toMatch(/^1 .*wrong way round/s);
  expect(check(`${fields}, clockAhead: 5h`)).toMatch(/^1 .*when no train runs/s);
  expect(check(`${fields}, smart: x`)).toMatch(/^2 .*line 2: smart: a mapped feed has no use for this/);
});

test.each(['gtfs-realtime', 'berth-steps'])('the loop closes over a feed of %s', (feed) => {
  const period = ['--at', '2026-03-02 08:00', '--until', '2026-03-02 09:30', '--block', 'MIC..WES', '--for', '15m'];
  const report = turnback(
    'simulate',
    'examples/vienna-u6/ten-minutes.yaml',
    ...period,
    '--policy',
    'contingency',
    '--objective',
    'punctuality',
    '--feed',
    feed,
    '--json',
  ).json();
  expect(report).toMatchObject({
    rejected: 0,
    incidents: [{ kind: 'blockage', state: 'closed' }],
    kpis: { timetableRegained: true },
  });
  expect(report.kpis.cancelledRuns).toBeGreaterThan(0);
});
