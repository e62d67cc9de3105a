import type { Decoded } from '../../connectors/feeds/decoder.ts';
import { groupBy } from '../../railway/collections.ts';
import type { CloudEvent, Rejection } from '../../railway/events.ts';
import type { Forecast } from '../../railway/forecast.ts';
import { metresBetween, type Position } from '../../railway/geo.ts';
import type { Railway } from '../../railway/railway.ts';
import { formatDuration, formatInstant, type Instant, type Seconds } from '../../railway/time.ts';
import { nearestTrip } from '../../railway/timetable/trip-names.ts';
import { count, figure } from '../format.ts';
import type { RunReport } from '../loop.ts';

const SAMPLE = 20_000;
const LEAST_MATCH_RATE = 0.8;
const FAR_METRES = 20_000;
const SLOW: Seconds = 120;
const OFF_CLOCK: Seconds = 25 * 60;

/** The refusals that are a fault of the set-up, if they are most of a feed. */
const REMEDIES: Readonly<Record<string, string>> = {
  'unmapped-circuit': "Give a map of the circuits with --circuits, or as circuits.csv in the railway's folder.",
  'unmapped-berth': 'Give --smart and --corpus, or a map of the berths with --circuits.',
  'other-place':
    "Give --corpus, and see that the railway's stop ids are TIPLOCs, three-letter codes or STANOX numbers.",
  'unknown-station': 'The feed may be of another railway, or of another edition of its timetable.',
  'stale-report': 'If its timestamps are of the last movement, set timestamps: last-movement; or else raise maxAge.',
};

export interface Finding {
  readonly isProblem: boolean;
  readonly text: string;
}

interface Report {
  readonly time: Instant;
  readonly data: Partial<Position> & { readonly train?: unknown; readonly trip?: unknown };
  readonly isTimedByHeader: boolean;
}

/** Works out, from a feed's records and what the twin made of them, what is wrong with it. */
export class Diagnosis {
  private readonly railway: Railway;
  private readonly reports: Report[] = [];
  private readonly examples = new Map<string, string>();
  private readonly routine = new Set<string>();

  constructor(railway: Railway) {
    this.railway = railway;
  }

  hear({ event, time, fault, isRoutine }: Decoded): void {
    if (isRoutine) this.routine.add(fault!.reason);
    const { type, data, timedby } = (event ?? {}) as Partial<CloudEvent> & { timedby?: string };
    if (time === null || !String(type).startsWith('train.') || !data || this.reports.length >= SAMPLE) return;
    this.reports.push({ time, data, isTimedByHeader: timedby === 'header' });
  }

  hearRefusal({ reason, message }: Rejection): void {
    if (!this.examples.has(reason)) this.examples.set(reason, message.slice(0, 200));
  }

  /** `now` is for a feed that was heard live. */
  findings(run: RunReport, forecast: Forecast, now?: Instant): Finding[] {
    const total = run.accepted + run.rejected;
    if (total === 0) return [problem('The feed sent no records.')];
    const refusals = Object.entries(run.refusals).map(([reason, times]) => {
      const isProblem = this.routine.has(reason) ? run.accepted === 0 && reason in REMEDIES : times > total / 20;
      const remedy = isProblem || times > total / 2 ? ` ${REMEDIES[reason] ?? ''}` : '';
      return {
        isProblem,
        text: `${count(times, 'record')} refused as ${reason}: ${this.examples.get(reason)}.${remedy}`.trimEnd(),
      };
    });
    const rates = run.feeds.flatMap(({ source, matchRate = null }) =>
      matchRate === null
        ? []
        : {
            isProblem: matchRate < LEAST_MATCH_RATE,
            text: `${figure(100 * matchRate)}% of the reports of "${source}" fit a trip.`,
          },
    );
    const ofReports =
      this.reports.length === 0
        ? []
        : [this.dates(), this.tripIds(), this.coordinates(), this.clock(forecast, now), this.pace(), this.timestamps()];
    return [...refusals, ...rates, ...ofReports.filter((finding) => finding !== null)];
  }

  private get time(): Instant {
    return medianOf(this.reports.map(({ time }) => time));
  }

  private dates(): Finding | null {
    const { timetable, timeZone } = this.railway;
    if (timetable.daysDuring(this.time - 3600, this.time + 3600).length > 0) return null;
    const when = formatInstant(this.time, timeZone);
    return problem(
      `The reports are from about ${when}, when no train runs. The timetable covers ${timetable.dates[0]} to ${timetable.dates.at(-1)}.`,
    );
  }

  private tripIds(): Finding | null {
    const { timetable } = this.railway;
    const named = new Map(
      this.reports.flatMap(({ data: { trip }, time }) => (typeof trip === 'string' ? [[trip, time] as const] : [])),
    );
    if (named.size === 0) return note('No report names a trip, so trains are matched by their place and time.');
    const unknown = [...named].filter(([name, time]) => !nearestTrip(timetable, { name }, time)).map(([name]) => name);
    const usual = timetable.daysDuring(this.time, this.time + 3600)[0]?.trips[0]?.id;
    if (unknown.length === 0) return null;
    const isProblem = unknown.length > (1 - LEAST_MATCH_RATE) * named.size;
    const remedy = ` The timetable's look like "${usual}". It may be of another edition; or set ignoreTrips: true.`;
    return {
      isProblem,
      text: `${unknown.length} of ${count(named.size, 'trip id')} do not run then, such as "${unknown[0]}".${isProblem && usual ? remedy : ''}`,
    };
  }

  private coordinates(): Finding | null {
    const stations = this.railway.network.places.flatMap(({ position }) => position ?? []);
    const points = this.reports
      .slice(0, 200)
      .flatMap(({ data: { lat, lon } }) => (lat === undefined || lon === undefined ? [] : { lat, lon }));
    const isFar = (point: Position): boolean => stations.every((station) => metresBetween(station, point) > FAR_METRES);
    if (stations.length === 0 || points.filter(isFar).length <= points.length / 2) return null;
    const isSwapped = points.some(({ lat, lon }) => !isFar({ lat: lon, lon: lat }));
    return problem(
      isSwapped ? 'Latitude and longitude are the wrong way round.' : 'Most positions are over 20 km from any station.',
    );
  }

  private clock({ trains }: Forecast, now: Instant | undefined): Finding | null {
    const latest = Math.max(...this.reports.map(({ time }) => time));
    const delays = trains.filter(({ state }) => state !== 'waiting').map(({ delaySeconds }) => delaySeconds);
    const ahead =
      now !== undefined && Math.abs(latest - now) >= OFF_CLOCK
        ? latest - now
        : delays.length >= 3
          ? medianOf(delays)
          : 0;
    if (Math.abs(ahead) < OFF_CLOCK) return null;
    const offset = `${ahead < 0 ? '-' : ''}${formatDuration(1800 * Math.round(Math.abs(ahead) / 1800))}`;
    return problem(
      `Its times are about ${offset.replace('-', '')} too ${ahead < 0 ? 'early' : 'late'}. If its clock or time zone is wrong, set clockAhead: ${offset}.`,
    );
  }

  private pace(): Finding | null {
    const gaps = [...groupBy(this.reports, ({ data }) => data.train).values()].flatMap((own) => {
      const times = [...new Set(own.map(({ time }) => time))].sort((a, b) => a - b);
      return times.slice(1).map((time, at) => time - times[at]!);
    });
    if (gaps.length === 0) return null;
    const gap = medianOf(gaps);
    return note(
      `A train is reported every ${formatDuration(gap)} or so${gap > SLOW ? ', so an incident is noticed late' : ''}.`,
    );
  }

  private timestamps(): Finding | null {
    const undated = this.reports.filter(({ isTimedByHeader }) => isTimedByHeader).length;
    return undated === 0
      ? null
      : note(`${count(undated, 'report')} took the time of their message, so an old one would pass for new.`);
  }
}

function problem(text: string): Finding {
  return { isProblem: true, text };
}

function note(text: string): Finding {
  return { isProblem: false, text };
}

function medianOf(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1]!;
}
