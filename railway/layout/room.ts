import type { Network } from '../network.ts';
import type { Rules } from '../rules.ts';
import type { Seconds } from '../time.ts';
import type { Departure } from '../timetable/departures.ts';
import { chainDuties, destinationOf } from '../timetable/duties.ts';
import { peakLayovers } from '../timetable/layovers.ts';
import type { Path } from '../timetable/paths.ts';
import { stepTimes } from '../timetable/step-times.ts';
import type { Room } from './assemble.ts';

/** How often in one day trains must meet before it is put down to the layout, and not to a slip in the timetable. */
const AGAIN_AND_AGAIN = 3;
/** On a busy line it takes this share of the trains as well. Rounding makes some coincide anywhere, so that takes more. */
const SHARES = { crossing: 0.02, coinciding: 0.05 };
const MOST_ABREAST = 8;
/** The busiest days are looked at first, until they come to this many calls. */
const CALLS_EXAMINED = 600_000;

/** A run on a track, or a stay on a platform. */
interface Use {
  readonly from: Seconds;
  readonly until: Seconds;
  /** It passes here, or at an end of this track. */
  readonly express: boolean;
}

type Clash = (earlier: Use, later: Use) => boolean;

/** The room that these days, busiest first, need on the plainest network. */
export function roomFor(network: Network, rules: Rules, paths: readonly Path[], days: readonly Departure[][]): Room {
  const tracks = network.tracks.map(() => 1);
  const platforms = network.platforms.map(() => 1);
  let examined = 0;
  for (const day of days) {
    if (examined >= CALLS_EXAMINED) break;
    const { runs, stays } = usesOn(network, day);
    runs.forEach((uses, track) => (tracks[track] = Math.max(tracks[track]!, tracksFor(uses, rules))));
    stays.forEach(
      (uses, platform) => (platforms[platform] = Math.max(platforms[platform]!, platformsFor(uses, rules))),
    );
    examined += stays.reduce((sum, uses) => sum + uses.length, 0);
  }
  for (const { index, ends } of network.platforms) {
    // Tracks that run side by side before and after a station do so through it.
    const [before, after] = ends.map((end) => Math.max(1, ...end.map((track) => tracks[track]!)));
    platforms[index] = Math.max(platforms[index]!, Math.min(before!, after!));
  }
  return { tracks, platforms, stabling: stablingFor(network, paths, days) };
}

function usesOn(network: Network, day: readonly Departure[]): { runs: Use[][]; stays: Use[][] } {
  const runs = network.tracks.map((): Use[] => []);
  const stays = network.platforms.map((): Use[] => []);
  for (const { path, trip, start } of day) {
    const { arrivals, departures } = stepTimes(path, trip);
    path.steps.forEach(({ tracks, platforms, visit }, position) => {
      const arrival = start + arrivals[position]!;
      stays[platforms[0]!.index]!.push({ from: arrival, until: start + departures[position]!, express: !visit });
      if (position === 0) return;
      const express = !visit || !path.steps[position - 1]!.visit;
      runs[tracks[0]!.index]!.push({ from: start + departures[position - 1]!, until: arrival, express });
    });
  }
  for (const uses of [...runs, ...stays]) uses.sort((a, b) => a.from - b.from || a.until - b.until);
  return { runs, stays };
}

function tracksFor(runs: readonly Use[], { headway }: Rules): number {
  return abreast(runs, headway, (earlier, later) => Math.min(later.from - earlier.from, later.until - earlier.until));
}

function platformsFor(stays: readonly Use[], { platformMargin }: Rules): number {
  return abreast(stays, platformMargin, (earlier, later) => later.from - earlier.until);
}

/**
 * Trains cross if the gap between them is negative, and coincide if it is under half of the limit. An express and a
 * stopping train are allowed half a limit more, since they cannot follow each other closely for long.
 */
function abreast(uses: readonly Use[], limit: Seconds, gap: (earlier: Use, later: Use) => Seconds): number {
  const closerThan =
    (least: Seconds): Clash =>
    (earlier, later) =>
      gap(earlier, later) < least + (earlier.express === later.express ? 0 : limit / 2);
  const often = (share: number): number => Math.max(AGAIN_AND_AGAIN, share * uses.length);
  return Math.max(
    lanesNeeded(uses, closerThan(0), often(SHARES.crossing)),
    lanesNeeded(uses, closerThan(limit / 2), often(SHARES.coinciding)),
  );
}

/** Puts each use in the first lane where it clashes with nothing, and counts the lanes needed at least `often`. */
function lanesNeeded(uses: readonly Use[], clash: Clash, often: number): number {
  const lanes: { last: Use; uses: number }[] = [];
  for (const use of uses) {
    const lane = lanes.find(({ last }) => !clash(last, use));
    if (lane) {
      lane.last = use;
      lane.uses++;
    } else if (lanes.length < MOST_ABREAST) lanes.push({ last: use, uses: 1 });
  }
  return lanes.findLastIndex((lane) => lane.uses >= often) + 1;
}

function stablingFor(network: Network, paths: readonly Path[], days: readonly Departure[][]): number[] {
  const stabling = network.places.map(() => 0);
  for (const { steps } of paths) stabling[steps[0]!.place.index] = stabling[steps.at(-1)!.place.index] = 1;
  for (const day of days) {
    const layovers = chainDuties(day).flatMap((duty) =>
      duty.slice(1).map((next, position) => {
        const before = duty[position]!;
        return { place: destinationOf(before).index, from: before.arrives, until: next.leaves };
      }),
    );
    for (const [place, trains] of peakLayovers(layovers)) stabling[place] = Math.max(stabling[place]!, trains);
  }
  return stabling;
}
