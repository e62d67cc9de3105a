import type { Solution } from '../workbench.ts';
import { Annealer } from './annealer.ts';
import { deal } from './deal.ts';
import { type Kit, scaleOf } from './kit.ts';

/** In moves: an episode ends after this long without progress, and longer the more places are in trouble. */
const PATIENCE = { least: 200, eachPlace: 0.5 };
/** Of that, what the best is given once it has been offered another solution's pieces. */
const AFTER_COMBINING = 0.2;
/** As a share of the cost. An episode that is behind the best must gain more than one that leads. */
const PROGRESS = { leading: 0.0005, behind: 0.01 };
/** Of the episodes, those that begin from a shaken best and from a new deal. The rest begin where the search did. */
const BEGINNINGS = { shaken: 0.45, dealt: 0.45 };
/** An episode multiplies patience and heat by up to these, so that they do not all end alike. */
const TEMPERS = { patience: 3, heat: 10 };
/** The opening ends once this many deals have not beaten the best. */
const FRUITLESS_DEALS = { usual: 6, withPassengers: 2 };

/** How far through its limit a search is. */
export type Phase = 'opening' | 'exploring' | 'polishing';

/**
 * Opens with a few deals, anneals until nothing more comes of it, and then begins again. What each episode ends with is
 * tried on the best piece by piece, so that good work in one period or place is not lost.
 */
export class Episodes {
  best: Solution;
  private readonly kit: Kit;
  private readonly annealer: Annealer;
  /** What is booked, and the start. */
  private readonly origins: readonly [Solution, Solution];
  private hasDealt = false;
  private dealsLeft: number;
  private temper = { patience: 1, heat: 1 };
  /** The best of this episode, its cost when it last made progress, and the work done since. */
  private own: Solution;
  private mark: number;
  private idle = 0;

  constructor(kit: Kit, start: Solution) {
    this.kit = kit;
    this.annealer = new Annealer(kit, start);
    this.origins = [kit.bench.dispatch(kit.bench.bookedOrders()) ?? start, start];
    this.dealsLeft = FRUITLESS_DEALS[kit.bench.costing.flows ? 'withPassengers' : 'usual'];
    this.best = this.own = start;
    this.mark = start.cost;
  }

  /** Says how much work it did. */
  step(phase: Phase): number {
    const { annealer, temper } = this;
    if (phase === 'opening' && this.dealsLeft > 0 && annealer.troubledPlaces > 0) return this.open();
    const mayStray = phase !== 'polishing';
    const patience = temper.patience * (PATIENCE.least + PATIENCE.eachPlace * annealer.troubledPlaces);
    const isOver = this.idle > patience && !annealer.hasOffers;
    if (this.own !== this.best && (isOver || !mayStray))
      this.combine(this.best, this.own, patience * (1 - AFTER_COMBINING));
    else if (isOver && mayStray) return this.beginAgain();

    const work = annealer.step(mayStray ? temper.heat * Math.max(0, 1 - this.idle / patience) ** 2 : 0);
    const { solution } = annealer;
    this.idle += work;
    if (solution.cost < this.own.cost) this.own = solution;
    if (solution.cost < this.best.cost) this.best = solution;
    const progress = PROGRESS[this.own === this.best ? 'leading' : 'behind'] * scaleOf(this.kit.bench, this.own);
    if (this.own.cost < this.mark - progress) [this.mark, this.idle] = [this.own.cost, 0];
    return work;
  }

  /** Takes what is good in another search's best. An episode that is following another lead is left to do so. */
  learnFrom(other: Solution): void {
    const isLeading = this.own === this.best;
    const [better, worse] = other.cost < this.best.cost ? [other, this.best] : [this.best, other];
    this.best = better;
    if (isLeading) this.combine(better, worse, better === other ? 0 : this.idle);
  }

  /** Takes this for its best, whatever it costs: the last may have been refused, or mended into this. */
  returnTo(solution: Solution): void {
    this.best = solution;
    this.beginAt(solution, this.idle);
  }

  private open(): number {
    const { bench } = this.kit;
    const { solution, work } = deal(this.kit, this.origins[0], this.hasDealt ? scaleOf(bench, this.best) : null);
    this.hasDealt = true;
    if (solution && solution.cost < this.best.cost) this.returnTo(solution);
    else this.dealsLeft--;
    return work;
  }

  private combine(better: Solution, worse: Solution, idle: number): void {
    this.beginAt(better, idle);
    this.annealer.offerPiecesOf(worse);
  }

  private beginAgain(): number {
    const { annealer, kit } = this;
    const { random, bench } = kit;
    this.temper = { patience: TEMPERS.patience ** random.next(), heat: TEMPERS.heat ** random.next() };
    annealer.favourAnew();
    annealer.beginAt(this.best);
    const [origin, chance] = [random.pick(this.origins)!, random.next()];
    let [start, work] = [origin, 1];
    if (chance < BEGINNINGS.shaken) {
      work += annealer.shake();
      start = annealer.solution;
    } else if (chance < BEGINNINGS.shaken + BEGINNINGS.dealt) {
      const dealt = deal(kit, origin, scaleOf(bench, this.best));
      [start, work] = [dealt.solution ?? origin, dealt.work];
    }
    this.beginAt(start, 0);
    if (start.cost < this.best.cost) this.best = start;
    return work;
  }

  private beginAt(solution: Solution, idle: number): void {
    this.annealer.beginAt(solution);
    [this.own, this.mark, this.idle] = [solution, solution.cost, idle];
  }
}
