import type { Measure } from '../measures.ts';
import { type Course, pathOf, stepAfter } from './decisions.ts';
import { endsShort, NONE, type Step } from './step.ts';
import type { Traffic } from './traffic.ts';

/** Keeps a solution to the measures that are switched on, and to what the railway's rules and a withdrawal demand. */
export class Permissions {
  private readonly traffic: Traffic;
  private readonly off: ReadonlySet<Measure>;
  /** By step, the first step of the booked work that it is a part of, and how far along that it is. */
  private readonly chain: Int32Array;
  private readonly position: Int32Array;
  /** By step: it may not be left out. */
  private promised: Uint8Array | undefined;

  constructor(traffic: Traffic) {
    const { steps, capacity, problem } = traffic;
    this.traffic = traffic;
    this.off = new Set(problem.situation.settings.measuresOff);
    this.chain = new Int32Array(capacity).fill(NONE);
    this.position = new Int32Array(capacity);
    for (const first of steps) {
      for (let id = first.id, at = 0; id !== NONE && this.chain[id] === NONE; id = steps[id]!.booked) {
        this.chain[id] = first.id;
        this.position[id] = at++;
      }
    }
  }

  allows(measure: Measure): boolean {
    return !this.off.has(measure);
  }

  /** Whether a vehicle may go on from one owed step to another, by whatever way. */
  allowsLink(before: Step, after: Step | undefined): boolean {
    const [id, forced] = [after?.id ?? NONE, this.traffic.withdrawals.forced];
    if (forced.size > 0 && forced.has(before.id)) return forced.get(before.id) === id;
    if (after?.fixed) return false;
    if (id === before.booked) return true;
    if (this.traffic.runningOn.hasBegun(before.booked)) return false;
    if (id === before.onward && this.isTurning(before)) return false;
    if (before.carriesPassengers && before.kind !== 'standing' && endsShort(before, id) && !this.canSetDown(before))
      return false;
    const measure = this.off.size === 0 || before.afterwards === 'stabled' ? null : this.measureOf(before, after);
    return measure === null || this.allows(measure);
  }

  /** It has been told to end its trip here, and it is too late to take that back. */
  private isTurning(step: Step): boolean {
    const { vehicles, problem, runningOn } = this.traffic;
    const isEnding = step.onward !== NONE && endsShort(step, step.booked) && step.booked !== NONE;
    return (
      isEnding && (step.id < vehicles || runningOn.hasBegun(step.id)) && step.earliestArrival < problem.rules.leadTime
    );
  }

  /** The rules that no one link decides. */
  allowsPaths(next: Int32Array): boolean {
    const { steps, vehicles, problem } = this.traffic;
    if (!problem.rules.splitTrips && !this.keepsTripsWhole(next)) return false;
    if (this.allows('cancel') && this.allows('shuttle')) return true;
    const course = { steps, next };
    const paths = Array.from({ length: vehicles }, (_, vehicle) => pathOf(course, vehicle));
    return (
      (this.allows('cancel') || this.cancelsNothing(paths)) &&
      (this.allows('shuttle') || !paths.some((path) => this.shuttles(course, path)))
    );
  }

  /** Whether a run that goes on with its trip may stop, or not, at its far end. */
  allowsStop(run: Step, stops: boolean): boolean {
    const { network, situation } = this.traffic.problem;
    if (stops === run.stops) return true;
    if (run.endsTrip || run.fixed || !run.call) return false;
    if (this.traffic.runningOn.hasEnded(run.id) && this.traffic.closuresAt(run) === undefined) return false;
    if (stops) return run.dueToStop || (this.allows('add-stop') && network.places[run.to]!.kind === 'station');
    if (!run.dueToStop) return true;
    const closed = this.traffic.closuresAt(run) !== undefined;
    const isNeeded = situation.incidents.some((incident) => {
      if (incident.kind === 'train-dwell') return incident.trip === run.call!.trip && incident.call === run.call!.call;
      const due = situation.now + run.dueArrival;
      return incident.kind === 'crowding' && incident.place === run.to && incident.start <= due && due < incident.end;
    });
    return closed || (this.allows('skip-stop') && !isNeeded);
  }

  /** Of a vehicle's steps in order, with its empty runs. */
  allowsWays(path: readonly Step[]): boolean {
    if (this.allows('change-platform') || this.traffic.withdrawals.vehicles.has(path[0]!.id)) return true;
    let astray = this.startsAstray(path[0]!);
    return path.every((step, at) => {
      if (step.kind === 'standing' || !step.call) return true;
      const allowed = !step.rerouted || astray || step.singleLine || !!path[at + 1]?.singleLine;
      astray &&= step.platform !== this.traffic.maker.booking(step.call).platform;
      return allowed;
    });
  }

  /** Whether a plan may leave out an owed step. */
  allowsLeavingOut({ id, carriesPassengers }: Step): boolean {
    const { vehicles, withdrawals } = this.traffic;
    const owner = this.chain[id]!;
    return this.allows('cancel') || !carriesPassengers || owner >= vehicles || withdrawals.vehicles.has(owner);
  }

  /** Two such links in a row, with only runs of one trip between, are a shuttle. */
  turnsShort(before: Step, after: Step | undefined): boolean {
    return after?.id !== before.booked && !after?.fixed && this.measureOf(before, after) === 'turn-short';
  }

  /** A train that starts off its booked track or platform may take any platform until it is back on a booked one. */
  startsAstray(start: Step): boolean {
    if (start.kind !== 'running') return start.rerouted;
    return start.track!.index !== this.traffic.maker.booking(start.call!).track;
  }

  private canSetDown(step: Step): boolean {
    return step.stops || this.allowsStop(step, true);
  }

  private measureOf(before: Step, after: Step | undefined): Measure | null {
    const { vehicles, handovers } = this.traffic.problem.situation;
    if (vehicles[before.id]?.reserve) return 'reserve';
    if (endsShort(before, after?.id ?? NONE)) return after?.kind === 'run' ? 'turn-short' : 'depot-return';
    if (!after) return 'depot-return';
    const isLater =
      this.chain[after.id] === this.chain[before.id] && this.position[after.id]! > this.position[before.id]!;
    if (isLater || after.id === before.onward) return null;
    return handovers.some(({ duty, next }) => duty === after.duty && next === null) ? 'depot-return' : 'swap-duties';
  }

  private cancelsNothing(paths: readonly number[][]): boolean {
    const promised = (this.promised ??= Uint8Array.from(this.traffic.steps, (step) =>
      Number(!this.allowsLeavingOut(step)),
    ));
    let left = promised.reduce((sum, one) => sum + one, 0);
    for (const path of paths) for (const id of path) left -= promised[id]!;
    return left === 0;
  }

  private shuttles(course: Course, path: readonly number[]): boolean {
    let turned = false;
    return path.some((id) => {
      const [step, after] = [course.steps[id]!, stepAfter(course, id)];
      if (after && after.id === step.onward) return false;
      const turns = this.turnsShort(step, after);
      const again = turned && turns;
      turned = turns;
      return again;
    });
  }

  private keepsTripsWhole(next: Int32Array): boolean {
    const { steps, vehicles } = this.traffic;
    const begun = new Set(steps.slice(0, vehicles).map(({ call }) => call?.trip));
    for (let vehicle = 0; vehicle < vehicles; vehicle++) {
      for (let step = steps[vehicle]!; next[step.id] !== NONE && step.kind !== 'handover';) {
        const after = steps[next[step.id]!]!;
        if (after.call && after.id !== step.onward) {
          if (begun.has(after.call.trip)) return false;
          begun.add(after.call.trip);
        }
        step = after;
      }
    }
    return true;
  }
}
