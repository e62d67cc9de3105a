import { describe, expect, test } from 'vitest';
import { type Asked, leastGap, leastOpposingGap, problemFor, solved } from './testing/planning.ts';
import type { Incident } from '../railway/incident.ts';
import type { Layout } from '../railway/layout/layout.ts';
import { type Measure, MEASURES } from '../railway/measures.ts';
import type { Place } from '../railway/network.ts';
import { pinFrom } from '../railway/pin-from.ts';
import { pinReportSchema } from '../railway/pin-report.ts';
import type { Railway } from '../railway/railway.ts';
import { at, shuttleLine, TEST_DATE } from '../railway/testing/lines.ts';
import { reported } from '../railway/testing/plans.ts';

/** Signalled both ways, with a reserve at C, and with no stabling at F. */
function equipped({ network, ...layout }: Layout): Layout {
  const index = (id: string) => network.places.find((place) => place.id === id)!.index;
  const places = network.places.map((place): Place => (place.id === 'F' ? { ...place, stabling: 0 } : place));
  const tracks = network.tracks.map((track) => ({ ...track, bothWays: true }));
  const vehicleTypes = layout.vehicleTypes.map((type) => ({ ...type, acceleration: 15, braking: 10 }));
  const reserves = [{ id: 'spare', place: index('C'), vehicleType: vehicleTypes[0]!.id }];
  return { ...layout, network: { ...network, places, tracks }, vehicleTypes, reserves };
}

const options = { turnAt: ['C', 'F'], last: '09:00', edit: equipped };
const line = shuttleLine({ ...options, interval: 600 });
const busy = shuttleLine({ ...options, interval: 300, rules: { earlyAllowance: 60 } });
const plans = (railway: Railway, incidents: Incident[], asked: Asked = {}, work = 150) =>
  solved(problemFor(railway, `${TEST_DATE} 08:00`, incidents, asked), work);
const oneTrack = (railway: Railway): Incident =>
  reported(railway, '08:00', '50m', { kind: 'blockage', between: ['D', 'E'], tracks: 'one' });
const only = (...allowed: Measure[]): Measure[] => MEASURES.filter((measure) => !allowed.includes(measure));

describe('with one track closed', () => {
  test('trains take the other between the nearest crossovers', () => {
    const { hold, contingency, optimise } = plans(line, [oneTrack(line)], {
      measuresOff: only('single-line', 'reorder'),
    });
    const against = ({ moves }: typeof optimise) =>
      [...new Set(moves.filter(({ isAgainst }) => isAgainst).map(({ from, to }) => from + to))].sort();
    expect(against(contingency)).toEqual(['CD', 'DE', 'EF']);
    // The search may also let a train wait on the closed side, out of the way.
    expect(against(optimise)).toEqual(expect.arrayContaining(['CD', 'DE', 'EF']));
    expect(leastOpposingGap(optimise)).toBeGreaterThanOrEqual(60);
    expect(contingency.objective).toBeLessThan(hold.objective / 2);
  });

  test('a busy service goes through in batches', () => {
    const { contingency } = plans(busy, [oneTrack(busy)], { measuresOff: only('single-line', 'reorder') }, 0);
    const shared = contingency.moves.filter(({ track, run }) => track === 'D-E/2' && run.departure < at('08:50'));
    const order = shared.sort((a, b) => a.run.departure - b.run.departure).map(({ from }) => from);
    expect(order.join('')).toMatch(/EE+DD+EE/);
  });

  test('where passengers may not be taken through, a reserve shuttles them', () => {
    const pins = [
      ['C', 'F'],
      ['F', 'C'],
    ].map((between, index) => {
      const report = pinReportSchema.parse({ pin: 'vehicle', train: 'spare', between, from: '08:06', until: '08:50' });
      return pinFrom(line, report, `pin-${index}`, at('08:00'));
    });
    const { optimise } = plans(line, [oneTrack(line)], { pins, weights: { cancelledRuns: 100 } }, 600);
    const spare = optimise.turns.filter(({ vehicle }) => vehicle.id === 'spare');
    expect(spare.slice(0, 3).map(({ to }) => to)).toEqual(['F', 'C', 'F']);
    expect(optimise.terms).toMatchObject({ brokenPins: 0, misplacedVehicles: 0 });
  });
});

test.each<[Measure, Measure[], object, Asked?]>([
  ['skip-stop', [], { kind: 'station-dwell', station: 'D', dwell: '6m' }],
  [
    'reserve',
    ['depot-return'],
    { kind: 'train-dwell', trip: 'A0800', station: 'B', duration: '5m' },
    { weights: { delay: 50 } },
  ],
  ['swap-duties', ['reorder'], { kind: 'failed-train', train: 'A0800', duration: '20m' }],
  ['cancel', ['turn-short'], { kind: 'blockage', between: ['D', 'E'] }],
  [
    'empty-run',
    ['cancel', 'reserve', 'swap-duties', 'depot-return', 'reorder'],
    { kind: 'failed-train', train: 'A0755', ending: 'limps', duration: '3m' },
  ],
  ['retime', [], { kind: 'slow-stretch', between: ['E', 'F'], runTime: '3m' }],
])('%s is used where it helps, and not once it is switched off', (measure, others, fields, asked) => {
  const { duration = '30m', ...report } = fields as { duration?: string };
  const trouble = [reported(busy, '08:00', duration, report)];
  const [allowed, forbidden] = [[measure, ...others], others].map(
    (on) => plans(busy, trouble, { ...asked, measuresOff: only(...on) }).optimise,
  );
  expect([allowed!.measures.has(measure), forbidden!.measures.has(measure)]).toEqual([true, false]);
  expect(allowed!.objective).toBeLessThan(forbidden!.objective);
});

test('a train turns behind the platform where there is a siding, and on it where there is none', () => {
  const { contingency } = plans(
    line,
    [reported(line, '08:00', '50m', { kind: 'blockage', between: ['D', 'E'] })],
    {},
    0,
  );
  const ways = contingency.turns
    .filter(({ to }) => 'CF'.includes(to))
    .map(({ to, run }) => `${to} ${run.stabledAt !== null}`);
  expect(new Set(ways)).toEqual(new Set(['C true', 'F false']));
});

test('trains run through a closed station, however late they come to it', () => {
  const closed = reported(busy, '08:10', '20m', { kind: 'closed-station', station: 'F' });
  const { hold } = plans(
    busy,
    [closed, reported(busy, '08:00', '12m', { kind: 'blockage', between: ['D', 'E'] })],
    {},
    0,
  );
  const during = hold.moves.filter(
    ({ to, run }) => to === 'F' && closed.start <= run.arrival && run.arrival < closed.end,
  );
  expect(during.some(({ serves }) => serves!.call.arrival < closed.start)).toBe(true);
  expect(new Set(during.map(({ run }) => run.stops))).toEqual(new Set([false]));
});

test('one train at a time goes through a stretch of several stations', () => {
  const { hold } = plans(
    busy,
    [reported(busy, '08:00', '40m', { kind: 'one-at-a-time', between: ['C', 'G'], tracks: 'one' })],
    {},
    0,
  );
  const passages = hold.moves.flatMap(({ from, to, run, vehicle }, index) =>
    from + to === 'CD' && run.departure < at('08:40')
      ? { vehicle, from: run.departure, until: hold.moves[index + 3]!.run.arrival }
      : [],
  );
  expect([passages.length > 3, leastGap(passages)]).toEqual([true, 0]);
});

test('for regularity, the train ahead of a late one is held', () => {
  const trouble = [reported(line, '08:00', '8m', { kind: 'late-start', trip: 'A0810' })];
  const { hold, optimise } = plans(line, trouble, { objective: 'regularity', measuresOff: only('retime') });
  expect(optimise.terms.headwayDeviation).toBeLessThan(hold.terms.headwayDeviation);
  expect(optimise.terms.delay).toBeGreaterThan(hold.terms.delay);
});

describe('a pin', () => {
  const trouble = [reported(line, '08:00', '6m', { kind: 'blockage', between: ['D', 'E'] })];
  const planWith = (fields: object) =>
    plans(line, trouble, { pins: [pinFrom(line, pinReportSchema.parse(fields), 'pin', at('08:00'))] }).optimise;
  const free = plans(line, trouble).optimise;

  test.each([
    { pin: 'turn', trip: 'A0810', station: 'C' },
    { pin: 'cancel', trip: 'A0820' },
    { pin: 'skip', trip: 'A0810', station: 'E' },
    { pin: 'single-line', trip: 'A0820', between: ['D', 'E'] },
    { pin: 'platform', trip: 'A0820', station: 'F', platform: 'F/2' },
    { pin: 'vehicle', trip: 'A0820', between: ['C', 'H'], train: 'spare' },
    { pin: 'hold', trip: 'A0810', station: 'B', until: '08:16' },
    { pin: 'ahead', trip: 'A0820', station: 'A', of: 'A0810' },
  ])('is kept at a price: %j', (fields) => {
    const { terms, objective } = planWith(fields);
    expect([terms.brokenPins, objective > free.objective]).toEqual([0, true]);
  });

  test('that cannot be kept leaves the rest of the plan as good as before', () => {
    const pins = [
      pinFrom(line, pinReportSchema.parse({ pin: 'skip', trip: 'A0810', station: 'E' }), 'pin', at('08:00')),
    ];
    const { terms, objective } = plans(line, trouble, { pins, measuresOff: ['skip-stop', 'cancel'] }).optimise;
    expect([terms.brokenPins, Math.round(objective - 1e6)]).toEqual([1, Math.round(free.objective)]);
  });
});
