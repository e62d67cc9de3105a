import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { checkPlan } from '../check/check.ts';
import { omissions } from '../check/omissions.ts';
import { InputError } from '../input-error.ts';
import { OBJECTIVES } from '../objective.ts';
import { at } from '../testing/lines.ts';
import { pinned, withReserve } from '../testing/measures.ts';
import { Draft, fourStations, problemAt, reported, turnedShort } from '../testing/plans.ts';
import { planDocument } from './document.ts';
import { readPlanDocument } from './read-document.ts';
import { readSituationDocument, situationDocument } from './situation-document.ts';

const railway = fourStations();
const search = { policy: 'optimise', bound: null, firstPlanSeconds: 0.2, seconds: 1 } as const;
const written = ({ problem, plan }: Draft, hold = plan) =>
  JSON.parse(JSON.stringify(planDocument(problem, plan, { ...search, hold })));

type Json = ReturnType<typeof written>;

function edited(edit: (json: Json) => unknown) {
  const json = written(turnedShort());
  edit(json);
  return readPlanDocument(railway, json);
}

test('a run is written with ids, and times on the railway’s clock', () => {
  expect(written(turnedShort()).vehicles[0].runs[1]).toEqual({
    from: 'B',
    to: 'A',
    track: 'A-B/2',
    departure: '2026-03-02T08:06:00+01:00',
    arrival: '2026-03-02T08:08:00+01:00',
    fromPlatform: null,
    platform: 'A/2',
    stops: true,
    stabledAt: '2026-03-02T08:08:00+01:00',
    trip: 'west1',
    serviceDate: '2026-03-02',
    startTime: '08:00:00',
    sequence: 4,
    call: 3,
  });
});

test('a plan and its situation come back as they were, at any moment', () => {
  const drafts = ['07:59', '08:01', '08:02:30', '08:10', '08:25'].map((clock) => new Draft(problemAt(railway, clock)));
  for (const draft of [turnedShort(), ...drafts]) {
    const { problem, plan } = draft;
    expect(readPlanDocument(railway, written(draft))).toEqual({ problem, plan, contradictions: [] });
    expect(readSituationDocument(railway, JSON.parse(JSON.stringify(situationDocument(problem))))).toEqual(
      problem.situation,
    );
  }
});

test('so do its settings, pins, amendments, reserves and every newer incident', () => {
  const draft = withReserve(true).editRun('east3', 'B', { stops: false }).amend('east3', 'B');
  const [place, other] = [draft.index('places', 'B'), draft.index('places', 'C')];
  const incidents = [
    { kind: 'failed-train', train: 'east1', ending: 'pushed', to: 'C' },
    { kind: 'one-at-a-time', between: ['B', 'D'] },
    { kind: 'closed-station', station: 'B' },
    { kind: 'crowding', station: 'C' },
  ].map((fields) => reported(railway, '08:01', '5m', fields));
  const pins = [
    { forbid: 'run' },
    { pin: 'platform', station: 'B', platform: '2' },
    { pin: 'vehicle', train: 'east1' },
    { pin: 'hold', station: 'B', until: '08:12' },
    { pin: 'ahead', station: 'B', of: 'east2' },
  ].map((fields) => pinned(railway, { trip: 'east3', ...fields }));
  draft.editSituation({ incidents }).editSettings({
    measuresOff: ['shuttle'],
    pins,
    delayLimit: 300,
    recoveryDeadline: at('08:20'),
    runExtension: { seconds: 0, share: 0.67 },
    delayThreshold: 30,
    destinationThreshold: 180,
    lostStopFactors: [35, 15],
    gauges: [
      { place, from: [other], standards: [{ start: at('07:00'), end: at('09:00'), interval: 240 }], last: at('07:58') },
    ],
  });
  expect(readPlanDocument(railway, written(draft)).problem.situation).toEqual(draft.problem.situation);
});

test('a plan file from before measures and pins still passes, with the same score', () => {
  const json = JSON.parse(readFileSync(new URL('../testing/first-release-plan.json', import.meta.url), 'utf8'));
  const { problem, plan, contradictions } = readPlanDocument(railway, json);
  expect([...contradictions, ...checkPlan(problem, plan).violations]).toEqual([]);
  expect(written(Object.assign(new Draft(problem), { plan }))).toMatchObject({
    score: json.score,
    kpis: json.kpis,
    vehicles: json.vehicles,
  });
  expect(problem.situation.weights.reservesUsed).toBe(OBJECTIVES.punctuality.weights.reservesUsed);
});

test('the measures used are counted', () => {
  expect(written(turnedShort()).measures).toEqual([
    { measure: 'cancel', count: 2 },
    { measure: 'turn-short', count: 2 },
  ]);
});

test('the gain is what holding scores more', () => {
  const hold = new Draft(turnedShort().problem).shift('east3', 'A', 1800).plan;
  expect(written(turnedShort(), hold).gain).toMatchObject({
    objective: 26,
    terms: { delay: 90, cancelledRuns: -2 },
    hold: { objective: 90, kpis: { worstDelayMinutes: 30 } },
  });
});

test('an assumed turning place is named only if a move outside the timetable needs it', () => {
  expect(written(turnedShort()).assumptions).toEqual([]);
  const draft = turnedShort().editLayout('places', 'B', { assumed: true });
  expect(written(draft).assumptions).toEqual([
    { kind: 'turning', place: 'B', vehicles: [draft.plan.vehicles[0]!.id], text: 'Trains can turn at B (used once).' },
  ]);
  const other = new Draft(problemAt(railway, '08:01')).editLayout('places', 'B', { assumed: true });
  other.editRun('east3', 'B', { platform: other.index('platforms', 'B/2') }).endAt('east2', 'B', at('08:17'));
  expect(
    written(other)
      .assumptions.map(({ kind }: Json) => kind)
      .sort(),
  ).toEqual(['crossover', 'stabling']);
});

test('a run may name its call by sequence alone', () => {
  expect(edited((json) => delete json.vehicles[0].runs[1].call).plan).toEqual(turnedShort().plan);
});

describe('a file that is wrong but well formed', () => {
  test.each<[string, (json: Json) => unknown]>([
    ['run-time', (json) => (json.vehicles[2].runs[1].arrival = json.vehicles[2].runs[1].departure)],
    ['track', (json) => (json.vehicles[2].runs[1].track = 'B-C/2')],
    ['continuity', (json) => json.vehicles[2].runs.splice(1, 1)],
    ['service', (json) => (json.vehicles[2].runs[1].trip = 'unheard-of')],
    ['service', (json) => (json.vehicles[2].runs[1].sequence = 1)],
    ['past', (json) => (json.vehicles[2].start.place = 'B')],
    ['blockage', (json) => (json.incidents[0].end = '2026-03-02T08:30:00+01:00')],
    ['fleet', (json) => json.vehicles.pop()],
    ['fleet', (json) => [json.vehicles.pop(), json.situation.vehicles.pop(), json.situation.handovers.pop()]],
  ])('breaks the rule %s', (rule, edit) => {
    const { problem, plan, contradictions } = edited(edit);
    const all = [...omissions(railway, problem.situation), ...contradictions, ...checkPlan(problem, plan).violations];
    expect(new Set(all.map((violation) => violation.rule))).toEqual(new Set([rule]));
  });

  test('may lack a trip that was due to be under way only if trains were observed', () => {
    const { situation } = problemAt(railway, '08:10');
    const vehicles = situation.vehicles.slice(0, 2);
    expect(omissions(railway, { ...situation, vehicles })).toMatchObject([
      { message: expect.stringContaining('east3') },
    ]);
    expect(
      omissions(railway, { ...situation, vehicles: vehicles.map((each) => ({ ...each, train: each.id })) }),
    ).toEqual([]);
  });
});

describe('a malformed file', () => {
  test.each<[string, (json: Json) => unknown]>([
    ['format 2, from a newer Turnback', (json) => (json.format = 2)],
    ['this is not a plan', (json) => delete json.format],
    ['vehicles: is missing', (json) => delete json.vehicles],
    [
      'vehicles[0].runs[1].track: this railway has no track "__proto__"',
      (json) => (json.vehicles[0].runs[1].track = '__proto__'),
    ],
    ['vehicles[0].runs[1].arrival: "soon" is not a date', (json) => (json.vehicles[0].runs[1].arrival = 'soon')],
    ['vehicles[0].runs[1]: Unrecognized key: "depart"', (json) => (json.vehicles[0].runs[1].depart = 1)],
    ['vehicles[0].runs[1].serviceDate: is not a date', (json) => (json.vehicles[0].runs[1].serviceDate = '2026-02-30')],
    [
      'situation.vehicles[1].booked[0]: this railway has no trip "x"',
      (json) => (json.situation.vehicles[1].booked[0].trip = 'x'),
    ],
    [
      'situation.vehicles[1].booked[0]: trip "west1" has no call 9',
      (json) => (json.situation.vehicles[1].booked[0].toCall = 9),
    ],
    ['situation.vehicles[3].id', (json) => json.situation.vehicles.push(json.situation.vehicles[0])],
    ['situation.weights.delay', (json) => (json.situation.weights.delay = -1)],
    ['window: ends before it begins', (json) => (json.window.until = '2026-03-01 08:00')],
    ['window: is over 8 days long', (json) => (json.window.until = '2126-03-01 08:00')],
  ])('is refused: %s', (message, edit) => {
    expect(() => edited(edit)).toThrow(InputError);
    expect(() => edited(edit)).toThrow(message);
  });

  test('is refused or judged, whatever value is put wherever', () => {
    const pathsIn = (value: Json, path: string[]): string[][] =>
      value && typeof value === 'object'
        ? Object.keys(value).flatMap((key) => [[...path, key], ...pathsIn(value[key], [...path, key])])
        : [];
    const paths = fc.constantFrom(...pathsIn(written(turnedShort()), []));
    const values = fc.oneof(
      fc.jsonValue({ maxDepth: 1 }),
      fc.constantFrom(undefined, 0, 2, 'D', 'C/2', 'C-D/1', '9999-12-31 23:59'),
    );
    const survives = fc.property(paths, values, (path, value) => {
      try {
        const { problem, plan } = edited(
          (json) => (path.slice(0, -1).reduce((part, key) => part[key], json)[path.at(-1)!] = value),
        );
        checkPlan(problem, plan);
        omissions(railway, problem.situation);
      } catch (error) {
        expect(error).toBeInstanceOf(InputError);
      }
    });
    fc.assert(survives, { seed: 1, numRuns: 150 });
  });
});
