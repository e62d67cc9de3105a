import { groupBy } from './collections.ts';
import type { Incident, Spread } from './incident.ts';
import { assumedSpread, type Spreads } from './incident-outlook.ts';
import type { Seconds } from './time.ts';

/** The assumed spread counts as this many incidents, so that one or two odd ones move it little. */
const ASSUMED_WEIGHT = 5;
/** The logarithm of a log-logistic length has this standard deviation, divided by the shape. */
const DEVIATION = Math.PI / Math.sqrt(3);
const SHAPES = { least: 1.2, most: 10 };

export interface PastIncident {
  readonly kind: Incident['kind'];
  readonly seconds: Seconds;
}

/** How long each kind lasts on this railway, by the mean and variance of the logarithms of its past lengths. */
export function learnSpreads(past: readonly PastIncident[]): Spreads {
  const byKind = groupBy(
    past.filter(({ seconds }) => seconds > 0),
    ({ kind }) => kind,
  );
  const kinds = [...byKind.keys()].sort();
  return Object.fromEntries(kinds.map((kind) => [kind, fitted(assumedSpread(kind), byKind.get(kind)!)]));
}

function fitted(assumed: Spread, past: readonly PastIncident[]): Spread {
  const logs = past.map(({ seconds }) => Math.log(seconds));
  const blend = (prior: number, values: readonly number[]): number =>
    values.reduce((sum, value) => sum + value, ASSUMED_WEIGHT * prior) / (ASSUMED_WEIGHT + values.length);
  const mean = blend(Math.log(assumed.median), logs);
  const variance = blend(
    (DEVIATION / assumed.shape) ** 2,
    logs.map((log) => (log - mean) ** 2),
  );
  const shape = Math.min(SHAPES.most, Math.max(SHAPES.least, DEVIATION / Math.sqrt(variance)));
  return { median: Math.max(1, Math.round(Math.exp(mean))), shape: Math.round(shape * 100) / 100 };
}
