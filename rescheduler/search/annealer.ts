import type { Orders } from '../orders.ts';
import type { Solution } from '../workbench.ts';
import { type Change, changeBetween, changed, fits, keyOfChange, partsOfChange } from './change.ts';
import { Exchanges, SPANS } from './exchanges.ts';
import { type Kit, scaleOf } from './kit.ts';
import { type MoveKind, Moves } from './moves.ts';
import { Pattern } from './pattern.ts';
import { Roulette } from './roulette.ts';
import { Tabu } from './tabu.ts';

/** At a heat of 1, the mean worsening that is accepted, as a share of the cost. Needless wishes would pile up, so they get less. */
const TOLERANCE = { usual: 0.0003, amending: 0.000015 };
/** The share of the work that each kind of move gets, until it is seen what they gain. */
const PRIORS = { relink: 10, reorder: 4, amend: 2, rematch: 3 };
/** An episode multiplies or divides each of those by up to this. */
const MOST_FAVOUR = 10;
/** What gains this share of the cost is also tried on the trains of the same kind that are this many later. */
const REPEATS = { gain: 0.0005, shifts: [2, -1, 1] };
const MOST_EXCHANGES = 6;
/** A shake makes up to so many changes, in so much work, and may add this multiple of the cost. */
const SHAKE = { changes: 3, work: 50, cost: 2 };
/** In moves, a draw that finds nothing. */
const FRUITLESS = 0.1;

/** A number is a matching, over that many seconds. */
type Kind = MoveKind | (typeof SPANS)[number];

/** Simulated annealing over the vehicles' paths, the ways of their runs and the order of trains. Its methods say how much work they did. */
export class Annealer {
  private readonly kit: Kit;
  private readonly roulette: Roulette<Kind>;
  private readonly exchanges: Exchanges;
  private readonly pattern: Pattern;
  private readonly tabu = new Tabu();
  private priors: typeof PRIORS;
  /** Changes to try before any is drawn, last first. */
  private offers: Change[] = [];
  /** Those that may have something left to try on the present solution. */
  private kinds!: Map<Kind, number>;
  private current!: Solution;
  private moves!: Moves;
  /** Only what beats this is a gain, or kinds would be rewarded for undoing each other. */
  private lowest = Infinity;

  constructor(kit: Kit, start: Solution) {
    this.kit = kit;
    this.priors = this.usualPriors;
    this.roulette = new Roulette(kit.random);
    this.exchanges = new Exchanges(kit);
    this.pattern = new Pattern(kit.bench.traffic);
    this.moveTo(start);
  }

  get solution(): Solution {
    return this.current;
  }

  get hasOffers(): boolean {
    return this.offers.length > 0;
  }

  get troubledPlaces(): number {
    return this.moves.troubled.length;
  }

  /** Forgets what was tried on the solutions before. */
  beginAt(solution: Solution): void {
    this.moveTo(solution);
    this.tabu.clear();
    [this.offers, this.lowest] = [[], solution.cost];
  }

  /** Draws how far each family of moves is favoured, and forgets what they have gained. */
  favourAnew(): void {
    const drawn = (prior: number): number => prior * MOST_FAVOUR ** (2 * this.kit.random.next() - 1);
    const { relink, reorder, amend, rematch } = this.usualPriors;
    this.priors = { relink: drawn(relink), reorder: drawn(reorder), amend: drawn(amend), rematch: drawn(rematch) };
    this.roulette.forget();
  }

  offerPiecesOf(other: Solution): void {
    const { steps } = this.kit.bench.traffic;
    this.offers.push(...partsOfChange(steps, changeBetween(steps, this.current, other)));
  }

  /** Tries one move, or the several that a matching gives. With more `heat`, a worse plan is likelier to be accepted. */
  step(heat: number): number {
    const { freeRun, random, bench } = this.kit;
    const before = (this.lowest = Math.min(this.lowest, this.current.cost));
    if (this.hasOffers) return this.tryChange(this.offers.pop()!, 0);
    const kind = this.roulette.choose(this.kinds);
    if (kind === undefined) return 1;
    freeRun.wariness = random.next() ** 2;
    const work = typeof kind === 'number' ? this.rematch(kind, TOLERANCE.usual * heat) : this.tryKind(kind, heat);
    this.roulette.record(kind, Math.min(scaleOf(bench, this.current), before - this.current.cost), Math.max(1, work));
    return work;
  }

  /** Makes a few changes, nearly whatever they cost, and discourages matchings from taking them back. */
  shake(): number {
    const { bench, random } = this.kit;
    const start = this.current;
    let work = 0;
    for (let left = 1 + random.below(SHAKE.changes); left > 0 && work < SHAKE.work; work++) {
      const kind = this.roulette.chooseBlindly(this.kinds);
      if (kind === undefined) break;
      const found = typeof kind === 'number' && this.exchanges.wild(this.current, this.moves.troubled, kind);
      const exchange = found && random.pick(found.exchanges);
      const orders = found ? exchange && changed(this.current.orders, exchange) : this.moves.draw(kind as MoveKind);
      const solution = orders && bench.challenge(orders, start, SHAKE.cost * scaleOf(bench, start));
      if (found) work += found.work;
      if (!solution || solution.cost === this.current.cost) continue;
      this.moveTo(solution);
      left--;
    }
    const back = changeBetween(bench.traffic.steps, this.current, start);
    this.exchanges.charge(back, 2 * Math.max(0, this.current.cost - start.cost));
    return work;
  }

  /** A matching goes by a weight for each call, and so cannot see what a gap does to passengers. */
  private get usualPriors(): typeof PRIORS {
    return this.kit.bench.costing.flows ? { ...PRIORS, rematch: PRIORS.rematch / 4 } : PRIORS;
  }

  private moveTo(solution: Solution): void {
    const { priors } = this;
    this.current = this.kit.freeRun.driven = solution;
    this.moves = new Moves(this.kit, this.tabu, solution);
    this.kinds = new Map<Kind, number>([['reorder', priors.reorder]]);
    for (const kind of this.moves.amendments) this.kinds.set(kind, priors.amend);
    if (this.troubledPlaces === 0) return;
    this.kinds.set('relink', priors.relink);
    for (const span of SPANS) this.kinds.set(span, priors.rematch);
  }

  private tryKind(kind: MoveKind, heat: number): number {
    const orders = this.moves.draw(kind);
    if (orders)
      this.tryOrders(orders, heat * TOLERANCE[kind === 'relink' || kind === 'reorder' ? 'usual' : 'amending']);
    // A good chain may be so rare that no number of draws shows there to be none.
    else if (kind !== 'relink') this.kinds.delete(kind);
    return orders ? 1 : FRUITLESS;
  }

  private rematch(span: number, tolerance: number): number {
    const { exchanges, work: finding } = this.exchanges.around(this.current, this.moves.troubled, span);
    let work = Math.max(0.5, finding);
    if (exchanges.length > 1) {
      // Trains that are turned one by one may gain nothing until the whole queue is gone.
      const all = { links: exchanges.flatMap(({ links }) => links), wishes: exchanges.flatMap(({ wishes }) => wishes) };
      work += this.tryChange(all, tolerance);
    }
    for (const exchange of exchanges.slice(0, MOST_EXCHANGES)) {
      const before = this.current;
      if (!fits(before, exchange)) continue;
      work += this.tryChange(exchange, tolerance);
      if (this.current === before) this.exchanges.charge(exchange, -exchange.estimate);
    }
    return work;
  }

  private tryChange(change: Change, tolerance: number): number {
    if (!fits(this.current, change) || !this.tabu.take(keyOfChange(change))) return 0;
    this.tryOrders(changed(this.current.orders, change), tolerance);
    return 1;
  }

  private tryOrders(orders: Orders, tolerance: number): void {
    const { bench, random } = this.kit;
    const { current } = this;
    const scale = scaleOf(bench, current);
    const solution = bench.challenge(orders, current, -tolerance * scale * Math.log(1 - random.next()));
    // A move that changes nothing would only leave a needless change, release time or wish behind.
    if (!solution || (solution.cost === current.cost && !this.isTidier(solution))) return;
    this.moveTo(solution);
    if (solution.cost !== current.cost) this.tabu.noteChange();
    if (current.cost - solution.cost <= REPEATS.gain * scale) return;
    const change = changeBetween(bench.traffic.steps, current, solution);
    this.offers.push(...REPEATS.shifts.flatMap((trains) => this.pattern.shifted(change, trains) ?? []));
  }

  private isTidier({ orders: { next, release, wishes } }: Solution): boolean {
    const known = this.current.orders;
    const changes = (links: Int32Array): number =>
      this.kit.bench.traffic.steps.filter(({ id, booked }) => links[id] !== booked).length;
    return (
      (next === known.next || changes(next) <= changes(known.next)) &&
      release.every((time, run) => time <= known.release[run]!) &&
      wishes.every((wish, run) => !wish || wish === known.wishes[run])
    );
  }
}
