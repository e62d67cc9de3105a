import type { Site } from '../../railway/incident-summary.ts';
import { tracksOf, type FailedTrain, type Incident } from '../../railway/incident.ts';
import type { PlaceIndex } from '../../railway/network.ts';
import type { Trip } from '../../railway/timetable/timetable.ts';
import type { World } from '../world.ts';

/** Long enough to take in every line that runs that day. */
const AROUND = 12 * 3600;

export function siteOf(world: World, fault: Incident): Site {
  const { places, tracks } = world.railway.network;
  const stations = placesOf(world, fault);
  const spot = fault.kind === 'failed-train' ? lastSeen(world, fault) : stations;
  return {
    stations: stations.map((place) => places[place]!.id),
    // In one order, so that both directions of a section are one place in history.
    place: spot
      .toSorted((a, b) => a - b)
      .map((place) => places[place]!.name)
      .join(' – '),
    tracks: tracksOf(fault).map((track) => tracks[track]!.id),
    lines: linesAt(world, fault, spot),
    trains: 'trip' in fault ? [world.trip(fault.trip).id] : 'vehicle' in fault ? [fault.vehicle] : [],
  };
}

function placesOf(world: World, fault: Incident): readonly PlaceIndex[] {
  if ('between' in fault) return fault.between;
  if ('trip' in fault) return [world.call({ trip: fault.trip, call: 'call' in fault ? fault.call : 0 }).place];
  return 'place' in fault ? [fault.place] : [];
}

function lastSeen(world: World, { vehicle }: FailedTrain): PlaceIndex[] {
  const { trains, roster } = world.state;
  const fix = trains.get(roster.get(vehicle)?.train ?? vehicle)?.fix;
  if (!fix) return [];
  const calls = fix.arrived === null ? [fix.call - 1, fix.call] : [fix.call];
  return calls.map((call) => world.call({ trip: fix.trip, call }).place);
}

/** Any line may suffer from an incident whose place is not known. */
function linesAt({ railway }: World, fault: Incident, spot: readonly PlaceIndex[]): string[] {
  const tracks = new Set(tracksOf(fault));
  const runsThere = ({ calls }: Trip): boolean =>
    tracks.size > 0
      ? calls.some(({ track }) => track !== null && tracks.has(track))
      : spot.every((place) => calls.some((call) => call.place === place));
  const lines = new Set<string>();
  for (const { trips } of railway.timetable.daysDuring(fault.start - AROUND, fault.start + AROUND)) {
    for (const trip of trips) if (!trip.empty && !lines.has(trip.route) && runsThere(trip)) lines.add(trip.route);
  }
  return [...lines].sort();
}
