import { expect, onTestFinished, test } from 'vitest';
import { situationAt } from '../../railway/plan/booked.ts';
import { problemOf } from '../../railway/plan/problem.ts';
import { at, shuttleLine } from '../../railway/testing/lines.ts';
import { blockage } from '../../railway/testing/plans.ts';
import { Rescheduler } from '../../rescheduler/reschedule.ts';
import { draftingWith } from './draft.ts';
import { DraftingOffice } from './drafting-office.ts';

const line = shuttleLine({ turnAt: ['C', 'F'] });
const problem = problemOf(line, situationAt(line, at('08:00'), [blockage(line, 'D..E', '08:00', '40m')]));
const wanted = (search = {}) =>
  ({ railwayName: line.name, latency: 10, search: { policy: 'optimise', limit: { work: 50 }, ...search } }) as const;

function closing<Thing extends { close(): Promise<void> }>(thing: Thing): Thing {
  onTestFinished(() => thing.close());
  return thing;
}

test("its thread drafts what the caller's would, and tells of each stage", async () => {
  const stages = new Set();
  const theirs = await closing(new DraftingOffice()).draft(
    problem,
    wanted({ onStage: ({ name }) => stages.add(name) }),
  );
  expect(theirs).toEqual(await draftingWith(closing(new Rescheduler()))(problem, wanted()));
  expect([...stages].sort()).toEqual(['check', 'solve contingency', 'solve hold', 'solve optimise']);
});

test('a search that is stopped answers with what it has', async () => {
  const stop = new AbortController();
  const endless = wanted({ limit: { work: 1e9 }, signal: stop.signal, onStage: () => stop.abort() });
  const { plan } = await closing(new DraftingOffice()).draft(problem, endless);
  expect(plan.gain.objective).toBeGreaterThan(0);
});

test('a thread that dies fails its draft, each time', async () => {
  const office = closing(new DraftingOffice(new URL('data:text/javascript,process.exit(3)')));
  await expect(office.draft(problem, wanted())).rejects.toThrow('the planning thread ended: status 3');
  await expect(office.draft(problem, wanted())).rejects.toThrow('status 3');
});
