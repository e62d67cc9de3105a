import type { Incident } from '../../railway/incident.ts';
import type { PlaceIndex, TrackIndex } from '../../railway/network.ts';
import { formatClock, formatDuration, type Seconds } from '../../railway/time.ts';
import type { Evidence, Sign } from '../state/incidents.ts';
import type { World } from '../world.ts';
import { allSigns, signsAt } from './signs.ts';

/** So many trains in a row make a pattern. */
const LEAST_TRAINS = 2;

export type Pattern = Extract<
  Incident,
  { kind: 'slow-stretch' | 'one-at-a-time' | 'station-dwell' | 'closed-station' }
>;
type Particulars<Kind = Pattern> = Kind extends Pattern ? Omit<Kind, 'id' | 'start' | 'end' | 'cause'> : never;

export interface Finding {
  readonly fault: Particulars;
  readonly signs: readonly Sign[];
}

export function isPattern(fault: Incident): fault is Pattern {
  return ['slow-stretch', 'one-at-a-time', 'station-dwell', 'closed-station'].includes(fault.kind);
}

/** Whether a sign is one that such an incident would leave. */
export function isSignOf(fault: Particulars, { kind, place, track }: Sign): boolean {
  if (fault.kind === 'closed-station') return kind === 'pass' && place === fault.place;
  if (fault.kind === 'station-dwell') return kind === 'stay' && place === fault.place;
  return kind === (fault.kind === 'slow-stretch' ? 'run' : 'stay') && fault.tracks.includes(track);
}

/** What the latest sign shows, together with those before it. Null if it stands alone. */
export function patternOf(world: World, sign: Sign): Finding | null {
  const { place } = sign;
  const own = signsAt(world, sign);
  if (sign.kind === 'run') return own.length < LEAST_TRAINS ? null : slowStretchOf(world, sign);
  if (sign.kind === 'pass')
    return own.length < LEAST_TRAINS ? null : { fault: { kind: 'closed-station', place }, signs: own };
  const here = allSigns(world).filter((each) => each.kind === 'stay' && each.place === place);
  if (here.length < LEAST_TRAINS) return null;
  const [end, endBefore] = own
    .toReversed()
    .map(({ run, releasedBy }) => releasedBy && world.call({ ...run, call: releasedBy }).place);
  if (own.length === here.length && sign.releasedBy !== null && end === endBefore) {
    const tracks = world
      .trip(sign.run.trip)
      .calls.slice(sign.run.call, sign.releasedBy + 1)
      .map(({ track }) => track!);
    return {
      fault: { kind: 'one-at-a-time', between: [place, end as PlaceIndex], tracks, lines: [tracks] },
      signs: own,
    };
  }
  return world.stopsAt({ ...sign.run, call: sign.run.call - 1 })
    ? { fault: { kind: 'station-dwell', place, dwell: usualOf(here) }, signs: here }
    : null;
}

/** The unbroken stretch of the train's way on which the last trains, in either direction, were slow. */
function slowStretchOf(world: World, { run }: Sign): Finding {
  const { tracks } = world.railway.network;
  const { calls } = world.trip(run.trip);
  const slow = allSigns(world).filter(({ kind }) => kind === 'run');
  const signsTo = (call: number): Sign[] => {
    const track = calls[call]?.track ?? null;
    return track === null ? [] : slow.filter((sign) => tracks[sign.track]!.section === tracks[track]!.section);
  };
  let [first, last] = [run.call, run.call];
  while (signsTo(first - 1).length > 0) first--;
  while (signsTo(last + 1).length > 0) last++;
  const signs = calls.slice(first, last + 1).flatMap((_, n) => signsTo(first + n));
  const slowed: TrackIndex[] = [...new Set(signs.map(({ track }) => track))];
  const runTimes = slowed.map((track) => usualOf(signs.filter((sign) => sign.track === track)));
  return {
    fault: { kind: 'slow-stretch', between: [calls[first - 1]!.place, calls[last]!.place], tracks: slowed, runTimes },
    signs,
  };
}

function usualOf(signs: readonly Sign[]): Seconds {
  return signs.map(({ took }) => took).sort((a, b) => a - b)[(signs.length - 1) >> 1]!;
}

export function evidenceOf(world: World, { kind, train, run, place, time, took, lost, releasedBy }: Sign): Evidence {
  const { network, timeZone } = world.railway;
  const nameAt = (call: number): string => network.places[world.call({ ...run, call }).place]!.name;
  const [here, next, clock] = [nameAt(run.call - 1), nameAt(run.call), formatClock(time, timeZone)];
  const longer = `${formatDuration(lost)} longer than usual`;
  const text = {
    run: `Train ${train} took ${formatDuration(took)} from ${here} to ${next}, ${longer}, and arrived at ${clock}.`,
    stay: `Train ${train} stood at ${here} for ${formatDuration(took)}, ${longer}, and left at ${clock}${releasedBy === null ? '' : `, as the train ahead reached ${nameAt(releasedBy)}`}.`,
    pass: `Train ${train} had gone by ${here} at ${clock}, with no arrival or departure there.`,
  }[kind];
  return { train, station: network.places[place]!.id, time, text };
}
