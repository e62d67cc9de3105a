import { metrics, type Attributes, type Counter, type Histogram } from '@opentelemetry/api';

const SECONDS = { advice: { explicitBucketBoundaries: [0.25, 0.5, 1, 2, 5, 8, 11, 15, 20, 30, 60, 120] } };

const GAUGES = {
  ready: 'Whether the process is ready',
  'part.working': 'Whether a part of the process is working',
  'lag.events': 'Events that a role has yet to read',
  'clock.lag.seconds': "How far the twin's clock is behind the wall clock",
  'feed.age.seconds': "Since a feed's latest report, by the twin's clock",
  'feed.match.ratio': "The share of a feed's recent reports that fitted a trip",
  'trips.due': 'Trips that the timetable has under way',
  'open.incidents': 'Confirmed incidents that have not cleared',
  'memory.bytes': 'Memory in use',
} as const;

export type Reading = readonly [gauge: keyof typeof GAUGES, value: number, attributes: Attributes];

/** The service's metrics. Prometheus spells them with underscores. */
export class Instruments {
  readonly events: Counter;
  readonly rejections: Counter;
  readonly skipped: Counter;
  readonly plans: Counter;
  readonly missed: Counter;
  readonly solveTime: Histogram;
  readonly detectionToPlan: Histogram;

  constructor(read: () => Iterable<Reading>) {
    const meter = metrics.getMeter('turnback');
    const counter = (name: string, description: string): Counter =>
      meter.createCounter(`turnback.${name}`, { description });
    const times = (name: string, description: string): Histogram =>
      meter.createHistogram(`turnback.${name}.seconds`, { description, ...SECONDS });
    this.events = counter('events', 'Outside events, by whether they were accepted, rejected or repeated');
    this.rejections = counter('rejections', 'Rejected events, by reason');
    this.skipped = counter('feed.skipped', 'Records that a sound feed sends but that are of no use, by reason');
    this.plans = counter('plans', 'Requests for a plan, by what became of them');
    this.missed = counter('history.missed', 'Events trimmed from the log before history had them');
    this.solveTime = times('solve', 'From taking up a request to having its checked plan');
    this.detectionToPlan = times(
      'detection.to.plan',
      "From an incident's confirmation to the decision on its first plan",
    );

    const gauges = new Map(
      Object.entries(GAUGES).map(([name, description]) => [
        name,
        meter.createObservableGauge(`turnback.${name}`, { description }),
      ]),
    );
    meter.addBatchObservableCallback(
      (result) => {
        for (const [name, value, attributes] of read()) result.observe(gauges.get(name)!, value, attributes);
      },
      [...gauges.values()],
    );
  }
}
