import type { Instruction } from '../../railway/plan/instructions/instruction.ts';
import { instructionsFor } from '../../railway/plan/instructions/instructions.ts';
import { callsOverdue, type RadioCall, radioCalls } from '../../railway/plan/instructions/pace.ts';
import { journeysOf } from '../../railway/plan/journeys.ts';
import { turnTimeAt } from '../../railway/rules.ts';
import type { Instant, Seconds } from '../../railway/time.ts';
import { pathOf } from '../../railway/traffic/decisions.ts';
import type { Wish } from '../../railway/traffic/router.ts';
import { departureOf, endsShort } from '../../railway/traffic/step.ts';
import { wishing } from '../orders.ts';
import type { Solution, Workbench } from '../workbench.ts';

/** Holding one train for its call can make another's too late. */
const ROUNDS = 5;

type Wait = readonly [run: number, wish: Wish];

const known = new WeakMap<Int32Array, readonly Instruction[]>();

export function instructionsOf(bench: Workbench, solution: Solution): readonly Instruction[] {
  const { problem } = bench.traffic;
  if (!known.has(solution.times)) {
    known.set(solution.times, instructionsFor(problem, journeysOf(problem, bench.plan(solution))));
  }
  return known.get(solution.times)!;
}

/** Keeps one part's solutions to what a controller has time to say, beside what the other parts need. */
export class Pace {
  private readonly others: readonly Instruction[];

  constructor(others: readonly Instruction[]) {
    this.others = others;
  }

  /** A rate yields to a pin, and to whatever `rival` needs anyway. */
  allows(bench: Workbench, solution: Solution, rival: Solution): boolean {
    const { brokenPins } = bench.traffic.problem.situation.weights;
    if (brokenPins > 0 && solution.cost < rival.cost - brokenPins / 2 && rival.cost >= brokenPins) return true;
    const overdue = callsOverdue(this.callsOf(bench, solution));
    return overdue === 0 || overdue <= callsOverdue(this.callsOf(bench, rival));
  }

  /** Trains stand until there is time to tell them. Null if that is not enough, or costs `ceiling` or more. */
  keptTo(bench: Workbench, start: Solution, rival: Solution, ceiling = Infinity): Solution | null {
    let solution: Solution | null = start;
    for (let round = 0; solution && solution.cost < ceiling; round++) {
      if (this.allows(bench, solution, rival)) return solution;
      const waits: Wait[] = round < ROUNDS ? this.waitsIn(bench, solution) : [];
      solution = waits.length > 0 ? bench.dispatch(wishing(solution.orders, waits)) : null;
    }
    return null;
  }

  private callsOf(bench: Workbench, solution: Solution): RadioCall[] {
    const instructions = [...this.others, ...instructionsOf(bench, solution)].sort((a, b) => a.deadline - b.deadline);
    return radioCalls(bench.traffic.problem.situation, instructions);
  }

  private waitsIn(bench: Workbench, solution: Solution): Wait[] {
    return this.callsOf(bench, solution).flatMap(({ instructions, overdue, giveAt }) =>
      overdue === 0 ? [] : instructions.flatMap((instruction) => waitsFor(bench, solution, instruction, giveAt)),
    );
  }
}

/** What keeps a train standing until it has been given an instruction. */
function waitsFor(bench: Workbench, solution: Solution, instruction: Instruction, giveAt: Instant): Wait[] {
  const { problem } = bench.traffic;
  const { steps, next, times, orders } = solution;
  const { vehicle, trip, place, deadline, latest = deadline } = instruction;
  const position = problem.situation.vehicles.indexOf(vehicle!);
  if (position < 0 || giveAt <= Math.max(deadline, latest)) return [];
  const heard = (given: Instant): Seconds => given - problem.situation.now + problem.rules.leadTime;
  const until = (run: number | undefined, time: Seconds): Wait[] =>
    run !== undefined && steps[run]?.kind === 'run' && run < orders.wishes.length
      ? [[run, { shift: Math.max(time, times[departureOf(run)]!) - steps[run].dueDeparture }]]
      : [];
  const path = pathOf(solution, position);
  const turn = path.find(
    (id) => steps[id]!.to === place && steps[id]!.call?.trip === trip?.key && endsShort(steps[id]!, next[id]!),
  );
  const turning = turn === undefined ? [] : until(next[turn], heard(giveAt) + turnTimeAt(problem, place));
  // Going into the stabling cannot be put off, so it turns where it stands.
  if (turning.length > 0) return [[turn!, { turnsOnPlatform: true }], ...turning];
  const needed = heard(Math.max(deadline, latest));
  return until(
    path.findLast((id) => steps[id]!.kind === 'run' && times[departureOf(id)]! <= needed),
    heard(giveAt),
  );
}
