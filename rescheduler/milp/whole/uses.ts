import { groupBy } from '../../../railway/collections.ts';
import type { Seconds } from '../../../railway/time.ts';
import { Separation, UNBOUND } from '../../../railway/traffic/separation.ts';
import { fromPlatformUse, makeStep, platformUse, type Step, trackUse } from '../../../railway/traffic/step.ts';
import type { Traffic } from '../../../railway/traffic/traffic.ts';
import type { Sum } from '../programme.ts';
import type { Slot } from './choices.ts';
import type { CourseModel, Moment } from './course-model.ts';
import type { Gap } from './gaps.ts';

/** That a slot's train takes a track or a platform. */
export interface Use {
  readonly slot: Slot;
  /** Any of the ways that make it. They all keep the same gaps. */
  readonly step: Step;
  /** Gives its number among a step's uses. */
  readonly kind: (step: number) => number;
  readonly made: Sum;
  /** 1 if it never ends. */
  readonly endless: Sum;
  readonly entry: Moment;
  readonly exit: Moment;
}

/** The uses that each track and platform might see, and the gaps between them. */
export class Uses {
  readonly byResource: readonly (readonly Use[])[];
  private readonly model: CourseModel;
  private readonly separation: Separation;
  private readonly returns = new Map<Slot, Map<Slot, Seconds>>();

  constructor(traffic: Traffic, model: CourseModel) {
    this.model = model;
    this.separation = new Separation(traffic);
    const uses = [...model.optionsIn.keys()].flatMap((slot) => this.usesIn(slot));
    const resourceOf = ({ kind, step }: Use): string =>
      kind === trackUse
        ? `track ${step.track!.index}`
        : `platform ${kind === platformUse ? step.platform : step.fromPlatform}`;
    this.byResource = [...groupBy(uses, resourceOf).values()];
  }

  /** What it takes for one use to go before another. */
  gaps(first: Use, second: Use): Gap[] {
    const { separation } = this;
    separation.load([makeStep({ ...first.step, id: 0 }), makeStep({ ...second.step, id: 1 })]);
    const pair = [first.kind(0), second.kind(1)] as const;
    if (separation.gap(...pair) === UNBOUND) return [];
    // A vehicle need not keep clear of itself, so no gap may be longer than one vehicle could take to come round.
    const gap = Math.min(separation.gap(...pair), this.returnsTo(first.slot).get(second.slot) ?? Infinity);
    const gaps: Gap[] = separation.follows(...pair)
      ? [
          [first.entry, second.entry, gap],
          [first.exit, second.exit, separation.exitGap(gap)],
        ]
      : [[first.exit, second.entry, gap]];
    return gaps.filter(([, to]) => !to.isPast);
  }

  private usesIn(slot: Slot): Use[] {
    const { model } = this;
    const { departure, arrival, clearing } = model.moments.get(slot)!;
    const options = model.optionsIn.get(slot)!;
    const uses: Use[] = [];
    const moving = options.filter(({ step }) => step.kind === 'run' || step.kind === 'running');
    const byTrack = groupBy(
      moving,
      ({ step: { track, stopping } }) => `${track!.index} ${track!.byStopping && stopping}`,
    );
    for (const same of byTrack.values()) {
      const made = model.chosen(same);
      uses.push({ slot, step: same[0]!.step, kind: trackUse, made, endless: [], entry: departure, exit: arrival });
    }
    for (const [platform, same] of groupBy(model.staysFrom.get(slot) ?? [], ({ from }) => from.step.platform)) {
      if (platform === null) continue;
      const [made, endless] = [model.chosen(same), model.chosen(same.filter(({ to, stabled }) => !to && !stabled))];
      uses.push({ slot, step: same[0]!.from.step, kind: platformUse, made, endless, entry: arrival, exit: clearing });
    }
    const comingOut = model.staysInto.get(slot)?.filter(({ stabled }) => stabled) ?? [];
    for (const [platform, same] of groupBy(comingOut, ({ to }) => to!.step.fromPlatform)) {
      if (platform === null) continue;
      const [step, made] = [same[0]!.to!.step, model.chosen(same)];
      uses.push({ slot, step, kind: fromPlatformUse, made, endless: [], entry: departure, exit: departure });
    }
    return uses;
  }

  /** The least time from setting off after a slot to setting off on each other, with at least one run between. */
  private returnsTo(slot: Slot): Map<Slot, Seconds> {
    const { optionsIn, staysFrom } = this.model;
    if (this.returns.has(slot)) return this.returns.get(slot)!;
    const least = new Map<Slot, Seconds>();
    const waiting = [...new Set(staysFrom.get(slot)?.flatMap(({ to }) => to?.slot ?? []))].map((next) => ({
      next,
      time: 0,
    }));
    for (const { next, time } of waiting) {
      if (time > (least.get(next) ?? Infinity)) continue;
      const arrives = time + Math.min(...(optionsIn.get(next) ?? []).map(({ step }) => step.leastRun));
      for (const stay of staysFrom.get(next) ?? []) {
        if (!stay.to || arrives + stay.least >= (least.get(stay.to.slot) ?? Infinity)) continue;
        least.set(stay.to.slot, arrives + stay.least);
        waiting.push({ next: stay.to.slot, time: arrives + stay.least });
      }
    }
    this.returns.set(slot, least);
    return least;
  }
}
