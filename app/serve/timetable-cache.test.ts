import { readFileSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readGtfs } from '../../connectors/gtfs/read-gtfs.ts';
import { feedFiles, feedFolder, zipOf } from '../../connectors/gtfs/testing/feeds.ts';
import { scratch } from '../testing/cli.ts';
import { readingThrough } from './timetable-cache.ts';

const newCache = () => join(scratch(), 'cache', 'timetable');
const writtenAt = (file) => statSync(file).mtimeMs;

test.each([
  ['folder', () => feedFolder({})],
  ['zip', () => zipOf(feedFiles())],
])('a %s that has not changed is read once, to the same timetable', async (_, make) => {
  const [feed, cache] = [make(), newCache()];
  await readingThrough(cache)(feed);
  utimesSync(cache, 1, 1);
  expect(await readingThrough(cache)(feed)).toEqual(await readGtfs(feed));
  expect(writtenAt(cache)).toBe(1000);
});

test('a change is seen though the size and the date of the file are kept', async () => {
  const [feed, read] = [feedFolder({}), readingThrough(newCache())];
  const agency = join(feed, 'agency.txt');
  utimesSync(agency, 1, 1);
  const { name } = (await read(feed)).schedule;
  writeFileSync(agency, readFileSync(agency, 'utf8').replace(name, name.toUpperCase()));
  utimesSync(agency, 1, 1);
  expect([name === name.toUpperCase(), (await read(feed)).schedule.name]).toEqual([false, name.toUpperCase()]);
});

test('other routes are read afresh', async () => {
  const [feed, read] = [feedFolder({}), readingThrough(newCache())];
  await read(feed);
  await expect(read(feed, { routes: ['nowhere'] })).rejects.toThrow('nowhere');
});

test('a cache that is cut short is made again, and one that cannot be written is done without', async () => {
  const [feed, cache] = [feedFolder({}), newCache()];
  const first = await readingThrough(cache)(feed);
  const whole = readFileSync(cache);
  writeFileSync(cache, whole.subarray(0, -9));
  expect(await readingThrough(cache)(feed)).toEqual(first);
  expect(readFileSync(cache)).toEqual(whole);
  expect(await readingThrough(join(cache, 'under a file'))(feed)).toEqual(first);
});

test('a feed that is not there is refused as ever', async () => {
  const missing = join(scratch(), 'gtfs.zip');
  const { message } = await readGtfs(missing).catch((error) => error);
  await expect(readingThrough(newCache())(missing)).rejects.toThrow(message);
});
