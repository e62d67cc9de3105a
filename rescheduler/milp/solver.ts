import loadHighs, { type Highs } from 'highs';
import type { Budget } from '../budget.ts';
import type { Programme } from './programme.ts';

/** What setting up a solve, and each column and node, count as against a work limit, where one move counts as 1. */
const WORK = { solve: 5, column: 1 / 50, node: 1 / 2 };
const FEASIBLE = 2;

export interface Answer {
  readonly values: Float64Array;
  readonly objective: number;
  readonly bound: number;
}

/** HiGHS. A solve blocks its thread, and may overrun: the deadline is enforced from outside. */
export class Solver {
  private readonly highs: Highs;

  private constructor(highs: Highs) {
    this.highs = highs;
  }

  static async load(): Promise<Solver> {
    return new Solver(await loadHighs());
  }

  /** Works until `share` of the budget is used. Null if no solution was found by then. */
  solve(programme: Programme, budget: Budget, share: number, options: { gap: number; warm: boolean }): Answer | null {
    const [numCols, numRows] = [programme.cost.length, programme.rowLower.length];
    const { rowStarts: starts, columns: indices, coefficients: values } = programme;
    const data = {
      numCols,
      numRows,
      colCost: programme.cost,
      colLower: programme.lower,
      colUpper: programme.upper,
      rowLower: programme.rowLower,
      rowUpper: programme.rowUpper,
      integrality: programme.integer,
      matrix: { format: 'csr' as const, numCols, numRows, starts, indices, values },
    };
    const limit = budget.until(share);
    return this.highs.withModel(data, (model) => {
      model.options.set({
        output_flag: false,
        mip_rel_gap: options.gap,
        // The search around the solver supplies heuristics; these cost more than they find on models so small.
        mip_heuristic_run_feasibility_jump: false,
        mip_heuristic_run_rins: false,
        mip_heuristic_run_rens: false,
        mip_heuristic_run_root_reduced_cost: false,
        mip_allow_restart: false,
        mip_detect_symmetry: false,
        ...('work' in limit
          ? { mip_max_nodes: Math.max(1, Math.min(2 ** 30, Math.floor(limit.work / WORK.node))) }
          : { time_limit: Math.max(0.01, limit.seconds) }),
      });
      if (options.warm) model.setSolution({ colValue: programme.start });
      model.run();
      const nodes = Math.max(0, Number(model.info.get('mip_node_count')));
      budget.spend(WORK.solve + WORK.column * numCols + WORK.node * nodes);
      // Stopped before it has any solution, HiGHS still offers a vector of zeros.
      if (model.info.get('primal_solution_status') !== FEASIBLE) return null;
      const objective = model.getObjectiveValue();
      const bound = programme.integer.includes(1) ? Number(model.info.get('mip_dual_bound')) : objective;
      return { values: model.getSolution().colValue, objective, bound };
    });
  }
}
