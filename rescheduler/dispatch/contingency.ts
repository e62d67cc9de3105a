import { isForPassengers } from '../passengers/pricing.ts';
import { FreeRun } from '../search/free-run.ts';
import { TurningPoints } from '../search/turning-points.ts';
import { cheapest, type Solution, type Workbench } from '../workbench.ts';
import { Commitment } from './commitment.ts';
import type { Pace } from './pace.ts';
import { type Play, Playbook } from './playbook.ts';

/** Where one track is open, the playbook has a page for each of these shares of the service going through it. */
const THROUGH = [0, 1 / 3, 1 / 2, 3 / 4, 1];
const BATCHES = [1, 2, 3, 5, 8];
/** In seconds. If a page asks too much of the controller at once, the trains that move sooner than this are left alone. */
const BREATHERS = [90, 180, 360];

export const USUAL_PLAY: Play = { through: null, dropsRoundTrips: true, afresh: false };

export interface Page {
  readonly play: Play;
  readonly solution: Solution;
}

/**
 * What a controller with a playbook can do: turn trains at the nearest places on both sides of an obstruction, or work a
 * thinned service past it in batches. Each is tried from the plan in force and afresh.
 */
export function pagesOf(bench: Workbench, held: Solution, pace?: Pace): Page[] {
  const [freeRun, points] = [new FreeRun(bench), new TurningPoints(bench)];
  let couldGoRound = false;
  const page = (play: Play): Page[] => {
    for (const breather of [null, ...BREATHERS]) {
      const commitment = breather === null ? undefined : new Commitment(held, breather);
      const playbook = new Playbook(bench, freeRun, points, commitment).play(play);
      if (play.afresh && !playbook.tookBack) return [];
      couldGoRound ||= playbook.couldGoRound;
      const driven = driveAs(play, bench, playbook, held.orders.batch);
      const solution = driven && pace ? pace.keptTo(bench, driven, held) : driven;
      if (solution || !driven) return solution ? [{ play, solution }] : [];
    }
    return [];
  };
  return [false, true].flatMap((afresh) => {
    const usual = { ...USUAL_PLAY, afresh };
    // Cancelling to regain the timetable suits the operator, but passengers may be better off on late trains.
    const gentle = isForPassengers(bench.traffic.problem) ? [{ ...usual, dropsRoundTrips: false }] : [];
    const turning = [usual, ...gentle].flatMap(page);
    return [...turning, ...(couldGoRound ? THROUGH.flatMap((through) => page({ ...usual, through })) : [])];
  });
}

/** What a page makes of the time after a commitment ends. */
export function recourses(bench: Workbench, commitment: Commitment, { play, solution }: Page): Solution[] {
  const playbook = new Playbook(bench, new FreeRun(bench), new TurningPoints(bench), commitment);
  playbook.play({ ...play, afresh: true });
  const lengths = [...new Set([playbook.moves, playbook.movesBeforeRegulating])];
  const played = lengths.map((moves) => drive(bench, playbook, moves, solution.orders.batch));
  return [bench.dispatch(commitment.orders), ...played].filter((each) => each !== null);
}

function driveAs(
  { through, dropsRoundTrips }: Play,
  bench: Workbench,
  playbook: Playbook,
  batch: number,
): Solution | null {
  if (through !== null) return inBatches(bench, playbook);
  if (dropsRoundTrips) return regulatedOrNot(bench, playbook, batch);
  return drive(bench, playbook, playbook.movesBeforeRegulating, batch);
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
