import { expect, test } from 'vitest';
import { at, railwayFromGrid } from '../../testing/lines.ts';
import {
  limping,
  pushedOffTrack,
  singleLine,
  turnedBehindPlatform,
  withReserve,
  withTimetabledPass,
} from '../../testing/measures.ts';
import { blockage, Draft, fourStations, problemAt, turnedShort } from '../../testing/plans.ts';
import { formatClock } from '../../time.ts';
import { journeysOf } from '../journeys.ts';
import { instructionsFor } from './instructions.ts';

const railway = fourStations();
const good = () => new Draft(problemAt(railway, '08:01'));

/** Vehicles are numbered here, so that the sentences do not depend on how duties are named. */
function told({ problem, plan }: Draft): string[] {
  return instructionsFor(problem, journeysOf(problem, plan)).map(({ deadline, kind, text }) => {
    const numbered = problem.situation.vehicles.reduce(
      (words, { id }, index) => words.replaceAll(id, `${index + 1}`),
      text,
    );
    return `${formatClock(deadline, problem.timeZone)} ${kind}: ${numbered}`;
  });
}

test('the timetable needs no instruction, nor does a hold under a minute', () => {
  expect(told(good())).toEqual([]);
  expect(told(good().shift('east3', 'B', 59))).toEqual([]);
});

test('a hold is given once, where the train is held, in time to reach the driver', () => {
  expect(told(good().shift('east3', 'B', 120))).toEqual([
    '08:09:00 hold: Hold east3 for D (vehicle 3) at B until 08:12:00.',
  ]);
});

test('the holds of one trip are one instruction', () => {
  const draft = good().shift('east3', 'A', 60).shift('east3', 'B', 60);
  expect(told(draft)).toEqual([
    '08:06:00 hold: Hold east3 for D (vehicle 3) at A until 08:08:00, then at B until 08:12:00.',
  ]);
  expect(told(draft.shift('east3', 'C', 60))).toEqual([
    expect.stringMatching(/2 more times .* at C until 08:16:00\.$/),
  ]);
});

test('a train under way is held outside the next station, unless it is stalled there', () => {
  const waiting = () =>
    good()
      .editRun('east1', 'B', { arrival: at('08:04') })
      .shift('east1', 'B', 90);
  expect(told(waiting())).toEqual(['08:01:00 hold: Hold east1 for D (vehicle 1) outside B until 08:04:00.']);
  const stall = { ...blockage(railway, 'A..B', '08:01', '3m'), stalled: [good().working('east1').id] };
  expect(told(waiting().editSituation({ incidents: [stall] }))).toEqual([]);
});

test('a vehicle that changes duty is told before either duty needs it', () => {
  const [second, third] = [good().working('east2').resumes, good().working('east3').resumes];
  expect(told(good().editWorking('east2', { resumes: third }).editWorking('east3', { resumes: second }))).toEqual([
    '08:32:00 stable: Stable vehicle 2, off east2 for D, at D; its day is done.',
    '08:32:00 reassign: Stable vehicle 3, off east3 for D, at D, to take over duty 2 with the 08:35:00 departure.',
  ]);
});

test('a train that an earlier plan ended short is told to run on', () => {
  const booked = [{ trip: good().trip('east3').key, from: 0, to: 1 }];
  const draft = good().editVehicle('east3', { booked, resumes: null }).editWorking('east3', { resumes: null });
  draft.editSituation({ uncovered: [{ ...booked[0]!, from: 1, to: 3 }] });
  expect(told(draft)).toEqual(['08:08:00 continue: Run east3 for D (vehicle 3) on from B; it no longer ends there.']);
});

test('short turns and their cancellations come in order of deadline', () => {
  expect(told(turnedShort())).toEqual([
    '08:01:00 turn-short: Terminate east1 for D (vehicle 1) at B and turn it to form west1 for A, leaving at 08:06:00.',
    '08:01:00 turn-short: Terminate west1 for A (vehicle 2) at C and turn it to form east1 for D, leaving at 08:06:00.',
    '08:02:00 cancel: Cancel east1 for D from B (due 08:03:00) to C.',
    '08:02:00 cancel: Cancel west1 for A from C (due 08:03:00) to B.',
  ]);
});

test('a train is taken out of service', () => {
  expect(told(good().endAt('east1', 'C', at('08:06')))).toEqual([
    '08:04:00 stable: Terminate east1 for D (vehicle 1) at C and stable it as a spare.',
    '08:05:00 cancel: Cancel east1 for D from C (due 08:06:00) to D.',
    '08:13:00 cancel: Cancel west2 for A throughout, from D (due 08:14:00).',
  ]);
});

test('a vehicle takes over the trip of another', () => {
  const draft = good().shift('west2', 'D', 180);
  const [first, third] = [draft.working('east1'), draft.working('east3')];
  draft.editWorking('east3', { runs: [...third.runs, ...first.runs.slice(3)], resumes: first.resumes });
  draft.editWorking('east1', { runs: first.runs.slice(0, 3), resumes: third.resumes });
  expect(told(draft)).toEqual([
    '08:13:00 stable: Stable vehicle 1, off east1 for D, at D; its day is done.',
    '08:16:00 reassign: Use vehicle 3, off east3 for D, at D to form west2 for A, leaving at 08:17:00.',
  ]);
});

test('another platform is an instruction', () => {
  expect(told(good().editRun('east3', 'B', { platform: good().index('platforms', 'B/2') }))).toEqual([
    '08:08:00 reroute: Route east3 for D (vehicle 3) into platform B/2 at B.',
  ]);
});

test('a new order is given at the merge, and not again down the line', () => {
  const branches = railwayFromGrid(
    `trip  A     B     C     D     E
     north 08:00 -     08:02 08:04 08:06
     south -     08:03 08:05 08:07 08:09`,
    { positions: { A: [0, 1], B: [0, -1], C: [1, 0], D: [2, 0], E: [3, 0] } },
  );
  expect(told(new Draft(problemAt(branches, '07:50')).shift('north', 'A', 360))).toEqual([
    '07:59:00 hold: Hold north for E (vehicle 1) at A until 08:06:00.',
    '08:04:00 reorder: Let south for E go ahead of north for E at C.',
  ]);
});

test('trains that leave together round a ring are told apart by their way', () => {
  const ring = railwayFromGrid(
    `trip A     B     C     A
     one  08:00 08:02 08:04 08:06
     two  08:06 08:04 08:02 08:00`,
    { positions: { A: [0, 0], B: [1, 0], C: [0, 1] } },
  );
  const draft = new Draft(problemAt(ring, '07:50')).shift('two', 'A', 60);
  expect(told(draft)).toEqual([expect.stringContaining('Hold two for A via C')]);
});

const toldOf = (draft: Draft, ...kinds: string[]) =>
  told(draft).filter((line) => kinds.some((kind) => line.includes(` ${kind}: `)));

test('a trip is told once of its skips, its added stops and its running early', () => {
  expect(told(good().editRun('east3', 'B', { stops: false }).editRun('east3', 'C', { stops: false }))).toEqual([
    '08:08:00 skip-stop: Run east3 for D (vehicle 3) through B and C without stopping.',
  ]);
  expect(told(withTimetabledPass(good()).editRun('east3', 'B', { stops: true }))).toEqual([
    '08:08:00 add-stop: Stop east3 for D (vehicle 3) also at B.',
  ]);
  expect(told(good().shift('east3', 'B', -20))).toEqual([
    '08:08:40 run-early: Let east3 for D (vehicle 3) leave B early, at 08:09:40, and run early as far as D.',
  ]);
});

test('what the plan in force has ordered is not told again', () => {
  const platform = good().index('platforms', 'B/2');
  expect(told(good().editRun('east3', 'B', { stops: false, platform }).amend('east3', 'B'))).toEqual([]);
});

test('single-line working is told for each train, and in batches', () => {
  expect(told(singleLine())).toEqual([
    '08:02:00 single-line: Send west1 for A onto the single line at C as batch 1.',
    '08:09:00 single-line: Send east3 for D onto the single line at B as batch 2, after west1 for A.',
    '08:09:00 single-line: Run east3 for D (vehicle 3) over the opposite track from B to C, leaving at 08:10:00.',
    '08:16:00 hold: Hold east2 for D (vehicle 2) at B until 08:20:00.',
    '08:16:00 single-line: Send west2 for A onto the single line at C as batch 3, after east3 for D.',
    '08:19:00 single-line: Send east2 for D onto the single line at B as batch 4, after west2 for A.',
    '08:19:00 single-line: Run east2 for D (vehicle 2) over the opposite track from B to C, leaving at 08:20:00.',
  ]);
});

test('empty running is one instruction, with its purpose', () => {
  const runs = [
    good().emptyRun('B', 'C', '08:10', '08:12'),
    good().emptyRun('C', 'D', '08:12:30', '08:15', { stabledAt: at('08:15') }),
  ];
  expect(toldOf(good().continueWith('east3', 'B', ...runs), 'stable', 'empty-run', 'hold')).toEqual([
    '08:08:00 stable: Terminate east3 for D (vehicle 3) at B; it goes on empty.',
    '08:09:00 empty-run: Run vehicle 3 empty from B at 08:10:00 to D, and stable it there as a spare.',
  ]);
  expect(toldOf(turnedBehindPlatform(), 'empty-run')).toEqual([
    '08:09:00 empty-run: Turn vehicle 3 behind the platform at B: run it empty at 08:10:00 to C and back, to form west2 for A, leaving at 08:20:00.',
  ]);
});

test('a reserve is brought in', () => {
  expect(toldOf(withReserve(true), 'reserve', 'hold')).toEqual([
    '08:06:00 reserve: Bring in reserve vehicle 4 at A to form east3 for D, leaving at 08:07:00.',
  ]);
  expect(told(withReserve(false))).toEqual([]);
});

test('a failed train is emptied, and limps or is pushed away', () => {
  const all = (draft: Draft) => toldOf(draft, 'withdraw', 'stable', 'empty-run');
  expect(all(limping())).toEqual([
    '08:05:00 withdraw: Detrain east1 for D (vehicle 1) at B and take it out of service; it has failed.',
    '08:06:00 withdraw: Run vehicle 1 empty and slowly from B at 08:07:00 to the stabling at C.',
  ]);
  expect(all(pushedOffTrack())).toEqual([
    '08:06:00 withdraw: Send vehicle 3 empty from A at 08:07:00 to couple to vehicle 1 and push it into B by 08:12:00.',
    '08:11:00 withdraw: Detrain east1 for D (vehicle 1) at B and take it out of service; it has failed.',
    '08:12:00 withdraw: Push vehicle 1 with vehicle 3, both empty, from B at 08:13:00 to the stabling at C.',
  ]);
});
