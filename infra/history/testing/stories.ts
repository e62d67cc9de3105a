import { ownEvent, type CloudEvent, type Topic } from '../../../railway/events.ts';
import type { IncidentSummary } from '../../../railway/incident-summary.ts';
import type { CallRecord } from '../../../railway/kpis/call-record.ts';
import type { StreamView } from '../../stream/stream.ts';

export const DAY = '2026-03-02';

/** So many minutes after 08:00. */
export function at(minutes: number): string {
  return `${new Date(Date.parse(`${DAY}T08:00Z`) + 60_000 * minutes).toISOString().slice(0, 19)}+01:00`;
}

/** A trip's arrival at one stop. `late` is in minutes, or says why there was none. */
export function call(due: number, late: number | CallRecord['status'], more: Partial<CallRecord> = {}): CallRecord {
  const fate =
    typeof late === 'number'
      ? ({ actual: at(due + late), status: 'reported' } as const)
      : { actual: null, status: late };
  return {
    ...{
      serviceDate: DAY,
      trip: `t${due}`,
      startTime: '08:00:00',
      call: 1,
      line: 'red',
      station: 'B',
      stationName: 'B',
    },
    ...{ from: 'A', destination: false, runs: 1, metres: 1000, timetabled: at(due), planned: null, plan: null },
    ...fate,
    ...more,
  };
}

export function incident(
  id: string,
  [start, cleared, closed]: readonly [number, number, number],
  more: Partial<IncidentSummary> = {},
): IncidentSummary {
  return {
    ...{
      id,
      kind: 'blockage',
      cause: 'unattributed',
      state: 'closed',
      declared: true,
      regained: true,
      excluded: false,
    },
    ...{ stations: ['A', 'B'], place: 'A – B', tracks: [], lines: ['red'], trains: [], evidence: [], amendments: [] },
    ...{ start: at(start), detectedAt: at(start), confirmedAt: at(start), expectedEnd: at(cleared), mergedInto: null },
    ...{ clearedAt: at(cleared), closedAt: at(closed) },
    ...more,
  };
}

/** A stream that a test writes by hand. */
export class Story implements StreamView {
  private readonly topics = new Map<Topic, CloudEvent[]>();

  add(topic: Topic, ...events: CloudEvent[]): this {
    this.topics.set(topic, [...(this.topics.get(topic) ?? []), ...events]);
    return this;
  }

  calls(...calls: CallRecord[]): this {
    return this.add('calls', ...calls.map((each) => ownEvent('calls.recorded', '', at(0), { calls: [each] })));
  }

  incidents(...incidents: IncidentSummary[]): this {
    return this.add('incidents', ...incidents.map((each) => ownEvent('incident.revised', '', at(0), each)));
  }

  end(topic: Topic) {
    return Promise.resolve(this.topics.get(topic)?.length ?? 0);
  }

  async *read(topic: Topic, from = 0) {
    yield* (this.topics.get(topic) ?? []).map((event, offset) => ({ offset, event })).slice(from);
  }

  latestSnapshot() {
    return Promise.resolve(null);
  }
}
