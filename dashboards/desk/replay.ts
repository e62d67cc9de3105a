import type { Railway } from '../../railway/railway.ts';
import { localDate, type Instant, type Seconds } from '../../railway/time.ts';
import { HttpError } from '../api/http-error.ts';
import type { GraphPath, RailwayMap, ShownCorridor } from '../room/frame.ts';
import { mapOf } from '../room/map.ts';
import type { Replay } from './answers.ts';
import { callsDuring, corridorsFrom, tripsIn, type PastCall } from './calls.ts';
import type { Shelf } from './history.ts';
import { particularsOf, type Particulars } from './incidents.ts';
import { pathsOf } from './paths.ts';
import { endOf } from './report.ts';

const MARGIN: Seconds = 600;
const LONGEST: Seconds = 12 * 3600;
/** A map takes the twin's thread for as long as its day takes to build. */
const maps = new WeakMap<Railway, { date: string; map: RailwayMap }>();

export async function callsAround(shelf: Shelf, key: string): Promise<[PastCall[], Particulars, [Instant, Instant]]> {
  const incident = await particularsOf(shelf, key);
  const from = incident.began - MARGIN;
  const until = Math.min(from + LONGEST, Math.max(incident.began, endOf(incident)) + MARGIN);
  return [await callsDuring(shelf, incident.lines, Math.max(0, from), until), incident, [from, until]];
}

/** Null if history has no calls of that time, and no layout is known either. */
export async function replayOf(shelf: Shelf, key: string, wanted: string | undefined): Promise<Replay | null> {
  const [calls, incident, [from, latest]] = await callsAround(shelf, key);
  const trips = tripsIn(calls);
  const map = shelf.served && mapAt(shelf.served.railway, incident.began);
  const lines = new Set([...incident.lines, ...calls.map(({ line }) => line)]);
  const known = map?.corridors.filter((each) => each.lines.some((line) => lines.has(line))) ?? [];
  const corridors = known.length > 0 ? known : corridorsFrom(trips);
  const stations = new Map(calls.map(({ station, stationName }) => [station, stationName]));
  const places = new Map(map?.places.map((place) => [place.id, place]));
  const rowsOf = (corridor: ShownCorridor): Replay['rows'] =>
    corridor.places.map((id) => ({
      name: stations.get(id) ?? places.get(id)?.name ?? id,
      isStation: places.get(id)?.isStation ?? stations.has(id),
    }));
  const struckOn = (corridor: ShownCorridor): Replay['struck'] => struckRows(corridor, rowsOf(corridor), incident);
  const corridor =
    wanted === undefined
      ? (corridors.find((each) => struckOn(each).length > 0) ?? corridors[0])
      : corridors.find(({ id }) => id === wanted);
  if (!corridor && wanted !== undefined)
    throw new HttpError(404, `no line of this incident has the corridor "${wanted}"`);
  if (!corridor) return null;

  const paths = trips.map((trip) => {
    const { line, startTime } = trip[0]!;
    const name = map?.lines.find(({ id }) => id === line)?.name ?? line;
    return pathsOf(corridor, trip, `${name} ${startTime.slice(0, 5)}`, from);
  });
  const lastSeen = calls.reduce((last, { arrived }) => Math.max(last, arrived ?? 0), incident.began + 60);
  const until = Math.min(latest, lastSeen);
  const isInView = ({ points }: GraphPath): boolean => points.at(-2)! >= 0 && points[0]! <= until - from;
  const [timetable, actual] = [paths.flatMap((each) => each.timetable), paths.flatMap((each) => each.actual)].map(
    (layer) => layer.filter(isInView),
  );
  const bare = ({ label, points }: GraphPath): GraphPath => ({ label, points });
  const layers = {
    timetable: timetable!.map(bare),
    actual: actual!.map(bare),
    forecast: [],
    proposal: [],
    alternative: [],
  };
  return {
    corridors: corridors.map(({ id, name }) => ({ id, name })),
    corridor,
    rows: rowsOf(corridor),
    struck: struckOn(corridor),
    start: incident.began,
    end: incident.cleared ?? until,
    graph: { corridor: corridor.id, from, until, layers },
    lateness: actual!.map(({ lateness }) => lateness),
  };
}

function mapAt(railway: Railway, time: Instant): RailwayMap {
  const date = localDate(time, railway.timeZone);
  if (maps.get(railway)?.date !== date) maps.set(railway, { date, map: mapOf(railway, time) });
  return maps.get(railway)!.map;
}

/** By its tracks; or else by its stations, which for a failed train are given only in words. */
function struckRows(
  corridor: ShownCorridor,
  rows: Replay['rows'],
  { tracks, stations, place }: Particulars,
): Replay['struck'] {
  const spans = corridor.tracks
    .filter(({ id }) => tracks.includes(id))
    .map(({ from, to }): [number, number] => [Math.min(from, to), Math.max(from, to)]);
  if (spans.length > 0) return [...new Map(spans.map((span) => [span.join(), span])).values()];
  const named = place.split(' – ');
  const found =
    stations.length > 0
      ? stations.map((id) => corridor.places.indexOf(id))
      : named.map((name) => rows.findIndex((row) => row.name === name));
  if (found.includes(-1)) return [];
  const [first, last, end] = [Math.min(...found), Math.max(...found), rows.length - 1];
  const isRoundTheEnd = first === 0 && corridor.places[0] === corridor.places[end] && last > end / 2;
  return [isRoundTheEnd ? [last, end] : [first, last]];
}
