import { InputError } from '../railway/input-error.ts';
import type { Network, Place, PlaceIndex, Section, SectionIndex, Track, TrackIndex } from '../railway/network.ts';
import type { Weights } from '../railway/objective.ts';
import type { Problem, Vehicle } from '../railway/plan/situation.ts';
import { MAIN_LINE_RULES } from '../railway/rules.ts';
import { type Call, type Trip, tripKey } from '../railway/timetable/timetable.ts';

/** The instances count from their snapshot, which is given this arbitrary date. */
const SNAPSHOT = { date: '2024-01-01', instant: Date.UTC(2024, 0, 1, 12) / 1000 };

/** `cont`: seconds late at the destination. Every train must run, so leaving one out is priced beyond any delay. */
const CONT: Weights = {
  delay: 0,
  destinationDelay: 60,
  cancelledRuns: 1e7,
  shortTurns: 0,
  changes: 0,
  lateAtEnd: 0,
  misplacedVehicles: 0,
};

interface Passage {
  readonly track: string;
  /** Station numbers. */
  readonly ends: readonly [number, number];
  readonly aimed: number;
  readonly wait: number;
  readonly base: number;
  readonly run: number;
}

const PASSAGE = /^(\S+) Train\S+ AimedDepartureTime=(-?\d+) WaitTime=(\d+) BaseTime=(-?\d+) RunTime=(\d+)$/;

/** Reads a Norwegian dispatching instance as a problem: single tracks between stations of unlimited room. */
export function norwayProblem(text: string, file: string): Problem {
  const trains = trainsIn(text, file);
  const network = networkOf([...trains.values()].flat());
  const trips = [...trains].map(([id, passages]) => tripOf(network, id, passages));
  const vehicles = trips.map(({ id, key, calls }): Vehicle => ({
    id,
    train: null,
    type: 'train',
    start: { kind: 'stabled', place: calls[0]!.place, arrival: null },
    booked: [{ trip: key, from: 0, to: calls.length - 1 }],
    resumes: null,
  }));
  const starts = trips.map(({ calls }) => calls[0]!.departure);
  return {
    timeZone: 'Europe/Oslo',
    network,
    rules: { ...MAIN_LINE_RULES, headway: 0, opposingHeadway: 0, leadTime: 0 },
    situation: {
      now: Math.min(...starts),
      until: Math.max(...starts) + 1,
      incidents: [],
      vehicles,
      uncovered: [],
      handovers: [],
      weights: CONT,
    },
    trips: new Map(trips.map((trip) => [trip.key, trip])),
    exceptions: [],
  };
}

function trainsIn(text: string, file: string): Map<string, Passage[]> {
  const trains = new Map<string, Passage[]>();
  let passages: Passage[] | undefined;
  for (const [at, line] of text.split('\n').entries()) {
    const train = /^TrainId=(\S+)/.exec(line);
    if (train) trains.set(train[1]!, (passages = []));
    if (train || line.trim() === '') continue;
    const [, track, aimed, wait, base, run] = PASSAGE.exec(line.trim()) ?? [];
    // A name gives the stations on either side, or else track n lies between stations n and n + 1.
    const [, from, to] = /S(\d+)_to_S(\d+)/.exec(track ?? '') ?? /^T(\d+)$/.exec(track ?? '') ?? [];
    if (!passages || !track || !from)
      throw new InputError('this is neither a train nor a track', { file, line: at + 1 });
    const ends = [Number(from), to ? Number(to) : Number(from) + 1] as const;
    passages.push({ track, ends, aimed: Number(aimed), wait: Number(wait), base: Number(base), run: Number(run) });
  }
  return trains;
}

function networkOf(passages: readonly Passage[]): Network {
  const places = Array.from({ length: Math.max(...passages.flatMap(({ ends }) => ends)) + 1 }, (_, index): Place => ({
    index: index as PlaceIndex,
    id: `S${index}`,
    name: `S${index}`,
    kind: 'station',
    stops: [],
    position: null,
    platforms: [],
    crossover: false,
    turning: null,
    stabling: 0,
    assumed: false,
  }));
  const sections: Section[] = [];
  const tracks: Track[] = [];
  for (const { track: id, ends, run } of new Map(passages.map((passage) => [passage.track, passage])).values()) {
    const [from, to] = [ends[0] as PlaceIndex, ends[1] as PlaceIndex];
    const [section, index] = [sections.length as SectionIndex, tracks.length as TrackIndex];
    sections.push({ index: section, id, between: [from, to], tracks: [index], metres: 0, runTime: run });
    tracks.push({ index, id, section, from, to, bothWays: true, oneAtATime: true, headway: 0 });
  }
  return { places, platforms: [], sections, tracks };
}

function tripOf(network: Network, id: string, passages: readonly Passage[]): Trip {
  const first = passages[0]!;
  const upwards = passages.at(-1)!.ends[0] >= first.ends[0];
  const callAt = (station: number, passage: Passage | undefined, onward: Passage | undefined): Call => {
    const earliestArrival = SNAPSHOT.instant + (passage ? passage.base + passage.run : first.base);
    const departure = onward ? SNAPSHOT.instant + onward.base : earliestArrival;
    // Delay is measured on entering the last track, which is the same as arriving its run time later.
    const arrival = onward ? earliestArrival : SNAPSHOT.instant + passage!.aimed + passage!.run;
    return {
      place: station as PlaceIndex,
      platform: null,
      track: network.tracks.find((track) => track.id === passage?.track)?.index ?? null,
      stops: true,
      sequence: null,
      estimated: false,
      arrival,
      departure: onward ? departure : arrival,
      earliestArrival,
      earliestDeparture: departure,
      leastRun: passage?.run ?? 0,
      leastDwell: passage && onward ? onward.wait : 0,
    };
  };
  return {
    key: tripKey(SNAPSHOT.date, '12:00:00', id),
    id,
    serviceDate: SNAPSHOT.date,
    startTime: '12:00:00',
    name: id,
    route: 'line',
    vehicleType: 'train',
    duty: id,
    next: null,
    calls: [
      callAt(first.ends[upwards ? 0 : 1], undefined, first),
      ...passages.map((passage, at) => callAt(passage.ends[upwards ? 1 : 0], passage, passages[at + 1])),
    ],
  };
}
