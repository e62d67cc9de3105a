import { createRequire } from 'node:module';
import { pathToFileURL } from 'node:url';
import { describe, expect, onTestFinished, test } from 'vitest';
import { checkPlan } from '../railway/check/check.ts';
import { evaluate } from '../railway/check/evaluate.ts';
import { situationAt } from '../railway/plan/booked.ts';
import { problemOf } from '../railway/plan/problem.ts';
import { at, shuttleLine } from '../railway/testing/lines.ts';
import { blockage } from '../railway/testing/plans.ts';
import type { SearchOptions } from './request.ts';
import { Rescheduler } from './reschedule.ts';
import { Solving } from './solve.ts';
import { SolverPool } from './solver-pool.ts';

const line = shuttleLine({ turnAt: ['C', 'F'] });
const problem = problemOf(line, situationAt(line, at('08:00'), [blockage(line, 'D..E', '08:00', '40m')]));
const baseline = evaluate(problem, new Solving(problem).contingency()).objective;
const thread = pathToFileURL(createRequire(import.meta.url).resolve('#solver-thread'));

function rescheduler(script?: string): Rescheduler {
  const source = `import { parentPort } from 'node:worker_threads'; ${script}`;
  const made = new Rescheduler(new SolverPool(script && new URL(`data:text/javascript,${encodeURIComponent(source)}`)));
  onTestFinished(() => made.close());
  return made;
}

/** The real thread, which does `then` in place of saying that it is done. */
const finishingWith = (then: string) => `
  const post = parentPort.postMessage.bind(parentPort);
  parentPort.postMessage = (report) => { if (report.kind === 'done') { ${then} } else post(report); };
  await import(${JSON.stringify(thread.href)});`;

async function plan(using: Rescheduler, options: Partial<SearchOptions> = {}) {
  const outcome = await using.plan(problem, { policy: 'optimise', limit: { work: 600 }, ...options });
  expect(checkPlan(problem, outcome.plan).violations).toEqual([]);
  return { ...outcome, objective: evaluate(problem, outcome.plan).objective };
}

test('a thread is used again, and more threads never do worse for the same work', async () => {
  const shared = rescheduler();
  const [one, again, two] = [await plan(shared), await plan(shared), await plan(shared, { threads: 2 })];
  expect([again.plan, one.warnings]).toEqual([one.plan, []]);
  expect(one.objective).toBeLessThan(baseline);
  expect(two.objective).toBeLessThanOrEqual(one.objective);
});

describe('the best checked plan so far stands', () => {
  test('when the thread dies in the search', async () => {
    const { objective, warnings } = await plan(rescheduler(finishingWith('throw new Error("out of memory")')), {
      onImproved: () => undefined,
    });
    expect(objective).toBeLessThan(baseline);
    expect(warnings).toEqual(['a solver thread died: out of memory']);
  });

  test('when it never finishes, and is stopped from outside', async () => {
    const stop = new AbortController();
    const onImproved = (objective: number) => void (objective < baseline && stop.abort());
    const { objective } = await plan(rescheduler(finishingWith('for (;;);')), { signal: stop.signal, onImproved });
    expect(objective).toBeLessThan(baseline);
  });
});

describe('the baselines are the answer', () => {
  test('when the thread dies before it starts, each time', async () => {
    const broken = rescheduler('process.exit(3);');
    for (const outcome of [await plan(broken), await plan(broken)]) {
      expect(outcome).toMatchObject({ objective: baseline, warnings: [expect.stringContaining('status 3')] });
    }
  });

  test('when it hangs until the deadline', async () => {
    expect(await plan(rescheduler('for (;;);'), { limit: { seconds: 0.1 } })).toMatchObject({ objective: baseline });
  });

  test('when it is stopped between them, and then the thread finishes the second', async () => {
    const [stop, stages] = [new AbortController(), new Array<string>()];
    const { objective, playbook } = await plan(rescheduler(), {
      signal: stop.signal,
      onImproved: () => stop.abort(),
      onStage: ({ name }) => void stages.push(name),
    });
    expect([objective, evaluate(problem, playbook.plan).objective]).toEqual([baseline, baseline]);
    expect(stages.slice(0, 3)).toEqual(['check', 'solve hold', 'check']);
  });

  test('when it offers a plan that breaks the rules', async () => {
    const cheat = `parentPort.on('message', () => {
      parentPort.postMessage({ kind: 'plan', policy: 'optimise', plan: { vehicles: [] } });
      parentPort.postMessage({ kind: 'done', bound: null });
    });`;
    expect(await plan(rescheduler(cheat))).toMatchObject({
      objective: baseline,
      warnings: [expect.stringContaining('the checker refused a plan from optimise')],
    });
  });
});
