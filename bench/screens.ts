import { once } from 'node:events';
import { mkdtemp, rm } from 'node:fs/promises';
import { get, type IncomingMessage } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { loadRailway } from '../app/load-railway.ts';
import { Simulator } from '../connectors/simulator/simulator.ts';
import type { Graph, RailwayMap } from '../dashboards/room/frame.ts';
import { parseInstant, type Seconds } from '../railway/time.ts';
import { dataPath, FEEDS } from './data.ts';
import { openChromium } from './rig/chromium.ts';
import { Served } from './rig/served.ts';
import { median, rounded, type SuiteResult } from './suite.ts';

const FEED = 'nyc-subway-2018';
const LEAST_FRAMES_A_SECOND = 30;
const SLOW_BROWSERS = 100;
/** With slow browsers and without, in turn. Each feeds a simulated minute so many times, a second apart. */
const ROUNDS = { count: 6, minutes: 10 };
const MOST_RATIO = 1.2;

/** Drags the graph to and fro, one step in each frame, and gives the frames a second. */
const PAN = `new Promise((resolve) => {
  const canvas = document.querySelector('canvas');
  const { left, top, width } = canvas.getBoundingClientRect();
  const send = (type, x) =>
    canvas.dispatchEvent(new MouseEvent(type, { view: window, bubbles: true, clientX: left + x, clientY: top + 100 }));
  const began = performance.now();
  let frames = 0;
  send('mousedown', width / 2);
  (function step() {
    const elapsed = performance.now() - began;
    send(elapsed < 5000 ? 'mousemove' : 'mouseup', width / 2 + 300 * Math.sin(elapsed / 500));
    if (elapsed < 5000) requestAnimationFrame(() => step(frames++));
    else resolve((1000 * frames) / elapsed);
  })();
})`;

interface Round {
  readonly slow: number;
  readonly millisecondsAnEvent: number;
  readonly resident: number;
}

/** New York's morning peak in `serve`: how smoothly its graph pans, and what browsers that stop reading cost the twin. */
export async function screens(): Promise<SuiteResult> {
  const path = dataPath(FEED, 'gtfs.zip');
  const [railway, data] = [await loadRailway(path), await mkdtemp(join(tmpdir(), 'turnback-'))];
  const start = parseInstant(`${FEEDS[FEED]} 07:30`, railway.timeZone);
  const simulator = new Simulator(railway, { start, incidents: [], seed: 1 });
  const served = new Served([path, '--clock', 'events', '--data', data, '--role', 'twin,dashboard']);
  try {
    await feed(await served.ready(), simulator, 2400);
    const busiest = await busiestCorridor(served);
    const [address, query] = [await served.address(), `corridor=${encodeURIComponent(busiest.corridor)}`];
    const framesASecond = Math.round(await panning(`${address}/?${query}`));
    const rounds: Round[] = [];
    for (let round = 0; round < ROUNDS.count; round++) {
      rounds.push(
        await watched(served, simulator, `${address}/api/live?${query}`, round % 2 === 0 ? SLOW_BROWSERS : 0),
      );
    }
    const [timeWithSlow, memoryWithSlow] = [ratio(rounds, 'millisecondsAnEvent'), ratio(rounds, 'resident')];
    const failures = [
      framesASecond < LEAST_FRAMES_A_SECOND && `panning gives under ${LEAST_FRAMES_A_SECOND} frames a second`,
      Math.max(timeWithSlow, memoryWithSlow) > MOST_RATIO && 'slow browsers cost the twin time or memory',
    ];
    const table = [{ ...busiest, framesASecond, timeWithSlow, memoryWithSlow }];
    return { cases: rounds, table, failures: failures.filter((failure) => failure !== false) };
  } finally {
    await served.stop('SIGKILL');
    await rm(data, { recursive: true });
  }
}

/** Gives the milliseconds that the twin took for each event. */
async function feed(served: Served, simulator: Simulator, seconds: Seconds): Promise<number> {
  const events = simulator.advance(simulator.now + seconds);
  const began = performance.now();
  for (let at = 0; at < events.length; at += 5000) await served.post(events.slice(at, at + 5000));
  const clock = async (): Promise<number> => Date.parse((await served.status()).railways[0]!.twin?.clock ?? '') / 1000;
  while (!((await clock()) >= simulator.now - 10)) await sleep(20);
  return (performance.now() - began) / events.length;
}

async function busiestCorridor(served: Served): Promise<{ corridor: string; paths: number; points: number }> {
  const sizes = [];
  for (const { id } of ((await (await served.fetch('/api/map')).json()) as RailwayMap).corridors) {
    const { layers } = (await (await served.fetch(`/api/graph?corridor=${encodeURIComponent(id)}`)).json()) as Graph;
    const paths = Object.values(layers).flat();
    sizes.push({
      corridor: id,
      paths: paths.length,
      points: paths.reduce((sum, { points }) => sum + points.length / 2, 0),
    });
  }
  return sizes.sort((a, b) => b.points - a.points)[0]!;
}

async function panning(url: string): Promise<number> {
  const browser = await openChromium();
  try {
    const page = await browser.newPage({ viewport: { width: 1920, height: 1080 } });
    await page.goto(url);
    await page.locator('canvas').waitFor();
    await sleep(1000);
    return await page.evaluate<number>(PAN);
  } finally {
    await browser.close();
  }
}

/** With one browser that reads, and so many that never do. */
async function watched(served: Served, simulator: Simulator, url: string, slow: number): Promise<Round> {
  const open = async (): Promise<IncomingMessage> => {
    const [response] = (await once(get(url, { agent: false }), 'response')) as [IncomingMessage];
    return response.on('error', () => undefined);
  };
  const browsers = await Promise.all(Array.from({ length: slow + 1 }, open));
  browsers[0]!.resume();
  const times = [];
  for (let minute = 0; minute < ROUNDS.minutes; minute++, await sleep(1000))
    times.push(await feed(served, simulator, 60));
  const resident = await served.residentMegabytes();
  for (const browser of browsers) browser.destroy();
  return { slow, millisecondsAnEvent: median(times), resident };
}

function ratio(rounds: readonly Round[], figure: Exclude<keyof Round, 'slow'>): number {
  const [withSlow, without] = [SLOW_BROWSERS, 0].map((count) =>
    median(rounds.filter(({ slow }) => slow === count).map((round) => round[figure])),
  );
  return rounded(withSlow! / without!);
}
