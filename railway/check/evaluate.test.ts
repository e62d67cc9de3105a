import { expect, test } from 'vitest';
import { TERMS } from '../objective.ts';
import { at } from '../testing/lines.ts';
import { Draft, fourStations, problemAt, turnedShort } from '../testing/plans.ts';
import { evaluate } from './evaluate.ts';

const railway = fourStations();
const good = (clock = '08:01') => new Draft(problemAt(railway, clock));
const scored = ({ problem, plan }: Draft) => evaluate(problem, plan);
/** The terms that have both a value and a weight. */
const charged = (draft: Draft) =>
  Object.fromEntries(
    TERMS.map((term) => [term, scored(draft).terms[term]] as const).filter(
      ([term, value]) => value * draft.problem.situation.weights[term],
    ),
  );

test('the timetable costs nothing', () => {
  expect(scored(good())).toMatchObject({
    objective: 0,
    kpis: { punctuality: 1, recoveredAt: null, timetableRegained: true },
  });
});

test('delay is counted at every stop, and again at the destination', () => {
  const draft = good().shift('east3', 'B', 90);
  expect(scored(draft).terms).toMatchObject({ delay: 3, destinationDelay: 1.5 });
  expect(scored(draft).objective).toBe(3);
  expect(scored(draft).kpis).toMatchObject({
    arrivals: 15,
    punctuality: 0.867,
    worstDelayMinutes: 1.5,
    recoveredAt: at('08:16:30'),
  });
});

test('the run under way counts, and being early earns nothing', () => {
  const draft = good()
    .editRun('east1', 'B', { arrival: at('08:02:20') })
    .editRun('east3', 'B', { arrival: at('08:08') });
  expect(scored(draft).objective).toBe(0.333);
});

test('a minute late is not punctual, but needs no recovery', () => {
  expect(scored(good().shift('east3', 'C', 59)).kpis.punctuality).toBe(1);
  expect(scored(good().shift('east3', 'C', 60)).kpis).toMatchObject({ punctuality: 0.933, recoveredAt: null });
});

test('two trains that turn short change one link each', () => {
  expect(charged(turnedShort())).toEqual({ cancelledRuns: 2, shortTurns: 2, changes: 2 });
  expect(scored(turnedShort())).toMatchObject({
    objective: 2 * 20 + 2 * 10 + 2 * 2,
    kpis: { cancelledTrips: 0, partlyCancelledTrips: 2, recoveredAt: at('08:05'), timetableRegained: true },
  });
});

test('a train that ends mid-trip is a short turn, and leaves its duty without a vehicle', () => {
  const draft = good().endAt('east1', 'C', at('08:06'));
  expect(charged(draft)).toEqual({ cancelledRuns: 4, shortTurns: 1, changes: 1, misplacedVehicles: 1 });
  expect(scored(draft).kpis).toMatchObject({ cancelledTrips: 1, partlyCancelledTrips: 1, timetableRegained: false });
});

test('so is one that stands mid-trip at the start and goes no further', () => {
  expect(charged(good('08:09:30').editWorking('east3', { runs: [], resumes: null }))).toMatchObject({
    shortTurns: 1,
    changes: 1,
  });
});

test('a trip that never starts is cancelled, but is no short turn', () => {
  const draft = good().editWorking('east3', { runs: [], resumes: null });
  expect(charged(draft)).toEqual({ cancelledRuns: 3, changes: 1, misplacedVehicles: 1 });
});

test('swapping duties at the end is two changes', () => {
  const [second, third] = [good().working('east2').resumes, good().working('east3').resumes];
  expect(charged(good().editWorking('east2', { resumes: third }).editWorking('east3', { resumes: second }))).toEqual({
    changes: 2,
  });
});

test('lateness at the end counts only past the time that the next trip needs', () => {
  expect(scored(good().shift('east2', 'C', 660)).terms.lateAtEnd).toBe(0);
  expect(scored(good().shift('east2', 'C', 780))).toMatchObject({
    terms: { lateAtEnd: 2 },
    kpis: { timetableRegained: false },
  });
});

test('an uncovered leg is owed, and taking it up is one change', () => {
  const uncovered = [{ trip: good().trip('east3').key, from: 0, to: 3 }];
  const draft = () =>
    good().editVehicle('east3', { booked: [], resumes: null }).editSituation({ uncovered, handovers: [] });
  expect(scored(draft().editWorking('east3', { resumes: null })).terms).toMatchObject({ cancelledRuns: 0, changes: 1 });
  expect(scored(draft().editWorking('east3', { runs: [], resumes: null })).terms).toMatchObject({
    cancelledRuns: 3,
    changes: 0,
  });
});

test("the objective follows the situation's weights", () => {
  const weights = { ...good().problem.situation.weights, delay: 0, destinationDelay: 2 };
  expect(scored(good().editSituation({ weights }).shift('east3', 'B', 90)).objective).toBe(3);
});
