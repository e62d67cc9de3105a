import type { Problem } from '../plan/situation.ts';
import type { Seconds } from '../time.ts';
import { endOf, joins } from './pointwork.ts';
import type { Step } from './step.ts';

/** The ways in which a vehicle can get from one step to the next. Times run from its arrival to its departure. */
export interface Link {
  /** Null where that way is not possible. */
  readonly onPlatform: Seconds | null;
  readonly viaStabling: Seconds | null;
  readonly reverses: boolean;
  /** The timetable has one vehicle work both trips. */
  readonly timetabled: boolean;
}

const STAY: Link = { onPlatform: 0, viaStabling: null, reverses: false, timetabled: false };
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
    if (after?.id === before.onward && before.kind !== 'stabled') {
      return (this.through[before.id] ??= { ...STAY, onPlatform: after.leastDwell });
    }
    if (after && (after.from !== before.to || after.vehicleType !== before.vehicleType)) return null;
    if (after?.kind !== 'run') return this.canStable(before) ? STABLE : STAY;

    const key = before.id * 2 ** 24 + after.id;
    let link = this.known.get(key);
    if (link === undefined) this.known.set(key, (link = this.changeOfTrip(before, after)));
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

  private changeOfTrip(before: Step, after: Step): Link | null {
    const { network, rules, trips } = this.problem;
    const turnTime = network.places[before.to]!.turning?.time ?? rules.turnTime;
    const timetabled =
      before.call !== null &&
      before.endsTrip &&
      after.call!.call === 1 &&
      trips.get(before.call.trip)!.next === after.call!.trip;
    const shortTurn = timetabled ? this.shortTurns.get(before.call.trip) : undefined;
    const canComeOut = after.fromPlatform === null || joins(network, after.fromPlatform, after.track!.index);
    const viaStabling = this.canStable(before) && canComeOut ? (shortTurn ?? turnTime) : null;

    const reverses = this.reverses(before, after);
    let onPlatform: Seconds | null = null;
    if (before.kind !== 'stabled') {
      if (reverses) onPlatform = this.canTurn(before) ? turnTime : null;
      else if (before.platform === null || joins(network, before.platform, after.track!.index)) {
        onPlatform = after.leastDwell;
      }
    }
    return onPlatform === null && viaStabling === null ? null : { onPlatform, viaStabling, reverses, timetabled };
  }

  private reverses({ track, platform }: Step, after: Step): boolean {
    if (!track) return false;
    const out = after.track!.section;
    if (platform === null || track.section === out) return track.section === out;
    return endOf(this.problem.network, platform, track.section) === endOf(this.problem.network, platform, out);
  }
}
