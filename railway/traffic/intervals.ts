import { groupBy } from '../collections.ts';
import type { GaugeReading } from '../plan/settings.ts';
import type { Seconds } from '../time.ts';
import type { Course } from './decisions.ts';
import { arrivalOf, departureOf, NONE, type Step } from './step.ts';
import type { Traffic } from './traffic.ts';

/** The trains that arrive at one place from one side, in timetabled order. */
interface Arrivals {
  readonly runs: readonly Step[];
  readonly gauge: GaugeReading | null;
}

/** The terms that depend on the intervals between trains: `headwayDeviation` and `headwayExcess`. */
export class Intervals {
  /** The trains that leave one stop one way, in timetabled order. None if deviation is free. */
  readonly departures: readonly (readonly Step[])[];
  /** None if excess is free. */
  readonly arrivals: readonly Arrivals[];
  private readonly traffic: Traffic;

  constructor(traffic: Traffic) {
    const { weights, settings } = traffic.problem.situation;
    this.traffic = traffic;
    const runs = traffic.steps.filter(
      (step) => step.carriesPassengers && (step.kind === 'run' || step.kind === 'running'),
    );
    const byWay = (some: Step[], due: (step: Step) => Seconds): Step[][] =>
      [...groupBy(some, ({ track, to }) => `${track!.section} ${to}`).values()].map((group) =>
        group.sort((a, b) => due(a) - due(b) || (a.call!.trip < b.call!.trip ? -1 : 1)),
      );
    const leaving = weights.headwayDeviation > 0 ? runs.filter(({ kind, boards }) => kind === 'run' && boards) : [];
    this.departures = byWay(leaving, (step) => step.dueDeparture);

    const arriving = weights.headwayExcess > 0 ? runs : [];
    this.arrivals =
      settings.gauges.length > 0
        ? settings.gauges.map((gauge) => ({
            gauge,
            runs: arriving.filter(({ from, to }) => to === gauge.place && gauge.from.includes(from)),
          }))
        : byWay(
            arriving.filter(({ dueToStop }) => dueToStop),
            (step) => step.dueArrival,
          ).map((group) => ({ gauge: null, runs: group }));
  }

  get matter(): boolean {
    return this.departures.length > 0 || this.arrivals.some(({ runs }) => runs.length > 0);
  }

  total(course: Course, vehicleOf: Int32Array, times: Int32Array): number {
    const { weights } = this.traffic.problem.situation;
    let [deviation, excess] = [0, 0];
    for (const runs of this.departures) {
      for (let at = 2; at < runs.length; at++) {
        const [first, second, third] = [runs[at - 2]!, runs[at - 1]!, runs[at]!];
        if (vehicleOf[first.id] === NONE || vehicleOf[second.id] === NONE || vehicleOf[third.id] === NONE) continue;
        const late = (run: Step): Seconds => times[departureOf(run.id)]! - run.dueDeparture;
        deviation += Math.abs(late(first) + late(third) - 2 * late(second));
      }
    }
    for (const arrivals of this.arrivals) {
      this.eachInterval(arrivals, course, vehicleOf, times, (_earlier, _later, over) => (excess += Math.max(0, over)));
    }
    return (weights.headwayDeviation * deviation + weights.headwayExcess * excess) / 60;
  }

  /** Tells of each interval that has a standard, with how far it is over that. The first has no earlier run. */
  eachInterval(
    { runs, gauge }: Arrivals,
    { steps }: Course,
    vehicleOf: Int32Array,
    times: Int32Array,
    tell: (earlier: number, later: number, over: Seconds) => void,
  ): void {
    const { now } = this.traffic.problem.situation;
    const timeOf = (at: number): Seconds => times[arrivalOf(runs[at]!.id)]!;
    const made: number[] = [];
    for (let at = 0; at < runs.length; at++)
      if (vehicleOf[runs[at]!.id] !== NONE && steps[runs[at]!.id]!.stops) made.push(at);
    made.sort((a, b) => timeOf(a) - timeOf(b));

    let [earlier, last] = [NONE, gauge?.last ? gauge.last - now : null];
    for (const at of made) {
      const [{ id, dueArrival }, time] = [runs[at]!, timeOf(at)];
      if (gauge) {
        const standard = last === null ? 0 : Math.max(standardAt(gauge, now + last), standardAt(gauge, now + time));
        if (standard > 0) tell(earlier, id, time - last! - standard);
      } else if (last === null) tell(NONE, id, time - runs[0]!.dueArrival);
      else if (at > 0) tell(earlier, id, time - last - (dueArrival - runs[at - 1]!.dueArrival));
      [earlier, last] = [id, time];
    }
  }
}

function standardAt({ standards }: GaugeReading, time: number): Seconds {
  return standards.find(({ start, end }) => start <= time && time < end)?.interval ?? 0;
}
