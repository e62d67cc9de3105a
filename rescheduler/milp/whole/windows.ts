import { groupBy } from '../../../railway/collections.ts';
import type { Seconds } from '../../../railway/time.ts';
import { NONE } from '../../../railway/traffic/step.ts';
import type { Workbench } from '../../workbench.ts';
import type { Choices, Option, Port, Scope, Slot, Stay } from './choices.ts';

export function hasArrived({ owed, nth }: Slot): boolean {
  return nth === 0 && (owed.kind === 'standing' || owed.kind === 'stabled');
}

/** How soon and how late each choice can be made in a plan that costs at most a ceiling. It keeps those that can be. */
export class Windows implements Choices {
  readonly options: readonly Option[];
  readonly stays: readonly Stay[];
  private readonly bench: Workbench;
  private readonly ceiling: number;
  private readonly scope: Scope | undefined;
  readonly horizon: Seconds;
  /** Of leaving by an entry, or of arriving at an exit. */
  private readonly soonest = new Map<Port, Seconds>();
  private readonly latests = new Map<Slot, Seconds>();

  constructor(bench: Workbench, choices: Choices, ceiling: number, scope?: Scope) {
    this.bench = bench;
    this.ceiling = ceiling;
    this.scope = scope;
    this.horizon = scope?.horizon ?? horizonOf(bench, choices);
    const optionsFrom = groupBy(choices.options, ({ entry }) => entry);
    const staysFrom = groupBy(choices.stays, ({ from }) => from);

    const waiting = [...(optionsFrom.get(null) ?? [])];
    for (const option of waiting) {
      if (!this.isInTime(option) || !this.lower(option.exit, this.arrival(option))) continue;
      for (const stay of staysFrom.get(option.exit) ?? []) {
        if (stay.to && this.lower(stay.to, this.departure(stay))) waiting.push(...optionsFrom.get(stay.to)!);
      }
    }
    this.options = choices.options.filter((option) => this.isInTime(option));
    this.stays = choices.stays.filter(
      (stay) => this.soonest.has(stay.from) && (!stay.to || this.departure(stay) <= this.latest(stay.to.slot)),
    );
  }

  at(port: Port): Seconds {
    return this.soonest.get(port) ?? Infinity;
  }

  arrival({ entry, step }: Option): Seconds {
    if (entry) return Math.max(step.earliestArrival, this.at(entry) + step.leastRun);
    return step.kind === 'running'
      ? this.bench.traffic.whenMobile(step.id, step.earliestArrival)
      : step.earliestArrival;
  }

  /** For a stay in the stabling, of going in. */
  stabling({ from }: Stay): Seconds {
    const { traffic } = this.bench;
    if (from.step.kind === 'stabled') return 0;
    const ready = Math.max(traffic.earliestStabling(from.step), this.at(from) + from.step.emptying);
    return traffic.whenMobile(this.vehicleAt(from), ready);
  }

  /** Of the run that ends a stay. */
  departure(stay: Stay): Seconds {
    const { traffic } = this.bench;
    const { from, to, least, stabled } = stay;
    const told = traffic.earliestDeparture(from.step, to!.step);
    const ready = Math.max(told, this.at(from) + least, stabled ? this.stabling(stay) : 0);
    return traffic.whenOpen(to!.step, this.vehicleAt(from), ready);
  }

  /** Any later, and that one arrival would cost more than the ceiling. */
  latest(slot: Slot): Seconds {
    if (!this.latests.has(slot)) {
      const charges = slot.nth === 0 ? this.bench.costing.arrivalCharges(slot.owed, slot.owed.onward) : [];
      const limits = charges.map(({ after, price }) => Math.ceil(after + this.ceiling / price));
      this.latests.set(slot, Math.min(this.scope?.latest(slot) ?? this.horizon, ...limits));
    }
    return this.latests.get(slot)!;
  }

  private isInTime(option: Option): boolean {
    return this.arrival(option) <= this.latest(option.slot);
  }

  /** Only at a start is it known which vehicle it is, and so whether it has failed. */
  private vehicleAt({ step }: Port): number {
    return step.kind === 'run' ? NONE : step.id;
  }

  private lower(port: Port, time: Seconds): boolean {
    if (time >= this.at(port)) return false;
    this.soonest.set(port, time);
    return true;
  }
}

/** No earliest time is later than if every train waited for the incidents to end, and they then went one by one. */
function horizonOf({ traffic }: Workbench, { options, stays }: Choices): Seconds {
  const { network, rules, situation } = traffic.problem;
  const largest = (times: readonly Seconds[]): Seconds => times.reduce((most, time) => Math.max(most, time), 0);
  const headways = network.tracks.flatMap(({ headway, byStopping }) => [
    headway,
    ...(byStopping ?? []).flatMap((times) => times?.headways ?? []),
  ]);
  const gap = largest([rules.opposingHeadway, rules.platformMargin, ...headways]);
  const run = largest([gap, ...options.map(({ step }) => step.leastRun)]);
  const dwells = options.flatMap(({ step }) => step.dwellBands?.map(({ least }) => least) ?? []);
  const stay = largest([gap, ...dwells, rules.emptyingTime, ...stays.map(({ least }) => least)]);
  const byOwed = groupBy(options, ({ slot }) => slot.owed);
  const runs = [...byOwed.values()].reduce((sum, some) => sum + 1 + largest(some.map(({ slot }) => slot.nth)), 0);
  const free = largest([
    rules.leadTime,
    ...situation.incidents.map(({ end }) => end - situation.now),
    ...options.flatMap(({ step }) => [step.earliestDeparture, step.earliestArrival]),
  ]);
  return free + runs * (run + stay + gap);
}
