import { FreeRun } from '../search/free-run.ts';
import { withPinsKept } from '../search/pinning.ts';
import { TurningPoints } from '../search/turning-points.ts';
import { cheapest, type Solution, type Workbench } from '../workbench.ts';
import { Playbook } from './playbook.ts';

/** Where one track is open, the playbook has a page for each of these shares of the service going through it. */
const THROUGH = [0, 1 / 3, 1 / 2, 3 / 4, 1];
const BATCHES = [1, 2, 3, 5, 8];

/**
 * What a controller with a playbook does: turn trains at the nearest places on both sides of an obstruction, or work a
 * thinned service past it in batches, whichever page does best. Null if none does better than holding.
 */
export function contingency(bench: Workbench, held: Solution): Solution | null {
  const [freeRun, points] = [new FreeRun(bench), new TurningPoints(bench)];
  const page = (through: number | null): Playbook => new Playbook(bench, freeRun, points).play(through);
  const turning = page(null);
  const solutions = [
    regulatedOrNot(bench, turning, held.orders.batch),
    ...(turning.couldGoRound ? THROUGH.map((share) => inBatches(bench, page(share))) : []),
  ];
  const pinned = withPinsKept(bench, cheapest(held, ...solutions)!);
  return pinned === held ? null : pinned;
}

/** Batches are made larger for as long as that helps. */
function inBatches(bench: Workbench, playbook: Playbook): Solution | null {
  let best: Solution | null = null;
  for (const batch of BATCHES) {
    const solution = drive(bench, playbook, playbook.movesBeforeRegulating, batch);
    if (best && cheapest(best, solution) === best) break;
    best = solution;
  }
  return best && cheapest(best, drive(bench, playbook, playbook.moves, best.orders.batch));
}

/** Swaps and cancellations that help their own trains may hinder others. */
function regulatedOrNot(bench: Workbench, playbook: Playbook, batch: number): Solution | null {
  const lengths = new Set([playbook.moves, playbook.movesBeforeRegulating]);
  return cheapest(...[...lengths].map((moves) => drive(bench, playbook, moves, batch)));
}

/** Moves that are sound one by one may jam a turning place together; the latest are then given up. */
function drive(bench: Workbench, playbook: Playbook, moves: number, batch: number): Solution | null {
  for (let kept = moves; kept > 0; kept = Math.floor(kept * 0.7)) {
    const solution = bench.dispatch({ ...playbook.ordersAfter(kept), batch });
    if (solution) return solution;
  }
  return null;
}
