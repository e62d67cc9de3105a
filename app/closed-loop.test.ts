import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { readIncidents } from '../connectors/incidents/read-incidents.ts';
import type { Simulator } from '../connectors/simulator/simulator.ts';
import type { JournalEntry, TwinOutput } from '../railway/events.ts';
import { incidentFrom } from '../railway/incident-from.ts';
import type { Incident } from '../railway/incident.ts';
import type { Railway } from '../railway/railway.ts';
import { parseInstant, type Seconds } from '../railway/time.ts';
import { USUAL_BRIEF } from '../twin/settings.ts';
import { Twin } from '../twin/twin.ts';
import { adoptedPlans, runClosedLoop, type Trial } from './closed-loop.ts';
import { loadRailway } from './load-railway.ts';
import { openStream } from './open-stream.ts';
import { publicData, scratch } from './testing/cli.ts';

async function example(name: string, file: string): Promise<[Railway, Incident[]]> {
  const railway = await loadRailway(name);
  const path = fileURLToPath(new URL(`../examples/${name}/incidents/${file}.yaml`, import.meta.url));
  return [railway, await readIncidents(path, railway)];
}

/** Runs until so long after the last incident, and sees that every plan was followed and no train was lost or jammed. */
async function run(railway: Railway, incidents: Incident[], after: Seconds, more: Partial<Trial> = {}) {
  const start = Math.min(...incidents.map((each) => each.start));
  const until = Math.max(...incidents.map(({ end }) => end)) + after;
  const outputs: TwinOutput[] = [];
  let trains: Simulator['trains'] = [];
  const trial = { start, until, incidents, seed: 1, policy: 'contingency', work: 0, ...more } as const;
  const report = await runClosedLoop(railway, trial, (tick) => {
    outputs.push(...tick.outputs);
    trains = tick.simulator.trains;
  });
  expect(outputs.filter(({ event }) => event.type === 'plan.failed')).toEqual([]);
  expect(report).toMatchObject({ misses: 0, rejected: 0, measured: { unmatchedReports: 0 } });
  expect(report.measured.trains.lost).toBeUndefined();
  const jammed = trains.filter(
    ({ state, work: [next] }) => state !== 'stabled' && next && next.departure < trial.until - 600,
  );
  expect(jammed.map(({ id }) => id)).toEqual([]);
  const measures = adoptedPlans(outputs).flatMap((plan) => plan.measures.map(({ measure }) => measure));
  return { report, trains, measures };
}

test('Vienna U6 works round a closed track on the other, regains its timetable, and replays to one state', async () => {
  const [railway, incidents] = await example('vienna-u6', 'scenario-1');
  const data = scratch();
  const { report, measures } = await run(railway, incidents, 5400, { data });
  expect(measures).toContain('single-line');
  expect(report).toMatchObject({ incidents: [{ state: 'closed' }], kpis: { timetableRegained: true } });

  const [stream, twin] = [await openStream(data), new Twin(railway, { replan: true })];
  for await (const { event, offset } of stream.read('journal')) twin.apply(event as JournalEntry, offset);
  await stream.close();
  expect(twin.report().stateHash).toBe(report.stateHash);
});

test("Beijing's ring keeps moving through a power failure", async () => {
  const { report } = await run(...(await example('beijing-line-2', 'power-failure')), 600);
  expect(report.incidents[0]).toMatchObject({ kind: 'blockage', clearedAt: expect.any(String) });
});

test('the Dutch network turns trains on both sides of a blockage', async () => {
  // While the blockage is expected to be short, passengers on a half-hourly service do better by waiting.
  const brief = { ...USUAL_BRIEF, planFor: 'latest' } as const;
  const { measures } = await run(...(await example('dutch-network', 'heeze-maarheeze')), 1800, { brief });
  expect(measures).toContain('turn-short');
});

test.for(['resumes', 'limps', 'pushed'] as const)(
  "a train fails in Hyderabad's peak, and %s",
  async (ending, context) => {
    const railway = await loadRailway(publicData(context, 'hyderabad-2026/gtfs.zip'), { routes: ['RED'] });
    const fields = {
      kind: 'failed-train',
      train: '0114-1',
      ending,
      start: '2026-01-14 08:30',
      duration: '10m',
    } as const;
    const { report, trains } = await run(railway, [incidentFrom(railway, fields, 'failure')], 1080, { policy: 'hold' });
    const withdrawn = ending !== 'resumes';
    expect(report.incidents).toMatchObject([{ kind: 'failed-train', clearedAt: expect.any(String) }]);
    const { state, work } = trains.find(({ id }) => id === '0114-1')!;
    expect(state === 'stabled' && work.length === 0).toBe(withdrawn);
  },
);

test('the Elizabeth line keeps near its times with its units on their platforms, and raises no alarm', async (context) => {
  const railway = await loadRailway(publicData(context, 'ras2022-elizabeth-line/base'));
  const start = parseInstant('2022-05-24 07:00', railway.timeZone);
  const { report, trains } = await run(railway, [], 0, { start, until: start + 3 * 3600 });
  expect(report).toMatchObject({ incidents: [], kpis: { punctuality: 1, cancelledRuns: 0 } });
  expect(trains.some(({ state, work }) => state === 'standing' && work[0]?.serves?.call === 1)).toBe(true);
});
