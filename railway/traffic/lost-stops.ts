import type { Course } from './decisions.ts';
import { NONE, type Step } from './step.ts';
import type { Traffic } from './traffic.ts';

/** A timetabled stop, by the owed runs that lead to it and from it. */
interface OwedStop {
  readonly value: number;
  readonly arriving: number;
  readonly leaving: number;
}

/** The `lostStops` term, which is reckoned trip by trip. */
export class LostStops {
  private readonly weight: number;
  private readonly factors: readonly number[];
  /** By trip, in rising order of value. */
  private readonly trips: OwedStop[][];
  private readonly values = new Map<number, number>();

  constructor({ problem, steps }: Traffic) {
    this.weight = problem.situation.weights.lostStops;
    this.factors = problem.situation.settings.lostStopFactors;
    const byTrip = new Map<string, OwedStop[]>();
    for (const { id, kind, call, carriesPassengers, dueToStop, boards, onward } of this.weight > 0 ? steps : []) {
      if (!call || !carriesPassengers || (kind !== 'run' && kind !== 'running')) continue;
      const { calls } = problem.trips.get(call.trip)!;
      const stops = byTrip.get(call.trip) ?? [];
      if (call.call === 1 && kind === 'run' && boards)
        stops.push({ value: calls[0]!.value, arriving: NONE, leaving: id });
      if (dueToStop) stops.push({ value: calls[call.call]!.value, arriving: id, leaving: onward });
      if (dueToStop) this.values.set(id, calls[call.call]!.value);
      byTrip.set(call.trip, stops);
    }
    this.trips = [...byTrip.values()].map((stops) => stops.sort((a, b) => a.value - b.value));
  }

  total({ steps, next }: Course, vehicleOf: Int32Array): number {
    let total = 0;
    for (const stops of this.trips) {
      let lost = 0;
      for (const { value, arriving, leaving } of stops) {
        const arrives = arriving !== NONE && vehicleOf[arriving] !== NONE;
        if (arrives && steps[arriving]!.stops) continue;
        const isJoined = leaving !== NONE && vehicleOf[leaving] !== NONE && !(arrives && next[arriving] === leaving);
        if (!isJoined) total += value * (this.factors[lost++] ?? 1);
      }
    }
    return this.weight * total;
  }

  /** Roughly what cancelling a run adds, for those who judge a path alone. */
  guess(run: Step): number {
    if (this.weight === 0) return 0;
    const typical = 15;
    const extra = this.factors.reduce((sum, factor) => sum + factor - 1, 0);
    return this.weight * (this.values.get(run.id) ?? 0) * (1 + extra / typical);
  }
}
