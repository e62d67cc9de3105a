import type { Seconds } from '../../railway/time.ts';
import type { Step } from '../../railway/traffic/step.ts';
import type { Traffic } from '../../railway/traffic/traffic.ts';

/** Where a vehicle's path can be cut and joined to another. */
export class TurningPoints {
  /** By step: its vehicle can be given other work afterwards. */
  readonly isCut: Uint8Array;
  private readonly until: Seconds;
  private readonly joinable = new Map<string, Step[]>();

  constructor(traffic: Traffic) {
    const { network, situation } = traffic.problem;
    this.until = situation.until - situation.now;
    this.isCut = Uint8Array.from(traffic.steps, (step) =>
      Number(step.kind === 'stabled' || (step.kind !== 'handover' && step.stops && traffic.links.canTurn(step))),
    );
    for (const step of traffic.steps) {
      const joinable = step.kind === 'handover' || (step.kind === 'run' && step.boards);
      if (!joinable || !network.places[step.from]!.turning) continue;
      const key = `${step.from} ${step.vehicleType}`;
      if (!this.joinable.has(key)) this.joinable.set(key, []);
      this.joinable.get(key)!.push(step);
    }
    for (const steps of this.joinable.values()) steps.sort((a, b) => this.due(a) - this.due(b));
  }

  /** The runs and handovers that start where this step ends, in order of time. */
  after(step: Step): readonly Step[] {
    return this.joinable.get(`${step.to} ${step.vehicleType}`) ?? [];
  }

  due(step: Step): Seconds {
    return step.kind === 'handover' ? Math.min(step.dueDeparture, this.until + 1800) : step.dueDeparture;
  }
}
