import type { Instruction } from '../../railway/plan/instructions/instruction.ts';
import { instructionsFor } from '../../railway/plan/instructions/instructions.ts';
import { callsOverdue, type RadioCall, radioCalls } from '../../railway/plan/instructions/pace.ts';
import { journeysOf } from '../../railway/plan/journeys.ts';
import { pathOf } from '../../railway/traffic/decisions.ts';
import type { Wish } from '../../railway/traffic/router.ts';
import { departureOf, endsShort } from '../../railway/traffic/step.ts';
import { wishing } from '../orders.ts';
import type { Solution, Workbench } from '../workbench.ts';

/** Holding one train for its call can make another's too late. */
const ROUNDS = 3;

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

  /** Trains that are to turn stand until there is time to tell them. Null if that is not enough. */
  keptTo(bench: Workbench, start: Solution, rival: Solution): Solution | null {
    let solution: Solution | null = start;
    for (let round = 0; solution && round <= ROUNDS; round++) {
      if (this.allows(bench, solution, rival)) return solution;
      const waits = this.waitsIn(bench, solution);
      solution = waits.length > 0 ? bench.dispatch(wishing(solution.orders, waits)) : null;
    }
    return null;
  }

  private callsOf(bench: Workbench, solution: Solution): RadioCall[] {
    const instructions = [...this.others, ...instructionsOf(bench, solution)].sort((a, b) => a.deadline - b.deadline);
    return radioCalls(bench.traffic.problem.situation, instructions);
  }

  private waitsIn(bench: Workbench, solution: Solution): [number, Wish][] {
    const { steps, next, times, orders } = solution;
    const { situation, rules, network } = bench.traffic.problem;
    return this.callsOf(bench, solution).flatMap(({ instructions, overdue, giveAt }) =>
      instructions.flatMap(({ vehicle, trip, place, latest }): [number, Wish][] => {
        const position = situation.vehicles.indexOf(vehicle!);
        if (overdue === 0 || latest === undefined || position < 0) return [];
        const turn = pathOf(solution, position).find(
          (id) => steps[id]!.to === place && steps[id]!.call?.trip === trip!.key && endsShort(steps[id]!, next[id]!),
        );
        const run = turn === undefined ? undefined : steps[next[turn]!];
        if (run?.kind !== 'run' || run.id >= orders.wishes.length) return [];
        const ready =
          giveAt - situation.now + rules.leadTime + (network.places[place]!.turning?.time ?? rules.turnTime);
        // Going into the stabling cannot be put off, so it turns where it stands.
        return [
          [turn!, { turnsOnPlatform: true }],
          [run.id, { shift: Math.max(ready, times[departureOf(run.id)]!) - run.dueDeparture }],
        ];
      }),
    );
  }
}
