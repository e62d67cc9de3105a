import { appendFileSync, existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { feedFiles, feedFolder, FREQUENCIES, zipOf } from '../../connectors/gtfs/testing/feeds.ts';
import { loadRailway } from '../load-railway.ts';
import { scratch, turnback } from '../testing/cli.ts';

const tripsIn = async (folder: string) => (await loadRailway(folder)).timetable.day('2026-03-02').trips.length;

test('says what it assumed, and writes a folder that stands alone', async () => {
  const [feed, out] = [zipOf(feedFiles()), join(scratch(), 'new', 'metro')];
  const { status, stdout } = turnback('import', feed, '--out', out);
  expect(status).toBe(0);
  expect(stdout).toMatch(/Small Metro: 1 route, 3 stations.*assumed:\n {2}- /s);
  rmSync(feed);
  expect(await tripsIn(out)).toBe(2);
});

test('keeps the choice of routes and crossovers in the folder', async () => {
  const out = scratch();
  const feed = feedFolder({
    'routes.txt': 'route_id,route_short_name,route_type\nr,Red,1\ng,Green,1\n',
    'trips.txt': 'route_id,service_id,trip_id\nr,daily,out\ng,daily,back\n',
  });
  const result = turnback('import', feed, '--out', out, '--routes', 'red', '--crossovers', 'all', '--json').json();
  expect(result).toMatchObject({ file: join(out, 'railway.yaml'), routes: ['r'], stations: 3 });
  expect(await tripsIn(out)).toBe(1);
  expect((await loadRailway(out)).network.places[1]).toMatchObject({ crossover: true, assumed: true });
});

test('replaces its own file, but an edited one only by force, and then keeps a copy', async () => {
  const [feed, out] = [feedFolder(), scratch()];
  const file = join(out, 'railway.yaml');
  turnback('import', feedFolder({ 'frequencies.txt': `${FREQUENCIES}out,8:00:00,9:00:00,600` }), '--out', out);
  expect(turnback('import', feed, '--out', out).status).toBe(0);
  expect(await tripsIn(out)).toBe(2);

  appendFileSync(file, '# Checked on site.\n');
  const edited = readFileSync(file, 'utf8');
  expect(turnback('import', feed, '--out', out)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('--force'),
  });
  expect(readFileSync(file, 'utf8')).toBe(edited);
  expect(turnback('import', join(out, 'gtfs'), '--out', out, '--force').status).toBe(0);
  expect(readFileSync(`${file}.bak`, 'utf8')).toBe(edited);
  expect(await tripsIn(out)).toBe(2);
});

test("leaves someone else's gtfs.zip alone", () => {
  const out = scratch();
  writeFileSync(join(out, 'gtfs.zip'), 'mine');
  expect(turnback('import', zipOf(feedFiles()), '--out', out).status).toBe(2);
  expect(readFileSync(join(out, 'gtfs.zip'), 'utf8')).toBe('mine');
});

test('a bad feed gives one line, and nothing is written', () => {
  const out = join(scratch(), 'metro');
  const { status, stdout, stderr } = turnback('import', feedFolder({ 'stops.txt': 'stop_id\nA\nB' }), '--out', out);
  expect([status, stdout, existsSync(out)]).toEqual([2, '', false]);
  expect(stderr).toMatch(/^turnback: .*stop_times.txt, line 4: stop_id "C" is not in stops.txt\n$/);
});
