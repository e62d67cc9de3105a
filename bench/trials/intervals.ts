import { Random } from '../../railway/random.ts';

const RESAMPLES = 2000;

/** A figure of some cases, and its 95% interval from resampling them. */
export function withInterval<Case>(
  cases: readonly Case[],
  figureOf: (cases: readonly Case[]) => number,
  digits: number,
): string {
  const random = new Random(1);
  const figures = Array.from({ length: RESAMPLES }, () => figureOf(cases.map(() => random.pick(cases)!))).sort(
    (a, b) => a - b,
  );
  const [low, high] = [0.025, 0.975].map((share) => figures[Math.floor(share * RESAMPLES)]!.toFixed(digits));
  return `${figureOf(cases).toFixed(digits)} (${low} to ${high})`;
}
