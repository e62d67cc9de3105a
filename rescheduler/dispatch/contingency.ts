import { FreeRun } from '../search/free-run.ts';
import { withPinsKept } from '../search/pinning.ts';
import { TurningPoints } from '../search/turning-points.ts';
import { cheapest, type Solution, type Workbench } from '../workbench.ts';
import { Playbook } from './playbook.ts';

/** Where one track is open, the playbook has a page for sending every train through it, every second, and every third. */
const THROUGH_EVERY = [1, 2, 3];
const BATCHES = [1, 2, 3];

/**
 * What a controller with a playbook does: turn trains at the nearest places on both sides of an obstruction, or work a
 * thinned service past it in batches, whichever page does best. Null if no page has a move to offer that can be driven.
 */
export function contingency(bench: Workbench, held: Solution): Solution | null {
  const [freeRun, points] = [new FreeRun(bench), new TurningPoints(bench)];
  const page = (throughEvery: number): Playbook => new Playbook(bench, freeRun, points).play(throughEvery);
  const turning = page(Infinity);
  let best = drive(bench, turning, held.orders.batch);
  for (const playbook of turning.couldGoRound ? THROUGH_EVERY.map(page) : []) {
    best = cheapest(best, ...BATCHES.map((batch) => drive(bench, playbook, batch)));
  }
  const pinned = withPinsKept(bench, best ?? held);
  return pinned === held ? null : pinned;
}

/** Moves that are sound one by one may jam a turning place together; the latest are then given up. */
function drive(bench: Workbench, playbook: Playbook, batch: number): Solution | null {
  for (let kept = playbook.moves; kept > 0; kept = Math.floor(kept * 0.7)) {
    const solution = bench.dispatch({ ...playbook.ordersAfter(kept), batch });
    if (solution) return solution;
  }
  return null;
}
