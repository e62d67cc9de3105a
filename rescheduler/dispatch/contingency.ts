import { FreeRun } from '../search/free-run.ts';
import { withPinsKept } from '../search/pinning.ts';
import { TurningPoints } from '../search/turning-points.ts';
import { cheapest, type Solution, type Workbench } from '../workbench.ts';
import { Playbook } from './playbook.ts';

/** Where one track is open, the playbook has a page for each of these shares of the service going through it. */
const THROUGH = [0, 1 / 3, 1 / 2, 3 / 4, 1];
const BATCHES = [1, 2, 3];

/**
 * What a controller with a playbook does: turn trains at the nearest places on both sides of an obstruction, or work a
 * thinned service past it in batches, whichever page does best. Null if no page has a move to offer that can be driven.
 */
export function contingency(bench: Workbench, held: Solution): Solution | null {
  const [freeRun, points] = [new FreeRun(bench), new TurningPoints(bench)];
  const page = (through: number | null): Playbook => new Playbook(bench, freeRun, points).play(through);
  const turning = page(null);
  const pages = [turning, ...(turning.couldGoRound ? THROUGH.map(page) : [])];
  const solutions = pages.flatMap((playbook) =>
    (playbook === turning ? [held.orders.batch] : BATCHES).flatMap((batch) =>
      [...new Set([playbook.moves, playbook.movesBeforeRegulating])].map((moves) =>
        drive(bench, playbook, moves, batch),
      ),
    ),
  );
  const pinned = withPinsKept(bench, cheapest(...solutions) ?? held);
  return pinned === held ? null : pinned;
}

/** Moves that are sound one by one may jam a turning place together; the latest are then given up. */
function drive(bench: Workbench, playbook: Playbook, moves: number, batch: number): Solution | null {
  for (let kept = moves; kept > 0; kept = Math.floor(kept * 0.7)) {
    const solution = bench.dispatch({ ...playbook.ordersAfter(kept), batch });
    if (solution) return solution;
  }
  return null;
}
