import { ensure, groupBy } from '../../../railway/collections.ts';
import type { Stopping } from '../../../railway/network.ts';
import type { Seconds } from '../../../railway/time.ts';
import { NONE, type Step } from '../../../railway/traffic/step.ts';
import { wayOf } from '../../../railway/traffic/step-maker.ts';
import type { Workbench } from '../../workbench.ts';

/** What has one departure and one arrival: a start, an owed run, or the nth empty run after one over some section. */
export interface Slot {
  /** The start or owed run that it is, or that it follows. */
  readonly owed: Step;
  /** 0 for the owed step itself. */
  readonly nth: number;
}

/** Where the ways of a slot that link alike begin, or end. Linking these, and not the ways, keeps the links few. */
export interface Port {
  readonly slot: Slot;
  /** Any one of those ways. */
  readonly step: Step;
}

/** One way of filling a slot. */
export interface Option {
  readonly slot: Slot;
  readonly step: Step;
  /** Null for a start. */
  readonly entry: Port | null;
  readonly exit: Port;
  readonly cost: number;
}

/** What a vehicle does between one slot and the next. */
export interface Stay {
  readonly from: Port;
  /** Null if its work ends. */
  readonly to: Port | null;
  /** The owed run or handover that it leads straight to. */
  readonly onto: Step | undefined;
  readonly stabled: boolean;
  readonly least: Seconds;
  readonly flowing: boolean;
  readonly cost: number;
}

/** Everything that vehicles might do. A course is some of it: a path from each start. No cost here is negative. */
export interface Choices {
  readonly options: readonly Option[];
  readonly stays: readonly Stay[];
}

/** Narrows the choices, where there would be too many. */
export interface Scope {
  readonly hasWay: (owed: Step, way: Step) => boolean;
  /** The runs and handovers that may follow an owed step. Its work may also end, if that is at a stabling. */
  readonly after: (owed: Step) => readonly Step[];
  readonly latest: (slot: Slot) => Seconds;
  readonly horizon: Seconds;
}

const STOPPINGS: readonly Stopping[] = [0, 1, 2, 3];

/** All that the router could make of any orders, less what alone costs over `ceiling`. Null if there are over `most` stays. */
export function choicesIn(bench: Workbench, ceiling: number, most: number, scope?: Scope): Choices | null {
  const { traffic, router, costing } = bench;
  const owed = traffic.steps.filter(({ kind }) => kind !== 'handover');
  const options = owed.flatMap((step) => optionsOf(bench, step, scope)).filter(({ cost }) => cost <= ceiling);
  const entries = groupBy([...new Set(options.flatMap(({ entry }) => entry ?? []))], ({ step }) => step.id);
  const targets = traffic.steps.slice(traffic.vehicles);
  const choices = new Gathering(bench, options);

  for (const from of new Set(options.map(({ exit }) => exit))) {
    const before = from.slot.owed;
    for (const after of [...(scope?.after(before) ?? targets), undefined]) {
      const id = after?.id ?? NONE;
      const cost = costing.ofLink(before, id) + costing.ofLeavingOut(id);
      if (after === before || cost > ceiling || !router.permissions.allowsLink(before, after)) continue;
      if (scope && !after && before.booked !== NONE && !traffic.links.canStable(from.step)) continue;
      const goesOn = id !== NONE && id === before.onward;
      if (!goesOn && !stopsToLeave(bench, from)) continue;
      const fromStop = !goesOn || from.step.stops || before.kind === 'standing' || before.kind === 'stabled';
      for (const to of after?.kind === 'run' ? (entries.get(id) ?? []) : [null]) {
        if (!to || to.step.stopping > 1 === fromStop) choices.link(from, to, after, cost);
      }
    }
    if (choices.stays.length > most) return null;
  }
  return choices;
}

function optionsOf({ traffic, router, costing }: Workbench, owed: Step, scope?: Scope): Option[] {
  const slot = { owed, nth: 0 };
  const isOpen = (stopping: Stopping): boolean =>
    router.permissions.allowsStop(owed, stopping % 2 === 1) &&
    (owed.kind === 'run' || stopping > 1 === owed.stopping > 1);
  const ways =
    owed.kind === 'run' || owed.kind === 'running'
      ? STOPPINGS.filter(isOpen).flatMap((stopping) =>
          router.waysOf(traffic.maker.varied(owed, { ...wayOf(owed), stopping })),
        )
      : [owed];
  const ports = new Map<string, Port>();
  const port = (key: string, step: Step): Port => ports.get(key) ?? ports.set(key, { slot, step }).get(key)!;
  return ways
    .filter((step) => step.leastRun <= step.longestRun && router.canCall(step) && (scope?.hasWay(owed, step) ?? true))
    .map((step) => ({
      slot,
      step,
      entry: step.kind === 'run' ? port(`in ${step.track!.index} ${step.stopping > 1}`, step) : null,
      exit: port(`out ${step.track?.index} ${step.platform} ${step.stops}`, step),
      cost: costing.ofWay(step, NONE),
    }));
}

/** A train stops wherever it leaves its trip, if it can. */
function stopsToLeave({ router }: Workbench, { slot: { owed }, step }: Port): boolean {
  return step.stops || (owed.kind !== 'run' && owed.kind !== 'running') || !router.permissions.allowsStop(owed, true);
}

/** Collects the stays. Empty ways from one port share their runs for as long as they agree. */
class Gathering implements Choices {
  readonly options: Option[];
  readonly stays: Stay[] = [];
  private readonly bench: Workbench;
  private readonly emptySlots = new Map<string, Slot>();
  private readonly branches = new Map<Port, Map<Step, Port>>();

  constructor(bench: Workbench, options: readonly Option[]) {
    this.bench = bench;
    this.options = [...options];
  }

  link(from: Port, to: Port | null, after: Step | undefined, cost: number): void {
    const { router } = this.bench;
    const next = to?.step ?? after;
    const { rerouted, singleLine, kind } = from.step;
    for (const { runs } of router.meets(from.step, next) ? [{ runs: [] }] : router.emptyWayChoices(from.step, next)) {
      const changesPlatform = rerouted && kind !== 'standing' && !singleLine && !(runs[0] ?? next)?.singleLine;
      if (changesPlatform && !router.permissions.allows('change-platform')) continue;
      const last = runs.reduce((port, run) => this.runEmpty(port, run), from);
      this.stay(last, to, after, cost);
    }
  }

  private runEmpty(from: Port, step: Step): Port {
    const known = ensure(this.branches, from, () => new Map()).get(step);
    if (known) return known;

    const [owed, nth] = [from.slot.owed, from.slot.nth + 1];
    const key = `${owed.id} ${nth} ${step.from} ${step.to}`;
    const slot = ensure(this.emptySlots, key, () => ({ owed, nth }));
    const option = { slot, step, entry: { slot, step }, exit: { slot, step } };
    this.options.push({ ...option, cost: this.bench.costing.ofWay(step, NONE) });
    this.stay(from, option.entry, undefined, 0);
    this.branches.get(from)!.set(step, option.exit);
    return option.exit;
  }

  private stay(from: Port, to: Port | null, onto: Step | undefined, cost: number): void {
    const link = this.bench.traffic.links.between(from.step, to?.step ?? onto);
    if (!link) return;
    for (const stabled of [false, true]) {
      const least = stabled ? link.viaStabling : link.onPlatform;
      if (least !== null) this.stays.push({ from, to, onto, stabled, least, flowing: link.flowing, cost });
    }
  }
}
