import { runClosedLoop, type Trial } from '../../app/closed-loop.ts';
import type { PlanFor } from '../../railway/incident-outlook.ts';
import { OBJECTIVES } from '../../railway/objective.ts';
import { USUAL_BEHAVIOUR } from '../../railway/passengers/behaviour.ts';
import type { Seconds } from '../../railway/time.ts';
import { USUAL_BRIEF } from '../../twin/settings.ts';
import { caseOf } from './cases.ts';
import { planningAsUsual, planningInTurn, planningOnce } from './solvers.ts';

const BEFORE: Seconds = 300;
const AFTER: Seconds = 2 * 3600;
const UNTOLD = { ...USUAL_BEHAVIOUR, information: 'none' } as const;
const UNDER_STRAIN = { approval: 120, missed: 0.1 };

function forOneEnd(planFor: PlanFor): Partial<Trial> {
  return { brief: { ...USUAL_BRIEF, planFor, settings: { ...USUAL_BRIEF.settings, scenarios: 1 } } };
}

/** How each differs from `optimise` as it comes. */
const VARIANTS = {
  hold: () => ({ policy: 'hold' }),
  contingency: () => ({ policy: 'contingency' }),
  optimise: () => ({}),
  'one plan': (hasPlan) => ({ solver: planningOnce(hasPlan) }),
  'earliest end': () => forOneEnd('earliest'),
  'expected end': () => forOneEnd('expected'),
  'latest end': () => forOneEnd('latest'),
  'incidents in turn': () => ({ solver: planningInTurn() }),
  'train objective': () => ({ brief: { ...USUAL_BRIEF, weights: OBJECTIVES.punctuality.weights } }),
  'no information': () => ({ behaviour: UNTOLD, brief: { ...USUAL_BRIEF, behaviour: UNTOLD } }),
  'hold, under strain': () => ({ policy: 'hold', ...UNDER_STRAIN }),
  'contingency, under strain': () => ({ policy: 'contingency', ...UNDER_STRAIN }),
  'optimise, under strain': () => UNDER_STRAIN,
} satisfies Record<string, (hasPlan: () => boolean) => Partial<Trial>>;

export type Variant = keyof typeof VARIANTS;
export const VARIANT_NAMES = Object.keys(VARIANTS) as Variant[];

export interface Task {
  readonly number: number;
  readonly variant: Variant;
  readonly seed: number;
  readonly work: number;
}

/** What happened in the simulator. */
export interface Result extends Task {
  readonly text: string;
  readonly passengerDelayMinutes: number;
  readonly deniedBoardings: number;
  readonly excessWaitMinutes: number;
  /** From the end of the last incident. A timetable that is not regained counts as regained when the run ends. */
  readonly recoveryMinutes: number;
  readonly regained: boolean;
  readonly changedInstructions: number;
  readonly cancelledRuns: number;
  readonly plans: number;
}

export async function run(task: Task, onTick?: Parameters<typeof runClosedLoop>[2]): Promise<Result> {
  const { number, variant, seed, work } = task;
  const { railway, incidents, text } = await caseOf(number, seed);
  const [start, end] = [incidents[0]!.start, Math.max(...incidents.map((incident) => incident.end))];
  let hasPlan = false;
  const usual = {
    start: start - BEFORE,
    until: end + AFTER,
    incidents,
    declare: true,
    positions: 60,
    seed: seed + number,
    work,
    policy: 'optimise',
    solver: planningAsUsual,
  } as const;
  const { kpis, plans, changedInstructions } = await runClosedLoop(
    railway,
    { ...usual, ...VARIANTS[variant](() => hasPlan) },
    (tick) => {
      hasPlan ||= tick.outputs.some(({ event }) => event.type === 'plan.adopted');
      return onTick?.(tick);
    },
  );
  const { passengerDelayMinutes, deniedBoardings, excessWaitMinutes, cancelledRuns, timetableRegained, regainedAt } =
    kpis;
  const recovery = timetableRegained ? Math.max(0, regainedAt ? Date.parse(regainedAt) / 1000 - end : 0) : AFTER;
  return {
    ...task,
    text,
    passengerDelayMinutes,
    deniedBoardings,
    excessWaitMinutes: excessWaitMinutes ?? 0,
    recoveryMinutes: recovery / 60,
    regained: timetableRegained,
    changedInstructions,
    cancelledRuns,
    plans,
  };
}
