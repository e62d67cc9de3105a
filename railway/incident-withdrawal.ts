import { FieldError, inField } from './field-error.ts';
import type { IncidentReport } from './incident-report.ts';
import type { Withdrawal } from './incident.ts';
import { InputError } from './input-error.ts';
import type { Network, PlaceIndex } from './network.ts';
import { findPlace, label } from './places.ts';
import { parseDuration, type Seconds } from './time.ts';

const SLOWNESS = { usual: '2', least: 1, most: 10 };
const COUPLING = { usual: '5m', most: 4 * 3600 };
const PLACES_LISTED = 8;

/** How a failed train is taken out of service, or nothing if it resumes. */
export function withdrawalFrom(network: Network, report: IncidentReport): Withdrawal | undefined {
  const { ending = 'resumes', to, slowness = SLOWNESS.usual, coupling = COUPLING.usual } = report;
  if (ending !== 'pushed' && report.coupling !== undefined) {
    throw new FieldError(['coupling'], '"coupling" is for a train with "ending: pushed"');
  }
  if (ending === 'resumes') {
    const stray = (['to', 'slowness'] as const).find((field) => report[field] !== undefined);
    if (stray) throw new FieldError([stray], `"${stray}" is for a train with "ending: limps" or "ending: pushed"`);
    return undefined;
  }
  return {
    ending,
    to: to === undefined ? null : inField(['to'], () => stablingAt(network, to)),
    slowness: inField(['slowness'], () => slownessOf(slowness)),
    couplingTime: ending === 'pushed' ? inField(['coupling'], () => couplingTimeOf(coupling)) : 0,
  };
}

function stablingAt(network: Network, name: string): PlaceIndex {
  const place = findPlace(network, name);
  if (place.stabling > 0) return place.index;
  const others = network.places.filter(({ stabling }) => stabling > 0).slice(0, PLACES_LISTED);
  const hint = others.length > 0 ? `; there is at ${others.map(label).join(', ')}` : '';
  throw new InputError(`there is no stabling at ${label(place)}${hint}`);
}

function slownessOf(written: string): number {
  const slowness = Number(written.replace(',', '.'));
  if (slowness >= SLOWNESS.least && slowness <= SLOWNESS.most) return slowness;
  throw new InputError(`"${written}" is not a slowness; write how many times longer a run takes, from 1 to 10`);
}

function couplingTimeOf(written: string): Seconds {
  const seconds = parseDuration(written);
  if (seconds <= COUPLING.most) return seconds;
  throw new InputError(`coupling takes at most 4h, not "${written}"`);
}
