import { readTable, type Row } from '../text/csv-table.ts';
import { fileSource } from '../text/read-text.ts';
import { atLine, countIn, hourIn, isTotal, LIMIT_BYTES } from './cells.ts';
import type { Stations } from './stations.ts';
import { ALL_DAY, Tally } from './tally.ts';

const named = (...words: string[]): string[] =>
  words.flatMap((word) =>
    ['_stop_id', '_station_id', '_id', '_station', '_stop', '_name', ''].map((end) => word + end),
  );

export const ORIGIN = named('origin', 'from', 'entry');
export const DESTINATION = named('destination', 'to', 'exit');
const STATION = ['stop_id', 'station_id', 'station', 'station_name', 'stop', 'stop_name'];
const COUNT = ['trips', 'ridership', 'passengers', 'journeys', 'count', 'riders'];
const GATES = { entries: ['entries', 'entered', 'entry', ...COUNT], exits: ['exits', 'exited', 'exit', ...COUNT] };
export const HOUR = ['hour', 'time', 'hour_of_day'];

/** A row for each origin and destination. */
export function readJourneys(file: string, stations: Stations): Promise<Tally> {
  return readList(file, stations, [ORIGIN, DESTINATION], COUNT);
}

/** A row for each station. */
export function readGates(file: string, stations: Stations, side: keyof typeof GATES): Promise<Tally> {
  return readList(file, stations, [STATION], GATES[side]);
}

async function readList(file: string, stations: Stations, places: string[][], counts: string[]): Promise<Tally> {
  const tally = new Tally();
  const shape = { columns: [...places, counts], limitBytes: LIMIT_BYTES };
  for await (const rows of readTable(fileSource(file), shape)) {
    const among = (choices: readonly string[]): string | undefined => choices.find((column) => rows[0]!.has(column));
    const [where, counted, hour] = [places.map((choices) => among(choices)!), among(counts)!, among(HOUR)];
    const take = (row: Row): void => {
      if (['date', hour ?? '', ...where].some((column) => isTotal(row.get(column)))) return;
      const count = countIn(row.get(counted), row.delimiter);
      if (count === null) return;
      const from = stations.find(row.require(where[0]!), count);
      const to = from !== null && where[1] !== undefined ? stations.find(row.require(where[1]), count) : undefined;
      if (from !== null && to !== null)
        tally.add(row.get('date'), hour ? hourIn(row.require(hour)) : ALL_DAY, from, to ?? null, count);
    };
    for (const row of rows) atLine(file, row.line, () => take(row));
  }
  return tally;
}
