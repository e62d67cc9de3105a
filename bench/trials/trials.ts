import { progress } from '../../app/output.ts';
import { totalOf } from '../../railway/collections.ts';
import { InputError } from '../../railway/input-error.ts';
import { POLICIES } from '../../railway/plan/plan.ts';
import { isAskedFor, type SuiteOptions, type SuiteResult } from '../suite.ts';
import { railwayOf, troubleOf } from './cases.ts';
import { withInterval } from './intervals.ts';
import { runAll } from './run-all.ts';
import { type Result, type Variant, VARIANT_NAMES } from './variants.ts';

/** What `optimise` must achieve: its share of each baseline's passenger delay, and how often it may be clearly worse. */
const PROMISED = { ofHold: 0.7, ofContingency: 0.9, clearlyWorse: 1.05, shareOfCases: 0.1 };

type Pair = readonly [result: Result, reference: Result];

/** Seeded incidents with hidden ends, under each policy. */
export function trials(options: SuiteOptions): Promise<SuiteResult> {
  return compare(options, POLICIES, 'contingency');
}

/** `optimise` with each of its parts switched off. */
export function parts(options: SuiteOptions): Promise<SuiteResult> {
  const variants = VARIANT_NAMES.filter((variant) => !/^(hold|contingency)|strain|in turn/.test(variant));
  return compare(options, variants, 'optimise');
}

/** Two blockages planned for together, and in turn. */
export function joint(options: SuiteOptions): Promise<SuiteResult> {
  return compare(
    options,
    ['optimise', 'incidents in turn'],
    'optimise',
    (number) => troubleOf(number) === 'two blockages',
  );
}

/** The policies again, with approval 2 minutes late and one instruction in ten missed. */
export function strain(options: SuiteOptions): Promise<SuiteResult> {
  const variants = VARIANT_NAMES.filter((variant) => variant.endsWith('strain'));
  return compare(options, variants, 'contingency, under strain');
}

async function compare(
  { limit, seed, cases = 60, railways, resume = false }: SuiteOptions,
  variants: readonly Variant[],
  reference: Variant,
  applies: (number: number) => boolean = () => true,
): Promise<SuiteResult> {
  if (!('work' in limit)) throw new InputError('the closed loop is limited by work: give --work, such as 300');
  const tasks = [...Array(cases).keys()]
    .filter((number) => isAskedFor(railwayOf(number), railways) && applies(number))
    .flatMap((number) => variants.map((variant) => ({ number, variant, seed, work: limit.work })));
  const answers = await runAll(tasks, resume);
  const results = answers.filter((answer) => typeof answer !== 'string').sort((a, b) => a.number - b.number);
  const paired = (variant: Variant, other: Variant): Pair[] =>
    results.flatMap((result) => {
      const match = results.find((each) => each.number === result.number && each.variant === other);
      return result.variant === variant && match ? [[result, match] as const] : [];
    });
  for (const [optimise, contingency] of variants
    .filter((each) => each.startsWith('optimise'))
    .flatMap((each) => paired(each, reference))) {
    const [own, theirs] = [optimise.passengerDelayMinutes, contingency.passengerDelayMinutes];
    if (own > theirs)
      progress(`Lost to contingency: case ${optimise.number + 1}, ${optimise.text}: ${own} against ${theirs}`);
  }
  const table = variants
    .map((variant) => paired(variant, reference))
    .filter((pairs) => pairs.length > 0)
    .map(summary);
  const broken =
    reference === 'contingency' ? promisesBroken(paired('optimise', 'hold'), paired('optimise', reference)) : [];
  return { cases: results, table, failures: [...answers.filter((answer) => typeof answer === 'string'), ...broken] };
}

function delayRatio(pairs: readonly Pair[]): number {
  const [own, theirs] = [0, 1].map((side) => totalOf(pairs.map((pair) => pair[side]!.passengerDelayMinutes)));
  return own! / theirs!;
}

function summary(pairs: readonly Pair[]): object {
  const mean = (figure: (result: Result) => number, digits = 0): string =>
    withInterval(pairs, (some) => totalOf(some.map(([result]) => figure(result))) / some.length, digits);
  return {
    variant: pairs[0]![0].variant,
    cases: pairs.length,
    [`delay / ${pairs[0]![1].variant}`]: withInterval(pairs, delayRatio, 2),
    'delay, 1000 min': mean((result) => result.passengerDelayMinutes / 1000),
    'denied, 1000': mean((result) => result.deniedBoardings / 1000, 1),
    'excess wait, min': mean((result) => result.excessWaitMinutes, 2),
    'recovery, min': mean((result) => result.recoveryMinutes),
    regained: pairs.filter(([{ regained }]) => regained).length,
    'instructions changed': mean((result) => result.changedInstructions),
  };
}

function promisesBroken(againstHold: readonly Pair[], againstContingency: readonly Pair[]): string[] {
  const worse = againstContingency.filter((pair) => delayRatio([pair]) > PROMISED.clearlyWorse).length;
  return [
    delayRatio(againstHold) > PROMISED.ofHold && `optimise has over ${PROMISED.ofHold} of hold's passenger delay`,
    delayRatio(againstContingency) > PROMISED.ofContingency &&
      `optimise has over ${PROMISED.ofContingency} of contingency's`,
    worse > PROMISED.shareOfCases * againstContingency.length &&
      `optimise is over 5% worse than contingency in ${worse} cases`,
  ].filter((failure) => failure !== false);
}
