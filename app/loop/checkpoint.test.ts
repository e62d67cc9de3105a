import { expect, test } from 'vitest';
import { loadRailway } from '../load-railway.ts';
import { subjectOf } from './checkpoint.ts';

/** As version 0.1.0 stored it in its data folders. */
const RELEASED = 'fcbd095a55f4d8ff4099d5a390b379babef81983eadaec01415bfc3107e4a6a8';

const vienna = await loadRailway('vienna-u6');

test('a journal that an earlier version stored for the example still opens', () => {
  expect(subjectOf(vienna, null)).toMatchObject({ railway: 'Vienna U6', layout: RELEASED });
});

test.each([{ runExtensionShare: 0.5 }, { waitAtPasses: false }, { headwayOnExit: false }, { splitTrips: false }])(
  'but not under %j',
  (rule) => {
    expect(subjectOf({ ...vienna, rules: { ...vienna.rules, ...rule } }, null).layout).not.toBe(RELEASED);
  },
);
