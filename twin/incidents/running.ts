import type { Instant, Seconds } from '../../railway/time.ts';
import type { CallRef } from '../../railway/timetable/timetable.ts';
import type { Sign } from '../state/incidents.ts';
import { isUnderWay, type Fix, type Train } from '../state/train.ts';
import type { Sighting } from '../trains/sighting.ts';
import type { World } from '../world.ts';
import { leastLoss } from './patience.ts';
import { noteLateStart, noteSign } from './patterns.ts';
import { signsAt, wipeSigns } from './signs.ts';
import { readyToLeave } from './waits.ts';

/** A train that lost more than this at once was stopped, and not slowed. */
const MOST_LOST: Seconds = 600;
/** A train that leaves within this of another's arrival may have been waiting for it. */
const RELEASED_WITHIN: Seconds = 30;
/** Of a run, to judge the pace of the rest by. */
const LEAST_SHARE = 0.3;
/** More stops in a row without a report are a gap in the feed. */
const MOST_PASSED = 2;

/** Times the stay or the run that a report has brought to an end, given how the train was until then. */
export function timeRunning(
  world: World,
  train: Train,
  { fix: before, life }: Pick<Train, 'fix' | 'life'>,
  sighting: Sighting,
): void {
  const { fix, timed } = train;
  if (!fix || world.trip(fix.trip).empty) return;
  if (sighting.place !== null) noteStops(world, train, fix, sighting);
  if (fix === before) return;
  if (sighting.point && fix.arrived === null) {
    const mark = [fix.fraction, sighting.time] as const;
    train.timed = { trip: fix.trip, call: fix.call, first: isOn(timed, fix) ? timed.first : mark, last: mark };
  }
  if (before?.trip !== fix.trip) timeStart(world, train, before, sighting);
  else if (before.arrived === null && fix.call === before.call && fix.arrived !== null)
    timeRun(world, train, fix, fix.arrived);
  else if (before.arrived !== null && fix.call === before.call + 1 && fix.arrived === null)
    timeStay(world, train, before, life === 'stalled');
}

function isOn(timed: Train['timed'], { trip, call }: CallRef): timed is NonNullable<Train['timed']> {
  return timed?.trip === trip && timed.call === call;
}

/** Coordinates near a station are taken to be in it, so they show only the middle of a run. That gives the pace of the whole. */
function timeTaken({ timed }: Train, fix: Fix, arrived: Instant): Seconds {
  const share = isOn(timed, fix) ? timed.last[0] - timed.first[0] : 0;
  return Math.max(
    arrived - fix.entered,
    share < LEAST_SHARE ? 0 : Math.round((timed!.last[1] - timed!.first[1]) / share),
  );
}

function timeStart(world: World, train: Train, before: Fix | null, sighting: Sighting): void {
  const fix = train.fix!;
  if (fix.call !== 1 || fix.arrived !== null) return;
  const wasThere = before?.arrived && world.call(before).place === world.call({ ...fix, call: 0 }).place;
  // A trip that is only guessed at may be the wrong one.
  if (before ? !wasThere : sighting.trip === null) return;
  const due = Math.max(world.timing(fix).departure, readyToLeave(world, before, fix), train.excusedAt);
  if (fix.entered - due >= world.settings.confirmAfter) noteLateStart(world, train, fix);
}

function timeRun(world: World, train: Train, fix: Fix, arrived: Instant): void {
  const [took, planned] = [timeTaken(train, fix, arrived), world.timing(fix)];
  const usual = world.call(fix).arrival - world.call({ ...fix, call: fix.call - 1 }).departure;
  const sign = signOf(world, train, fix, { kind: 'run', time: arrived, took, lost: took - usual });
  // Once the run is known to be slow, that is why the plan allows longer for it.
  const allowed = signsAt(world, sign).length > 0 ? usual : Math.max(usual, planned.arrival - planned.departure);
  if (isOdd(world, sign, Math.min(took - allowed, arrived - train.excusedAt), leastLoss(world, train, 'run')))
    noteSign(world, sign);
}

function timeStay(world: World, train: Train, stop: Fix, wasStalled: boolean): void {
  const fix = train.fix!;
  // By coordinates, the slow ends of a run seem to be part of the stay.
  const isSlow = (run: Fix): boolean =>
    signsAt(world, { kind: 'run', place: placeLeft(world, run), track: run.track }).length > 0;
  if (train.anchor && (isSlow(stop) || isSlow(fix))) return;
  const { entered: time } = fix;
  const ready = Math.max(readyToLeave(world, stop, fix), world.call(stop).departure);
  const sign = signOf(world, train, fix, { kind: 'stay', time, took: time - stop.arrived!, lost: time - ready });
  const unexplained = time - Math.max(ready, world.timing(fix).departure, train.excusedAt);
  const least = wasStalled ? world.settings.leastLoss : leastLoss(world, train, 'stay');
  if (isOdd(world, sign, unexplained, least)) noteSign(world, { ...sign, releasedBy: releaseOf(world, train, fix) });
}

/** A usual time wipes out the signs there. A train that was held, by another or by the plan, shows nothing either way. */
function isOdd(world: World, sign: Sign, unexplained: Seconds, least: Seconds): boolean {
  if (sign.lost < least - world.settings.leastLoss / 2) wipeSigns(world, sign);
  return unexplained >= least && sign.lost < MOST_LOST;
}

function signOf(
  world: World,
  { name }: Train,
  { trip, call, track }: CallRef & Pick<Fix, 'track'>,
  { kind, time, took, lost }: Pick<Sign, 'kind' | 'time' | 'took' | 'lost'>,
): Sign {
  const run = { trip, call };
  return { train: name, run, place: placeLeft(world, run), track, releasedBy: null, kind, time, took, lost };
}

function placeLeft(world: World, { trip, call }: CallRef): Sign['place'] {
  return world.trip(trip).calls[call - 1]!.place;
}

/** The call, two or more runs on, that the train ahead reached just as this one left. */
function releaseOf(world: World, train: Train, fix: Fix): number | null {
  const { calls } = world.trip(fix.trip);
  const ahead = [...world.state.trains.values()].flatMap((other) => {
    const call =
      other !== train && isUnderWay(other)
        ? calls.findIndex(({ track }, at) => at >= fix.call && track === other.fix?.track)
        : -1;
    return call < 0 ? [] : { call, at: other.fix! };
  });
  const [nearest] = ahead.sort((a, b) => a.call - b.call);
  if (!nearest) return null;
  const { call, at } = nearest;
  // Its own report of that arrival may be yet to come, or may have been followed by its departure.
  const arrivals = [
    { call, time: at.arrived ?? at.entered + world.call(at).leastRun },
    { call: call - 1, time: at.entered - calls[call - 1]!.leastDwell },
  ];
  return (
    arrivals.find((each) => each.call > fix.call && Math.abs(each.time - fix.entered) <= RELEASED_WITHIN)?.call ?? null
  );
}

/** Notices the stops that lie between a train's reported departure and its next reported arrival. */
function noteStops(world: World, train: Train, fix: Fix, { kind, place, source, time }: Sighting): void {
  const { calls } = world.trip(fix.trip);
  const [call, { left }] = [kind === 'arrival' ? fix.call : fix.call - 1, train];
  if (calls[call]!.place !== place) return;
  train.left = kind === 'departure' ? { trip: fix.trip, call, time } : undefined;
  if (call > 0 && call < calls.length - 1) wipeSigns(world, { kind: 'pass', place, track: fix.track });
  const feed = world.state.feeds.get(source);
  if (kind !== 'arrival' || left?.trip !== fix.trip || call - left.call < 2 || !feed || feed.liveSince > left.time)
    return;

  const runs = calls.slice(left.call + 1, call + 1);
  const passed = runs.slice(0, -1).flatMap(({ place }, n) => {
    const stop = { trip: fix.trip, call: left.call + 1 + n };
    return world.stopsAt(stop) && feed.places.includes(place) ? stop : [];
  });
  if (passed.length > MOST_PASSED) return;
  const took = time - left.time;
  const leastWithStops = runs.reduce(
    (sum, { leastRun, leastDwell }) => sum + leastRun + leastDwell,
    -runs.at(-1)!.leastDwell,
  );
  for (const stop of passed) {
    const onward = { ...stop, call: stop.call + 1 };
    const run = { ...onward, track: world.timing(onward).track };
    noteSign(world, signOf(world, train, run, { kind: 'pass', time, took, lost: took - leastWithStops }));
  }
}
