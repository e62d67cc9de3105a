import { closedBy } from '../../railway/incident.ts';
import type { ShownIncident } from '../../railway/room/picture.ts';
import type { Seconds } from '../../railway/time.ts';
import { siteOf } from '../incidents/site.ts';
import { bookingOf, runsAhead } from '../roster/roster.ts';
import type { IncidentRecord } from '../state/incidents.ts';
import { isUnderWay, type Train } from '../state/train.ts';
import type { World } from '../world.ts';

/** A train that is further off can wait for the plan. */
const COMING_WITHIN: Seconds = 600;

export function shownIncident(world: World, incident: IncidentRecord): ShownIncident {
  const { life, fault, site = siteOf(world, fault), evidence, clearedAt, acknowledged = null } = incident;
  const { id, kind, cause, start, end, outlook } = fault;
  const { place, stations, tracks, lines } = site;
  return {
    ...{ id, kind, cause, place, stations, tracks, lines, start, clearedAt, acknowledged },
    state: life as ShownIncident['state'],
    isClosure: closedBy(fault).length > 0,
    evidence: evidence.map(({ text }) => text),
    expectedEnd: end,
    isEndKnown: outlook === undefined,
    holds: awaitsPlan(world, incident) ? platformHolds(world, incident) : [],
  };
}

function awaitsPlan({ state: { planning }, settings }: World, { life, confirmedAt }: IncidentRecord): boolean {
  const isPlannedFor = settings.obeyed && planning.inForce !== null && planning.inForce.since >= confirmedAt!;
  return life === 'suspected' || (life === 'confirmed' && !isPlannedFor);
}

/** The nearest first, so that no train is sent into the tunnel behind one that is stuck. */
function platformHolds(world: World, incident: IncidentRecord): ShownIncident['holds'] {
  const { trains, control } = world.state;
  const isHeld = ({ trip }: { trip: string }): boolean =>
    control.pins.some(({ pin, isMade }) => isMade && pin.decision === 'hold' && pin.runs[0]!.trip === trip);
  const coming = [...trains.values()].filter(isUnderWay).flatMap((train) => {
    const hold = incident.heads.some((head) => head.train === train.name) ? null : holdFor(world, train, incident);
    return hold && !isHeld(hold) ? { train: train.name, ...hold } : [];
  });
  return coming.sort((a, b) => a.away - b.away).map(({ train, station }) => ({ train, station }));
}

function holdFor(
  world: World,
  train: Train,
  { fault }: IncidentRecord,
): { station: string; trip: string; away: Seconds } | null {
  const closed = closedBy(fault);
  let hold: { station: string; trip: string } | undefined;
  let [away, isRunning] = [0, train.fix?.arrived === null];
  for (const run of runsAhead(bookingOf(world, train)?.legs ?? [])) {
    const origin = { trip: run.trip, call: run.call - 1 };
    const { id, kind } = world.railway.network.places[world.call(origin).place]!;
    if (!isRunning && kind === 'station' && world.stopsAt(origin)) hold ??= { station: id, trip: run.trip };
    if (closed.includes(world.timing(run).track)) return hold ? { ...hold, away } : null;
    away += world.call(run).departure - world.call(origin).departure;
    isRunning = false;
    if (away > COMING_WITHIN) break;
  }
  return null;
}
