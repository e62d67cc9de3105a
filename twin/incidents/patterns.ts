import { tracksOf, type Incident } from '../../railway/incident.ts';
import type { PlaceIndex } from '../../railway/network.ts';
import { formatClock, formatDuration, type Seconds } from '../../railway/time.ts';
import type { CallRef } from '../../railway/timetable/timetable.ts';
import { tellIncident } from '../life-cycles.ts';
import type { IncidentRecord, Sign } from '../state/incidents.ts';
import type { Fix, Train } from '../state/train.ts';
import { runKey, type World } from '../world.ts';
import { proofOfClosure } from './closed-station.ts';
import { BRIEF } from './hindsight.ts';
import { evidenceOf, isPattern, isSignOf, patternOf, type Finding, type Pattern } from './pattern-of.ts';
import { absorb, addEvidence, announce, confirm, markCleared, openIncident } from './record.ts';
import { addSign, allSigns, forgetOldSigns } from './signs.ts';

/** A pattern is expected to last this long after a train last showed it. */
const LASTS: Seconds = 1200;
const EXTENDED_BEFORE: Seconds = 300;

/** Takes in what one train did, and raises or revises the incident that it shows together with others. */
export function noteSign(world: World, sign: Sign): void {
  const ends = [sign.place, world.call(sign.run).place];
  if (isDisturbed(world, sign.run, ends)) return;
  addSign(world, sign);
  const finding = patternOf(world, sign);
  if (!finding) return;
  const nearby = world.state.incidents.filter((each) => isDetectedAt(world, each, ends));
  const known = nearby.find(({ fault }) => isPattern(fault)) as IncidentRecord<Pattern> | undefined;
  // Other signs at the same place are of the queue, or the crowd, that the first trouble has made.
  if (known?.life === 'confirmed' && isOfStays(known.fault) !== (sign.kind === 'stay')) return;
  const start = Math.min(...finding.signs.map(({ time, took }) => time - took));
  const general = { start, end: world.now + LASTS, cause: 'unattributed' };
  const incident =
    known ??
    openIncident<Pattern>(
      world,
      { ...general, ...finding.fault, id: `detected-${++world.state.counts.suspicions}` },
      sign.time,
    );
  const hasChanged = known !== undefined && revise(known, finding);
  for (const other of nearby.filter((each) => each !== incident && isBrief(world, each)))
    takeOver(world, incident, other);
  for (const each of finding.signs) addEvidence(incident, evidenceOf(world, each));

  if (incident.life === 'confirmed') {
    if (!hasChanged) return;
    announce(world, incident, 'revised');
    return mergeClosed(world, incident, ends);
  }
  if (sign.kind === 'pass') {
    const proof = proofOfClosure(world, finding.signs, incident.fault.start);
    if (!proof) return known ? undefined : announce(world, incident, 'suspected');
    addEvidence(incident, proof);
  }
  incident.fault = { ...incident.fault, end: general.end };
  confirm(world, incident, sign.time);
  mergeClosed(world, incident, ends);
}

/** It is over by the time that it can be told from a train that is not coming, or a report that is lost. */
export function noteLateStart(world: World, train: Train, fix: Fix): void {
  const { place, departure } = world.call({ ...fix, call: 0 });
  const isKnown = world.state.incidents.some(
    ({ confirmedAt, evidence }) => confirmedAt !== null && evidence.some((each) => each.train === train.name),
  );
  if (isKnown || isDisturbed(world, fix, [])) return;
  const { id: station, name } = world.railway.network.places[place]!;
  const id = `detected-${++world.state.counts.suspicions}`;
  const fault = {
    kind: 'late-start',
    id,
    trip: fix.trip,
    start: departure,
    end: fix.entered,
    cause: 'unattributed',
  } as const;
  const incident = openIncident(world, fault, fix.entered);
  const when = `at ${formatClock(fix.entered, world.railway.timeZone)}, ${formatDuration(fix.entered - departure)} late`;
  addEvidence(incident, {
    train: train.name,
    station,
    time: fix.entered,
    text: `Train ${train.name} left ${name} ${when}, with nothing in its way.`,
  });
  confirm(world, incident, fix.entered);
  markCleared(world, incident, fix.entered);
}

/** A pattern lasts while its signs do, and gives way to an operator's word. */
export function reviewPatterns(world: World): void {
  const { state, now } = world;
  forgetOldSigns(world);
  for (const incident of state.incidents) {
    const { life, report, fault } = incident;
    if (report !== null || life === 'clearing' || !isPattern(fault)) continue;
    const declared = state.incidents.find(
      (other) =>
        other.report &&
        other.life === 'confirmed' &&
        other.fault.start <= now &&
        touches(world, other.fault, placesOf(world, fault)),
    );
    const latest = allSigns(world).findLast((sign) => isSignOf(fault, sign));
    const end = (latest?.time ?? 0) + LASTS;
    if (declared) absorb(world, declared, incident);
    else if (end <= now) markCleared(world, incident, now);
    else if (fault.end - now <= EXTENDED_BEFORE && end > fault.end) {
      incident.fault = { ...fault, end };
      announce(world, incident, 'revised');
    }
  }
}

function isOfStays({ kind }: Pattern): boolean {
  return kind === 'station-dwell' || kind === 'one-at-a-time';
}

/** Says whether it now covers more, or is of another kind. */
function revise(incident: IncidentRecord<Pattern>, { fault: found, signs }: Finding): boolean {
  const { fault, life } = incident;
  const { id, start, end, cause } = fault;
  const more = 'tracks' in found ? found.tracks.filter((track) => !tracksOf(fault).includes(track)) : [];
  if (fault.kind === 'one-at-a-time' && found.kind === 'one-at-a-time') {
    const isOtherWay = found.between[0] === fault.between[1] && more.length === found.tracks.length;
    if (isOtherWay) incident.fault = { ...fault, tracks: [...fault.tracks, ...more], lines: [...fault.lines, more] };
    return isOtherWay;
  }
  // Only long stays in both directions outweigh what was first made of them.
  const isNews =
    fault.kind === found.kind
      ? more.length > 0
      : found.kind === 'station-dwell' && signs.some(({ track }) => track !== signs[0]!.track);
  if (isNews || life === 'clearing') incident.fault = { ...found, id, start, end, cause };
  return isNews;
}

/** The first trains to meet a pattern each seemed to be stopped by something of their own. */
function takeOver(world: World, incident: IncidentRecord, other: IncidentRecord): void {
  markCleared(world, other, world.now);
  if (tellIncident(other, 'confirm')) absorb(world, incident, other);
}

/** Those that have closed already can only be marked as part of it. */
function mergeClosed(
  world: World,
  { fault, confirmedAt, evidence }: IncidentRecord,
  ends: readonly PlaceIndex[],
): void {
  for (const other of world.state.closed) {
    const isItsTrain = other.evidence.some(({ train }) => evidence.some((each) => each.train === train));
    if (other.mergedInto || other.detectedAt < fault.start || !isItsTrain) continue;
    if (!isBrief(world, other) || !isDetectedAt(world, other, ends)) continue;
    other.mergedInto = { id: fault.id, confirmedAt: confirmedAt! };
    announce(world, other, 'revised');
  }
}

/** Whether lost time may be put down to an incident elsewhere on the train's way, or to one that it has a plan for. */
function isDisturbed(world: World, run: CallRef, ends: readonly PlaceIndex[]): boolean {
  const { incidents, timings } = world.state;
  const way = world.trip(run.trip).calls.map(({ place }) => place);
  return incidents.some((incident) => {
    const { life, fault } = incident;
    if (life === 'suspected' || fault.start > world.now) return false;
    const isHere = isDetectedAt(world, incident, ends);
    if (isPattern(fault) ? isHere : isBrief(world, incident) && (isHere || life === 'clearing')) return false;
    return timings.has(runKey(run)) || fault.kind === 'failed-train' || touches(world, fault, way);
  });
}

function isBrief({ now }: World, { report, fault, clearedAt }: IncidentRecord): boolean {
  return report === null && fault.kind !== 'crowding' && (clearedAt ?? now) - fault.start < BRIEF;
}

function isDetectedAt(world: World, { report, fault }: IncidentRecord, places: readonly PlaceIndex[]): boolean {
  return report === null && touches(world, fault, places);
}

function touches(world: World, fault: Incident, places: readonly PlaceIndex[]): boolean {
  return placesOf(world, fault).some((place) => places.includes(place));
}

function placesOf(world: World, fault: Incident): PlaceIndex[] {
  if ('trip' in fault) return [world.call({ trip: fault.trip, call: 'call' in fault ? fault.call : 0 }).place];
  const { tracks } = world.railway.network;
  return 'place' in fault
    ? [fault.place]
    : tracksOf(fault).flatMap((track) => [tracks[track]!.from, tracks[track]!.to]);
}
