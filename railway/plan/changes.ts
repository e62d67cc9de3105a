import type { Call, CallRef, Leg } from '../timetable/timetable.ts';
import type { Journey, Move, Stay, TripCall } from './journeys.ts';
import { joinRuns, runsOf, sameCall } from './legs.ts';
import type { Problem, Situation, Vehicle } from './situation.ts';

/** What a vehicle does next: the run to a call, or the duty that it resumes, or nothing. */
export type Successor = CallRef | string | null;

/** A vehicle's start, or a run that it serves, is followed by something other than was booked. Empty runs may lie between. */
export interface Change {
  readonly journey: Journey;
  /** The run that it served last; null for its start. */
  readonly from: Move | null;
  /** Where the ways part. */
  readonly stay: Stay;
  /** The run that it serves next, if any. */
  readonly to: Move | null;
  readonly booked: Successor;
  /** It only leaves out some of what was booked to follow. */
  readonly rejoins: boolean;
}

/** What one vehicle is booked to do, or one uncovered leg. */
interface Chain {
  readonly runs: readonly CallRef[];
  readonly end: string | null;
}

interface Position {
  readonly chain: Chain;
  /** How many of its runs are done by then. */
  readonly done: number;
}

/** For each vehicle in turn, in order. */
export function changesIn(problem: Problem, journeys: readonly Journey[]): Change[] {
  const positions = bookedPositions(problem);
  const changes: Change[] = [];
  for (const journey of journeys) {
    const { vehicle, working, moves, stays } = journey;
    let from: Move | null = null;
    for (const to of [...moves.filter((move) => move.serves), null]) {
      const here = positions.get(from ? from.serves!.call : vehicle);
      const booked = here ? (here.chain.runs[here.done] ?? here.chain.end) : null;
      const kept = to ? typeof booked !== 'string' && sameCall(booked, to.run.serves) : booked === working.resumes;
      const stay = from ? from.after : stays[0];
      if (!kept && stay && !to?.underWay) {
        const there = to && positions.get(to.serves!.call);
        const rejoins =
          !!here && (to ? there?.chain === here.chain && there.done > here.done : working.resumes === here.chain.end);
        changes.push({ journey, from, stay, to, booked, rejoins });
      }
      from = to;
    }
  }
  return changes;
}

/** Every run that is still owed, named by the call that it leads to, in order of trip and call. */
export function owedRuns({ situation, trips }: Problem): TripCall[] {
  const owed: TripCall[] = [];
  for (const { trip: key, from, to } of owedLegs(situation)) {
    const trip = trips.get(key)!;
    for (let index = from + 1; index <= to; index++) owed.push({ trip, index, call: trip.calls[index]! });
  }
  return owed;
}

/** The move that leads to each call that is served. */
export function servedCalls(journeys: readonly Journey[]): Map<Call, Move> {
  const served = new Map<Call, Move>();
  for (const { moves } of journeys) for (const move of moves) if (move.serves) served.set(move.serves.call, move);
  return served;
}

/** The parts of trips that are owed, or of those `among` them, that no vehicle serves, in order of trip and call. */
export function cancelledLegs(
  problem: Problem,
  journeys: readonly Journey[],
  among: readonly Leg[] = owedLegs(problem.situation),
): Leg[] {
  const served = servedCalls(journeys);
  return joinRuns(runsOf(among).filter(({ trip, call }) => !served.has(problem.trips.get(trip)!.calls[call]!)));
}

function owedLegs({ vehicles, uncovered }: Situation): Leg[] {
  const owed = [...vehicles.flatMap((vehicle) => vehicle.booked), ...uncovered];
  return owed.sort((a, b) => (a.trip === b.trip ? a.from - b.from : a.trip < b.trip ? -1 : 1));
}

/** Where each vehicle's start, and each run that is owed, comes in what is booked. */
function bookedPositions({ situation, trips }: Problem): Map<Vehicle | Call, Position> {
  const positions = new Map<Vehicle | Call, Position>();
  const chainOf = (legs: readonly Leg[], end: string | null): Chain => {
    const chain = { runs: runsOf(legs), end };
    chain.runs.forEach(({ trip, call }, index) =>
      positions.set(trips.get(trip)!.calls[call]!, { chain, done: index + 1 }),
    );
    return chain;
  };
  for (const vehicle of situation.vehicles) {
    positions.set(vehicle, { chain: chainOf(vehicle.booked, vehicle.resumes), done: 0 });
  }
  for (const leg of situation.uncovered) chainOf([leg], null);
  return positions;
}
