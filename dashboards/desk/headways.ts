import type { Headways, Stop } from './answers.ts';
import { bandOf } from './bands.ts';
import type { Shelf } from './history.ts';

const MOST_DAYS = 1000;

const DAYS = `
  SELECT day FROM service_hours WHERE railway = {railway:String} AND arrivals > 0
  GROUP BY day ORDER BY day DESC LIMIT ${MOST_DAYS}`;
/** Nobody boards at a destination, so it has no headway. */
const STOPS = `
  SELECT line, station, any(station_name) AS stationName, from_place AS from, toBool(min(destination)) AS isEnd
  FROM calls WHERE railway = {railway:String} AND day = {day:Date}
  GROUP BY line, station, from_place ORDER BY line, max(call), stationName`;

/** What is not chosen, or has no trains that day, gives way to the middle of the line. */
export async function headwaysOf(
  { records, holding, served }: Shelf,
  wanted: Partial<Record<'day' | 'line' | 'station' | 'after', string>>,
): Promise<Headways> {
  const railway = holding.name;
  const days = (await records.rows<{ day: string }>(DAYS, { railway })).map(({ day }) => day);
  const day = wanted.day ?? days[0] ?? holding.last;
  const found = await records.rows<Omit<Stop, 'fromName'> & { isEnd: boolean }>(STOPS, { railway, day });
  const names = new Map([
    ...(served?.railway.network.places.map(({ id, name }) => [id, name] as const) ?? []),
    ...found.map(({ station, stationName }) => [station, stationName] as const),
  ]);
  const stops = found.flatMap(({ isEnd, ...stop }) =>
    isEnd ? [] : { ...stop, fromName: names.get(stop.from) ?? stop.from },
  );
  const narrowed = (some: Stop[], field: keyof Stop, value: string | undefined): Stop[] => {
    const kept = some.filter((each) => each[field] === value);
    return kept.length > 0 ? kept : some;
  };
  const ofLine = narrowed(stops, 'line', wanted.line ?? stops[0]?.line);
  const likely = narrowed(narrowed(ofLine, 'station', wanted.station), 'from', wanted.after);
  const stop = likely[Math.floor((likely.length - 1) / 2)] ?? null;
  const trains = stop
    ? await records.headways({ railway, day, line: stop.line, station: stop.station, from: stop.from })
    : [];
  const spread = trains[0]?.percentiles;
  return {
    ...{ day, days, stops, stop },
    percentiles: spread ? { p10: spread[0], median: spread[1], p90: spread[2] } : null,
    trains: trains.map(({ time, trip, startTime, seconds, timetabledSeconds }) => ({
      ...{ time, trip, startTime, seconds, timetabledSeconds },
      band: bandOf(seconds, timetabledSeconds),
    })),
  };
}
