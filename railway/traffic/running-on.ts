import type { PlannedTimes, Problem } from '../plan/situation.ts';
import type { Seconds } from '../time.ts';
import { type Decisions, pathOf } from './decisions.ts';
import { arrivalOf, departureOf, FAR, NONE, type Step, stepOf, trackUse } from './step.ts';
import type { Withdrawals } from './withdrawals.ts';

/** The wait for approval begins once the plan has been solved. */
const SOLVING: Seconds = 10;
/** A planned wait that is this much longer than need be was for a line that has reopened, and has lapsed. */
const STALE_WAIT: Seconds = 600;
const STAGES = { open: 0, waiting: 1, begun: 2, ended: 3 };

interface Setting {
  readonly problem: Problem;
  readonly steps: readonly Step[];
  readonly capacity: number;
  readonly vehicles: number;
  readonly withdrawals: Withdrawals;
  whenOpen(run: Step, vehicle: number, time: Seconds): Seconds;
}

interface Expected {
  readonly departure: Seconds;
  readonly arrival: Seconds;
}

/** What the trains do by themselves while a plan awaits approval. Nobody holds them meanwhile, so the plan cannot undo it. */
export class RunningOn {
  private readonly traffic: Setting;
  /** By step, how far it has got by then. */
  private readonly stages: Uint8Array;
  private readonly runs: number[] = [];
  private readonly until: Seconds;

  constructor(traffic: Setting) {
    this.traffic = traffic;
    this.stages = new Uint8Array(traffic.capacity);
    this.until = SOLVING + (traffic.problem.approvalTime ?? 0);
  }

  /** `untold` is the booked work at its earliest times. A controller is dealing with what `isPinned` already. */
  foresee(untold: Decisions, isPinned: (step: number) => boolean): void {
    const { problem, steps, withdrawals } = this.traffic;
    for (const [vehicle, { start, planned = [] }] of problem.situation.vehicles.entries()) {
      const path = withdrawals.vehicles.has(vehicle) ? [] : pathOf(untold, vehicle);
      for (const [at, id] of path.entries()) {
        const isBooked = at === 0 || steps[path[at - 1]!]!.booked === id;
        if (!isBooked || isPinned(id) || untold.steps[id]!.rerouted !== steps[id]!.rerouted) break;
        const { departure, arrival } = this.expected(
          id,
          vehicle,
          untold,
          planned[at - Number(start.kind !== 'running')],
        );
        if (at > 0 && departure >= this.until) {
          this.stages[id] = STAGES.waiting;
          break;
        }
        this.stages[id] = arrival < this.until ? STAGES.ended : STAGES.begun;
        if (at > 0) this.runs.push(id);
      }
    }
  }

  hasBegun(step: number): boolean {
    return step !== NONE && this.stages[step]! >= STAGES.begun;
  }

  hasEnded(step: number): boolean {
    return this.stages[step] === STAGES.ended;
  }

  /** A train that is still waiting by then has not left sooner. */
  earliestDeparture(run: number): Seconds {
    return this.stages[run] === STAGES.waiting ? this.until : -FAR;
  }

  /** Whether no later run gets onto a track before these. By use of a track, `ahead` has the use before it. */
  goesFirst(ahead: Int32Array): boolean {
    return this.runs.every((run) => {
      const other = ahead[trackUse(run)]!;
      return other === NONE || stepOf(other) < this.traffic.vehicles || this.hasBegun(stepOf(other));
    });
  }

  private expected(id: number, vehicle: number, { times }: Decisions, planned: PlannedTimes | undefined): Expected {
    const soonest = { departure: times[departureOf(id)]!, arrival: times[arrivalOf(id)]! };
    if (!planned || planned[0] - Math.max(0, soonest.departure) > STALE_WAIT) return soonest;
    const [departure, arrival] = planned;
    // A train that can keep to the plan in force does so, even where news has since made that unwise.
    const isOnPlan = departure >= 0 && this.traffic.whenOpen(this.traffic.steps[id]!, vehicle, departure) === departure;
    return {
      departure: isOnPlan ? departure : Math.max(departure, soonest.departure),
      arrival: Math.max(arrival, soonest.arrival),
    };
  }
}
