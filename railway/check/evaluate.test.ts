import { expect, test } from 'vitest';
import { TERMS, type Terms } from '../objective.ts';
import { at } from '../testing/lines.ts';
import {
  pushedOffTrack,
  skipping,
  turnedBehindPlatform,
  withReserve,
  withTimetabledPass,
} from '../testing/measures.ts';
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

const terms = (draft: Draft) => scored(draft).terms;

test('departures and earliness are counted at timetabled stops, but not for a run under way', () => {
  expect(terms(good().shift('east3', 'B', 90))).toMatchObject({ departureDelay: 3, earliness: 0 });
  expect(terms(good().shift('east3', 'C', -30))).toMatchObject({ departureDelay: 0, earliness: 1 });
  expect(terms(good().shift('east1', 'A', 60))).toMatchObject({ delay: 3, departureDelay: 2 });
  expect(terms(withTimetabledPass(good()).shift('east3', 'A', 60))).toMatchObject({ delay: 2, departureDelay: 2 });
});

test('lateness under a threshold is free, and from it on is counted whole', () => {
  const late = (seconds: number) =>
    terms(good().editSettings({ delayThreshold: 60, destinationThreshold: 180 }).shift('east3', 'C', seconds));
  expect([59, 60, 180].map(late)).toMatchObject([
    { delay: 0, departureDelay: 0, destinationDelay: 0 },
    { delay: 1, departureDelay: 1, destinationDelay: 0 },
    { delay: 3, destinationDelay: 3 },
  ]);
});

test('a train that ends short is late there, and not at its destination', () => {
  expect(terms(good().shift('east3', 'A', 120).endAt('east3', 'C', at('08:15')))).toMatchObject({
    curtailedDelay: 2,
    destinationDelay: 0,
  });
});

test('the delay limit charges the excess, and the deadline what is due after it', () => {
  const draft = () => good().editSettings({ delayLimit: 120, recoveryDeadline: at('08:12') });
  expect(terms(draft().shift('east3', 'A', 180))).toMatchObject({ overLimit: 3, afterDeadline: 6 });
  expect(terms(draft().editWorking('east3', { runs: [], resumes: null }))).toMatchObject({ afterDeadline: 120 });
});

test('a cancelled segment ends at a turning place or at the last call', () => {
  const draft = good().editLayout('places', 'B', { turning: null }).editLayout('places', 'D', { turning: null });
  expect(terms(draft.editWorking('east3', { runs: [], resumes: null }))).toMatchObject({
    cancelledRuns: 3,
    cancelledSegments: 2,
  });
});

test('skipped stops count by value, and added ones by number', () => {
  const skipped = skipping(good().editCall('east3', 'B', { value: 7 }), 'east3', 'B').amend('east3', 'B');
  expect(scored(skipped)).toMatchObject({
    terms: { skippedStops: 7, lostStops: 7, addedStops: 0 },
    kpis: { arrivals: 14 },
  });
  expect(terms(withTimetabledPass(good()).editRun('east3', 'B', { stops: true }))).toMatchObject({
    addedStops: 1,
    skippedStops: 0,
  });
});

test("a trip's cheapest lost stops take the factors", () => {
  const draft = good().editSettings({ lostStopFactors: [35, 15] });
  Object.entries({ A: 4, B: 2, C: 3, D: 5 }).forEach(([place, value]) => draft.editCall('east3', place, { value }));
  expect(terms(draft.editWorking('east3', { runs: [], resumes: null })).lostStops).toBe(2 * 35 + 3 * 15 + 4 + 5);
  // Where a trip is taken up again, its stop is made.
  expect(terms(turnedShort()).lostStops).toBe(0);
});

test('an empty trip costs nothing to delay, curtail or cancel', () => {
  const draft = good().editTrip('east3', { empty: true }).shift('east3', 'A', 300).endAt('east3', 'B', at('08:15'));
  expect(Object.keys(terms(draft)).filter((term) => terms(draft)[term as keyof Terms])).toEqual([
    'changes',
    'misplacedVehicles',
  ]);
  expect(scored(draft).kpis).toMatchObject({ punctuality: 1, partlyCancelledTrips: 0, recoveredAt: null });
});

test('headways are measured against the timetable', () => {
  // Trains are due into D at 08:08, 08:15 and 08:22.
  expect(terms(good().shift('east3', 'C', 60))).toMatchObject({ headwayDeviation: 2, headwayExcess: 1 });
  expect(terms(good().shift('east1', 'C', 60))).toMatchObject({ headwayDeviation: 1, headwayExcess: 1 });
  expect(terms(good().shift('east2', 'C', 60).endAt('east3', 'C', at('08:13')))).toMatchObject({
    headwayDeviation: 0,
    headwayExcess: 8,
  });
});

test('or at gauges, against the larger standard of two arrivals', () => {
  const excess = (last: string | null, ...standards: [string, string, number][]) => {
    const gauge = {
      place: good().index('places', 'C'),
      from: [good().index('places', 'B')],
      standards: standards.map(([start, end, interval]) => ({ start: at(start), end: at(end), interval })),
      last: last === null ? null : at(last),
    };
    return terms(good().editSettings({ gauges: [gauge] })).headwayExcess;
  };
  // They arrive at 08:05, 08:12 and 08:19.
  expect(excess(null, ['07:00', '09:00', 300])).toBe(4);
  expect(excess('07:55', ['07:00', '09:00', 300])).toBe(9);
  expect(excess(null, ['07:00', '08:15', 300], ['08:15', '09:00', 360])).toBe(3);
  expect(excess(null, ['08:15', '09:00', 300])).toBe(2);
});

test('a reroute is measured from what is booked', () => {
  const rerouted = () => good().editRun('east3', 'B', { platform: good().index('platforms', 'B/2') });
  expect([rerouted(), rerouted().amend('east3', 'B')].map((draft) => terms(draft).reroutes)).toEqual([1, 0]);
  expect(terms(good().editRun('east1', 'B', { track: good().index('tracks', 'A-B/2') })).reroutes).toBe(0);
});

test('empty runs are counted, and are no change by themselves', () => {
  expect(terms(pushedOffTrack())).toMatchObject({ emptyRuns: 3, changes: 2 });
  expect(terms(turnedBehindPlatform())).toMatchObject({ emptyRuns: 2, changes: 3 });
});

test('a reserve is used once it leaves its booking', () => {
  expect([false, true].map((used) => terms(withReserve(used)).reservesUsed)).toEqual([0, 1]);
});

test('going out of turn is charged only when reordering is off', () => {
  // They change places at A, and stay in that order.
  const draft = () => good().shift('east3', 'A', 600);
  expect(terms(draft()).brokenPins).toBe(0);
  expect(terms(draft().editSettings({ measuresOff: ['reorder'] })).brokenPins).toBe(1);
});
