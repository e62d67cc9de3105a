import type { Incident, PossibleEnd, Spread } from './incident.ts';
import type { Instant, Seconds } from './time.ts';

type Uncertain = Pick<Incident, 'kind' | 'start' | 'end' | 'outlook' | 'spread'>;

export type Spreads = Partial<Record<Incident['kind'], Spread>>;

/** The median length of each kind, in minutes. These are assumed, as is the log-logistic spread round them. */
const USUAL_MINUTES: Record<Incident['kind'], number> = {
  blockage: 22,
  'failed-train': 12,
  'slow-stretch': 45,
  'one-at-a-time': 45,
  'station-dwell': 15,
  'train-dwell': 4,
  'late-start': 8,
  'closed-station': 25,
  crowding: 15,
};
/** One in ten lasts under 0.4 of the median, and one in ten over 2.4 times it. */
const SHAPE = 2.5;
/** The mean is that of so many equally likely ends, which leaves out the far tail. */
const MEAN_OF = 15;
const LONGEST: Seconds = 24 * 3600;
/** The earliest and the latest end are those of the first and last of seven scenarios. */
const EXTREME = 1 / 14;
/** An end that is nearer than this would pass before its plan could do anything. */
const SOONEST: Seconds = 300;

export const PLAN_FOR = ['earliest', 'expected', 'latest'] as const;
export type PlanFor = (typeof PLAN_FOR)[number];

export function assumedSpread(kind: Incident['kind']): Spread {
  return { median: 60 * USUAL_MINUTES[kind], shape: SHAPE };
}

/** An incident whose end is not known goes by its railway's own past, where there is one. */
export function withSpread<Fault extends Uncertain>(incident: Fault, spreads: Spreads): Fault {
  const spread = incident.outlook && spreads[incident.kind];
  return spread ? { ...incident, spread } : incident;
}

/** The end that comes with this chance or sooner, given that the incident has lasted until `now`. */
export function endAt(incident: Uncertain, now: Instant, chance: number): Instant {
  if (!incident.outlook) return incident.end;
  const ends = endsLeft(incident, now);
  let left = chance;
  if (ends) return (ends.find(({ probability }) => (left -= probability) < 0) ?? ends.at(-1)!).end;
  const { median, shape } = incident.spread ?? assumedSpread(incident.kind);
  const survived = 1 + (Math.max(0, now - incident.start) / median) ** shape;
  const length = median * (survived / (1 - chance) - 1) ** (1 / shape);
  return Math.max(now + 1, incident.start + Math.min(LONGEST, Math.ceil(length)));
}

export function expectedEnd(incident: Uncertain, now: Instant): Instant {
  if (!incident.outlook) return incident.end;
  const ends = possibleEnds(incident, now, MEAN_OF);
  return now + Math.round(ends.reduce((sum, { end, probability }) => sum + (end - now) * probability, 0));
}

/** The ends that were stated and are still possible, however many; or else `count` equally likely ones. In order. */
export function possibleEnds(incident: Uncertain, now: Instant, count: number): PossibleEnd[] {
  const chances = Array.from({ length: count }, (_, at) => (at + 0.5) / count);
  return (
    endsLeft(incident, now) ?? chances.map((chance) => ({ end: endAt(incident, now, chance), probability: 1 / count }))
  );
}

/** The end that a plan made now is to assume. */
export function assumedEnd(incident: Uncertain, now: Instant, planFor: PlanFor = 'expected'): Instant {
  if (!incident.outlook || planFor === 'expected') return expectedEnd(incident, now);
  if (planFor === 'latest') return endAt(incident, now, 1 - EXTREME);
  return Math.max(endAt(incident, now, EXTREME), incident.outlook === 'usual' ? now + SOONEST : 0);
}

/** Null where the usual spread applies, as it does once every stated end has gone by. */
function endsLeft({ outlook, end }: Uncertain, now: Instant): PossibleEnd[] | null {
  if (!outlook) return [{ end, probability: 1 }];
  const left = outlook === 'usual' ? [] : outlook.filter((each) => each.end > now && each.probability > 0);
  const total = left.reduce((sum, { probability }) => sum + probability, 0);
  const ends = left.map((each) => ({ ...each, probability: each.probability / total }));
  return ends.length > 0 ? ends.sort((a, b) => a.end - b.end) : null;
}
