import { groupBy } from '../../railway/collections.ts';
import { NONE } from '../../railway/traffic/step.ts';
import type { Traffic } from '../../railway/traffic/traffic.ts';
import type { Change, Relinking, Rewish } from './change.ts';

/** How the timetable repeats. What helps one train of a long incident is likely to help the next of its kind. */
export class Pattern {
  private readonly traffic: Traffic;
  /** By step, the same run of every trip of its kind in order of time, and its own place among them. */
  private readonly alike: (readonly number[] | undefined)[];
  private readonly position: Int32Array;

  constructor(traffic: Traffic) {
    const { steps, problem } = traffic;
    this.traffic = traffic;
    this.alike = steps.map(() => undefined);
    this.position = new Int32Array(steps.length);
    const kinds = groupBy(
      steps.filter(({ call }) => call),
      ({ call, to }) => {
        const { route, calls } = problem.trips.get(call!.trip)!;
        return `${to} ${call!.call} ${calls[0]!.place} ${calls.at(-1)!.place} ${route}`;
      },
    );
    for (const same of kinds.values()) {
      const ids = same.sort((a, b) => a.dueArrival - b.dueArrival).map(({ id }) => id);
      for (const [at, id] of ids.entries()) [this.alike[id], this.position[id]] = [ids, at];
    }
  }

  /** The same change, so many trains later or earlier. Null if some step has no counterpart there. */
  shifted(change: Change, trains: number): Change | null {
    const { steps } = this.traffic;
    const counterpart = (step: number): number => this.alike[step]?.[this.position[step]! + trains] ?? NONE;
    const target = (link: number): number | null => {
      if (link < 0) return link;
      return steps[counterpart(link)]?.kind === 'run' ? counterpart(link) : null;
    };
    const [links, wishes]: [Relinking[], Rewish[]] = [[], []];
    for (const link of change.links) {
      const [step, from, to] = [counterpart(link.step), target(link.from), target(link.to)];
      if (step === NONE || from === null || to === null) return null;
      links.push({ step, from, to });
    }
    for (const { step: own, wish, release } of change.wishes) {
      const step = counterpart(own);
      if (step === NONE) continue;
      wishes.push({ step, wish, release: release && release + steps[step]!.dueArrival - steps[own]!.dueArrival });
    }
    return links.length + wishes.length > 0 ? { links, wishes } : null;
  }
}
