import type { Journey, Move, Stay } from '../plan/journeys.ts';
import type { Names } from '../plan/names.ts';
import type { Plan } from '../plan/plan.ts';
import type { Removal } from '../plan/removals.ts';
import type { Problem, Vehicle } from '../plan/situation.ts';
import type { Excuses } from './excuses.ts';
import type { Traffic } from './occupation.ts';

/** A plan laid out for the rules. Its journeys name only things that exist, at times that can be told. */
export interface Subject {
  readonly problem: Problem;
  readonly plan: Plan;
  readonly journeys: readonly Journey[];
  readonly moves: readonly Move[];
  readonly stays: readonly Stay[];
  readonly traffic: Traffic;
  readonly removals: readonly Removal[];
  readonly excuses: Excuses;
  readonly names: Names;
}

export interface Fault {
  readonly message: string;
  /** The ids of the vehicles concerned. */
  readonly vehicles: readonly string[];
  /** It came about before `now`, so that no plan could avoid it. */
  readonly inherited?: boolean;
}

export type Rule = (subject: Subject) => Iterable<Fault>;

export function fault(who: { readonly vehicle: Vehicle }, message: string): Fault {
  return { message, vehicles: [who.vehicle.id] };
}
