import type { Problem } from '../plan/situation.ts';
import type { Seconds } from '../time.ts';
import { type Decisions, pathOf } from './decisions.ts';
import { arrivalOf, departureOf, FAR, NONE, type Step } from './step.ts';

/** Tracks that hold one train between them, from `start` until `end`. */
export interface Gate {
  readonly tracks: ReadonlySet<number>;
  readonly start: Seconds;
  readonly end: Seconds;
}

/** One train's way through a gate, by its events. One that is already inside has no entry. */
export interface Passage {
  readonly entry: number;
  exit: number;
}

export function gatesOf({ situation: { incidents, now } }: Problem): Gate[] {
  return incidents.flatMap((incident) =>
    incident.kind === 'one-at-a-time'
      ? incident.lines.map((line) => ({ tracks: new Set(line), start: incident.start - now, end: incident.end - now }))
      : [],
  );
}

export function isBehind(gate: Gate, step: Step | undefined): boolean {
  return !!step?.track && step.kind !== 'stabled' && gate.tracks.has(step.track.index);
}

/** In order of entry. */
export function passagesThrough(gate: Gate, decisions: Decisions, vehicles: number): Passage[] {
  const passages: Passage[] = [];
  for (let vehicle = 0; vehicle < vehicles; vehicle++) {
    let passage: Passage | undefined;
    for (const id of pathOf(decisions, vehicle)) {
      const inside = isBehind(gate, decisions.steps[id]);
      if (inside && !passage) passages.push((passage = { entry: id === vehicle ? NONE : departureOf(id), exit: NONE }));
      if (inside) passage!.exit = arrivalOf(id);
      if (!inside || decisions.stabled[id]) passage = undefined;
    }
  }
  const entered = ({ entry }: Passage): Seconds => (entry === NONE ? -FAR : decisions.times[entry]!);
  return passages.sort((a, b) => entered(a) - entered(b));
}
