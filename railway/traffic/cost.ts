import type { Weights } from '../objective.ts';
import type { Seconds } from '../time.ts';
import { arrivalOf, NONE, type Step } from './step.ts';
import type { Traffic } from './traffic.ts';

/** The objective as the search reckons it, step by step. What is reported comes from the evaluator instead. */
export class Costing {
  private readonly traffic: Traffic;
  private readonly weights: Weights;
  /** What it costs to run nothing. Each run served and each duty resumed earns some of it back. */
  private readonly idle: number;

  constructor(traffic: Traffic) {
    this.traffic = traffic;
    this.weights = traffic.problem.situation.weights;
    this.idle = traffic.steps.reduce((sum, step) => sum + this.worth(step.id), 0);
  }

  /** Without `times`, what the paths would cost if nothing were late. */
  total(next: Int32Array, times?: Int32Array): number {
    const { steps, vehicles, firstHandover } = this.traffic;
    let cost = this.idle;
    for (let vehicle = 0; vehicle < vehicles; vehicle++) {
      for (let id = vehicle; id !== NONE && id < firstHandover; id = next[id]!) {
        cost += this.ofLink(steps[id]!, next[id]!);
        if (times) cost += this.ofLateness(steps[id]!, next[id]!, times[arrivalOf(id)]!);
      }
    }
    return Math.round(cost * 1e6) / 1e6;
  }

  /** Of going on from a step to `after`, less what `after` earns. */
  ofLink(before: Step, after: number): number {
    const turnsShort = !before.endsTrip && before.kind !== 'stabled' && (after === NONE || after !== before.onward);
    const changed = after !== before.booked;
    return (changed ? this.weights.changes : 0) + (turnsShort ? this.weights.shortTurns : 0) - this.worth(after);
  }

  /** Of arriving at this time, both for the passengers and for a duty that is resumed next. */
  ofLateness(step: Step, after: number, arrival: Seconds): number {
    const own = arrival > step.dueArrival ? step.delayPrice * (arrival - step.dueArrival) : 0;
    if (after < this.traffic.firstHandover) return own;
    return own + (this.weights.lateAtEnd / 60) * Math.max(0, arrival - this.traffic.steps[after]!.dueDeparture);
  }

  private worth(step: number): number {
    if (step >= this.traffic.firstHandover) return this.weights.misplacedVehicles;
    return step >= this.traffic.vehicles ? this.weights.cancelledRuns : 0;
  }
}
