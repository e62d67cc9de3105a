import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { DATA_SCHEMAS, envelopeSchema } from '../../railway/events.ts';
import { planDocument } from '../../railway/plan/document.ts';
import type { Working } from '../../railway/plan/plan.ts';
import { at, railwayFromGrid, shuttleLine } from '../../railway/testing/lines.ts';
import { withJourneys } from '../../railway/testing/passengers.ts';
import { Simulator, type Scenario } from './simulator.ts';
import { blockage, planAt, serves } from './testing/trials.ts';

const line = shuttleLine({ turnAt: ['C', 'F'] });
const simulator = (scenario: Partial<Scenario> = {}, railway = line) =>
  new Simulator(railway, { start: at('08:00'), incidents: [], seed: 1, ...scenario });

describe('the feed', () => {
  it('reports stops, and not passes', () => {
    const railway = railwayFromGrid(`
      trip A     B     C
      slow 07:30 07:32 07:34
      fast 08:00 -     08:03`);
    const events = simulator({}, railway).advance(at('08:10'));
    expect(events.map(({ type, data }) => [type, data])).toEqual([
      ['train.departed', { train: expect.any(String), station: 'A', trip: 'fast', platform: 'A/1', track: 'A-B/1' }],
      ['train.arrived', { train: expect.any(String), station: 'C', trip: 'fast', platform: 'C/1', track: 'B-C/1' }],
    ]);
  });

  it('sends valid events, each with an id of its own', () => {
    const events = simulator({ positions: 15 }).advance(at('08:20'));
    for (const event of events) DATA_SCHEMAS.get(envelopeSchema.parse(event).type)!.parse(event.data);
    expect(new Set(events.map(({ id }) => id)).size).toBe(events.length);
    expect(events.filter(({ type }) => type === 'train.positioned').length).toBeGreaterThan(300);
  });

  it('gives the same events for one seed, however time is stepped, and others for another', () => {
    const scenario = { positions: 20, faults: { drop: 0.1, repeat: 0.1, delay: 30 } };
    const property = fc.property(fc.nat(), fc.integer({ min: 1, max: 400 }), (seed, step) => {
      const stepped = simulator({ ...scenario, seed });
      const events = [];
      while (stepped.now < at('08:20')) events.push(...stepped.advance(Math.min(at('08:20'), stepped.now + step)));
      expect(events).toEqual(simulator({ ...scenario, seed }).advance(at('08:20')));
      expect(events).not.toEqual(simulator({ ...scenario, seed: seed + 1 }).advance(at('08:20')));
    });
    fc.assert(property, { seed: 1, numRuns: 10 });
  });

  it('loses, repeats and reorders reports without changing what happens', () => {
    const ids = (faults: Scenario['faults']) => {
      const faulty = simulator({ faults });
      const events = faulty.advance(at('12:00'));
      return { ids: events.map(({ id }) => id), score: faulty.score(at('08:00')) };
    };
    const [clean, lossy, echoing, slow] = [ids({}), ids({ drop: 0.2 }), ids({ repeat: 0.2 }), ids({ delay: 60 })];
    expect(lossy.ids.length / clean.ids.length).toBeCloseTo(0.8, 1);
    expect(echoing.ids.length / clean.ids.length).toBeCloseTo(1.2, 1);
    expect(slow.ids).not.toEqual(clean.ids);
    expect(slow.ids.toSorted()).toEqual(clean.ids.toSorted());
    expect(lossy.score).toEqual(clean.score);
  });
});

describe('the score', () => {
  const scoreAt = (trial: Simulator, clock: string) => {
    trial.advance(at(clock));
    return trial.score(at('08:00'));
  };

  it('finds little to say of a calm morning', () => {
    const score = scoreAt(simulator(), '10:00');
    expect(score).toMatchObject({ punctuality: 1, cancelledRuns: 0, timetableRegained: true, regainedAt: null });
    expect(score).toMatchObject({ demand: 'synthetic', deniedBoardings: 0, gaveUp: 0 });
    expect(score.passengerDelayMinutes / score.passengers).toBeLessThan(0.1);
  });

  it('says that the timetable is regained only once it is, and when', () => {
    const trial = simulator({ incidents: [blockage(line, 'D..E', at('08:05'), at('08:25'))] });
    expect(scoreAt(trial, '08:24')).toMatchObject({ timetableRegained: false, regainedAt: null });
    expect(scoreAt(trial, '08:35').timetableRegained).toBe(false);
    const { timetableRegained, regainedAt, worstDelaySeconds } = scoreAt(trial, '11:00');
    expect(timetableRegained).toBe(true);
    expect(regainedAt! > '2026-03-02T08:30' && regainedAt! < '2026-03-02T10:50').toBe(true);
    expect(Math.abs(worstDelaySeconds - 19 * 60)).toBeLessThan(30);
  });

  const empty = shuttleLine({ stations: 'ABC', interval: 600, turnAt: ['B'] });
  const sparse = withJourneys(empty, { AC: 600, BC: 600, CA: 600 });
  function following(edit: (working: Working) => Working) {
    const trial = simulator({}, sparse);
    const [problem, plan] = planAt(sparse, at('08:00'), edit);
    trial.follow(
      planDocument(problem, plan, { policy: 'hold', hold: plan, bound: null, firstPlanSeconds: 0, seconds: 0 }),
    );
    expect(trial.misses).toBe(0);
    return scoreAt(trial, '10:00');
  }

  it('charges those who wait for a cancelled train, or are put off one, a whole interval', () => {
    const calm = following((working) => working);
    // A0820 ends at B, and its vehicle goes back from there as its own next trip.
    const turned = following((working) => {
      const short = working.runs.findIndex((run) => serves(run, 'A0820'));
      if (short < 0) return working;
      const last = working.runs[short]!;
      const runs = working.runs.toSpliced(short, 3, { ...last, stabledAt: last.arrival + 45 });
      return { ...working, runs };
    });
    expect(turned.cancelledRuns).toBe(2);
    // Ten minutes' passengers of each of the three journeys, at stations that are busier or quieter than was thought.
    expect((turned.passengerDelayMinutes - calm.passengerDelayMinutes) / (3 * 100 * 10)).toBeCloseTo(1, 0.4);
  });
});
