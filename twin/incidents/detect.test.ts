import { describe, expect, test } from 'vitest';
import type { JournalEntry } from '../../railway/events.ts';
import { at, railwayFromGrid, shuttleLine } from '../../railway/testing/lines.ts';
import { blockage } from '../../railway/testing/plans.ts';
import { km, Rig } from '../testing/rig.ts';
import type { IncidentSummary } from '../../railway/incident-summary.ts';

const line = shuttleLine({ turnAt: ['C', 'F'] });
const changes = (rig: Rig) => rig.story('incident').map((entry) => entry.slice(9));
const seconds = (time: string | null) => Date.parse(time!) / 1000;

describe('on a metro', () => {
  test.each([
    ['arrivals and departures', {}, '08:03:30'],
    ['positions too', { positions: 15 }, '08:02:15'],
    ['a feed that loses, repeats and delays reports', { faults: { drop: 0.05, repeat: 0.05, delay: 30 } }, '08:03:30'],
  ])('with %s, an undisturbed morning has no incident, and a blockage is one', (_, feed, soonest) => {
    expect(new Rig(line, '07:00').simulate(feed).run('10:00').twin.report().incidents).toEqual([]);
    const incidents = [blockage(line, 'D..E', '08:00', '25m')];
    const [incident, ...others] = new Rig(line, '07:00')
      .simulate({ ...feed, incidents })
      .run('08:40')
      .twin.report().incidents;
    expect([incident!.stations.toSorted(), incident!.tracks.length, others]).toEqual([['D', 'E'], 2, []]);
    // The first trains are due to leave at 08:01, and the feed must speak again once they have waited long enough.
    expect(seconds(incident!.confirmedAt) - at(soonest)).toSatisfy((lag: number) => lag >= 0 && lag <= 100);
    expect(seconds(incident!.clearedAt) - at('08:25')).toSatisfy((lag: number) => lag >= 0 && lag <= 150);
  });

  test('one closed track stays one track, and only the head of the queue is named', () => {
    const both = blockage(line, 'D..E', '08:00', '12m');
    const rig = new Rig(line, '07:30')
      .simulate({ incidents: [{ ...both, tracks: both.tracks.slice(0, 1) }] })
      .run('08:11');
    expect(rig.twin.report().incidents).toMatchObject([
      { stations: ['D', 'E'], tracks: ['D-E/1'], trains: [expect.any(String)] },
    ]);
    expect(rig.twin.report().kpis.trains).toMatchObject({ stalled: 1, held: expect.any(Number) });
  });

  test('trains that face each other across several sections show one blockage of them all', () => {
    const sparse = shuttleLine({ stations: 'ABCDEFGHIJKLMNOP', interval: 600 });
    const incidents = [blockage(sparse, 'C..F', '08:00', '25m')];
    const rig = new Rig(sparse, '07:30').simulate({ incidents }).run('08:15');
    const [incident, ...others] = rig.twin.report().incidents;
    expect([incident!.stations.toSorted(), incident!.tracks.length, others]).toEqual([['C', 'F'], 6, []]);
  });

  test('a short stop is suspected, and dismissed', () => {
    const rig = new Rig(line, '07:30').simulate({ incidents: [blockage(line, 'D..E', '08:00', '3m30s')] }).run('08:30');
    expect(changes(rig).filter((change) => change !== 'revised')).toEqual(['suspected', 'dismissed']);
  });

  test('the estimate is extended before it runs out, though the plan holds every train until then', () => {
    const rig = new Rig(line, '07:30', { replan: true }).simulate({
      incidents: [blockage(line, 'D..E', '08:00', '50m')],
    });
    rig.run('08:49', { latency: 10 });
    const told = rig.outputs.filter(({ event }) => /^incident\.(confirmed|revised)/.test(event.type));
    const ends = told.map(({ event }) => seconds((event.data as IncidentSummary).expectedEnd));
    expect(new Set(ends).size).toBeGreaterThan(2);
    expect(told.slice(1).every(({ event }, n) => seconds(event.time) < ends[n]!)).toBe(true);
    expect(rig.twin.report().incidents).toMatchObject([{ state: 'confirmed' }]);
  });

  test('a feed that falls silent is no incident, nor is the first report after it', () => {
    const rig = new Rig(line, '07:30')
      .simulate()
      .run('08:00')
      .run('08:20', { heard: () => false });
    expect(rig.twin.report().kpis.feeds).toMatchObject([{ state: 'stale' }]);
    expect(rig.data('feed.stale')).toMatchObject([
      { source: 'simulator', trains: ['0302-5', '0302-6', '0302-7', '0302-8'] },
    ]);
    expect(rig.run('08:40').story('incident')).toEqual([]);
  });

  test('a feed that covers only some stations raises no alarm at the others, and still shows a blockage', () => {
    const long = shuttleLine({ stations: 'ABCDEFGHIJKLM' });
    const heard = ({ data }: JournalEntry) => 'AEIM'.includes((data as { station: string }).station);
    const incidents = [blockage(long, 'F..G', '09:00', '25m')];
    const rig = new Rig(long, '07:30').simulate({ incidents }).run('09:00', { heard });
    expect(rig.story('incident')).toEqual([]);
    const [incident, ...others] = rig.run('09:20', { heard }).twin.report().incidents;
    expect([incident!.stations.toSorted(), others]).toEqual([['E', 'I'], []]);
  });

  test('a blockage that was widened to a train held up for another reason narrows again when that one moves', () => {
    const long = shuttleLine({ stations: 'ABCDEFGHIJKLMNOP' });
    const incidents = [blockage(long, 'D..E', '08:00', '40m'), blockage(long, 'H..I', '08:06', '6m')];
    const rig = new Rig(long, '07:30').simulate({ incidents });
    expect(rig.run('08:11:50').twin.report().incidents[0]!.stations).toContain('I');
    const [incident, ...others] = rig.run('08:16').twin.report().incidents;
    expect([incident!.state, incident!.stations.toSorted(), others]).toEqual(['confirmed', ['D', 'E'], []]);
  });

  test('a train that stops reporting while others run through its place is lost', () => {
    const train = line.timetable.day('2026-03-02').trips.find(({ id }) => id === 'A0755')!.duty;
    const heard = ({ data }: JournalEntry) => (data as { train: string }).train !== train;
    const rig = new Rig(line, '07:30').simulate().run('07:59').run('08:30', { heard });
    expect(rig.twin.report().kpis.trains).toMatchObject({ lost: 1 });
    expect(rig.twin.report().incidents.filter(({ state }) => state !== 'closed')).toEqual([]);
  });
});

describe('on a main line, with a position each minute', () => {
  const grid = ['trip A B C D', '1 08:00 08:10 08:20 08:30', '2 08:30 08:20 08:10 08:00', '3 08:04 08:14 08:24 08:34'];
  const railway = railwayFromGrid(grid.join('\n'), {
    mode: 'rail',
    positions: { A: [0, 0], B: [10, 0], C: [20, 0], D: [30, 0] },
  });

  /** Each function gives a train's kilometre at so many minutes after eight, or null if it does not report. */
  function watch(trains: Record<string, (minute: number) => number | null>, from = 0, until = 40): Rig {
    const rig = new Rig(railway, '07:00', { replan: true });
    for (let minute = from; minute <= until; minute++) {
      for (const [train, kilometre] of Object.entries(trains)) {
        const east = kilometre(minute);
        if (east !== null) rig.send(at('08:00') + 60 * minute, 'train.positioned', { train, trip: train, ...km(east) });
      }
    }
    return rig;
  }
  const stopping = (stop: number, minutes: number) => (minute: number) =>
    Math.min(minute, Math.max(stop, minute - minutes));
  const back = (minute: number) => Math.max(0, 30 - minute);

  test('a train that stands between stations is stalled, until it moves', () => {
    const rig = watch({ 1: stopping(14, 15), 2: back }, 0, 44);
    expect(rig.story('incident').slice(0, 3)).toEqual([
      '08:17:10 suspected',
      '08:23:10 confirmed',
      '08:30:10 clearing',
    ]);
    expect(rig.twin.report().incidents).toMatchObject([{ stations: ['B', 'C'], trains: ['1'] }]);
    const { incidents, vehicles } = rig.situation(0);
    expect(incidents[0]!.stalled).toEqual([vehicles.find(({ train }) => train === '1')!.id]);
  });

  test('a receiver that sticks for five minutes confirms nothing', () => {
    expect(
      watch({ 1: (minute) => (minute > 14 && minute < 20 ? 14 : Math.min(minute, 30)) }).twin.report().incidents,
    ).toEqual([]);
  });

  test.each([
    ['waiting at the origin', { 1: (minute: number) => Math.min(30, Math.max(0, minute - 5)) }, -40],
    ['a train that vanishes', { 1: (minute: number) => (minute > 14 ? null : minute), 2: back }, 0],
    ['a receiver stuck since before the trip', { 1: () => 14, 2: (minute: number) => Math.min(30, back(minute)) }, -40],
  ])('%s is no incident', (_, trains, from) => {
    expect(watch(trains, from).story('incident')).toEqual([]);
  });

  test('a train that leaves its origin 20 minutes late is a late start once it has left, and never a blockage', () => {
    const rig = watch({ 1: (minute) => Math.max(0, minute - 20) }, -40);
    expect(rig.story('incident').slice(0, 2)).toEqual(['08:21:00 confirmed', '08:21:00 clearing']);
    expect(rig.twin.report().incidents).toMatchObject([{ kind: 'late-start', stations: ['A'] }]);
  });

  test('when every train freezes at once, the feed is at fault', () => {
    const frozen = (run: (minute: number) => number) => (minute: number) => run(Math.min(minute, 12));
    const rig = watch(
      { 1: frozen((minute) => minute), 2: frozen(back), 3: frozen((minute) => Math.max(0, minute - 4)) },
      0,
      28,
    );
    expect(rig.story('incident')).toEqual([]);
    expect(rig.twin.report().kpis.feeds).toMatchObject([{ state: 'frozen' }]);
  });
});
