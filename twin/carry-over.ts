import type { FailedTrain } from '../railway/incident.ts';
import { withOutcomes } from '../railway/kpis/tally.ts';
import type { Network } from '../railway/network.ts';
import { tripOf } from '../railway/timetable/extra-trips.ts';
import type { TripKey } from '../railway/timetable/timetable.ts';
import { addEvidence, announce, markCleared } from './incidents/record.ts';
import { siteOf } from './incidents/site.ts';
import { tellIncident, tellPlan, tellTrain } from './life-cycles.ts';
import { giveUp } from './planning/planning.ts';
import { Renumbering } from './renumbering.ts';
import { bookOnto } from './roster/roster.ts';
import { canonical } from './snapshot.ts';
import type { IncidentRecord } from './state/incidents.ts';
import { isUnderWay } from './state/train.ts';
import { runOf, type World } from './world.ts';

/**
 * Fits the state, which the two worlds share, to a new railway or new settings. A timetable that differs only on other
 * days changes nothing. Otherwise trains keep their places, and incidents and KPIs go on, but work is booked afresh.
 */
export function carryOver(before: World, after: World): void {
  const { state, settings } = after;
  const isSame = (a: unknown, b: unknown): boolean => a === b || canonical(a) === canonical(b);
  const sameNetwork = isSame(asBuilt(before), asBuilt(after));
  const sameTrips = [...tripsInUse(before)].every((key) => isSame(before.trip(key), tripOf(after.railway, key)));
  const sameFollowing = before.settings.obeyed === settings.obeyed && before.settings.replan === settings.replan;
  for (const incident of state.closed) incident.site ??= siteOf(before, incident.fault);
  state.planning.news ||= state.incidents.length > 0 && !isSame(before.settings.brief, settings.brief);
  if (state.planning.proposal && !settings.approval) giveUp(after, 'expire', 'Plans no longer wait for approval.');
  if (sameNetwork && sameTrips && sameFollowing) return;

  const renumbering = new Renumbering(before, after);
  dropPlans(after);
  state.signs.clear();
  for (const incident of [...state.incidents]) carryIncident(before, incident, renumbering);
  after.notices.push(...before.notices.splice(0));
  carryTrains(after, renumbering);
  if (!sameNetwork) renumberRecords(after, renumbering);
  for (const [key, count] of state.headCounts) if ('run' in count) state.headCounts.delete(key);
}

/** To confirm what was assumed moves no track. */
function asBuilt({ railway: { network } }: World): Network {
  return { ...network, places: network.places.map((place) => ({ ...place, assumed: false })) };
}

function tripsInUse({ state }: World): Set<TripKey> {
  const bookings = [...state.roster.values()];
  const named = [
    ...[...state.trains.values()].map(({ fix }) => fix),
    ...bookings.flatMap(({ supposed, legs }) => [supposed, ...legs]),
    ...state.cancelled,
    ...state.control.pins.flatMap(({ pin }) => pin.runs),
    ...[...state.signs.values()].flat().map(({ run }) => run),
    ...[...state.timings.keys()].map(runOf),
    ...state.incidents.map(({ fault }) => ('trip' in fault ? fault : null)),
    ...[...state.headCounts.values()].map((count) => ('run' in count ? count.run : null)),
  ];
  return new Set(named.flatMap((each) => each?.trip ?? []));
}

function dropPlans(world: World): void {
  const { state } = world;
  const { planning } = state;
  const reason = 'The layout, the timetable or the settings have changed.';
  if (planning.pending) giveUp(world, 'fail', reason);
  if (planning.proposal) giveUp(world, 'expire', reason);
  if (planning.inForce) {
    tellPlan(planning.inForce, 'supersede');
    const { request } = planning.inForce;
    world.publish('incidents', 'plan.withdrawn', { request, reason });
    planning.dropped = { request, at: world.now, how: 'withdrawn', reason };
  }
  Object.assign(planning, { inForce: null, failures: 0, news: state.incidents.length > 0 });
  state.timings.clear();
  state.cancelled = [];
  state.control.pins = [];
}

function carryIncident(before: World, incident: IncidentRecord, renumbering: Renumbering): void {
  const fault = renumbering.incident(incident.fault, incident.report);
  if (fault) {
    incident.fault = fault;
    incident.earlierExtents.length = 0;
    incident.heads = incident.heads.map((head) => ({
      ...head,
      inside: head.inside === null ? null : (renumbering.track(head.inside) ?? null),
    }));
    return;
  }
  addEvidence(incident, { train: null, time: before.now, text: 'Its place or trip is not in the new timetable.' });
  // It did not really end now, and must teach nothing of how long such things last.
  incident.excluded = true;
  markCleared(before, incident, before.now);
  if (!tellIncident(incident, 'recover')) return;
  incident.closedAt = before.now;
  announce(before, incident, 'closed');
}

/** A train whose trip is gone is matched again by its next report. A failed one stays failed. */
function carryTrains(world: World, renumbering: Renumbering): void {
  const { trains, roster } = world.state;
  for (const [id, booking] of roster) {
    const { failure, train } = booking;
    if (!failure || train === null) roster.delete(id);
    else {
      const fault = renumbering.incident(failure.fault, null) as FailedTrain;
      roster.set(id, {
        ...booking,
        legs: [],
        resumes: null,
        failure: { fault, planned: false, pusher: null, out: failure.out },
      });
    }
  }
  for (const train of trains.values()) {
    if (!roster.has(train.vehicle ?? '')) train.vehicle = null;
    train.fix = (train.fix && renumbering.fix(train.fix)) ?? null;
    if (!train.fix) tellTrain(train, 'lose');
  }
  // Those of the present trips that were only booked must be booked again.
  for (const [trip, end] of world.state.worked) if (end >= world.now) world.state.worked.delete(trip);
  for (const train of [...trains.values()].filter(isUnderWay)) {
    const { trip, call, fraction } = train.fix!;
    bookOnto(world, train, { trip: world.trip(trip), call, fraction });
  }
}

function renumberRecords({ state }: World, { track: trackNow, place: placeNow }: Renumbering): void {
  const tally = withOutcomes(state.tally, [...state.outcomes.values()]);
  const stops = tally.stops.flatMap((stop) => {
    const track = trackNow(stop.track);
    return track === undefined ? [] : { ...stop, track };
  });
  state.tally = { ...tally, stops };
  state.outcomes.clear();
  const passages = [...state.passages];
  state.passages.clear();
  for (const [old, passage] of passages) {
    const track = trackNow(old);
    if (track !== undefined) state.passages.set(track, passage);
  }
  for (const { places } of state.feeds.values()) places.push(...places.splice(0).flatMap((old) => placeNow(old) ?? []));
  state.gateCounts.clear();
  state.headCounts.clear();
}
