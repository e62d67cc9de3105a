import FlatQueue from 'flatqueue';
import { closedBy } from '../incident.ts';
import type { PlaceIndex, Stopping } from '../network.ts';
import type { Problem } from '../plan/situation.ts';
import type { Seconds } from '../time.ts';
import { stoppingOf } from '../timetable/stopping.ts';
import type { Link, Links } from './links.ts';
import { platformsOn, tracksFrom } from './pointwork.ts';
import { FAR, type Step } from './step.ts';
import { type StepMaker, type Way, wayOf } from './step-maker.ts';

/** What a way is marked down for, in seconds: each run in the face of other trains, and each over a closed track. */
const DISLIKES = { wrongLine: 240, crossing: 5, closed: 3600 };

/** Empty runs that take a vehicle from one step to another. */
export interface EmptyWay {
  readonly runs: readonly Step[];
  /** From its arrival with the first step until it can leave with the second, or reaches its stabling. */
  readonly seconds: Seconds;
  /** `seconds`, and what there is to dislike about it. */
  readonly length: number;
}

interface Reached {
  readonly run: Step;
  readonly previous: Reached | null;
  readonly seconds: Seconds;
  readonly length: number;
}

/** Every way that a vehicle can go empty, by the place that it leads to, shortest first. */
type Tree = Map<PlaceIndex, Reached[]>;

/** Finds the quickest empty ways over the sections that the problem's own trains may use. */
export class EmptyWays {
  private readonly problem: Problem;
  private readonly maker: StepMaker;
  private readonly links: Links;
  private readonly runs = new Map<string, Step>();
  private readonly leaving = new Map<string, Step[]>();
  private readonly trees = new Map<string, Tree>();
  private readonly known = new Map<string, EmptyWay | null>();
  private sections: Set<number> | undefined;

  constructor(problem: Problem, maker: StepMaker, links: Links) {
    this.problem = problem;
    this.maker = maker;
    this.links = links;
  }

  /** To a run, to a handover's stabling or, with no `after`, to the nearest stabling. Null if there is no way. */
  between(before: Step, after: Step | undefined, keepsToOwnLine = false): EmptyWay | null {
    const key = `${before.serial} ${after?.serial} ${keepsToOwnLine}`;
    let way = this.known.get(key);
    if (way === undefined) {
      const time = Math.max(0, before.dueArrival, after?.kind === 'run' ? after.dueDeparture - 600 : 0);
      const wrongLine = !keepsToOwnLine && !this.problem.situation.settings.measuresOff.includes('single-line');
      const tree = this.treeFrom(before, time, wrongLine);
      way = after?.kind === 'run' ? this.toRun(tree, after) : this.toStabling(tree, after?.to ?? null);
      this.known.set(key, way);
    }
    return way;
  }

  /** For a failed train, which may take any track. With no `place`, to the nearest stabling. */
  outOfTheWay(before: Step, place: PlaceIndex | null, time: Seconds): EmptyWay | null {
    return this.toStabling(this.treeFrom(before, time, true), place);
  }

  /** The places that a vehicle can reach in this time. */
  within(before: Step, seconds: Seconds): PlaceIndex[] {
    const tree = this.treeFrom(before, Math.max(0, before.dueArrival), false);
    return [...tree].filter(([, [first]]) => first!.length <= seconds).map(([place]) => place);
  }

  /** The one step that stands for all empty runs made this way. */
  run(vehicleType: string, from: PlaceIndex, way: Way): Step {
    const key = `${from} ${way.track} ${way.platform} ${way.stopping} ${vehicleType}`;
    if (!this.runs.has(key)) this.runs.set(key, this.maker.emptyRun(vehicleType, from, way));
    return this.runs.get(key)!;
  }

  private toRun(tree: Tree, after: Step): EmptyWay | null {
    let best: { end: Reached; stay: Seconds } | undefined;
    for (const end of tree.get(after.from) ?? []) {
      const link = this.links.between(end.run, after);
      const stay = link ? leastStay(link) : FAR;
      if (link && (!best || end.length + stay < best.end.length + best.stay)) best = { end, stay };
    }
    return best ? this.wayTo(best.end, best.stay) : null;
  }

  private toStabling(tree: Tree, place: PlaceIndex | null): EmptyWay | null {
    const ends = (place === null ? [...tree.values()].flat() : (tree.get(place) ?? [])).filter(({ run }) =>
      this.links.canStable(run),
    );
    const [nearest] = ends.sort((a, b) => a.length - b.length);
    return nearest ? this.wayTo(nearest, 0) : null;
  }

  /** An empty train stops only where it turns or ends. */
  private wayTo(end: Reached, stay: Seconds): EmptyWay {
    const hops: Step[] = [];
    for (let at: Reached | null = end; at; at = at.previous) hops.unshift(at.run);
    const stopsAt = hops.map((hop, at) => {
      const link = hops[at + 1] && this.links.between(hop, hops[at + 1]);
      return !link || link.reverses || link.onPlatform === null;
    });
    const runs = hops.map((hop, at) => {
      const stopping: Stopping = stoppingOf(stopsAt[at - 1] ?? true, stopsAt[at]!);
      return this.run(hop.vehicleType, hop.from, { ...wayOf(hop), stopping });
    });
    return { runs, seconds: end.seconds + stay, length: end.length + stay };
  }

  private treeFrom(start: Step, time: Seconds, wrongLine: boolean): Tree {
    const { incidents, now } = this.problem.situation;
    const closed = incidents.flatMap((each) =>
      each.start <= now + time + 600 && now + time < each.end ? closedBy(each) : [],
    );
    const { to, track, platform, vehicleType, afterwards, kind } = start;
    const key = [
      to,
      track?.index,
      platform,
      kind === 'stabled',
      afterwards,
      start.coupledTo,
      start.emptying,
      wrongLine,
      closed,
      vehicleType,
    ].join(' ');
    if (!this.trees.has(key)) this.trees.set(key, this.explore(start, new Set(closed), wrongLine));
    return this.trees.get(key)!;
  }

  private explore(start: Step, closed: ReadonlySet<number>, wrongLine: boolean): Tree {
    const { network } = this.problem;
    const tree: Tree = new Map();
    const settled = new Set<Step>();
    const queue = new FlatQueue<Reached>();
    const goOn = (before: Step, previous: Reached | null): void => {
      for (const run of this.runsFrom(before.to, before.vehicleType)) {
        const link = settled.has(run) || (run.singleLine && !wrongLine) ? null : this.links.between(before, run);
        if (!link) continue;
        const seconds = leastStay(link) + run.leastRun;
        const dislike =
          (run.singleLine ? DISLIKES.wrongLine : 0) +
          (closed.has(run.track!.index) ? DISLIKES.closed : 0) +
          (run.platform === platformsOn(network, run.to, run.track!)[0] ? 0 : DISLIKES.crossing);
        const length = (previous?.length ?? 0) + seconds + dislike;
        queue.push({ run, previous, seconds: (previous?.seconds ?? 0) + seconds, length }, length);
      }
    };
    goOn(start, null);
    for (let reached = queue.pop(); reached; reached = queue.pop()) {
      if (settled.has(reached.run)) continue;
      settled.add(reached.run);
      tree.set(reached.run.to, [...(tree.get(reached.run.to) ?? []), reached]);
      goOn(reached.run, reached);
    }
    return tree;
  }

  private runsFrom(place: PlaceIndex, vehicleType: string): Step[] {
    const key = `${place} ${vehicleType}`;
    if (!this.leaving.has(key)) {
      const { network } = this.problem;
      const usable = (this.sections ??= usableSections(this.problem));
      const sections = network.sections.filter(({ index, between }) => between.includes(place) && usable.has(index));
      const runs = sections
        .flatMap(({ index }) => tracksFrom(network, index, place))
        .flatMap((track) =>
          platformsOn(network, track.from === place ? track.to : track.from, track).map((platform) =>
            this.run(vehicleType, place, { track: track.index, platform, stopping: 3 }),
          ),
        );
      this.leaving.set(key, runs);
    }
    return this.leaving.get(key)!;
  }
}

export function leastStay({ onPlatform, viaStabling }: Link): Seconds {
  return Math.min(onPlatform ?? FAR, viaStabling ?? FAR);
}

/** Lines that are solved apart must keep off each other's sections. A depot's lead is on no trip's way at all. */
function usableSections({ network, trips, situation }: Problem): Set<number> {
  const types = new Set(situation.vehicles.map(({ type }) => type));
  const [own, others] = [new Set<number>(), new Set<number>()];
  for (const { calls, vehicleType } of trips.values()) {
    for (const { track } of calls) {
      if (track !== null) (types.has(vehicleType) ? own : others).add(network.tracks[track]!.section);
    }
  }
  const foreign = new Set(
    [...others].filter((index) => !own.has(index)).flatMap((index) => network.sections[index]!.between),
  );
  for (const { index, between } of network.sections) {
    if (!others.has(index) && !between.some((place) => foreign.has(place))) own.add(index);
  }
  return own;
}
