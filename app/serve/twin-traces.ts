import type { Attributes } from '@opentelemetry/api';
import { contextOf, traceparentOf, tracer } from '../../infra/telemetry/trace-context.ts';
import type { CloudEvent, JournalEntry, RawInput, TwinOutput } from '../../railway/events.ts';
import type { IncidentSummary } from '../../railway/incident-summary.ts';

const MOST_TRAINS = 10_000;

interface Report {
  readonly event: Pick<CloudEvent, 'source' | 'id' | 'type'>;
  readonly traceparent: unknown;
  readonly heardAt: number;
}

/**
 * One trace for each incident. A span for every report would drown the rest, so a report gets its span only once it has
 * turned out to be the last of a train that is stuck, or the one that declared an incident.
 */
export class TwinTraces {
  private readonly railway: string;
  private readonly lastReports = new Map<string, Report>();
  /** The latest span of each open incident, with the one that last had news at the end. */
  private readonly incidents = new Map<string, string | undefined>();

  constructor(railway: string) {
    this.railway = railway;
  }

  mark(entry: JournalEntry, outputs: TwinOutput[], input?: RawInput): TwinOutput[] {
    const { source, id, type } = entry;
    const report = {
      event: { source, id, type },
      traceparent: entry.traceparent ?? input?.traceparent,
      heardAt: Date.now(),
    };
    if (type.startsWith('train.')) {
      if (this.lastReports.size >= MOST_TRAINS) this.lastReports.clear();
      this.lastReports.set((entry.data as { train: string }).train, report);
    }
    return outputs.map(({ topic, event }) => {
      const traceparent = this.spanOf(event, report);
      return { topic, event: traceparent === undefined ? event : { ...event, traceparent } };
    });
  }

  private spanOf({ type, data, subject }: CloudEvent, cause: Report): string | undefined {
    if (type.startsWith('incident.')) return this.detection(type, data as IncidentSummary, cause);
    if (!type.startsWith('plan.')) return undefined;
    const attributes = { 'turnback.request': subject ?? (data as { request: string }).request, 'turnback.event': type };
    const latest = [...this.incidents.values()].at(-1);
    if (type === 'plan.requested') return this.span('request', latest, attributes);
    return this.span('publish', cause.event.type.startsWith('plan.') ? cause.traceparent : latest, attributes);
  }

  private detection(type: string, { id, kind, state, trains }: IncidentSummary, cause: Report): string | undefined {
    const stuck = cause.event.type.startsWith('incident.') ? undefined : this.lastReports.get(trains[0] ?? '');
    const parent = this.incidents.has(id) ? this.incidents.get(id) : this.reportSpan(stuck ?? cause);
    const span = this.span('detect', parent, {
      'turnback.incident': id,
      'turnback.kind': kind,
      'turnback.event': type,
    });
    this.incidents.delete(id);
    if (state !== 'closed' && state !== 'dismissed') this.incidents.set(id, span);
    return span;
  }

  private reportSpan({ event, traceparent, heardAt }: Report): string | undefined {
    const attributes = {
      'cloudevents.event_id': event.id,
      'cloudevents.event_source': event.source,
      'cloudevents.event_type': event.type,
    };
    return this.span('report', traceparent, attributes, heardAt);
  }

  private span(name: string, parent: unknown, own: Attributes, startTime?: number): string | undefined {
    const attributes = { 'turnback.railway': this.railway, ...own };
    const span = tracer.startSpan(name, { attributes, startTime }, contextOf(parent));
    span.end();
    return traceparentOf(span);
  }
}
