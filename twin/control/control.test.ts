import { describe, expect, test } from 'vitest';
import { OBJECTIVES } from '../../railway/objective.ts';
import type { PlanDocument } from '../../railway/plan/document.ts';
import { pictureSchema } from '../../railway/room/picture.ts';
import { at, shuttleLine } from '../../railway/testing/lines.ts';
import { blockage } from '../../railway/testing/plans.ts';
import { USUAL_BRIEF } from '../settings.ts';
import { Rig } from '../testing/rig.ts';
import { Twin } from '../twin.ts';

const line = shuttleLine({ turnAt: ['C', 'F'] });
const brief = { ...USUAL_BRIEF, weights: OBJECTIVES.punctuality.weights, behaviour: null };
const settings = { replan: true, approval: true, approvalTime: 60, brief };
const report = { kind: 'blockage', between: ['D', 'E'], duration: '30m' } as const;

const blocked = (lasts = '30m') =>
  new Rig(line, '07:45', settings)
    .simulate({ incidents: [blockage(line, 'D..E', '08:00', lasts)], positions: 20 })
    .run('08:00');

function proposed(rig = blocked()) {
  expect(rig.act({ action: 'declare', report })).toBeNull();
  rig.run('08:00:10', { latency: 10 });
  return { rig, ...rig.twin.picture().proposal! };
}

describe('a proposal', () => {
  test('binds no train and reaches no passenger until it is approved', () => {
    const { rig, request } = proposed();
    expect([rig.story('plan'), rig.twin.snapshot().state.timings]).toEqual([
      ['08:00:00 requested', '08:00:10 proposed'],
      [],
    ]);
    expect(rig.act({ action: 'approve', request, reason: 'as drilled' }, 'early turn')).toBeNull();
    const picture = pictureSchema.parse(rig.twin.picture());
    expect(picture).toMatchObject({ proposal: null, inForce: { request, approved: { author: 'early turn' } } });
    expect(picture.actions[0]).toMatchObject({
      author: 'early turn',
      text: `Approved ${request}`,
      reason: 'as drilled',
    });
    expect(rig.data('plan.adopted')).toHaveLength(1);
    expect(rig.act({ action: 'approve', request })).toBe('that plan is in force already');
  });

  test('stays as it is while it is read, and cannot be approved once a train has passed its turn', () => {
    // Nothing really stops the trains, so they run on past where they were to turn.
    const { rig, request, ...first } = proposed(new Rig(line, '07:45', settings).simulate().run('08:00'));
    expect(rig.run('08:00:30').twin.picture().proposal).toEqual({ request, ...first });
    rig.run('08:06');
    expect(rig.story('plan').slice(2, 4).join()).toMatch(/expired,.*requested/);
    expect(rig.act({ action: 'approve', request })).toMatch(/^that plan is not waiting/);
    expect(rig.data('plan.adopted')).toEqual([]);
  });

  test('that nobody decides on is made afresh when the usual period is up', () => {
    const { rig } = proposed();
    expect(rig.run('08:10:10').story('plan').slice(2)).toEqual(['08:10:10 expired', '08:10:10 requested']);
  });

  test('is overtaken at once by a new end', () => {
    const { rig, request } = proposed();
    rig.act({ action: 'revise', incident: 'declared-1', minutes: 50 });
    expect(rig.twin.picture()).toMatchObject({
      proposal: null,
      isPlanning: true,
      dropped: { request, how: 'expired' },
    });
    expect(rig.situation().incidents[0]!.end).toBe(at('08:50:10'));
  });

  test('that is rejected is not offered again until somebody asks', () => {
    const { rig, request } = proposed();
    rig.act({ action: 'reject', request, reason: 'no staff at C' });
    expect(rig.run('08:02', { latency: 10 }).data('plan.rejected')).toEqual([
      { request, reason: 'Rejected by controller: no staff at C' },
    ]);
    expect(rig.requests).toHaveLength(1);
    rig.act({ action: 'replan' });
    expect(rig.requests).toHaveLength(2);
  });

  test('has an alternative that can be approved in its place', () => {
    const rig = blocked();
    rig.act({ action: 'declare', report });
    const solved = rig.solve();
    rig.answer({ ...solved, alternative: rig.solve(-1, 'hold').plan });
    const { plan, alternative } = rig.twin.picture().proposal!;
    expect([plan.measures.includes('turn-short'), alternative!.measures.includes('turn-short')]).toEqual([true, false]);
    rig.act({ action: 'approve', request: solved.request, alternative: true });
    expect(rig.data<PlanDocument>('plan.adopted')[0]!.kpis.shortTurns).toBe(0);
  });
});

test('a refused instruction becomes a pin that its own plan breaks, and the next plan keeps', () => {
  const { rig, plan } = proposed();
  const turn = plan.instructions.find(({ kind }) => kind === 'turn-short')!;
  expect(rig.act({ action: 'refuse', instruction: turn.id })).toBeNull();
  const [pin] = rig.situation().settings.pins;
  expect(pin).toMatchObject({ decision: 'turn', must: false });
  const next = rig.solve().plan;
  expect(next.pins).toMatchObject([{ met: true }]);
  const [terminate] = turn.text.split(' and turn');
  expect(next.instructions.filter(({ text }) => text.startsWith(terminate!))).toEqual([]);
  rig.act({ action: 'unpin', pin: pin!.id });
  expect(rig.twin.picture().pins).toEqual([]);
});

test('an instruction that is ticked off says by whom', () => {
  const { rig, request } = proposed();
  rig.act({ action: 'approve', request });
  const first = () => rig.twin.picture().inForce!.plan.instructions[0]!;
  rig.act({ action: 'tick', instruction: first().id, done: true });
  expect(first().done).toEqual({ author: 'controller', at: at('08:00:10') });
  expect(rig.act({ action: 'tick', instruction: 'other', done: true })).toBe('that instruction no longer stands');
});

test('a suspicion offers platform holds, which the trains keep and which raise no alarm of their own', () => {
  const rig = blocked('4m');
  while (rig.twin.picture().incidents.length === 0) rig.run(rig.now + 10);
  const [{ id, state, holds, acknowledged }] = rig.twin.picture().incidents;
  expect([state, acknowledged, holds.length > 1]).toEqual(['suspected', null, true]);
  const until = rig.now + 480;
  for (const hold of holds) expect(rig.act({ action: 'move', move: 'hold', minutes: 8, ...hold })).toBeNull();
  rig.act({ action: 'dismiss', incident: id });
  rig.run(until - 10);
  for (const { train, station } of holds.slice(0, 2)) expect(rig.whereIs(train)).toMatch(new RegExp(`at ${station}$`));
  expect(new Set(rig.data('incident.suspected').flatMap(({ trains }) => trains))).toEqual(new Set(['0302-7']));
  expect(rig.run(until + 120).twin.picture().pins).toEqual([]);
});

test.each([
  [{ action: 'clear', incident: 'none' }, 'there is no incident "none"'],
  [{ action: 'confirm', incident: 'declared-1' }, 'the blockage at D – E is confirmed already'],
  [{ action: 'move', move: 'turn', train: 'ghost', station: 'C' }, 'no train "ghost" is at work'],
  [{ action: 'declare', report: { kind: 'blockage', between: ['D', 'Z'] } }, expect.stringContaining('"Z"')],
  [{ action: 'pin', report: { forbid: 'turn' } }, expect.stringContaining('say which trains')],
])('refuses %j, and notes who tried', (action, refusal) => {
  const { rig, request } = proposed();
  expect(rig.act(action)).toEqual(refusal);
  expect(rig.twin.picture()).toMatchObject({ proposal: { request }, actions: [{ author: 'controller', refusal }, {}] });
});

test('looking changes nothing, and a snapshot or a replay of the journal has the same proposal', () => {
  const { rig } = proposed();
  rig.act({ action: 'acknowledge', incident: 'declared-1' });
  const hash = rig.twin.stateHash();
  const picture = rig.twin.picture();
  rig.twin.running(at('07:00'), at('09:00'));
  rig.twin
    .fork()
    .apply(
      { ...rig.journal[0]!, type: 'incident.declared', data: { ...report, incident: 'other', between: ['A', 'B'] } },
      0,
    );
  const replayed = new Twin(line, settings);
  rig.journal.forEach((entry, offset) => replayed.apply(entry, offset));
  const restored = new Twin(line, settings, JSON.parse(JSON.stringify(rig.twin.snapshot())));
  expect([rig.twin, replayed, restored].map((twin) => [twin.stateHash(), twin.picture()])).toEqual(
    Array(3).fill([hash, picture]),
  );
});

test('a train that stands between stations is listed with the time that it stopped', () => {
  const rig = new Rig(line, '08:00');
  for (const time of ['08:00:40', '08:01:10', '08:01:40', '08:02:10']) {
    rig.send(time, 'train.positioned', { train: '7', trip: 'A0800', from: 'A', to: 'B', fraction: 0.5 });
  }
  expect(rig.twin.picture().trains).toMatchObject([
    { name: '7', fraction: 0.5, stoppedSince: at('08:00:40'), delaySeconds: 40 },
  ]);
});
