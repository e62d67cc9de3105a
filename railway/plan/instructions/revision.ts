import type { Instant, Seconds } from '../../time.ts';
import { isExtra } from '../../timetable/extra-trips.ts';
import type { TripKey } from '../../timetable/timetable.ts';
import { continuesTrip, type Journey, type Stay, type TripCall } from '../journeys.ts';
import { runsOf } from '../legs.ts';
import type { Problem, Vehicle } from '../situation.ts';
import type { Instruction } from './instruction.ts';

/** A hold whose end moves by less than this is the same hold. */
const SAME_HOLD: Seconds = 60;

/** An instruction as the control room remembers it, with what a later plan must do to leave it standing. */
export interface Issued extends Pick<Instruction, 'kind' | 'text' | 'place'> {
  readonly vehicle: string | null;
  readonly trip: TripKey | null;
  readonly takesEffect: Instant;
  /** For a hold, when the train leaves. Null if the plan has no such train there. */
  readonly outcome: string | number | null;
}

export interface Revision<Earlier> {
  readonly added: readonly Issued[];
  readonly withdrawn: readonly Earlier[];
  readonly kept: readonly Earlier[];
}

/** What a plan changes of the earlier instructions that are still to take effect. */
export function revisionOf<Earlier extends Issued>(
  { situation, rules }: Problem,
  journeys: readonly Journey[],
  instructions: readonly Instruction[],
  earlier: readonly Earlier[],
): Revision<Earlier> {
  const stands = (issued: Issued): boolean => isSame(issued.outcome, outcomeOf(issued, journeys));
  const kept = earlier.filter(
    (issued) => stands(issued) && (issued.takesEffect > situation.now || issued.kind === 'hold'),
  );
  const withdrawn = earlier.filter((issued) => issued.takesEffect > situation.now + rules.leadTime && !stands(issued));
  const keys = new Set(kept.map(keyOf));
  const added = instructions.flatMap(({ kind, text, place, vehicle, trip, deadline, isGiven }): Issued[] => {
    const subject = { kind, place, vehicle: vehicle?.id ?? null, trip: trip?.key ?? null };
    if (isGiven || keys.has(keyOf(subject))) return [];
    return [{ ...subject, text, takesEffect: deadline + rules.leadTime, outcome: outcomeOf(subject, journeys) }];
  });
  return { added, withdrawn, kept };
}

/** A vehicle that the plan sends on with its trip, though it has been told to end it and is already doing so. */
export function turnTakenBack({ situation, rules }: Problem, journeys: readonly Journey[]): Vehicle | undefined {
  return journeys.find(({ vehicle: { start, booked }, stays: [stay] }) => {
    if (!stay || start.kind === 'stabled' || !continuesTrip(stay) || stay.arrivedAs!.trip.empty) return false;
    const isThere = start.kind === 'standing' || start.earliestArrival < situation.now + rules.leadTime;
    const next = runsOf(booked.slice(0, 2))[Number(start.kind === 'running')];
    return isThere && next !== undefined && next.trip !== stay.arrivedAs!.trip.key;
  })?.vehicle;
}

type Subject = Pick<Issued, 'kind' | 'vehicle' | 'trip' | 'place'>;

function keyOf({ kind, vehicle, trip, place }: Subject): string {
  return JSON.stringify([kind, vehicle, trip, place]);
}

function isSame(one: Issued['outcome'], other: Issued['outcome']): boolean {
  return typeof one === 'number' && typeof other === 'number' ? Math.abs(one - other) < SAME_HOLD : one === other;
}

function outcomeOf({ kind, vehicle, trip, place }: Subject, journeys: readonly Journey[]): Issued['outcome'] {
  const leavesAs = (stay: Stay): boolean => tripOf(stay.next?.serves) === trip && stay.next !== null;
  const stays = journeys.flatMap((journey) =>
    vehicle === null || journey.vehicle.id === vehicle ? journey.stays : [],
  );
  const there = stays.filter((stay) => stay.place === place);
  if (kind === 'cancel') return there.some(leavesAs) ? 'runs' : null;
  const stay = there.find((each) => leavesAs(each) || (trip !== null && tripOf(each.arrivedAs) === trip));
  if (!stay) return null;
  switch (kind) {
    case 'hold':
    case 'reorder':
    case 'run-early':
      return stay.next?.run.departure ?? null;
    case 'skip-stop':
    case 'add-stop':
      return String(stay.previous?.run.stops);
    case 'reroute':
    case 'single-line':
      return `${stay.platform} ${stay.next?.run.track}`;
    default:
      return stay.next ? (tripOf(stay.next.serves) ?? 'empty') : 'ends';
  }
}

/** An empty run is booked as an extra trip once its plan is in force. */
function tripOf(call: TripCall | null | undefined): TripKey | null {
  return call && !isExtra(call.trip.key) ? call.trip.key : null;
}
