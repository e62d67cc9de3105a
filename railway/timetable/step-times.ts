import type { Seconds } from '../time.ts';
import type { Path } from './paths.ts';
import type { ScheduledTrip } from './schedule.ts';

/** At each step of a path, from the trip's start. */
interface StepTimes {
  readonly arrivals: readonly Seconds[];
  readonly departures: readonly Seconds[];
}

/** A train arrives at its first place as it leaves, and leaves its last as it arrives: otherwise it is stabled. */
export function stepTimes({ steps }: Path, { stopTimes }: ScheduledTrip): StepTimes {
  const arrivals = steps.map(({ visit }) => (visit ? stopTimes[visit.first]!.arrival : 0));
  const departures = steps.map(({ visit }) => (visit ? stopTimes[visit.last]!.departure : 0));
  arrivals[0] = departures[0]!;
  departures[steps.length - 1] = arrivals.at(-1)!;
  let from = 0;
  for (let to = 1; to < steps.length; to++) {
    if (!steps[to]!.visit) continue;
    if (to > from + 1) {
      const usual = steps.slice(from + 1, to + 1).map(({ section }) => Math.max(1, section!.runTime));
      passTimes(departures[from]!, arrivals[to]!, usual).forEach((time, pass) => {
        arrivals[from + 1 + pass] = departures[from + 1 + pass] = time;
      });
    }
    from = to;
  }
  return { arrivals, departures };
}

/** Shares a run out in proportion to its sections' usual times, giving each at least a second if there is enough. */
function passTimes(departure: Seconds, arrival: Seconds, usual: readonly Seconds[]): Seconds[] {
  const each = arrival - departure >= usual.length ? 1 : 0;
  const rest = arrival - departure - each * usual.length;
  const total = usual.reduce((sum, seconds) => sum + seconds);
  let covered = 0;
  return usual.slice(0, -1).map((seconds, pass) => {
    covered += seconds;
    return departure + each * (pass + 1) + Math.round((rest * covered) / total);
  });
}
