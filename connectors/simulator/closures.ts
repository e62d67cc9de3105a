import {
  closedBy,
  detainedUntil,
  isDuring,
  keptInUntil,
  slowedUntil,
  stalledBy,
  type Incident,
  type Withdrawal,
} from '../../railway/incident.ts';
import type { PlaceIndex, TrackIndex } from '../../railway/network.ts';
import type { Instant, Seconds } from '../../railway/time.ts';
import type { CallRef } from '../../railway/timetable/timetable.ts';
import type { Step } from './train.ts';

/** The run to this call may not begin until then. */
export interface Hold extends CallRef {
  readonly until: Instant;
}

/** The incidents as they really are. It tells a train only of what it has met, so none can act on a true start or end. */
export class Closures {
  /** What controllers have told trains themselves, outside any plan. */
  holds: readonly Hold[] = [];
  private readonly incidents: Incident[];

  constructor(incidents: readonly Incident[]) {
    this.incidents = [...incidents];
  }

  add(incident: Incident): void {
    this.incidents.push(incident);
  }

  closed(track: TrackIndex, now: Instant): boolean {
    return this.incidents.some((incident) => isDuring(incident, now) && closedBy(incident).includes(track));
  }

  stalled(train: string, now: Instant): boolean {
    return this.incidents.some((incident) => isDuring(incident, now) && stalledBy(incident).includes(train));
  }

  stationClosed(place: PlaceIndex, now: Instant): boolean {
    return this.incidents.some((each) => each.kind === 'closed-station' && each.place === place && isDuring(each, now));
  }

  /** The lines through a track that take one train at a time. */
  rationed(track: TrackIndex, now: Instant): (readonly TrackIndex[])[] {
    const lines = this.incidents.flatMap((each) =>
      each.kind === 'one-at-a-time' && isDuring(each, now) ? each.lines : [],
    );
    return lines.filter((line) => line.includes(track));
  }

  /** The failure that has put a train out of service for good. */
  failureOf(train: string, now: Instant): (Withdrawal & { readonly end: Instant }) | undefined {
    for (const each of this.incidents) {
      if (each.kind !== 'failed-train' || each.vehicle !== train || now < each.start || !each.withdrawal) continue;
      return { ...each.withdrawal, end: each.end };
    }
    return undefined;
  }

  /** When a run that begins now, and would usually take `runTime`, really ends. */
  arrival({ track }: Step, now: Instant, runTime: Seconds): Instant {
    return Math.max(now + runTime, slowedUntil(this.incidents, { track, departure: now }, runTime));
  }

  /** Until when a long dwell, a late start or a hold keeps a train that arrived with `last` from setting off with `next`. */
  keptUntil(last: Step | null, arrival: Instant, { serves }: Step): Instant {
    return Math.max(
      last?.serves ? detainedUntil(this.incidents, last.serves.trip, last.serves.call, arrival, last.stops) : -Infinity,
      serves?.call === 1 ? keptInUntil(this.incidents, serves.trip.key) : -Infinity,
      this.holds.find(({ trip, call }) => trip === serves?.trip.key && call === serves.call)?.until ?? -Infinity,
    );
  }

  /** Whether a closure or a stall that a plan believes to be in force is nowhere to be found. */
  disproves(believed: Incident, now: Instant): boolean {
    const [tracks, trains] = [closedBy(believed), stalledBy(believed)];
    return (
      isDuring(believed, now) &&
      tracks.length + trains.length > 0 &&
      !tracks.some((track) => this.closed(track, now)) &&
      !trains.some((train) => this.stalled(train, now))
    );
  }
}
