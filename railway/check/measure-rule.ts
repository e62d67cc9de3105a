import { measuresUsed } from '../plan/measures-used.ts';
import type { Fault, Subject } from './rule.ts';

/** A measure that is switched off is not used. Trains may be out of order already, so reordering is only charged. */
export function* measure({ problem, journeys, names }: Subject): Iterable<Fault> {
  const off = new Set(problem.situation.settings.measuresOff);
  off.delete('reorder');
  if (off.size === 0) return;
  for (const { measure, vehicle, describe } of measuresUsed(problem, journeys)) {
    if (!off.has(measure)) continue;
    const message = `${describe(names)}, but the measure ${measure} is switched off.`;
    yield { message, vehicles: vehicle ? [vehicle.id] : [] };
  }
}
