import { groupBy } from '../../railway/collections.ts';
import type { Seconds } from '../../railway/time.ts';
import type { Wish } from '../../railway/traffic/router.ts';
import { departureOf, NONE, type Step } from '../../railway/traffic/step.ts';
import { wishing } from '../orders.ts';
import type { Solution, Workbench } from '../workbench.ts';

/** A train is held if the gap behind it is this much more than the one ahead, through a late or missing train. */
const UNEVEN: Seconds = 240;
const LONGEST_HOLD: Seconds = 180;
/** The second holds the trains ahead of those that the first held. */
const PASSES = 2;

/** A controller's regulation: the train ahead of a gap waits to share it, once on its trip. Null if none needs to. */
export function spacedOut(bench: Workbench, start: Solution): Solution | null {
  if (!bench.router.permissions.allows('retime')) return null;
  let solution = start;
  for (let pass = 0; pass < PASSES; pass++) {
    const holds = holdsIn(solution, bench.traffic.problem.rules.leadTime);
    solution = (holds.length > 0 && bench.dispatch(wishing(solution.orders, holds))) || solution;
  }
  return solution === start ? null : solution;
}

function holdsIn({ steps, times, vehicleOf, orders }: Solution, leadTime: Seconds): [number, Wish][] {
  const leaves = ({ id }: Step): Seconds => times[departureOf(id)]!;
  const runs = steps.filter(
    ({ id, kind, boards, carriesPassengers, fixed }) =>
      kind === 'run' && boards && carriesPassengers && !fixed && vehicleOf[id] !== NONE,
  );
  const holds = [...groupBy(runs, ({ from, to }) => `${from} ${to}`).values()].flatMap((trains) =>
    trains
      .sort((a, b) => leaves(a) - leaves(b))
      .flatMap((run, at) => {
        const [ahead, behind] = [trains[at - 1], trains[at + 1]];
        if (!ahead || !behind || leaves(run) < leadTime || orders.wishes[run.id]?.shift) return [];
        const [before, after] = [leaves(run) - leaves(ahead), leaves(behind) - leaves(run)];
        const isUpset = leaves(behind) - behind.dueDeparture >= UNEVEN || after >= 2 * before;
        return isUpset && after - before >= UNEVEN ? { run, wait: Math.min(LONGEST_HOLD, (after - before) >> 1) } : [];
      }),
  );
  return [...groupBy(holds, ({ run }) => run.call!.trip).values()].map((ofTrip) => {
    const { run, wait } = ofTrip.reduce((first, hold) => (leaves(hold.run) < leaves(first.run) ? hold : first));
    return [run.id, { shift: leaves(run) + wait - run.dueDeparture }];
  });
}
