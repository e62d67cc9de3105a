import { groupBy } from '../collections.ts';
import type { PlatformIndex, TrackIndex } from '../network.ts';
import type { Seconds } from '../time.ts';
import { stoppingOf } from '../timetable/stopping.ts';
import { type Course, pathOf } from './decisions.ts';
import { type EmptyWay, leastStay } from './empty-ways.ts';
import { Permissions } from './permissions.ts';
import { platformsOn, tracksFrom } from './pointwork.ts';
import { makeStep, NONE, type Step } from './step.ts';
import { wayOf } from './step-maker.ts';
import type { Traffic } from './traffic.ts';

/** How one owed run is to be made, where that is not as it is booked. */
export interface Wish {
  readonly track?: TrackIndex;
  readonly platform?: PlatformIndex;
  readonly stops?: boolean;
  /** It is let go this long after it is due, or before. */
  readonly shift?: Seconds;
  /** It turns on its platform afterwards, even where it could turn in the stabling behind. */
  readonly turnsOnPlatform?: boolean;
}

/** By step. */
export type Wishes = readonly (Wish | undefined)[];

/** How many runs on either side of a difficulty may go another way. Each is tried only if the last was too few. */
const REACHES = [2, 12, Infinity];
/** In runs made another way. */
const DETOURS = { wrongLine: 2, emptyWay: 50, forbidden: 1000 };
/** An empty train that can wait in a stabling leaves it this long before it must. */
const IN_HAND: Seconds = 60;

/** A vehicle's steps as they are made, with the empty runs that follow some of them. */
type Routed = readonly { readonly step: Step; readonly empty: readonly Step[] }[];

interface Remembered {
  readonly path: readonly number[];
  readonly end: number;
  readonly wishes: Wishes;
  readonly routed: Routed | null;
}

interface Reached {
  readonly step: Step;
  readonly length: number;
  readonly previous: Reached | null;
}

/**
 * Turns what each vehicle is to serve, and some wishes, into a course that can be driven. It finds the crossovers on
 * either side of a wished track, and the empty runs between steps that do not meet, and changes as little else as it can.
 */
export class Router {
  readonly permissions: Permissions;
  private readonly traffic: Traffic;
  /** By step: as booked, it leads straight on to the next run of its trip. */
  private readonly flowsOn: Uint8Array;
  /** By vehicle, the latest few. A move changes few paths, and most moves are taken back. */
  private readonly memory: Remembered[][];
  private platformUses: ReadonlyMap<PlatformIndex | null, readonly Step[]> | undefined;

  constructor(traffic: Traffic) {
    const { steps } = traffic;
    this.traffic = traffic;
    this.permissions = new Permissions(traffic);
    this.flowsOn = Uint8Array.from(steps, (step) =>
      Number(step.onward !== NONE && step.booked === step.onward && this.isPlain(step, steps[step.onward])),
    );
    this.memory = Array.from({ length: traffic.vehicles }, () => []);
  }

  /** Trains run through a station that is closed when they are due there. */
  standingWishes(): Wishes {
    const { traffic } = this;
    return traffic.steps.map((step) =>
      step.call && traffic.isClosedAt(step, step.dueArrival) ? { stops: false } : undefined,
    );
  }

  /** `next` links owed steps only. Null if some vehicle has no way, or is not allowed one. */
  route(next: Int32Array, wishes: Wishes): Course | null {
    const { traffic } = this;
    if (!this.permissions.allowsPaths(next)) return null;
    let course: { steps: Step[]; next: Int32Array } | undefined;
    for (let vehicle = 0; vehicle < traffic.vehicles; vehicle++) {
      if (this.goesAsBooked(vehicle, next, wishes)) continue;
      const routed = this.recall(vehicle, next, wishes);
      if (!routed) return null;
      course ??= { steps: traffic.steps.slice(), next: next.slice() };
      for (const { step, empty } of routed) {
        course.steps[step.id] = step;
        let last = step.id;
        for (const run of empty) {
          if (course.steps.length === traffic.capacity) return null;
          last = course.next[last] = course.steps.push(makeStep({ ...run, id: course.steps.length })) - 1;
        }
        course.next[last] = next[step.id]!;
      }
    }
    return course ?? { steps: traffic.steps, next };
  }

  /** Whether the wishes can be met by a vehicle that works these steps, whatever it does before and after. */
  canMeet(path: readonly number[], wishes: Wishes): boolean {
    return (
      this.chooseWays(
        path.map((id) => this.traffic.steps[id]!),
        null,
        wishes,
        Infinity,
      ) !== null
    );
  }

  /** The tracks and platforms that a step could take, its own first. */
  waysOf(step: Step): Step[] {
    const { maker, problem, runningOn } = this.traffic;
    if (step.fixed || (step.kind !== 'run' && step.kind !== 'running') || runningOn.hasEnded(step.id)) return [step];
    const isOnIt = step.kind === 'running' || runningOn.hasBegun(step.id);
    const tracks = isOnIt ? [step.track!] : tracksFrom(problem.network, step.track!.section, step.from);
    const ways = tracks.flatMap((track) =>
      platformsOn(problem.network, step.to, track).map((platform) =>
        maker.varied(step, { track: track.index, platform, stopping: step.stopping }),
      ),
    );
    const singleLine = this.permissions.allows('single-line');
    return [step, ...ways.filter((way) => way !== step && (singleLine || !way.singleLine))];
  }

  /** The empty runs between two steps that do not meet. With no `after`, to the nearest stabling. */
  emptyWay(before: Step, after: Step | undefined): EmptyWay | null {
    if (!this.permissions.allows('empty-run') || before.afterwards === 'pushed') return null;
    if (after && (after.vehicleType !== before.vehicleType || after.id === before.onward)) return null;
    return this.traffic.emptyWays.between(before, after);
  }

  /** That way and, if it takes the opposite track, the best that does not: so allowing a measure takes no choice away. */
  emptyWayChoices(before: Step, after: Step | undefined): EmptyWay[] {
    const way = this.emptyWay(before, after);
    const plain = way?.runs.some(({ singleLine }) => singleLine) && this.traffic.emptyWays.between(before, after, true);
    return [way, plain].filter((each) => !!each);
  }

  /** Whether one step leads to the other with no empty run. A vehicle that is left on a platform would block it for ever. */
  meets(before: Step, after: Step | undefined): boolean {
    const link = this.traffic.links.between(before, after);
    if (!link || after?.kind === 'run' || link.viaStabling !== null || before.platform === null) return link !== null;
    return before.afterwards === 'pushed' || before.booked === (after?.id ?? NONE);
  }

  private goesAsBooked(vehicle: number, next: Int32Array, wishes: Wishes): boolean {
    const { steps } = this.traffic;
    for (let step = steps[vehicle]!; ;) {
      const id = next[step.id]!;
      const after = id === NONE ? undefined : steps[id];
      if (wishes[step.id]) return false;
      if (!(id === step.onward && this.flowsOn[step.id]) && !this.isPlain(step, after)) return false;
      if (after?.kind !== 'run') return true;
      step = after;
    }
  }

  private isPlain(before: Step, after: Step | undefined): boolean {
    const stops = this.stopsFor(before, after, undefined);
    const keepsStops =
      stops === before.stops && (after?.kind !== 'run' || after.stopping > 1 === setsOffFromStop(before, stops, after));
    return keepsStops && this.permissions.allowsLink(before, after) && this.meets(before, after);
  }

  private recall(vehicle: number, next: Int32Array, wishes: Wishes): Routed | null {
    const path = pathOf({ steps: this.traffic.steps, next }, vehicle);
    const end = next[path.at(-1)!]!;
    const memory = this.memory[vehicle]!;
    const at = memory.findIndex(
      (known) =>
        known.end === end &&
        known.path.length === path.length &&
        path.every((id, nth) => known.path[nth] === id && known.wishes[nth] === wishes[id]),
    );
    const [known] = at < 0 ? [] : memory.splice(at, 1);
    memory.unshift(
      known ?? { path, end, wishes: path.map((id) => wishes[id]), routed: this.routeVehicle(path, end, wishes) },
    );
    memory.length = Math.min(memory.length, 3);
    return memory[0]!.routed;
  }

  private routeVehicle(path: readonly number[], end: number, wishes: Wishes): Routed | null {
    const { steps, maker, runningOn } = this.traffic;
    const booked = path.map((id) => steps[id]!);
    const last = steps[end];
    if (!booked.every((step, at) => this.permissions.allowsLink(step, booked[at + 1] ?? last))) return null;

    let fromStop = booked[0]!.stopping > 1;
    const stopping = booked.map((step, at) => {
      const after = booked[at + 1] ?? last;
      const stops = this.stopsFor(step, after, wishes[step.id]);
      const way = step.call && !step.fixed && (step.kind === 'run' || step.kind === 'running');
      const made = way ? maker.varied(step, { ...wayOf(step), stopping: stoppingOf(fromStop, stops) }) : step;
      fromStop = setsOffFromStop(step, stops, after);
      return made;
    });
    if (stopping.some(({ leastRun, longestRun }) => leastRun > longestRun)) return null;

    let chosen: Step[] | null = null;
    for (const reach of REACHES) chosen ??= this.chooseWays(stopping, last, wishes, reach);
    if (!chosen) return null;
    const ways = chosen.map((step) => {
      const isFree = step.kind === 'run' && !step.fixed && !runningOn.hasBegun(step.id);
      const shift = isFree ? wishes[step.id]?.shift : undefined;
      return shift && (shift > 0 || this.permissions.allows('retime')) ? maker.shifted(step, shift) : step;
    });
    const routed = ways.map((step, at) => ({ step, empty: this.emptyRuns(step, ways[at + 1] ?? last) }));
    return this.permissions.allowsWays(routed.flatMap(({ step, empty }) => [step, ...empty])) ? routed : null;
  }

  /** A train stops wherever it leaves its trip, if it can. */
  private stopsFor(step: Step, after: Step | undefined, wish: Wish | undefined): boolean {
    if (step.kind !== 'run' && step.kind !== 'running') return step.stops;
    const leavesTrip = !step.endsTrip && (!after || after.id !== step.onward);
    const wanted = leavesTrip || (wish?.stops ?? step.stops);
    return this.permissions.allowsStop(step, wanted) ? wanted : step.stops;
  }

  /** The shortest way through the choices of each step in turn. An `end` of null is left open. */
  private chooseWays(
    path: readonly Step[],
    end: Step | undefined | null,
    wishes: Wishes,
    reach: number,
  ): Step[] | null {
    const isFree = new Uint8Array(path.length);
    for (const [at, step] of path.entries()) {
      const [wish, after] = [wishes[step.id], path[at + 1] ?? end];
      const wished = wish?.track !== undefined || wish?.platform !== undefined || !this.canCall(step);
      if (wished || (after !== null && !this.meets(step, after)))
        isFree.fill(1, Math.max(0, at - reach), at + 2 + reach);
    }

    let frontier: (Reached | null)[] = [null];
    for (const [at, booked] of path.entries()) {
      const { track, platform } = (!booked.fixed && wishes[booked.id]) || {};
      const ways = (isFree[at] ? this.waysOf(booked) : [booked]).filter(
        (way) =>
          way.kind === 'standing' ||
          way.kind === 'stabled' ||
          ((track ?? way.track!.index) === way.track!.index && (platform ?? way.platform) === way.platform),
      );
      frontier = ways.filter((way) => this.canCall(way)).flatMap((step) => this.bestTo(step, frontier) ?? []);
      if (frontier.length === 0) return null;
    }
    const ends = (frontier as Reached[]).map((reached) => ({
      reached,
      length: reached.length + (end === null ? 0 : this.lengthOf(reached.step, end)),
    }));
    const [best] = ends.filter(({ length }) => length < Infinity).sort((a, b) => a.length - b.length);
    const chosen: Step[] = [];
    for (let at = best?.reached ?? null; at; at = at.previous) chosen.push(at.step);
    return best ? chosen.reverse() : null;
  }

  /** Passengers cannot get on or off on a through track. */
  canCall({ kind, stops, carriesPassengers, platform, fixed }: Step): boolean {
    const calls = stops && carriesPassengers && kind !== 'standing' && !fixed;
    return !calls || platform === null || !this.traffic.problem.network.platforms[platform]!.through;
  }

  private bestTo(step: Step, frontier: readonly (Reached | null)[]): Reached | null {
    const own = Number(step.rerouted) + (step.singleLine ? DETOURS.wrongLine : 0);
    let best: Reached | null = null;
    for (const previous of frontier) {
      const length = own + (previous ? previous.length + this.lengthOf(previous.step, step) : 0);
      if (length < (best?.length ?? Infinity)) best = { step, length, previous };
    }
    return best;
  }

  private lengthOf(before: Step, after: Step | undefined): number {
    const changesPlatform = before.rerouted && !before.singleLine && !after?.singleLine;
    const frowned = changesPlatform && !this.permissions.allows('change-platform') ? DETOURS.forbidden : 0;
    if (this.meets(before, after)) return frowned + this.nuisanceOf(before, after);
    return frowned + DETOURS.emptyWay + (this.emptyWay(before, after)?.length ?? Infinity) / 60;
  }

  /** Under one run made another way, so it only decides which other platform a train lays over on: the least used. */
  private nuisanceOf({ rerouted, endsTrip, call, platform }: Step, after: Step | undefined): number {
    if (!rerouted || !endsTrip || !call || platform === null || !after) return 0;
    const { steps, problem } = this.traffic;
    if (!problem.trips.get(call.trip)!.keepsPlatform) return 0;
    this.platformUses ??= groupBy(steps, (step) => step.platform);
    const uses = this.platformUses.get(platform)?.length ?? 0;
    return uses / (uses + 10);
  }

  private emptyRuns(before: Step, after: Step | undefined): readonly Step[] {
    if (this.meets(before, after)) return [];
    const { links } = this.traffic;
    const runs = [...this.emptyWay(before, after)!.runs];
    if (after?.kind !== 'run') return runs;
    // It waits in the last stabling on its way, and not on a platform that others need.
    let leaves = after.earliestDeparture - IN_HAND - leastStay(links.between(runs.at(-1)!, after)!);
    for (let at = runs.length - 1; at >= 0 && links.between(runs.at(-1)!, after)!.viaStabling === null; at--) {
      const [run, link] = [runs[at]!, links.between(runs[at - 1] ?? before, runs[at])!];
      leaves -= run.leastRun;
      if (link.viaStabling !== null) {
        runs[at] = makeStep({ ...run, earliestDeparture: Math.max(run.earliestDeparture, leaves) });
        break;
      }
      leaves -= leastStay(link);
    }
    return runs;
  }
}

function setsOffFromStop(before: Step, stops: boolean, after: Step | undefined): boolean {
  if (after?.fixed) return after.stopping > 1;
  return stops || before.kind === 'standing' || before.kind === 'stabled' || after?.id !== before.onward;
}
