import { groupBy, sum } from '../collections.ts';
import type { Terms } from '../objective.ts';
import { originOf, type Move, type TripCall } from '../plan/journeys.ts';
import type { GaugeReading } from '../plan/settings.ts';
import type { Problem } from '../plan/situation.ts';
import type { Instant, Seconds } from '../time.ts';
import type { Coverage } from './coverage.ts';

export function headwayTerms(
  { network, situation }: Problem,
  coverage: Coverage,
  served: readonly Move[],
): Pick<Terms, 'headwayDeviation' | 'headwayExcess'> {
  const { gauges } = situation.settings;
  // Each keeps the order of trip keys, which breaks ties.
  const streams = [
    ...groupBy(
      coverage.owed,
      ({ call }) => network.tracks[call.track!]!.section * network.places.length + call.place,
    ).values(),
  ];
  const excess =
    gauges.length > 0
      ? sum(gauges, (gauge) => excessAtGauge(gauge, served))
      : sum(streams, (stream) => excessOverTimetable(stream, coverage));
  return { headwayDeviation: sum(streams, (stream) => deviation(stream, coverage)) / 60, headwayExcess: excess / 60 };
}

/** The second difference of lateness, which is that of the departures less that of their due times. */
function deviation(stream: readonly TripCall[], { served, isUnderWay }: Coverage): Seconds {
  const lateness = stream
    .filter((run) => originOf(run).stops && !isUnderWay(run.call))
    .sort((a, b) => originOf(a).departure - originOf(b).departure)
    .map((run) => (served.get(run.call)?.run.departure ?? NaN) - originOf(run).departure);
  // Three that include a cancelled run come to NaN, and are not counted.
  return sum(
    lateness.slice(2).entries(),
    ([index, third]) => Math.abs(third + lateness[index]! - 2 * lateness[index + 1]!) || 0,
  );
}

function excessOverTimetable(stream: readonly TripCall[], { served }: Coverage): Seconds {
  const due = stream.map(({ call }) => call).filter(({ stops }) => stops);
  due.sort((a, b) => a.arrival - b.arrival);
  const made: { arrival: Instant; interval: Seconds }[] = [];
  due.forEach((call, index) => {
    const run = served.get(call)?.run;
    if (run?.stops)
      made.push({ arrival: run.arrival, interval: call.arrival - (due[index - 1]?.arrival ?? -Infinity) });
  });
  made.sort((a, b) => a.arrival - b.arrival);
  return sum(made.entries(), ([index, { arrival, interval }]) =>
    Math.max(0, arrival - (index === 0 ? due[0]!.arrival : made[index - 1]!.arrival + interval)),
  );
}

function excessAtGauge({ place, from, standards, last }: GaugeReading, served: readonly Move[]): Seconds {
  const arrivals = served
    .filter(({ run }) => run.to === place && run.stops && from.includes(run.from))
    .map(({ run }) => run.arrival)
    .sort((a, b) => a - b);
  if (last !== null) arrivals.unshift(last);
  return sum(arrivals.slice(1).entries(), ([index, later]) => {
    const earlier = arrivals[index]!;
    const inForce = standards.filter(({ start, end }) => [earlier, later].some((time) => start <= time && time < end));
    if (inForce.length === 0) return 0;
    return Math.max(0, later - earlier - Math.max(...inForce.map(({ interval }) => interval)));
  });
}
