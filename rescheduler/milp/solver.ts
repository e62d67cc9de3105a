import loadHighs, { type Highs, type Model, type ModelData } from 'highs';
import type { Budget } from '../budget.ts';
import type { Limit } from '../request.ts';
import type { Programme } from './programme.ts';

/** What setting up a solve, and each column and node, count as against a work limit, where one move counts as 1. */
const WORK = { solve: 5, column: 1 / 50, node: 1 / 2 };
/**
 * For `solveBelow`, each column at the root and at each simplex iteration. A limit can be put only on nodes, so `node` is
 * what one is expected to take.
 */
const SEARCH_WORK = { root: 1 / 4, iteration: 1 / 8000, node: 1 / 25 };
const FEASIBLE = 2;
/** The presolve rules that try out binaries. On a model of flows they double the time and remove little. */
const PROBING = 2 ** 15 + 2 ** 16;

export interface Answer {
  readonly values: Float64Array;
  readonly objective: number;
  readonly bound: number;
}

export interface Search {
  /** Null if none was found. */
  readonly values: Float64Array | null;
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
    return this.withModel(programme, budget.until(share), WORK.node, (model) => {
      model.options.set({ mip_rel_gap: options.gap });
      if (options.warm) model.setSolution({ colValue: programme.start });
      model.run();
      budget.spend(WORK.solve + WORK.column * programme.cost.length + WORK.node * nodesOf(model));
      const values = valuesOf(model);
      if (!values) return null;
      const objective = model.getObjectiveValue();
      const bound = programme.integer.includes(1) ? Number(model.info.get('mip_dual_bound')) : objective;
      return { values, objective, bound };
    });
  }

  /** Looks only for what costs less than `cutoff`, which is the bound if nothing does. Its work grows with its size. */
  solveBelow(programme: Programme, cutoff: number, budget: Budget, share: number): Search {
    const columns = programme.cost.length;
    const limit = budget.until(share);
    // The root cannot be cut short by work.
    if ('work' in limit && limit.work < SEARCH_WORK.root * columns) return { values: null, bound: -Infinity };
    return this.withModel(programme, limit, SEARCH_WORK.node * columns, (model) => {
      model.options.set({ mip_rel_gap: 0, objective_bound: cutoff, presolve_rule_off: PROBING });
      model.run();
      const iterations = Math.max(0, Number(model.info.get('simplex_iteration_count')));
      budget.spend(WORK.solve + columns * (SEARCH_WORK.root + SEARCH_WORK.iteration * iterations));
      if (model.getModelStatus() === this.highs.constants.modelStatus.infeasible)
        return { values: null, bound: cutoff };
      const bound = Math.min(cutoff, Number(model.info.get('mip_dual_bound')));
      return { values: model.getObjectiveValue() < cutoff ? valuesOf(model) : null, bound };
    });
  }

  asMps(programme: Programme): Uint8Array {
    return this.highs.withModel(dataOf(programme), (model) => {
      model.options.set({ output_flag: false });
      return model.exportModel('mps');
    });
  }

  private withModel<Result>(
    programme: Programme,
    limit: Limit,
    nodeWork: number,
    use: (model: Model) => Result,
  ): Result {
    return this.highs.withModel(dataOf(programme), (model) => {
      model.options.set({
        output_flag: false,
        // The search around the solver supplies heuristics; these cost more than they find on models so small.
        mip_heuristic_run_feasibility_jump: false,
        mip_heuristic_run_rins: false,
        mip_heuristic_run_rens: false,
        mip_heuristic_run_root_reduced_cost: false,
        mip_allow_restart: false,
        mip_detect_symmetry: false,
        ...('work' in limit
          ? { mip_max_nodes: Math.max(1, Math.min(2 ** 30, Math.floor(limit.work / nodeWork))) }
          : { time_limit: Math.max(0.01, limit.seconds) }),
      });
      return use(model);
    });
  }
}

function dataOf(programme: Programme): ModelData {
  const [numCols, numRows] = [programme.cost.length, programme.rowLower.length];
  const { rowStarts: starts, columns: indices, coefficients: values } = programme;
  return {
    numCols,
    numRows,
    colCost: programme.cost,
    colLower: programme.lower,
    colUpper: programme.upper,
    rowLower: programme.rowLower,
    rowUpper: programme.rowUpper,
    integrality: programme.integer,
    matrix: { format: 'csr', numCols, numRows, starts, indices, values },
  };
}

function nodesOf(model: Model): number {
  return Math.max(0, Number(model.info.get('mip_node_count')));
}

/** Stopped before it has any solution, HiGHS still offers a vector of zeros. */
function valuesOf(model: Model): Float64Array | null {
  return model.info.get('primal_solution_status') === FEASIBLE ? model.getSolution().colValue : null;
}
