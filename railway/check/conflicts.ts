import type { Seconds } from '../time.ts';
import type { Occupation } from './occupation.ts';
import type { Fault } from './rule.ts';

/**
 * Sweeps the uses of one resource, in order of entry, and judges every pair of vehicles in which the second enters
 * less than `reach` after the first leaves. Each use is reported against the first that it conflicts with, so that a
 * pile-up gives one message for each train and not one for each pair.
 */
export function conflicts<Use extends Occupation>(
  uses: readonly Use[],
  reach: Seconds,
  judge: (first: Use, second: Use) => Omit<Fault, 'vehicles'> | null,
): Fault[] {
  const faults: Fault[] = [];
  uses.forEach((first, index) => {
    const clear = Math.max(first.enters, first.leaves) + reach;
    for (let later = index + 1; later < uses.length && uses[later]!.enters < clear; later++) {
      const second = uses[later]!;
      const verdict = second.vehicle === first.vehicle ? null : judge(first, second);
      if (!verdict) continue;
      faults.push({ ...verdict, vehicles: [first.vehicle.id, second.vehicle.id] });
      if (!verdict.inherited) break;
    }
  });
  return faults;
}
