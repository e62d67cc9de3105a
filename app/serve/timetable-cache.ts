import { mkdir, readFile, stat, writeFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import { deserialize, serialize } from 'node:v8';
import { gunzipSync, gzipSync } from 'node:zlib';
import { openFeed } from '../../connectors/gtfs/feed.ts';
import { readGtfs, type GtfsOptions, type GtfsReader } from '../../connectors/gtfs/read-gtfs.ts';

interface Cached {
  readonly stamp: string;
  readonly read: Awaited<ReturnType<GtfsReader>>;
}

/**
 * Keeps the timetable as it was last read, since reading a large one is half of a restart. The feed's own files rule: a
 * cache that is stale, damaged or cannot be written only costs that time.
 */
export function readingThrough(cache: string): GtfsReader {
  return async (path, options = {}) => {
    // Taken first, so that a change during the reading makes it stale.
    const stamp = await stampOf(path, options).catch(() => null);
    if (stamp === null) return readGtfs(path, options);
    const cached = await load(cache).catch(() => null);
    if (cached?.stamp === stamp) return cached.read;
    const read = await readGtfs(path, options);
    await save(cache, { stamp, read }).catch(() => undefined);
    return read;
  };
}

/** It changes with the feed, and with each build or install of this program. No copying or unpacking keeps a file's `ctime`. */
async function stampOf(path: string, { routes = [] }: GtfsOptions): Promise<string> {
  const isFolder = (await stat(path)).isDirectory();
  const files = isFolder ? [...(await openFeed(path)).tables.values()].map(({ file }) => file) : [path];
  const stats = await Promise.all([new URL(import.meta.url), ...files].map((file) => stat(file)));
  const marks = stats.map(({ ino, size, mtimeMs, ctimeMs }) => [ino, size, mtimeMs, ctimeMs]);
  return JSON.stringify([process.version, routes, files, marks]);
}

async function load(cache: string): Promise<Cached> {
  return deserialize(gunzipSync(await readFile(cache))) as Cached;
}

/** Gzip is for its checksum, which shows a file that was cut short. */
async function save(cache: string, cached: Cached): Promise<void> {
  await mkdir(dirname(cache), { recursive: true });
  await writeFile(cache, gzipSync(serialize(cached), { level: 1 }));
}
