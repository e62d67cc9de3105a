import { groupBy } from '../../railway/collections.ts';
import { turnTimeAt } from '../../railway/rules.ts';
import type { Seconds } from '../../railway/time.ts';
import { pathOf } from '../../railway/traffic/decisions.ts';
import type { Wish } from '../../railway/traffic/router.ts';
import { arrivalOf, departureOf, NONE, type Step } from '../../railway/traffic/step.ts';
import { type Orders, wishing } from '../orders.ts';
import type { FreeRun } from '../search/free-run.ts';
import type { TurningPoints } from '../search/turning-points.ts';
import type { Workbench } from '../workbench.ts';
import type { Commitment } from './commitment.ts';
import { pinnedShuttle } from './pinned-shuttle.ts';
import { type Relink, Restoring } from './restoring.ts';

/** A train that would wait less than this at a blockage is held, not turned. */
const SHORT_WAIT = 300;
/** A train that would set off later than this is looked at for a swap or a cancellation. */
const LATE = 180;
/** Of the trains coming the other way, only the nearest in time are thought of as a partner. */
const PARTNERS = 3;

interface Move {
  readonly links: Relink;
  readonly detours: readonly (readonly [run: number, wish: Wish])[];
}

/** The part of a path between the turning places on either side of an obstruction. */
interface Crossing {
  readonly vehicle: number;
  readonly before: Step;
  readonly last: Step;
  /** Those that it would wait for, and when it comes to the first. */
  readonly shut: readonly Step[];
  readonly reaches: Seconds;
}

/** What a page says to do. */
export interface Play {
  /** Of the trains that would wait, all but this share turn. Those, and any that cannot turn, go round by the other track. With null none does. */
  readonly through: number | null;
  /** A train that has no partner to turn with may give up its whole round trip. */
  readonly dropsRoundTrips: boolean;
  /** It starts from the timetable, as far as trains can still get back to that, and not from what they are booked to do. */
  readonly afresh: boolean;
}

/** One page of a controller's playbook. Each move is weighed for the trains concerned only, as a person would. */
export class Playbook {
  /** Some train that would wait could take another track. */
  couldGoRound = false;
  movesBeforeRegulating = 0;
  /** Starting afresh took something back. */
  tookBack = false;
  private dropsRoundTrips = true;
  private readonly bench: Workbench;
  private readonly freeRun: FreeRun;
  private readonly points: TurningPoints;
  private readonly made: Move[] = [];
  private readonly commitment: Commitment | undefined;
  private orders: Orders;
  private readonly vehicles: number[];
  /** By vehicle, as if it were alone. */
  private readonly costs: number[] = [];
  /** By step, for the paths as they stand. */
  private readonly vehicleOf: Int32Array;
  private readonly previous: Int32Array;

  constructor(bench: Workbench, freeRun: FreeRun, points: TurningPoints, commitment?: Commitment) {
    this.bench = bench;
    this.commitment = commitment;
    this.freeRun = freeRun;
    this.points = points;
    this.orders = this.ordersAfter(0);
    this.vehicles = Array.from({ length: bench.traffic.vehicles }, (_, vehicle) => vehicle);
    this.vehicleOf = new Int32Array(bench.traffic.steps.length).fill(NONE);
    this.previous = new Int32Array(bench.traffic.steps.length);
    this.follow(this.vehicles);
  }

  get moves(): number {
    return this.made.length;
  }

  play({ through, dropsRoundTrips, afresh }: Play): this {
    this.dropsRoundTrips = dropsRoundTrips;
    this.restore(afresh);
    this.turnAsPinned();
    const seen = new Set<number>();
    for (let credit = 0; ;) {
      const crossings = this.vehicles.flatMap((vehicle) => this.crossings(vehicle));
      const [one] = crossings.filter(({ shut }) => !seen.has(shut[0]!.id)).sort((a, b) => a.reaches - b.reaches);
      if (!one) break;
      seen.add(one.shut[0]!.id);
      const detours = one.shut.map((run) => [run.id, this.freeRun.obstructions.detour(run)!] as const);
      const canGoRound = detours.every(([run, wish]) => wish && !this.commitment?.hasBegun(run));
      this.couldGoRound ||= canGoRound;
      credit += through ?? 0;
      const isItsTurn = canGoRound && credit > 0;
      if ((isItsTurn || !this.turnShort(one)) && canGoRound && through !== null) {
        this.make({ links: [], detours }, [one.vehicle]);
        credit--;
      }
    }
    this.shuttleAsPinned();
    this.movesBeforeRegulating = this.moves;
    this.regulate();
    return this;
  }

  ordersAfter(moves: number): Orders {
    const first = this.commitment?.withoutLaterHolds ?? this.bench.bookedOrders();
    const orders = { ...first, next: first.next.slice() };
    const kept = this.made.slice(0, moves);
    for (const [step, after] of kept.flatMap(({ links }) => links)) orders.next[step] = after;
    return wishing(
      orders,
      kept.flatMap(({ detours }) => detours),
    );
  }

  /** Takes back the turns, cancellations and detours that are no longer needed. */
  private restore(afresh: boolean): void {
    const { traffic } = this.bench;
    const { steps, problem } = traffic;
    const { times, obstructions } = this.freeRun;
    const { uncovered, amendments } = problem.situation;
    if (!afresh && !this.commitment && uncovered.length + amendments.length === 0) return;
    const restoring = new Restoring(traffic);
    if (afresh) this.startAfresh(restoring);
    const previousOf = (step: number): number => (this.vehicleOf[step] === NONE ? NONE : this.previous[step]!);
    for (const cut of steps.filter(({ id }) => this.points.isCut[id]).sort((a, b) => a.dueArrival - b.dueArrival)) {
      const links = this.vehicleOf[cut.id] !== NONE && restoring.relink(cut, this.orders.next, previousOf);
      if (links) this.makeBest([links]);
    }
    const astray = steps.filter((step) => this.vehicleOf[step.id] !== NONE && restoring.wayBack(step, this.orders));
    for (const runs of groupBy(astray, ({ call }) => call!.trip).values()) {
      const isNeeded = (run: Step): boolean => {
        const [leaves, before] = [times[departureOf(run.id)]!, steps[this.previous[run.id]!]!];
        const track = problem.network.tracks[problem.trips.get(run.call!.trip)!.calls[run.call!.call]!.track!]!;
        const isOnItsWay = before.id < traffic.vehicles && before.onward === run.id && !before.onTimetabledTrack;
        const isTooLate = isOnItsWay || leaves < problem.rules.leadTime || this.commitment?.hasBegun(run.id);
        return isTooLate || obstructions.whenClear({ ...run, track }, NONE, leaves) > leaves;
      };
      const detours = runs.map((run) => [run.id, restoring.wayBack(run, this.orders)!] as const);
      if (!runs.some(isNeeded)) this.make({ links: [], detours }, [this.vehicleOf[runs[0]!.id]!]);
    }
  }

  private startAfresh(restoring: Restoring): void {
    const { router } = this.bench;
    const links = restoring.afresh(
      this.orders.next,
      (from, to) =>
        !this.commitment?.isSettled(from.id) && router.permissions.allowsLink(from, to) && router.meets(from, to),
    );
    this.tookBack = links.length > 0;
    if (this.tookBack) this.make({ links, detours: this.waitsFor(links) }, this.vehicles);
  }

  /** Pairs a train with one from the other side; each takes over the rest of the other's work. */
  private turnShort({ vehicle, before, last, reaches }: Omit<Crossing, 'shut'>): boolean {
    if (!this.points.isCut[before.id]) return false;
    const { next } = this.orders;
    const arrival = (step: Step): Seconds => this.freeRun.times[arrivalOf(step.id)]!;
    const pairings = this.passages(last.to, before.to)
      .filter(([start]) => this.vehicleOf[start.id] !== vehicle)
      .sort(([a], [b]) => Math.abs(arrival(a) - reaches) - Math.abs(arrival(b) - reaches))
      .slice(0, PARTNERS)
      .map(([start, end]): Relink => [
        [before.id, next[end.id]!],
        [start.id, next[last.id]!],
      ]);
    return (
      pairings.some((pairing) => this.makeBest([pairing])) ||
      (this.dropsRoundTrips && this.makeBest(this.roundTrips(before)))
    );
  }

  /** A train that is to turn somewhere, or to leave out a run, exchanges work with one that turns at a place beyond. */
  private turnAsPinned(): void {
    const { steps } = this.bench.traffic;
    const pinned = this.bench.costing.pins.all.filter(({ pin }) => pin.decision === (pin.must ? 'turn' : 'run'));
    for (const { pin, step } of pinned.sort((a, b) => a.step.dueArrival - b.step.dueArrival)) {
      const vehicle = this.vehicleOf[step.id]!;
      if (vehicle === NONE || (pin.must && this.orders.next[step.id] !== step.onward)) continue;
      const path = this.path(vehicle);
      const from = path.indexOf(step.id) + Number(pin.must);
      const before = steps[path.slice(0, from).findLast((id) => this.points.isCut[id]) ?? vehicle]!;
      const beyond = path.slice(from).filter((id) => this.points.isCut[id]);
      const reaches = this.freeRun.times[arrivalOf(before.id)]!;
      beyond.slice(0, PARTNERS).some((last) => this.turnShort({ vehicle, before, last: steps[last]!, reaches }));
    }
  }

  /** After its shuttle, a vehicle takes up its own work again, late. */
  private shuttleAsPinned(): void {
    if (!this.bench.costing.pins.all.some(({ pin }) => pin.decision === 'vehicle')) return;
    for (const vehicle of this.vehicles) {
      const runs = pinnedShuttle(this.bench, this.points, this.path(vehicle), ({ id }) => this.vehicleOf[id] === NONE);
      if (!runs) continue;
      const resumes = this.orders.next[runs[0]!.id]!;
      const links = runs.map(({ id }, at) => [id, runs[at + 1]?.id ?? resumes] as const);
      const detours = runs.slice(1).flatMap((run) => {
        const wish = this.freeRun.obstructions.detour(run);
        return wish ? [[run.id, wish] as const] : [];
      });
      this.make({ links, detours }, [vehicle]);
    }
  }

  /** Goes through the late departures from turning places in order of time. */
  private regulate(): void {
    const { steps } = this.bench.traffic;
    const starts = steps.filter((step) => step.kind === 'run' || step.kind === 'handover');
    for (const after of starts.sort((a, b) => this.points.due(a) - this.points.due(b))) {
      if (this.vehicleOf[after.id] === NONE) {
        this.makeBest(this.covers(after));
        continue;
      }
      const before = steps[this.previous[after.id]!]!;
      if (!this.points.isCut[before.id]) continue;
      const leaves = this.freeRun.times[after.kind === 'run' ? departureOf(after.id) : arrivalOf(before.id)]!;
      if (leaves - after.dueDeparture > LATE) this.makeBest([...this.swaps(before), ...this.roundTrips(before)]);
    }
  }

  private crossings(vehicle: number): Crossing[] {
    const { steps } = this.bench.traffic;
    const { times, obstructions } = this.freeRun;
    const crossings: Crossing[] = [];
    let before = steps[vehicle]!;
    let shut: Step[] = [];
    let reaches: Seconds | undefined;
    for (const id of this.path(vehicle)) {
      const step = steps[id]!;
      if (obstructions.isShutSometime(step) && this.orders.wishes[id]?.track === undefined) {
        const ready = Math.max(times[arrivalOf(this.previous[id]!)]!, step.earliestDeparture);
        if (obstructions.whenClear(step, vehicle, ready) - ready >= SHORT_WAIT) reaches ??= ready;
        if (reaches !== undefined) shut.push(step);
      }
      const run = steps[this.orders.next[id]!];
      const isInside = reaches !== undefined && run?.id === step.onward && obstructions.isShutSometime(run);
      if (!this.points.isCut[id] || isInside) continue;
      if (reaches !== undefined) crossings.push({ vehicle, before, last: step, shut, reaches });
      [before, shut, reaches] = [step, [], undefined];
    }
    return crossings;
  }

  /** Each time that a vehicle goes from one turning place straight to another, as its steps to the two. */
  private passages(from: number, to: number): [Step, Step][] {
    const { steps } = this.bench.traffic;
    const arrivals = steps.filter((step) => step.to === to && step.kind === 'run' && this.vehicleOf[step.id] !== NONE);
    return arrivals.flatMap((end) => {
      let first = end;
      while (
        first.from !== from &&
        steps[this.previous[first.id]!]!.onward === first.id &&
        steps[this.previous[first.id]!]!.kind === 'run'
      ) {
        first = steps[this.previous[first.id]!]!;
      }
      const start = steps[this.previous[first.id]!]!;
      return first.from === from && this.points.isCut[start.id] ? [[start, end] as [Step, Step]] : [];
    });
  }

  /** Another vehicle that gets here sooner, or stands here in reserve, takes this departure, and this one takes its work. */
  private swaps(late: Step): Relink[] {
    const { previous, vehicleOf, points } = this;
    const { steps } = this.bench.traffic;
    const { next } = this.orders;
    const arrival = (step: number): number => this.freeRun.times[arrivalOf(step)]!;
    return points
      .after(late)
      .filter(({ id }) => vehicleOf[id] !== NONE && vehicleOf[id] !== vehicleOf[late.id])
      .map(({ id }) => previous[id]!)
      .filter((other) => points.isCut[other] && arrival(other) < arrival(late.id))
      .filter((other) => points.due(steps[next[other]!]!) > points.due(steps[next[late.id]!]!))
      .map((other) => [
        [late.id, next[other]!],
        [other, next[late.id]!],
      ]);
  }

  /** Work that a withdrawal or an earlier plan has left with no vehicle goes to one that is free, or to a reserve. */
  private covers(work: Step): Relink[] {
    const { steps, withdrawals, problem } = this.bench.traffic;
    const { next } = this.orders;
    if (
      withdrawals.vehicles.size + problem.situation.uncovered.length === 0 ||
      (work.kind === 'run' && (!work.boards || !work.call || !this.points.isJoin(work)))
    )
      return [];
    const ends = this.vehicles.map((vehicle) => steps[this.path(vehicle).at(-1)!]!);
    const free = ends.filter(
      (end) =>
        this.points.isCut[end.id] &&
        (next[end.id] === NONE || (end.kind === 'stabled' && end.id < this.vehicles.length)),
    );
    const isUntaken = (): boolean => this.path(work.id).every((id) => (this.vehicleOf[next[id]!] ?? NONE) === NONE);
    return free.length > 0 && isUntaken() ? free.map((end) => [[end.id, work.id]]) : [];
  }

  /** The vehicle drops its way out and back, and takes up its own work when that next leaves from here. */
  private roundTrips(from: Step): Relink[] {
    const { steps } = this.bench.traffic;
    const back = this.path(from.id).find((id) => id !== from.id && steps[id]!.to === from.to && this.points.isCut[id]);
    return back === undefined ? [] : [[[from.id, this.orders.next[back]!]]];
  }

  /** Makes whichever move helps its own trains most, if any does. */
  private makeBest(moves: readonly Relink[]): boolean {
    const { orders, freeRun } = this;
    const { next } = orders;
    let best: { links: Relink; gain: number; vehicles: number[] } | undefined;
    for (const links of moves) {
      if (links.some(([step]) => this.commitment?.isSettled(step))) continue;
      const vehicles = [...new Set(links.map(([step]) => this.vehicleOf[step]!))].filter((each) => each !== NONE);
      const undo = links.map(([step]) => [step, next[step]!] as const);
      const known = vehicles.reduce((sum, vehicle) => sum + this.costs[vehicle]!, 0);
      for (const [step, after] of links) next[step] = after;
      const gain = known - freeRun.ofVehicles(orders, vehicles);
      if (gain > (best?.gain ?? 0) && this.bench.router.permissions.allowsPaths(next)) best = { links, gain, vehicles };
      for (const [step, after] of undo) next[step] = after;
      // The times that later moves go by must be those of the paths as they stand.
      freeRun.ofVehicles(orders, vehicles);
    }
    if (best) this.make({ links: best.links, detours: this.waitsFor(best.links) }, best.vehicles);
    return best !== undefined;
  }

  /** A vehicle that stands until the commitment ends cannot begin to turn before then. */
  private waitsFor(links: Relink): Move['detours'] {
    const { steps, problem } = this.bench.traffic;
    return links.flatMap(([step, after]) => {
      if (!this.commitment?.isStanding(step) || steps[after]?.kind !== 'run') return [];
      const turning = after === steps[step]!.onward ? 0 : turnTimeAt(problem, steps[step]!.to);
      const shift = this.commitment.until + turning - steps[after].dueDeparture;
      return shift > 0 ? [[after, { shift }] as const] : [];
    });
  }

  private make(move: Move, vehicles: readonly number[]): void {
    const { next } = this.orders;
    for (const vehicle of vehicles) {
      for (let step = vehicle; step !== NONE; step = next[step]!) this.vehicleOf[step] = NONE;
    }
    for (const [step, after] of move.links) next[step] = after;
    if (move.detours.length > 0) this.orders = wishing(this.orders, move.detours);
    this.made.push(move);
    this.follow(vehicles);
  }

  private follow(vehicles: readonly number[]): void {
    const { next } = this.orders;
    for (const vehicle of vehicles) {
      this.costs[vehicle] = this.freeRun.ofVehicles(this.orders, [vehicle]);
      for (let step = vehicle; step !== NONE; step = next[step]!) {
        this.vehicleOf[step] = vehicle;
        if (next[step] !== NONE) this.previous[next[step]!] = step;
      }
    }
  }

  private path(from: number): number[] {
    return pathOf({ steps: this.bench.traffic.steps, next: this.orders.next }, from);
  }
}
