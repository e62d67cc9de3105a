import type { Incident } from '../../railway/incident.ts';
import type { Seconds } from '../../railway/time.ts';
import type { IncidentRecord } from '../state/incidents.ts';
import type { World } from '../world.ts';

/** A train that stands for longer than this has more than trouble with its doors or a passenger. */
export const BRIEF: Seconds = 600;

/** A train that stands between two places, with no other stuck but behind it, has failed. Its track is blocked all the same. */
export function kindOf({ fault, report, first, earlierExtents }: IncidentRecord): Incident['kind'] {
  return report === null && first?.stood === 'between' && earlierExtents.length === 0 ? 'failed-train' : fault.kind;
}

/** While a train stands at a platform, nothing tells its own trouble from a closed track. If it soon goes on, it was its own. */
export function inHindsight(world: World, incident: IncidentRecord): Incident {
  const { fault, report, first, evidence, earlierExtents } = incident;
  if (report !== null || first?.stood !== 'at' || evidence.length + earlierExtents.length > 1) return fault;
  const { trip, call } = first.run;
  const fix = world.state.trains.get(evidence[0]?.train ?? '')?.fix;
  const hasGoneOn = fix?.trip === trip && fix.call >= call;
  if (!hasGoneOn || world.now - fault.start >= BRIEF || !world.stopsAt({ trip, call: call - 1 })) return fault;
  const { id, start, cause, note, reference } = fault;
  const general = { id, trip, start, end: world.now, cause, ...(note && { note }), ...(reference && { reference }) };
  return call === 1 ? { ...general, kind: 'late-start' } : { ...general, kind: 'train-dwell', call: call - 1 };
}
