import { expect, test } from 'vitest';
import type { Ends, Stream } from '../../infra/stream/stream.ts';
import { TOPICS } from '../../railway/events.ts';
import { trimLog } from './trim.ts';

test('the log is trimmed to the last mark that is old enough, but not past history, and never its editions', async () => {
  const trimmed: Record<string, number> = {};
  const stream = { trim: async (topic, before) => void (trimmed[topic] = before) } as Stream;
  const marks = [1, 2, 3].map((hour) => ({
    at: 3600 * hour,
    ends: Object.fromEntries(TOPICS.map((topic) => [topic, 100 * hour])) as Ends,
  }));
  expect([await trimLog(stream, marks, 3599), { ...trimmed }]).toEqual([marks, {}]);
  expect(await trimLog(stream, marks, 9000, { calls: 150, journal: 999 })).toEqual(marks.slice(1));
  expect(trimmed).toEqual({
    journal: 200,
    requests: 200,
    incidents: 200,
    plans: 200,
    kpis: 200,
    calls: 150,
    rejected: 200,
  });
});
