import type { Seconds } from '../../railway/time.ts';
import { tellIncident } from '../life-cycles.ts';
import { bookingOf } from '../roster/roster.ts';
import type { IncidentRecord } from '../state/incidents.ts';
import type { Train } from '../state/train.ts';
import { anyFeedLive } from '../trains/feeds.ts';
import type { World } from '../world.ts';
import { announce } from './record.ts';

/** Closes the incidents that have cleared, once the railway is as near its timetable as it was before them. */
export function watchRecovery(world: World): void {
  const { state, settings, now } = world;
  const clearing = state.incidents.filter(({ life }) => life === 'clearing');
  if (clearing.length === 0) return;
  const late = lateTrains(world);
  const cancelling = state.cancelled.some(
    ({ trip, to }) => !world.trip(trip).empty && world.call({ trip, call: to - 1 }).departure >= now,
  );
  const watching = anyFeedLive(world);
  for (const incident of clearing) {
    const regained = !cancelling && isAsBefore(incident, late);
    if (!regained && now < incident.clearedAt! + settings.closeAfter) continue;
    tellIncident(incident, 'recover');
    Object.assign(incident, { closedAt: now, regained: watching ? regained : null });
    announce(world, incident, 'closed');
  }
}

export function lateTrains(world: World): Train[] {
  return [...world.state.trains.values()].filter((train) => lateness(world, train) >= world.settings.recoveredWithin);
}

function isAsBefore({ lateBefore, evidence }: IncidentRecord, late: readonly Train[]): boolean {
  return late.length <= lateBefore && !late.some(({ name }) => evidence.some(({ train }) => train === name));
}

/** How late a train's next move will be, at the least. */
function lateness(world: World, train: Train): Seconds {
  const leg = bookingOf(world, train)?.legs[0];
  if (!leg || world.trip(leg.trip).empty) return 0;
  const run = { trip: leg.trip, call: leg.from + 1 };
  const { arrival } = world.call(run);
  const planned = world.timing(run).arrival - arrival;
  if (train.fix?.arrived === null) return Math.max(planned, train.delay, world.now - arrival);
  return Math.max(planned, world.now - world.call({ trip: leg.trip, call: leg.from }).departure);
}
