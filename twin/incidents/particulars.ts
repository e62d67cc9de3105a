import type { IncidentReport } from '../../railway/incident-report.ts';
import type { Incident } from '../../railway/incident.ts';
import { stretchBetween } from '../../railway/places.ts';
import { formatDuration } from '../../railway/time.ts';
import type { World } from '../world.ts';

/** The fields of a detected incident's own kind, as an operator would have given them. */
export function particularsOf(world: World, fault: Incident): Partial<IncidentReport> {
  const { network } = world.railway;
  const { places, tracks } = network;
  if ('trip' in fault) {
    const station = 'call' in fault ? places[world.call(fault).place]!.id : undefined;
    return { trip: world.trip(fault.trip).id, ...(station && { station }) };
  }
  if ('place' in fault)
    return { station: places[fault.place]!.id, ...('dwell' in fault && { dwell: formatDuration(fault.dwell) }) };
  if (!('between' in fault)) return { train: fault.vehicle };
  const sections = fault.tracks.map((track) => tracks[track]!.section);
  const isOneTrack = new Set(sections).size === sections.length;
  const runTimes =
    'runTimes' in fault &&
    stretchBetween(network, ...fault.between).forward.map(
      (track) => fault.runTimes[sections.indexOf(tracks[track]!.section)] ?? 0,
    );
  return {
    between: [places[fault.between[0]]!.id, places[fault.between[1]]!.id],
    tracks: isOneTrack ? 'one' : 'all',
    ...(runTimes && { runTime: formatDuration(runTimes.reduce((sum, time) => sum + time, 0)) }),
  };
}
