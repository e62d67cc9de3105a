import { metresBetween, type Position } from '../../railway/geo.ts';
import { METRO_RULES, type Rules } from '../../railway/rules.ts';
import type { RailwayEntries, TrackEntry } from './schema.ts';

// What a file means by the keys that it leaves out.

export function rulesOf({ rules }: RailwayEntries): Rules {
  return { ...METRO_RULES, ...rules };
}

export function defaultSectionId([from, to]: readonly [string, string]): string {
  return `${from}-${to}`;
}

export function defaultTrackId(section: string, position: number): string {
  return `${section}/${position + 1}`;
}

/** Tracks alternate in direction. A lone one is a single line, which holds one train going either way. */
export function defaultTracks([from, to]: readonly [string, string], count: number): TrackEntry[] {
  return Array.from({ length: count }, (_, position) => ({ to: position % 2 === 0 ? to : from }));
}

export function defaultMetres(from: Position | null, to: Position | null): number {
  return from && to ? Math.round(metresBetween(from, to)) : 0;
}
