import { loadRailway } from '../app/load-railway.ts';
import { progress } from '../app/output.ts';
import { Simulator, type Scenario } from '../connectors/simulator/simulator.ts';
import type { IncidentSummary } from '../railway/incident-summary.ts';
import type { Blockage } from '../railway/incident.ts';
import { stretchBetween } from '../railway/places.ts';
import type { Railway } from '../railway/railway.ts';
import { Random } from '../railway/random.ts';
import { formatInstant, type Instant, type Seconds } from '../railway/time.ts';
import { dataPath, FEEDS } from './data.ts';
import { Listener, LISTENED_TO, POSITIONS_EVERY, WITHOUT_POSITIONS, type FeedName } from './listener.ts';
import { randomBlockage } from './random-blockage.ts';
import { median, rounded, type SuiteOptions, type SuiteResult } from './suite.ts';

const FOLDER = 'hyderabad-2026';
const DATE = FEEDS[FOLDER]!;
const FAULTS = { drop: 0.05, repeat: 0.05, delay: 30 };
const MINUTES = 25;
const TICK: Seconds = 10;
/** For the twin to meet the trains, and to learn how the feed behaves. */
const WARM_UP: Seconds = 600;
/** A train that was due this long before a blockage began may still be caught by it. */
const USUAL_LATENESS: Seconds = 120;
/** For each case, since whole days and positions are costly to simulate. */
const BESIDES = { oneTrack: 0.2, calmDays: 0.04, calmDaysWithPositions: 0.01 };
/** One case in so many is heard by every feed, and one is followed until the blockage ends. */
const EVERY = { feed: 4, toTheEnd: 10 };
const PROMISED: Partial<Record<FeedName, Seconds>> = {
  'arrivals and departures': 180,
  'and positions every 15 s': 120,
};

interface Outcome {
  readonly feed: FeedName;
  readonly blockage: string;
  readonly isOneTrack: boolean;
  /** From the first missed departure to the confirmation, or null if there was none. */
  readonly seconds: Seconds | null;
  /** The other incidents that were confirmed, if it was followed to its end. */
  readonly others: number | null;
}

interface CalmDay {
  readonly feed: FeedName;
  readonly alarms: readonly IncidentSummary[];
}

/** Hidden blockages and calm days on Hyderabad's metro, as each of several dirty feeds tells of them. No plan is made. */
export async function detection({ seed, cases = 100 }: SuiteOptions): Promise<SuiteResult> {
  const railway = await loadRailway(dataPath(FOLDER, 'gtfs.zip'));
  const random = new Random(seed);
  const share = (part: keyof typeof BESIDES): number => Math.ceil(cases * BESIDES[part]);
  const outcomes: Outcome[] = [];
  for (let number = 0; number < cases + share('oneTrack'); number++) {
    const drawn = randomBlockage(railway, DATE, random, [MINUTES, MINUTES]);
    const blockage = number < cases ? drawn : oneTrackOf(railway, drawn);
    const feeds = LISTENED_TO.filter((feed) => feed in PROMISED || number % EVERY.feed === 0);
    outcomes.push(
      ...(await tryBlockage(railway, blockage, 1000 * seed + number, feeds, number % EVERY.toTheEnd === 0)),
    );
    if (number % 10 === 9) progress(`${number + 1} blockages`);
  }
  const days: CalmDay[] = [];
  for (let day = 0; day < share('calmDays'); day++) {
    days.push(
      ...(await tryCalmDay(
        railway,
        1000 * seed - day - 1,
        day < share('calmDaysWithPositions') ? LISTENED_TO : WITHOUT_POSITIONS,
      )),
    );
    progress(`${day + 1} calm days`);
  }

  const table = LISTENED_TO.map((feed) => {
    const [own, calm] = [outcomes.filter((each) => each.feed === feed), days.filter((each) => each.feed === feed)];
    const [all, one] = [false, true].map((isOne) => own.filter(({ isOneTrack }) => isOneTrack === isOne)) as [
      Outcome[],
      Outcome[],
    ];
    const lags = (some: Outcome[]): Seconds[] => some.flatMap(({ seconds }) => seconds ?? []);
    return {
      feed,
      cases: `${all.length} + ${one.length}`,
      confirmed: rounded(lags(all).length / all.length),
      medianSeconds: median(lags(all)),
      oneTrackConfirmed: rounded(lags(one).length / one.length),
      oneTrackSeconds: median(lags(one)),
      others: own.reduce((sum, { others }) => sum + (others ?? 0), 0),
      calmDays: calm.length,
      falseADay: rounded(calm.flatMap(({ alarms }) => alarms).length / calm.length),
    };
  });
  const failures = table.flatMap(({ feed, confirmed, medianSeconds, falseADay }) =>
    feed in PROMISED
      ? [
          ...(confirmed < 0.95 ? [`${feed}: ${confirmed} of the blockages were confirmed`] : []),
          ...(falseADay >= 1 ? [`${feed}: ${falseADay} false incidents a day`] : []),
          ...(medianSeconds >= PROMISED[feed]! ? [`${feed}: the median is ${medianSeconds} s`] : []),
        ]
      : [],
  );
  return { cases: [...outcomes, ...days], table, failures };
}

/** The track of the train that the blockage was drawn for. */
function oneTrackOf({ network }: Railway, blockage: Blockage): Blockage {
  return { ...blockage, tracks: stretchBetween(network, ...blockage.between).forward };
}

async function tryBlockage(
  railway: Railway,
  blockage: Blockage,
  seed: number,
  feeds: readonly FeedName[],
  toTheEnd: boolean,
): Promise<Outcome[]> {
  const run = new Hearing(railway, { start: blockage.start - WARM_UP, incidents: [blockage], seed }, feeds);
  await run.until(blockage.start);
  const missed = firstMissedDeparture(railway, run.simulator, blockage);
  const { tracks, places } = railway.network;
  const closed = blockage.tracks.map((track) => tracks[track]!.id);
  const foundBy = ({ confirmed }: Listener): IncidentSummary | undefined =>
    confirmed.find(
      (incident) => incident.tracks.some((track) => closed.includes(track)) && secondsOf(incident) >= missed,
    );
  await run.until(blockage.end, (listener) => !toTheEnd && foundBy(listener) !== undefined);

  const sections = new Set(blockage.tracks.map((track) => tracks[track]!.section));
  const text = `${blockage.between.map((place) => places[place]!.id).join('..')} ${formatInstant(blockage.start, railway.timeZone)}`;
  return run.listeners.map((listener) => {
    const found = foundBy(listener);
    return {
      feed: listener.feed,
      blockage: text,
      isOneTrack: sections.size === closed.length,
      seconds: found ? secondsOf(found) - missed : null,
      others: toTheEnd ? listener.confirmed.length - Number(found !== undefined) : null,
    };
  });
}

async function tryCalmDay(railway: Railway, seed: number, feeds: readonly FeedName[]): Promise<CalmDay[]> {
  const { trips } = railway.timetable.day(DATE);
  const start = Math.min(...trips.map(({ calls }) => calls[0]!.departure));
  const run = new Hearing(railway, { start: start - WARM_UP, incidents: [], seed }, feeds);
  await run.until(Math.max(...trips.map(({ calls }) => calls.at(-1)!.arrival)) + WARM_UP);
  return run.listeners.map(({ feed, confirmed }) => ({ feed, alarms: confirmed }));
}

function secondsOf({ confirmedAt }: IncidentSummary): Instant {
  return Date.parse(confirmedAt!) / 1000;
}

/** By the timetable, of a run onto the blocked tracks that no train had begun when they closed. */
function firstMissedDeparture({ timetable }: Railway, { trains }: Simulator, { start, tracks }: Blockage): Instant {
  const departures = timetable.day(DATE).trips.flatMap(({ key, calls }) => {
    const begun = trains.find(({ last }) => last?.serves?.trip.key === key)?.last!.serves!.call ?? 0;
    return calls.flatMap(({ track }, call) =>
      call > begun && tracks.includes(track!) ? calls[call - 1]!.departure : [],
    );
  });
  return Math.min(...departures.filter((departure) => departure >= start - USUAL_LATENESS));
}

/** One simulation, heard by a twin for each feed. */
class Hearing {
  readonly simulator: Simulator;
  readonly listeners: readonly Listener[];

  constructor(railway: Railway, scenario: Scenario, feeds: readonly FeedName[]) {
    const positions = feeds.every((feed) => WITHOUT_POSITIONS.includes(feed)) ? undefined : POSITIONS_EVERY;
    this.simulator = new Simulator(railway, { ...scenario, positions, faults: FAULTS });
    this.listeners = feeds.map((feed) => new Listener(railway, feed));
  }

  async until(end: Instant, isDone: (listener: Listener) => boolean = () => false): Promise<void> {
    const { simulator } = this;
    while (simulator.now < end && !this.listeners.every(isDone)) {
      const events = simulator.advance(Math.min(end, simulator.now - (simulator.now % TICK) + TICK));
      for (const listener of this.listeners) if (!isDone(listener)) await listener.hear(events, simulator.now);
    }
  }
}
