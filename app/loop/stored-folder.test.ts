import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { gunzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import type { TwinOutput } from '../../railway/events.ts';
import { parseInstant } from '../../railway/time.ts';
import { USUAL_BRIEF, type Brief } from '../../twin/settings.ts';
import { adoptedPlans } from '../closed-loop.ts';
import { loadRailway } from '../load-railway.ts';
import { Loop } from '../loop.ts';
import { openStream } from '../open-stream.ts';
import { scratch } from '../testing/cli.ts';

/** Version 0.1.0 simulated this railway until 08:09, with a blockage open and its plan in force. */
const fixture = fileURLToPath(new URL('testing/format-1', import.meta.url));
const railway = await loadRailway(join(fixture, 'gtfs'));

async function reopen(brief: Brief, onOutput?: (output: TwinOutput) => void): Promise<Loop> {
  const folder = scratch();
  for (const file of readdirSync(join(fixture, 'data'))) {
    writeFileSync(join(folder, file.replace('.gz', '')), gunzipSync(readFileSync(join(fixture, 'data', file))));
  }
  const replan = { policy: 'hold', work: 0, latency: 10, obeyed: true, brief } as const;
  return Loop.open(railway, await openStream(folder), { clock: 'caller', replan, onOutput });
}

test('a data folder of the first release opens, and the twin plans on from the plan that it holds', async () => {
  const outputs: TwinOutput[] = [];
  const loop = await reopen(USUAL_BRIEF, (output) => outputs.push(output));
  const data = { incident: 'detected-1', duration: '40m' };
  const time = '2026-03-02 08:09:00';
  await loop.receive({ specversion: '1.0', id: '1', source: 'desk', type: 'incident.updated', time, data });
  await loop.advance(parseInstant(time, railway.timeZone) + 30);
  const report = await loop.finish();
  await loop.close();
  expect(report).toMatchObject({ rejected: 0, plans: 2, incidents: [{ id: 'detected-1', state: 'confirmed' }] });
  const [plan] = adoptedPlans(outputs);
  expect(plan!.situation.amendments).toEqual([]);
  expect(plan!.vehicles.flatMap(({ runs }) => runs).every(({ stops }) => stops)).toBe(true);
});

test('but not for plans of another kind', async () => {
  await expect(reopen({ ...USUAL_BRIEF, recoveryWithin: 600 })).rejects.toThrow('other weights, measures, pins');
});
