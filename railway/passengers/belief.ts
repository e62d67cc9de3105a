import type { PlaceIndex } from '../network.ts';
import type { Instant, Seconds } from '../time.ts';
import type { TripKey } from '../timetable/timetable.ts';
import type { Behaviour } from './behaviour.ts';
import { type Guide, TIE } from './guide.ts';

/** A train that has not come is still counted on for this long, and is taken to be this far off. */
const OVERDUE = { for: 300, by: 120 } as const;

/** A train that is to leave one of its calls. */
export interface Departure {
  readonly trip: TripKey;
  readonly call: number;
  readonly from: PlaceIndex;
  readonly towards: PlaceIndex;
}

/** The choices of people who believe one guide. Show it a train, and then ask about each destination. */
export class Belief {
  readonly guide: Guide;
  private readonly behaviour: Behaviour;
  private readonly gone: Uint8Array;
  /** The train, what being on it costs besides its row, and how late it is. */
  private row = -1;
  private taking = 0;
  private late = 0;
  /** The first that could be waited for instead, and what that wait costs. */
  private other = -1;
  private passing = 0;
  private readonly overdue: number[] = [];

  /** What the guide has leaving before `from` is taken to be gone. */
  constructor(guide: Guide, behaviour: Behaviour, from: Instant) {
    this.guide = guide;
    this.behaviour = behaviour;
    this.gone = Uint8Array.from(guide.service, ({ departure }) => Number(departure < from));
  }

  /** Whether the guide has the train that was last shown. */
  get knowsTrain(): boolean {
    return this.row >= 0;
  }

  /** To people on the platform, as it leaves. */
  showLeaving({ trip, call, from }: Departure, time: Instant): void {
    const { guide } = this;
    this.row = guide.rowOf(trip, call);
    this.taking = guide.reluctance[this.row] ?? 0;
    this.late = this.knowsTrain ? time - guide.service[this.row]!.departure : 0;
    this.lookFrom(from, time, time, 0);
  }

  /** To people aboard, as it arrives to go on as `onward`. */
  showArriving({ trip, call, from }: Departure, time: Instant): void {
    const { guide, behaviour } = this;
    this.row = guide.rowOf(trip, call);
    this.taking = this.knowsTrain ? Math.max(0, guide.service[this.row]!.departure - time) : 0;
    this.lookFrom(from, time, time + behaviour.leastChange, behaviour.changePenalty);
  }

  noteGone(): void {
    if (this.knowsTrain) this.gone[this.row] = 1;
  }

  /** Whether the train is the best way there. */
  takes(column: number): boolean {
    if (this.row < 0) return false;
    const { riding, waiting, columns } = this.guide;
    const cost = this.taking + riding[this.row * columns + column]!;
    if (cost === Infinity) return false;
    if (this.other >= 0 && cost > this.passing + waiting[this.other * columns + column]! + TIE) return false;
    for (const row of this.overdue) {
      if (cost > this.behaviour.waitWeight * OVERDUE.by + riding[row * columns + column]!) return false;
    }
    return true;
  }

  /** When someone on the platform expects to arrive, by the train that is leaving or by a later one. */
  arrival(column: number, takes: boolean): Instant {
    const { guide, other } = this;
    if (takes) return guide.arrivalBy(this.row, column) + this.late;
    let arrival = other < 0 ? Infinity : guide.origin + guide.waitingEnds[other * guide.columns + column]!;
    for (const row of this.overdue) arrival = Math.min(arrival, guide.arrivalBy(row, column) + OVERDUE.for);
    return arrival;
  }

  private lookFrom(place: PlaceIndex, time: Instant, ready: Instant, penalty: Seconds): void {
    const { guide, overdue } = this;
    const departures = guide.departuresFrom(place);
    const position = guide.positionAt(place, ready);
    let next = position;
    while (next < departures.length && this.gone[departures[next]!]) next++;
    this.other = departures[next] ?? -1;
    this.passing =
      penalty + (this.other < 0 ? 0 : this.behaviour.waitWeight * (guide.service[this.other]!.departure - time));
    overdue.length = 0;
    // Nobody leaves a train for one that may never come.
    for (let at = position - 1; at >= 0 && ready === time; at--) {
      const row = departures[at]!;
      if (guide.service[row]!.departure < time - OVERDUE.for) break;
      if (!this.gone[row] && row !== this.row) overdue.push(row);
    }
  }
}
