import { expect, test } from 'vitest';
import type { CallsRecorded } from '../../railway/kpis/call-record.ts';
import { at, shuttleLine } from '../../railway/testing/lines.ts';
import { blockage } from '../../railway/testing/plans.ts';
import { Rig } from '../testing/rig.ts';

const line = shuttleLine({ turnAt: ['C', 'F'] });

/** In seconds: how far out the forecast was, and the present delay carried forward, for the calls made by a later time. */
function errorsBy(rig: Rig, until: string) {
  const { trains } = rig.twin.forecast();
  const made = rig
    .run(until)
    .data<CallsRecorded>('calls.recorded')
    .flatMap(({ calls }) => calls);
  const errors = trains.flatMap(({ calls, delaySeconds }) =>
    calls.flatMap(({ trip, call, expected, timetabled }) => {
      const actual = Date.parse(
        made.find((each) => each.trip === trip && each.call === call && each.actual)?.actual ?? '',
      );
      return actual ? [[Date.parse(expected) - actual, Date.parse(timetabled) + 1000 * delaySeconds - actual]] : [];
    }),
  );
  expect(errors.length).toBeGreaterThan(30);
  const [forecast, carried] = [0, 1].map(
    (by) => errors.reduce((sum, each) => sum + Math.abs(each[by]!) / 1000, 0) / errors.length,
  );
  return { forecast: forecast!, carried: carried! };
}

test('on a calm morning, trains come when they are expected', () => {
  expect(errorsBy(new Rig(line, '07:30').simulate().run('08:00'), '08:30').forecast).toBeLessThan(15);
});

test.each([false, true])(
  'a blockage holds up the queue behind it, and the trips after the turn (with a plan: %s)',
  (replan) => {
    const rig = new Rig(line, '07:40', { replan })
      .simulate({ incidents: [blockage(line, 'D..E', '08:00', '15m')] })
      .run('08:00');
    rig.send('08:00', 'incident.declared', { incident: 'a', kind: 'blockage', between: ['D', 'E'], duration: '15m' });
    const { forecast, carried } = errorsBy(rig.run('08:03', { latency: 10 }), '08:45');
    expect(forecast).toBeLessThan(carried / 2);
  },
);

test('it learns how long a leg really takes', () => {
  const rig = new Rig(line, '08:00');
  for (const start of ['08:00', '08:10', '08:20', '08:30']) {
    const data = { train: start, trip: `A${start.replace(':', '')}` };
    rig.send(at(start) + 90, 'train.arrived', { ...data, station: 'B' });
    if (start === '08:30') break;
    rig.send(at(start) + 90 + 200, 'train.arrived', { ...data, station: 'C' });
    // Or it would still be on the platform.
    rig.send(at(start) + 400, 'train.positioned', { ...data, from: 'C', to: 'C', fraction: 1, inService: false });
  }
  const [next] = rig.twin.forecast().trains.find(({ train }) => train === '08:30')!.calls;
  expect(next).toMatchObject({
    station: 'C',
    timetabled: '2026-03-02T08:33:30+01:00',
    // Of the 80 s that three trains lost, 60% is a habit, and 3/13 of the rest is today's.
    expected: '2026-03-02T08:34:25+01:00',
  });
});

test('a train waits out closures that follow one another, in whichever order they were declared', () => {
  const rig = new Rig(line, '08:00');
  const closure = { kind: 'blockage', between: ['B', 'C'], duration: '10m' };
  rig.send('08:00', 'incident.declared', { ...closure, incident: 'later', start: '2026-03-02 08:10' });
  rig.send('08:00', 'incident.declared', { ...closure, incident: 'sooner', start: '2026-03-02 08:00' });
  rig.send('08:01:30', 'train.arrived', { train: 'x', trip: 'A0800', station: 'B' });
  const [next] = rig.twin.forecast().trains.find(({ train }) => train === 'x')!.calls;
  expect(next).toMatchObject({ station: 'C', expected: expect.stringContaining('T08:21') });
});
