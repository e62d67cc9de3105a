import { DATA_SCHEMAS, type CloudEvent, type PlanSolved, type Rejection } from '../../railway/events.ts';
import type { IncidentSummary } from '../../railway/incident-summary.ts';
import type { CallRecord, CallsRecorded } from '../../railway/kpis/call-record.ts';
import type { ServiceKpis } from '../../railway/kpis/kpis.ts';
import type { PlanDocument } from '../../railway/plan/document.ts';
import { addDays, parseInstant, type ServiceDate } from '../../railway/time.ts';
import type { StoredEvent } from '../stream/stream.ts';

/** A refusal comes before its event and a plan before its decision, so that no view shows half of the pair. */
export const KEPT_TOPICS = ['rejected', 'journal', 'plans', 'incidents', 'calls', 'kpis'] as const;
export type KeptTopic = (typeof KEPT_TOPICS)[number];

/** Whose rows these are. */
export interface Origin {
  /** A simulation has a name of its own, so that no filter or total of a real railway can take it in. */
  readonly railway: string;
  readonly mode: 'live' | 'replayed' | 'simulated';
  /** Tells one journal from another, whose offsets and request numbers begin again. */
  readonly log: string;
  readonly timeZone: string;
  readonly isServed?: boolean;
}

export interface Row {
  readonly table: string;
  readonly values: object;
  /** The service days whose figures it may change. */
  readonly days?: readonly ServiceDate[];
}

/** Added to a row's offset to give its version: `unobserved` replaces no observation, and a replay nothing that was served. */
const [OBSERVED, SERVED] = [2 ** 49, 2 ** 48];
/** ClickHouse's times run from 1970 to 2106. */
const LAST_TIME = 2 ** 32 - 1;
const MOST_DAYS = 62;

/** An id can come again. */
export function incidentKey(id: string, confirmedAt: string): string {
  return `${id}@${confirmedAt}`;
}

export function rowsFrom(topic: KeptTopic, { offset, event }: StoredEvent, origin: Origin): Row[] {
  const write = new RowWriter(origin, offset, event);
  if (topic === 'rejected') return [write.rejection(event.data as Rejection)];
  if (topic === 'calls') return (event.data as CallsRecorded).calls.map((call) => write.call(call));
  if (topic === 'kpis') return [write.kpis(event.data as ServiceKpis)];
  if (topic === 'plans') {
    const [plan, request = event.id] = [event.data as PlanDocument, event.subject];
    return [write.plan(request, plan, 1), write.decision(request, plan.revision?.reason ?? '')];
  }
  if (topic === 'journal') {
    if (event.type !== 'plan.solved')
      return DATA_SCHEMAS.has(event.type) || event.type === 'action.taken' ? [write.event()] : [];
    const { request, plan } = (event as PlanSolved).data;
    return [write.plan(request, plan, 0)];
  }
  if (event.type.startsWith('incident.')) return write.incident(event.data as IncidentSummary);
  const { request, reason } = event.data as { request?: string; reason: string };
  return request === undefined || event.type === 'plan.proposed' ? [] : [write.decision(request, reason)];
}

class RowWriter {
  private readonly origin: Origin;
  private readonly version: number;
  private readonly stored: CloudEvent;

  constructor(origin: Origin, offset: number, stored: CloudEvent) {
    this.origin = origin;
    this.version = (origin.isServed ? SERVED : 0) + offset;
    this.stored = stored;
  }

  event(): Row {
    const { source, id, type, time, data } = this.stored;
    const { train, station } = data as { train?: unknown; station?: unknown };
    const named = {
      train: typeof train === 'string' ? train : '',
      station: typeof station === 'string' ? station : '',
    };
    return this.row('event_rows', { time: this.time(time), source, id, type, ...named, data: JSON.stringify(data) });
  }

  rejection({ reason, message, input, file, line }: Rejection): Row {
    // Only what the twin refuses is in the journal, and has a subject.
    const journalled = this.stored.subject !== undefined;
    const [source = '', id = ''] = JSON.parse(this.stored.subject ?? '[]') as string[];
    return this.row('rejection_rows', {
      key: `${this.origin.log}/${this.stored.id}`,
      time: this.time(this.stored.time),
      origin: file === undefined ? '' : `${file}:${line}`,
      ...{ reason, message, input, journalled, source, id },
    });
  }

  call({ serviceDate: day, trip, call, line, station, destination, metres, status, ...record }: CallRecord): Row {
    const values = {
      ...{ day, trip, call, line, station, destination, metres, status },
      log: this.origin.log,
      start_time: record.startTime,
      station_name: record.stationName,
      from_place: record.from,
      hour: Number(record.timetabled.slice(11, 13)),
      timetabled: this.time(record.timetabled),
      planned: this.time(record.planned),
      plan: record.plan === null ? '' : this.planKey(record.plan),
      actual: this.time(record.actual),
      version: (status === 'unobserved' ? 0 : OBSERVED) + this.version,
    };
    return { ...this.row('call_rows', values), days: [day] };
  }

  incident(incident: IncidentSummary): Row[] {
    const { id, kind, state, declared, cause, stations, trains, regained, note, reference, evidence } = incident;
    const {
      place = stations.join(' – '),
      lines = [],
      tracks = [],
      excluded = false,
      amendments,
      mergedInto,
      confirmedAt,
    } = incident as Partial<IncidentSummary>;
    if (!confirmedAt) return [];
    const day = incident.start.slice(0, 10);
    const values = {
      ...{ id, kind, state, declared, cause, place, stations, lines, trains, day, regained, excluded, note, reference },
      ...{ tracks, evidence: evidence.map((each) => (typeof each === 'string' ? each : each.text)), amendments },
      key: incidentKey(id, confirmedAt),
      log: this.origin.log,
      told_at: this.time(this.stored.time),
      merged_into: mergedInto ? incidentKey(mergedInto.id, mergedInto.confirmedAt) : '',
      start: this.time(incident.start),
      detected_at: this.time(incident.detectedAt),
      confirmed_at: this.time(confirmedAt),
      cleared_at: this.time(incident.clearedAt),
      closed_at: this.time(incident.closedAt),
    };
    const [last, days] = [(incident.closedAt ?? this.stored.time).slice(0, 10), new Array<ServiceDate>()];
    for (let each = last; each >= addDays(day, -1) && days.length < MOST_DAYS; each = addDays(each, -1))
      days.push(each);
    return [{ ...this.row('incident_rows', values), days }];
  }

  /** The plan as it was adopted, which is retimed, replaces the plan as it was solved. */
  plan(request: string, plan: PlanDocument, version: 0 | 1): Row {
    const { policy, score, gain, kpis } = plan;
    return this.row('plan_rows', {
      plan: this.planKey(request),
      policy,
      incidents: plan.incidents.map(({ id }) => id),
      until: this.time(plan.window.until),
      instructions: plan.instructions.length,
      objective: score.objective,
      hold_objective: gain.hold.objective,
      passenger_delay: score.terms.passengerDelay,
      hold_passenger_delay: gain.hold.terms.passengerDelay,
      demand: plan.passengers?.demand ?? '',
      cancelled_runs: kpis.cancelledRuns,
      recovered_at: this.time(kpis.recoveredAt),
      search_seconds: plan.search.seconds,
      document: JSON.stringify(plan),
      version,
    });
  }

  decision(request: string, reason: string): Row {
    const { type, time } = this.stored;
    const decision = type.slice('plan.'.length);
    return this.row('decision_rows', {
      plan: this.planKey(request),
      decision,
      reason,
      day: time.slice(0, 10),
      time: this.time(time),
    });
  }

  kpis(kpis: ServiceKpis): Row {
    return this.row('kpi_rows', {
      time: this.time(this.stored.time),
      arrivals: kpis.arrivals,
      punctuality: kpis.punctuality,
      on_time: kpis.onTime,
      excess_wait_minutes: kpis.excessWaitMinutes,
      cancelled_runs: kpis.cancelledRuns,
      delay_minutes: kpis.delayMinutes,
      data: JSON.stringify(kpis),
    });
  }

  private row(table: string, values: object): Row {
    const { railway, mode } = this.origin;
    return { table, values: { railway, mode, version: this.version, ...values } };
  }

  private planKey(request: string): string {
    return `${this.origin.log}/${request}`;
  }

  private time(text: string | null): number | null {
    if (text === null) return null;
    // Before its first event the twin's clock stands at 0, which is 1969 west of Greenwich.
    return text < '1970' ? 0 : Math.max(0, Math.min(LAST_TIME, parseInstant(text, this.origin.timeZone)));
  }
}
