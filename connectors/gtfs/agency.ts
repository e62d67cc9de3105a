import { basename } from 'node:path';
import type { Row } from '../text/csv-table.ts';
import { eachRow, tableFault, type Feed } from './feed.ts';
import { someOf } from './fields.ts';
import type { RouteRow } from './routes.ts';

/** Names the railway after the agencies that run the chosen routes. GTFS wants them all in one time zone. */
export async function readAgency(
  feed: Feed,
  routes: ReadonlyMap<string, RouteRow>,
): Promise<{ name: string; timeZone: string }> {
  const all: Row[] = [];
  await eachRow(feed, 'agency.txt', ['agency_timezone'], (row) => all.push(row));
  if (all.length === 0) throw tableFault(feed, 'agency.txt', undefined, 'it names no agency, so no time zone');
  const operators = new Set([...routes.values()].filter(({ route }) => route).map(({ agency }) => agency));
  const running = all.filter((row) => operators.has(row.get('agency_id')));
  const agencies = running.length > 0 ? running : all;

  const timeZone = timeZoneOf(agencies[0]!);
  const elsewhere = agencies.find((row) => timeZoneOf(row) !== timeZone);
  if (elsewhere) throw elsewhere.fault(`every agency must be in one time zone, and an earlier one is in ${timeZone}`);
  const names = new Set(agencies.map((row) => row.get('agency_name').replace(/\s+/g, ' ')).filter(Boolean));
  return { name: someOf([...names], 3) || basename(feed.path), timeZone };
}

function timeZoneOf(row: Row): string {
  const given = row.require('agency_timezone');
  try {
    const resolved = new Intl.DateTimeFormat('en', { timeZone: given }).resolvedOptions().timeZone;
    // Mend the letter case, but keep the feed's own name where the platform prefers an older one.
    return resolved.toLowerCase() === given.toLowerCase() ? resolved : given;
  } catch {
    throw row.fault(`agency_timezone "${given}" is not a time zone; write it like Europe/Vienna`);
  }
}
