import { assumedEnd } from '../../railway/incident-outlook.ts';
import type { TrackIndex } from '../../railway/network.ts';
import type { Instant, Seconds } from '../../railway/time.ts';
import { tellTrain } from '../life-cycles.ts';
import { bookingOf } from '../roster/roster.ts';
import type { Head, BlockageRecord, IncidentRecord } from '../state/incidents.ts';
import { reportsPositions, type Train } from '../state/train.ts';
import type { World } from '../world.ts';
import { heldBy } from './excuses.ts';
import { inHindsight } from './hindsight.ts';
import { announce, markCleared } from './record.ts';
import { wayOf } from './waits.ts';

/** An estimate is extended this long before it runs out, while a new plan can still keep trains back. */
const EXTENDED_BEFORE: Seconds = 180;
/** An estimate that has moved by this much is news. */
const MOVED: Seconds = 600;

/** The longer a blockage has lasted, the longer it is likely to go on. */
export function estimatedEnd({ now, settings, state }: World, start: Instant): Instant {
  const blockage = { kind: 'blockage', start, end: now, outlook: 'usual', spread: state.spreads.blockage } as const;
  return assumedEnd(blockage, now, settings.brief.planFor);
}

/** An incident that was declared with an uncertain end lasts until it is cleared, or until the last end that was stated. */
export function reviewOutlooks(world: World): void {
  const { now, settings, state } = world;
  for (const incident of state.incidents) {
    const { life, report, fault } = incident;
    if (life !== 'confirmed' || report === null || !fault.outlook) continue;
    const last = fault.outlook === 'usual' ? Infinity : Math.max(...fault.outlook.map(({ end }) => end));
    if (now >= last) {
      incident.fault = { ...fault, outlook: undefined };
      continue;
    }
    const end = assumedEnd(fault, now, settings.brief.planFor);
    const isRunningOut = end > fault.end && now >= fault.end - Math.min(EXTENDED_BEFORE, (end - now) / 4);
    if (!isRunningOut && Math.abs(end - fault.end) < MOVED) continue;
    incident.fault = { ...fault, end };
    announce(world, incident, 'revised');
  }
}

/** Notices that a blockage has cleared, or that it will outlast its estimate. */
export function reviewBlockage(world: World, incident: BlockageRecord): void {
  const { now, settings } = world;
  const former = incident.heads.flatMap((head) => world.state.trains.get(head.train) ?? []);
  const freed = incident.heads.flatMap((head) => (hasMoved(world, head) ? (head.inside ?? []) : []));
  incident.heads = incident.heads.filter((head) => stillWaits(world, incident, head));
  const witnesses = former.filter(
    (train) => incident.heads.some((head) => head.train === train.name) && hasClearRoad(world, train),
  );
  // Another train may get round one that is seen to be standing, by a track that the layout does not know of.
  const seenStanding = witnesses.some((train) => train.life === 'stalled' && reportsPositions(train));
  const crossed = [...freed, ...crossedTracks(world, incident)];
  const open = !seenStanding && now >= incident.watchedFrom && crossed.length > 0;
  const { start, end } = incident.fault;
  const lapsed = incident.heads.length === 0 && (incident.life === 'suspected' || now >= end + settings.leastEstimate);
  const narrower = open && incident.report === null ? uncrossedExtent(world, incident, crossed) : -1;
  if (narrower >= 0) narrow(world, incident, narrower);
  else if (open || lapsed) {
    (incident as IncidentRecord).fault = incident.life === 'confirmed' ? inHindsight(world, incident) : incident.fault;
    markCleared(world, incident, now);
  } else if (
    incident.life === 'confirmed' &&
    witnesses.length > 0 &&
    (incident.report === null || !incident.fault.outlook) &&
    now >= Math.max(end - EXTENDED_BEFORE, incident.watchedFrom)
  ) {
    incident.fault = { ...incident.fault, end: estimatedEnd(world, start) };
    announce(world, incident, 'revised');
  }
  for (const train of former) {
    if (!incident.heads.some((head) => head.train === train.name)) tellTrain(train, 'release');
  }
}

function hasMoved({ state }: World, { train, movedAt }: Head): boolean {
  return (state.trains.get(train)?.movedAt ?? movedAt) > movedAt;
}

/** A head that has been lost, or that a plan has turned back or given a later trip, says nothing more about the track. */
function stillWaits(world: World, { fault }: BlockageRecord, head: Head): boolean {
  const train = world.state.trains.get(head.train);
  const leg = train && bookingOf(world, train)?.legs[0];
  if (!leg || hasMoved(world, head)) return false;
  if (head.inside === null && world.call({ trip: leg.trip, call: leg.from }).departure > world.now) return false;
  return wayOf(world, train, leg, false).some((run) => fault.tracks.includes(world.timing(run).track));
}

/** Whether nothing but the blockage keeps a train where it is. */
function hasClearRoad(world: World, train: Train): boolean {
  const way = wayOf(world, train, bookingOf(world, train)!.legs[0]!, true);
  return !heldBy(world, { train, way, running: train.fix?.arrived === null });
}

/** A train may follow a stalled one onto its track, so then only one that comes out again shows anything. */
function crossedTracks({ state }: World, { fault, heads, watchedFrom }: BlockageRecord): TrackIndex[] {
  const sign = heads.some(({ inside }) => inside !== null) ? 'through' : 'entered';
  return fault.tracks.filter((track) => (state.passages.get(track)?.[sign] ?? 0) >= watchedFrom);
}

/** A train that runs only where a blockage was widened to shows that the widening was wrong, and no more. */
function uncrossedExtent(world: World, incident: BlockageRecord, crossed: readonly TrackIndex[]): number {
  const sectionOf = (track: TrackIndex): number => world.railway.network.tracks[track]!.section;
  const open = new Set(crossed.map(sectionOf));
  return incident.earlierExtents.findLastIndex(({ tracks }) => !tracks.some((track) => open.has(sectionOf(track))));
}

function narrow(world: World, incident: BlockageRecord, earlier: number): void {
  const [extent] = incident.earlierExtents.splice(earlier);
  incident.fault = { ...incident.fault, ...extent };
  incident.heads = incident.heads.filter((head) => stillWaits(world, incident, head));
  announce(world, incident, 'revised');
}
