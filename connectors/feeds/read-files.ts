import { readdir, stat } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { ensure } from '../../railway/collections.ts';
import { InputError } from '../../railway/input-error.ts';
import type { Railway } from '../../railway/railway.ts';
import type { Instant } from '../../railway/time.ts';
import { timeOfMessage } from '../gtfs-realtime/read-gtfs-realtime.ts';
import type { DateOrder } from '../recordings/log-time.ts';
import { openRecording } from '../recordings/read-recordings.ts';
import type { Recording } from '../recordings/recorded.ts';
import { recordingSource } from '../recordings/source.ts';
import { merged, sortedByTime } from '../recordings/time-order.ts';
import type { Decoded, Payload } from './decoder.ts';
import { decoderFor, recognise, type FormatSettings } from './formats.ts';

export interface FileOptions extends Pick<FormatSettings, 'smart' | 'corpus'> {
  readonly dates?: DateOrder;
  /** Every file is of this feed. Without one, each is known by what it holds. */
  readonly feed?: FormatSettings;
}

/** The items of files, or folders of them, in any of the formats, as one recording in time order. */
export async function readFiles(paths: readonly string[], railway: Railway, options: FileOptions): Promise<Recording> {
  const recordings: Recording[] = [];
  const series = new Map<string, { settings: FormatSettings; payloads: Payload[] }>();
  for (const file of await filesAt(paths)) {
    const source = await recordingSource(file);
    const found = await recognise(source.binary);
    const settings =
      options.feed ??
      (found && { name: found.format, format: found.format, smart: options.smart, corpus: options.corpus });
    if (!settings) {
      recordings.push(await openRecording(source, { timeZone: railway.timeZone, dates: options.dates }));
      continue;
    }
    const [isBinary, kind] = [settings.format === 'gtfs-realtime', found?.kind ?? ''];
    ensure(series, kind, () => ({ settings, payloads: [] })).payloads.push({
      ...(isBinary ? source.binary : source),
      time: (isBinary && (await timeOfMessage(source.binary))) || timeInName(file),
    });
  }
  for (const { settings, payloads } of series.values()) {
    const decoder = await decoderFor(settings);
    const items = async function* (): AsyncGenerator<Decoded> {
      for (const payload of payloads.sort((a, b) => (a.time ?? 0) - (b.time ?? 0))) yield* decoder(payload, railway);
    };
    // An export is as often by station or by train as by time.
    recordings.push(settings.format === 'mapped' ? sortedByTime(items()) : items());
  }
  return recordings.length === 1 ? recordings[0]! : merged(recordings);
}

/** Such as 20211212T231816Z. */
export function timeInName(file: string): Instant | null {
  const [, date, time] = /(\d{8})T(\d{6})Z/.exec(basename(file)) ?? [];
  return Date.parse(`${date?.replace(/(....)(..)/, '$1-$2-')}T${time?.replace(/(..)(..)/, '$1:$2:')}Z`) / 1000 || null;
}

/** Not hidden files, nor those that are still being copied. */
export async function filesIn(folder: string): Promise<string[]> {
  const entries = await readdir(folder, { withFileTypes: true });
  const names = entries.filter((entry) => !entry.isDirectory()).map(({ name }) => name);
  return names
    .filter((name) => !/^[.~]|\.(tmp|part)$/i.test(name))
    .sort(new Intl.Collator('en', { numeric: true }).compare)
    .map((name) => join(folder, name));
}

async function filesAt(paths: readonly string[]): Promise<string[]> {
  const isFolder = (path: string): Promise<boolean> =>
    stat(path).then(
      (found) => found.isDirectory(),
      () => false,
    );
  const files = (
    await Promise.all(paths.map(async (path) => ((await isFolder(path)) ? filesIn(path) : [path])))
  ).flat();
  if (files.length === 0) throw new InputError('this folder has no files', { file: paths[0]! });
  return files;
}
