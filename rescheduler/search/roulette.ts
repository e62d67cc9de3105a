import type { Random } from '../../railway/random.ts';

/** How quickly old results are forgotten, for each try of that kind. */
const FADING = 0.02;
/** The part of the choice that ignores results, so that no kind dies out. */
const EXPLORATION = 0.3;

/** Chooses among kinds of move, favouring those that have lately gained most. */
export class Roulette<Kind> {
  private readonly random: Random;
  private readonly gains = new Map<Kind, number>();

  constructor(random: Random) {
    this.random = random;
  }

  /** Each kind comes with the weight that it has while nothing is known. */
  choose(kinds: ReadonlyMap<Kind, number>): Kind | undefined {
    const explores = this.random.next() < EXPLORATION;
    const informed = [...kinds].map(([kind, prior]) => [kind, prior * (this.gains.get(kind) ?? 0)] as const);
    const weights = explores || informed.every(([, weight]) => weight === 0) ? [...kinds] : informed;
    let left = this.random.next() * weights.reduce((sum, [, weight]) => sum + weight, 0);
    return weights.find(([, weight]) => (left -= weight) < 0)?.[0];
  }

  record(kind: Kind, gain: number): void {
    // The root keeps one lucky move from deciding the rest of the search.
    const known = this.gains.get(kind) ?? 0;
    this.gains.set(kind, known + FADING * (Math.sqrt(Math.max(0, gain)) - known));
  }
}
