import type { RiddenLeg } from '../railway/passengers/party.ts';
import { firstEnd, type Hedging, problemIn, type Scenario, sharedUntil } from '../railway/plan/scenarios.ts';
import type { Seconds } from '../railway/time.ts';
import type { Budget } from './budget.ts';
import { Commitment } from './dispatch/commitment.ts';
import { recourses } from './dispatch/contingency.ts';
import { holdIfPossible } from './dispatch/hold.ts';
import type { Part } from './part.ts';
import { Optimiser, type Searching } from './search/optimiser.ts';
import { cheapest, type Solution, type Workbench } from './workbench.ts';

/** Besides the expected end, a plan is made for the scenario at each of these quantiles. */
const PLANNED_FOR = [0.2, 0.8];
/** Of the budget, for each of those. */
const SHARE_EACH = 0.25;

/** The playbook is a rough guess at what later plans would do, so it cannot justify losing more than this for the expected end. */
const MOST_REGRET = 0.1;

type Tools = Omit<Searching, 'pause'>;

interface Future {
  readonly scenario: Scenario;
  readonly bench: Workbench;
  /** How long the first decisions stand, if this is what happens. */
  readonly binding: Seconds;
}

/** A first stage, and what each scenario then makes of it. */
export interface Weighed {
  readonly first: Solution;
  readonly outcomes: readonly Solution[];
  readonly expected: number;
}

/**
 * Chooses the decisions that cannot wait for news. Each candidate comes from a plan for one end. In every scenario its
 * first decisions are kept and the playbook revises the rest, and the least expected cost wins.
 */
export class Hedge {
  readonly futures: readonly Future[];
  private readonly part: Part;
  private readonly scenarios: readonly Scenario[];
  private readonly legs: readonly RiddenLeg[];
  private readonly binding: Seconds;

  constructor(part: Part, scenarios: readonly Scenario[]) {
    const { problem } = part.bench.traffic;
    const { situation, rules } = problem;
    const shared = sharedUntil(situation, scenarios);
    this.part = part;
    this.scenarios = scenarios;
    this.legs = part.legs();
    this.binding = shared - situation.now + rules.leadTime;
    this.futures = scenarios.flatMap((scenario) => {
      const { bench, held } = holdIfPossible(problemIn(problem, scenario)) ?? {};
      if (!bench || !held || !hasSameSteps(bench, part.bench)) return [];
      const binding = Math.min(shared, firstEnd(scenario)) - situation.now + rules.leadTime;
      return [{ scenario, bench: part.pricedLike(bench, held, { legs: this.legs, share: scenario.demand }), binding }];
    });
  }

  /** Leaves the part's best a plan for the expected end that begins with the winner. Null if there was no time to weigh any. */
  run(budget: Budget, end: number, tools: Tools): Hedging | null {
    const { part, scenarios } = this;
    if (this.futures.length < scenarios.length || budget.used >= end) return null;
    const slice = (end - budget.used) * SHARE_EACH;
    const forExpected = this.weigh(part.best);
    if (!forExpected) return null;
    const rivals = [
      () => part.held,
      ...PLANNED_FOR.map((chance) => () => this.planFor(chance, budget, Math.min(end, budget.used + slice), tools)),
      () => part.page.solution,
    ].map((candidate) => {
      const first = budget.used < end ? candidate() : null;
      return first?.times === part.best.times ? forExpected : first && this.weigh(first);
    });
    const bench = part.priced({ legs: this.legs, share: 1 });
    const better = rivals.filter((rival): rival is Weighed => !!rival && rival.expected < forExpected.expected);
    let [winner, start] = [forExpected, bench.recosted(part.best)];
    for (const rival of better.sort((a, b) => a.expected - b.expected)) {
      const solution = this.wayOn(bench, rival.first, this.binding);
      if (!solution || !part.isSayable(bench, solution, start)) continue;
      if (part.scoreOf(part.bench.recosted(solution)) > (1 + MOST_REGRET) * part.score) continue;
      [winner, start] = [rival, solution];
      break;
    }
    const commitment = new Commitment(start, this.binding);
    const bound = bench.refitted({ allows: (orders) => commitment.isKeptBy(orders) });
    part.best = part.bench.recosted(start);
    part.take(part.bench.recosted(this.searched(bound, start, budget, end, tools)));
    return {
      scenarios,
      sharedUntil: sharedUntil(part.bench.traffic.problem.situation, scenarios),
      savedOverExpectedEnd: forExpected.expected - winner.expected,
      savedOverHolding: rivals[0] ? rivals[0].expected - winner.expected : null,
    };
  }

  /** Null if some scenario leaves no way on from it. */
  weigh(first: Solution): Weighed | null {
    const outcomes: Solution[] = [];
    let expected = 0;
    for (const { scenario, bench, binding } of this.futures) {
      const outcome = this.wayOn(bench, first, binding);
      if (!outcome) return null;
      outcomes.push(outcome);
      expected += scenario.probability * outcome.cost;
    }
    return { first, outcomes, expected };
  }

  /** What is decided by then is read from the orders as they would run here, where an incident may last longer. */
  private wayOn(bench: Workbench, first: Solution, binding: Seconds): Solution | null {
    const commitment = new Commitment(bench.plain.dispatch(first.orders) ?? first, binding);
    const solutions = recourses(bench.plain, commitment, this.part.page).map((each) => bench.recosted(each));
    return cheapest(...solutions.filter((solution) => bench.admits(solution)));
  }

  private planFor(chance: number, budget: Budget, end: number, tools: Tools): Solution | null {
    let left = chance;
    const { bench } = this.futures.find(({ scenario }) => (left -= scenario.probability) < 0) ?? this.futures.at(-1)!;
    const { held, best } = this.part;
    const start = cheapest(this.wayOn(bench, held, 0), this.wayOn(bench, best, 0));
    return start && this.searched(bench, start, budget, end, tools);
  }

  private searched(bench: Workbench, start: Solution, budget: Budget, end: number, tools: Tools): Solution {
    const optimiser = new Optimiser(bench, start, { ...tools, vet: this.part.vetting(bench), pause: () => undefined });
    optimiser.anneal(budget, end);
    return optimiser.best;
  }
}

/** Where a failed train is taken, and by which other, may depend on when it can move. */
function hasSameSteps({ traffic }: Workbench, other: Workbench): boolean {
  const [booked, theirs] = [traffic.booked(), other.traffic.booked()];
  return traffic.steps.length === other.traffic.steps.length && booked.every((next, step) => next === theirs[step]);
}
