import { expect, test } from 'vitest';
import { at, shuttleLine } from '../../railway/testing/lines.ts';
import { blockage } from '../../railway/testing/plans.ts';
import { Rig } from '../testing/rig.ts';

const line = shuttleLine({ turnAt: ['C', 'F'] });
const fault = { incident: 'i', kind: 'blockage', between: ['D', 'E'], duration: '20m' };

test('a declared incident is confirmed at once, and is revised, cleared and closed', () => {
  const rig = new Rig(line, '08:00');
  rig.send('08:00', 'incident.declared', fault);
  rig.send('08:10', 'incident.updated', { incident: 'i', duration: '40m', cause: 'points' });
  rig.send('08:35', 'incident.cleared', { incident: 'i' });
  rig.wait('08:40');
  expect(rig.story('incident')).toEqual([
    '08:00:00 confirmed',
    '08:10:00 revised',
    '08:35:00 clearing',
    '08:35:10 closed',
  ]);
  const expectedEnd = '2026-03-02T08:40:00+01:00';
  expect(rig.twin.report().incidents).toMatchObject([{ id: 'i', cause: 'points', expectedEnd, regained: null }]);
});

test('it absorbs a detected one at the same place, keeping when that was found', () => {
  const rig = new Rig(line, '07:30').simulate({ incidents: [blockage(line, 'D..E', '08:00', '25m')] }).run('08:08');
  const [detected] = rig.twin.report().incidents;
  rig.send('08:08', 'incident.declared', fault);
  const { detectedAt, trains } = detected!;
  expect(rig.run('08:20').twin.report().incidents).toMatchObject([{ id: 'i', declared: true, detectedAt, trains }]);
});

test('the queue at a declared blockage is no further incident, and shows when it outlasts its stated end', () => {
  // Long enough for some trains to keep moving: a feed that falls silent shows nothing.
  const long = shuttleLine({ stations: 'ABCDEFGHIJKLMNOPQRST' });
  const rig = new Rig(long, '07:30').simulate({ incidents: [blockage(long, 'D..E', '08:00', '30m')] }).run('08:00');
  rig.send('08:00', 'incident.declared', fault);
  expect(rig.run('08:35').story('incident')).toEqual([
    '08:00:00 confirmed',
    expect.stringMatching(/^08:2[01].* revised/),
    '08:30:10 clearing',
  ]);
});

test('one that is declared for later is planned for from an hour before', () => {
  const rig = new Rig(line, '07:00', { replan: true });
  rig.send('07:00', 'incident.declared', { ...fault, start: '2026-03-02 09:00' });
  rig.wait('08:01');
  expect(rig.situation(0).now).toBe(at('08:00'));
});

test('the cause of a closed incident can be amended, and the author and the old cause are kept', () => {
  const rig = new Rig(line, '08:00');
  const reasonFor = (type: string) =>
    rig.send(rig.now, type, { incident: 'i', cause: 'points' }, 'analyst')[0]!.event.data;
  rig.send('08:00', 'incident.declared', { ...fault, cause: 'signalling' });
  expect(reasonFor('incident.amended')).toMatchObject({ reason: 'incident-open' });
  rig.wait('09:00');
  expect(reasonFor('incident.updated')).toMatchObject({ reason: 'incident-closed' });
  expect(reasonFor('incident.amended')).toMatchObject({
    cause: 'points',
    amendments: [{ author: 'analyst', from: 'signalling', to: 'points' }],
  });
});
