import { turnTimeAt } from '../../railway/rules.ts';
import type { Instant, Seconds } from '../../railway/time.ts';
import type { CallRef, Leg } from '../../railway/timetable/timetable.ts';
import { bookingOf, runsAhead } from '../roster/roster.ts';
import type { Feed } from '../state/feed.ts';
import { reportsPositions, type Fix, type Train } from '../state/train.ts';
import { losesReports, MOST_REPORTS_NEEDED, reportsAt, reportsNeeded } from '../trains/feeds.ts';
import { STATION_RADIUS } from '../trains/projection.ts';
import type { World } from '../world.ts';

/** Less than this is the ordinary spread of runs and dwells. */
const NOTICEABLE: Seconds = 30;
/** The thresholds already allow this long for a train to get clear of a station. */
const PULLING_AWAY: Seconds = 45;

/** Where a train is to go next. */
export interface Road {
  readonly train: Train;
  /** It is on the first run of `way`, not waiting to start it. */
  readonly running: boolean;
  /** The runs that it should be making, as far as its next stop that is reported. */
  readonly way: readonly CallRef[];
}

/** A train that should have moved by now, by its own running and by the plan in force. */
export interface Wait extends Road {
  readonly since: Instant;
  /** Up to when its feed vouches that it has not moved. */
  readonly until: Instant;
  /** From 0. At 1, lost reports cannot explain it. */
  readonly proof: number;
  /** It is known only by the silence of a feed that loses reports, and so may be further on. */
  readonly isInDoubt: boolean;
}

export function waitOf(world: World, train: Train): Wait | null {
  const legs = bookingOf(world, train)?.legs ?? [];
  const [leg] = legs;
  const feed = world.state.feeds.get(train.source);
  if (!leg || feed?.life !== 'live') return null;
  const { fix } = train;
  const running = fix !== null && fix.arrived === null;
  const watched = reportsPositions(train) && train.life !== 'stabled';
  // Silence counts only while the feed goes on speaking: of this train if it gives positions, otherwise of any.
  const until = Math.min(world.now, watched ? train.heardAt : feed.heardAt);
  const due = watched
    ? [dueToMove(world, train, leg) + crawlOf(world, train, leg)]
    : reportsDue(world, train, legs, feed);
  const [first = Infinity] = due;
  // A new plan expects an overdue train to move at once, which is no reason to start counting again.
  const stillOverdue = train.life === 'stalled' || first <= until + world.railway.rules.leadTime;
  const since = Math.max(Math.min(first, (stillOverdue && train.overdueSince) || first), feed.liveSince);
  if (until - since < NOTICEABLE) return null;
  const missed = due.filter((time) => since + time - first <= until - NOTICEABLE).length;
  const isInDoubt = !reportsPositions(train) && losesReports(feed);
  // Trains are kept at platforms far more often than between them, so a missing arrival is most likely just lost.
  const proof = watched ? 1 : Math.max(0, missed - Number(isInDoubt && running)) / reportsNeeded(feed);
  const way = wayOf(world, train, leg, watched);
  // Had just its arrival been lost, it would be waiting to make the next run.
  const { call } = way.at(-1)!;
  if (isInDoubt && running && call < leg.to) way.push({ trip: leg.trip, call: call + 1 });
  return { train, running, way, since, until, proof, isInDoubt };
}

/** How long a wait has lasted with nothing to explain it. */
export function overdue({ train, since, until }: Wait): Seconds {
  return until - Math.max(since, train.excusedAt);
}

export function wayOf(world: World, train: Train, { trip, from, to }: Leg, nextRunOnly: boolean): CallRef[] {
  const way = [{ trip, call: from + 1 }];
  const isKnownAt = (call: CallRef): boolean =>
    reportsPositions(train) ? world.stopsAt(call) : reportsAt(world, train, call);
  for (let call = from + 1; !nextRunOnly && call < to && !isKnownAt({ trip, call }); call++) {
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

/** A timetable may put a layover into a run, and a train that keeps to that pace is slow to show by its coordinates that it moves. */
function crawlOf(world: World, { anchor }: Train, { trip, from }: Leg): Seconds {
  if (!anchor) return 0;
  const { sections, tracks } = world.railway.network;
  const { track, leastRun } = world.call({ trip, call: from + 1 });
  const share = Math.min(1 / 4, STATION_RADIUS / sections[tracks[track!]!.section]!.metres);
  return Math.max(0, Math.round(share * leastRun) - PULLING_AWAY);
}

/** When the train's next few reports are due, of the kinds that its feed sends. */
function reportsDue(world: World, train: Train, legs: readonly Leg[], { sends }: Feed): Instant[] {
  const due: Instant[] = [];
  let last = train.fix;
  for (const run of runsAhead(legs)) {
    const { departure, arrival, track, platform } = world.timing(run);
    const [origin, end] = [{ ...run, call: run.call - 1 }, run];
    const underWay = last?.arrived === null;
    const entered = underWay ? last!.entered : Math.max(departure, readyToLeave(world, last, run));
    // A timetable with no dwells has them in its runs.
    const { arrival: cameIn, departure: dueOut, leastDwell } = world.call(origin);
    const dwellInRun = origin.call === 0 ? 0 : Math.max(0, leastDwell - (dueOut - cameIn));
    const arrived = Math.max(arrival, entered + world.call(end).arrival - dueOut - dwellInRun);
    if (!underWay && reportsAt(world, train, origin) && sends.departure) due.push(entered);
    if (reportsAt(world, train, end) && sends.arrival) due.push(arrived);
    if (due.length > MOST_REPORTS_NEEDED || arrived > world.now) break;
    last = { ...run, track, platform, entered, arrived, fraction: 1 };
  }
  return due;
}

export function readyToLeave(world: World, fix: Fix | null, next: CallRef): Instant {
  if (!fix || fix.arrived === null) return 0;
  const { place, leastDwell } = world.call(fix);
  return fix.arrived + (fix.trip === next.trip ? leastDwell : turnTimeAt(world.railway, place));
}
