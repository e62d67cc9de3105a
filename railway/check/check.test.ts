import { describe, expect, test } from 'vitest';
import { MEASURES } from '../measures.ts';
import type { StoppingTimes, TrackIndex } from '../network.ts';
import { at, type GridOptions } from '../testing/lines.ts';
import { limping, pushedOffPlatform, pushedOffTrack, skipping, withTimetabledPass } from '../testing/measures.ts';
import { blockage, Draft, fourStations, problemAt, reported, turnedShort } from '../testing/plans.ts';
import { checkPlan, type RuleName } from './check.ts';

const railway = fourStations();
const good = (clock = '08:01', options?: GridOptions) =>
  new Draft(problemAt(options ? fourStations(options) : railway, clock));
const violations = ({ problem, plan }: Draft) => checkPlan(problem, plan).violations;
const withVehicles = (draft: Draft, change: (vehicles: Draft['plan']['vehicles']) => Draft['plan']['vehicles']) =>
  Object.assign(draft, { plan: { vehicles: change(draft.plan.vehicles) } });

/** The first train waits at C while the third comes up behind it. */
const queued = (seconds: number) => good().shift('east1', 'C', seconds).shift('west2', 'D', seconds);

/** The third train takes the other track from B to C, by the crossovers. */
const wrongLine = (draft: Draft) => draft.editRun('east3', 'C', { track: draft.index('tracks', 'B-C/2') });

/** The timetable, run as if this had not happened. */
const despite = (duration: string, fields: object) =>
  new Draft(problemAt(railway, '08:01', [reported(railway, '08:08', duration, fields)]));

const oneAtATime = (...between: string[]) => reported(railway, '08:01', '20m', { kind: 'one-at-a-time', between });
const CLOSED = { kind: 'closed-station', station: 'B' };
const CROWDED = { kind: 'crowding', station: 'B' };

/** The first train turns on the platform at D, as the timetable is made to say. */
const keepingPlatform = (draft = good()) =>
  draft
    .editTrip('east1', { keepsPlatform: true })
    .editRun('east1', 'D', { stabledAt: null })
    .editRun('west2', 'C', { fromPlatform: null })
    .editLayout('places', 'D', { turning: null })
    .editRun('east3', 'D', { stabledAt: null })
    .endAt('east3', 'C', at('08:13'))
    .endAt('east2', 'C', at('08:20'));

/** The third train leaves its trip at B, goes on empty, and takes it up again at C. */
const emptyBetween = (departure = '08:10') => good().editRun('east3', 'C', { serves: null, departure: at(departure) });

const byStopping = (times: StoppingTimes) => ({ byStopping: [times, {}] as const });

const extra = (draft: Draft, trip: string) => draft.working(trip).runs.map((run) => ({ ...run, serves: null }));

// Each case breaks a good plan in one way, and must be caught by that rule alone.
const BREAKS: Record<RuleName, Record<string, [() => Draft, RegExp]>> = {
  form: {
    'an unknown track': [() => good().editRun('east3', 'C', { track: 99 as TrackIndex }), /run 2 names a track/],
    'a time that is no number': [() => good().editRun('east3', 'C', { arrival: NaN }), /not a whole second/],
  },
  fleet: {
    'a vehicle left out': [() => withVehicles(good(), (all) => all.slice(1)), /not in the plan/],
    'a vehicle twice': [() => withVehicles(good(), (all) => [...all, all[0]!]), /more than once/],
    'a vehicle from nowhere': [
      () => withVehicles(good(), (all) => [...all, { ...all[0]!, id: 'x' }]),
      /not on the railway/,
    ],
  },
  'slow-stretch': {
    'a run at the usual speed': [
      () => despite('5m', { kind: 'slow-stretch', between: ['B', 'C'], tracks: 'one', runTime: '3m' }),
      /east3 .* cannot arrive before 08:13:00/,
    ],
  },
  'long-dwell': {
    'a usual stop at a station that detains trains': [
      () => despite('5m', { kind: 'station-dwell', station: 'B', dwell: '2m' }),
      /east3 .* leaves B at 08:10:00, but is kept there until 08:11:00/,
    ],
    'a usual stop at a crowded station': [() => despite('5m', CROWDED), /kept there until 08:10:30/],
    'an added stop at a station that detains trains': [
      () => withTimetabledPass(despite('5m', CROWDED)).editRun('east3', 'B', { stops: true }).shift('east3', 'B', 60),
      /kept there until 08:10:30/,
    ],
    'a usual stop by a train that is detained': [
      () => despite('10m', { kind: 'train-dwell', station: 'C', trip: 'east3' }),
      /kept there until 08:22:00/,
    ],
  },
  'late-start': {
    'a start on time': [() => despite('4m', { kind: 'late-start', trip: 'east3' }), /cannot start until 08:11:00/],
  },
  'one-at-a-time': {
    'following before the first is out': [
      () => queued(300).editSituation({ incidents: [oneAtATime('B', 'D')] }),
      /east3 .* from B at 08:10:00 to C, but east1 .* is in that stretch until 08:13:00/,
    ],
    'following a train that stands inside at the start': [
      () =>
        good('08:05:30')
          .shift('east1', 'C', 300)
          .shift('west2', 'D', 300)
          .editSituation({ incidents: [oneAtATime('B', 'D')] }),
      /east1 .* until 08:13:00/,
    ],
  },
  'closed-station': {
    'a stop on the way': [
      () => despite('5m', CLOSED),
      /east3 .* stops at B at 08:09:00, but it is closed until 08:13:00/,
    ],
  },
  crowding: {
    'a skip': [() => skipping(despite('5m', CROWDED), 'east3', 'B'), /east3 .* skips B at 08:10:00, but it is crowded/],
  },
  withdrawal: {
    'carrying on as if it resumed': [
      () => despite('1m', { kind: 'failed-train', train: 'east3', ending: 'limps' }),
      /has failed, but works east3 for D from B[^]*resumes duty/,
    ],
    'limping too fast': [() => limping({ slowness: '2.01' }), /from B at 08:07:00 to C in under 4m2s/],
    'to another stabling': [() => limping({ to: 'D' }), /is stabled at C and not at D/],
    'with no pusher': [() => limping({ ending: 'pushed' }), /no other train comes up to push it/],
    'coupled too quickly on the track': [
      () => pushedOffTrack({ coupling: '301s' }),
      /moves at 08:12:00, before it is coupled .* 08:12:01/,
    ],
    'coupled too quickly on the platform': [
      () => pushedOffPlatform({ coupling: '301s' }),
      /before it is coupled .* 08:14:01/,
    ],
    'pushed by a train in service': [
      () => {
        const draft = pushedOffPlatform();
        const { serves } = good().run('east3', 'B');
        const approach = draft.plan.vehicles[2]!.runs[0]!;
        return withVehicles(draft, (all) =>
          all.with(2, { ...all[2]!, runs: all[2]!.runs.with(0, { ...approach, serves }) }),
        );
      },
      /comes up to it in service/,
    ],
    'left by its pusher': [
      () =>
        withVehicles(pushedOffTrack(), (all) =>
          all.with(2, { ...all[2]!, runs: [{ ...all[2]!.runs[0]!, stabledAt: at('08:13') }] }),
        ),
      /runs from B at 08:13:00 to C without .* pushing it/,
    ],
    'out of the stabling that it failed in': [
      () => {
        const incident = reported(railway, '08:01', '1m', { kind: 'failed-train', train: 'east3', ending: 'limps' });
        const run = good().emptyRun('A', 'B', '08:07', '08:11', {
          fromPlatform: good().index('platforms', 'A/1'),
          stabledAt: at('08:11'),
        });
        return good()
          .editSituation({ incidents: [incident] })
          .editWorking('east3', { runs: [run], resumes: null });
      },
      /leaves the stabling at A/,
    ],
  },
  passing: {
    'waiting at a skipped stop': [
      () => good().editRules({ waitAtPasses: false }).editRun('east3', 'B', { stops: false }),
      /waits at B from 08:09:00 until 08:10:00/,
    ],
    'waiting at a junction on a metro': [
      () => withTimetabledPass(good()).editLayout('places', 'B', { kind: 'junction' }).shift('east3', 'B', 1),
      /may not wait/,
    ],
  },
  measure: {
    'a skip': [
      () => skipping(good(), 'east3', 'B').editSettings({ measuresOff: ['skip-stop'] }),
      /east3 .* to B, but the measure skip-stop is switched off/,
    ],
  },
  continuity: {
    'a run left out': [
      () => good().editWorking('east3', { runs: good().working('east3').runs.toSpliced(1, 1) }),
      /east3 .* from C at 08:13:00 to D, but the vehicle is at B/,
    ],
    'a start somewhere else': [
      () => good().editWorking('east3', { runs: good().working('east3').runs.slice(1) }),
      /is at A/,
    ],
  },
  past: {
    'the run under way moved': [() => good().editRun('east1', 'B', { departure: at('08:00:10') }), /entered track/],
    'the run under way dropped': [() => good().editWorking('east1', { runs: [], resumes: null }), /does not begin/],
    'an arrival that it cannot make': [
      () => good().editRun('east1', 'B', { arrival: at('08:01:50') }),
      /before 08:02:00/,
    ],
    'a departure before now': [() => good('08:02:30').editSituation({ now: at('08:03:10') }), /before the plan begins/],
  },
  'lead-time': {
    'a turn that no driver can be told of': [
      () => new Draft(problemAt(fourStations({ rules: { leadTime: 400 } }), '08:01')).turnShort(),
      /not booked to run .* takes 6m40s/,
    ],
    'another platform': [
      () => good('08:01:30').editRun('east1', 'B', { platform: good().index('platforms', 'B/2') }),
      /not booked into platform B\/2/,
    ],
    'another track': [
      () => wrongLine(good('08:09:30').editLayout('tracks', 'B-C/2', { bothWays: true })),
      /not booked to take track B-C\/2/,
    ],
    'a skip': [() => good('08:01:30').editRun('east1', 'B', { stops: false }), /not booked to pass B at 08:02:00/],
    'a stop that the plan in force skips': [
      () =>
        good('08:01:30')
          .editRun('east1', 'B', { stops: false })
          .amend('east1', 'B')
          .editRun('east1', 'B', { stops: true }),
      /not booked to stop at B/,
    ],
    'a stabling that no driver can be told of': [
      () => good('08:02:30').editWorking('east1', { stabledAt: at('08:03'), runs: [], resumes: null }),
      /leaves its trip for the stabling at B at 08:03:00/,
    ],
  },
  blockage: {
    'entering in its last second': [
      () => good().editSituation({ incidents: [blockage(railway, 'B..C', '08:09', '61s')] }),
      /east3 .* from B at 08:10:00 to C, but track B-C\/1 is blocked until 08:10:01/,
    ],
  },
  stalled: {
    'a failed train that moves': [
      () => despite('3m', { kind: 'failed-train', train: 'east3' }),
      /stalled until 08:11:00/,
    ],
    'a stalled train arriving': [
      () => {
        const incident = { ...blockage(railway, 'A..B', '08:01', '5m'), stalled: [good().working('east1').id] };
        return good().editSituation({ incidents: [incident] });
      },
      /at B at 08:02:00, but is stalled until 08:06:00/,
    ],
  },
  track: {
    'against the signals': [() => wrongLine(good()), /not signalled for that direction/],
  },
  service: {
    'the last stop left out': [() => good().editRun('east3', 'D', { stops: false }), /must stop there/],
    'a stop at a junction': [
      () =>
        withTimetabledPass(good())
          .editLayout('places', 'B', { kind: 'junction' })
          .editRun('east3', 'B', { stops: true })
          .shift('east3', 'B', 30),
      /stops where there is no station/,
    ],
    'skipping the stop at which it is detained': [
      () => skipping(despite('10m', { kind: 'train-dwell', station: 'C', trip: 'east3' }), 'east3', 'C'),
      /skips the stop at which it is to be kept/,
    ],
    'a trip that another train has begun': [
      () => turnedShort().editRules({ splitTrips: false }),
      /trips may not be split/,
    ],
    'a trip with a break in it': [
      () => emptyBetween().editRules({ splitTrips: false }),
      /takes up its trip to run from C/,
    ],
    'a run that is not owed': [() => good().editVehicle('east3', { booked: [] }), /not owed/],
    'a call that the trip lacks': [
      () => good().editRun('east3', 'D', { serves: { trip: good().trip('east3').key, call: 9 } }),
      /not owed/,
    ],
    'a run served twice': [
      () => good().editRun('east3', 'C', { serves: good().run('east1', 'C').serves }),
      /also serves/,
    ],
    'another part of the trip': [
      () =>
        good()
          .endAt('east3', 'B', at('08:10'))
          .editRun('east3', 'B', { serves: good().run('east1', 'C').serves }),
      /that part of the trip is from B to C/,
    ],
  },
  'vehicle-type': {
    'a tram on a metro trip': [
      () => good().editVehicle('east3', { type: 'tram' }).editWorking('east3', { resumes: null }),
      /needs type .*, not tram/,
    ],
  },
  'run-time': {
    'too fast': [() => good().editRun('east3', 'C', { arrival: at('08:11:59') }), /in 1m59s, but needs at least 2m/],
    'waiting between stations': [
      () =>
        good()
          .shift('east3', 'C', 120)
          .editRun('east3', 'C', { arrival: at('08:13:01') }),
      /may take at most 3m/,
    ],
    'no time lost to an added stop': [
      () =>
        withTimetabledPass(good())
          .editTrip('east3', { braking: 10 })
          .editRun('east3', 'B', { stops: true })
          .shift('east3', 'B', 30),
      /to B in 2m, but needs at least 2m10s/,
    ],
    'an empty run faster than its track allows from a stop': [
      () => emptyBetween().editLayout('tracks', 'B-C/1', byStopping({ runTimes: [90, 100, 110, 130] })),
      /needs at least 2m10s/,
    ],
    'beyond its share, even where trains may wait': [
      () =>
        good()
          .editRules({ waitBetweenStations: true, runExtension: 0, runExtensionShare: 0.1 })
          .editRun('east3', 'C', { arrival: at('08:12:13') }),
      /may take at most 2m12s\./,
    ],
    'backwards in time': [() => good().editRun('east3', 'C', { arrival: at('08:09') }), /arrives before it leaves/],
  },
  'early-departure': {
    'by one second': [() => good().shift('east3', 'C', -1), /may not leave before 08:13:00/],
  },
  route: {
    'no crossover to the platform': [
      () =>
        good()
          .editLayout('places', 'B', { crossover: false })
          .editRun('east3', 'B', { platform: good().index('platforms', 'B/2') }),
      /nothing joins platform B\/2 at B to track A-B\/1/,
    ],
    'no crossover to the track': [
      () =>
        wrongLine(
          good().editLayout('tracks', 'B-C/2', { bothWays: true }).editLayout('places', 'B', { crossover: false }),
        ),
      /nothing joins platform B\/1 at B to track B-C\/2/,
    ],
    'no platform': [() => good().editRun('east3', 'B', { platform: null }), /no platform/],
    "another station's platform": [
      () => good().editRun('east3', 'B', { platform: good().index('platforms', 'D/2') }),
      /is given platform D\/2 at D/,
    ],
  },
  dwell: {
    'none at an added stop': [
      () => withTimetabledPass(good()).editRun('east3', 'B', { stops: true }),
      /must stand for 30s/,
    ],
    'going on empty before the passengers are off': [() => emptyBetween('08:09:44'), /must stand for 45s/],
    'taking up a trip too quickly': [
      () => emptyBetween().editLayout('places', 'C', { changeTime: 61 }),
      /must stand for 1m1s/,
    ],
    'cut too short': [() => good().editRun('east3', 'C', { arrival: at('08:12:31') }), /must stand for 30s/],
  },
  turning: {
    'on a platform that cannot': [
      () => turnedShort().editLayout('platforms', 'B/1', { turnsFrom: [] }),
      /cannot turn on platform B\/1/,
    ],
    'where only the timetabled platform is known to': [
      () => keepingPlatform().editRun('east1', 'D', { platform: good().index('platforms', 'D/2') }),
      /reverses at D/,
    ],
    'where no train can': [() => turnedShort().editLayout('places', 'B', { turning: null }), /reverses at B/],
    'from the wrong side': [
      () =>
        turnedShort().editLayout('places', 'B', { turning: { time: 120, from: [good().index('sections', 'B-C')] } }),
      /cannot turn there/,
    ],
  },
  'turn-time': {
    'on a platform that the timetable keeps': [() => keepingPlatform().shift('east1', 'C', 241), /needs 2m to turn/],
    'on the platform': [() => turnedShort().editRun('east1', 'B', { arrival: at('08:04:01') }), /needs 2m to turn/],
    'through the stabling': [() => good().shift('west1', 'C', 241), /08:12:01 and leaves at 08:14:00/],
  },
  stabling: {
    'a layover where there may be none': [
      () =>
        turnedShort()
          .editLayout('places', 'B', { layovers: false })
          .editRun('east1', 'B', { stabledAt: at('08:03') })
          .editRun('west1', 'A', { fromPlatform: good().index('platforms', 'B/2') }),
      /may not come out again/,
    ],
    'where there is none': [
      () => good().editLayout('places', 'B', { stabling: 0 }).endAt('east3', 'B', at('08:10')),
      /no stabling there/,
    ],
    'from the wrong side': [
      () =>
        good()
          .editLayout('places', 'B', { turning: { time: 120, from: [] } })
          .endAt('east3', 'B', at('08:10')),
      /cannot reach the stabling/,
    ],
    'with passengers aboard': [() => good().endAt('east3', 'B', at('08:09:44')), /not empty until 08:09:45/],
    'before arriving': [() => good().editRun('east3', 'D', { stabledAt: at('08:14') }), /arrives only at 08:15:00/],
  },
  stock: {
    'out of a stabling that it is not in': [
      () => good().editRun('east3', 'C', { fromPlatform: good().index('platforms', 'B/1') }),
      /not in the stabling/,
    ],
    'out before it is in': [
      () => good().editRun('west1', 'A', { stabledAt: at('08:15') }),
      /not stabled until 08:15:00/,
    ],
    'out by no platform': [() => good().editRun('east3', 'B', { fromPlatform: null }), /no platform to leave by/],
    'stabled while between stations': [
      () => good().editWorking('east1', { stabledAt: at('08:05') }),
      /not start on a platform/,
    ],
  },
  'stabling-room': {
    'one train too many': [
      () => {
        const draft = good().shift('west2', 'D', 120);
        const back = extra(good().shift('west1', 'D', 1500), 'west1')[0]!;
        const fromPlatform = draft.index('platforms', 'D/2');
        return draft.editWorking('east3', {
          runs: [...draft.working('east3').runs, { ...back, fromPlatform }],
          resumes: null,
        });
      },
      /makes 2 trains stabled at D at 08:15:00, with room for 1/,
    ],
  },
  headway: {
    'the longer one between two stopping trains': [
      () => queued(300).editLayout('tracks', 'C-D/1', byStopping({ headways: Array(16).fill(60).with(15, 121) })),
      /2m behind east1 .* is 2m1s/,
    ],
    'on entry': [
      () =>
        queued(331)
          .editRun('east3', 'D', { arrival: at('08:15:30'), stabledAt: at('08:15:30') })
          .editRun('east3', 'C', { arrival: at('08:12:10') }),
      /east3 .* leaves C at 08:13:00, 1m29s behind east1 .* is 1m30s/,
    ],
    'on exit': [
      () => queued(300).editRun('east1', 'D', { arrival: at('08:13:31'), stabledAt: at('08:13:31') }),
      /east3 .* reaches D at 08:15:00, 1m29s apart from east1/,
    ],
  },
  overtaking: {
    'between stations': [
      () =>
        good('08:01', { rules: { waitBetweenStations: true } })
          .editRun('east1', 'D', { arrival: at('08:17'), stabledAt: at('08:17') })
          .shift('west2', 'D', 600),
      /east3 .* overtakes east1 .* on track C-D\/1/,
    ],
  },
  opposing: {
    'head on': [
      () =>
        wrongLine(good().editLayout('tracks', 'B-C/2', { bothWays: true }))
          .shift('east3', 'B', 241)
          .shift('east2', 'A', 300),
      /west2 .* from C at 08:17:00 to B, but east3 .*, coming the other way, holds track B-C\/2 until 08:17:01/,
    ],
    'two on a track that holds one': [
      () => queued(300).editLayout('tracks', 'C-D/1', { oneAtATime: true }),
      /east1 .* holds track C-D\/1 until 08:14:00/,
    ],
  },
  platform: {
    'inside the margin': [
      () => queued(331).shift('east3', 'C', 60),
      /east3 .* takes platform C\/1 at C at 08:12:00, but east1 .* until 08:12:01/,
    ],
    'behind a train that never leaves': [() => good().endAt('east1', 'C', null), /never leaves/],
    'out of the stabling onto a train': [
      () =>
        good()
          .editRun('east1', 'D', { stabledAt: at('08:13:45'), platform: good().index('platforms', 'D/2') })
          .editRun('east3', 'D', { platform: good().index('platforms', 'D/2') })
          .shift('west2', 'D', 45),
      /east3 .* takes platform D\/2 at D at 08:15:00, but west2 .* until 08:15:15/,
    ],
  },
  handover: {
    'an unknown duty': [() => good().editWorking('east3', { resumes: 'none' }), /needs no vehicle/],
    'taken twice': [() => good().editWorking('east3', { resumes: good().working('east2').resumes }), /but so does/],
    'at the wrong place': [
      () =>
        good()
          .editWorking('west2', { resumes: null })
          .editWorking('east3', { resumes: good().working('west2').resumes }),
      /at A, but ends at D/,
    ],
    'by the wrong type': [
      () =>
        good().editSituation({
          handovers: good().problem.situation.handovers.map((each) => ({ ...each, vehicleType: 'tram' })),
        }),
      /needs type tram/,
    ],
  },
};

describe.each(Object.entries(BREAKS))('the rule %s', (rule, cases) => {
  test.each(Object.entries(cases))('catches %s', (_, [broken, message]) => {
    const found = violations(broken());
    expect(new Set(found.map((violation) => violation.rule)), JSON.stringify(found)).toEqual(new Set([rule]));
    expect(found.map((violation) => violation.message).join('\n')).toMatch(message);
  });
});

test('a run on a track between other places is caught', () => {
  const draft = good().editRun('east3', 'C', { track: good().index('tracks', 'C-D/1') });
  expect(violations(draft)).toContainEqual(
    expect.objectContaining({ rule: 'track', message: expect.stringMatching(/leads from C to D/) }),
  );
});

test.each<[string, () => Draft]>([
  ['the timetable', () => good()],
  ['two short turns', () => turnedShort()],
  ['exactly the headway and the platform margin', () => queued(330)],
  ['exactly the least dwell', () => good().editRun('east3', 'C', { arrival: at('08:12:30') })],
  ['exactly the turning time', () => turnedShort().editRun('east1', 'B', { arrival: at('08:04') })],
  ['stabling once empty', () => good().endAt('east3', 'B', at('08:09:45'))],
  [
    'entering as a blockage ends',
    () => good().editSituation({ incidents: [blockage(railway, 'B..C', '08:09', '1m')] }),
  ],
  [
    'running on out of a blockage',
    () => good().editSituation({ incidents: [blockage(railway, 'A..B', '07:59', '4m')] }),
  ],
  ['the other track where it is signalled', () => wrongLine(good().editLayout('tracks', 'B-C/2', { bothWays: true }))],
  [
    'leaving early within the allowance',
    () => good('08:01', { rules: { earlyAllowance: 20 } }).shift('east3', 'C', -20),
  ],
  ['a skipped stop, with no dwell', () => skipping(good(), 'east3', 'B')],
  ['a run through a closed station', () => skipping(despite('5m', CLOSED), 'east3', 'B')],
  ['ending at a closed station', () => despite('5m', CLOSED).endAt('east3', 'B', at('08:10'))],
  [
    'skipping a station that detains trains',
    () => skipping(despite('5m', { ...CROWDED, kind: 'station-dwell', dwell: '3m' }), 'east3', 'B'),
  ],
  [
    'skipping a crowded station that is closed',
    () =>
      skipping(
        good().editSituation({ incidents: [CLOSED, CROWDED].map((each) => reported(railway, '08:08', '5m', each)) }),
        'east3',
        'B',
      ),
  ],
  [
    'time saved by a skip',
    () =>
      skipping(good().editTrip('east3', { acceleration: 15 }), 'east3', 'B').editRun('east3', 'C', {
        arrival: at('08:11:45'),
      }),
  ],
  ['waiting at a station that is passed', () => withTimetabledPass(good()).shift('east3', 'B', 30)],
  ['a trip that loses only its end', () => good().editRules({ splitTrips: false }).endAt('east3', 'B', at('08:10'))],
  ['going on empty once the passengers are off', () => emptyBetween('08:09:45')],
  ['a timetabled turn on the platform, whatever the layout says', () => keepingPlatform()],
  ['one train at a time, in each direction', () => good().editSituation({ incidents: [oneAtATime('B', 'D')] })],
  [
    'closing up on exit, where the headway holds on entry alone',
    () =>
      queued(300)
        .editRules({ headwayOnExit: false })
        .editRun('east1', 'D', { arrival: at('08:13:31'), stabledAt: at('08:13:31') }),
  ],
  [
    'a skip that the plan in force has already ordered',
    () => good('08:01:30').editRun('east1', 'B', { stops: false }).amend('east1', 'B'),
  ],
  [
    'any platform for a train that is on the wrong track already',
    () => {
      const track = good().index('tracks', 'A-B/2');
      const start = { kind: 'running', track, entered: at('08:00'), earliestArrival: at('08:02') } as const;
      return good('08:01:30')
        .editVehicle('east1', { start })
        .editRun('east1', 'B', { track, platform: good().index('platforms', 'B/2') });
    },
  ],
  ['limping away', () => limping()],
  [
    'being pushed off the track, whatever is switched off',
    () => pushedOffTrack().editSettings({ measuresOff: MEASURES }),
  ],
  ['being pushed off the platform', () => pushedOffPlatform()],
  [
    'going unpushed into the stabling where it failed',
    () =>
      new Draft(
        problemAt(railway, '08:02:30', [
          reported(railway, '08:02:30', '2m', { kind: 'failed-train', train: 'east1', ending: 'pushed' }),
        ]),
      ).editWorking('east1', { stabledAt: at('08:04:30'), runs: [], resumes: null }),
  ],
  ['an empty run', () => good().editWorking('east3', { runs: extra(good(), 'east3') })],
  ['a long wait on the run under way', () => turnedShort().editRun('west1', 'C', { arrival: at('08:03:50') })],
])('%s is allowed', (_, draft) => {
  expect(violations(draft())).toEqual([]);
});
