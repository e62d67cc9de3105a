import { readFileSync } from 'node:fs';
import { filesFrom } from '../../app/feeds/feed-options.ts';
import { loadRailway } from '../../app/load-railway.ts';
import { Loop } from '../../app/loop.ts';
import { openStream } from '../../app/open-stream.ts';

export interface Replayed {
  readonly accepted: number;
  readonly seconds: number;
  /** Of bare `JSON.parse` on every line of the same file, already in memory. */
  readonly parsingSeconds: number;
  readonly peakMegabytes: number;
}

const PARSINGS = 3;

// What `turnback replay` does once its railway is loaded, in a process of its own so that the memory is that of one replay.
const [name, file] = process.argv.slice(2) as [string, string];
const railway = await loadRailway(name);
const began = performance.now();
const loop = await Loop.open(railway, await openStream(undefined), { clock: 'events', replan: null });
for await (const input of await filesFrom([file], railway, {})) await loop.offer(input);
const { accepted } = await loop.finish();
await loop.close();
const [seconds, peakMegabytes] = [(performance.now() - began) / 1000, process.resourceUsage().maxRSS / 1024];

const lines = readFileSync(file, 'utf8').trimEnd().split('\n');
const parsings = Array.from({ length: PARSINGS }, () => {
  const from = performance.now();
  for (const line of lines) JSON.parse(line);
  return (performance.now() - from) / 1000;
});
const replayed: Replayed = { accepted, seconds, parsingSeconds: Math.min(...parsings), peakMegabytes };
console.log(JSON.stringify(replayed));
