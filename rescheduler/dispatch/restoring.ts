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
    const resumesWith = new Map(problem.situation.handovers.map(({ duty, next }) => [duty, next]));
    this.due = Int32Array.from(steps, ({ call, onward, endsTrip }) => {
      const trip = call && endsTrip && problem.trips.get(call.trip);
      if (!trip) return onward;
      return starts.get(resumesWith.get(trip.duty) === trip.next ? trip.duty : (trip.next ?? '')) ?? NONE;
    });
  }

  /**
   * Takes back every change that can be: each vehicle keeps to its path only until it is on a duty that it can have to
   * itself from there on. Changes that were made for a guessed end would otherwise bind every later plan.
   */
  afresh(next: Int32Array, mayLink: (from: Step, to: Step) => boolean): Relink {
    const { steps, vehicles } = this.traffic;
    const owner = new Int32Array(steps.length).fill(NONE);
    const kept = Array.from({ length: vehicles }, (_, vehicle) => (owner[vehicle] = vehicle));
    const dutyAfter = (from: number, taken: ReadonlySet<number>): number[] | null => {
      const duty: number[] = [];
      for (let id = from; steps[id]!.kind !== 'handover'; id = duty.at(-1)!) {
        const after = this.due[id]!;
        if (after === NONE || owner[after] !== NONE || taken.has(after)) return null;
        if (after !== next[id] && !mayLink(steps[id]!, steps[after]!)) return null;
        duty.push(after);
      }
      return duty;
    };
    for (;;) {
      const [taken, links] = [new Set<number>(), [] as [number, number][]];
      let hasMovedOn = false;
      for (let vehicle = 0; vehicle < vehicles; vehicle++) {
        let duty = dutyAfter(kept[vehicle]!, taken);
        while (!duty && next[kept[vehicle]!] !== NONE) {
          // It goes on as it was to, as far as its next change of work.
          for (let isAsDue = true; isAsDue && next[kept[vehicle]!] !== NONE;) {
            isAsDue = next[kept[vehicle]!] === this.due[kept[vehicle]!];
            kept[vehicle] = next[kept[vehicle]!]!;
            owner[kept[vehicle]!] = vehicle;
          }
          hasMovedOn = true;
          duty = dutyAfter(kept[vehicle]!, taken);
        }
        for (const [at, id] of (duty ?? []).entries()) {
          const before = duty![at - 1] ?? kept[vehicle]!;
          taken.add(id);
          if (next[before] !== id) links.push([before, id]);
        }
      }
      if (!hasMovedOn) return links;
    }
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
