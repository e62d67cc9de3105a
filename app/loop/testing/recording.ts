import type { CloudEvent } from '../../../railway/events.ts';
import type { Railway } from '../../../railway/railway.ts';
import { formatInstant, localDate, type Instant } from '../../../railway/time.ts';

const BLOCKED = 600;

/**
 * A synthetic recording of the half hour before and the half hour after a declared blockage. It lasts ten minutes, and
 * every train stands for that long.
 */
export function blockedMorning(railway: Railway, start: Instant, between: readonly [string, string]): CloudEvent[] {
  const { timeZone, timetable, network } = railway;
  const reports: { time: Instant; type: string; data: object }[] = [
    { time: start, type: 'incident.declared', data: { incident: 'i1', kind: 'blockage', between, duration: '10m' } },
    { time: start + BLOCKED, type: 'incident.cleared', data: { incident: 'i1' } },
  ];
  const actual = (due: Instant) => (due < start ? due : due + BLOCKED);
  for (const { id: trip, duty: train, calls } of timetable.day(localDate(start, timeZone)).trips) {
    for (const [n, { place, arrival, departure }] of calls.entries()) {
      const data = { train, trip, station: network.places[place]!.id };
      if (n > 0) reports.push({ time: actual(arrival), type: 'train.arrived', data });
      if (n < calls.length - 1) reports.push({ time: actual(departure), type: 'train.departed', data });
    }
  }
  return reports
    .filter(({ time }) => Math.abs(time - start) <= 1800)
    .sort((a, b) => a.time - b.time)
    .map(({ time, type, data }, n) => ({
      specversion: '1.0',
      id: `e${n}`,
      source: 'test',
      type,
      time: formatInstant(time, timeZone),
      data,
    }));
}
