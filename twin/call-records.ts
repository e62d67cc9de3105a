import type { CallRecord } from '../railway/kpis/call-record.ts';
import type { Instant, Seconds } from '../railway/time.ts';
import type { CallRef } from '../railway/timetable/timetable.ts';
import { runKey, type World } from './world.ts';

/** A jump of the clock is a gap between recordings, of which only so much is worth listing. */
const LONGEST_GAP: Seconds = 24 * 3600;

export function noteCall(world: World, run: CallRef, status: CallRecord['status'], actual: Instant | null): void {
  const { places, sections, tracks } = world.railway.network;
  const { id, serviceDate, startTime, route, calls } = world.trip(run.trip);
  const { place, arrival } = calls[run.call]!;
  const since = calls.findLastIndex(({ stops }, call) => stops && call < run.call);
  const way = calls.slice(Math.max(0, since) + 1, run.call + 1);
  const planned = world.state.timings.get(runKey(run))?.arrival;
  world.calls.push({
    serviceDate,
    trip: id,
    startTime,
    call: run.call,
    line: route,
    station: places[place]!.id,
    stationName: places[place]!.name,
    from: places[calls[run.call - 1]!.place]!.id,
    destination: run.call === calls.length - 1,
    runs: way.length,
    metres: Math.round(way.reduce((sum, { track }) => sum + sections[tracks[track!]!.section]!.metres, 0)),
    timetabled: world.format(arrival),
    planned: planned === undefined ? null : world.format(planned),
    plan: planned === undefined ? null : (world.state.planning.inForce?.request ?? null),
    actual: actual === null ? null : world.format(actual),
    status,
  });
}

/** Lists the calls that fell due in a period with nothing known of them, so that history knows what it has missed. */
export function noteUnobserved(world: World, after: Instant, until: Instant): void {
  const from = Math.max(after, until - LONGEST_GAP);
  for (const { trips } of world.railway.timetable.daysDuring(from, until)) {
    for (const { key: trip, calls, empty } of trips) {
      if (empty || calls[0]!.departure > until || calls.at(-1)!.arrival <= from) continue;
      for (const [call, { stops, arrival }] of calls.entries()) {
        if (call === 0 || !stops || arrival <= from || arrival > until) continue;
        if (!world.state.outcomes.has(runKey({ trip, call }))) noteCall(world, { trip, call }, 'unobserved', null);
      }
    }
  }
}
