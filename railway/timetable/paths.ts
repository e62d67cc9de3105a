import { preferring } from '../collections.ts';
import { LayoutError } from '../layout/layout.ts';
import type { Ways } from '../layout/ways.ts';
import type { Network, Place, Platform, Section, Track } from '../network.ts';
import { label } from '../places.ts';
import { type Pattern, travels, type Visit } from './patterns.ts';
import type { Router } from './router.ts';

/** A pattern laid onto the network. */
export interface Path {
  readonly pattern: Pattern;
  readonly steps: readonly Step[];
}

/** A place on a path. Whichever track or platform a train is given, one of those that come next joins it. */
export interface Step {
  readonly place: Place;
  /** Null where it passes. */
  readonly visit: Visit | null;
  /** That it arrives by; null at the first step. */
  readonly section: Section | null;
  /** The choice of tracks in that section, best first. */
  readonly tracks: readonly Track[];
  /** The choice of platforms, best first; none where room is unlimited. */
  readonly platforms: readonly Platform[];
}

export function pathsOf(router: Router, patterns: readonly Pattern[]): Path[] {
  const { ways } = router;
  return patterns.filter(travels).map((pattern) => {
    const possible = possibleSteps(router, pattern);
    checkTermini(pattern, possible);
    const steps = withoutDeadEnds(ways, inNormalDirection(ways, possible)) ?? withoutDeadEnds(ways, possible)!;
    return { pattern, steps: expressesApart(steps) };
  });
}

function possibleSteps(router: Router, pattern: Pattern): Step[] {
  const { ways } = router;
  const origin = pattern.visits[0]!;
  const place = router.placeOf(origin.stop);
  const steps: Step[] = [
    { place, visit: origin, section: null, tracks: [], platforms: router.platformsOf(origin.stop) },
  ];
  router.route(pattern).forEach(({ hops }, run) => {
    hops.forEach(({ track, from, to }, position) => {
      const onward = hops[position + 1]?.track.section;
      const visit = pattern.visits[run + 1]!;
      const through = (platform: Platform): boolean =>
        ways.endOf(platform, track.section) !== ways.endOf(platform, onward!);
      steps.push({
        place: ways.network.places[to]!,
        visit: onward === undefined ? visit : null,
        section: ways.network.sections[track.section]!,
        tracks: tracksOf(ways.network, track).filter((other) => other.from === from || other.bothWays),
        platforms: onward === undefined ? router.platformsOf(visit.stop) : ways.platformsAt(to).filter(through),
      });
    });
  });
  return steps;
}

function tracksOf(network: Network, { section }: Track): Track[] {
  return network.sections[section]!.tracks.map((index) => network.tracks[index]!);
}

function checkTermini(pattern: Pattern, steps: readonly Step[]): void {
  const refuse = (place: Place, verb: string, need: string): never => {
    throw new LayoutError(
      `trip "${pattern.trips[0]!.id}" ${verb} at ${label(place)}, which needs ${need}`,
      place.index,
    );
  };
  const [first, last] = [steps[0]!, steps.at(-1)!];
  if (!first.place.turning || first.place.stabling < 1) refuse(first.place, 'starts', 'turning and stabling');
  if (!last.place.turning || last.place.stabling < 1) refuse(last.place, 'ends', 'turning and stabling');
  if (!last.place.turning?.from.includes(last.section!.index)) {
    refuse(last.place, 'ends', `turning for trains from section ${last.section!.id}`);
  }
}

/** The timetable keeps off the opposite direction's tracks and platforms wherever it has its own. */
function inNormalDirection(ways: Ways, steps: readonly Step[]): Step[] {
  return steps.map((step, position) => {
    const [incoming, outgoing] = [step.section, steps[position + 1]?.section];
    const entered = preferring(step.platforms, (platform) => !incoming || ways.endOf(platform, incoming.index) === 0);
    return {
      ...step,
      tracks: preferring(step.tracks, (track) => track.to === step.place.index),
      platforms: preferring(entered, (platform) => !outgoing || ways.endOf(platform, outgoing.index) === 1),
    };
  });
}

/** Working back from the end, drops each choice that leads nowhere. Null if that leaves a step with none. */
function withoutDeadEnds(ways: Ways, steps: readonly Step[]): Step[] | null {
  const kept: Step[] = [];
  for (const step of steps.toReversed()) {
    const onward = kept.at(-1)?.tracks;
    const unlimited = step.place.platforms.length === 0;
    const platforms = step.platforms.filter((platform) => onward?.some((track) => ways.joins(platform, track)) ?? true);
    const tracks = step.tracks.filter(
      (track) => unlimited || platforms.some((platform) => ways.joins(platform, track)),
    );
    if ((!unlimited && platforms.length === 0) || (step.section && tracks.length === 0)) return null;
    kept.push({ ...step, tracks, platforms });
  }
  return kept.reverse();
}

/** Stopping trains prefer the first of a direction's tracks and platforms, and trains that pass nearby the last. */
function expressesApart(steps: readonly Step[]): Step[] {
  return steps.map((step, position) => {
    const express = steps.slice(Math.max(0, position - 2), position + 2).some(({ visit }) => !visit);
    return express ? { ...step, tracks: step.tracks.toReversed(), platforms: step.platforms.toReversed() } : step;
  });
}
