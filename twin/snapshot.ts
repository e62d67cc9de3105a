import { createHash } from 'node:crypto';
import { InputError } from '../railway/input-error.ts';
import type { Railway } from '../railway/railway.ts';
import { orderOf } from './planning/planning.ts';
import { emptyState, type TwinState } from './state/state.ts';
import { runOf } from './world.ts';

/** Raise this with any change to the shape of the state, or to the name of a machine's state. */
const FORMAT = 4;

type Stored<Value> = Value extends Map<infer Key, infer Item> ? [Key, Item][] : Value;
type StoredState = { readonly [Field in keyof TwinState]: Stored<TwinState[Field]> };

/** Plain JSON. With the rest of the journal it gives the same state as the whole journal does. */
export interface TwinSnapshot {
  readonly format: number;
  readonly state: StoredState;
}

export function snapshotOf(state: TwinState): TwinSnapshot {
  return { format: FORMAT, state: structuredClone(stored(state)) };
}

export function restore(railway: Railway, { format, state }: TwinSnapshot): TwinState {
  if (!(format >= 1 && format <= FORMAT)) {
    throw new InputError(
      `the twin's snapshot has format ${format}, but this version reads only formats 1 to ${FORMAT}`,
    );
  }
  const copy = structuredClone(state);
  const fields = Object.entries(emptyState()).map(([field, empty]: [string, unknown]) => {
    const value: unknown = copy[field as keyof TwinState] ?? (field === 'control' ? empty : null);
    return [field, empty instanceof Map ? new Map(value as [unknown, unknown][]) : value];
  });
  const restored = Object.fromEntries(fields) as TwinState;
  if (format < 3) {
    restored.spreads = {};
    for (const feed of restored.feeds.values()) Object.assign(feed, { heard: 0, unmatched: 0 });
  }
  if (format === 1) fromFormatOne(railway, restored);
  if (format < 4) beforeTheControlRoom(restored);
  return restored;
}

/** Nobody could approve a plan then, or tick off an instruction. */
function beforeTheControlRoom({ planning }: TwinState): void {
  Object.assign(planning, { proposal: null, dropped: null });
  const { inForce } = planning;
  if (!inForce) return;
  const issued = inForce.issued.map((each, index) =>
    orderOf(each, `${inForce.request}/${index + 1}`, each.takesEffect, null),
  );
  planning.inForce = { ...inForce, since: planning.askedAt, issued, digest: null, approved: null };
}

/** Plans then withdrew no train and changed no stop, and neither their instructions nor passengers were kept. */
function fromFormatOne({ timetable }: Railway, state: TwinState): void {
  const { roster, timings, planning } = state;
  state.crowds = null;
  planning.inForce &&= { ...planning.inForce, issued: [] };
  for (const booking of roster.values()) booking.failure = null;
  for (const [key, timing] of timings) {
    const { trip, call } = runOf(key);
    timings.set(key, { ...timing, stops: timetable.trip(trip)?.calls[call]?.stops ?? true });
  }
}

export function hashOf(state: TwinState): string {
  return createHash('sha256')
    .update(canonical(stored(state)))
    .digest('hex');
}

/** JSON with its keys in order, since theirs can change on the way through a snapshot. */
export function canonical(value: unknown): string {
  return JSON.stringify(value, (_, item: unknown) =>
    typeof item === 'object' && item !== null && !Array.isArray(item)
      ? Object.fromEntries(Object.entries(item).sort(([a], [b]) => (a < b ? -1 : 1)))
      : item,
  );
}

function stored(state: TwinState): StoredState {
  const fields = Object.entries(state).map(([field, value]: [string, unknown]) => [
    field,
    value instanceof Map ? [...value] : value,
  ]);
  return Object.fromEntries(fields) as StoredState;
}
