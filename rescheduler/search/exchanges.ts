import { preferring } from '../../railway/collections.ts';
import type { Seconds } from '../../railway/time.ts';
import { arrivalOf, type Step } from '../../railway/traffic/step.ts';
import type { Solution } from '../workbench.ts';
import { CANCELLED, type Change, partsOfChange } from './change.ts';
import { type Kit, scaleOf } from './kit.ts';
import { estimated, type Exchange, type Outlook, Rematcher } from './rematch.ts';
import { type Stretch, stretchesOf } from './stretches.ts';

/** The periods whose work may be matched anew. */
export const SPANS = [600, 1500, 3600, 9000] as const satisfies Seconds[];
const MOST_STRETCHES = 1000;
/** A link's toll halves in this many matchings. */
const HALF_LIFE = 30;
/** As shares of the cost, the most noise on a new link. */
const NOISE = { usual: 0.001, wild: 0.03 };

interface Found {
  /** The most promising first. */
  readonly exchanges: Exchange[];
  /** What finding them counts as, in moves. */
  readonly work: number;
}

/** Finds exchanges of work by matching, in a period around some trouble. Links that disappoint are charged a toll, which stands for congestion. */
export class Exchanges {
  private readonly kit: Kit;
  private readonly tolls = new Map<number, { readonly toll: number; readonly since: number }>();
  private matchings = 0;
  private known: { readonly solution: Solution; readonly stretches: readonly Stretch[] } | undefined;

  constructor(kit: Kit) {
    this.kit = kit;
  }

  /** Those that promise a gain. */
  around(solution: Solution, troubled: readonly Step[], span: Seconds): Found {
    const { bench, random } = this.kit;
    const unit = NOISE.usual * scaleOf(bench, solution);
    const noise = unit * random.next() ** 3;
    const toll: Outlook['toll'] = (step, after) =>
      this.tollOf(step, after) + (after === bench.traffic.steps[step]!.onward ? 0 : noise * random.next());
    const { exchanges, work } = this.matched(solution, troubled, span, toll);
    for (const exchange of exchanges) if (exchange.estimate >= 0) this.charge(exchange, unit);
    return { exchanges: exchanges.filter(({ estimate }) => estimate < 0), work };
  }

  /** With no tolls, and so much noise that some are losses. */
  wild(solution: Solution, troubled: readonly Step[], span: Seconds): Found {
    const { bench, random } = this.kit;
    const noise = NOISE.wild * scaleOf(bench, solution) * random.next() ** 3;
    const { exchanges, work } = this.matched(solution, troubled, span, () => noise * (random.next() - 0.7));
    return { exchanges: exchanges.filter(({ estimate }) => estimate < Infinity), work };
  }

  /** Spreads about this much over a change's new links, at random since it is not known which is to blame. */
  charge({ links }: Change, amount: number): void {
    const { bench, random } = this.kit;
    const made = links.filter(({ to }) => to !== CANCELLED);
    const blamed = preferring(made, ({ step, to }) => to !== bench.traffic.steps[step]!.onward);
    for (const { step, to } of blamed) {
      const toll = this.tollOf(step, to) + (2 * random.next() * amount) / blamed.length;
      this.tolls.set(this.keyOf(step, to), { toll, since: this.matchings });
    }
  }

  private matched(solution: Solution, troubled: readonly Step[], span: Seconds, toll: Outlook['toll']): Found {
    const { bench, points, random } = this.kit;
    if (this.known?.solution !== solution)
      this.known = { solution, stretches: stretchesOf(bench.traffic, points, solution) };
    const all = this.known.stretches;
    const from = Math.max(0, solution.times[arrivalOf(random.pick(troubled)!.id)]! - (span / 2) * random.next());
    const freed = all.filter(({ ends }) => ends >= from && ends <= from + span).slice(0, MOST_STRETCHES);
    const outlook = {
      isPunctual: random.next() < 0.5,
      foresight: 0.2 + 0.8 * random.next(),
      runsEmpty: random.next() < 0.4,
      detours: Math.min(1, 2.5 * random.next() - 0.5),
      toll,
    };
    this.matchings++;
    const rematcher = new Rematcher(this.kit, solution, { all, freed }, outlook);
    const isTroubled = new Set(troubled.map(({ id }) => id));
    const exchanges = partsOfChange(bench.traffic.steps, { links: rematcher.relinkings(), wishes: [] })
      .filter(({ links }) => links.some(({ step }) => isTroubled.has(step)))
      .map(({ links }) => estimated(this.kit.freeRun, solution, links));
    return { exchanges: exchanges.sort((a, b) => a.estimate - b.estimate), work: rematcher.work };
  }

  private tollOf(step: number, after: number): number {
    const known = this.tolls.get(this.keyOf(step, after));
    return known ? known.toll / 2 ** ((this.matchings - known.since) / HALF_LIFE) : 0;
  }

  private keyOf(step: number, after: number): number {
    return step * (this.kit.bench.traffic.steps.length + 1) + after + 1;
  }
}
