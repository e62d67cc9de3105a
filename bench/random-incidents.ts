import { linesThrough } from '../railway/incident-lines.ts';
import { KINDS } from '../railway/incident-report.ts';
import type { Blockage, Incident } from '../railway/incident.ts';
import type { TrackIndex } from '../railway/network.ts';
import type { Railway } from '../railway/railway.ts';
import type { Random } from '../railway/random.ts';
import type { Instant, ServiceDate } from '../railway/time.ts';
import type { Trip } from '../railway/timetable/timetable.ts';

/** One to three incidents of any kind, which strike trains of one route within a quarter of an hour of each other. */
export function randomIncidents(railway: Railway, date: ServiceDate, random: Random): Incident[] {
  const trips = railway.timetable.day(date).trips;
  const { route, calls } = random.pick(trips)!;
  const now = calls[0]!.departure - random.below(240);
  const running = trips.filter(
    (trip) => trip.route === route && trip.calls[0]!.departure < now + 900 && trip.calls.at(-2)!.departure >= now,
  );
  return Array.from({ length: 1 + random.below(3) }, (_, number) => {
    for (;;) {
      const incident = strike(railway, random.pick(KINDS)!, random.pick(running)!, now, random);
      if (incident) return { ...incident, id: `random-${number + 1}` };
    }
  });
}

/** Null if this kind cannot happen to this trip any more. */
function strike(railway: Railway, kind: Incident['kind'], trip: Trip, now: Instant, random: Random): Incident | null {
  const call = trip.calls.findIndex(({ departure }) => departure >= now);
  const { place, stops, arrival } = trip.calls[call]!;
  const minutes = (least: number, most: number): number => 60 * (least + random.below(most - least + 1));
  const start = now + random.below(120);
  const common = { id: '', start, end: start + minutes(5, 60), cause: 'unattributed' };
  const brief = (from: Instant): typeof common => ({ ...common, start: from, end: from + minutes(3, 20) });
  const { between, tracks, own } = stretchOf(railway, trip, call, random);
  switch (kind) {
    case 'blockage':
      return { kind, ...common, between, tracks, stalled: [] };
    case 'failed-train': {
      const ending = random.pick(['resumes', 'limps', 'pushed'] as const)!;
      const withdrawal = ending !== 'resumes' && { withdrawal: { ending, to: null, slowness: 2, couplingTime: 300 } };
      return { kind, ...common, vehicle: trip.duty, ...withdrawal };
    }
    case 'one-at-a-time':
      return { kind, ...common, between, tracks, lines: linesThrough(railway.network, tracks, own) };
    case 'closed-station':
      return { kind, ...common, place };
    case 'slow-stretch': {
      const factor = 2 + random.below(3);
      const usual = tracks.map((track) => railway.network.sections[railway.network.tracks[track]!.section]!.runTime);
      return { kind, ...common, between, tracks, runTimes: usual.map((time) => factor * Math.max(1, time)) };
    }
    case 'station-dwell':
    case 'crowding':
      return { kind, ...common, place, dwell: minutes(2, 6) };
    case 'train-dwell':
      return call > 0 && stops ? { kind, ...brief(arrival), trip: trip.key, call } : null;
    case 'late-start':
      return call === 0 ? { kind, ...brief(trip.calls[0]!.departure), trip: trip.key } : null;
  }
}

/** One to three sections ahead of a train, on its own track or on all. */
function stretchOf(
  { network }: Railway,
  { calls }: Trip,
  from: number,
  random: Random,
): Pick<Blockage, 'between' | 'tracks'> & { own: TrackIndex[] } {
  const stretch = calls.slice(from, from + 2 + random.below(3));
  const own = stretch.slice(1).map(({ track }) => track!);
  const all = own.flatMap((track) => network.sections[network.tracks[track]!.section]!.tracks);
  return {
    between: [stretch[0]!.place, stretch.at(-1)!.place],
    tracks: [...new Set(random.next() < 0.5 ? own : all)],
    own,
  };
}
