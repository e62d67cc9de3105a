import type { Wish } from '../../railway/traffic/router.ts';
import { NONE, type Step } from '../../railway/traffic/step.ts';
import type { Traffic } from '../../railway/traffic/traffic.ts';
import type { Orders } from '../orders.ts';

const MOST_EXCHANGES = 4;

export type Relink = readonly (readonly [step: number, next: number])[];

/** The ways back to the timetable, for when an incident ends sooner than was planned for. */
export class Restoring {
  private readonly traffic: Traffic;
  /** By step, what the timetable has next. */
  private readonly due: Int32Array;

  constructor(traffic: Traffic) {
    const { steps, problem } = traffic;
    const starts = new Map<string, number>();
    for (const { id, kind, call, duty } of steps) {
      if (kind === 'run' && call?.call === 1) starts.set(call.trip, id);
      if (duty !== null) starts.set(duty, id);
    }
    this.traffic = traffic;
    this.due = Int32Array.from(steps, ({ call, onward, endsTrip }) => {
      const trip = call && endsTrip && problem.trips.get(call.trip);
      return trip ? (starts.get(trip.next ?? '') ?? starts.get(trip.duty) ?? NONE) : onward;
    });
  }

  /** A vehicle goes on as timetabled after all, and so does each that had taken over its work. Null if that leads nowhere. */
  relink(from: Step, next: Int32Array, previousOf: (step: number) => number): Relink | null {
    const { due } = this;
    if (due[from.id] === NONE || due[from.id] === next[from.id] || previousOf(due[from.id]!) !== NONE) return null;
    const links: [number, number][] = [];
    for (let [step, exchanges] = [from.id, 0]; exchanges <= MOST_EXCHANGES;) {
      const after = due[step]!;
      if (after === NONE) return null;
      links.push([step, after]);
      const robbed = previousOf(after);
      if (after === next[from.id] || (robbed === NONE && this.traffic.steps[after]!.kind === 'handover')) return links;
      if (robbed !== NONE) exchanges++;
      step = robbed === NONE ? after : robbed;
    }
    return null;
  }

  /** For a run that is to leave its timetabled track, the wish that puts it back. */
  wayBack({ id, kind, call, onTimetabledTrack }: Step, { wishes }: Orders): Wish | null {
    if (kind !== 'run' || !call) return null;
    if (onTimetabledTrack) return wishes[id]?.track === undefined ? null : { track: undefined, platform: undefined };
    const { track, platform } = this.traffic.problem.trips.get(call.trip)!.calls[call.call]!;
    return wishes[id]?.track === track ? null : { track: track!, platform: platform ?? undefined };
  }
}
