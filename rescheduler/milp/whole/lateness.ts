import type { Seconds } from '../../../railway/time.ts';
import type { Charge } from '../../../railway/traffic/cost.ts';
import { type Programme, scaled, type Sum, sumOf } from '../programme.ts';

/** The time of something that may not happen, and is then 0. */
export interface Share {
  readonly made: Sum;
  readonly time: Sum;
  readonly soonest: Seconds;
  readonly latest: Seconds;
}

/** Less than this between a cost and its straight lines is rounding. */
const ROUNDING = 1e-7;

/** Charges the straight lines, and the jump that `exactly` makes wherever one of them begins at a threshold. */
export function chargeLateness(
  programme: Programme,
  { made, time, soonest, latest }: Share,
  charges: readonly Charge[],
  exactly: (time: Seconds) => number,
): void {
  const priceOf = (some: readonly Charge[]): number => some.reduce((sum, { price }) => sum + price, 0);
  for (const after of new Set(charges.map((charge) => charge.after))) {
    if (after > latest) continue;
    const price = priceOf(charges.filter((charge) => charge.after === after));
    const jump = exactly(after) - exactly(after - 1) - priceOf(charges.filter((charge) => charge.after < after));
    const late = [...time, ...scaled(made, -after)];
    if (after <= soonest) {
      programme.charge(late, price);
      if (jump > ROUNDING) programme.charge(made, jump);
      continue;
    }
    programme.atLeast(sumOf([programme.continuous(0, Infinity, 0, price)]), late);
    if (jump > ROUNDING) programme.atLeast([[programme.binary(false, jump), latest - after + 1]], [...late, ...made]);
  }
}
