import type { Problem } from '../plan/situation.ts';
import { turnTimeAt } from '../rules.ts';
import type { Seconds } from '../time.ts';
import { endOf, joins } from './pointwork.ts';
import { staysOnPlatform, type Step } from './step.ts';

/** The ways in which a vehicle can get from one step to the next. Times run from its arrival to its departure. */
export interface Link {
  /** Null where that way is not possible. */
  readonly onPlatform: Seconds | null;
  readonly viaStabling: Seconds | null;
  readonly reverses: boolean;
  /** The timetable has one vehicle work both trips. */
  readonly timetabled: boolean;
  /** It passes where it may not wait, so it leaves as it arrives. */
  readonly flowing: boolean;
}

const STAY: Link = { onPlatform: 0, viaStabling: null, reverses: false, timetabled: false, flowing: false };
const STABLE: Link = { ...STAY, onPlatform: null, viaStabling: 0 };

/** Knows which steps can follow each other, and how soon. */
export class Links {
  private readonly problem: Problem;
  private readonly shortTurns = new Map<string, Seconds>();
  private readonly known = new Map<number, Link | null>();
  private readonly through: (Link | undefined)[] = [];

  constructor(problem: Problem) {
    this.problem = problem;
    for (const exception of problem.exceptions) {
      if (exception.rule === 'turn') this.shortTurns.set(exception.trip, exception.gap);
    }
  }

  /** Null if `after` cannot follow. With no `after`, the vehicle's work ends. */
  between(before: Step, after: Step | undefined): Link | null {
    const continues = after?.id === before.onward && before.kind !== 'stabled';
    if (continues && isAsTimetabled(before, after)) {
      while (this.through.length <= before.serial) this.through.push(undefined);
      return (this.through[before.serial] ??= this.straightOn(before, before.dwellAfter));
    }
    if (after && after.from !== before.to) return null;
    if (after && after.vehicleType !== before.vehicleType) return null;
    if (after?.kind !== 'run')
      return before.afterwards !== 'pushed' && (this.canStable(before) || staysOnPlatform(before, after))
        ? STABLE
        : STAY;

    const key = before.serial * 2 ** 26 + after.serial;
    let link = this.known.get(key);
    if (link === undefined) {
      link = continues ? this.byAnotherWay(before, after) : this.changeOfTrip(before, after);
      this.known.set(key, link);
    }
    return link;
  }

  canTurn(step: Step): boolean {
    const { turning } = this.problem.network.places[step.to]!;
    return (
      step.kind === 'stabled' || (turning !== null && step.track !== null && turning.from.includes(step.track.section))
    );
  }

  canStable(step: Step): boolean {
    return step.kind === 'stabled' || (this.problem.network.places[step.to]!.stabling > 0 && this.canTurn(step));
  }

  private straightOn(before: Step, dwell: Seconds): Link {
    const { network, rules } = this.problem;
    const { kind } = network.places[before.to]!;
    const betweenStations = kind === 'junction' || kind === 'crossover';
    const mayWait = rules.waitAtPasses && (rules.waitBetweenStations || !betweenStations);
    return { ...STAY, onPlatform: dwell, flowing: !before.stops && !mayWait && before.kind !== 'standing' };
  }

  private byAnotherWay(before: Step, after: Step): Link | null {
    if (!this.cameInProperly(before)) return null;
    if (!this.reverses(before, after))
      return this.leadsOut(before, after) ? this.straightOn(before, before.dwellAfter) : null;
    return before.stops && this.canReverse(before)
      ? { ...STAY, onPlatform: this.turnTime(before), reverses: true }
      : null;
  }

  private changeOfTrip(before: Step, after: Step): Link | null {
    const { network, trips } = this.problem;
    const place = network.places[before.to]!;
    const trip = before.call && trips.get(before.call.trip)!;
    const timetabled = !!trip && before.endsTrip && after.call?.call === 1 && trip.next === after.call.trip;
    const shortTurn = timetabled ? this.shortTurns.get(trip.key) : undefined;
    const turnTime = Math.min(shortTurn ?? Infinity, this.turnTime(before));
    const reverses = this.reverses(before, after);
    const onward = Math.max(
      after.dwellBefore,
      after.call && before.dueToStop ? 0 : before.dwellAfter,
      after.call ? 0 : before.emptying,
      ((after.call ?? before.call) && place.changeTime) || 0,
    );
    if (timetabled && trip.keepsPlatform && before.kind !== 'stabled' && isAsTimetabled(before, after)) {
      return { ...STAY, onPlatform: shortTurn ?? (reverses ? turnTime : onward), reverses, timetabled };
    }

    const passing = !before.call && !before.stops;
    const canComeOut = after.fromPlatform === null || joins(network, after.fromPlatform, after.track!.index);
    const mayLayOver =
      before.kind === 'stabled' ||
      (place.layovers !== false && !passing && before.coupledTo < 0) ||
      before.afterwards === 'stabled';
    const viaStabling =
      this.canStable(before) && canComeOut && mayLayOver
        ? Math.max(turnTime, after.fixed ? after.dwellBefore : 0)
        : null;
    let onPlatform: Seconds | null = null;
    if (before.kind !== 'stabled' && before.afterwards === null) {
      if (reverses) onPlatform = this.canReverse(before) ? Math.max(turnTime, after.fixed ? onward : 0) : null;
      else if (this.leadsOut(before, after)) onPlatform = onward;
    }
    if (onPlatform === null && viaStabling === null) return null;
    if (passing && !reverses && !after.call) return this.straightOn(before, onward);
    return { onPlatform, viaStabling, reverses, timetabled, flowing: false };
  }

  private turnTime({ to }: Step): Seconds {
    return turnTimeAt(this.problem, to);
  }

  private canReverse(step: Step): boolean {
    const only = step.platform === null ? undefined : this.problem.network.platforms[step.platform]!.turnsFrom;
    return this.canTurn(step) && (!only || only.includes(step.track!.section));
  }

  /** The timetable's own moves need no proof, so one of its platforms may not be joined to its track at all. */
  private cameInProperly({ kind, platform, track }: Step): boolean {
    return kind === 'standing' || platform === null || joins(this.problem.network, platform, track!.index);
  }

  private leadsOut({ platform }: Step, after: Step): boolean {
    return platform === null || joins(this.problem.network, platform, after.track!.index);
  }

  private reverses({ track, platform }: Step, after: Step): boolean {
    if (!track) return false;
    const out = after.track!.section;
    if (platform === null || track.section === out) return track.section === out;
    return endOf(this.problem.network, platform, track.section) === endOf(this.problem.network, platform, out);
  }
}

function isAsTimetabled(before: Step, after: Step): boolean {
  return before.onTimetabledTrack && before.atTimetabledPlatform && after.onTimetabledTrack;
}
