import type { Seconds } from '../../railway/time.ts';
import { pathOf } from '../../railway/traffic/decisions.ts';
import { platformsOn, tracksFrom } from '../../railway/traffic/pointwork.ts';
import type { Wish } from '../../railway/traffic/router.ts';
import { NONE, type Step } from '../../railway/traffic/step.ts';
import type { Workbench } from '../workbench.ts';

interface Obstruction {
  readonly vehicle: number;
  readonly start: Seconds;
  readonly end: Seconds;
  readonly platform: number | null;
}

/** For those who time a vehicle alone: a failed train closes the way behind it as surely as a blockage does. */
export class Obstructions {
  private readonly bench: Workbench;
  private readonly byTrack = new Map<number, Obstruction[]>();
  private readonly detours = new Map<number, Wish | null>();

  constructor(bench: Workbench) {
    const { traffic } = bench;
    const { incidents, vehicles, now } = traffic.problem.situation;
    this.bench = bench;
    for (const incident of incidents.toSorted((a, b) => a.start - b.start)) {
      const vehicle = vehicles.findIndex(({ id }) => incident.kind === 'failed-train' && id === incident.vehicle);
      if (vehicle < 0 || incident.kind !== 'failed-train') continue;
      const coupling = incident.withdrawal?.ending === 'pushed' ? incident.withdrawal.couplingTime : 0;
      const [start, end] = [incident.start - now, incident.end - now + coupling];
      const path = pathOf({ steps: traffic.steps, next: traffic.booked() }, vehicle).map((id) => traffic.steps[id]!);
      const step = path.findLast(({ kind, dueDeparture }) => kind !== 'run' || (start > 0 && dueDeparture < start))!;
      if (!step.track || step.kind === 'stabled' || (step.endsTrip && step.dueArrival < start && start > 0)) continue;
      const known = this.byTrack.get(step.track.index) ?? [];
      this.byTrack.set(step.track.index, [...known, { vehicle, start, end, platform: step.platform }]);
    }
  }

  isShutSometime(run: Step): boolean {
    return this.bench.traffic.isClosedSometime(run) || (run.kind === 'run' && this.byTrack.has(run.track!.index));
  }

  /** The first moment, from `time` on, at which neither a closure nor a failed train keeps a vehicle from a run. */
  whenClear(run: Step, vehicle: number, time: Seconds): Seconds {
    const obstructions = this.byTrack.size > 0 && !run.fixed ? this.byTrack.get(run.track!.index) : undefined;
    for (const { start, end, vehicle: failed } of obstructions ?? []) {
      if (failed !== vehicle && time >= start && time < end) time = end;
    }
    return this.bench.traffic.whenOpen(run, vehicle, time);
  }

  /** The wish that takes a run round what shuts its track, if its trip has the crossovers for that. */
  detour(run: Step): Wish | null {
    if (!this.detours.has(run.id)) {
      const { steps } = this.bench.traffic;
      const trip = steps.filter(({ call, kind }) => run.call && call?.trip === run.call.trip && kind !== 'stabled');
      trip.sort((a, b) => a.call!.call - b.call!.call);
      const path = trip.filter((step, at) => at === 0 || trip[at - 1]!.onward === step.id).map(({ id }) => id);
      const wishes: (Wish | undefined)[] = [];
      wishes[run.id] = this.otherTrack(run);
      this.detours.set(
        run.id,
        wishes[run.id] && path.includes(run.id) && this.bench.router.canMeet(path, wishes) ? wishes[run.id]! : null,
      );
    }
    return this.detours.get(run.id)!;
  }

  private otherTrack(run: Step): Wish | undefined {
    const { traffic } = this.bench;
    const { network } = traffic.problem;
    if (run.fixed || !run.call || !this.isShutSometime(run)) return undefined;
    const isOpen = (way: Step): boolean =>
      !this.isShutSometime(way) ||
      this.whenClear(way, NONE, run.dueDeparture) < this.whenClear(run, NONE, run.dueDeparture);
    const [track] = tracksFrom(network, run.track!.section, run.from)
      .filter((other) => other !== run.track && isOpen({ ...run, track: other }))
      .sort((a, b) => Number(b.from === run.from) - Number(a.from === run.from));
    if (!track) return undefined;
    const taken = this.byTrack.get(run.track!.index)?.map(({ platform }) => platform) ?? [];
    const platform =
      taken.length > 0 ? platformsOn(network, run.to, track).find((each) => !taken.includes(each)) : null;
    return { track: track.index, platform: platform ?? undefined };
  }
}
