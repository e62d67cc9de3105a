import { describe, expect, test } from 'vitest';
import { at, railwayFromGrid } from '../testing/lines.ts';
import { Draft, fourStations, problemAt } from '../testing/plans.ts';
import { checkPlan } from './check.ts';

function rulesBroken({ problem, plan }: Draft) {
  const { violations, inherited } = checkPlan(problem, plan);
  return {
    broken: [...new Set(violations.map(({ rule }) => rule))],
    inherited: [...new Set(inherited.map(({ rule }) => rule))],
  };
}

describe('a timetable with two trains 50 s apart', () => {
  const railway = railwayFromGrid(`
    trip   A        B                  C
    first  08:00    08:02/08:02:30     08:04:30
    second 08:00:50 08:02:50/08:03:20  08:05:20
    third  08:10    08:12/08:12:30     08:14:30`);
  const draft = (clock = '07:50') => new Draft(problemAt(railway, clock));
  const unexcused = (clock: string) =>
    Object.assign(draft(clock), { problem: { ...draft(clock).problem, exceptions: [] } });

  test('passes by its exceptions alone', () => {
    expect(rulesBroken(draft())).toEqual({ broken: [], inherited: [] });
    expect(rulesBroken(unexcused('07:50')).broken).toEqual(['headway', 'platform']);
  });

  test('lets that pair keep its gap later, and in either order', () => {
    expect(rulesBroken(draft().shift('first', 'A', 60).shift('second', 'A', 60)).broken).toEqual([]);
    expect(rulesBroken(draft().shift('first', 'A', 100)).broken).toEqual([]);
  });

  test('does not let that pair close up', () => {
    expect(rulesBroken(draft().shift('first', 'A', 1)).broken).toEqual(['headway', 'platform']);
  });

  test('excuses no other pair', () => {
    expect(rulesBroken(draft().shift('second', 'A', 500)).broken).toEqual(['headway', 'platform']);
  });

  test('holds every pair to the headway, not only neighbours', () => {
    const all = draft()
      .editLayout('tracks', 'A-B/1', { headway: 200 })
      .shift('first', 'A', 410)
      .shift('second', 'A', 410);
    const pairs = checkPlan(all.problem, all.plan).violations.map(({ vehicles }) => vehicles);
    expect(pairs).toContainEqual([all.working('first').id, all.working('third').id]);
  });

  test('with no exception, an entry that was too close is inherited, but the exit still binds', () => {
    expect(rulesBroken(unexcused('08:01')).broken).toContain('headway');
    const apart = unexcused('08:01')
      .editRun('second', 'B', { arrival: at('08:03:30') })
      .shift('second', 'B', 60);
    expect(rulesBroken(apart)).toEqual({ broken: [], inherited: ['headway'] });
  });

  test('trains under way leave in the order that they entered, or in either if they entered together', () => {
    const swapped = () =>
      unexcused('08:01')
        .editRun('first', 'B', { arrival: at('08:05') })
        .shift('first', 'B', 180);
    expect(rulesBroken(swapped()).broken).toEqual(['overtaking']);

    const start = {
      kind: 'running',
      track: draft().run('first', 'B').track,
      entered: at('08:00'),
      earliestArrival: at('08:02'),
    } as const;
    const together = swapped()
      .editVehicle('second', { start })
      .editRun('second', 'B', { departure: at('08:00') });
    expect(rulesBroken(together)).toEqual({ broken: [], inherited: ['headway'] });
  });

  test('two trains already on one platform are inherited', () => {
    const both = unexcused('08:02:10');
    const { track, platform, to, serves } = both.run('second', 'B');
    const arrival = { time: at('08:02:05'), track, call: serves! };
    both
      .editVehicle('second', {
        start: { kind: 'standing', place: to, platform, arrival },
        booked: [{ trip: serves!.trip, from: 1, to: 2 }],
      })
      .editWorking('second', { runs: [both.run('second', 'C')] })
      .shift('second', 'B', 40);
    expect(rulesBroken(both)).toEqual({ broken: [], inherited: ['platform'] });
  });
});

test('a short timetabled turn is legal for that pair of trips, and no shorter', () => {
  const railway = railwayFromGrid(`
    trip block A     B
    out  one   08:00 08:02
    back one   08:05 08:03`);
  const draft = () => new Draft(problemAt(railway, '07:50'));
  expect(rulesBroken(draft()).broken).toEqual([]);
  expect(rulesBroken(draft().shift('out', 'A', 30).shift('back', 'B', 30)).broken).toEqual([]);
  expect(rulesBroken(draft().shift('out', 'A', 1)).broken).toEqual(['turn-time']);
});

test('a stabling that is too full already is inherited', () => {
  const draft = new Draft(problemAt(fourStations(), '08:09')).editLayout('places', 'A', { stabling: 0 });
  draft.endAt('west2', 'A', null);
  expect(rulesBroken(draft)).toEqual({ broken: [], inherited: ['stabling-room'] });
});
