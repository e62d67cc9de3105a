import { loadRailway } from '../../app/load-railway.ts';
import { InputError } from '../../railway/input-error.ts';
import { READERS, type ReaderName } from './readers.ts';

export interface Reading {
  readonly refusal: string | null;
  readonly seconds: number;
  readonly megabytes: number;
}

// A process of its own, so that its memory can be capped, and is that of one reading.
const [reader, folder] = process.argv.slice(2) as [ReaderName, string];
const vienna = await loadRailway('vienna-u6');
const began = performance.now();
const refusal = await READERS[reader](folder, vienna).then(
  () => null,
  (error: unknown) => (error instanceof InputError ? error.message : Promise.reject(error as Error)),
);
const [seconds, megabytes] = [(performance.now() - began) / 1000, process.memoryUsage.rss() / 2 ** 20];
console.log(JSON.stringify({ refusal, seconds, megabytes } satisfies Reading));
