import { type FailedTrain, stalledBy } from '../incident.ts';
import { InputError } from '../input-error.ts';
import type { PlaceIndex } from '../network.ts';
import { pushUnderWay } from '../plan/removals.ts';
import type { Problem, Vehicle } from '../plan/situation.ts';
import type { Seconds } from '../time.ts';
import { stoppingOf } from '../timetable/stopping.ts';
import type { EmptyWays } from './empty-ways.ts';
import type { Links } from './links.ts';
import { FAR, NONE, type Step } from './step.ts';
import { type StepMaker, wayOf } from './step-maker.ts';

/** One train pushing another. The failed one has no runs of its own: it goes wherever the pusher does. */
export interface Push {
  /** The failed train's last step. It is reached on that step's track, or else at its platform. */
  readonly failed: number;
  readonly onTrack: boolean;
  /** The pusher's run up to it, and the runs that they then make together. */
  readonly approach: number;
  readonly runs: readonly number[];
}

/** What is known or chosen about one withdrawal. */
export interface Rescue {
  /** Which of the trains that come up behind is to push: its id, or its place among them from 0. Null if none can. */
  readonly pusher?: string | number | null;
  /** For a failure still to come: how many booked steps the train has begun by then, and whether it has ended the last. */
  readonly reached?: { readonly steps: number; readonly arrived: boolean };
}

/** By failed vehicle. */
export type Rescues = ReadonlyMap<string, Rescue>;

interface Tools {
  readonly maker: StepMaker;
  readonly links: Links;
  readonly emptyWays: EmptyWays;
}

type Failure = FailedTrain & Required<Pick<FailedTrain, 'withdrawal'>>;

/** Lays out how each failed train that does not resume gets to a stabling. It adds steps, and alters some. */
export class Withdrawals {
  /** By step, what must follow it. */
  readonly forced = new Map<number, number>();
  readonly pushes: Push[] = [];
  /** The stabling that each failed train is left in. */
  readonly destinations: PlaceIndex[] = [];
  /** Those that fail or push. */
  readonly vehicles = new Set<number>();
  private readonly problem: Problem;
  private readonly steps: Step[];
  private readonly tools: Tools;

  constructor(problem: Problem, steps: Step[], tools: Tools, rescues: Rescues) {
    this.problem = problem;
    this.steps = steps;
    this.tools = tools;
    const { incidents, vehicles } = problem.situation;
    const failures = new Map<number, Failure>();
    for (const incident of incidents.toSorted((a, b) => b.start - a.start)) {
      if (incident.kind !== 'failed-train' || !incident.withdrawal) continue;
      // A train that fails twice is taken away once, when it can first move for good.
      const ends = incidents.map((other) => (stalledBy(other).includes(incident.vehicle) ? other.end : 0));
      const vehicle = vehicles.findIndex(({ id }) => id === incident.vehicle);
      failures.set(vehicle, { ...incident, withdrawal: incident.withdrawal, end: Math.max(...ends) });
    }
    failures.delete(NONE);
    for (const vehicle of failures.keys()) this.vehicles.add(vehicle);
    vehicles.forEach((each, vehicle) => this.vehicles.has(vehicle) || this.finishPush(vehicle, each));
    for (const [vehicle, failure] of failures) this.withdraw(vehicle, failure, rescues.get(failure.vehicle) ?? {});
  }

  private finishPush(vehicle: number, pusher: Vehicle): void {
    const runs = pushUnderWay(pusher).length;
    if (runs === 0) return;
    const path = this.bookedPath(vehicle).slice(0, runs + Number(pusher.start.kind !== 'running'));
    this.vehicles.add(vehicle);
    this.fix(path, NONE);
    for (const step of path) this.alter(step, step === path.at(-1) ? { afterwards: 'stabled' } : {});
    this.forced.delete(path.at(-1)!.id);
  }

  private withdraw(vehicle: number, failure: Failure, { pusher = 0, reached }: Rescue): void {
    const { now } = this.problem.situation;
    const { ending, to } = failure.withdrawal;
    const start = failure.start - now;
    const path = this.bookedPath(vehicle).filter(
      (step, at) => at === 0 || (start > 0 && step.dueDeparture < start && at < (reached?.steps ?? Infinity)),
    );
    const last = path.at(-1)!;
    this.fix(path, NONE);
    const onTrack =
      last.kind === 'running' || last.kind === 'run'
        ? start <= 0 || last.dueArrival > start || reached?.arrived === false
        : false;
    const isHome = this.tools.links.canStable(last) && (to === null || to === last.to);
    if (
      last.kind === 'stabled' ||
      (!onTrack && (isHome || (last.endsTrip && start > 0 && this.tools.links.canStable(last))))
    )
      return;

    const way = isHome ? [] : this.wayOut(last, failure);
    this.destinations.push(way.at(-1)?.to ?? last.to);
    const behind = ending === 'pushed' && pusher !== null ? this.pathOfPusher(last, pusher) : undefined;
    if (behind) return this.push(last, onTrack, behind, way, failure);
    // It cannot know to wait at the platform before.
    const stuck = { longestRun: FAR, earliestArrival: Math.max(last.earliestArrival, failure.end - now) };
    this.append(
      onTrack && start > 0 ? this.alter(last, stuck) : last,
      this.slowly(way, last, last.vehicleType, failure, 0),
    );
  }

  private push(last: Step, onTrack: boolean, path: readonly Step[], way: readonly Step[], failure: Failure): void {
    const { emptyWays, maker } = this.tools;
    const { couplingTime } = failure.withdrawal;
    const { changeTime = 0 } = this.problem.network.places[last.to]!;
    const end = failure.end - this.problem.situation.now;
    const { vehicleType } = path[0]!;
    this.vehicles.add(path[0]!.id);

    // Its passengers get off at the last stop before the failed train, unless it has already left that.
    const emptied = Math.max(
      0,
      path.findLastIndex((step, at) => at < path.length - 1 && step.stops),
    );
    const kept = path.slice(0, emptied + 1);
    const runs = path.slice(emptied + 1).map((step, at, all) => {
      const stopping = stoppingOf(at === 0, at === all.length - 1);
      const platform = at === all.length - 1 ? last.platform : step.platform;
      return emptyWays.run(vehicleType, step.from, { ...wayOf(step), platform, stopping });
    });
    this.fix(kept, NONE);
    const underWay = runs.length === 0 && maker.varied(path[0]!, { ...wayOf(path[0]!), platform: last.platform });
    const reaches = underWay || this.steps[this.append(kept.at(-1)!, runs).at(-1)!]!;
    const coupled: Seconds = Math.max(end, underWay ? reaches.earliestDeparture : 0) + couplingTime;
    const approach = this.alter(reaches, {
      coupledTo: last.id,
      longestRun: FAR,
      afterwards: null,
      ...(onTrack && {
        earliestArrival: Math.max(reaches.earliestArrival, coupled),
        leastRun: underWay ? 0 : Math.max(reaches.leastRun, couplingTime),
        emptying: Math.max(this.problem.rules.emptyingTime, last.dwellAfter, changeTime),
      }),
    });
    this.alter(last, { coupledTo: approach.id, afterwards: 'pushed', ...(onTrack && { longestRun: FAR }) });
    const together = this.append(
      approach,
      this.slowly(way, last, vehicleType, failure, onTrack ? 0 : Math.max(couplingTime, changeTime)),
    );
    // Once it has left the failed train in the stabling, the pusher is free.
    const final = this.alter(this.steps[together.at(-1) ?? approach.id]!, { afterwards: 'stabled' });
    this.forced.delete(final.id);
    this.pushes.push({ failed: last.id, onTrack, approach: approach.id, runs: together });
  }

  private wayOut(last: Step, { withdrawal: { to }, end, vehicle }: Failure): readonly Step[] {
    const { network, situation } = this.problem;
    const way = this.tools.emptyWays.outOfTheWay(last, to, end - situation.now);
    if (way) return way.runs;
    const where = to === null ? 'any stabling' : network.places[to]!.name;
    throw new InputError(`vehicle ${vehicle} fails at ${network.places[last.to]!.name}, and has no way to ${where}`);
  }

  /** If it failed where it does not stop, its passengers get off at the first station that it comes to. */
  private slowly(way: readonly Step[], last: Step, vehicleType: string, failure: Failure, wait: Seconds): Step[] {
    const { network, rules, situation } = this.problem;
    const isStation = ({ to }: Step): boolean => network.places[to]!.kind === 'station';
    const detrains = last.carriesPassengers && !isStation(last) ? way.findIndex(isStation) : NONE;
    return way.map((hop, at) => {
      const stopping = stoppingOf(hop.stopping > 1 || at === detrains + 1, hop.stops || at === detrains);
      const run = this.tools.emptyWays.run(vehicleType, hop.from, { ...wayOf(hop), stopping });
      return {
        ...run,
        leastRun: Math.ceil(run.leastRun * failure.withdrawal.slowness),
        longestRun: FAR,
        emptying: at === detrains ? rules.emptyingTime : 0,
        earliestDeparture: Math.max(run.earliestDeparture, failure.end - situation.now + wait),
        dwellBefore: at === 0 ? wait : 0,
      };
    });
  }

  /** Up to its first run over the failed train's track, for the train that is to push. */
  private pathOfPusher(last: Step, chosen: string | number): Step[] | undefined {
    const { vehicles } = this.problem.situation;
    const entered = last.kind === 'run' ? last.dueDeparture : last.kind === 'running' ? last.earliestDeparture : -FAR;
    const candidates = vehicles.flatMap(({ id }, vehicle) => {
      if (this.vehicles.has(vehicle)) return [];
      const path = this.bookedPath(vehicle);
      let time = 0;
      for (const [at, step] of path.entries()) {
        const leaves =
          step.kind === 'run' ? Math.max(time + step.dwellBefore, step.earliestDeparture) : step.earliestDeparture;
        time = Math.max(step.kind === 'run' ? leaves + step.leastRun : 0, step.earliestArrival);
        const comes = step.kind === 'run' || step.kind === 'running';
        const follows = (last.kind === 'running' && step.kind === 'run') || leaves > entered;
        if (comes && follows && step.track === last.track && step.to === last.to) {
          return { id, leaves, path: path.slice(0, at + 1) };
        }
      }
      return [];
    });
    candidates.sort((a, b) => a.leaves - b.leaves);
    const named = typeof chosen === 'string' ? candidates.find(({ id }) => id === chosen) : candidates[chosen];
    return (named ?? candidates[0])?.path;
  }

  private bookedPath(vehicle: number): Step[] {
    const path = [this.steps[vehicle]!];
    while (this.steps[path.at(-1)!.booked]?.kind === 'run') path.push(this.steps[path.at(-1)!.booked]!);
    return path;
  }

  private fix(path: readonly Step[], end: number): void {
    path.forEach((step, at) => this.forced.set(step.id, path[at + 1]?.id ?? end));
  }

  /** Gives the ids of the new steps. */
  private append(before: Step, runs: readonly Step[]): number[] {
    const ids = runs.map(
      (run) => this.steps.push(this.tools.maker.make({ ...run, id: this.steps.length, fixed: true })) - 1,
    );
    this.fix([before, ...ids.map((id) => this.steps[id]!)], NONE);
    return ids;
  }

  private alter(step: Step, changes: Partial<Step>): Step {
    return (this.steps[step.id] = this.tools.maker.make({ ...step, ...changes, fixed: true }));
  }
}
