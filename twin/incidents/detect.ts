import type { Blockage } from '../../railway/incident.ts';
import { formatClock, type Seconds } from '../../railway/time.ts';
import { tellTrain } from '../life-cycles.ts';
import { supposeMoved } from '../roster/reckon.ts';
import type { BlockageRecord } from '../state/incidents.ts';
import { reportsPositions, type Train } from '../state/train.ts';
import { lose } from '../trains/follow.ts';
import { runKey, type World } from '../world.ts';
import { estimatedEnd, reviewBlockage } from './duration.ts';
import { heldBy, isOvertaken, mayHaveJoinedQueue } from './excuses.ts';
import { extentOf, widened } from './extent.ts';
import { patienceWith } from './patience.ts';
import { reviewPatterns } from './patterns.ts';
import { absorb, addEvidence, announce, confirm, isBlocking, openIncident } from './record.ts';
import { isRestricted, reviewRestrictions } from './restrictions.ts';
import { toleranceOf } from './signs.ts';
import { overdue, waitOf, type Wait } from './waits.ts';

/** At a blockage that is known already, a shorter wait than the one that raises a suspicion shows that it lasts. */
const WITNESS_AFTER: Seconds = 45;

const LEAST_PROOF = 0.5;

/** Finds the trains that are stuck with nothing in front of them, and the blockages that this shows. */
export function detect(world: World): void {
  for (const incident of world.state.incidents.filter(isBlocking)) reviewBlockage(world, incident);
  reviewRestrictions(world);
  reviewPatterns(world);
  const stuck: Wait[] = [];
  // A train that is overdue behind another bears out that the other is really there.
  const queues = new Map<Train, number>();
  for (const train of world.state.trains.values()) {
    const wait = waitOf(world, train);
    train.overdueSince = wait?.since ?? null;
    if (!wait) continue;
    if (isRestricted(world, wait)) {
      excuse(world, train);
      continue;
    }
    const ahead = heldBy(world, wait);
    if (ahead) queues.set(ahead, wait.proof);
    if (ahead && train.life !== 'stalled') excuse(world, train);
    else if (!isTolerated(world, wait)) stuck.push(wait);
  }
  for (const wait of stuck) explain(world, wait, queues.get(wait.train) ?? 0);
  for (const incident of world.state.incidents.filter(isBlocking)) {
    if (incident.life === 'suspected') weigh(world, incident, stuck, queues);
  }
}

/** Confirms a suspicion once a train has waited long enough, and lost reports cannot explain all that are missing. */
function weigh(
  world: World,
  incident: BlockageRecord,
  stuck: readonly Wait[],
  queues: ReadonlyMap<Train, number>,
): void {
  const isHead = ({ train }: Wait): boolean => incident.heads.some((head) => head.train === train.name);
  const heads = stuck.filter(isHead);
  if (heads.every((wait) => overdue(wait) < patienceWith(world, wait.train).confirmAfter)) return;
  const proofOf = (waits: readonly Wait[]): number =>
    waits.reduce((sum, wait) => sum + wait.proof + (queues.get(wait.train) ?? 0), 0);
  if (proofOf(heads) < 1) {
    const others = stuck.filter((wait) => !isHead(wait) && bearsOut(world, incident, wait));
    if (proofOf([...heads, ...others]) < 1) return;
    for (const wait of others)
      if (isBarredBy(world, incident, wait) || !widen(world, incident, wait)) addHead(world, incident, wait);
  }
  incident.fault = { ...incident.fault, end: estimatedEnd(world, incident.fault.start) };
  confirm(world, incident, world.now);
}

/** A missed departure is too little to name a train by, but counts if one blockage, which no train has entered, would explain it too. */
function bearsOut(world: World, incident: BlockageRecord, wait: Wait): boolean {
  if (!wait.isInDoubt || wait.running || wait.proof === 0) return false;
  const { fault } = incident;
  const extent = isBarredBy(world, incident, wait) ? fault : widened(world, fault, wait);
  const since = Math.min(fault.start, wait.since);
  return extent !== null && extent.tracks.every((track) => (world.state.passages.get(track)?.entered ?? 0) <= since);
}

function isBarredBy(world: World, { fault }: BlockageRecord, { way }: Wait): boolean {
  return way.some((run) => fault.tracks.includes(world.timing(run).track));
}

function isTolerated(world: World, wait: Wait): boolean {
  const tolerance = toleranceOf(world, wait);
  return tolerance > 0 && wait.train.life !== 'stalled' && overdue(wait) < tolerance;
}

function excuse(world: World, train: Train): void {
  train.excusedAt = world.now;
  tellTrain(train, 'hold');
}

/** `queue` is the proof that a train which is held behind this one gives. */
function explain(world: World, wait: Wait, queue: number): void {
  const { train } = wait;
  const long = overdue(wait) >= patienceWith(world, train).suspectAfter;
  if (long && train.life !== 'stabled' && isOvertaken(world, wait)) {
    return wait.running || !world.stopsAt(train.fix!) ? supposeMoved(world, train) : lose(world, train);
  }
  if (wait.proof < LEAST_PROOF) return;
  const blocking = world.state.incidents.filter(isBlocking).filter((each) => each.fault.start <= world.now);
  const known = blocking.find((incident) => isBarredBy(world, incident, wait));
  if (known) return witness(world, known, wait);
  if (!long || blocking.some((incident) => widen(world, incident, wait))) return;
  if (mayHaveJoinedQueue(world, wait)) return excuse(world, train);
  if (train.life !== 'stabled' || isShutIn(world, wait, queue)) raiseSuspicion(world, wait);
}

/** One train that does not come out of the stabling is no evidence. It is if the next does not either, and no plan has told them anything. */
function isShutIn(world: World, { way, since, proof }: Wait, queue: number): boolean {
  const { timings, passages } = world.state;
  const lastOut = passages.get(world.timing(way[0]!).track)?.entered ?? 0;
  return proof >= 1 && queue >= LEAST_PROOF && lastOut < since && !timings.has(runKey(way[0]!));
}

function witness(world: World, incident: BlockageRecord, wait: Wait): void {
  const { train, running } = wait;
  const inside = running && incident.fault.tracks.includes(train.fix!.track);
  if (world.now < incident.watchedFrom && !inside) excuse(world, train);
  else if (overdue(wait) >= (inside ? patienceWith(world, train).suspectAfter : WITNESS_AFTER))
    addHead(world, incident, wait);
}

function widen(world: World, incident: BlockageRecord, wait: Wait): boolean {
  const extent = incident.report === null && incident.life !== 'dismissed' && widened(world, incident.fault, wait);
  if (!extent) return false;
  incident.earlierExtents.push({ between: incident.fault.between, tracks: incident.fault.tracks });
  incident.fault = { ...incident.fault, ...extent };
  incident.watchedFrom = world.now;
  addHead(world, incident, wait);
  for (const other of world.state.incidents) {
    const detected = other !== incident && other.report === null && isBlocking(other);
    if (detected && other.fault.tracks.every((track) => extent.tracks.includes(track))) absorb(world, incident, other);
  }
  announce(world, incident, 'revised');
  return true;
}

function raiseSuspicion(world: World, wait: Wait): void {
  const id = `detected-${++world.state.counts.suspicions}`;
  const start = wait.until - overdue(wait);
  const period = { start, end: estimatedEnd(world, start) };
  const fault = {
    kind: 'blockage',
    id,
    ...extentOf(world, wait),
    ...period,
    outlook: 'usual',
    spread: world.state.spreads.blockage,
    stalled: [],
    cause: 'unattributed',
  } as const;
  const incident = openIncident<Blockage>(world, fault, world.now);
  incident.first = { run: wait.way[0]!, stood: whereItStands(world, wait) };
  addHead(world, incident, wait);
  announce(world, incident, 'suspected');
}

function whereItStands({ state }: World, { train, running, way, isInDoubt }: Wait): 'at' | 'between' | null {
  if (!running) return 'at';
  const isSeen =
    reportsPositions(train) || (way.length === 1 && !isInDoubt && state.feeds.get(train.source)!.sends.arrival);
  return isSeen ? 'between' : null;
}

function addHead(world: World, incident: BlockageRecord, wait: Wait): void {
  const { train, running } = wait;
  if (incident.heads.some((head) => head.train === train.name)) return;
  const inside = running && incident.fault.tracks.includes(train.fix!.track);
  incident.heads.push({ train: train.name, movedAt: train.movedAt, inside: inside ? train.fix!.track : null });
  const station = world.railway.network.places[extentOf(world, wait).between[0]]!.id;
  const time = reportsPositions(train) ? train.movedAt : wait.since;
  addEvidence(incident, { train: train.name, station, time, text: describe(world, wait) });
  tellTrain(train, 'stall');
}

function describe(world: World, wait: Wait): string {
  const { train, running, since } = wait;
  const { network, timeZone } = world.railway;
  const way = wait.isInDoubt && running && wait.way.length > 1 ? wait.way.slice(0, -1) : wait.way;
  const [from, to] = extentOf(world, { ...wait, way }).between.map((place) => network.places[place]!.name);
  if (reportsPositions(train)) {
    const where = running ? `between ${from} and ${to}` : `at ${from}`;
    return `Train ${train.name} has stood ${where} since ${formatClock(train.movedAt, timeZone)}.`;
  }
  const move = running ? `reach ${to} from ${from}` : `leave ${from} for ${to}`;
  return `Train ${train.name} was due to ${move} at ${formatClock(since, timeZone)}, and has not.`;
}
