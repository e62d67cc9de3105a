import { journeysOf, movesOf, staysOf } from '../plan/journeys.ts';
import { Names } from '../plan/names.ts';
import type { Plan } from '../plan/plan.ts';
import type { Problem } from '../plan/situation.ts';
import { Excuses } from './excuses.ts';
import { flawIn } from './form.ts';
import { blockage, lateStart, longDwell, slowStretch, stalled } from './incident-rules.ts';
import { platform } from './platform-rule.ts';
import type { Rule, Subject } from './rule.ts';
import { earlyDeparture, runTime, service, track, vehicleType } from './run-rules.ts';
import { stabling, stablingRoom, stock } from './stabling-rules.ts';
import { dwell, route, turning, turnTime } from './stay-rules.ts';
import { headway, opposing, overtaking, trafficOf } from './track-rules.ts';
import { continuity, fleet, form, handover, leadTime, past } from './vehicle-rules.ts';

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
  track,
  service,
  'vehicle-type': vehicleType,
  'run-time': runTime,
  'early-departure': earlyDeparture,
  route,
  dwell,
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
  return {
    problem,
    plan,
    journeys,
    moves,
    stays: staysOf(journeys),
    traffic: trafficOf(problem.network.tracks, moves),
    excuses: new Excuses(problem),
    names: new Names(problem),
  };
}
