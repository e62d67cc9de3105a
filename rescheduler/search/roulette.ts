import type { Random } from '../../railway/random.ts';

/** How quickly old results are forgotten, for each move's worth of work on that kind. */
const FADING = 0.01;
/** The part of the work that is shared out whatever the results, so that no kind dies out. */
const EXPLORATION = 0.3;

interface Results {
  /** For each move's worth of work. */
  gain: number;
  /** Of one try. */
  work: number;
}

/** Shares the work among kinds of move, favouring those that have lately gained most by it. */
export class Roulette<Kind> {
  private readonly random: Random;
  private readonly results = new Map<Kind, Results>();

  constructor(random: Random) {
    this.random = random;
  }

  /** Each kind comes with its share while nothing is known. */
  choose(kinds: ReadonlyMap<Kind, number>): Kind | undefined {
    let [priors, gains] = [0, 0];
    for (const [kind, prior] of kinds)
      [priors, gains] = [priors + prior, gains + prior * (this.results.get(kind)?.gain ?? 0)];
    return this.draw(kinds, (kind) => {
      const { gain, work } = this.results.get(kind) ?? { gain: 0, work: 1 };
      return (EXPLORATION / priors + (gains > 0 ? ((1 - EXPLORATION) * gain) / gains : 0)) / work;
    });
  }

  chooseBlindly(kinds: ReadonlyMap<Kind, number>): Kind | undefined {
    return this.draw(kinds, () => 1);
  }

  forget(): void {
    for (const results of this.results.values()) results.gain = 0;
  }

  record(kind: Kind, gain: number, work: number): void {
    const known = this.results.get(kind) ?? { gain: 0, work };
    // The root keeps one lucky move from deciding the rest of the search.
    known.gain += (1 - (1 - FADING) ** work) * (Math.sqrt(Math.max(0, gain)) / work - known.gain);
    known.work += (work - known.work) / 4;
    this.results.set(kind, known);
  }

  private draw(kinds: ReadonlyMap<Kind, number>, factorOf: (kind: Kind) => number): Kind | undefined {
    const chances = [...kinds].map(([kind, prior]) => [kind, prior * factorOf(kind)] as const);
    let left = this.random.next() * chances.reduce((sum, [, chance]) => sum + chance, 0);
    return chances.find(([, chance]) => (left -= chance) < 0)?.[0];
  }
}
