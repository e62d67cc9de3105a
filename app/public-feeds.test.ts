import { expect, test } from 'vitest';
import { layoutOf } from '../connectors/railway-file/read-railway-file.ts';
import { railwaySchema } from '../connectors/railway-file/schema.ts';
import { railwayFileText } from '../connectors/railway-file/write-railway-file.ts';
import { parseYaml } from '../connectors/text/yaml-file.ts';
import { inferRailway } from './load-railway.ts';
import { describeRailway } from './railway-description.ts';
import { publicData } from './testing/cli.ts';

// The counts are those published with each data set.
test.for([
  ['bart-2019', '2019-08-07', { trips: 1112, calls: 15_274 }],
  ['caltrain-2023', '2023-11-07', { trips: 104, calls: 1788 }],
  ['caltrain-2024-07', '2024-07-12', { trips: 104, calls: 1788 }],
  ['hyderabad-2026', '2026-01-14', { trips: 1062, calls: 23_173, duties: 70 }],
  ['madrid-metro-2021', '2021-03-10', { trips: 6425 }],
  ['nyc-subway-2018', '2018-07-11', { trips: 6831, calls: 190_961 }],
  ['wmata-2026', '2026-05-06', { trips: 1690, calls: 41_009 }],
] as const)('%s has all its trips, and its layout survives railway.yaml', async ([name, date, counts], context) => {
  const { railway, schedule, layout } = await inferRailway(publicData(context, `${name}/gtfs.zip`), {});
  expect(describeRailway(railway, schedule, { date, listExceptions: true })).toMatchObject(counts);

  const text = railwayFileText({ name, timetable: 'gtfs.zip', routes: [], layout, assumptions: [] });
  expect(layoutOf(parseYaml(name, text, railwaySchema, { scalarsAsText: true }))).toEqual(layout);
});
