import type { Instant, Seconds } from '../../railway/time.ts';
import type { CallRef } from '../../railway/timetable/timetable.ts';
import { isSilent } from '../incidents/record.ts';
import { tellFeed, type FeedLife } from '../life-cycles.ts';
import type { Feed } from '../state/feed.ts';
import { isUnderWay, type Train } from '../state/train.ts';
import type { World } from '../world.ts';
import type { Sighting } from './sighting.ts';

/** A feed is stale after this long a silence, or after so many of its usual gaps if that is longer. */
const STALE_AFTER: Seconds = 180;
const STALE_GAPS = 6;
const DOWN_AFTER: Seconds = 1800;
const FORGOTTEN_AFTER: Seconds = 24 * 3600;
/** This many trains do not all halt within one such period, and stay halted for another. */
const FROZEN_TRAINS = 3;
const FROZEN_PERIOD: Seconds = 120;

/** The chance that lost reports alone may have of passing for a stuck train. */
const DOUBT = 1e-5;
const LEAST_REPORTS_NEEDED = 2;
export const MOST_REPORTS_NEEDED = 5;
/** The share of reports that are lost is taken over about this many. */
const LOSS_MEMORY = 2000;

/** The gap between positions is taken over about this many. A longer one than this is a break. */
const GAP_MEMORY = 50;
const LONGEST_GAP: Seconds = 300;

export interface FeedHealth {
  readonly source: string;
  readonly state: FeedLife;
  readonly heardAt: string;
  readonly ageSeconds: Seconds;
  /** The share of its last thousand or two reports that fitted a trip. */
  readonly matchRate: number | null;
}

export function healthOfFeeds(world: World): FeedHealth[] {
  return [...world.state.feeds.values()].map(({ source, life, heardAt, heard, unmatched }) => ({
    source,
    state: life,
    heardAt: world.format(heardAt),
    ageSeconds: Math.max(0, world.now - heardAt),
    matchRate: heard === 0 ? null : Math.round(1000 * (1 - unmatched / heard)) / 1000,
  }));
}

/** The data of `feed.stale` and `feed.frozen`. */
export interface FeedWarning {
  readonly source: string;
  readonly heardAt: string;
  /** Those last known to be under way. */
  readonly trains: readonly string[];
}

/** Whether a train's feed would tell of this call. */
export function reportsAt(world: World, { source }: Train, call: CallRef): boolean {
  const { place } = world.call(call);
  if (!world.stopsAt(call) || (call.call > 0 && isSilent(world, place))) return false;
  return world.state.feeds.get(source)?.places.includes(place) ?? false;
}

export function hearFeed(
  { state }: World,
  { source, time, kind, place }: Sighting,
  moved: boolean,
  isMatched: boolean,
): void {
  const feed = state.feeds.get(source) ?? newFeed(source, time);
  state.feeds.set(source, feed);
  const kept = feed.heard >= LOSS_MEMORY ? 0.5 : 1;
  Object.assign(feed, { heard: kept * feed.heard + 1, unmatched: kept * feed.unmatched + Number(!isMatched) });
  feed.sends[kind] = true;
  if (place !== null && !feed.places.includes(place)) feed.places.push(place);
  if (time < feed.heardAt) return;
  const gap = time - feed.heardAt;
  if (gap > 0 && gap < DOWN_AFTER) feed.usualGap = Math.round((3 * feed.usualGap + gap) / 4);
  feed.heardAt = time;
  if (moved) feed.movedAt = time;
  if (feed.life === 'down') feed.upSince = time;
  if (tellFeed(feed, 'hear') || (moved && tellFeed(feed, 'move'))) feed.liveSince = time;
}

/** Learns how often a feed loses reports, from a train that arrives without having left, or leaves without having arrived. */
export function noteGaps({ state }: World, { fix }: Train, { source, kind }: Sighting): void {
  const feed = state.feeds.get(source);
  if (!fix || kind === 'position' || !feed?.sends.arrival || !feed.sends.departure) return;
  feed.reports += 1;
  feed.gaps += Number((kind === 'arrival') === (fix.arrived !== null));
  if (feed.reports >= LOSS_MEMORY) Object.assign(feed, { reports: feed.reports / 2, gaps: feed.gaps / 2 });
}

/** A report that was overtaken by the next was not lost after all. */
export function fillGap({ state }: World, { source, kind }: Sighting): void {
  const feed = state.feeds.get(source);
  if (feed && kind !== 'position' && feed.gaps >= 1)
    Object.assign(feed, { reports: feed.reports + 1, gaps: feed.gaps - 1 });
}

/** A position that comes out of order adds one to the count, and nothing to the time. */
export function notePositionGap({ state }: World, { positionedAt }: Train, { source, time }: Sighting): void {
  const feed = state.feeds.get(source);
  if (!feed || positionedAt === null || time === positionedAt || time - positionedAt > LONGEST_GAP) return;
  const { positionGap = 60 } = feed;
  feed.positionGap = positionGap + (Math.max(0, time - positionedAt) - positionGap) / GAP_MEMORY;
}

export function losesReports(feed: Feed): boolean {
  return reportsNeeded(feed) > LEAST_REPORTS_NEEDED;
}

/** How many reports in a row must fail to come from this feed, before a train is believed not to have moved. */
export function reportsNeeded({ reports, gaps }: Feed): number {
  const needed = gaps === 0 ? 0 : Math.ceil(Math.log(DOUBT) / Math.log(gaps / (reports + 1)));
  return Math.min(MOST_REPORTS_NEEDED, Math.max(LEAST_REPORTS_NEEDED, needed));
}

export function watchFeeds(world: World): void {
  for (const feed of world.state.feeds.values()) {
    const silence = world.now - feed.heardAt;
    const silent = silence > Math.max(STALE_AFTER, STALE_GAPS * feed.usualGap);
    if (silent ? tellFeed(feed, 'fallSilent') : isFrozen(world, feed) && tellFeed(feed, 'freeze')) warnOf(world, feed);
    if (silence > DOWN_AFTER) tellFeed(feed, 'staySilent');
    if (silence > FORGOTTEN_AFTER) world.state.feeds.delete(feed.source);
  }
}

/** The twin is blind while a feed is not live, which matters if it has left trains on the line. */
function warnOf(world: World, { source, life, heardAt }: Feed): void {
  const trains = [...world.state.trains.values()].filter((train) => train.source === source && isUnderWay(train));
  if (trains.length === 0) return;
  const warning: FeedWarning = { source, heardAt: world.format(heardAt), trains: trains.map(({ name }) => name) };
  world.publish('incidents', `feed.${life}`, warning);
}

/** Whether some feed is live, and has been since a given time. */
export function anyFeedLive({ state }: World, since: Instant = Infinity): boolean {
  return [...state.feeds.values()].some(({ life, liveSince }) => life === 'live' && liveSince <= since);
}

/** Whether some feed has had no more than short gaps since a given time. */
export function anyFeedUp({ state }: World, since: Instant): boolean {
  return [...state.feeds.values()].some(({ life, upSince }) => life !== 'down' && upSince <= since);
}

function isFrozen({ state }: World, feed: Feed): boolean {
  if (feed.heardAt - feed.movedAt < FROZEN_PERIOD) return false;
  const halted = [...state.trains.values()].filter(
    (train) => train.source === feed.source && isUnderWay(train) && train.movedAt >= feed.movedAt - FROZEN_PERIOD,
  );
  return halted.length >= FROZEN_TRAINS;
}

function newFeed(source: string, time: Instant): Feed {
  const sends = { arrival: false, departure: false, position: false };
  return {
    source,
    life: 'live',
    liveSince: time,
    upSince: time,
    heardAt: time,
    movedAt: time,
    usualGap: 60,
    reports: 0,
    gaps: 0,
    heard: 0,
    unmatched: 0,
    sends,
    places: [],
  };
}
