import { turnTimeAt } from '../../rules.ts';
import type { Instant } from '../../time.ts';
import { cancelledLegs, changesIn, type Change, type Successor } from '../changes.ts';
import { reverses } from '../geometry.ts';
import { continuesTrip, endsShort, originOf, tripCall, type Journey, type Stay } from '../journeys.ts';
import type { Names } from '../names.ts';
import type { Problem } from '../situation.ts';
import type { Step } from './instruction.ts';
import { afterwards, handoverOf, toForm } from './purpose.ts';

type Wording = Pick<Step, 'kind' | 'text'>;

/** Each short turn, and each time that a vehicle is to do something other than it was booked to. */
export function vehicleSteps(problem: Problem, journeys: readonly Journey[], names: Names): Step[] {
  const changes = new Map(changesIn(problem, journeys).map((change) => [change.stay, change]));
  return journeys.flatMap((journey) =>
    journey.stays.flatMap((stay): Step[] => {
      const [short, change] = [endsShort(stay), changes.get(stay)];
      if (!short && !change) return [];
      const wording = short
        ? termination(problem, journey, stay, change, names)
        : reassignment(problem, change!, names);
      if (!wording) return [];
      const takesEffect =
        short || continuesTrip(stay) ? stay.arrival! : partingOfWays(problem, journey, stay, change!.booked);
      const trip = (short ? stay.arrivedAs : (stay.next?.serves ?? stay.arrivedAs))?.trip ?? null;
      const timing = {
        takesEffect,
        ...(!change && { isGiven: true }),
        ...(short ? { latest: turnBegins(problem, stay) } : stay.next && { latest: stay.next.run.departure }),
      };
      return [{ ...wording, ...timing, vehicle: stay.vehicle, trip, place: stay.place }];
    }),
  );
}

export function cancellations(problem: Problem, journeys: readonly Journey[], names: Names): Step[] {
  const { uncovered } = problem.situation;
  return cancelledLegs(problem, journeys).map((leg) => {
    const isGiven = uncovered.some(({ trip, from, to }) => trip === leg.trip && from <= leg.from && to >= leg.to);
    const trip = problem.trips.get(leg.trip)!;
    const [from, to] = [trip.calls[leg.from]!, trip.calls[leg.to]!];
    const whole = leg.from === 0 && leg.to === trip.calls.length - 1;
    const start = `from ${names.place(from.place)} (due ${names.clock(from.departure)})`;
    const text = `Cancel ${names.trip(trip)} ${whole ? `throughout, ${start}` : `${start} to ${names.place(to.place)}`}.`;
    return {
      kind: 'cancel',
      takesEffect: from.departure,
      vehicle: null,
      trip,
      place: from.place,
      text,
      ...(isGiven && { isGiven }),
    };
  });
}

function turnBegins({ network, rules }: Problem, { arrival, stabledAt, next, place }: Stay): Instant {
  const turnTime = turnTimeAt({ network, rules }, place);
  return Math.max(
    arrival!,
    stabledAt === null ? (next?.run.departure ?? 0) - turnTime : stabledAt - rules.emptyingTime,
  );
}

function termination(
  problem: Problem,
  journey: Journey,
  stay: Stay,
  change: Change | undefined,
  names: Names,
): Wording {
  const terminate = `Terminate ${names.staying(stay)} at ${names.place(stay.place)}`;
  if (!stay.next) {
    return {
      kind: 'stable',
      text: `${terminate} and ${stay.stabled ? 'stable it' : 'keep it on its platform'}${afterwards(problem, journey)}.`,
    };
  }
  if (!stay.next.serves) return { kind: change?.to ? 'turn-short' : 'stable', text: `${terminate}; it goes on empty.` };
  const forms = toForm(stay.next, names);
  if (stay.stabled) {
    return { kind: 'turn-short', text: `${terminate} and turn it behind the platform, in the stabling, ${forms}.` };
  }
  if (reverses(problem.network, stay)) return { kind: 'turn-short', text: `${terminate} and turn it ${forms}.` };
  return { kind: 'reassign', text: `${terminate} and renumber it ${forms}.` };
}

/** Null if it sets off empty, which has an instruction of its own. */
function reassignment(problem: Problem, { journey, from, stay }: Change, names: Names): Wording | null {
  const place = names.place(stay.place);
  if (!from && stay.vehicle.reserve) {
    const purpose = stay.next?.serves ? ` ${toForm(stay.next, names)}` : stay.next ? '' : afterwards(problem, journey);
    return { kind: 'reserve', text: `Bring in reserve ${names.vehicle(stay.vehicle)} at ${place}${purpose}.` };
  }
  if (stay.next && !stay.next.serves) return null;
  if (continuesTrip(stay)) {
    return { kind: 'continue', text: `Run ${names.staying(stay)} on from ${place}; it no longer ends there.` };
  }
  const vehicle = `${names.vehicle(stay.vehicle)}${stay.arrivedAs ? `, off ${names.trip(stay.arrivedAs.trip)},` : ''}`;
  if (stay.next) return { kind: 'reassign', text: `Use ${vehicle} at ${place} ${toForm(stay.next, names)}.` };
  const kind = handoverOf(problem, journey)?.next ? 'reassign' : 'stable';
  return {
    kind,
    text: `${stay.stabledAt === null ? 'Keep' : 'Stable'} ${vehicle} at ${place}${afterwards(problem, journey)}.`,
  };
}

/** The first moment at which the vehicle is needed, either for what it is now to do or for what it was booked to. */
function partingOfWays(problem: Problem, { working }: Journey, stay: Stay, booked: Successor): Instant {
  const planned = stay.next?.run.departure ?? dueTime(problem, working.resumes);
  const needed = Math.min(planned, dueTime(problem, booked));
  return needed === Infinity ? (stay.arrival ?? problem.situation.until) : Math.max(stay.arrival ?? 0, needed);
}

function dueTime(problem: Problem, successor: Successor): Instant {
  if (successor === null) return Infinity;
  if (typeof successor !== 'string') return originOf(tripCall(problem, successor)!).departure;
  return problem.situation.handovers.find((handover) => handover.duty === successor)?.readyBy ?? Infinity;
}
