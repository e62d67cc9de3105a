import type { Rejection, TwinOutput } from '../../railway/events.ts';
import type { IncidentSummary } from '../../railway/incident-summary.ts';
import type { Journal } from '../loop/journal.ts';
import { newsOf } from '../news.ts';
import type { Workplace } from './workplace.ts';

/** A feed that has gone wrong would otherwise fill the log. */
const REFUSAL_LOGGED_EVERY_MS = 10_000;

const DECISIONS = ['proposed', 'rejected', 'adopted', 'declined', 'expired', 'failed'];

/** Logs and counts what one run of a twin does, once that is durable. */
export class TwinWatch {
  private readonly workplace: Workplace;
  private readonly railway: string;
  private readonly heard: TwinOutput[] = [];
  private counted = { accepted: 0, rejected: 0, repeated: 0 };
  /** When each incident was confirmed, until a plan for it has been decided on. */
  private readonly unplanned = new Map<string, number>();
  private readonly refusalLoggedAt = new Map<string, number>();

  constructor(workplace: Workplace, railway: string) {
    this.workplace = workplace;
    this.railway = railway;
    // Prometheus sees no increase in a series that begins at 1.
    for (const decision of DECISIONS) workplace.instruments.plans.add(0, { railway, decision });
  }

  hear(output: TwinOutput): void {
    if (output.topic !== 'calls' && output.topic !== 'kpis') this.heard.push(output);
  }

  report(journal: Journal): void {
    const { railway, workplace } = this;
    for (const outcome of ['accepted', 'rejected', 'repeated'] as const) {
      workplace.instruments.events.add(journal.counts[outcome] - this.counted[outcome], { railway, outcome });
    }
    this.counted = { ...journal.counts };
    for (const output of this.heard.splice(0)) {
      const { type, time, data, traceparent } = output.event;
      const news = newsOf(output, journal.railway);
      if (news !== null) workplace.log.info({ railway, type, clock: time, trace: traceparent?.slice(3, 35) }, news);
      if (output.topic === 'rejected') this.noteRefusal(data as Rejection);
      else if (type.startsWith('incident.')) this.noteIncident(type, data as IncidentSummary);
      else if (type.startsWith('plan.') && output.topic !== 'requests') this.noteDecision(type.slice('plan.'.length));
    }
  }

  private noteRefusal({ reason, message, source = '' }: Rejection): void {
    const { railway, workplace } = this;
    workplace.instruments.rejections.add(1, { railway, source, reason });
    if (Date.now() - (this.refusalLoggedAt.get(reason) ?? 0) < REFUSAL_LOGGED_EVERY_MS) return;
    this.refusalLoggedAt.set(reason, Date.now());
    workplace.log.warn({ railway, reason }, `Rejected: ${message.slice(0, 300)}`);
  }

  private noteIncident(type: string, { id, state }: IncidentSummary): void {
    if (type === 'incident.confirmed') this.unplanned.set(id, this.unplanned.get(id) ?? Date.now());
    if (state === 'closed' || state === 'dismissed') this.unplanned.delete(id);
  }

  private noteDecision(decision: string): void {
    const { railway, workplace } = this;
    workplace.instruments.plans.add(1, { railway, decision });
    if (!['proposed', 'adopted', 'declined'].includes(decision)) return;
    for (const since of this.unplanned.values())
      workplace.instruments.detectionToPlan.record((Date.now() - since) / 1000, { railway });
    this.unplanned.clear();
  }
}
