import { expect, test } from 'vitest';
import { railwayFromGrid, shuttleLine } from '../../railway/testing/lines.ts';
import { Rig } from '../testing/rig.ts';

test('a ring trip is cancelled as far as the station that it began at', () => {
  const positions = { A: [0, 0], B: [1, 0], C: [1, 1], D: [0, 1] } as const;
  const ring = railwayFromGrid('trip A B C D A\nround 08:00 08:03 08:06 08:09 08:12', { positions });
  const rig = new Rig(ring, '07:50');
  rig.send('07:55', 'trip.cancelled', { trip: 'round', from: 'C', until: 'A' });
  expect(rig.twin.report().kpis.cancelledRuns).toBe(2);
});

test('stations in the wrong order are refused', () => {
  const rig = new Rig(shuttleLine(), '07:50');
  rig.send('07:55', 'trip.cancelled', { trip: 'A0800', from: 'D', until: 'B' });
  expect(rig.data('event.rejected')).toMatchObject([{ message: 'trip "A0800" does not go through "B" after "D"' }]);
});
