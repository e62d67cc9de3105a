import type { Seconds } from '../time.ts';
import { Arcs } from './arcs.ts';
import { type Decisions, runAfter, stepAfter } from './decisions.ts';
import { passagesThrough } from './gates.ts';
import { longestEver, soonestArrival, soonestLeaving, soonestSetOff } from './restrictions.ts';
import { FULL_COVER, Separation, UNBOUND } from './separation.ts';
import { timeOfPast } from './sequence.ts';
import {
  arrivalOf,
  departureOf,
  FAR,
  fromPlatformUse,
  NONE,
  platformUse,
  stablingOf,
  type Step,
  stepOf,
  trackUse,
} from './step.ts';
import type { Traffic } from './traffic.ts';

/** An event pushed back this often is on a cycle that gains time with every round. */
const MOST_PUSHES = 100;

/** The rules by which an arc may be longer than its length. Those from `GATE` on are the gates, in order. */
const [SLOW_RUN, SLOW_SET_OFF, LONG_DWELL, GATE] = [1, 2, 3, 4];
/** Trains keep their order through a gate, unless one turns inside it. */
const GATE_REACH = 3;

export type ArcSink = (from: number, to: number, length: Seconds, rule?: number) => void;

/**
 * The alternative graph. Its nodes are departures, arrivals and moves into the stabling; a solution's paths and orders
 * choose its arcs; and the longest paths through it are the earliest times. One instance times many solutions, and its
 * fields describe the last.
 */
export class ResourceGraph {
  /** By event. */
  readonly times: Int32Array;
  /** By step; `NONE` for one that is on no path. */
  readonly vehicleOf: Int32Array;
  readonly previous: Int32Array;
  /** By use, the use before it on its resource. */
  readonly ahead: Int32Array;
  /** By use, the event that ends it; `NONE` if it lasts for ever. */
  readonly exit: Int32Array;
  readonly separation: Separation;
  private readonly traffic: Traffic;
  private steps: readonly Step[] = [];
  private readonly arcs: Arcs;
  private readonly lastUse: Int32Array;
  private readonly rank: Int32Array;
  private readonly stale: Uint8Array;
  private readonly pushes: Uint8Array;
  private readonly addArc: ArcSink;

  constructor(traffic: Traffic) {
    const steps = traffic.capacity;
    this.traffic = traffic;
    this.separation = new Separation(traffic);
    this.times = new Int32Array(3 * steps);
    this.vehicleOf = new Int32Array(steps);
    this.previous = new Int32Array(steps);
    this.ahead = new Int32Array(3 * steps);
    this.exit = new Int32Array(3 * steps);
    this.arcs = new Arcs(3 * steps);
    this.lastUse = new Int32Array(this.separation.resources);
    this.rank = new Int32Array(3 * steps);
    this.stale = new Uint8Array(3 * steps);
    this.pushes = new Uint8Array(3 * steps);
    this.addArc = (from, to, length, rule = 0) => {
      if (!traffic.isPast[to]) this.arcs.add(from, to, length, rule);
    };
  }

  /** Finds the earliest times. False if the decisions cannot be driven: a deadlock, or a move with no way to make it. */
  time(decisions: Decisions): boolean {
    this.arcs.clear();
    if (!this.paths(decisions, this.addArc)) return false;
    for (const event of this.traffic.history) this.times[event] = timeOfPast(this.traffic, event);
    this.queueUses(decisions);
    this.addStablings(decisions);
    this.addGates(decisions);
    return this.addQueues() && this.longestPaths(decisions.sequence);
  }

  /** Gives every arc of the solution last timed, at its usual length. */
  eachArc(tell: ArcSink): void {
    const { first, following, target, length } = this.arcs;
    first.forEach((start, event) => {
      for (let arc = start; arc !== NONE; arc = following[arc]!) tell(event, target[arc]!, length[arc]!);
    });
  }

  /** The event that begins a use. */
  entry(use: number): number {
    return use === platformUse(stepOf(use)) ? arrivalOf(stepOf(use)) : departureOf(stepOf(use));
  }

  /** Gives the arcs that put one use of a resource before another. False if the first never ends. */
  separate(first: number, second: number, add: ArcSink): boolean {
    const { separation } = this;
    const gap = separation.gap(first, second);
    if (gap === UNBOUND || this.vehicleOf[stepOf(first)] === this.vehicleOf[stepOf(second)]) return true;
    if (separation.follows(first, second)) {
      add(this.entry(first), this.entry(second), gap);
      add(this.exit[first]!, this.exit[second]!, separation.exitGap(gap));
    } else if (this.exit[first] !== NONE) {
      add(this.exit[first]!, this.entry(second), gap);
    } else {
      return this.traffic.isPast[this.entry(second)] === 1;
    }
    return true;
  }

  /** Gives the arcs along every path, and sets their events to their least times. False if a move is impossible. */
  paths(decisions: Decisions, addArc: ArcSink): boolean {
    this.steps = decisions.steps;
    this.separation.load(decisions.steps);
    this.vehicleOf.fill(NONE);
    for (let vehicle = 0; vehicle < this.traffic.vehicles; vehicle++) {
      if (!this.path(decisions, vehicle, addArc)) return false;
    }
    for (const { failed, onTrack, approach, runs } of this.traffic.withdrawals.pushes) {
      addArc(arrivalOf(failed), arrivalOf(approach), 0);
      if (onTrack) {
        addArc(departureOf(failed), departureOf(approach), 1);
        addArc(arrivalOf(approach), arrivalOf(failed), 0);
      } else {
        this.exit[platformUse(failed)] = departureOf(runs[0]!);
      }
    }
    return true;
  }

  private path(decisions: Decisions, vehicle: number, addArc: ArcSink): boolean {
    const { traffic, times, exit } = this;
    const { next, stabled } = decisions;
    let step = decisions.steps[vehicle]!;
    this.previous[vehicle] = NONE;
    for (;;) {
      const { id } = step;
      const run = runAfter(decisions, id);
      const link = traffic.links.between(step, stepAfter(decisions, id));
      const stay = stabled[id] ? link?.viaStabling : link?.onPlatform;
      if (stay === null || stay === undefined) return false;

      this.vehicleOf[id] = vehicle;
      times[arrivalOf(id)] = traffic.whenMobile(vehicle, step.earliestArrival);
      exit[trackUse(id)] = arrivalOf(id);
      exit[fromPlatformUse(id)] = departureOf(id);
      exit[platformUse(id)] = stabled[id] ? stablingOf(id) : run ? departureOf(run.id) : NONE;
      if (stabled[id]) {
        times[stablingOf(id)] = traffic.whenMobile(vehicle, traffic.earliestStabling(step, stepAfter(decisions, id)));
        addArc(arrivalOf(id), stablingOf(id), step.emptying);
        if (run) addArc(stablingOf(id), departureOf(run.id), 0);
      }
      if (next[id] !== NONE) {
        this.previous[next[id]!] = id;
        this.vehicleOf[next[id]!] = vehicle;
      }
      if (!run) return true;

      times[departureOf(run.id)] = traffic.whenOpen(run, vehicle, traffic.earliestDeparture(step, run));
      addArc(arrivalOf(id), departureOf(run.id), stay, step.dwellBands ? LONG_DWELL : 0);
      if (link!.flowing) addArc(departureOf(run.id), arrivalOf(id), 0);
      addArc(departureOf(run.id), arrivalOf(run.id), run.leastRun, run.slowBands ? SLOW_RUN : 0);
      // A train that could not be let in at the far end must not set off.
      const longest = longestEver(run, traffic.problem.rules.runExtension);
      if (longest < FAR) addArc(arrivalOf(run.id), departureOf(run.id), -longest, run.slowBands ? SLOW_SET_OFF : 0);
      step = run;
    }
  }

  private queueUses({ sequence, stabled, times }: Decisions): void {
    this.lastUse.fill(NONE);
    for (const event of sequence) {
      const step = stepOf(event);
      if (event === arrivalOf(step)) this.enqueue(platformUse(step), times);
      if (event !== departureOf(step)) continue;
      this.enqueue(trackUse(step), times);
      if (step >= this.traffic.vehicles && stabled[this.previous[step]!]) this.enqueue(fromPlatformUse(step), times);
    }
  }

  /** Of trains that enter in the same second, as whole-minute timetables have them do, the first to leave is first. */
  private enqueue(use: number, times: Int32Array): void {
    const { ahead, exit, lastUse } = this;
    const resource = this.separation.resourceOf[use]!;
    if (resource === NONE) return;
    const { isPast } = this.traffic;
    const entry = this.entry(use);
    let behind = NONE;
    let other = lastUse[resource]!;
    while (other !== NONE && times[this.entry(other)] === times[entry]) {
      if (isPast[this.entry(other)] !== isPast[entry]) break;
      if (exit[use] === NONE || (exit[other] !== NONE && times[exit[other]!]! <= times[exit[use]!]!)) break;
      behind = other;
      other = ahead[other]!;
    }
    ahead[use] = other;
    if (behind === NONE) lastUse[resource] = use;
    else ahead[behind] = use;
  }

  private addQueues(): boolean {
    const { ahead, vehicleOf, addArc, separation } = this;
    const { isPast } = this.traffic;
    for (const last of this.lastUse) {
      for (let use = last; use !== NONE; use = ahead[use]!) {
        for (let other = ahead[use]!, cover = 0; other !== NONE && cover < FULL_COVER; other = ahead[other]!) {
          if (!this.separate(other, use, addArc)) return false;
          // Trains that are already there may be closer than the rules allow, so they give no cover.
          if (isPast[this.entry(other)] || vehicleOf[stepOf(other)] === vehicleOf[stepOf(use)]) continue;
          cover += separation.cover(other, use);
        }
      }
    }
    return true;
  }

  /** Once a stabling is full, each vehicle that goes in takes the room of one that has left. */
  private addStablings(decisions: Decisions): void {
    const { steps, sequence, stabled } = decisions;
    const { room, isPast, vehicles } = this.traffic;
    const moves = new Map<number, { entries: number[]; exits: number[] }>();
    for (const event of sequence) {
      const step = stepOf(event);
      const entering = event === stablingOf(step);
      if (!entering && (event !== departureOf(step) || step < vehicles)) continue;
      const stay = steps[entering ? step : this.previous[step]!]!;
      if (!stabled[stay.id] || !stay.track || !runAfter(decisions, stay.id)) continue;
      if (!moves.has(stay.to)) moves.set(stay.to, { entries: [], exits: [] });
      moves.get(stay.to)![entering ? 'entries' : 'exits'].push(event);
    }
    for (const [place, { entries, exits }] of moves) {
      let freed = 0;
      for (const [count, entry] of entries.entries()) {
        while (!isPast[entry] && freed <= count - room[place]!) this.addArc(exits[freed++]!, entry, 0);
      }
    }
  }

  private addGates(decisions: Decisions): void {
    for (const [index, gate] of this.traffic.gates.entries()) {
      const passages = passagesThrough(gate, decisions, this.traffic.vehicles);
      for (const [at, { entry }] of passages.entries()) {
        if (entry === NONE) continue;
        const leaders = passages.filter((other, nth) => nth < at && (other.entry === NONE || nth >= at - GATE_REACH));
        for (const { exit } of leaders) {
          if (!this.areCoupled(stepOf(exit), stepOf(entry))) this.addArc(exit, entry, -FAR, GATE + index);
        }
      }
    }
  }

  private areCoupled(one: number, other: number): boolean {
    const partner = this.steps[one]!.coupledTo;
    return partner !== NONE && this.vehicleOf[partner] === this.vehicleOf[other];
  }

  /** One sweep in the order of the sequence, which steps back whenever an arc moves an event that it has passed. */
  private longestPaths(sequence: Int32Array): boolean {
    const { times, rank, stale, pushes, traffic, vehicleOf } = this;
    const { first, following, target, length, rule } = this.arcs;
    for (let at = 0; at < sequence.length; at++) rank[sequence[at]!] = at;
    stale.fill(1);
    pushes.fill(0);
    for (let at = 0; at < sequence.length;) {
      if (!stale[at]) {
        at++;
        continue;
      }
      const event = sequence[at]!;
      stale[at++] = 0;
      for (let arc = first[event]!; arc !== NONE; arc = following[arc]!) {
        const to = target[arc]!;
        let time = times[event]! + length[arc]!;
        if (rule[arc] !== 0) time = Math.max(time, this.restricted(event, rule[arc]!));
        if (time <= times[to]!) continue;
        const step = stepOf(to);
        times[to] =
          to === departureOf(step)
            ? traffic.whenOpen(this.steps[step]!, vehicleOf[step]!, time)
            : traffic.whenMobile(vehicleOf[step]!, time);
        stale[rank[to]!] = 1;
        if (rank[to]! >= at) continue;
        if (++pushes[to]! > MOST_PUSHES) return false;
        at = rank[to]!;
      }
    }
    return true;
  }

  /** What an incident makes of an arc, at its first event's present time. */
  private restricted(from: number, rule: number): Seconds {
    const [step, time] = [this.steps[stepOf(from)]!, this.times[from]!];
    if (rule === SLOW_RUN) return soonestArrival(step, time);
    if (rule === SLOW_SET_OFF) return soonestSetOff(step, time, this.traffic.problem.rules.runExtension);
    if (rule === LONG_DWELL) return soonestLeaving(step, time);
    const { start, end } = this.traffic.gates[rule - GATE]!;
    return time > start ? Math.min(time, end) : -FAR;
  }
}
