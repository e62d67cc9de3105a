import { existsSync } from 'node:fs';
import { mkdir, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { fileError } from '../connectors/text/file-error.ts';
import type { Stream } from '../infra/stream/stream.ts';
import type { Topic } from '../railway/events.ts';
import type { Forecast } from '../railway/forecast.ts';
import { refuseOverwrites, writeOutput } from './output.ts';

const EXPORTED = ['incidents', 'plans', 'kpis', 'rejected'] as const;

/** So that a folder that cannot be made is found before a long run, not after. */
export async function prepareExport(folder: string, inputs: readonly string[]): Promise<void> {
  refuseOverwrites(
    ['forecast.json', ...EXPORTED.map((topic) => `${topic}.jsonl`)].map((name) => join(folder, name)),
    inputs,
  );
  try {
    await mkdir(folder, { recursive: true });
  } catch (error) {
    throw fileError(folder, 'write', error);
  }
}

/** Each output topic as JSON Lines, and each plan as a file that `turnback check` reads. */
export async function exportTopics(stream: Stream, folder: string, forecast: Forecast): Promise<void> {
  await writeOutput(join(folder, 'forecast.json'), `${JSON.stringify(forecast)}\n`);
  for (const topic of EXPORTED) {
    await writeOutput(join(folder, `${topic}.jsonl`), jsonLines(stream, topic));
  }
  const planFile = (number: number): string => join(folder, `plan-${String(number).padStart(3, '0')}.json`);
  let plans = 0;
  for await (const { event } of stream.read('plans')) {
    await writeOutput(planFile(++plans), `${JSON.stringify(event.data)}\n`);
  }
  // The last plans of an earlier, longer run would pass for this one's.
  while (existsSync(planFile(++plans))) await rm(planFile(plans));
}

async function* jsonLines(stream: Stream, topic: Topic): AsyncGenerator<Buffer> {
  for await (const { event } of stream.read(topic)) yield Buffer.from(`${JSON.stringify(event)}\n`);
}
