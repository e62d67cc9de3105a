import { describe, expect, test } from 'vitest';
import type { TrackIndex } from '../network.ts';
import { at, type GridOptions } from '../testing/lines.ts';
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
    'a usual stop by a train that is detained': [
      () => despite('10m', { kind: 'train-dwell', station: 'C', trip: 'east3' }),
      /kept there until 08:22:00/,
    ],
  },
  'late-start': {
    'a start on time': [() => despite('4m', { kind: 'late-start', trip: 'east3' }), /cannot start until 08:11:00/],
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
    'cut too short': [() => good().editRun('east3', 'C', { arrival: at('08:12:31') }), /must stand for 30s/],
  },
  turning: {
    'where no train can': [() => turnedShort().editLayout('places', 'B', { turning: null }), /reverses at B/],
    'from the wrong side': [
      () =>
        turnedShort().editLayout('places', 'B', { turning: { time: 120, from: [good().index('sections', 'B-C')] } }),
      /cannot turn there/,
    ],
  },
  'turn-time': {
    'on the platform': [() => turnedShort().editRun('east1', 'B', { arrival: at('08:04:01') }), /needs 2m to turn/],
    'through the stabling': [() => good().shift('west1', 'C', 241), /08:12:01 and leaves at 08:14:00/],
  },
  stabling: {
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
  ['an empty run', () => good().editWorking('east3', { runs: extra(good(), 'east3') })],
  ['a long wait on the run under way', () => turnedShort().editRun('west1', 'C', { arrival: at('08:03:50') })],
])('%s is allowed', (_, draft) => {
  expect(violations(draft())).toEqual([]);
});
