import type { Seconds } from '../../railway/time.ts';
import { pathOf } from '../../railway/traffic/decisions.ts';
import type { Step } from '../../railway/traffic/step.ts';
import type { Traffic } from '../../railway/traffic/traffic.ts';

interface Obstruction {
  readonly vehicle: number;
  readonly start: Seconds;
  readonly end: Seconds;
}

/** For those who time a vehicle alone: a failed train closes the way behind it as surely as a blockage does. */
export class Obstructions {
  private readonly traffic: Traffic;
  private readonly byTrack = new Map<number, Obstruction[]>();

  constructor(traffic: Traffic) {
    const { incidents, vehicles, now } = traffic.problem.situation;
    this.traffic = traffic;
    for (const incident of incidents.toSorted((a, b) => a.start - b.start)) {
      const vehicle = vehicles.findIndex(({ id }) => incident.kind === 'failed-train' && id === incident.vehicle);
      if (vehicle < 0) continue;
      const [start, end] = [incident.start - now, incident.end - now];
      const path = pathOf(traffic, traffic.booked(), vehicle).map((id) => traffic.steps[id]!);
      const step = path.findLast(({ kind, dueDeparture }) => kind !== 'run' || (start > 0 && dueDeparture < start))!;
      if (!step.track || step.kind === 'stabled' || (step.endsTrip && step.dueArrival < start && start > 0)) continue;
      this.byTrack.set(step.track.index, [...(this.byTrack.get(step.track.index) ?? []), { vehicle, start, end }]);
    }
  }

  isShutSometime(run: Step): boolean {
    return this.traffic.isClosedSometime(run) || (run.kind === 'run' && this.byTrack.has(run.track!.index));
  }

  /** The first moment, from `time` on, at which neither a closure nor a failed train keeps a vehicle from a run. */
  whenClear(run: Step, vehicle: number, time: Seconds): Seconds {
    const obstructions = this.byTrack.size > 0 ? this.byTrack.get(run.track!.index) : undefined;
    for (const { start, end, vehicle: failed } of obstructions ?? []) {
      if (failed !== vehicle && time >= start && time < end) time = end;
    }
    return this.traffic.whenOpen(run, vehicle, time);
  }
}
