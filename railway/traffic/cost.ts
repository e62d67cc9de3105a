import type { Seconds } from '../time.ts';
import { arrivalOf, NONE, type Step } from './step.ts';
import type { Traffic } from './traffic.ts';

/** The objective as the search reckons it, path by path. What is reported comes from the evaluator instead. */
export class Costing {
  private readonly traffic: Traffic;
  /** What it costs to run nothing. Each run served and each duty resumed earns some of it back. */
  private readonly idle: number;

  constructor(traffic: Traffic) {
    this.traffic = traffic;
    this.idle = traffic.steps.reduce((sum, step) => sum + this.worth(step), 0);
  }

  total(next: Int32Array, times: Int32Array): number {
    let cost = this.idle;
    for (let vehicle = 0; vehicle < this.traffic.vehicles; vehicle++) cost += this.ofPath(next, times, vehicle);
    return Math.round(cost * 1e6) / 1e6;
  }

  ofPath(next: Int32Array, times: Int32Array, vehicle: number): number {
    const { steps } = this.traffic;
    let cost = 0;
    for (let step = steps[vehicle]!; ;) {
      const arrival = times[arrivalOf(step.id)]!;
      const after = next[step.id] === NONE ? undefined : steps[next[step.id]!];
      cost += this.ofArrival(step, arrival) + this.ofLink(step, after);
      if (after?.kind !== 'run') return after ? cost + this.ofHandover(after, arrival) : cost;
      step = after;
    }
  }

  ofArrival(step: Step, time: Seconds): number {
    return step.delayPrice * Math.max(0, time - step.dueArrival) - this.worth(step);
  }

  ofLink(before: Step, after: Step | undefined): number {
    const { weights } = this.traffic.problem.situation;
    const id = after?.id ?? NONE;
    const turnsShort = !before.endsTrip && before.kind !== 'stabled' && (id === NONE || id !== before.onward);
    return (id === before.booked ? 0 : weights.changes) + (turnsShort ? weights.shortTurns : 0);
  }

  ofHandover(handover: Step, arrival: Seconds): number {
    const { weights } = this.traffic.problem.situation;
    return (weights.lateAtEnd / 60) * Math.max(0, arrival - handover.dueDeparture) - this.worth(handover);
  }

  private worth({ kind }: Step): number {
    const { weights } = this.traffic.problem.situation;
    if (kind === 'run') return weights.cancelledRuns;
    return kind === 'handover' ? weights.misplacedVehicles : 0;
  }
}
