import { expect, test } from 'vitest';
import { checkPlan } from '../check/check.ts';
import { MEASURES, type Measure } from '../measures.ts';
import { at } from '../testing/lines.ts';
import {
  limping,
  singleLine,
  skipping,
  turnedBehindPlatform,
  withReserve,
  withTimetabledPass,
} from '../testing/measures.ts';
import { Draft, fourStations, problemAt, reported, turnedShort } from '../testing/plans.ts';
import { journeysOf } from './journeys.ts';
import { measuresUsed } from './measures-used.ts';

const railway = fourStations();
const good = () => new Draft(problemAt(railway, '08:01'));
const otherPlatform = (draft: Draft, place: string) =>
  draft.editRun('east3', place, { platform: draft.index('platforms', `${place}/2`) });

function swappedAtEnd(): Draft {
  const [second, third] = [good().working('east2').resumes, good().working('east3').resumes];
  return good().editWorking('east2', { resumes: third }).editWorking('east3', { resumes: second });
}

/** The third train turns at C, works west2 as far as B, and turns again to work east2 from there. */
function shuttle(): Draft {
  const draft = good().shift('east2', 'B', 240);
  const runs = [draft.run('west2', 'B'), draft.run('east2', 'C'), draft.run('east2', 'D')];
  return draft
    .endAt('east1', 'D', at('08:08'))
    .endAt('west1', 'A', at('08:08'))
    .continueWith('east3', 'C', ...runs);
}

const PLANS: [string, () => Draft, Measure[]][] = [
  ['the timetable', good, []],
  ['waiting', () => good().shift('east3', 'B', 120), []],
  ['leaving early', () => good().editRules({ earlyAllowance: 20 }).shift('east3', 'C', -20), ['retime']],
  ['going out of turn', () => good().shift('east3', 'A', 600), ['reorder']],
  ['another platform', () => otherPlatform(good(), 'B'), ['change-platform']],
  ['another platform that is booked', () => otherPlatform(good(), 'B').amend('east3', 'B'), []],
  ['two short turns', turnedShort, ['cancel', 'turn-short']],
  ['the opposite track', singleLine, ['single-line']],
  [
    'the opposite track, and its platforms',
    () => otherPlatform(otherPlatform(singleLine(), 'B'), 'C'),
    ['single-line'],
  ],
  ['the opposite track as booked', () => singleLine().amend('east3', 'C').amend('east2', 'C'), []],
  ['a shuttle', shuttle, ['cancel', 'turn-short', 'shuttle', 'depot-return']],
  ['a skip', () => skipping(good(), 'east3', 'B'), ['skip-stop']],
  [
    'a skip of a closed station',
    () =>
      skipping(good(), 'east3', 'B').editSituation({
        incidents: [reported(railway, '08:08', '5m', { kind: 'closed-station', station: 'B' })],
      }),
    [],
  ],
  [
    'an added stop',
    () => withTimetabledPass(good()).editRun('east3', 'B', { stops: true }).shift('east3', 'B', 30),
    ['add-stop'],
  ],
  ['a swap of duties, one of which is done', swappedAtEnd, ['swap-duties', 'depot-return']],
  ['a turn behind the platform', turnedBehindPlatform, ['cancel', 'turn-short', 'empty-run', 'depot-return']],
  ['ending in the stabling', () => good().endAt('east3', 'B', at('08:10')), ['cancel', 'depot-return']],
  ['a reserve', () => withReserve(true), ['depot-return', 'reserve']],
  ['a reserve that stays put', () => withReserve(false), []],
  ['a failed train limping away', limping, []],
  [
    'leaving out a whole trip, and going on as booked',
    () => {
      const draft = good();
      const empty = draft
        .working('east1')
        .runs.slice(3)
        .map((run) => ({ ...run, serves: null }));
      return draft.editWorking('east1', { runs: [...draft.working('east1').runs.slice(0, 3), ...empty] });
    },
    ['cancel', 'empty-run'],
  ],
];

test.each(PLANS)('%s: is refused just when a measure that it uses is off', (_, make, expected) => {
  const { problem, plan } = make();
  const used = new Set(measuresUsed(problem, journeysOf(problem, plan)).map(({ measure }) => measure));
  expect(used).toEqual(new Set(expected));
  for (const measure of MEASURES) {
    const { violations } = checkPlan(make().editSettings({ measuresOff: [measure] }).problem, plan);
    const refused = used.has(measure) && measure !== 'reorder';
    expect([...new Set(violations.map(({ rule }) => rule))], JSON.stringify(violations)).toEqual(
      refused ? ['measure'] : [],
    );
  }
});
