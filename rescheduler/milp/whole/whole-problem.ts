import { InputError } from '../../../railway/input-error.ts';
import type { Plan } from '../../../railway/plan/plan.ts';
import type { Problem } from '../../../railway/plan/situation.ts';
import type { Seconds } from '../../../railway/time.ts';
import { arrivalOf, NONE, type Step } from '../../../railway/traffic/step.ts';
import { hold } from '../../dispatch/hold.ts';
import { isForPassengers } from '../../passengers/pricing.ts';
import { Obstructions } from '../../search/obstructions.ts';
import { stretchesOf } from '../../search/stretches.ts';
import { TurningPoints } from '../../search/turning-points.ts';
import type { Solution, Workbench } from '../../workbench.ts';
import type { Programme } from '../programme.ts';
import { Solver } from '../solver.ts';
import { canModel } from './best-plan.ts';
import { choicesIn, type Scope } from './choices.ts';
import { Conflicts } from './conflicts.ts';
import { CourseModel } from './course-model.ts';
import { addIncidentRules } from './incident-rules.ts';
import { solutionFrom } from './solution-from.ts';
import { addTripRules } from './trip-rules.ts';
import { Windows } from './windows.ts';

/** A trip that has not begun runs at most this late, or as late as the delay limit if that is more. */
const MOST_LATE: Seconds = 900;
/** The longest that a vehicle waits for other work than its own. */
const MOST_IDLE: Seconds = 1200;
const MOST_STAYS = 200_000;

/** Whether the objective is a sum of straight lines in the times, as a MILP needs. */
export function isLinear(problem: Problem): boolean {
  const { headwayDeviation, headwayExcess, lostStops } = problem.situation.weights;
  return !isForPassengers(problem) && headwayDeviation + headwayExcess + lostStops === 0;
}

/**
 * A problem of any size as one MILP with every conflict written out, as the studies pose it. Like theirs it bounds the
 * delay, and has no skipped stops and no empty runs but to turn. So its bound is none on the plans that Turnback can make.
 */
export class WholeProblem {
  private readonly bench: Workbench;
  private readonly model: CourseModel;

  constructor(problem: Problem) {
    if (!isLinear(problem)) {
      throw new InputError('a MILP cannot count passengers, intervals or lost stops; try --objective punctuality');
    }
    const { bench, held } = hold(problem);
    if (!canModel(bench)) throw new InputError('the MILP has no withdrawn trains, and no pins on vehicles');
    const points = new TurningPoints(bench);
    const scope = scopeOf(bench, points, held);
    const choices = choicesIn(bench, Infinity, MOST_STAYS, scope);
    if (!choices)
      throw new InputError(`the MILP would have over ${MOST_STAYS} links; take fewer routes or a shorter window`);
    this.bench = bench;
    this.model = new CourseModel(bench, new Windows(bench, choices, Infinity, scope));
    addTripRules(bench, this.model);
    addIncidentRules(bench.traffic, this.model);
    const stretchOf = new Map<number, number>();
    for (const { first, last } of stretchesOf(bench.traffic, points, held)) {
      for (let id = first.id; !stretchOf.has(last.id); id = bench.traffic.steps[id]!.onward)
        stretchOf.set(id, first.id);
    }
    new Conflicts(bench.traffic, this.model).addEveryClash(({ owed, nth }) =>
      nth > 0 ? null : stretchOf.get(owed.id)!,
    );
  }

  get programme(): Programme {
    return this.model.programme;
  }

  async asMps(): Promise<Uint8Array> {
    return (await Solver.load()).asMps(this.programme);
  }

  /** Not yet checked. Null if the answer cannot be driven, as when it overfills a stabling. */
  planFrom(values: Float64Array): Plan | null {
    const solution = solutionFrom(this.bench, this.model, values);
    return solution && this.bench.plan(solution);
  }
}

function scopeOf(bench: Workbench, points: TurningPoints, held: Solution): Scope {
  const { steps, vehicles, problem } = bench.traffic;
  const mostLate = Math.max(MOST_LATE, problem.situation.settings.delayLimit ?? 0);
  const begun = new Set(steps.slice(0, vehicles).map(({ call }) => call?.trip));
  const latest = ({ id, call, dueArrival }: Step): Seconds =>
    Math.max(Math.max(0, dueArrival) + mostLate, begun.has(call?.trip) ? held.times[arrivalOf(id)]! : 0);
  const onSingleLine = detouredSteps(bench, mostLate);
  const mayHalt = (step: Step | undefined): boolean => !!step && points.isCut[step.id] === 1 && !step.stops;
  const before = new Map(steps.map((step) => [step.onward, step]));
  return {
    hasWay: (owed, way) => {
      const keepsStops =
        (way.stops === owed.stops || mayHalt(owed)) &&
        (way.stopping > 1 === owed.stopping > 1 ||
          (!owed.boards && points.canBeJoined[owed.id] === 1) ||
          mayHalt(before.get(owed.id)));
      const keepsTrack = way.track === owed.track && (way.platform === owed.platform || points.isCut[owed.id] === 1);
      return keepsStops && (keepsTrack || onSingleLine.has(owed.id));
    },
    after: (owed) => {
      const isInTime = ({ kind, dueDeparture }: Step): boolean =>
        kind === 'handover' ||
        (dueDeparture + mostLate >= Math.max(0, owed.dueArrival) &&
          dueDeparture <= latest(owed) - mostLate + MOST_IDLE) ||
        (owed.kind === 'stabled' && dueDeparture >= 0);
      const others = points.isCut[owed.id] ? points.after(owed).filter(isInTime) : [];
      return [...new Set([...[owed.booked, owed.onward].flatMap((id) => steps[id] ?? []), ...others])];
    },
    latest: ({ owed, nth }) => latest(owed) + (nth > 0 ? MOST_IDLE : 0),
    horizon: steps.reduce((most, step) => Math.max(most, step.kind === 'handover' ? 0 : latest(step)), 0) + MOST_IDLE,
  };
}

/** The runs that are made another way if every train that might meet an obstruction goes round it. */
function detouredSteps(bench: Workbench, mostLate: Seconds): Set<number> {
  const { traffic, router } = bench;
  const obstructions = new Obstructions(bench);
  const { next, wishes } = bench.bookedOrders();
  const meets = (run: Step): boolean =>
    [0, mostLate].some((late) => obstructions.whenClear(run, NONE, run.dueDeparture + late) > run.dueDeparture + late);
  const round = traffic.steps.map(
    (step) => (step.kind === 'run' && meets(step) && obstructions.detour(step)) || wishes[step.id],
  );
  const course = router.route(next, round);
  return new Set(traffic.steps.filter((step) => course && course.steps[step.id] !== step).map(({ id }) => id));
}
