import { describe, expect, test, type TestContext } from 'vitest';
import { checkPlan } from '../railway/check/check.ts';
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

describe('on the examples', () => {
  async function withdrawn(name: string, clock: string, ...reports: object[]) {
    const railway = await loadRailway(name);
    const at = `2026-03-02 ${clock}`;
    const defaults = { kind: 'failed-train', start: at, duration: '20m' };
    const problem = problemFor(
      railway,
      at,
      reports.map((report) => incident(railway, { ...defaults, ...report })),
    );
    const { hold } = solved(problem, 0);
    const runsOf = (id: string) => hold.moves.filter(({ vehicle }) => vehicle.id === id);
    return { hold, runsOf, inherited: checkPlan(problem, hold.plan).inherited.map(({ vehicles }) => vehicles) };
  }

  test('one that no pusher can get to, behind another failure, is moved by other help', async () => {
    const { inherited } = await withdrawn(
      'vienna-u6',
      '08:00',
      ...['0302-1', '0302-3'].map((train) => ({ train, ending: 'pushed' })),
    );
    expect(inherited).toEqual([['0302-1']]);
  });

  test('so may one on a single line be', async () => {
    const { runsOf } = await withdrawn('dutch-network', '08:10', { train: '0302-3', ending: 'pushed' });
    expect(runsOf('0302-3').at(-1)!.run.stabledAt).not.toBeNull();
  });

  test('one that fails while it is held up fails there, and not where it was due to be', async () => {
    const blockage = { kind: 'blockage', between: ['MIC', 'WES'], duration: '30m' };
    const { runsOf } = await withdrawn('vienna-u6', '08:00', blockage, {
      train: '0302-4',
      ending: 'pushed',
      start: '2026-03-02 08:20',
    });
    expect(runsOf('0302-4').flatMap(({ serves, to }) => (serves ? to : []))).toEqual(['THA']);
  });

  test('one that fails twice is taken away once', async () => {
    const again = { train: '0302-4', ending: 'pushed', start: '2026-03-02 08:22' };
    const { runsOf } = await withdrawn('vienna-u6', '08:00', { train: '0302-4', ending: 'limps' }, again);
    expect(runsOf('0302-4').find(({ serves }) => !serves)!.run.departure).toBeGreaterThanOrEqual(
      parseInstant('2026-03-02 08:42', 'Europe/Vienna'),
    );
  });

  test('no train is turned in the one siding that it is left in', async () => {
    const railway = await loadRailway('beijing-line-7');
    const [at, duration] = ['2026-03-02 10:33', '40m'];
    const reports = [
      { kind: 'blockage', between: ['HFQ', 'ZSK'] },
      { kind: 'failed-train', train: '0302-18', ending: 'limps', duration: '1m' },
    ];
    const { contingency } = solved(
      problemFor(
        railway,
        at,
        reports.map((report) => incident(railway, { start: at, duration, ...report })),
      ),
      0,
    );
    const inSiding = contingency.moves.filter(({ to, run }) => to === 'ZSK' && run.stabledAt !== null);
    expect(inSiding.map(({ vehicle }) => vehicle.id)).toEqual(['0302-18']);
  });
});
