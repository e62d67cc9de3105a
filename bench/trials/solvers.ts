import type { Solver } from '../../app/loop/draft.ts';
import type { Pin } from '../../railway/pin.ts';
import { cancelledLegs } from '../../railway/plan/changes.ts';
import { endsShort, journeysOf, staysOf } from '../../railway/plan/journeys.ts';
import { runsOf } from '../../railway/plan/legs.ts';
import type { Plan } from '../../railway/plan/plan.ts';
import type { Problem, Situation } from '../../railway/plan/situation.ts';
import { Rescheduler } from '../../rescheduler/reschedule.ts';

/** One thread serves all of a runner's trials, so that its code is compiled once. It ends with the runner. */
const rescheduler = new Rescheduler();
const close = (): Promise<void> => Promise.resolve();

export const planningAsUsual: Solver = { plan: (problem, options) => rescheduler.plan(problem, options), close };

/** It answers until one plan has taken force, and then no more. */
export function planningOnce(hasPlan: () => boolean): Solver {
  return {
    plan: (problem, options) =>
      hasPlan() ? Promise.reject(new Error('there is one plan only')) : rescheduler.plan(problem, options),
    close,
  };
}

/** It plans for the first incident as if it were alone, and then for all of them, keeping those turns and cancellations. */
export function planningInTurn(): Solver {
  const changed = (problem: Problem, change: Partial<Situation>): Problem => ({
    ...problem,
    situation: { ...problem.situation, ...change },
  });
  return {
    async plan(problem, options) {
      const { incidents, settings } = problem.situation;
      if (incidents.length < 2) return rescheduler.plan(problem, options);
      const first = changed(problem, { incidents: incidents.toSorted((a, b) => a.start - b.start).slice(0, 1) });
      const { plan } = await rescheduler.plan(first, options);
      return rescheduler.plan(changed(problem, { settings: { ...settings, pins: pinsOf(first, plan) } }), options);
    },
    close,
  };
}

function pinsOf(problem: Problem, plan: Plan): Pin[] {
  const journeys = journeysOf(problem, plan);
  const turns = staysOf(journeys)
    .filter(endsShort)
    .map(({ arrivedAs }) => ({ trip: arrivedAs!.trip.key, call: arrivedAs!.index }));
  return [
    { id: 'turns', decision: 'turn', must: true, ifRun: true, runs: turns },
    { id: 'cancellations', decision: 'run', must: false, ifRun: true, runs: runsOf(cancelledLegs(problem, journeys)) },
  ];
}
