import type { Pin } from '../../railway/pin.ts';
import { pinFrom } from '../../railway/pin-from.ts';
import { findPlace } from '../../railway/places.ts';
import { runsOf } from '../../railway/plan/legs.ts';
import { Names } from '../../railway/plan/names.ts';
import { describePin } from '../../railway/plan/pins/describe.ts';
import type { ActionOf } from '../../railway/room/actions.ts';
import type { Signature } from '../../railway/room/picture.ts';
import type { Seconds } from '../../railway/time.ts';
import type { CallRef } from '../../railway/timetable/timetable.ts';
import { Refusal, refusing } from '../refusal.ts';
import { bookingOf } from '../roster/roster.ts';
import type { HeldPin } from '../state/control.ts';
import { runKey, type World } from '../world.ts';

const MOST_PINS = 200;
const MOST_RUNS = 5000;
/** A pin's trains may be this late. */
const KEPT_AFTER: Seconds = 2 * 3600;

/** Each of these gives what it did, in words. */
export function pinDecision(world: World, { report }: ActionOf<'pin'>, signature: Signature): string {
  const pin = refusing('invalid-action', () => pinFrom(world.railway, report, nextId(world), world.now));
  if (pin.runs.length > MOST_RUNS)
    throw new Refusal('invalid-action', `a pin may cover at most ${MOST_RUNS} runs; shorten its period`);
  return `Pinned: ${addPin(world, pin, wording(world, pin), signature)}`;
}

export function recordMove(world: World, move: ActionOf<'move'>, signature: Signature): string {
  const pin = pinForMove(world, move);
  const text = addPin(world, pin, `Train ${move.train}, ${wording(world, pin)}`, signature, true);
  if (pin.decision !== 'hold') return `Told: ${text}`;
  // From now on the train is not due to leave, so its standing is no alarm, and the forecast allows for it.
  const [run, was] = [pin.runs[0]!, world.timing(pin.runs[0]!)];
  const shift = Math.max(0, pin.until - was.departure);
  const stabledAt = was.stabledAt === null ? null : was.stabledAt + shift;
  world.state.timings.set(runKey(run), {
    ...was,
    departure: was.departure + shift,
    arrival: was.arrival + shift,
    stabledAt,
  });
  return `Told: ${text}`;
}

export function addPin(world: World, pin: Pin, text: string, signature: Signature, isMade = false): string {
  const { control } = world.state;
  if (control.pins.length >= MOST_PINS)
    throw new Refusal('invalid-action', `there are ${MOST_PINS} pins already; take one back`);
  const due = Math.max(world.now, ...pin.runs.map((run) => world.call(run).arrival));
  const lapsesAt = pin.decision === 'hold' && pin.must ? pin.until : due + KEPT_AFTER;
  control.pins.push({ ...signature, pin, text, isMade, lapsesAt });
  askAgain(world);
  return text;
}

export function unpin(world: World, id: string): string {
  const held = world.state.control.pins.find(({ pin }) => pin.id === id);
  if (!held) throw new Refusal('invalid-action', `there is no pin "${id}"`);
  drop(world, held);
  askAgain(world);
  return `Took back: ${held.text}`;
}

export function dropOldPins(world: World): void {
  const { control, outcomes } = world.state;
  const isMade = (run: CallRef): boolean => (outcomes.get(runKey(run))?.arrival ?? null) !== null;
  for (const held of control.pins.filter(({ pin, lapsesAt }) => lapsesAt < world.now || pin.runs.every(isMade))) {
    drop(world, held);
  }
}

export function askAgain({ state: { control, planning } }: World): void {
  control.changes++;
  Object.assign(planning, { news: true, failures: 0 });
}

function drop({ state }: World, held: HeldPin): void {
  state.control.pins = state.control.pins.filter((each) => each !== held);
  const isPlanned = state.planning.inForce !== null;
  if (held.isMade && held.pin.decision === 'hold' && !isPlanned) state.timings.delete(runKey(held.pin.runs[0]!));
}

function pinForMove(world: World, { train: name, move, station, minutes }: ActionOf<'move'>): Pin {
  const train = world.state.trains.get(name);
  const legs = (train && bookingOf(world, train)?.legs) ?? [];
  if (!train || legs.length === 0) throw new Refusal('unknown-train', `no train "${name}" is at work`);
  const place = refusing('unknown-station', () => findPlace(world.railway.network, station));
  const isArriving = move === 'turn' || move === 'skip';
  const booked = runsOf(legs.slice(0, 2));
  const { fix } = train;
  const isRunning = fix?.arrived === null;
  const ahead = isArriving
    ? [...(move === 'turn' && fix && !isRunning ? [fix] : []), ...booked]
    : booked.slice(Number(isRunning));
  const found = ahead.find(
    ({ trip, call }) => world.call({ trip, call: isArriving ? call : call - 1 }).place === place.index,
  );
  if (!found)
    throw new Refusal(
      'invalid-action',
      `train ${name} is not booked to ${isArriving ? 'reach' : 'leave'} ${place.name} next`,
    );
  const run = { trip: found.trip, call: found.call };
  const last = world.trip(run.trip).calls.length - 1;
  if (isArriving && run.call === last)
    throw new Refusal('invalid-action', `the trip of train ${name} ends at ${place.name} anyway`);
  const pin = { id: nextId(world), must: true, ifRun: true, runs: [run] };
  if (move === 'turn') return { ...pin, decision: 'turn' };
  if (move === 'skip') return { ...pin, must: false, decision: 'stop' };
  if (move === 'cancel')
    return { ...pin, must: false, decision: 'run', runs: runsOf([{ trip: run.trip, from: run.call - 1, to: last }]) };
  if (minutes === undefined) throw new Refusal('invalid-action', 'say for how many minutes the train is held');
  return { ...pin, decision: 'hold', until: world.now + Math.round(60 * minutes) };
}

function wording(world: World, pin: Pin): string {
  const { network, timeZone } = world.railway;
  const keys = [...pin.runs, ...(pin.decision === 'ahead' ? [pin.of] : [])].map(({ trip }) => trip);
  const trips = new Map(keys.map((key) => [key, world.trip(key)]));
  return describePin({ trips }, pin, new Names({ network, timeZone, situation: world }));
}

function nextId({ state }: World): string {
  return `room-${state.control.count}`;
}
