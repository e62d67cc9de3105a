import { execFile } from 'node:child_process';
import { appendFile, mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { loadRailway } from '../../app/load-railway.ts';
import { Simulator } from '../../connectors/simulator/simulator.ts';
import { parseInstant } from '../../railway/time.ts';
import { dataPath, FEEDS } from '../data.ts';
import { rounded, type SuiteOptions, type SuiteResult } from '../suite.ts';
import type { Replayed } from './replay-once.ts';

const FEED = 'wmata-2026';
const EVENTS = 100_000;
const AIMS = { ofParsing: 0.1, time: 11, memory: 1.05 };

/** A simulated Washington, with positions every 15 s, through intake, the twin and the log; and then ten times as much. */
export async function replay({ seed, cases: fewer = EVENTS }: SuiteOptions): Promise<SuiteResult> {
  const feed = dataPath(FEED, 'gtfs.zip');
  const railway = await loadRailway(feed);
  const start = parseInstant(`${FEEDS[FEED]} 06:00`, railway.timeZone);
  const simulator = new Simulator(railway, { start, seed, incidents: [], positions: 15 });
  const folder = await mkdtemp(join(tmpdir(), 'turnback-'));
  const [file, script] = [join(folder, 'events.jsonl'), fileURLToPath(new URL('replay-once.js', import.meta.url))];
  const cases: (Replayed & { events: number })[] = [];
  try {
    let events = 0;
    for (const times of [1, 10]) {
      while (events < times * fewer) {
        const batch = simulator.advance(simulator.now + 60);
        await appendFile(file, batch.map((event) => `${JSON.stringify(event)}\n`).join(''));
        events += batch.length;
      }
      const { stdout } = await promisify(execFile)(process.execPath, [script, feed, file]);
      cases.push({ events, ...(JSON.parse(stdout) as Replayed) });
    }
  } finally {
    await rm(folder, { recursive: true });
  }
  const table = cases.map(({ events, accepted, seconds, parsingSeconds, peakMegabytes }) => ({
    events,
    accepted,
    'events a second': Math.round(events / seconds),
    'of JSON.parse': Math.round((1000 * parsingSeconds) / seconds) / 1000,
    time: rounded(seconds / cases[0]!.seconds),
    memory: rounded(peakMegabytes / cases[0]!.peakMegabytes),
  }));
  const large = table[1]!;
  const failures = [
    large['of JSON.parse'] < AIMS.ofParsing && `replay has ${large['of JSON.parse']} of the rate of JSON.parse`,
    large.time > AIMS.time && `ten times the events take ${large.time} times the time`,
    large.memory > AIMS.memory && `ten times the events take ${large.memory} times the memory`,
  ];
  return { cases, table, failures: failures.filter((failure) => failure !== false) };
}
