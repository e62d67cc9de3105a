import { DisjointSets } from '../railway/collections.ts';
import { InputError } from '../railway/input-error.ts';
import { MEASURES } from '../railway/measures.ts';
import type { Network, Place, PlaceIndex, Section, SectionIndex, Track, TrackIndex } from '../railway/network.ts';
import { onlyWeights, type Weights } from '../railway/objective.ts';
import { DEFAULT_PLAN_SETTINGS } from '../railway/plan/settings.ts';
import type { Problem, Vehicle } from '../railway/plan/situation.ts';
import { MAIN_LINE_RULES } from '../railway/rules.ts';
import { type Call, type Trip, tripKey } from '../railway/timetable/timetable.ts';

/** The instances count from their snapshot, which is given this arbitrary date. */
const SNAPSHOT = { date: '2024-01-01', instant: Date.UTC(2024, 0, 1, 12) / 1000 };

/** `cont`: seconds late at the destination. Every train must run, so leaving one out is priced beyond any delay. */
const CONT: Weights = onlyWeights({
  delay: 0,
  destinationDelay: 60,
  cancelledRuns: 1e7,
  shortTurns: 0,
  changes: 0,
  lateAtEnd: 0,
  misplacedVehicles: 0,
});

interface Passage {
  readonly track: string;
  /** Tracks are numbered along the line. */
  readonly number: number;
  readonly aimed: number;
  readonly wait: number;
  readonly base: number;
  readonly run: number;
}

const PASSAGE = /^(\S+) Train\S+ AimedDepartureTime=(-?\d+) WaitTime=(\d+) BaseTime=(-?\d+) RunTime=(\d+)$/;

/** Reads a Norwegian dispatching instance as a problem: single tracks between stations of unlimited room. */
export function norwayProblem(text: string, file: string): Problem {
  const trains = trainsIn(text, file);
  const network = networkOf([...trains.values()]);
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
      amendments: [],
      settings: { ...DEFAULT_PLAN_SETTINGS, measuresOff: MEASURES.filter((measure) => measure !== 'reorder') },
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
    const [, number] = /T(\d+)/.exec(track ?? '') ?? [];
    if (!passages || !track || !number) {
      throw new InputError('this is neither a train nor a track', { file, line: at + 1 });
    }
    const times = { aimed: Number(aimed), wait: Number(wait), base: Number(base), run: Number(run) };
    passages.push({ track, number: Number(number), ...times });
  }
  return trains;
}

function runsUpwards(passages: readonly Passage[]): boolean {
  return passages.at(-1)!.number >= passages[0]!.number;
}

/** The station at each track's lower and upper end. Two ends are one station if a train runs from one to the other. */
function stationsOf(trains: readonly (readonly Passage[])[]): Map<string, number[]> {
  const ends = new Map(trains.flat().map(({ track }, at) => [track, [2 * at, 2 * at + 1]]));
  const same = new DisjointSets<number>();
  for (const passages of trains) {
    const way = runsUpwards(passages) ? passages : passages.toReversed();
    for (const [at, { track }] of way.slice(1).entries())
      same.join(ends.get(way[at]!.track)![1]!, ends.get(track)![0]!);
  }
  const stations = [...new Set([...ends.values()].flat().map((end) => same.find(end)))];
  return new Map([...ends].map(([track, pair]) => [track, pair.map((end) => stations.indexOf(same.find(end)))]));
}

function networkOf(trains: readonly (readonly Passage[])[]): Network {
  const ends = stationsOf(trains);
  const places = Array.from({ length: Math.max(...[...ends.values()].flat()) + 1 }, (_, index): Place => ({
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
  for (const { track: id, run } of new Map(trains.flat().map((passage) => [passage.track, passage])).values()) {
    const [from, to] = ends.get(id) as [PlaceIndex, PlaceIndex];
    const [section, index] = [sections.length as SectionIndex, tracks.length as TrackIndex];
    sections.push({ index: section, id, between: [from, to], tracks: [index], metres: 0, runTime: run });
    tracks.push({ index, id, section, from, to, bothWays: true, oneAtATime: true, headway: 0 });
  }
  return { places, platforms: [], sections, tracks };
}

function tripOf(network: Network, id: string, passages: readonly Passage[]): Trip {
  const first = passages[0]!;
  const [near, far] = runsUpwards(passages) ? (['from', 'to'] as const) : (['to', 'from'] as const);
  const trackOf = (passage: Passage): Track => network.tracks.find(({ id }) => id === passage.track)!;
  const callAt = (place: PlaceIndex, passage: Passage | undefined, onward: Passage | undefined): Call => {
    const earliestArrival = SNAPSHOT.instant + (passage ? passage.base + passage.run : first.base);
    const departure = onward ? SNAPSHOT.instant + onward.base : earliestArrival;
    // Delay is measured on entering the last track, which is the same as arriving its run time later.
    const arrival = onward ? earliestArrival : SNAPSHOT.instant + passage!.aimed + passage!.run;
    return {
      place,
      platform: null,
      track: passage ? trackOf(passage).index : null,
      stops: true,
      value: 1,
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
    acceleration: 0,
    braking: 0,
    empty: false,
    keepsPlatform: false,
    calls: [
      callAt(trackOf(first)[near], undefined, first),
      ...passages.map((passage, at) => callAt(trackOf(passage)[far], passage, passages[at + 1])),
    ],
  };
}
