import type { Random } from '../../railway/random.ts';
import type { Orders } from '../orders.ts';
import type { Solution, Workbench } from '../workbench.ts';
import { Episodes, type Phase } from './episodes.ts';
import { kitFor } from './kit.ts';
import { extentOf, Reach } from './reach.ts';

/** In steps. Up to this many, a move is quick anyway, and the best plan may well reach further than the present one. */
const SMALL = 2000;
/** A reach is worth making if it has at most this share of the runs that are being searched. */
const NARROWER = 0.6;
/** The extent is looked at again whenever the cost has fallen to this share. */
const CHEAPER = 0.9;

/** Runs episodes on as little of a problem as its trouble reaches, and speaks of them in solutions for all of it. */
export class LocalSearch {
  private readonly bench: Workbench;
  private readonly random: Random;
  private reach: Reach | null = null;
  private episodes!: Episodes;
  /** The episodes' best when it was last asked for. */
  private told!: Solution;
  private costWhenMeasured!: number;

  constructor(bench: Workbench, random: Random, start: Solution) {
    this.bench = bench;
    this.random = random;
    if (!this.narrowTo(start)) this.begin(null, start);
  }

  /** How many moves here take as long as one on the whole. */
  get economy(): number {
    return this.bench.traffic.steps.length / this.searched;
  }

  step(phase: Phase): number {
    return this.episodes.step(phase);
  }

  /** Hands anything new to `consider`, which answers with the best: that one, a mended one, or an earlier one. */
  report(consider: (found: Solution | null) => Solution): void {
    const { reach, episodes } = this;
    if (episodes.best === this.told) return;
    this.told = episodes.best;
    const found = reach ? reach.widened(this.told) : this.told;
    const best = consider(found);
    if ((best.cost < CHEAPER * this.costWhenMeasured && this.narrowTo(best)) || found === best) return;
    const own = reach ? reach.narrowed(best.orders) : best;
    if (own) episodes.returnTo((this.told = own));
    else this.begin(null, best);
  }

  learnFrom(orders: Orders): void {
    const other = this.reach ? this.reach.narrowed(orders) : this.bench.dispatch(orders);
    if (other) this.episodes.learnFrom(other);
  }

  private get searched(): number {
    return (this.reach?.bench ?? this.bench).traffic.steps.length;
  }

  private narrowTo(best: Solution): boolean {
    this.costWhenMeasured = best.cost;
    const extent = this.searched > SMALL && Reach.isPossible(this.bench) && extentOf(this.bench, best);
    if (!extent || extent.runs > NARROWER * this.searched) return false;
    const reach = new Reach(this.bench, extent);
    const start = reach.narrowed(best.orders);
    if (start) this.begin(reach, start);
    return start !== null;
  }

  private begin(reach: Reach | null, start: Solution): void {
    this.reach = reach;
    this.episodes = new Episodes(kitFor(reach?.bench ?? this.bench, this.random), start);
    this.told = start;
  }
}
