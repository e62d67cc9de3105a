import type { FailedTrain } from '../../railway/incident.ts';
import type { Problem } from '../../railway/plan/situation.ts';
import { pathOf } from '../../railway/traffic/decisions.ts';
import { arrivalOf, departureOf } from '../../railway/traffic/step.ts';
import type { Rescue, Rescues } from '../../railway/traffic/withdrawals.ts';
import type { Solution } from '../workbench.ts';

/** The train that seems nearest behind a failed one may be stuck behind another. */
const PUSHERS_TRIED = 3;

type Holder = (problem: Problem) => { readonly held: Solution };

interface WayToWithdraw {
  readonly rescues: Rescues;
  /** No other train lays over in the room that a failed one will take. */
  readonly keepsRoom: boolean;
}

/** The ways of withdrawing a problem's failed trains, best first. Each is tried only if those before it jam. */
export function* waysToWithdraw(problem: Problem, hold: Holder): Iterable<WayToWithdraw> {
  const failures = problem.situation.incidents.filter(
    (each): each is FailedTrain => each.kind === 'failed-train' && !!each.withdrawal,
  );
  if (failures.length === 0) {
    yield { rescues: new Map(), keepsRoom: false };
    return;
  }

  const reached = whereTheyFail(problem, failures, hold);
  const pushed = failures.filter(({ withdrawal }) => withdrawal!.ending === 'pushed');
  const choices: ((failure: FailedTrain) => Rescue['pusher'])[] = [
    ...Array.from({ length: pushed.length > 0 ? PUSHERS_TRIED : 1 }, (_, choice) => () => choice),
    // No train may be able to get to one that stands ahead of another, or on a single line.
    ...pushed.map((unreachable) => (failure: FailedTrain) => (failure === unreachable ? null : 0)),
    ...(pushed.length > 1 ? [() => null] : []),
  ];
  for (const pusherOf of choices) {
    const rescues = new Map(
      failures.map((each) => [each.vehicle, { pusher: pusherOf(each), reached: reached.get(each.vehicle) }]),
    );
    // A timetable may need every siding, and is then better worked past the failed train than not at all.
    for (const keepsRoom of [true, false]) yield { rescues, keepsRoom };
  }
}

/** A train that is to fail later may be held up meanwhile, by another incident. */
function whereTheyFail(
  problem: Problem,
  failures: readonly FailedTrain[],
  hold: Holder,
): Map<string, Rescue['reached']> {
  const { now, incidents, vehicles } = problem.situation;
  const later = failures.filter(({ start }) => start > now);
  const others = incidents.filter((incident) => !later.some((failure) => failure === incident));
  if (later.length === 0 || others.length === 0) return new Map();

  const { held } = hold({ ...problem, situation: { ...problem.situation, incidents: others } });
  return new Map(
    later.flatMap(({ vehicle: id, start }) => {
      const vehicle = vehicles.findIndex((each) => each.id === id);
      if (vehicle < 0) return [];
      const begun = pathOf(held, vehicle).filter(
        (step) => step === vehicle || now + held.times[departureOf(step)]! < start,
      );
      return [[id, { steps: begun.length, arrived: now + held.times[arrivalOf(begun.at(-1)!)]! <= start }] as const];
    }),
  );
}
