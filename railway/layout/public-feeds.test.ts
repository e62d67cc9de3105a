import { expect, test } from 'vitest';
import { publicData } from '../../app/testing/cli.ts';
import { readGtfs } from '../../connectors/gtfs/read-gtfs.ts';
import { checkPlan } from '../check/check.ts';
import { findEnds, stretchBetween } from '../places.ts';
import { situationAt } from '../plan/booked.ts';
import { problemOf } from '../plan/problem.ts';
import { timetablePlan } from '../testing/plans.ts';
import { parseInstant } from '../time.ts';
import { buildRailway } from '../timetable/build-railway.ts';
import { inferLayout } from './infer-layout.ts';

/** `tracks` gives neighbouring stations, with the number of tracks expected between them. */
const FEEDS = [
  {
    feed: 'bart-2019',
    times: ['2019-08-07 08:00', '2019-03-10 00:30', '2019-11-03 08:30'],
    tracks: [
      ['Embarcadero', 'West Oakland', 2],
      ['MCAR', '19TH', 4],
    ],
  },
  { feed: 'caltrain-2023', times: ['2023-11-07 17:05', '2023-11-05 00:30'], tracks: [['sunnyvale', 'lawrence', 4]] },
  { feed: 'caltrain-2024-07', times: ['2024-07-12 12:09'], tracks: [['san_mateo', 'burlingame', 2]] },
  { feed: 'hyderabad-2026', times: ['2026-01-14 05:55', '2026-01-14 18:00'], tracks: [['AME', 'MUN', 2]] },
  {
    feed: 'madrid-metro-2021',
    times: ['2021-03-10 08:00', '2021-03-28 00:30'],
    tracks: [['Puerta del Sol', 'Gran Via', 2]],
  },
  { feed: 'wmata-2026', times: ['2026-05-06 08:00'], tracks: [['STN_C07', 'STN_D03_F03', 2]] },
  {
    feed: 'nyc-subway-2018',
    times: ['2018-07-11 23:45'],
    tracks: [
      ['121', '122', 4],
      ['L10', 'L11', 2],
    ],
  },
] as const;

test.for(FEEDS)(
  '$feed gets the expected tracks, and runs to time on them',
  async ({ feed, times, tracks }, context) => {
    const { schedule } = await readGtfs(publicData(context, `${feed}/gtfs.zip`));
    const railway = buildRailway(schedule, inferLayout(schedule, { crossovers: 'timetable' }).layout);
    for (const [first, second, count] of tracks) {
      const [a, b] = findEnds(railway.network, first, second);
      expect(stretchBetween(railway.network, a.index, b.index).tracks).toHaveLength(count);
    }
    for (const time of times) {
      const problem = problemOf(railway, situationAt(railway, parseInstant(time, railway.timeZone), []));
      expect(problem.situation.vehicles).not.toHaveLength(0);
      expect(checkPlan(problem, timetablePlan(problem)), time).toEqual({ violations: [], inherited: [] });
    }
  },
);
