import { pathOf } from '../../railway/traffic/decisions.ts';
import { arrivalOf, departureOf, NONE, type Step } from '../../railway/traffic/step.ts';
import { FreeRun } from '../search/free-run.ts';
import { TurningPoints } from '../search/turning-points.ts';
import type { Solution, Workbench } from '../workbench.ts';

/** A train that would wait less than this at a blockage is held, not turned. */
const SHORT_WAIT = 300;
/** A train that would set off later than this is looked at for a swap or a cancellation. */
const LATE = 180;

type Relink = readonly (readonly [step: number, next: number])[];

/** The part of a path between the turning places on either side of a blockage. */
interface Crossing {
  readonly vehicle: number;
  readonly before: Step;
  readonly last: Step;
  readonly reaches: number;
}

/**
 * What a controller with a playbook does: turn trains at the nearest places on both sides of the blockage, send the
 * first vehicle in out first, and thin the service where it runs very late. Each move is weighed for the trains
 * concerned only, as a person would. Null if the playbook has no move to offer that can be driven.
 */
export function contingency(bench: Workbench): Solution | null {
  const playbook = new Playbook(bench);
  playbook.turnShort();
  playbook.regulate();
  // Moves that are sound one by one may jam a turning place together; the latest are then given up.
  for (let kept = playbook.moves.length; kept > 0; kept = Math.floor(kept * 0.7)) {
    const next = bench.traffic.booked();
    for (const [step, after] of playbook.moves.slice(0, kept).flat()) next[step] = after;
    const solution = bench.dispatchPaths(next);
    if (solution) return solution;
  }
  return null;
}

class Playbook {
  readonly moves: Relink[] = [];
  private readonly bench: Workbench;
  private readonly freeRun: FreeRun;
  private readonly points: TurningPoints;
  private readonly next: Int32Array;
  private readonly vehicles: number[];
  /** By step, for the paths as they stand. */
  private readonly vehicleOf: Int32Array;
  private readonly previous: Int32Array;

  constructor(bench: Workbench) {
    this.bench = bench;
    this.freeRun = new FreeRun(bench);
    this.points = new TurningPoints(bench.traffic);
    this.next = bench.traffic.booked();
    this.vehicles = Array.from({ length: bench.traffic.vehicles }, (_, vehicle) => vehicle);
    this.vehicleOf = new Int32Array(this.next.length).fill(NONE);
    this.previous = new Int32Array(this.next.length);
    this.follow(this.vehicles);
  }

  /** Pairs each train that would wait with one from the other side; each takes over the rest of the other's work. */
  turnShort(): void {
    const { next } = this;
    const seen = new Set<number>();
    for (;;) {
      const crossings = this.vehicles.flatMap((vehicle) => this.crossings(vehicle));
      const one = crossings.filter(({ before }) => !seen.has(before.id)).sort((a, b) => a.reaches - b.reaches)[0];
      if (!one) return;
      seen.add(one.before.id);
      const partners = crossings
        .filter((other) => other.before.to === one.last.to && other.last.to === one.before.to)
        .filter((other) => other.vehicle !== one.vehicle)
        .sort((a, b) => a.reaches - b.reaches);
      const turned = partners.some((other) =>
        this.makeBest([
          [
            [one.before.id, next[other.last.id]!],
            [other.before.id, next[one.last.id]!],
          ],
        ]),
      );
      if (!turned) this.makeBest(this.roundTrips(one.before));
    }
  }

  /** Goes through the late departures from turning places in order of time. */
  regulate(): void {
    const { steps } = this.bench.traffic;
    const starts = steps.filter((step) => step.kind === 'run' || step.kind === 'handover');
    for (const after of starts.sort((a, b) => this.points.due(a) - this.points.due(b))) {
      const before = steps[this.previous[after.id]!]!;
      if (this.vehicleOf[after.id] === NONE || !this.points.isCut[before.id]) continue;
      const leaves = this.freeRun.times[after.kind === 'run' ? departureOf(after.id) : arrivalOf(before.id)]!;
      if (leaves - after.dueDeparture > LATE) this.makeBest([...this.swaps(before), ...this.roundTrips(before)]);
    }
  }

  private crossings(vehicle: number): Crossing[] {
    const { traffic } = this.bench;
    const { times, obstructions } = this.freeRun;
    const crossings: Crossing[] = [];
    let before: Step | undefined;
    let reaches: number | undefined;
    for (const id of pathOf(traffic, this.next, vehicle)) {
      const step = traffic.steps[id]!;
      if (obstructions.isShutSometime(step)) {
        const ready = Math.max(times[arrivalOf(this.previous[id]!)]!, step.earliestDeparture);
        if (obstructions.whenClear(step, vehicle, ready) - ready >= SHORT_WAIT) reaches ??= ready;
      }
      const run = traffic.runAfter(this.next, id);
      if (
        !this.points.isCut[id] ||
        (reaches !== undefined && run?.id === step.onward && obstructions.isShutSometime(run))
      )
        continue;
      if (before && reaches !== undefined) crossings.push({ vehicle, before, last: step, reaches });
      [before, reaches] = [step, undefined];
    }
    return crossings;
  }

  /** Another vehicle that gets here sooner takes this departure, and this one takes the other's. */
  private swaps(late: Step): Relink[] {
    const { next, previous, vehicleOf } = this;
    const arrival = (step: number): number => this.freeRun.times[arrivalOf(step)]!;
    return this.points
      .after(late)
      .filter(({ id }) => vehicleOf[id] !== NONE && vehicleOf[id] !== vehicleOf[late.id])
      .map(({ id }) => previous[id]!)
      .filter((other) => this.points.isCut[other] && arrival(other) < arrival(late.id))
      .filter(
        (other) =>
          this.points.due(this.bench.traffic.steps[next[other]!]!) >
          this.points.due(this.bench.traffic.steps[next[late.id]!]!),
      )
      .map((other) => [
        [late.id, next[other]!],
        [other, next[late.id]!],
      ]);
  }

  /** The vehicle drops its way out and back, and takes up its own work when that next leaves from here. */
  private roundTrips(from: Step): Relink[] {
    const { steps } = this.bench.traffic;
    const back = pathOf(this.bench.traffic, this.next, from.id).find(
      (id) => id !== from.id && steps[id]!.to === from.to && this.points.isCut[id],
    );
    return back === undefined ? [] : [[[from.id, this.next[back]!]]];
  }

  /** Makes whichever move helps its own trains most, if any does. */
  private makeBest(moves: readonly Relink[]): boolean {
    const { next, freeRun } = this;
    let best: { move: Relink; gain: number; vehicles: number[] } | undefined;
    for (const move of moves) {
      const vehicles = move.map(([step]) => this.vehicleOf[step]!);
      const undo = move.map(([step]) => [step, next[step]!] as const);
      for (const [step, after] of move) next[step] = after;
      const cost = freeRun.ofVehicles(next, vehicles);
      for (const [step, after] of undo) next[step] = after;
      const gain = freeRun.ofVehicles(next, vehicles) - cost;
      if (gain > (best?.gain ?? 0)) best = { move, gain, vehicles };
    }
    if (!best) return false;
    for (const vehicle of best.vehicles) {
      for (let step = vehicle; step !== NONE; step = next[step]!) this.vehicleOf[step] = NONE;
    }
    for (const [step, after] of best.move) next[step] = after;
    this.moves.push(best.move);
    this.follow(best.vehicles);
    return true;
  }

  private follow(vehicles: readonly number[]): void {
    for (const vehicle of vehicles) {
      this.freeRun.ofVehicles(this.next, [vehicle]);
      for (let step = vehicle; step !== NONE; step = this.next[step]!) {
        this.vehicleOf[step] = vehicle;
        if (this.next[step] !== NONE) this.previous[this.next[step]!] = step;
      }
    }
  }
}
