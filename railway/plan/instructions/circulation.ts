import type { Instant } from '../../time.ts';
import { splitTripKey } from '../../timetable/timetable.ts';
import { cancelledLegs, changesIn, type Successor } from '../changes.ts';
import { reverses } from '../geometry.ts';
import { continuesTrip, endsShort, originOf, tripCall, type Journey, type Move, type Stay } from '../journeys.ts';
import type { Names } from '../names.ts';
import type { Handover, Problem } from '../situation.ts';
import type { Step } from './instruction.ts';

type Wording = Pick<Step, 'kind' | 'text'>;

/** Each short turn, and each time that a vehicle is to do something other than it was booked to. */
export function vehicleSteps(problem: Problem, journeys: readonly Journey[], names: Names): Step[] {
  const changes = new Map(changesIn(problem, journeys).map(({ stay, booked }) => [stay, booked]));
  return journeys.flatMap((journey) =>
    journey.stays
      .filter((stay) => endsShort(stay) || changes.has(stay))
      .map((stay) => {
        const short = endsShort(stay);
        return {
          ...(short ? termination(problem, journey, stay, names) : reassignment(problem, journey, stay, names)),
          takesEffect:
            short || continuesTrip(stay) ? stay.arrival! : partingOfWays(problem, journey, stay, changes.get(stay)!),
          vehicle: stay.vehicle,
          trip: (short ? stay.arrivedAs : (stay.next?.serves ?? stay.arrivedAs))?.trip ?? null,
          place: stay.place,
        };
      }),
  );
}

export function cancellations(problem: Problem, journeys: readonly Journey[], names: Names): Step[] {
  return cancelledLegs(problem, journeys).map((leg) => {
    const trip = problem.trips.get(leg.trip)!;
    const [from, to] = [trip.calls[leg.from]!, trip.calls[leg.to]!];
    const whole = leg.from === 0 && leg.to === trip.calls.length - 1;
    const start = `from ${names.place(from.place)} (due ${names.clock(from.departure)})`;
    const text = `Cancel ${names.trip(trip)} ${whole ? `throughout, ${start}` : `${start} to ${names.place(to.place)}`}.`;
    return { kind: 'cancel', takesEffect: from.departure, vehicle: null, trip, place: from.place, text };
  });
}

function termination(problem: Problem, journey: Journey, stay: Stay, names: Names): Wording {
  const terminate = `Terminate ${names.staying(stay)} at ${names.place(stay.place)}`;
  if (!stay.next) {
    return {
      kind: 'stable',
      text: `${terminate} and ${stay.stabled ? 'stable it' : 'keep it on its platform'}${afterwards(problem, journey)}.`,
    };
  }
  const forms = `to form ${departure(stay.next, names)}`;
  if (stay.stabled) return { kind: 'turn-short', text: `${terminate} and take it through the stabling ${forms}.` };
  if (reverses(problem.network, stay)) return { kind: 'turn-short', text: `${terminate} and turn it ${forms}.` };
  return { kind: 'reassign', text: `${terminate} and renumber it ${forms}.` };
}

function reassignment(problem: Problem, journey: Journey, stay: Stay, names: Names): Wording {
  const place = names.place(stay.place);
  if (continuesTrip(stay)) {
    return { kind: 'continue', text: `Run ${names.staying(stay)} on from ${place}; it no longer ends there.` };
  }
  const vehicle = `${names.vehicle(stay.vehicle)}${stay.arrivedAs ? `, off ${names.trip(stay.arrivedAs.trip)},` : ''}`;
  if (stay.next)
    return { kind: 'reassign', text: `Use ${vehicle} at ${place} to form ${departure(stay.next, names)}.` };
  const kind = handoverOf(problem, journey)?.next ? 'reassign' : 'stable';
  return {
    kind,
    text: `${stay.stabledAt === null ? 'Keep' : 'Stable'} ${vehicle} at ${place}${afterwards(problem, journey)}.`,
  };
}

function departure({ run, serves }: Move, names: Names): string {
  const service = serves ? names.trip(serves.trip) : `an empty run to ${names.place(run.to)}`;
  return `${service}, leaving at ${names.clock(run.departure)}`;
}

function afterwards(problem: Problem, journey: Journey): string {
  const handover = handoverOf(problem, journey);
  if (!handover) return ' as a spare';
  if (!handover.next) return '; its day is done';
  const duty = handover.duty === journey.vehicle.resumes ? 'resume its duty' : `take over duty ${handover.duty}`;
  return `, to ${duty} with the ${splitTripKey(handover.next).startTime} departure`;
}

function handoverOf({ situation }: Problem, { working }: Journey): Handover | undefined {
  return situation.handovers.find((handover) => handover.duty === working.resumes);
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
