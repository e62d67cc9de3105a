import { cheapest, type Solution } from '../workbench.ts';
import { changed } from './change.ts';
import type { Kit } from './kit.ts';
import { estimated, type Outlook, Rematcher } from './rematch.ts';
import { stretchesOf } from './stretches.ts';

const MOST_STRETCHES = 3000;
const ROUNDS = 3;
/** As a share of the best cost, the most noise on a new link. */
const NOISE = 0.002;
const LARGEST_BATCH = 4;

const PLAIN: Outlook = { isPunctual: true, foresight: 0.5, runsEmpty: false, detours: 0, toll: () => 0 };

export interface Deal {
  /** Null if the trains would jam. */
  readonly solution: Solution | null;
  readonly work: number;
}

/**
 * Deals out all the work again in one matching, as if every train could be on time, and mends in further ones what
 * lateness that leaves. With no `scale` for its noise, it leaves nothing to chance.
 */
export function deal(kit: Kit, from: Solution, scale: number | null): Deal {
  const { bench, points, freeRun, random } = kit;
  const { driven } = freeRun;
  const batch = scale === null || random.next() < 0.5 ? from.orders.batch : 1 + random.below(LARGEST_BATCH);
  freeRun.wariness = scale === null ? 1 : random.next() ** 2;
  let outlook = scale === null ? PLAIN : drawnOutlook(kit, scale);
  let [solution, best, work]: [Solution | null, Solution | null, number] = [from, null, 0];
  for (let round = 0; solution && round < ROUNDS; round++) {
    freeRun.driven = solution;
    const all = stretchesOf(bench.traffic, points, solution);
    const rematcher: Rematcher = new Rematcher(kit, solution, { all, freed: all.slice(0, MOST_STRETCHES) }, outlook);
    const links = rematcher.relinkings();
    work += 1 + rematcher.work;
    if (links.length === 0 && round > 0) break;
    solution = bench.dispatch({ ...changed(solution.orders, estimated(freeRun, solution, links)), batch });
    best = cheapest(best, solution);
    outlook = { ...PLAIN, isPunctual: false, foresight: 1, runsEmpty: outlook.runsEmpty };
  }
  freeRun.driven = driven;
  return { solution: best, work };
}

function drawnOutlook({ random }: Kit, scale: number): Outlook {
  const noise = NOISE * scale * random.next() ** 2;
  return {
    isPunctual: true,
    foresight: 0.15 + 0.85 * random.next(),
    runsEmpty: random.next() < 0.5,
    detours: random.next() < 0.3 ? 0 : 1.3 * random.next(),
    toll: () => noise * random.next(),
  };
}
