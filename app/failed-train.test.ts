import { describe, expect, test, type TestContext } from 'vitest';
import { parseInstant } from '../railway/time.ts';
import type { Call } from '../railway/timetable/timetable.ts';
import { loadRailway } from './load-railway.ts';
import { publicData } from './testing/cli.ts';
import { incident, problemFor, solved } from './testing/planning.ts';

const AT = '2026-01-14 09:00';

/** A Red line train that is then between stations, and some way from any stabling. */
async function fail(context: TestContext, ending: string) {
  const railway = await loadRailway(publicData(context, 'hyderabad-2026/gtfs.zip'), { routes: ['RED'] });
  const now = parseInstant(AT, railway.timeZone);
  const isPlain = ({ place }: Call): boolean => railway.network.places[place]!.stabling === 0;
  const trip = railway.timetable
    .day('2026-01-14')
    .trips.find(({ calls }) =>
      calls.some(
        (call, at) =>
          calls[at - 1]?.departure < now && now < call.arrival && calls.slice(at - 2, at + 2).every(isPlain),
      ),
    )!;
  const failure = incident(railway, { kind: 'failed-train', train: trip.id, ending, start: AT, duration: '40m' });
  const { hold, optimise } = solved(problemFor(railway, AT, [failure]), 150);
  expect(optimise.objective).toBeLessThan(0.75 * hold.objective);

  const failed = optimise.journeys.find(({ vehicle }) => vehicle.id === trip.duty)!;
  expect(failed.working.runs[0]!.arrival).toBeGreaterThanOrEqual(now + 2400);
  return { railway, end: now + 2400, failed, optimise };
}

describe("a train fails between stations for 40 minutes, in Hyderabad's morning peak", () => {
  test('it resumes, and carries passengers again', async (context) => {
    const { failed, optimise } = await fail(context, 'resumes');
    expect(failed.moves.slice(1).some(({ serves }) => serves)).toBe(true);
    expect(optimise.terms.misplacedVehicles).toBe(0);
  });

  test('it limps empty to a stabling at half speed, and stays out', async (context) => {
    const { railway, failed, optimise } = await fail(context, 'limps');
    const [, ...away] = failed.working.runs;
    const usual = away.map(({ track }) => railway.network.sections[railway.network.tracks[track]!.section]!.runTime);
    expect(away.length).toBeGreaterThan(0);
    expect(away.filter((run, at) => run.serves || run.arrival - run.departure < 2 * usual[at]!)).toEqual([]);
    expect([away.at(-1)!.stabledAt, failed.working.resumes]).toEqual([expect.any(Number), null]);
    expect(optimise.terms.misplacedVehicles).toBe(1);
  });

  test('it is pushed there by the train behind, which is emptied first and works again afterwards', async (context) => {
    const { end, failed, optimise } = await fail(context, 'pushed');
    const [stranded, ...away] = failed.working.runs;
    const isCoupled = ({ track, arrival }: typeof stranded & object): boolean =>
      track === stranded!.track && arrival === stranded!.arrival;
    const { working } = optimise.journeys.find((other) => other !== failed && other.working.runs.some(isCoupled))!;
    const [approach, ...after] = working.runs.slice(working.runs.findIndex(isCoupled));
    expect(approach).toMatchObject({ serves: null, arrival: end + 300 });
    expect(after.slice(0, away.length)).toEqual(away);
    expect([away.at(-1)!.stabledAt, failed.working.resumes]).toEqual([expect.any(Number), null]);
    expect([working.resumes, optimise.terms.misplacedVehicles]).toEqual([expect.any(String), 1]);
  });
});
