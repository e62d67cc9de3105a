import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import type { Layout } from '../../railway/layout/layout.ts';
import type { Working } from '../../railway/plan/plan.ts';
import { Random } from '../../railway/random.ts';
import { at, railwayFromGrid, shuttleLine } from '../../railway/testing/lines.ts';
import { audit } from './testing/audit.ts';
import { blockage, holding, moveOf, planAt, serves } from './testing/trials.ts';
import { Traffic } from './traffic.ts';
import type { Move } from './train.ts';

const line = shuttleLine({ turnAt: ['C', 'F'], last: '09:30' });
const lateness = ({ time, step }: Move) => time - step.arrival;
const arrivals = (moves: Move[]) => moves.filter(({ kind }) => kind === 'arrived');
const unfinished = (traffic: Traffic) => traffic.trains.filter(({ work, state }) => work.length || state !== 'stabled');

/** Two branches join at C. */
const junction = railwayFromGrid(
  `trip route A     B     C           D
   a    red   08:00 -     08:03/08:03:30 08:06
   b    red   -     08:02 08:05/08:05:30 08:08`,
  { positions: { A: [0, 1], B: [0, -1], C: [1, 0], D: [2, 0] } },
);

describe('by the timetable', () => {
  it('keeps near it all day with no running supplement, though no two runs are alike', () => {
    const allDay = shuttleLine({ first: '05:00', last: '23:00' });
    const late = arrivals(new Traffic(allDay, at('04:00'), [], 1).advance(at('24:00'))).map(lateness);
    expect(late).toHaveLength(217 * 2 * 7);
    expect(Math.max(...late)).toBeLessThan(45);
    expect(new Set(late).size).toBeGreaterThan(10);
  });

  it('carries on over midnight, into a service day that was not in sight at the start', () => {
    const railway = shuttleLine({ first: '05:00', last: '24:30', interval: 1800, dates: ['2026-03-02', '2026-03-03'] });
    const moves = new Traffic(railway, at('23:00'), [], 1).advance(at('30:00'));
    expect(moveOf(moves, 'arrived', 'A2430', 7)!.time).toBeGreaterThan(at('24:30'));
    expect(moveOf(moves, 'departed', 'A0500', 1)!.time).toBe(at('29:00'));
  });

  it('lets through what the timetable itself packs too close, and nothing else', () => {
    const railway = railwayFromGrid(`
      trip   A        B        C
      first  08:00    08:02    08:04
      second 08:00:20 08:02:20 08:04:20`);
    const moves = new Traffic(railway, at('07:50'), [], 1).advance(at('08:30'));
    expect(Math.max(...arrivals(moves).map(lateness))).toBeLessThan(20);
    expect(audit(railway, moves, [])).toEqual([]);
  });

  it('gives a run the same luck whatever happened before it', () => {
    const runTime = (moves: Move[]) =>
      moveOf(moves, 'arrived', 'H0800', 5)!.time - moveOf(moves, 'departed', 'H0800', 5)!.time;
    const times = [0, 1, 2, 3].map((seed) => {
      const calm = new Traffic(line, at('07:30'), [], seed).advance(at('09:00'));
      const upset = new Traffic(line, at('07:30'), [blockage(line, 'G..H', at('08:00'), at('08:04'))], seed);
      expect(runTime(upset.advance(at('09:00')))).toBe(runTime(calm));
      return runTime(calm);
    });
    expect(new Set(times).size).toBeGreaterThan(1);
  });
});

describe('at a blockage', () => {
  const closed = blockage(line, 'D..E', at('08:02'), at('08:30'));

  it('lets a train that is inside run on, and sends the next the second that it reopens', () => {
    const moves = new Traffic(line, at('07:50'), [closed], 1).advance(at('09:00'));
    expect(lateness(moveOf(moves, 'arrived', 'A0755', 4)!)).toBeLessThan(30);
    expect(moveOf(moves, 'departed', 'A0800', 4)!.time).toBe(at('08:30'));
  });

  it('queues metro trains at platforms, and main-line trains at signals too', () => {
    const running = (waitBetweenStations: boolean) => {
      const traffic = new Traffic(shuttleLine({ rules: { waitBetweenStations } }), at('07:50'), [closed], 1);
      traffic.advance(at('08:29'));
      return traffic.trains.filter(({ state, arriving }) => state === 'running' && arriving < traffic.now - 60);
    };
    expect(running(false)).toEqual([]);
    expect(running(true)).not.toEqual([]);
  });

  it('does not move a stalled train', () => {
    const train = line.timetable.day('2026-03-02').trips.find(({ id }) => id === 'A0800')!.duty;
    const moves = new Traffic(line, at('07:50'), [{ ...closed, tracks: [], stalled: [train] }], 1).advance(at('09:00'));
    expect(moves.filter((move) => move.train === train && move.time >= closed.start)[0]!.time).toBe(closed.end);
  });

  it('does not sit out an estimate once the line is really open', () => {
    const traffic = new Traffic(line, at('08:00'), [closed], 1);
    const hold = (working: Working) => holding('A0805', 3, 3000)(holding('A0800', 4, 3000)(working));
    traffic.follow(...planAt(line, at('08:00'), hold, [{ ...closed, end: at('08:56') }]));
    const moves = traffic.advance(at('09:00'));
    expect(moveOf(moves, 'departed', 'A0800', 4)!.time).toBe(at('08:30'));
    expect(moveOf(moves, 'departed', 'A0805', 3)!.time).toBeLessThan(at('08:32'));
  });

  it('passes trains at the loops of a single line, however late one is', () => {
    const singleLine = ({ network, ...rest }: Layout): Layout => ({
      ...rest,
      network: {
        ...network,
        tracks: network.sections.map(({ index, tracks }) => ({
          ...network.tracks[tracks[0]!]!,
          index: index as never,
          bothWays: true,
          oneAtATime: true,
        })),
        sections: network.sections.map((section) => ({ ...section, tracks: [section.index as never] })),
        platforms: network.platforms.map((platform) => ({
          ...platform,
          ends: platform.ends.map((end) => end.map((track) => network.tracks[track]!.section)) as never,
        })),
      },
    });
    const railway = shuttleLine({
      stations: 'ABCDE',
      interval: 600,
      run: 200,
      dwell: 100,
      last: '09:00',
      mode: 'rail',
      edit: singleLine,
    });
    const incidents = [blockage(railway, 'A..B', at('07:30'), at('08:10'))];
    const traffic = new Traffic(railway, at('06:50'), incidents, 1);
    expect(audit(railway, traffic.advance(at('13:00')), incidents)).toEqual([]);
    expect(unfinished(traffic)).toEqual([]);
  });
});

describe('by a plan', () => {
  it('holds a train until its planned departure', () => {
    const traffic = new Traffic(line, at('08:00'), [], 1);
    expect(traffic.follow(...planAt(line, at('08:00'), holding('A0800', 3, 100)))).toBe(0);
    expect(moveOf(traffic.advance(at('08:30')), 'departed', 'A0800', 3)!.time).toBe(at('08:05:40'));
  });

  it('keeps the booked order at a merge for a train a little late, but not for one far behind', () => {
    const firstAtC = (reopens: string) => {
      const traffic = new Traffic(junction, at('07:55'), [blockage(junction, 'A..C', at('07:55'), at(reopens))], 1);
      return arrivals(traffic.advance(at('09:00')))[0]!.step.serves!.trip.id;
    };
    expect(firstAtC('08:02:45')).toBe('a');
    expect(firstAtC('08:20')).toBe('b');
  });

  it.each([
    ['behind', -200],
    ['ahead of', 200],
  ])('picks up every train from a view that is %s the truth', (_, offset) => {
    const traffic = new Traffic(line, at('07:50'), [], 1);
    const moves = traffic.advance(at('08:10'));
    expect(traffic.follow(...planAt(line, at('08:10') + offset))).toBe(0);
    moves.push(...traffic.advance(at('11:00')));
    expect(moves).toMatchObject(
      new Traffic(line, at('07:50'), [], 1).advance(at('11:00')).map(({ train, time }) => ({ train, time })),
    );
  });

  /** A0800 and H0800 end at C and F, and each goes back as the other's trip. */
  const swapped = () => {
    const [problem, { vehicles }] = planAt(line, at('08:00'));
    const [down, up] = ['A0800', 'H0800'].map((trip) => vehicles.find(({ runs }) => serves(runs[0]!, trip))!);
    const turned = (own: Working, other: Working): Working => {
      const [first, last] = own.runs;
      const onward = other.runs.slice(5);
      return { ...own, runs: [first!, { ...last!, stabledAt: last!.arrival + 45 }, ...onward], resumes: other.resumes };
    };
    const workings = vehicles.map((each) =>
      each === down ? turned(down, up!) : each === up ? turned(up, down!) : each,
    );
    return { problem, plan: { vehicles: workings }, down: down!.id, up: up!.id };
  };

  it('turns trains short, and sends each on to the duty that it resumes', () => {
    const { problem, plan, down, up } = swapped();
    const traffic = new Traffic(line, at('08:00'), [], 1);
    traffic.follow(problem, plan);
    const moves = traffic.advance(at('11:00'));
    expect(moveOf(moves, 'departed', 'A0800', 3)).toBeUndefined();
    expect(moveOf(moves, 'departed', 'A0800', 6)!.train).toBe(up);
    const lastOfDuty = line.timetable
      .day('2026-03-02')
      .duties.find(({ id }) => id === up)!
      .trips.at(-1)!;
    expect(moveOf(moves, 'arrived', lastOfDuty.id, 7)!.train).toBe(down);
    expect(audit(line, moves, [])).toEqual([]);
  });

  it('counts the trains that have run past their turn, and leaves them their old work', () => {
    const { problem, plan, down } = swapped();
    const traffic = new Traffic(line, at('08:00'), [], 1);
    const moves = traffic.advance(at('08:05'));
    expect(traffic.follow(problem, plan)).toBe(2);
    moves.push(...traffic.advance(at('11:00')));
    expect(moveOf(moves, 'arrived', 'A0800', 7)!.train).toBe(down);
    expect(audit(line, moves, [])).toEqual([]);
  });

  it('stays safe and finishes the day, whatever is blocked and however stale or senseless the plans', () => {
    const trial = fc.record({
      seed: fc.nat(),
      stretch: fc.constantFrom('A..B', 'B..D', 'D..E', 'E..H', 'G..H'),
      minutes: fc.integer({ min: 1, max: 45 }),
      staleness: fc.integer({ min: -300, max: 900 }),
      interval: fc.constantFrom(150, 300),
    });
    const property = fc.property(trial, ({ seed, stretch, minutes, staleness, interval }) => {
      const railway = shuttleLine({ turnAt: ['C', 'F'], last: '09:00', interval });
      const incidents = [blockage(railway, stretch, at('08:00'), at('08:00') + minutes * 60)];
      const traffic = new Traffic(railway, at('06:50'), incidents, seed);
      const random = new Random(seed);
      const shuffled = (working: Working): Working => {
        const shift = random.below(900);
        return {
          ...working,
          runs: working.runs.map((run) => ({ ...run, departure: run.departure + shift, arrival: run.arrival + shift })),
        };
      };
      const moves = traffic.advance(at('08:10'));
      traffic.follow(...planAt(railway, traffic.now - staleness, shuffled));
      moves.push(...traffic.advance(at('08:30')));
      traffic.follow(...planAt(railway, at('08:25'), shuffled));
      moves.push(...traffic.advance(at('13:00')));
      expect(audit(railway, moves, incidents)).toEqual([]);
      expect(unfinished(traffic)).toEqual([]);
    });
    fc.assert(property, { seed: 1, numRuns: 30 });
  });
});
