import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { progress } from '../../app/output.ts';
import { checkPlan } from '../../railway/check/check.ts';
import { evaluate } from '../../railway/check/evaluate.ts';
import type { Seconds } from '../../railway/time.ts';
import { isLinear } from '../../rescheduler/milp/whole/whole-problem.ts';
import { isAskedFor, median, RESULTS, rounded, secondsOf, type SuiteOptions, type SuiteResult } from '../suite.ts';
import { type Baseline, baselines } from './baselines.ts';
import { bestKnown, keepIfBest } from './best-known.ts';
import { type Panel, qualityChart } from './chart.ts';
import { gapOf, timeToReach } from './curve.ts';
import { sample, type SampleCase } from './sample.ts';
import { type Searched, timedSearch } from './timed-search.ts';

const MOST_MEAN_GAP = 0.01;
/** A case is hard for a MILP that has not finished in this time. */
const HARD: Seconds = 30;
const LEAST_SOONER = 20;
/** Beside the baselines, Turnback has its usual limit. */
const OWN_LIMIT: Seconds = 10;

/** The sample, against the best plans that are stored for it. */
export async function quality(options: SuiteOptions): Promise<SuiteResult> {
  const [table, panels, failures] = [new Array<object>(), new Array<Panel>(), new Array<string>()];
  const gaps: number[] = [];
  for (const sampled of await sampleFor(options)) {
    const { id, trouble } = sampled;
    const known = await bestKnown(sampled);
    const { score, curve, faults } = await search(sampled, options);
    const best = Math.min(score, known?.score ?? Infinity);
    gaps.push(gapOf(score, best));
    progress(`${id}: ${score}, against ${known?.score ?? 'none'}`);
    table.push({
      id,
      trouble,
      score,
      'best known': known?.score,
      by: known?.method,
      'gap %': rounded(100 * gaps.at(-1)!),
    });
    panels.push({ title: id, best, curves: { Turnback: curve } });
    failures.push(...[...faults, ...(known ? [] : ['no plan is stored'])].map((fault) => `${id}: ${fault}`));
  }
  const mean = gaps.reduce((sum, gap) => sum + gap, 0) / gaps.length;
  if (mean > MOST_MEAN_GAP) failures.push(`the mean gap is ${rounded(100 * mean)}%`);
  await writeFile(join(RESULTS, 'quality.svg'), qualityChart(panels, secondsOf(options.limit)));
  return { cases: panels, table: [...table, { id: 'mean', 'gap %': rounded(100 * mean) }], failures };
}

/** Those of the sample whose objective is linear, each as one MILP for as long as the limit, and then by Turnback. */
export async function wholeMilp(options: SuiteOptions): Promise<SuiteResult> {
  const seconds = secondsOf(options.limit);
  const [panels, failures] = [new Array<Panel>(), new Array<string>()];
  const rows: ReturnType<typeof compared>[] = [];
  for (const sampled of (await sampleFor(options)).filter(({ problem }) => isLinear(problem))) {
    const answers = await baselines(sampled.problem, seconds);
    for (const { plan, solver } of options.store ? answers : []) {
      if (plan) await keepIfBest(sampled, plan, `${solver}, ${seconds} s`);
    }
    const own = await search(sampled, { ...options, limit: { seconds: Math.min(OWN_LIMIT, seconds) } });
    const compare = answers.map((answer) => compared(sampled, answer, own, seconds));
    for (const row of compare) progress(JSON.stringify(row));
    rows.push(...compare);
    const best = Math.min(
      own.score,
      ...compare.map(({ result }) => result),
      (await bestKnown(sampled))?.score ?? Infinity,
    );
    const curves = Object.fromEntries(answers.map(({ solver, curve }) => [solver, curve]));
    panels.push({ title: sampled.id, best, curves: { Turnback: own.curve, ...curves } });
    failures.push(...own.faults.map((fault) => `${sampled.id}: ${fault}`));
  }
  const summary = [...new Set(rows.map(({ solver }) => solver))].map((solver) => {
    const hard = rows.filter((row) => row.solver === solver && row.ran > Math.min(HARD, seconds / 2));
    return { id: `median of ${hard.length} hard`, solver, sooner: rounded(median(hard.map(({ sooner }) => sooner))) };
  });
  for (const { solver, sooner } of summary)
    if (sooner < LEAST_SOONER) failures.push(`${sooner} times sooner than ${solver}`);
  await writeFile(join(RESULTS, 'whole-milp.svg'), qualityChart(panels, seconds));
  return { cases: panels, table: [...rows, ...summary], failures };
}

interface Comparison {
  readonly id: string;
  readonly solver: string;
  readonly ran: Seconds;
  readonly result: number;
  readonly 'found at': Seconds;
  readonly Turnback: number;
  readonly 'reached at': Seconds;
  readonly sooner: number;
}

/**
 * The MILP's result is the better of its own objective and its plan's score, and its time is when it found that, not when it
 * stopped. If it found nothing, Turnback's first plan is set against the whole limit.
 */
function compared(
  { id, problem }: SampleCase,
  { solver, seconds, curve, plan }: Baseline,
  own: Searched,
  limit: Seconds,
): Comparison {
  const [foundAt, objective] = curve.at(-1) ?? [limit, Infinity];
  const passes = plan && checkPlan(problem, plan).violations.length === 0;
  const result = Math.min(objective, passes ? evaluate(problem, plan).objective : Infinity);
  const reachedAt = timeToReach(own.curve, result);
  return {
    id,
    solver,
    ran: rounded(seconds),
    result: Math.round(1000 * result) / 1000,
    'found at': rounded(foundAt),
    Turnback: own.score,
    'reached at': reachedAt,
    sooner: rounded(foundAt / reachedAt),
  };
}

async function search(sampled: SampleCase, options: SuiteOptions): Promise<Searched> {
  const searched = await timedSearch(sampled.problem, options);
  if (options.store) await keepIfBest(sampled, searched.plan, `Turnback, ${secondsOf(options.limit)} s`);
  return searched;
}

/** The stored plans are for the sample of seed 1, so `--seed` moves only the search. */
async function sampleFor({ cases, railways, quick }: SuiteOptions): Promise<SampleCase[]> {
  const wanted = (await sample(1)).filter(({ id }) => isAskedFor(id, railways));
  return wanted.filter((_, at) => !quick || at % 4 === 3).slice(0, cases);
}
