import { NONE, type Step } from '../../railway/traffic/step.ts';
import type { Traffic } from '../../railway/traffic/traffic.ts';

interface Whereabouts {
  readonly vehicle: number;
  readonly state: string;
  readonly step: Step;
}

/** Keeps trains from meeting head on where they cannot pass. */
export class SingleLines {
  /** Some track is used in both directions. */
  readonly exist: boolean;
  private readonly traffic: Traffic;
  /** Platforms that trains both reach and leave by one track. */
  private readonly halts = new Set<number>();

  constructor(traffic: Traffic) {
    this.traffic = traffic;
    const runs = traffic.steps.filter((step) => step.kind === 'run' || step.kind === 'running');
    this.exist = runs.some(({ track }) => track!.bothWays);
    if (!this.exist) return;
    const waysOut = new Set(runs.map((run) => `${run.fromPlatform} ${run.track!.index}`));
    for (const { platform, track } of runs) {
      if (platform !== null && waysOut.has(`${platform} ${track!.index}`)) this.halts.add(platform);
    }
  }

  /** A train that is at, or bound for, a platform between this run and the next place where trains can pass. */
  trainInTheWay(run: Step, self: Whereabouts, trains: readonly Whereabouts[], next: Int32Array): number {
    for (let step: Step | undefined = run; step && step.platform !== null;) {
      const platform: number = step.platform;
      const other = trains.find(
        (train) =>
          train !== self &&
          train.step.platform === platform &&
          (train.state === 'running' || train.state === 'standing'),
      );
      if (other) return other.vehicle;
      step = this.halts.has(platform) && !step.endsTrip ? this.traffic.runAfter(next, step.id) : undefined;
    }
    return NONE;
  }
}
