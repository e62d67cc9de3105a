import { FEED } from '../../connectors/gtfs-realtime/messages.ts';
import { encode } from '../../connectors/gtfs-realtime/protobuf.ts';
import type { Instant } from '../../railway/time.ts';
import { type Files, EIGHT } from './files.ts';
import type { ReaderName } from './readers.ts';

export interface Sample {
  readonly reader: ReaderName;
  /** A usual number of records. */
  readonly usual: number;
  /** Synthetic, and sound. All but the timetable are for the Vienna example. */
  readonly files: (records: number) => Files;
}
const STATIONS = ['SIE', 'PER', 'ERL', 'MIC', 'WES'];
const STOPS_A_TRIP = 20;
const TRIPS_A_ROUTE = 200;

export const each = <Item>(count: number, item: (n: number) => Item): Item[] =>
  Array.from({ length: count }, (_, n) => item(n));
export const table = (header: string, rows: readonly string[]): string => `${header}\n${rows.join('\n')}\n`;
const station = (n: number): string => STATIONS[n % STATIONS.length]!;
/** Ten reports a second. */
const instant = (n: number): Instant => EIGHT + Math.floor(n / 10);
const iso = (n: number): string => new Date(1000 * instant(n)).toISOString();
const clock = (seconds: number): string => new Date(1000 * seconds).toISOString().slice(11, 19);

export function timetable(calls: number): Files {
  const stops = Math.min(STOPS_A_TRIP, calls / 2);
  const trips = calls / stops;
  const routeOf = (trip: number): number => Math.floor(trip / TRIPS_A_ROUTE);
  const routes = routeOf(trips - 1) + 1;
  const call = (n: number): string => {
    const [trip, order] = [Math.floor(n / stops), n % stops];
    const time = clock(5 * 3600 + (trip % TRIPS_A_ROUTE) * 240 + order * 120);
    return `t${trip},${time},${time},s${routeOf(trip) * stops + (trip % 2 ? stops - 1 - order : order)},${order + 1}`;
  };
  return {
    'agency.txt': 'agency_name,agency_timezone\nMetro,Europe/Vienna\n',
    'routes.txt': table(
      'route_id,route_short_name,route_type',
      each(routes, (n) => `r${n},R${n},1`),
    ),
    'stops.txt': table(
      'stop_id,stop_name,stop_lat,stop_lon',
      each(routes * stops, (n) => `s${n},Stop ${n},${48 + (n % stops) / 100},${16 + Math.floor(n / stops) / 50}`),
    ),
    'calendar.txt': calendar(['day'], 20261231),
    'trips.txt': table(
      'route_id,service_id,trip_id',
      each(trips, (n) => `r${routeOf(n)},day,t${n}`),
    ),
    'stop_times.txt': table('trip_id,arrival_time,departure_time,stop_id,stop_sequence', each(calls, call)),
  };
}

export function calendar(services: readonly string[], until: number): string {
  const header = 'service_id,monday,tuesday,wednesday,thursday,friday,saturday,sunday,start_date,end_date';
  return table(
    header,
    services.map((id) => `${id},1,1,1,1,1,1,1,20260101,${until}`),
  );
}

export function event(n: number, more: object = {}): string {
  const data = { train: `v${n % 50}`, station: station(n), ...more };
  return JSON.stringify({ specversion: '1.0', id: `${n}`, source: 'feed', type: 'train.arrived', time: iso(n), data });
}

export function realtime(entities: number): Uint8Array {
  const entity = each(entities, (n) => {
    const [vehicle, timestamp] = [{ id: `v${n}` }, EIGHT];
    return { id: `${n}`, vehicle: { vehicle, timestamp, position: { latitude: 48.1305, longitude: 16.3107 } } };
  });
  return encode(FEED, { header: { gtfsRealtimeVersion: '2.0', timestamp: EIGHT }, entity });
}

function movement(n: number): object {
  const time = `${1000 * instant(n)}`;
  return {
    header: { msg_type: '0003', msg_queue_timestamp: time },
    body: {
      train_id: `872A${10 + (n % 50)}MB02`,
      loc_stanox: station(n),
      actual_timestamp: time,
      event_type: 'ARRIVAL',
    },
  };
}

const lines = (reader: ReaderName, usual: number, header: string, row: (n: number) => string): Sample => ({
  reader,
  usual,
  files: (records) => ({ input: table(header, each(records, row)) }),
});

export const SAMPLES = {
  'GTFS calls': { reader: 'gtfs', usual: 40_000, files: timetable },
  Incidents: lines('incidents', 100, '# Incidents', (n) =>
    [`- kind: blockage`, `between: [SIE, ERL]`, `start: 2026-03-02 08:${10 + (n % 50)}`, `duration: 30m`].join('\n  '),
  ),
  Pins: lines('pins', 100, '# Pins', (n) => `- { forbid: turn, id: p${n}, station: MIC, from: 08:00, until: 09:00 }`),
  Journeys: lines(
    'demand',
    50_000,
    'origin,destination,hour,trips',
    (n) => `${station(n)},${station(n + 1)},${6 + (n % 16)},12`,
  ),
  'Gate counts': lines('entries', 5000, 'station,hour,entries', (n) => `${station(n)},${6 + (n % 16)},120`),
  Circuits: lines('circuits', 3000, 'circuit,from,to,fraction', (n) => `c${n},SIE,PER,0.${n % 10}`),
  Events: lines('recording', 40_000, '', event),
  Positions: lines('recording', 40_000, 'timestamp,train,lat,lon', (n) => `${iso(n)},v${n % 50},48.1305,16.3107`),
  'GTFS-Realtime entities': { reader: 'realtime', usual: 1000, files: (records) => ({ input: realtime(records) }) },
  'TRUST messages': {
    reader: 'signalling',
    usual: 10_000,
    files: (records) => ({ input: JSON.stringify(each(records, movement)) }),
  },
  'Mapped counters': lines('gates', 20_000, 'read_at,stop,gate,entries', (n) => `${iso(10 * n)},SIE,g${n % 2},${n}`),
} satisfies Record<string, Sample>;
