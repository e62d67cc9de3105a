import { expect, test } from 'vitest';
import type { Rejection } from '../../railway/events.ts';
import type { IncidentSummary } from '../../railway/incident-summary.ts';
import { shuttleLine } from '../../railway/testing/lines.ts';
import { Rig } from '../testing/rig.ts';

test('closed incidents can be merged, though never in a chain, and parted again or excluded', () => {
  const rig = new Rig(shuttleLine(), '04:00');
  for (const incident of 'abc')
    rig.send('04:00', 'incident.declared', { incident, kind: 'closed-station', station: 'B', duration: '1m' });
  const amend = (data: object) => {
    const [{ topic, event }] = rig.send('09:00', 'incident.amended', data) as [(typeof rig.outputs)[0]];
    return topic === 'rejected' ? (event.data as Rejection).message : (event.data as IncidentSummary);
  };
  expect(amend({ incident: 'b', mergeInto: 'a' })).toMatchObject({ mergedInto: { id: 'a' } });
  expect(amend({ incident: 'c', mergeInto: 'b' })).toMatch(/itself merged/);
  expect(amend({ incident: 'a', mergeInto: 'c' })).toMatch(/merge "b" elsewhere first/);
  expect(amend({ incident: 'b', mergeInto: 'b', excluded: true, author: 'desk 2' })).toMatchObject({
    mergedInto: null,
    excluded: true,
    amendments: [
      { author: 'test' },
      { author: 'desk 2', field: 'excluded' },
      { field: 'mergedInto', from: 'a', to: '' },
    ],
  });
});
