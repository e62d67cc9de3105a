import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { zipSync } from 'fflate';
import { scratch } from '../../../app/testing/cli.ts';

/** File names with their contents; null leaves a file out. */
export type Files = Record<string, string | Buffer | null>;

export const STOP_TIMES = 'trip_id,arrival_time,departure_time,stop_id,stop_sequence\n';
export const CALENDAR = 'service_id,monday,tuesday,wednesday,thursday,friday,saturday,sunday,start_date,end_date\n';
export const FREQUENCIES = 'trip_id,start_time,end_time,headway_secs\n';

/** A made-up line A, B, C, with one train each way on every day of 2026. */
const SMALL_FEED: Files = {
  'agency.txt': 'agency_name,agency_timezone\nSmall Metro,Europe/Vienna\n',
  'routes.txt': 'route_id,route_short_name,route_type\nr,Red,1\n',
  'stops.txt': 'stop_id,stop_name,stop_lat,stop_lon\nA,Ash,48.00,16\nB,Bärenhöhle,48.01,16\nC,Cedar,48.04,16\n',
  'calendar.txt': `${CALENDAR}daily,1,1,1,1,1,1,1,20260101,20261231\n`,
  'trips.txt': 'route_id,service_id,trip_id\nr,daily,out\nr,daily,back\n',
  'stop_times.txt': STOP_TIMES + calls('out', 'A 08:00, B 08:02, C 08:06') + calls('back', 'C 08:20, B 08:24, A 08:26'),
};

/** Rows of stop_times.txt from `A 08:00, B, C 08:06`. */
export function calls(trip: string, text: string): string {
  return text
    .split(', ')
    .map((call, index) => {
      const [stop, clock] = call.split(' ');
      const time = clock ? `${clock}:00` : '';
      return `${trip},${time},${time},${stop},${index + 1}\n`;
    })
    .join('');
}

/** The changes that leave the small feed with a single trip, `out`. */
export function oneTrip(text: string): Files {
  return {
    'trips.txt': 'route_id,service_id,trip_id\nr,daily,out\n',
    'stop_times.txt': STOP_TIMES + calls('out', text),
  };
}

export function feedFiles(changes: Files = {}): Record<string, Buffer> {
  const files = Object.entries({ ...SMALL_FEED, ...changes });
  return Object.fromEntries(files.flatMap(([name, text]) => (text === null ? [] : [[name, Buffer.from(text)]])));
}

export function feedFolder(changes: Files = {}): string {
  const folder = scratch();
  for (const [name, bytes] of Object.entries(feedFiles(changes))) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), bytes);
  }
  return folder;
}

export function inFolder(folder: string, files: Record<string, Buffer>): Record<string, Buffer> {
  return Object.fromEntries(Object.entries(files).map(([name, bytes]) => [`${folder}/${name}`, bytes]));
}

export function zipOf(files: Record<string, Buffer>, alter = (bytes: Buffer) => bytes): string {
  const path = join(scratch(), 'feed.zip');
  writeFileSync(path, alter(Buffer.from(zipSync(files))));
  return path;
}
