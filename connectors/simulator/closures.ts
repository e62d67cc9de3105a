import type { Incident } from '../../railway/incident.ts';
import type { TrackIndex } from '../../railway/network.ts';
import type { Instant } from '../../railway/time.ts';

function inForce({ start, end }: Incident, now: Instant): boolean {
  return start <= now && now < end;
}

/** The incidents as they really are. It answers only about the present, so no train can act on a true start or end. */
export class Closures {
  private readonly incidents: readonly Incident[];

  constructor(incidents: readonly Incident[]) {
    this.incidents = incidents;
  }

  closed(track: TrackIndex, now: Instant): boolean {
    return this.incidents.some((incident) => inForce(incident, now) && incident.tracks.includes(track));
  }

  stalled(train: string, now: Instant): boolean {
    return this.incidents.some((incident) => inForce(incident, now) && incident.stalled.includes(train));
  }

  /** Whether an incident that a plan believes to be in force is nowhere to be found. */
  disproves(believed: Incident, now: Instant): boolean {
    return (
      inForce(believed, now) &&
      !believed.tracks.some((track) => this.closed(track, now)) &&
      !believed.stalled.some((train) => this.stalled(train, now))
    );
  }
}
