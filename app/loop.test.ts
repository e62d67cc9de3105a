import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { afterAll, describe, expect, it } from 'vitest';
import { TOPICS, type CloudEvent, type Topic, type TwinOutput } from '../railway/events.ts';
import { checkPlan } from '../railway/check/check.ts';
import { readPlanDocument } from '../railway/plan/read-document.ts';
import { at, shuttleLine } from '../railway/testing/lines.ts';
import { Rescheduler } from '../rescheduler/reschedule.ts';
import { Loop, type LoopSettings } from './loop.ts';
import type { Solver } from './loop/draft.ts';
import { blockedMorning } from './loop/testing/recording.ts';
import { openStream } from './open-stream.ts';
import { scratch } from './testing/cli.ts';

const railway = shuttleLine({ stations: 'ABCDE', first: '07:30', last: '09:00', interval: 600 });
const events = blockedMorning(railway, at('08:00'), ['B', 'C']);
const lines = events.map((event) => JSON.stringify(event));
const replan = { policy: 'hold', work: 0, latency: 0, obeyed: true } as const;

const rescheduler = new Rescheduler();
afterAll(() => rescheduler.close());

/** Runs the loop over some lines, and leaves without finishing if told to stop. */
async function run(folder: string, input: readonly string[], settings: Partial<LoopSettings> = {}, stop = false) {
  let solved = 0;
  const solver: Solver = { plan: (...args) => (solved++, rescheduler.plan(...args)), close: async () => {} };
  const loop = await Loop.open(railway, await openStream(folder), { clock: 'events', replan, solver, ...settings });
  try {
    for (const [n, text] of input.entries()) await loop.offer({ text, origin: { file: 'test', line: n + 1 } });
    return { report: stop ? null : await loop.finish(), solved };
  } finally {
    await loop.close();
  }
}

const fileOf = (folder: string, topic: Topic) => join(folder, `turnback.${topic}.log`);
const recordsOn = (folder: string, topic: Topic) =>
  readFileSync(fileOf(folder, topic), 'utf8').split('\n').slice(1, -1);
const eventsOn = (folder: string, topic: Topic): CloudEvent[] =>
  recordsOn(folder, topic).map((line) => JSON.parse(line).event);
/** The blocks of `repeats` depend on when the snapshots were taken. */
const topicsOf = (folder: string) =>
  Object.fromEntries(TOPICS.filter((topic) => topic !== 'repeats').map((topic) => [topic, recordsOn(folder, topic)]));

describe('the loop', () => {
  it('takes an incident to checked plans, and stores what it tells its listener', async () => {
    const folder = scratch();
    const heard: TwinOutput[] = [];
    const { report } = await run(folder, lines, { onOutput: (output) => heard.push(output) });
    expect(report).toMatchObject({ accepted: lines.length, rejected: 0, repeated: 0 });
    expect(report!.incidents[0]).toMatchObject({ kind: 'blockage', stations: ['B', 'C'] });

    const plans = eventsOn(folder, 'plans').filter(({ type }) => type === 'plan.adopted');
    expect(plans.length).toBeGreaterThan(0);
    for (const { data } of plans) {
      const { problem, plan } = readPlanDocument(railway, data);
      expect(checkPlan(problem, plan).violations).toEqual([]);
    }
    for (const topic of ['incidents', 'plans', 'kpis'] as const) {
      expect(eventsOn(folder, topic)).toEqual(
        heard.filter((output) => output.topic === topic).map(({ event }) => event),
      );
    }
  });

  it.each([0, 30])('journals a result %i s of event time after its request', async (latency) => {
    const folder = scratch();
    await run(folder, lines, { replan: { ...replan, latency } });
    const asked = eventsOn(folder, 'requests')[0]!;
    const answered = eventsOn(folder, 'journal').find(({ type }) => type === 'plan.solved')!;
    expect(Date.parse(answered.time) - Date.parse(asked.time)).toBe(latency * 1000);
  });

  it('carries on when the solver fails', async () => {
    const folder = scratch();
    const solver = { plan: () => Promise.reject(new Error('out of memory')), close: async () => {} };
    const { report } = await run(folder, lines, { solver });
    expect(report).toMatchObject({ accepted: lines.length, plans: 0 });
    const failure = eventsOn(folder, 'journal').find(({ type }) => type === 'plan.failed');
    expect(failure?.data).toMatchObject({ reason: 'out of memory' });
  });

  it('sends on what the twin refuses, as it came and with its line', async () => {
    const folder = scratch();
    const odd = JSON.stringify({ ...events[9], id: 'odd', type: 'incident.cleared', data: { incident: 404 } });
    const { report } = await run(folder, lines.toSpliced(10, 0, odd), { replan: null });
    expect(report).toMatchObject({ accepted: lines.length, rejected: 1, refusals: { 'unknown-incident': 1 } });
    expect(eventsOn(folder, 'rejected')).toMatchObject([{ data: { input: odd, file: 'test', line: 11 } }]);
  });

  it('is unchanged by malformed, unknown and repeated events', async () => {
    const { incidents, plans, kpis, stateHash } = (await run(scratch(), lines)).report!;
    const anyEvent = fc.constantFrom(...events);
    const altered = (changes: object) => anyEvent.map((event) => JSON.stringify({ ...event, id: 'odd', ...changes }));
    const junk = fc.oneof(
      fc.string({ unit: 'binary' }),
      fc.json(),
      fc.tuple(fc.constantFrom(...lines), fc.nat(60)).map(([line, length]) => line.slice(0, length)),
      altered({ type: 'train.teleported' }),
      altered({ type: 'clock.ticked' }),
      altered({ time: '2099-01-01T00:00:00Z' }),
      altered({ time: '2027-03-02T08:00:00Z' }),
      altered({ type: 'train.arrived', data: { train: 'ghost', station: 'Nowhere' } }),
    );
    const place = fc.nat(lines.length);
    const repeat = fc
      .tuple(place, fc.nat())
      .map(([n, earlier]) => [Math.max(n, 1), lines[earlier % Math.max(n, 1)]!] as const);
    const extras = fc.array(fc.oneof(fc.tuple(place, junk), repeat), { minLength: 10, maxLength: 60 });

    const property = fc.asyncProperty(extras, async (extras) => {
      const input = [...lines];
      for (const [n, text] of extras.toSorted((a, b) => b[0] - a[0])) input.splice(n, 0, text);
      const report = (await run(scratch(), input)).report!;
      expect(report).toMatchObject({ accepted: lines.length, incidents, plans, kpis, stateHash });
      expect(report.rejected + report.repeated).toBe(extras.length);
    });
    await fc.assert(property, { seed: 4, numRuns: 12 });
  });
});

describe('recovery', () => {
  const input = lines.toSpliced(5, 0, 'not json');
  const declared = input.findIndex((line) => line.includes('incident.declared'));

  it.each([
    ['early', 3, 1000, 0],
    ['with a request unanswered', declared + 10, 20, 60],
    ['with a plan in force', declared + 20, 1000, 0],
    ['with a plan in a snapshot', declared + 20, 20, 0],
    ['just before the end', input.length, 50, 0],
  ])(
    'from a stop %s gives the same state and topics, solving nothing twice',
    async (_, stop, snapshotEvery, latency) => {
      const settings = { snapshotEvery, replan: { ...replan, latency } };
      const [whole, stopped] = [scratch(), scratch()];
      const expected = await run(whole, input, settings);
      const before = await run(stopped, input.slice(0, stop), settings, true);
      const after = await run(stopped, input, settings);
      expect(after.report!.stateHash).toBe(expected.report!.stateHash);
      expect(topicsOf(stopped)).toEqual(topicsOf(whole));
      expect(before.solved + after.solved).toBe(expected.solved);
    },
  );

  it('counts nothing again when given the same input', async () => {
    const folder = scratch();
    const { stateHash } = (await run(folder, input)).report!;
    const topics = topicsOf(folder);
    expect((await run(folder, input)).report).toMatchObject({
      accepted: 0,
      rejected: 0,
      repeated: input.length,
      stateHash,
    });
    expect(topicsOf(folder)).toEqual(topics);
  });

  it('makes again, from the journal alone, the outputs that a crash lost', async () => {
    const folder = scratch();
    const { stateHash } = (await run(folder, input)).report!;
    const topics = topicsOf(folder);
    rmSync(fileOf(folder, 'plans'));
    writeFileSync(fileOf(folder, 'kpis'), readFileSync(fileOf(folder, 'kpis')).subarray(0, -30));
    await expect(run(folder, [])).rejects.toThrow(/plans topic has lost records .* delete the snapshot/);
    rmSync(join(folder, 'turnback.snapshot'));
    expect(await run(folder, [])).toMatchObject({ solved: 0, report: { stateHash } });
    expect(topicsOf(folder)).toEqual(topics);
  });

  it('refuses a journal written for something else', async () => {
    const folder = scratch();
    await run(folder, [], { replan: null });
    await expect(run(folder, [])).rejects.toThrow(/written without replanning/);
    const other = Loop.open(shuttleLine(), await openStream(folder), { clock: 'events', replan: null });
    await expect(other).rejects.toThrow(/another layout or timetable/);
  });
});
