import { expect, test } from 'vitest';
import { checkPlan } from '../../check/check.ts';
import { evaluate } from '../../check/evaluate.ts';
import { at } from '../../testing/lines.ts';
import { pinned, singleLine, skipping, withTimetabledPass } from '../../testing/measures.ts';
import { Draft, fourStations, problemAt, reported } from '../../testing/plans.ts';
import { journeysOf } from '../journeys.ts';
import { pinOutcomes } from './outcomes.ts';

const railway = fourStations();
const good = (clock = '08:01') => new Draft(problemAt(railway, clock));
const cancelled = () => good().editWorking('east3', { runs: [], resumes: null });
const during = (fields: object) => good().editSituation({ incidents: [reported(railway, '08:08', '5m', fields)] });

/** Pins are on the third train unless they name a period or another trip. */
function judged(draft: Draft, ...reports: object[]) {
  const pins = reports.map((fields) => pinned(railway, 'from' in fields ? fields : { trip: 'east3', ...fields }));
  const { problem, plan } = draft.editSettings({ pins });
  return { ...pinOutcomes(problem, journeysOf(problem, plan))[0]!, broken: evaluate(problem, plan).terms.brokenPins };
}

test.each<[object, string, () => Draft, () => Draft]>([
  [{ pin: 'run' }, 'must run from A to D', good, cancelled],
  [{ pin: 'cancel', between: ['C', 'D'] }, 'must not run from C to D', cancelled, good],
  [{ pin: 'stop', station: 'B' }, 'must stop at B', good, cancelled],
  [{ forbid: 'skip', station: 'B' }, 'must stop at B', cancelled, () => skipping(good(), 'east3', 'B')],
  [{ pin: 'turn', station: 'B' }, 'must end short at B', () => good().endAt('east3', 'B', at('08:10')), good],
  [{ pin: 'single-line', between: ['B', 'C'] }, 'must use the opposite track from B to C', singleLine, good],
  [{ forbid: 'single-line' }, 'must not use the opposite track from A to D', good, singleLine],
  [
    { pin: 'platform', station: 'B', platform: 'B/2' },
    'must use platform B/2 at B',
    () => good().editRun('east3', 'B', { platform: good().index('platforms', 'B/2') }),
    good,
  ],
  [{ forbid: 'vehicle', train: 'east3' }, 'must not be worked by vehicle', cancelled, good],
  [
    { pin: 'hold', station: 'B', until: '08:11' },
    'must be held at B until 08:11:00',
    () => good().shift('east3', 'B', 60),
    () => good().shift('east3', 'B', 59),
  ],
  [
    { pin: 'ahead', station: 'A', of: 'east2' },
    'must go ahead of east2 for D at A',
    good,
    () => good().shift('east3', 'A', 600),
  ],
])('%j is kept by one plan and broken by another', (pin, text, keeping, breaking) => {
  expect(judged(keeping(), pin)).toEqual({
    id: 'pin',
    text: expect.stringContaining(`east3 for D ${text}`),
    met: true,
    broken: 0,
  });
  const draft = breaking();
  const { met, broken } = judged(draft, pin);
  expect([met, broken > 0]).toEqual([false, true]);
  expect(checkPlan(draft.problem, draft.plan).violations).toEqual([]);
});

test('a pin on a period is charged for each run, and binds only the trains that run', () => {
  const pin = { pin: 'skip', station: 'B', towards: 'D', from: '08:05', until: '08:20' };
  expect(judged(good(), pin)).toMatchObject({ text: '2 trips must not stop at B.', broken: 2 });
  expect(judged(cancelled(), { ...pin, pin: 'stop' })).toMatchObject({ met: true, broken: 0 });
  expect(judged(cancelled(), { pin: 'run', from: '08:05', until: '08:20' })).toMatchObject({ met: false, broken: 3 });
});

test.each<[RegExp, () => Draft, ...object[]]>([
  [/already past/, () => good('08:11'), { pin: 'skip', station: 'B' }],
  [/east1 for D has already left$/, () => good('08:06:30'), { pin: 'ahead', station: 'B', of: 'east1' }],
  [/east3 for D has already left A/, () => good('08:08'), { pin: 'cancel' }],
  [/too soon: an instruction takes 1m/, () => good('08:08:30'), { pin: 'skip', station: 'B' }],
  [/trains cannot turn at B/, () => good().editLayout('places', 'B', { turning: null }), { pin: 'turn', station: 'B' }],
  [
    /trains from A cannot turn at B/,
    () => good().editLayout('places', 'B', { turning: { time: 60, from: [] } }),
    { pin: 'turn', station: 'B' },
  ],
  [
    /B\/2 at B cannot be reached from A/,
    () => good().editLayout('places', 'B', { crossover: false }),
    { pin: 'platform', station: 'B', platform: '2' },
  ],
  [/no opposite track from B to C is signalled/, good, { pin: 'single-line', between: ['B', 'C'] }],
  [
    /no crossover at or before A/,
    () => good().editLayout('tracks', 'A-B/2', { bothWays: true }).editLayout('places', 'A', { crossover: false }),
    { pin: 'single-line', between: ['A', 'B'] },
  ],
  [/needs type .* is tram/, () => good().editVehicle('east1', { type: 'tram' }), { pin: 'vehicle', train: 'east1' }],
  [
    /has failed/,
    () => during({ kind: 'failed-train', train: 'east1', ending: 'limps' }),
    { pin: 'vehicle', train: 'east1' },
  ],
  [
    /needs the measure cancel, which is switched off/,
    () => good().editSettings({ measuresOff: ['cancel'] }),
    { pin: 'cancel' },
  ],
  [
    /B is closed until 08:13:00/,
    () => skipping(during({ kind: 'closed-station', station: 'B' }), 'east3', 'B'),
    { pin: 'stop', station: 'B' },
  ],
  [/B is crowded/, () => during({ kind: 'crowding', station: 'B' }), { pin: 'skip', station: 'B' }],
  [
    /B is not a station/,
    () => withTimetabledPass(good()).editLayout('places', 'B', { kind: 'junction' }),
    { pin: 'stop', station: 'B' },
  ],
  [/contradicts pin "other"/, good, { pin: 'skip', station: 'B' }, { pin: 'stop', station: 'B', id: 'other' }],
  [/contradicts pin "other"/, good, { pin: 'cancel' }, { pin: 'hold', station: 'B', until: '08:00', id: 'other' }],
  [
    /contradicts pin "other"/,
    good,
    { pin: 'platform', station: 'B', platform: '2' },
    { pin: 'platform', station: 'B', platform: '1', id: 'other' },
  ],
  [/no plan that keeps it was found/, good, { pin: 'skip', station: 'B' }, { pin: 'stop', station: 'C', id: 'other' }],
])('an unmet pin is explained: %s', (why, draft, ...pins) => {
  expect(judged(draft(), ...pins)).toMatchObject({ met: false, why: expect.stringMatching(why) });
});

test('with reordering off, a train that goes out of turn is listed', () => {
  expect(
    judged(
      good()
        .shift('east3', 'A', 600)
        .editSettings({ measuresOff: ['reorder'] }),
    ),
  ).toMatchObject({
    id: 'reorder',
    text: expect.stringMatching(/^east2 .* must leave A after east3/),
    met: false,
  });
});
