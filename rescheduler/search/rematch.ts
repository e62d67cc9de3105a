import { groupBy } from '../../railway/collections.ts';
import type { Seconds } from '../../railway/time.ts';
import type { Wish } from '../../railway/traffic/router.ts';
import { arrivalOf, NONE, type Step } from '../../railway/traffic/step.ts';
import { servedBefore, type Solution, type Workbench } from '../workbench.ts';
import { CANCELLED, type Change, changed, linkOf, type Relinking } from './change.ts';
import type { FreeRun } from './free-run.ts';
import type { Kit } from './kit.ts';
import { cheapestMatching, type Pairing } from './matching.ts';
import type { Stretch } from './stretches.ts';
import type { TurningPoints } from './turning-points.ts';

/** How much later than now a run may be made by giving it another vehicle, and how long one may wait for it on a platform. */
const MOST_LATER: Seconds = 900;
const MOST_IDLE: Seconds = 900;
/** For each vehicle: the runs that it is offered where it is, the other places, and the runs at each of those. */
const OFFERS = { here: 6, places: 3, there: 2 };
/** For each run that is offered, at most this many are looked at. */
const LOOKED_AT = 3;
/** In runs, how far a change of time is followed. */
const FOLLOWED = 80;
/** A stretch must be worked or cancelled. This reward sees to that, where a handover may be left out. */
const COMPULSORY = 1e9;
/** Of two links that cost the same, the present one is kept. */
const RELUCTANCE = 1e-5;
/** Pricing and matching this many pairs takes about as long as trying one move. */
const PAIRS_A_MOVE = { usual: 600, withPassengers: 3000 };

/** How hopefully one matching looks at things. Each is drawn afresh, so that no two give the same answer. */
export interface Outlook {
  /** Trains are taken to be on time after their first change, and not as late as their present paths make them. */
  readonly isPunctual: boolean;
  /** The share of later lateness that counts, since other changes may make it up. */
  readonly foresight: number;
  readonly runsEmpty: boolean;
  /** Of the trips that would wait, the share that may go round by the other track. */
  readonly detours: number;
  /** What it costs to make a new link, besides what the link itself does. */
  readonly toll: (step: number, after: number) => number;
}

/** A change, and what it would do to the cost if no other train were in the way. */
export interface Exchange extends Change {
  readonly estimate: number;
}

/** With wishes for any train that then does better to go round an obstruction. */
export function estimated(freeRun: FreeRun, solution: Solution, links: readonly Relinking[]): Exchange {
  const { orders, vehicleOf } = solution;
  const vehicles = new Set(links.map(({ step }) => vehicleOf[step]!));
  vehicles.delete(NONE);
  const detours = (freeRun.detours = new Map<number, Wish>());
  const estimate = freeRun.change(solution, changed(orders, { links, wishes: [] }).next, [...vehicles]);
  freeRun.detours = null;
  const wishes = [...detours].map(([step, wish]) => ({ step, wish: { ...orders.wishes[step], ...wish }, release: 0 }));
  return { links, wishes, estimate };
}

interface Work {
  readonly first: Step;
  readonly due: Seconds;
  /** None for a handover. */
  readonly stretch: Stretch | undefined;
  /** By the arrival of its first run, the cost from there on. */
  readonly costs: Map<Seconds, number>;
  readonly column: number;
}

/**
 * Gives new work to every vehicle that ends one of some stretches, all at once, as a cheapest matching of their ends to
 * the beginnings that they free. It finds chains of exchanges far longer than chance would, but sees no congestion.
 */
export class Rematcher {
  private readonly bench: Workbench;
  private readonly points: TurningPoints;
  private readonly freeRun: FreeRun;
  private readonly solution: Solution;
  private readonly outlook: Outlook;
  private readonly freed: readonly Stretch[];
  private readonly works = new Map<number, Work>();
  /** By its last step, when each stretch is taken to end. */
  private readonly ends = new Map<number, Seconds>();
  private readonly goesRound = new Set<string | undefined>();
  private pairs = 0;

  constructor(
    { bench, points, freeRun, random }: Kit,
    solution: Solution,
    stretches: { readonly all: readonly Stretch[]; readonly freed: readonly Stretch[] },
    outlook: Outlook,
  ) {
    const { steps } = bench.traffic;
    this.bench = bench;
    this.points = points;
    this.freeRun = freeRun;
    this.solution = solution;
    this.outlook = outlook;
    this.freed = stretches.freed;
    const beginning = new Map(stretches.all.map((stretch) => [stretch.first.id, stretch]));
    const unresumed = steps.filter(({ id, kind }) => kind === 'handover' && solution.vehicleOf[id] === NONE);
    const heads = this.freed.map(({ first, last, isServed }) => (isServed ? solution.orders.next[last.id]! : first.id));
    for (const id of [...heads.filter((head) => head !== NONE), ...unresumed.map((step) => step.id)]) {
      this.works.set(id, {
        first: steps[id]!,
        due: points.due(steps[id]!),
        stretch: beginning.get(id),
        costs: new Map(),
        column: this.works.size,
      });
    }
    for (const trip of outlook.detours > 0 ? new Set(this.freed.map(({ last }) => last.call?.trip)) : []) {
      if (random.next() < outlook.detours) this.goesRound.add(trip);
    }
    for (const stretch of this.freed) this.ends.set(stretch.last.id, this.endOf(stretch));
  }

  /** What it has done, in moves. */
  get work(): number {
    return this.pairs / PAIRS_A_MOVE[this.bench.costing.flows ? 'withPassengers' : 'usual'];
  }

  /** The links that the cheapest matching changes. */
  relinkings(): Relinking[] {
    const works = [...this.works.values()];
    const offered = groupBy(
      works.filter(({ first }) => this.points.canBeJoined[first.id]).sort((a, b) => a.due - b.due),
      ({ first }): number => first.from,
    );
    const rows = this.freed.map((stretch, row) => this.pairingsOf(stretch, offered, works.length + row));
    this.freeRun.detours = null;
    const columns = cheapestMatching(rows, works.length + rows.length);
    return columns ? this.freed.flatMap((stretch, row) => this.linksOf(stretch, works[columns[row]!]?.first)) : [];
  }

  private linksOf({ first, last }: Stretch, taken: Step | undefined): Relinking[] {
    const { steps } = this.bench.traffic;
    const links: Relinking[] = [];
    for (let step = first; ; step = steps[step.onward]!) {
      const from = linkOf(this.solution, step.id);
      const to = taken === first ? CANCELLED : step === last ? (taken?.id ?? NONE) : step.onward;
      if (from !== to) links.push({ step: step.id, from, to });
      if (step === last) return links;
    }
  }

  /** `ending` is its own column for having no more work. */
  private pairingsOf(stretch: Stretch, offered: ReadonlyMap<number, Work[]>, ending: number): Pairing[] {
    const { points, solution, outlook } = this;
    const { first, last, isServed } = stretch;
    const present = isServed ? solution.orders.next[last.id]! : first.id;
    const pairings: Pairing[] = [];
    const pair = (id: number, cost: number): void => {
      const work = this.works.get(id);
      const toll = id === present ? 0 : RELUCTANCE + outlook.toll(last.id, id);
      if (cost < Infinity)
        pairings.push({ column: work?.column ?? ending, cost: cost + toll - (work?.stretch ? COMPULSORY : 0) });
    };
    if (isServed) {
      const cost = this.costOf(last, present);
      // A link that works only by way of its wishes is left alone.
      pair(present, cost < Infinity ? cost : 0);
      if (cost === Infinity) return pairings;
    }
    if (this.works.has(first.id) && this.bench.router.permissions.allowsLeavingOut(first)) pair(first.id, 0);

    const others = new Set([last.booked, last.onward].filter((id) => this.mayFollow(last, this.works.get(id))));
    if (points.isCut[last.id]) {
      for (const { first } of this.nearest(last, offered.get(last.to), OFFERS.here, 0)) others.add(first.id);
      for (const [there] of outlook.runsEmpty ? points.furtherOff(last).slice(0, OFFERS.places) : []) {
        const journey = this.freeRun.hop(last, there!.id)?.seconds ?? 0;
        for (const { first } of this.nearest(last, offered.get(there!.from), OFFERS.there, journey))
          others.add(first.id);
      }
    }
    for (const id of others) if (id !== present && id !== first.id) pair(id, this.costOf(last, id));
    return pairings;
  }

  /** Being early for a run is less of a drawback than being late. */
  private nearest(last: Step, works: readonly Work[] = [], most: number, journey: Seconds): Work[] {
    const ready = this.ends.get(last.id)! + journey;
    const canWait = journey > 0 || this.bench.traffic.links.canStable(last);
    const found: Work[] = [];
    let later = works.findIndex(({ due }) => due >= ready);
    if (later < 0) later = works.length;
    for (let earlier = later - 1, looked = 0; found.length < most && looked < LOOKED_AT * most; looked++) {
      const idle = (works[later]?.due ?? Infinity) - ready;
      const late = ready - (works[earlier]?.due ?? -Infinity);
      const work = idle <= 2 * late && (canWait || idle <= MOST_IDLE) ? works[later++] : works[earlier--];
      if (!work) break;
      if (!this.mayFollow(last, work, ready - journey)) continue;
      const hop = this.freeRun.hop(last, work.first.id);
      if (hop && (this.outlook.runsEmpty || !hop.lastEmptyRun)) found.push(work);
    }
    return found;
  }

  /** Each stretch must end after the one before it, or cancelled ones could be linked in a circle. */
  private mayFollow(last: Step, work: Work | undefined, ready = this.ends.get(last.id)!): boolean {
    if (!work?.stretch) return !!work;
    const { solution } = this;
    const { first, stretch } = work;
    if (ready >= (this.ends.get(stretch.last.id) ?? stretch.ends + MOST_LATER)) return false;
    if (this.bench.traffic.problem.rules.splitTrips || first.id === last.onward || !stretch.isServed) return true;
    return this.bench.traffic.steps[servedBefore(solution, first.id)]!.onward !== first.id;
  }

  private costOf(last: Step, id: number): number {
    const { freeRun } = this;
    const work = this.works.get(id);
    this.pairs++;
    this.allowDetours(work?.first);
    const cost = freeRun.advance(
      this.solution.orders,
      this.solution.vehicleOf[last.id]!,
      last,
      id,
      this.ends.get(last.id)!,
    );
    if (!work?.stretch || cost === Infinity) return cost;
    const arrival = freeRun.reached;
    if (!work.costs.has(arrival)) work.costs.set(arrival, this.costFrom(work.stretch, arrival));
    return cost + work.costs.get(arrival)!;
  }

  /** Of the rest of a stretch, and of what ending it at another time does to the runs that follow. */
  private costFrom(stretch: Stretch, arrival: Seconds): number {
    const { freeRun, solution } = this;
    const { steps } = this.bench.traffic;
    const own = this.runThrough(stretch, arrival);
    let [time, usual, knockOn] = [freeRun.reached, this.ends.get(stretch.last.id) ?? stretch.ends, 0];
    for (let [step, runs] = [stretch.last, 0]; time !== usual && runs < FOLLOWED; runs++) {
      const id = solution.vehicleOf[step.id] === NONE ? step.booked : solution.orders.next[step.id]!;
      if (!freeRun.hop(step, id)) break;
      knockOn += freeRun.advance(solution.orders, NONE, step, id, time);
      time = freeRun.reached;
      knockOn -= freeRun.advance(solution.orders, NONE, step, id, usual);
      usual = freeRun.reached;
      if (id === NONE || steps[id]!.kind !== 'run') break;
      step = steps[id]!;
    }
    return own + knockOn * (this.ends.has(stretch.last.id) ? this.outlook.foresight : 1);
  }

  /** From the arrival of its first run. Its end is left in `reached`. */
  private runThrough({ first, last }: Stretch, arrival: Seconds): number {
    const { freeRun } = this;
    let cost = 0;
    freeRun.reached = arrival;
    for (let step = first; step !== last; step = this.bench.traffic.steps[step.onward]!) {
      cost += freeRun.advance(this.solution.orders, NONE, step, step.onward, freeRun.reached);
    }
    return cost;
  }

  /** Stretches are taken in order of time, so the one before has its end already. */
  private endOf(stretch: Stretch): Seconds {
    const { freeRun, solution } = this;
    const { first, last, isServed } = stretch;
    if (!this.works.has(first.id)) return solution.times[arrivalOf(last.id)]!;
    this.allowDetours(first);
    const before = isServed && !this.outlook.isPunctual && this.bench.traffic.steps[servedBefore(solution, first.id)];
    const ready = before && this.ends.get(before.id);
    const follows = typeof ready === 'number' && before && freeRun.hop(before, first.id);
    if (follows) freeRun.advance(solution.orders, solution.vehicleOf[before.id]!, before, first.id, ready);
    this.runThrough(stretch, follows ? freeRun.reached : freeRun.soonestEnd(solution.orders, first));
    return freeRun.reached;
  }

  private allowDetours(run: Step | undefined): void {
    this.freeRun.detours = this.goesRound.size > 0 && this.goesRound.has(run?.call?.trip) ? new Map() : null;
  }
}
