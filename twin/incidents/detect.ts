import type { Blockage } from '../../railway/incident.ts';
import { formatClock, type Seconds } from '../../railway/time.ts';
import { tellTrain } from '../life-cycles.ts';
import { supposeMoved } from '../roster/reckon.ts';
import { lose } from '../trains/follow.ts';
import { reportsPositions, type Train } from '../trains/train.ts';
import type { World } from '../world.ts';
import { estimatedEnd, reviewBlockage } from './duration.ts';
import { heldBy, isOvertaken } from './excuses.ts';
import { extentOf, widened } from './extent.ts';
import { absorb, addEvidence, announce, confirm, isBlocking, openIncident, type BlockageRecord } from './record.ts';
import { isRestricted, reviewRestrictions } from './restrictions.ts';
import { overdue, waitOf, type Wait } from './waits.ts';

/** At a blockage that is known already, a shorter wait than the one that raises a suspicion shows that it lasts. */
const WITNESS_AFTER: Seconds = 45;

const LEAST_PROOF = 0.5;

/** Finds the trains that are stuck with nothing in front of them, and the blockages that this shows. */
export function detect(world: World): void {
  for (const incident of world.state.incidents.filter(isBlocking)) reviewBlockage(world, incident);
  reviewRestrictions(world);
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
    else stuck.push(wait);
  }
  for (const wait of stuck) explain(world, wait);
  for (const incident of world.state.incidents.filter(isBlocking).filter(({ life }) => life === 'suspected')) {
    const waits = stuck.filter(({ train }) => incident.heads.some((head) => head.train === train.name));
    const proof = waits.reduce((sum, wait) => sum + wait.proof + (queues.get(wait.train) ?? 0), 0);
    if (proof < 1 || waits.every((wait) => overdue(wait) < world.settings.confirmAfter)) continue;
    incident.fault = { ...incident.fault, end: estimatedEnd(world, incident.fault.start) };
    confirm(world, incident, world.now);
  }
}

function excuse(world: World, train: Train): void {
  train.excusedAt = world.now;
  tellTrain(train, 'hold');
}

function explain(world: World, wait: Wait): void {
  const { train } = wait;
  const long = overdue(wait) >= world.settings.suspectAfter;
  if (long && train.life !== 'stabled' && isOvertaken(world, wait)) {
    return wait.running || !world.stopsAt(train.fix!) ? supposeMoved(world, train) : lose(world, train);
  }
  if (wait.proof < LEAST_PROOF) return;
  const blocking = world.state.incidents.filter(isBlocking).filter((each) => each.fault.start <= world.now);
  const tracks = wait.way.map((run) => world.timing(run).track);
  const known = blocking.find(({ fault }) => tracks.some((track) => fault.tracks.includes(track)));
  if (known) return witness(world, known, wait);
  if (!long || blocking.some((incident) => widen(world, incident, wait))) return;
  // A train that is late out of the stabling can bear out another's evidence, but is none by itself.
  if (train.life !== 'stabled') raiseSuspicion(world, wait);
}

function witness(world: World, incident: BlockageRecord, wait: Wait): void {
  const { train, running } = wait;
  const inside = running && incident.fault.tracks.includes(train.fix!.track);
  if (world.now < incident.watchedFrom && !inside) excuse(world, train);
  else if (overdue(wait) >= (inside ? world.settings.suspectAfter : WITNESS_AFTER)) addHead(world, incident, wait);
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
  addHead(world, incident, wait);
  announce(world, incident, 'suspected');
}

function addHead(world: World, incident: BlockageRecord, wait: Wait): void {
  const { train, running } = wait;
  if (incident.heads.some((head) => head.train === train.name)) return;
  const inside = running && incident.fault.tracks.includes(train.fix!.track);
  incident.heads.push({ train: train.name, movedAt: train.movedAt, inside: inside ? train.fix!.track : null });
  addEvidence(incident, { train: train.name, text: describe(world, wait) });
  tellTrain(train, 'stall');
}

function describe(world: World, wait: Wait): string {
  const { train, running, since } = wait;
  const { network, timeZone } = world.railway;
  const [from, to] = extentOf(world, wait).between.map((place) => network.places[place]!.name);
  if (reportsPositions(train)) {
    const where = running ? `between ${from} and ${to}` : `at ${from}`;
    return `Train ${train.name} has stood ${where} since ${formatClock(train.movedAt, timeZone)}.`;
  }
  const move = running ? `reach ${to} from ${from}` : `leave ${from} for ${to}`;
  return `Train ${train.name} was due to ${move} at ${formatClock(since, timeZone)}, and has not.`;
}
