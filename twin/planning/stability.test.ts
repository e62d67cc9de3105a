import { describe, expect, test } from 'vitest';
import { evaluate } from '../../railway/check/evaluate.ts';
import { OBJECTIVES } from '../../railway/objective.ts';
import type { PlanDocument } from '../../railway/plan/document.ts';
import { planInForce } from '../../railway/plan/in-force.ts';
import { problemOf } from '../../railway/plan/problem.ts';
import { at, shuttleLine } from '../../railway/testing/lines.ts';
import { blockage } from '../../railway/testing/plans.ts';
import type { IncidentSummary } from '../../railway/incident-summary.ts';
import { Solving } from '../../rescheduler/solve.ts';
import { USUAL_BRIEF, type Brief } from '../settings.ts';
import { Rig } from '../testing/rig.ts';

const line = shuttleLine({ turnAt: ['C', 'F'] });
const declared = { incident: 'i', kind: 'blockage', between: ['D', 'E'] };

/** The blockage is declared for 40 minutes at 08:00, and really lasts as long as given. */
function rigWith(lasts: string, brief: Partial<Brief> = {}): Rig {
  const settings = {
    replan: true,
    replanEvery: 180,
    brief: { ...USUAL_BRIEF, weights: OBJECTIVES.punctuality.weights, ...brief },
  };
  const rig = new Rig(line, '07:45', settings)
    .simulate({ incidents: [blockage(line, 'D..E', '08:00', lasts)] })
    .run('08:00');
  rig.send('08:00', 'incident.declared', { ...declared, duration: '40m' });
  return rig;
}

const plansOf = (rig: Rig) => rig.data<PlanDocument>('plan.adopted');

test('Beijing 8: with no news the plan in force stands, and one that replaces it gains what is asked', () => {
  const rig = rigWith('40m', { leastGain: 0.05 }).run('08:30', { latency: 10 });
  expect(rig.data('plan.declined').length).toBeGreaterThan(4);
  expect(plansOf(rig)[0]!.revision).toMatchObject({ reason: 'first', withdrawn: [] });
  for (const { revision, score } of plansOf(rig).slice(1)) {
    if (revision!.reason === 'gain') expect(revision!.gain).toBeGreaterThan(0.05 * score.objective);
    else expect(revision!.reason).toBe('retimed');
  }
  expect(plansOf(rigWith('40m', { leastGain: -1 }).run('08:30', { latency: 10 })).length).toBeGreaterThan(
    plansOf(rig).length + 4,
  );
});

test('a later end gives a new plan, however much gain is asked, since the old times cannot be kept', () => {
  const rig = rigWith('1h', { leastGain: 1 }).run('08:10', { latency: 10 });
  rig.send('08:10', 'incident.updated', { incident: 'i', duration: '1h' });
  const { revision, window } = plansOf(rig.run('08:11', { latency: 10 })).at(-1)!;
  expect([window.from.slice(11, 16), revision!.reason]).toEqual(['08:10', expect.stringMatching(/retimed|undrivable/)]);
});

describe.each(['08:14', '08:16'])('an early clearance at %s', (clock) => {
  const rig = rigWith(`${Number(clock.slice(3))}m`).run(clock, { latency: 10 });
  const before = plansOf(rig).at(-1)!;
  rig.send(clock, 'incident.cleared', { incident: 'i' });
  const after = plansOf(rig.run(`${clock}:10`, { latency: 10 })).at(-1)!;

  test('withdraws the turns that are no longer needed, and lists them', () => {
    const withdrawn = after.revision!.withdrawn.filter(({ kind }) => kind === 'turn-short');
    expect([after.revision!.reason, withdrawn.length > 0]).toEqual(['gain', true]);
    expect(before.instructions.map(({ text }) => text)).toEqual(
      expect.arrayContaining(withdrawn.map(({ text }) => text)),
    );
    expect(after.kpis.cancelledRuns).toBeLessThan(before.kpis.cancelledRuns);
  });

  test('Dutch (c), Beijing 8: takes back no turn that is under way', () => {
    const turns = ({ vehicles }: PlanDocument) =>
      vehicles.flatMap(({ id, runs }) =>
        runs.flatMap((run, nth) =>
          ['C', 'F'].includes(run.to) && runs[nth + 1]?.to === run.from ? { id, run, next: runs[nth + 1]! } : [],
        ),
      );
    const isUnderWay = ({ run, next }: ReturnType<typeof turns>[0]) =>
      Date.parse(run.arrival) / 1000 < at(clock) && Date.parse(next.departure) / 1000 > at(clock) + 10;
    const underWay = turns(before).filter(isUnderWay);
    expect(underWay.length).toBeGreaterThan(0);
    for (const { id, run } of underWay)
      expect(after.vehicles.find((each) => each.id === id)!.runs[0]!.trip).not.toBe(run.trip);
  });
});

describe('an end that nobody knows', () => {
  function endsAfter(duration: unknown, until: string): string[] {
    const rig = new Rig(line, '08:00');
    rig.send('08:00', 'incident.declared', { incident: 'i', kind: 'closed-station', station: 'D', duration });
    rig.wait(until);
    const told = rig.outputs.filter(({ event }) => event.type.startsWith('incident.'));
    return told.map(
      ({ event }) =>
        `${event.time.slice(11, 16)} ${event.type.slice(9)} ${(event.data as IncidentSummary).expectedEnd.slice(11, 16)}`,
    );
  }

  test('is put back as the incident lasts, until it is cleared', () => {
    const told = endsAfter('unknown', '10:00');
    expect(told.slice(1).every((step) => step.includes('revised') && step.slice(-5) > step.slice(0, 5))).toBe(true);
    expect(told.at(-1)!.slice(-5) > '10:00').toBe(true);
  });

  test('is put back when a stated one goes by, and is the last at the latest', () => {
    const duration = ['20m', '1h'].map((each) => ({ duration: each, probability: 0.5 }));
    expect(endsAfter(duration, '09:30').slice(0, 3)).toEqual([
      '08:00 confirmed 08:40',
      '08:20 revised 09:00',
      '09:00 clearing 09:00',
    ]);
  });
});

test('a request carries the times of the plan in force, from which its order of trains is read', () => {
  const rig = rigWith('40m').run('08:04', { latency: 10 });
  const [first] = plansOf(rig);
  const written = planInForce(problemOf(line, rig.situation()))!;
  expect(planInForce(problemOf(line, rig.situation(0)))).toBeNull();
  for (const { id, runs } of first!.vehicles.filter((vehicle) => vehicle.runs.length > 5)) {
    const departures = written.vehicles.find((each) => each.id === id)!.runs.map(({ departure }) => departure);
    expect(departures).toContain(Date.parse(runs.at(-1)!.departure) / 1000);
  }
});

test('a replan starts from the plan in force, so it has the gains of that plan before any search', () => {
  const rig = rigWith('40m').run('08:04', { latency: 10 });
  const [cold, warm] = [rig.situation(0), rig.situation()].map((situation) => {
    const problem = problemOf(line, situation);
    return evaluate(problem, new Solving(problem).best()).objective;
  });
  const inForce = plansOf(rig)[0]!.score.objective;
  expect(cold).toBeGreaterThan(2 * inForce);
  expect(warm).toBeLessThanOrEqual(inForce);
});
