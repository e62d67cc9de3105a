import type { Network, PlatformIndex, SectionIndex, TrackIndex } from '../network.ts';
import { continuesTrip, isLastCall, type Stay } from './journeys.ts';
import type { Run } from './plan.ts';

/** Whether a train can move between a platform and a track without reversing. */
export function joins(network: Network, platform: PlatformIndex, track: TrackIndex): boolean {
  if (joinsDirectly(network, platform, track)) return true;
  const { place, ends } = network.platforms[platform]!;
  const { section } = network.tracks[track]!;
  return network.places[place]!.crossover && ends.some((end) => leadsTo(network, end, section));
}

/** Whether it can do so with no crossover. */
export function joinsDirectly(network: Network, platform: PlatformIndex, track: TrackIndex): boolean {
  const { ends } = network.platforms[platform]!;
  return ends[0].includes(track) || ends[1].includes(track);
}

/** Whether a train that stays on its platform leaves by the end that it came in by. */
export function reverses(network: Network, { platform, track, next, stabled }: Stay): boolean {
  return !stabled && track !== null && !!next && leavesByEntry(network, platform, track, next.run.track);
}

/** Whether a train that comes to a platform by `track` must reverse to go on by `onward`. */
export function leavesByEntry(
  network: Network,
  platform: PlatformIndex | null,
  track: TrackIndex,
  onward: TrackIndex,
): boolean {
  const incoming = network.tracks[track]!.section;
  const outgoing = network.tracks[onward]!.section;
  if (platform === null) return incoming === outgoing;
  const { ends } = network.platforms[platform]!;
  const entry = ends.find((end) => end.includes(track)) ?? ends.find((end) => leadsTo(network, end, incoming));
  return entry !== undefined && leadsTo(network, entry, outgoing);
}

/** The timetable makes this very move, which proves that it can be made, whatever the layout says. */
export function isTimetabledMove(stay: Stay): boolean {
  if (stay.stabled || !(continuesTrip(stay) || (formsNextTrip(stay) && stay.arrivedAs!.trip.keepsPlatform)))
    return false;
  const { call } = stay.arrivedAs!;
  const { run, serves } = stay.next!;
  return stay.track === call.track && stay.platform === call.platform && run.track === serves!.call.track;
}

/** The vehicle goes from the end of a trip to the start of the one that is timetabled to follow it. */
export function formsNextTrip({ arrivedAs, next }: Stay): boolean {
  return (
    !!arrivedAs && isLastCall(arrivedAs) && next?.serves?.index === 1 && next.serves.trip.key === arrivedAs.trip.next
  );
}

/** It reverses, and needs the turning time. A trip that is timetabled to reverse on its way needs only its dwell. */
export function turnsOnPlatform(network: Network, stay: Stay): boolean {
  return !(continuesTrip(stay) && isTimetabledMove(stay)) && reverses(network, stay);
}

/** It goes against its track's normal direction, though another track of the section is meant for that way. */
export function isWrongLine({ tracks, sections }: Network, run: Pick<Run, 'track' | 'from'>): boolean {
  const { from, section } = tracks[run.track]!;
  return from !== run.from && sections[section]!.tracks.some((other) => tracks[other]!.from === run.from);
}

function leadsTo(network: Network, end: readonly TrackIndex[], section: SectionIndex): boolean {
  return end.some((track) => network.tracks[track]!.section === section);
}
