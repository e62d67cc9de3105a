import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { openFeed } from '../../connectors/gtfs/feed.ts';
import { streamText } from '../../connectors/text/read-text.ts';

const LARGEST_TABLE = 2 ** 28;
const PEAK_HOUR = 8;

/** Copies a feed with its weekday service on the days around today, in a time zone where it is now the morning peak. */
export async function writeTodaysFeed(path: string, folder: string): Promise<void> {
  const east = ((PEAK_HOUR - new Date().getUTCHours() + 36) % 24) - 12;
  // These zones have the opposite sign to their offsets.
  const zone = `Etc/GMT${east > 0 ? '-' : '+'}${Math.abs(east)}`;
  const dates = [-2, 2].map((days) =>
    new Date(Date.now() + days * 86_400_000).toISOString().slice(0, 10).replaceAll('-', ''),
  );
  const edits: Record<string, ((text: string) => string) | undefined> = {
    'agency.txt': (text) => text.replace(/,[A-Z]\w+\/[A-Z]\w+,/g, `,${zone},`),
    'calendar.txt': (text) => text.replace(/,1,1,1,1,1,0,0,\d{8},\d{8}/g, `,1,1,1,1,1,1,1,${dates.join()}`),
  };
  for (const [table, source] of (await openFeed(path)).tables) {
    let text = '';
    for await (const piece of streamText(source, LARGEST_TABLE)) text += piece;
    await writeFile(join(folder, table), edits[table]?.(text) ?? text);
  }
}
