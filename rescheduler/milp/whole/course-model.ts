import { groupBy } from '../../../railway/collections.ts';
import type { Seconds } from '../../../railway/time.ts';
import { longestEver } from '../../../railway/traffic/restrictions.ts';
import { FAR, NONE } from '../../../railway/traffic/step.ts';
import type { Workbench } from '../../workbench.ts';
import { Programme, scaled, type Sum, sumOf, valueOf } from '../programme.ts';
import type { Option, Port, Slot, Stay } from './choices.ts';
import { chargeLateness, type Share } from './lateness.ts';
import { hasArrived, type Windows } from './windows.ts';

/** When something happens. If it does not, `time` is `soonest`. */
export interface Moment {
  readonly time: Sum;
  readonly soonest: Seconds;
  readonly latest: Seconds;
  readonly isPast: boolean;
}

export function timeIn(values: Float64Array, { time }: Moment): Seconds {
  return Math.round(valueOf(time, values));
}

/** Stays that lead from one slot to the same slot or handover, in the same manner. */
interface Hop {
  readonly stays: readonly Stay[];
  readonly arrival: Share;
  /** Of the next run, if there is one. */
  readonly departure: Share | null;
}

export interface Moments {
  readonly departure: Moment;
  readonly arrival: Moment;
  /** Of leaving the platform, for the stabling or the next run. */
  readonly clearing: Moment;
  /** Of the next run's departure. */
  readonly onward: Moment;
}

/**
 * Every course, with its times and its cost, as if each train had the railway to itself. Vehicles flow through the
 * choices, and each hop carries its own share of the times, which is zero if it is not made. That needs no big-M, so
 * even the relaxation sees a delay follow its vehicle.
 */
export class CourseModel {
  readonly programme = new Programme();
  readonly choices: Windows;
  readonly optionsIn: ReadonlyMap<Slot, Option[]>;
  readonly staysFrom: ReadonlyMap<Slot, Stay[]>;
  readonly staysInto: ReadonlyMap<Slot | undefined, Stay[]>;
  readonly moments = new Map<Slot, Moments>();
  /** A column that is always 1. */
  readonly one: Sum = sumOf([this.programme.continuous(1, 1, 1)]);
  private readonly bench: Workbench;
  private readonly columnOf = new Map<Option | Stay, number>();

  constructor(bench: Workbench, choices: Windows) {
    this.bench = bench;
    this.choices = choices;
    this.optionsIn = groupBy(choices.options, ({ slot }) => slot);
    this.staysFrom = groupBy(choices.stays, ({ from }) => from.slot);
    this.staysInto = groupBy(choices.stays, ({ to }) => to?.slot);
    for (const each of [...choices.options, ...choices.stays]) {
      this.columnOf.set(each, this.programme.binary(false, each.cost));
    }
    this.conserveVehicles();

    const hopsFrom = new Map([...this.optionsIn.keys()].map((slot) => [slot, this.hopsFrom(slot)]));
    const hopsInto = groupBy([...hopsFrom.values()].flat(), ({ stays }) => stays[0]!.to?.slot);
    for (const [slot, hops] of hopsFrom) this.moments.set(slot, this.time(slot, hopsInto.get(slot) ?? [], hops));
  }

  /** 1 if one of these is chosen; or, with `weigh`, what that gives for it. */
  chosen<T extends Option | Stay>(some: readonly T[] = [], weigh: (each: T) => number = () => 1): Sum {
    return some.map((each) => [this.columnOf.get(each)!, weigh(each)]);
  }

  private conserveVehicles(): void {
    const { programme, choices } = this;
    const { traffic, costing, router } = this.bench;
    for (const [sideOfOption, sideOfStay] of [
      ['entry', 'to'],
      ['exit', 'from'],
    ] as const) {
      const options = groupBy(choices.options, (option): Port | null => option[sideOfOption]);
      const stays = groupBy(choices.stays, (stay): Port | null => stay[sideOfStay]);
      for (const port of new Set([...options.keys(), ...stays.keys()])) {
        if (port) programme.equal(this.chosen(options.get(port)), this.chosen(stays.get(port)));
      }
    }
    const onto = groupBy(choices.stays, (stay) => stay.onto);
    for (const step of traffic.steps) {
      if (step.id < traffic.vehicles) {
        const ways = choices.options.filter((option) => option.step.id === step.id);
        programme.equal(this.chosen(ways), this.one);
      } else {
        const most = Number(router.permissions.allowsLeavingOut(step));
        const leftOut = programme.continuous(0, most, 0, costing.ofLeavingOut(step.id));
        programme.equal([...this.chosen(onto.get(step)), [leftOut, 1]], this.one);
      }
    }
  }

  private hopsFrom(slot: Slot): Hop[] {
    const byTarget = groupBy(this.staysFrom.get(slot) ?? [], ({ to, onto }) => to?.slot ?? onto);
    return [...byTarget.values()]
      .flatMap((stays) => [...groupBy(stays, ({ stabled, flowing }) => `${stabled} ${flowing}`).values()])
      .map((stays) => this.hop(slot, stays));
  }

  private hop(slot: Slot, stays: readonly Stay[]): Hop {
    const { programme, choices } = this;
    const { costing } = this.bench;
    const { from, to, onto, flowing } = stays[0]!;
    const after = onto?.id ?? NONE;
    const departure = to && this.share(stays, (stay) => choices.departure(stay), choices.latest(to.slot));
    if (hasArrived(slot)) {
      const made = this.chosen(stays);
      programme.charge(made, costing.ofArrival(from.step, after, from.step.earliestArrival));
      return { stays, departure, arrival: { made, time: [], soonest: 0, latest: 0 } };
    }

    const arrival = this.share(stays, (stay) => choices.at(stay.from), choices.latest(slot));
    const exactly = (time: Seconds): number => costing.ofArrival(from.step, after, time);
    chargeLateness(programme, arrival, costing.arrivalCharges(from.step, after), exactly);
    if (departure) {
      programme.atLeast(departure.time, [...arrival.time, ...this.chosen(stays, ({ least }) => least)]);
      if (flowing) programme.atLeast(arrival.time, departure.time);
    }
    return { stays, arrival, departure };
  }

  private share(stays: readonly Stay[], soonestOf: (stay: Stay) => Seconds, latest: Seconds): Share {
    const soonest = Math.min(...stays.map(soonestOf));
    const wait = sumOf([this.programme.continuous(0, latest - soonest, 0)]);
    this.programme.atLeast(
      this.chosen(stays, (stay) => latest - soonestOf(stay)),
      wait,
    );
    return { made: this.chosen(stays), time: [...wait, ...this.chosen(stays, soonestOf)], soonest, latest };
  }

  private time(slot: Slot, into: readonly Hop[], from: readonly Hop[]): Moments {
    const { programme, choices } = this;
    const { traffic, costing } = this.bench;
    const options = this.optionsIn.get(slot)!;
    const { step, entry } = options[0]!;
    const leaving = joined(into.map(({ departure }) => departure!));
    const arriving = joined(from.map(({ arrival }) => arrival));
    const departure = entry ? this.moment(leaving) : this.past(step.earliestDeparture);
    const arrival = hasArrived(slot) ? this.past(step.earliestArrival) : this.moment(arriving);

    if (!hasArrived(slot)) {
      programme.atLeast(
        arriving.time,
        this.chosen(options, (option) => choices.arrival(option)),
      );
    }
    if (entry) {
      programme.atLeast(arriving.time, [...leaving.time, ...this.chosen(options, ({ step }) => step.leastRun)]);
      const longest = ({ step }: Option): Seconds => longestEver(step, traffic.problem.rules.runExtension);
      if (longest(options[0]!) < FAR)
        programme.atLeast([...leaving.time, ...this.chosen(options, longest)], arriving.time);
      chargeLateness(programme, leaving, costing.departureCharges(step), (time) => costing.ofDeparture(step, time));
    }
    const onward = this.moment(joined(from.flatMap(({ departure }) => departure ?? [])));
    const clearing = this.moment(joined(from.map((hop) => this.clearing(slot, hop))));
    return { departure, arrival, clearing, onward };
  }

  private clearing(slot: Slot, { stays, arrival, departure }: Hop): Share {
    const { programme, choices } = this;
    const { stabled, from } = stays[0]!;
    if (!stabled) return departure ?? arrival;
    const share = this.share(stays, (stay) => choices.stabling(stay), departure?.latest ?? choices.horizon);
    if (!hasArrived(slot)) programme.atLeast(share.time, [...arrival.time, ...scaled(share.made, from.step.emptying)]);
    if (departure) programme.atLeast(departure.time, share.time);
    return share;
  }

  private moment({ made, time, soonest, latest }: Share): Moment {
    const column = sumOf([this.programme.continuous(soonest, latest, soonest)]);
    this.programme.equal([...column, ...scaled(made, soonest)], time, soonest);
    return { time: column, soonest, latest, isPast: false };
  }

  private past(time: Seconds): Moment {
    return { time: scaled(this.one, time), soonest: time, latest: time, isPast: true };
  }
}

function joined(shares: readonly Share[]): Share {
  const latest = Math.max(0, ...shares.map((share) => share.latest));
  return {
    made: shares.flatMap(({ made }) => made),
    time: shares.flatMap(({ time }) => time),
    soonest: Math.min(latest, ...shares.map(({ soonest }) => soonest)),
    latest,
  };
}
