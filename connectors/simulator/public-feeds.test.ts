import { expect, test } from 'vitest';
import { loadRailway } from '../../app/load-railway.ts';
import { publicData } from '../../app/testing/cli.ts';
import { parseInstant } from '../../railway/time.ts';
import { audit } from './testing/audit.ts';
import { blockage } from './testing/trials.ts';
import { Traffic } from './traffic.ts';

const FEEDS = [
  ['bart-2019', '2019-08-07', 'Embarcadero..West Oakland'],
  ['caltrain-2023', '2023-11-07', 'Hillsdale..Belmont'],
  ['caltrain-2024-07', '2024-07-12', 'Hillsdale..Belmont'],
  ['hyderabad-2026', '2026-01-14', 'Panjagutta..Khairatabad'],
  ['madrid-metro-2021', '2021-03-10', 'Retiro..Banco de España'],
  ['nyc-subway-2018', '2018-07-11', 'Clark St..Borough Hall'],
  ['wmata-2026', '2026-05-06', 'Rosslyn..Foggy Bottom-GWU'],
] as const;

test.for(FEEDS)(
  '%s runs safely, to time when calm and with no deadlock when blocked',
  async ([feed, date, stretch], context) => {
    const railway = await loadRailway(publicData(context, `${feed}/gtfs.zip`));
    const start = parseInstant(`${date} 08:00`, railway.timeZone);

    const calm = new Traffic(railway, start, [], 1).advance(start + 3600);
    const late = calm.filter(({ kind, time, step }) => kind === 'arrived' && time - step.arrival >= 120);
    expect(late).toEqual([]);
    expect(audit(railway, calm, [])).toEqual([]);

    const incidents = [blockage(railway, stretch, start + 300, start + 1800)];
    const traffic = new Traffic(railway, start, incidents, 1);
    const moves = traffic.advance(start + 2 * 3600);
    expect(audit(railway, moves, incidents)).toEqual([]);
    expect(moves.some(({ kind, time, step }) => kind === 'arrived' && time - step.arrival > 600)).toBe(true);
    const overdue = traffic.trains.filter(({ work }) => work[0] && work[0].departure < traffic.now - 3000);
    expect(overdue.map(({ id }) => id)).toEqual([]);
  },
);

test('an empty train with a long way to go does not wait for an opposing one at its far end', async (context) => {
  const railway = await loadRailway(publicData(context, 'ras2022-elizabeth-line/base'));
  const start = parseInstant('2022-01-01 19:45', railway.timeZone);
  const moves = new Traffic(railway, start, [], 1).advance(start + 5400);
  const toDepot = moves.filter(({ kind, step }) => kind === 'arrived' && step.serves?.trip.id === '5Y10RO');
  expect(toDepot).toHaveLength(40);
  expect(toDepot.filter(({ time, step }) => time - step.arrival >= 120)).toEqual([]);
  expect(audit(railway, moves, [])).toEqual([]);
});
