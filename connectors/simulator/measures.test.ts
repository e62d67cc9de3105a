import { describe, expect, it } from 'vitest';
import type { Incident } from '../../railway/incident.ts';
import type { Railway } from '../../railway/railway.ts';
import { at, shuttleLine } from '../../railway/testing/lines.ts';
import {
  limping,
  pushedOffPlatform,
  pushedOffTrack,
  singleLine,
  skipping,
  turnedBehindPlatform,
  withReserve,
} from '../../railway/testing/measures.ts';
import { Draft, fourStations, problemAt, reported } from '../../railway/testing/plans.ts';
import { Simulator } from './simulator.ts';
import { audit } from './testing/audit.ts';
import { moveOf, planAt, serves } from './testing/trials.ts';
import { Traffic } from './traffic.ts';
import type { Move } from './train.ts';

const small = fourStations();
const line = shuttleLine({ turnAt: ['C', 'F'], last: '09:00' });

function drive({ problem, plan }: Draft, railway: Railway = small, incidents = problem.situation.incidents): Move[] {
  const traffic = new Traffic(railway, problem.situation.now, incidents, 1);
  expect(traffic.follow(problem, plan)).toBe(0);
  const moves = traffic.advance(at('08:30'));
  expect(audit(railway, moves, incidents)).toEqual([]);
  return moves;
}

const by = (moves: readonly Move[], train: string) => moves.filter((move) => move.train === train);
const placeOf = ({ step }: Move) => small.network.places[step.to]!.id;

describe('a plan is driven with', () => {
  it('the opposite track', () => {
    const draft = singleLine();
    expect(moveOf(drive(draft), 'arrived', 'east2', 2)!.step.track).toBe(draft.index('tracks', 'B-C/2'));
  });

  it('a turn behind the platform', () => {
    const draft = turnedBehindPlatform();
    const arrivals = by(drive(draft), draft.working('west2').id).filter(({ kind }) => kind === 'arrived');
    expect(arrivals.map((move) => `${placeOf(move)} ${move.step.serves?.trip.id}`)).toEqual([
      'B east3',
      'C undefined',
      'B undefined',
      'A west2',
    ]);
  });

  it('a reserve', () => {
    const reserves = [{ id: 'standby', place: small.network.places[0]!.index, vehicleType: small.vehicleTypes[0]!.id }];
    expect(moveOf(drive(withReserve(true), { ...small, reserves }), 'arrived', 'east3', 3)!.train).toBe('standby');
  });

  it('a skipped stop, which takes no dwell and is not reported', () => {
    const moves = drive(skipping(new Draft(problemAt(small, '08:01')), 'east3', 'B'));
    const passing = [moveOf(moves, 'arrived', 'east3', 1)!, moveOf(moves, 'departed', 'east3', 2)!];
    expect(passing.map(({ atStop }) => atStop)).toEqual([false, false]);
  });

  it('an early departure', () => {
    const draft = new Draft(problemAt(small, '08:01')).shift('east3', 'A', -60);
    expect(moveOf(drive(draft), 'departed', 'east3', 1)!.time).toBe(at('08:06'));
  });
});

describe('a failed train', () => {
  it('limps slowly to its stabling', () => {
    const draft = limping();
    const [left, reached, stabled] = by(drive(draft), draft.working('east1').id).slice(-3);
    expect([left!.step.serves, stabled!.kind, placeOf(stabled!)]).toEqual([null, 'stabled', 'C']);
    expect(reached!.time - left!.time).toBeGreaterThan(225);
  });

  it('carries nobody again, even with no plan', () => {
    const { situation } = limping().problem;
    const moves = new Traffic(small, situation.now, situation.incidents, 1).advance(at('09:00'));
    const own = by(moves, limping().working('east1').id).filter(({ kind }) => kind === 'departed');
    expect(own.map(({ step }) => step.serves)).toEqual([null, null]);
  });

  it.each([
    ['a track', pushedOffTrack, '08:12'],
    ['a platform', pushedOffPlatform, '08:13:50'],
  ])('is pushed off %s once it is coupled', (_, drafted, coupled) => {
    // The plan is a minute too hopeful, so only the coupling itself can keep the pair back.
    const draft = drafted();
    const longer = drafted({ coupling: '7m' }).problem.situation.incidents;
    const moves = drive(draft, small, longer);
    const { pusher } = moves.find(({ kind }) => kind === 'coupled')!;
    const [left, reached, stabled] = by(moves, pusher!).slice(-3);
    expect(left!.time).toBeGreaterThanOrEqual(at(coupled) + 120);
    expect([reached!.time - left!.time > 225, placeOf(stabled!)]).toEqual([true, 'C']);
  });

  it('is declared after five minutes, with no end until that comes', () => {
    const failure = reported(line, '08:02', '20m', { kind: 'failed-train', train: 'A0755', ending: 'pushed' });
    const events = new Simulator(line, { start: at('08:00'), incidents: [failure], seed: 1 }).advance(at('08:40'));
    const told = events.filter(({ type }) => type.startsWith('incident.'));
    expect(told.map(({ time, type, data }) => [time.slice(11, 16), type, data.duration])).toEqual([
      ['08:07', 'incident.declared', 'unknown'],
      ['08:22', 'incident.updated', '20m'],
    ]);
  });
});

describe('with no plan', () => {
  const during = (fields: object): Incident[] => [reported(line, '08:00', '30m', fields)];
  const run = (incidents: Incident[]) => new Traffic(line, at('08:00'), incidents, 1).advance(at('08:30'));

  it('trains run through a closed station, where nobody gets on or off', () => {
    const incidents = during({ kind: 'closed-station', station: 'D' });
    const [calm, closed] = [[], incidents].map(
      (each) => new Simulator(line, { start: at('08:00'), incidents: each, seed: 1 }),
    );
    const atD = (simulator: Simulator) =>
      simulator.advance(at('08:30')).filter(({ type, data }) => type === 'train.arrived' && data.station === 'D')
        .length;
    const stops = atD(calm!);
    expect([stops > 10, atD(closed!)]).toEqual([true, 0]);
    const [usual, lost] = [calm!.score(at('08:00')), closed!.score(at('08:00'))];
    expect([usual.arrivals - lost.arrivals, lost.cancelledRuns]).toEqual([stops, 0]);
    expect(lost.passengerDelayMinutes).toBeGreaterThan(usual.passengerDelayMinutes + 1000);
  });

  it('they stand longer at a crowded one', () => {
    const moves = run(during({ kind: 'crowding', station: 'D' }));
    expect(moveOf(moves, 'departed', 'A0800', 4)!.time - moveOf(moves, 'arrived', 'A0800', 3)!.time).toBe(90);
  });

  it('one enters a stretch that takes one at a time only when the last has left', () => {
    const moves = run(during({ kind: 'one-at-a-time', between: ['B', 'F'] }));
    expect(moveOf(moves, 'departed', 'A0805', 2)!.time).toBeGreaterThanOrEqual(
      moveOf(moves, 'arrived', 'A0800', 5)!.time,
    );
  });
});

it('never lets two trains meet on a single line, though the plan sends them in from both ends at once', () => {
  const { sections, tracks, places } = line.network;
  const [problem, plan] = planAt(line, at('08:00'), (working) => ({
    ...working,
    runs: working.runs.map((run) => {
      if (!serves(run, 'A0800') || run.serves!.call < 3 || run.serves!.call > 5) return run;
      const track = sections[tracks[run.track]!.section]!.tracks.find((each) => each !== run.track)!;
      const platform = places[run.to]!.platforms.find((each) => each !== run.platform)!;
      return { ...run, track, platform: run.serves!.call === 5 ? run.platform : platform };
    }),
  }));
  const traffic = new Traffic(line, at('08:00'), [], 1);
  traffic.follow(problem, plan);
  const moves = traffic.advance(at('10:30'));
  expect(audit(line, moves, [])).toEqual([]);
  expect(traffic.trains.filter(({ state }) => state !== 'stabled')).toEqual([]);
});
