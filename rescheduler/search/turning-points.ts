import { ensure } from '../../railway/collections.ts';
import type { PlaceIndex, Section } from '../../railway/network.ts';
import type { Seconds } from '../../railway/time.ts';
import type { Step } from '../../railway/traffic/step.ts';
import type { Workbench } from '../workbench.ts';

/** The furthest that a vehicle is sent empty to take up other work. */
const EMPTY_RANGE: Seconds = 2400;

/** Where a vehicle's path can be cut and joined to another. */
export class TurningPoints {
  /** By step: its vehicle can be given other work afterwards. */
  readonly isCut: Uint8Array;
  /** By step: a vehicle can take up work with it. */
  readonly canBeJoined: Uint8Array;
  private readonly bench: Workbench;
  private readonly until: Seconds;
  private readonly joinable = new Map<string, Step[]>();
  private readonly choices: (readonly Step[] | undefined)[];
  private turningLeads: Section[] | undefined;
  private readonly ranges = new Map<number, (readonly Step[])[]>();

  constructor(bench: Workbench) {
    const { traffic, router } = bench;
    const { situation } = traffic.problem;
    this.bench = bench;
    this.choices = traffic.steps.map(() => undefined);
    this.until = situation.until - situation.now;
    const canHalt = (step: Step): boolean =>
      step.stops || (step.kind !== 'standing' && router.permissions.allowsStop(step, true));
    this.isCut = Uint8Array.from(traffic.steps, (step) => {
      if (step.kind === 'handover' || traffic.withdrawals.forced.has(step.id)) return 0;
      if (step.kind === 'stabled' || step.afterwards === 'stabled') return 1;
      return Number(canHalt(step) && (traffic.links.canTurn(step) || this.turnsBehind(step)));
    });
    this.canBeJoined = new Uint8Array(traffic.steps.length);
    const places = new Set(traffic.steps.filter(({ id }) => this.isCut[id]).map(({ to }) => to));
    for (const step of traffic.steps) {
      const boards = step.boards || (router.permissions.allows('add-stop') && this.isStation(step.from));
      const joinable = step.kind === 'handover' || (step.kind === 'run' && step.call && boards);
      if (!joinable || !(places.has(step.from) || step.kind === 'handover')) continue;
      const key = `${step.from} ${step.vehicleType}`;
      ensure(this.joinable, key, () => []).push(step);
      this.canBeJoined[step.id] = 1;
    }
    for (const steps of this.joinable.values()) steps.sort((a, b) => this.due(a) - this.due(b));
  }

  /** The runs and handovers that start where this step ends, in order of time. */
  after(step: Step): readonly Step[] {
    return (this.choices[step.id] ??= this.joinable.get(`${step.to} ${step.vehicleType}`) ?? []);
  }

  /** Likewise for each other place that its vehicle could go to empty, nearest first. */
  furtherOff(step: Step): readonly (readonly Step[])[] {
    const { traffic, router } = this.bench;
    if (!this.ranges.has(step.id)) {
      const places = router.permissions.allows('empty-run') ? traffic.emptyWays.within(step, EMPTY_RANGE) : [];
      const lists = places.map((place) =>
        place === step.to ? undefined : this.joinable.get(`${place} ${step.vehicleType}`),
      );
      this.ranges.set(
        step.id,
        lists.filter((list) => list !== undefined),
      );
    }
    return this.ranges.get(step.id)!;
  }

  /** Whether a vehicle can take up work with this step. */
  isJoin(step: Step): boolean {
    return this.joinable.has(`${step.from} ${step.vehicleType}`);
  }

  /** Directly, or by empty runs. */
  leadsTo(before: Step, after: Step): boolean {
    const { router } = this.bench;
    return router.meets(before, after) || router.emptyWay(before, after) !== null;
  }

  due(step: Step): Seconds {
    return step.kind === 'handover' ? Math.min(step.dueDeparture, this.until + 1800) : step.dueDeparture;
  }

  private isStation(place: PlaceIndex): boolean {
    return this.bench.traffic.problem.network.places[place]!.kind === 'station';
  }

  /** Just beyond its station there is a crossover or a siding, where it can turn once it is empty. */
  private turnsBehind({ to, track }: Step): boolean {
    const { traffic, router } = this.bench;
    const { places, sections } = traffic.problem.network;
    const beyond = (this.turningLeads ??= sections.filter(({ index, between }) =>
      between.some((end) => !this.isStation(end) && places[end]!.turning?.from.includes(index)),
    ));
    return (
      router.permissions.allows('empty-run') &&
      this.isStation(to) &&
      beyond.some(({ index, between }) => between.includes(to) && index !== track?.section)
    );
  }
}
