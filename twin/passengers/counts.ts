import type { EventOf } from '../../railway/events.ts';
import type { PlaceIndex } from '../../railway/network.ts';
import type { Reading } from '../../railway/passengers/readings.ts';
import { LOOK_BACK } from '../../railway/passengers/riders.ts';
import { parseInstant, type Instant, type Seconds } from '../../railway/time.ts';
import { isExtra } from '../../railway/timetable/extra-trips.ts';
import { Refusal, refusing } from '../refusal.ts';
import type { HeadCount } from '../state/passengers.ts';
import { trainCalled } from '../trains/aliases.ts';
import { placeNamed } from '../trains/sighting.ts';
import type { World } from '../world.ts';

/** A gate count with no `from` reaches back to the one before, but no further than this. */
const LONGEST_UNSTATED: Seconds = 900;
/** A load is carried forward by boardings and alightings for this long after it was counted. */
const LOAD_LASTS: Seconds = 1800;
/** More than this in one count is a fault of the counter. */
const MOST_PEOPLE = 1e6;

/** A count replaces an earlier one for the same interval or moment. What it leaves out stays as it was. */
export function takeCount(world: World, { source, data }: EventOf<'passengers.counted'>, time: Instant): void {
  const { railway, state } = world;
  const place = data.station === undefined ? null : placeNamed(railway.network, data.station);
  const instant = (text: string): Instant => refusing('invalid-count', () => parseInstant(text, railway.timeZone));
  const until = data.until === undefined ? time : instant(data.until);
  const from = data.from === undefined ? null : instant(data.from);
  if (from !== null && from > until) throw new Refusal('invalid-count', '"from" must not come after "until"');
  if ([data.entered, data.waiting, data.onBoard, data.boarded].some((count = 0) => count > MOST_PEOPLE)) {
    throw new Refusal('invalid-count', `a count may be at most ${MOST_PEOPLE}`);
  }
  const device = data.device ?? '';
  if (place !== null && data.entered !== undefined) {
    const gate = { place, device, from: from ?? sinceLast(world, place, device, until), until, entered: data.entered };
    if (gate.from < until) state.gateCounts.set(JSON.stringify([place, device, gate.from, until]), gate);
  }
  const note = (count: HeadCount): void =>
    void state.headCounts.set(JSON.stringify([count.subject, device, until]), count);
  if (place !== null && data.waiting !== undefined) {
    note({ subject: `station ${place}`, device, time: until, count: data.waiting, place });
  }
  const fix = data.train === undefined ? null : trainCalled(world, data.train, source, time)?.fix;
  const counted = { subject: `train ${data.train}`, device, time: until };
  const count = fix && !isExtra(fix.trip) ? (data.onBoard ?? loadAfter(world, counted, data)) : undefined;
  if (count !== undefined) note({ ...counted, count, run: { trip: fix!.trip, call: fix!.call } });
}

export function forgetOldCounts({ state, now }: World): void {
  for (const [key, { until }] of state.gateCounts) if (until < now - LOOK_BACK) state.gateCounts.delete(key);
  for (const [key, { time }] of state.headCounts) if (time < now - LOAD_LASTS) state.headCounts.delete(key);
}

/** For each station and train, the sum of its devices' latest counts. */
export function readingsOf({ state, now }: World): Reading[] {
  const latest = new Map<string, Map<string, HeadCount>>();
  for (const count of state.headCounts.values()) {
    const devices = latest.get(count.subject) ?? new Map<string, HeadCount>();
    if (count.time > now + 60 || count.time < (devices.get(count.device)?.time ?? 0)) continue;
    latest.set(count.subject, devices.set(count.device, count));
  }
  return [...latest.values()].map((devices) => {
    const last = [...devices.values()].reduce((one, other) => (other.time > one.time ? other : one));
    const count = devices.get('')?.count ?? [...devices.values()].reduce((sum, each) => sum + each.count, 0);
    return { time: Math.min(now, last.time), count, ...('place' in last ? { place: last.place } : { run: last.run }) };
  });
}

function sinceLast({ state }: World, place: PlaceIndex, device: string, until: Instant): Instant {
  let from = until - LONGEST_UNSTATED;
  for (const gate of state.gateCounts.values()) {
    if (gate.place === place && gate.device === device && gate.until < until) from = Math.max(from, gate.until);
  }
  return from;
}

/** Undefined unless both flows are given, and there is a load to add them to. */
function loadAfter(
  { state }: World,
  { subject, device, time }: Pick<HeadCount, 'subject' | 'device' | 'time'>,
  { boarded, alighted }: EventOf<'passengers.counted'>['data'],
): number | undefined {
  if (boarded === undefined || alighted === undefined) return undefined;
  const earlier = [...state.headCounts.values()].filter(
    (each) => each.subject === subject && each.device === device && each.time < time,
  );
  const before = earlier.sort((a, b) => a.time - b.time).at(-1);
  return before && Math.max(0, before.count + boarded - alighted);
}
