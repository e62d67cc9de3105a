import { journeysOf, movesOf, staysOf } from '../plan/journeys.ts';
import { Names } from '../plan/names.ts';
import type { Plan } from '../plan/plan.ts';
import { removalsIn } from '../plan/removals.ts';
import type { Problem } from '../plan/situation.ts';
import { Excuses } from './excuses.ts';
import { flawIn } from './form.ts';
import { blockage, closedStation, crowding, lateStart, longDwell, slowStretch, stalled } from './incident-rules.ts';
import { leadTime } from './lead-time-rule.ts';
import { measure } from './measure-rule.ts';
import { oneAtATime } from './one-at-a-time-rule.ts';
import { platform } from './platform-rule.ts';
import type { Rule, Subject } from './rule.ts';
import { earlyDeparture, runTime, track, vehicleType } from './run-rules.ts';
import { service } from './service-rule.ts';
import { stabling, stablingRoom, stock } from './stabling-rules.ts';
import { dwell, passing, route, turning, turnTime } from './stay-rules.ts';
import { headway, opposing, overtaking, trafficOf } from './track-rules.ts';
import { continuity, fleet, form, handover, past } from './vehicle-rules.ts';
import { withdrawal } from './withdrawal-rule.ts';

/** Users' scripts see these names. */
const RULES = {
  form,
  fleet,
  continuity,
  past,
  'lead-time': leadTime,
  blockage,
  stalled,
  'slow-stretch': slowStretch,
  'long-dwell': longDwell,
  'late-start': lateStart,
  'one-at-a-time': oneAtATime,
  'closed-station': closedStation,
  crowding,
  withdrawal,
  track,
  service,
  'vehicle-type': vehicleType,
  'run-time': runTime,
  'early-departure': earlyDeparture,
  route,
  dwell,
  passing,
  turning,
  'turn-time': turnTime,
  stabling,
  stock,
  'stabling-room': stablingRoom,
  headway,
  overtaking,
  opposing,
  platform,
  handover,
  measure,
} satisfies Record<string, Rule>;

export type RuleName = keyof typeof RULES;

export interface Violation {
  readonly rule: RuleName;
  readonly message: string;
  /** The ids of the vehicles concerned. */
  readonly vehicles: readonly string[];
}

export interface Verdict {
  /** The plan can be driven if there are none. */
  readonly violations: Violation[];
  /** Conflicts that were there before the plan began. */
  readonly inherited: Violation[];
}

/** Judges a plan by every rule. It trusts the problem, and nothing in the plan. */
export function checkPlan(problem: Problem, plan: Plan): Verdict {
  const subject = subjectOf(problem, plan);
  const verdict: Verdict = { violations: [], inherited: [] };
  for (const rule of Object.keys(RULES) as RuleName[]) {
    for (const { message, vehicles, inherited } of RULES[rule](subject)) {
      const sentence = message.replace(/^vehicle /, 'Vehicle ').replace(/\.\.$/, '.');
      (inherited ? verdict.inherited : verdict.violations).push({ rule, message: sentence, vehicles });
    }
  }
  return verdict;
}

function subjectOf(problem: Problem, plan: Plan): Subject {
  const journeys = journeysOf(problem, { vehicles: plan.vehicles.filter((working) => !flawIn(problem, working)) });
  const moves = movesOf(journeys);
  const removals = removalsIn(problem, journeys);
  return {
    problem,
    plan,
    journeys,
    moves,
    stays: staysOf(journeys),
    traffic: trafficOf(problem.network.tracks, moves),
    removals,
    excuses: new Excuses(problem, removals),
    names: new Names(problem),
  };
}
