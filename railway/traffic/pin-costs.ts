import { groupBy } from '../collections.ts';
import type { Pin } from '../pin.ts';
import type { CallRef } from '../timetable/timetable.ts';
import type { Decisions } from './decisions.ts';
import { isWrongLine } from './pointwork.ts';
import { arrivalOf, departureOf, NONE, type Step } from './step.ts';
import type { Traffic } from './traffic.ts';

/** A pin on one owed run. */
export interface Pinning {
  readonly pin: Pin;
  readonly step: Step;
  /** For `ahead`, the other run, if it is owed. */
  readonly other: Step | undefined;
}

/** The `brokenPins` term. */
export class PinCosts {
  readonly all: readonly Pinning[];
  private readonly traffic: Traffic;
  private readonly weight: number;
  private readonly byStep: (Pinning[] | undefined)[];
  /** The runs over each track, each way, in timetabled order. None unless `reorder` is switched off. */
  private readonly queues: Step[][];

  constructor(traffic: Traffic) {
    const { settings, weights } = traffic.problem.situation;
    this.traffic = traffic;
    this.weight = weights.brokenPins;
    const keyOf = ({ trip, call }: CallRef): string => `${call} ${trip}`;
    const runs = traffic.steps.filter(({ kind, call }) => call && (kind === 'run' || kind === 'running'));
    const owed = new Map(settings.pins.length > 0 ? runs.map((step) => [keyOf(step.call!), step]) : []);
    this.all = settings.pins.flatMap((pin) =>
      pin.runs.flatMap((call) => {
        const step = owed.get(keyOf(call));
        return step ? { pin, step, other: pin.decision === 'ahead' ? owed.get(keyOf(pin.of)) : undefined } : [];
      }),
    );
    const byStep = groupBy(this.all, ({ step }) => step.id);
    this.byStep = traffic.steps.map(({ id }) => byStep.get(id));
    const inTurn = settings.measuresOff.includes('reorder') ? runs.filter(({ kind }) => kind === 'run') : [];
    inTurn.sort((a, b) => a.dueDeparture - b.dueDeparture);
    this.queues = [...groupBy(inTurn, ({ track, from }) => `${track!.index} ${from}`).values()];
  }

  bearsOn(step: Step): boolean {
    return this.byStep[step.id] !== undefined;
  }

  ofCancelling(run: Step): number {
    return this.count(run, ({ pin }) => pin.must && !pin.ifRun);
  }

  ofTurn(run: Step, turnsShort: boolean): number {
    return this.byStep[run.id] ? this.count(run, ({ pin }) => pin.decision === 'turn' && pin.must !== turnsShort) : 0;
  }

  ofWay(run: Step, vehicle: number): number {
    if (!this.byStep[run.id]) return 0;
    const { network, situation } = this.traffic.problem;
    return this.count(run, ({ pin }) => {
      if (pin.decision === 'run') return !pin.must;
      if (pin.decision === 'stop') return pin.must !== run.stops;
      if (pin.decision === 'single-line') return pin.must !== isWrongLine(network, run.track!, run.from);
      if (pin.decision === 'platform') return pin.must !== (run.platform === pin.platform);
      return pin.decision === 'vehicle' && pin.must !== (situation.vehicles[vehicle]?.id === pin.vehicle);
    });
  }

  ofTimes(decisions: Decisions, vehicleOf: Int32Array, times: Int32Array): number {
    const { now } = this.traffic.problem.situation;
    let broken = 0;
    for (const { pin, step, other } of this.all) {
      if (vehicleOf[step.id] === NONE) continue;
      const leaves = times[departureOf(step.id)]!;
      if (pin.decision === 'hold') broken += Number(pin.must !== now + leaves >= pin.until);
      if (pin.decision === 'ahead') {
        broken += Number(
          pin.must !== (!other || vehicleOf[other.id] === NONE || leaves <= times[departureOf(other.id)]!),
        );
      }
    }
    return this.weight * (broken + (this.queues.length > 0 ? this.outOfTurn(decisions, vehicleOf, times) : 0));
  }

  private outOfTurn({ steps, next, stabled }: Decisions, vehicleOf: Int32Array, times: Int32Array): number {
    const previous = new Map<number, Step>();
    for (const step of steps) if (vehicleOf[step.id] !== NONE) previous.set(next[step.id]!, step);
    const cameFirst = (one: Step, other: Step): boolean =>
      one.track === other.track &&
      !stabled[one.id] &&
      !stabled[other.id] &&
      times[arrivalOf(one.id)]! <= times[arrivalOf(other.id)]!;
    let count = 0;
    for (const queue of this.queues) {
      const made = queue.filter(({ id, track }) => vehicleOf[id] !== NONE && steps[id]!.track === track);
      let latest = -Infinity;
      for (const run of made) {
        const leaves = times[departureOf(run.id)]!;
        const passes = (other: Step): boolean =>
          other.dueDeparture < run.dueDeparture &&
          leaves < times[departureOf(other.id)]! &&
          vehicleOf[other.id] !== vehicleOf[run.id] &&
          !cameFirst(previous.get(run.id)!, previous.get(other.id)!);
        if (leaves < latest && made.some(passes)) count++;
        latest = Math.max(latest, leaves);
      }
    }
    return count;
  }

  private count(run: Step, isBroken: (pinning: Pinning) => boolean): number {
    return this.weight * (this.byStep[run.id]?.filter(isBroken).length ?? 0);
  }
}
