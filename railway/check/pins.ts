import type { Pin } from '../pin.ts';
import { isWrongLine } from '../plan/geometry.ts';
import { continuesTrip, isLastCall, tripCall, type Move, type TripCall } from '../plan/journeys.ts';
import type { Problem } from '../plan/situation.ts';
import type { Coverage } from './coverage.ts';

/** Those of a pin's runs that are still owed. */
export function pinnedRuns(problem: Problem, { isOwed }: Coverage, pin: Pin): TripCall[] {
  return pin.runs.flatMap((ref) => tripCall(problem, ref) ?? []).filter(({ call }) => isOwed(call));
}

export function runsBreaking(problem: Problem, coverage: Coverage, pin: Pin): TripCall[] {
  return pinnedRuns(problem, coverage, pin).filter(({ call }) => {
    const move = coverage.served.get(call);
    return move ? decides(problem, coverage, pin, move) !== pin.must : !pin.ifRun;
  });
}

function decides(problem: Problem, { served }: Coverage, pin: Pin, { vehicle, run, serves, after }: Move): boolean {
  switch (pin.decision) {
    case 'run':
      return true;
    case 'stop':
      return run.stops;
    case 'turn':
      return !isLastCall(serves!) && !continuesTrip(after);
    case 'single-line':
      return isWrongLine(problem.network, run);
    case 'platform':
      return run.platform === pin.platform;
    case 'vehicle':
      return vehicle.id === pin.vehicle;
    case 'hold':
      return run.departure >= pin.until;
    case 'ahead': {
      const other = tripCall(problem, pin.of);
      return run.departure <= ((other && served.get(other.call))?.run.departure ?? Infinity);
    }
  }
}
