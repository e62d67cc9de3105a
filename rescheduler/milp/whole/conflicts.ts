import { ensure, groupBy } from '../../../railway/collections.ts';
import { stepOf } from '../../../railway/traffic/step.ts';
import type { Traffic } from '../../../railway/traffic/traffic.ts';
import { holds, scaled, type Sum, sumOf } from '../programme.ts';
import type { Slot } from './choices.ts';
import { type CourseModel, type Moment, timeIn } from './course-model.ts';
import { canKeep, type Gap, keeping, NOW } from './gaps.ts';
import { type Use, Uses } from './uses.ts';

/** A stay in a stabling that takes up room. */
interface Layover {
  readonly made: Sum;
  readonly entry: Moment;
  readonly exit: Moment;
}

/** Adds to a course model who goes first on a track, at a platform or into a full stabling, where an answer needs it. */
export class Conflicts {
  private readonly traffic: Traffic;
  private readonly model: CourseModel;
  private readonly uses: Uses;
  private readonly layovers: ReadonlyMap<number, Layover[]>;
  private readonly settled = new Map<Use, Set<Use>>();

  constructor(traffic: Traffic, model: CourseModel) {
    this.traffic = traffic;
    this.model = model;
    this.uses = new Uses(traffic, model);
    const layovers = [...model.moments].flatMap(([slot, { clearing, onward }]) => {
      const stays =
        model.staysFrom.get(slot)?.filter(({ stabled, from, to }) => stabled && from.step.track && to) ?? [];
      if (stays.length === 0) return [];
      const { to: place, kind } = stays[0]!.from.step;
      const entry = kind === 'stabled' ? NOW : clearing;
      return { place, made: model.chosen(stays), entry, exit: onward };
    });
    this.layovers = groupBy(layovers, ({ place }): number => place);
  }

  /** Rules out each conflict in an answer, and counts them. */
  addFrom(values: Float64Array): number {
    return this.addClashes(values) + this.addOverflows(values);
  }

  /**
   * Rules out every clash on a track or a platform beforehand. Two trains that go the same way have one choice of order for
   * as long as `stretchOf` is the same for both, since neither can pass the other there.
   */
  addEveryClash(stretchOf: (slot: Slot) => number | null): void {
    const { programme, one: always } = this.model;
    const shared = new Map<string, Sum>();
    const choiceFor = (one: Use, other: Use): Sum => {
      const [own, theirs] = [stretchOf(one.slot), stretchOf(other.slot)];
      const isShared = own !== null && theirs !== null && one.step.from === other.step.from;
      if (!isShared) return sumOf([programme.binary(false)]);
      const choice = ensure(shared, [own, theirs].sort().join(), () => sumOf([programme.binary(false)]));
      return own < theirs ? choice : [...always, ...scaled(choice, -1)];
    };
    for (const uses of this.uses.byResource) {
      for (const [one, other] of pairsOf(uses)) {
        const orders = one.slot === other.slot ? [] : [this.gapsIfFirst(one, other), this.gapsIfFirst(other, one)];
        const isSure = (gaps: Gap[] | null, at: number): boolean =>
          !!gaps?.every(
            ([from, to, least]) => from.latest + least <= to.soonest && [one, other][at]!.endless.length === 0,
          );
        if (orders.length === 0 || orders.some(isSure)) continue;
        const [ahead, behind] = orders.map((gaps) => (gaps && canKeep(gaps) ? gaps : null));
        // At least 1 unless both are made, by different vehicles.
        const apart = [
          ...scaled(always, 2),
          ...scaled([...one.made, ...other.made], -1),
          ...this.linked(one.slot, other.slot),
        ];
        const goesFirst = ahead && behind ? choiceFor(one, other) : ahead ? always : [];
        if (ahead) this.keepUnless([...apart, ...always, ...scaled(goesFirst, -1)], one, ahead);
        if (behind) this.keepUnless([...apart, ...goesFirst], other, behind);
        if (!ahead && !behind) programme.atLeast(apart, always);
      }
    }
  }

  private keepUnless(excused: Sum, first: Use, gaps: readonly Gap[]): void {
    const { programme } = this.model;
    if (gaps.length > 0 && first.endless.length > 0) programme.atLeast(excused, first.endless);
    for (const [from, to, least] of gaps) {
      const shortfall = from.latest + least - to.soonest;
      if (shortfall > 0) programme.atLeast([...to.time, ...scaled(excused, shortfall)], from.time, least);
    }
  }

  private addClashes(values: Float64Array): number {
    const timeOf = (moment: Moment): number => timeIn(values, moment);
    const keeps = (first: Use, second: Use): boolean => {
      const gaps = this.gapsIfFirst(first, second);
      if (!gaps || (gaps.length > 0 && holds(first.endless, values))) return false;
      return gaps.every(([from, to, least]) => timeOf(from) + least <= timeOf(to));
    };
    const clashes: [Slot, Slot][] = [];
    for (const uses of this.uses.byResource) {
      for (const [one, other] of pairsOf(uses.filter(({ made }) => holds(made, values)))) {
        const isLinked = holds(this.linked(one.slot, other.slot), values);
        if (one.slot === other.slot || isLinked || this.settled.get(one)?.has(other)) continue;
        if (!keeps(one, other) && !keeps(other, one)) clashes.push([one.slot, other.slot]);
      }
    }
    // Otherwise the next answer would only move the same two trains to another track or platform.
    for (const slots of clashes) this.separateEverywhere(slots);
    return clashes.length;
  }

  private addOverflows(values: Float64Array): number {
    const timeOf = (moment: Moment): number => timeIn(values, moment);
    let overflows = 0;
    for (const [place, layovers] of this.layovers) {
      const room = this.traffic.room[place]!;
      const arrives = ({ entry }: Layover): number => (entry.isPast ? -1 : timeOf(entry));
      const made = layovers
        .filter(({ made }) => holds(made, values))
        .sort((a, b) => arrives(a) - arrives(b) || timeOf(a.exit) - timeOf(b.exit));
      for (const [at, layover] of made.entries()) {
        const inside = made.slice(0, at).filter(({ exit }) => timeOf(exit) > arrives(layover));
        if (layover.entry.isPast || inside.length < room) continue;
        this.keepApart([layover, ...inside.slice(0, room)]);
        overflows++;
      }
    }
    return overflows;
  }

  /** Adds the choice of order wherever these two might meet. */
  private separateEverywhere(slots: readonly Slot[]): void {
    for (const uses of this.uses.byResource) {
      for (const [one, other] of pairsOf(uses.filter(({ slot }) => slots.includes(slot)))) {
        if (one.slot === other.slot || this.settled.get(one)?.has(other)) continue;
        this.settled.set(one, (this.settled.get(one) ?? new Set<Use>()).add(other));
        this.separate(one, other);
      }
    }
  }

  private separate(one: Use, other: Use): void {
    const { programme } = this.model;
    const orders = [[one, other] as const, [other, one] as const].flatMap(([first, second]) => {
      const gaps = this.gapsIfFirst(first, second);
      const goesFirst = gaps ? keeping(this.model.programme, gaps) : [];
      if (gaps?.length && first.endless.length > 0) programme.atLeast(this.model.one, [...goesFirst, ...first.endless]);
      return goesFirst;
    });
    programme.atLeast([...orders, ...this.linked(one.slot, other.slot)], [...one.made, ...other.made], -1);
  }

  /** Of more layovers than there is room for, one must be over before another begins. */
  private keepApart(layovers: readonly Layover[]): void {
    const orders = layovers.flatMap((first) =>
      layovers.flatMap((second) =>
        second === first || second.entry.isPast ? [] : keeping(this.model.programme, [[first.exit, second.entry, 0]]),
      ),
    );
    const made = layovers.flatMap((layover) => layover.made);
    this.model.programme.atLeast(orders, made, 1 - layovers.length);
  }

  /** Null if the past has them the other way round. */
  private gapsIfFirst(first: Use, second: Use): Gap[] | null {
    const rank = ({ entry, step }: Use): number =>
      entry.isPast ? this.traffic.history.findIndex((event) => stepOf(event) === step.id) : Infinity;
    return rank(second) < rank(first) ? null : this.uses.gaps(first, second);
  }

  /** 1 if a vehicle goes straight from either slot to the other. */
  private linked(one: Slot, other: Slot): Sum {
    const between = (from: Slot, next: Slot): Sum =>
      this.model.chosen(this.model.staysFrom.get(from)?.filter(({ to }) => to?.slot === next));
    return [...between(one, other), ...between(other, one)];
  }
}

function* pairsOf<T>(items: readonly T[]): Iterable<readonly [T, T]> {
  for (const [at, one] of items.entries()) for (const other of items.slice(at + 1)) yield [one, other];
}
