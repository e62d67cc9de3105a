import { groupBy } from '../../railway/collections.ts';
import type { Pinning } from '../../railway/traffic/pin-costs.ts';
import type { Wish } from '../../railway/traffic/router.ts';
import { departureOf, NONE } from '../../railway/traffic/step.ts';
import { wishing } from '../orders.ts';
import { cheapest, type Solution, type Workbench } from '../workbench.ts';

/** Keeps each pin that a wish can keep, where that does not jam the trains. The search sees to those on paths. */
export function withPinsKept(bench: Workbench, start: Solution): Solution {
  let best = start;
  for (const pinnings of groupBy(bench.costing.pins.all, ({ pin }) => pin).values()) {
    const attempt = (some: readonly Pinning[]): boolean => {
      const changes = some.flatMap((pinning) => wishesFor(bench, best, pinning));
      const before = best;
      if (changes.length > 0) best = cheapest(best, bench.dispatch(wishing(best.orders, changes)))!;
      return best !== before;
    };
    if (!attempt(pinnings) && pinnings.length > 1) {
      for (const ofTrip of groupBy(pinnings, ({ step }) => step.call!.trip).values()) attempt(ofTrip);
    }
  }
  return best;
}

function wishesFor(
  { router, traffic }: Workbench,
  solution: Solution,
  { pin, step, other }: Pinning,
): [number, Wish][] {
  const ways = router.waysOf(step);
  switch (pin.decision) {
    case 'stop':
      return [[step.id, { stops: pin.must }]];
    case 'platform': {
      const way = ways.find(({ platform }) => pin.must === (platform === pin.platform));
      return way && (way !== step || solution.orders.wishes[step.id])
        ? [[step.id, { platform: way.platform ?? undefined }]]
        : [];
    }
    case 'single-line': {
      const way = pin.must ? ways.find(({ singleLine }) => singleLine) : step;
      return way ? [[step.id, { track: way.track!.index, platform: undefined }]] : [];
    }
    case 'hold':
      return pin.must
        ? [[step.id, { shift: Math.max(0, pin.until - traffic.problem.situation.now - step.dueDeparture) }]]
        : [];
    case 'ahead': {
      if (!other || solution.vehicleOf[step.id] === NONE || solution.vehicleOf[other.id] === NONE) return [];
      const [first, second] = pin.must ? [step, other] : [other, step];
      return [[second.id, { shift: Math.max(0, solution.times[departureOf(first.id)]! + 1 - second.dueDeparture) }]];
    }
    default:
      return [];
  }
}
