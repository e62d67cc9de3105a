import type { Stop } from '../../railway/timetable/schedule.ts';
import type { Row } from '../text/csv-table.ts';
import { eachRow, tableFault, type Feed } from './feed.ts';
import { decimal, newId } from './fields.ts';

export interface StopRow {
  readonly line: number;
  readonly id: string;
  readonly name: string;
  readonly position: Stop['position'];
  readonly parent: string;
}

export async function readStops(feed: Feed): Promise<Map<string, StopRow>> {
  const rows = new Map<string, StopRow>();
  await eachRow(feed, 'stops.txt', ['stop_id'], (row) => {
    const id = newId(row, 'stop_id', rows);
    const name = row.get('stop_name').replace(/\s+/g, ' ');
    rows.set(id, { line: row.line, id, name, position: positionOf(row), parent: row.get('parent_station') });
  });
  return rows;
}

function positionOf(row: Row): Stop['position'] {
  const lat = decimal(row, 'stop_lat');
  const lon = decimal(row, 'stop_lon');
  // Feeds write 0,0 for a place that nobody has surveyed.
  if (lat === null || lon === null || (lat === 0 && lon === 0)) return null;
  if (Math.abs(lat) > 90 || Math.abs(lon) > 180) throw row.fault(`${lat}, ${lon} is not a latitude and longitude`);
  return { lat, lon };
}

/** A stop takes from its station whatever it leaves blank. */
export function stopOf(feed: Feed, rows: ReadonlyMap<string, StopRow>, row: StopRow): Stop {
  const station = stationOf(feed, rows, row);
  return {
    id: row.id,
    name: row.name || station?.name || row.id,
    position: row.position ?? station?.position ?? null,
    parent: station && { id: station.id, name: station.name || row.name || station.id },
  };
}

/** A boarding area's parent is a platform, whose parent is the station. */
function stationOf(feed: Feed, rows: ReadonlyMap<string, StopRow>, stop: StopRow): StopRow | null {
  let row = stop;
  for (let depth = 0; row.parent !== '' && row.parent !== row.id; depth++) {
    const parent = rows.get(row.parent);
    if (!parent) throw tableFault(feed, 'stops.txt', row.line, `parent_station "${row.parent}" is not in stops.txt`);
    if (depth === 2)
      throw tableFault(feed, 'stops.txt', stop.line, `the parents of "${stop.id}" never reach a station`);
    row = parent;
  }
  return row === stop ? null : row;
}
