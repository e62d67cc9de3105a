import type { Instant, Seconds } from '../../railway/time.ts';
import { bookingOf, release } from '../roster/roster.ts';
import { progress, type Train, type Match } from '../state/train.ts';
import type { World } from '../world.ts';
import type { Sighting } from './sighting.ts';

/** A number that has not been heard for this long may have been given to another train. */
const ALIAS_LASTS: Seconds = 1800;
/** Two feeds' reports of one train are no more calls apart than this. */
const MOST_APART = 3;

/** The train that a feed means by a name. */
export function trainCalled({ state }: World, name: string, source: string, time: Instant): Train | undefined {
  const own = state.trains.get(name);
  if (own || state.feeds.size < 2) return own;
  return [...state.trains.values()].find(({ aliases = [] }) =>
    aliases.some((alias) => alias.source === source && alias.name === name && time - alias.heardAt < ALIAS_LASTS),
  );
}

/** Whether a train that other feeds know could be one that this feed speaks of under a new name. */
export function couldBeOne({ namedBy, source, aliases = [], fix }: Train, sighting: Sighting): boolean {
  const isKnown = aliases.some((alias) => alias.source === sighting.source && alias.trip === fix?.trip);
  return (namedBy ?? source) !== sighting.source && !isKnown;
}

/** A train that is taking up a trip which another feed's train is working is that train, and is merged into it. */
export function mergedInto(world: World, train: Train, match: Match, sighting: Sighting): Train | undefined {
  const { trains, feeds } = world.state;
  const { key } = match.trip;
  if (train.fix?.trip === key || train.aliases || feeds.size < (feeds.has(sighting.source) ? 2 : 1)) return undefined;
  const works = (other: Train): boolean =>
    other.fix?.trip === key
      ? Math.abs(progress(other.fix) - progress(match)) <= MOST_APART
      : train.vehicle === null && progress(match) <= 1 && bookingOf(world, other)?.legs[0]?.trip === key;
  const same = [...trains.values()].find((other) => other !== train && couldBeOne(other, sighting) && works(other));
  if (!same) return undefined;
  release(world, train);
  trains.delete(train.name);
  same.namedBy ??= same.source;
  const others = same.aliases?.filter(({ source }) => source !== sighting.source) ?? [];
  same.aliases = [...others, { source: sighting.source, name: train.name, heardAt: sighting.time, trip: key }];
  return same;
}

export function hearAlias({ aliases, fix }: Train, { source, time }: Sighting): void {
  const alias = aliases?.find((each) => each.source === source);
  if (alias) Object.assign(alias, { heardAt: Math.max(alias.heardAt, time), trip: fix?.trip ?? alias.trip });
}
