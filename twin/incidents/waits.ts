import type { Instant, Seconds } from '../../railway/time.ts';
import type { CallRef, Leg } from '../../railway/timetable/timetable.ts';
import { bookingOf } from '../roster/roster.ts';
import type { Feed } from '../trains/feeds.ts';
import { reportsPositions, type Fix, type Train } from '../trains/train.ts';
import type { World } from '../world.ts';

/** Less than this is the ordinary spread of runs and dwells. */
const NOTICEABLE: Seconds = 30;

/** Where a train is to go next. */
export interface Road {
  readonly train: Train;
  /** It is on the first run of `way`, not waiting to start it. */
  readonly running: boolean;
  /** The runs that it should be making, as far as its next stop. */
  readonly way: readonly CallRef[];
}

/** A train that should have moved by now, by its own running and by the plan in force. */
export interface Wait extends Road {
  readonly since: Instant;
  /** Up to when its feed vouches that it has not moved. */
  readonly until: Instant;
  /** One lost report cannot explain it. */
  readonly certain: boolean;
}

export function waitOf(world: World, train: Train): Wait | null {
  const leg = bookingOf(world, train)?.legs[0];
  const feed = world.state.feeds.get(train.source);
  if (!leg || feed?.life !== 'live') return null;
  const { fix } = train;
  const running = fix !== null && fix.arrived === null;
  const watched = reportsPositions(train) && train.life !== 'stabled';
  // Silence counts only while the feed goes on speaking: of this train if it gives positions, otherwise of any.
  const until = Math.min(world.now, watched ? train.heardAt : feed.heardAt);
  const [first = Infinity, second = first] = watched
    ? [dueToMove(world, train, leg)]
    : reportsDue(world, fix, leg, feed);
  // A new plan expects an overdue train to move at once, which is no reason to start counting again.
  const stillOverdue = train.life === 'stalled' || first <= until + world.railway.rules.leadTime;
  const since = Math.max(Math.min(first, (stillOverdue && train.overdueSince) || first), feed.liveSince);
  if (until - since < NOTICEABLE) return null;
  const certain = watched || until - NOTICEABLE >= since + second - first;
  return { train, running, way: wayOf(world, leg, watched), since, until, certain };
}

/** How long a wait has lasted with nothing to explain it. */
export function overdue({ train, since, until }: Wait): Seconds {
  return until - Math.max(since, train.excusedAt);
}

export function wayOf(world: World, { trip, from, to }: Leg, nextRunOnly: boolean): CallRef[] {
  const way = [{ trip, call: from + 1 }];
  for (let call = from + 1; !nextRunOnly && call < to && !world.call({ trip, call }).stops; call++) {
    way.push({ trip, call: call + 1 });
  }
  return way;
}

function dueToMove(world: World, { fix, movedAt }: Train, { trip, from }: Leg): Instant {
  const run = { trip, call: from + 1 };
  const { departure, arrival } = world.timing(run);
  if (fix?.arrived !== null) return Math.max(movedAt, departure, readyToLeave(world, fix, run));
  return Math.max(movedAt, Math.round(arrival - (1 - fix.fraction) * world.call(run).leastRun));
}

/** When the train's next two reports are due, of the kinds that its feed sends. */
function reportsDue(world: World, fix: Fix | null, { trip, from, to }: Leg, { sends }: Feed): Instant[] {
  const { calls } = world.trip(trip);
  const due: Instant[] = [];
  const running = fix !== null && fix.arrived === null;
  let time = running ? fix.entered : readyToLeave(world, fix, { trip, call: from + 1 });
  for (let call = from + 1; call <= to && due.length < 2; call++) {
    const { departure, arrival } = world.timing({ trip, call });
    const [origin, end] = [calls[call - 1]!, calls[call]!];
    if (!running || call > from + 1) {
      time = Math.max(time, departure);
      if (origin.stops && sends.departure) due.push(time);
    }
    time = Math.max(time + end.arrival - origin.departure, arrival);
    if (end.stops && sends.arrival) due.push(time);
    time += end.leastDwell;
  }
  return due;
}

function readyToLeave(world: World, fix: Fix | null, next: CallRef): Instant {
  if (!fix || fix.arrived === null) return 0;
  const { place, leastDwell } = world.call(fix);
  const { network, rules } = world.railway;
  return fix.arrived + (fix.trip === next.trip ? leastDwell : (network.places[place]!.turning?.time ?? rules.turnTime));
}
