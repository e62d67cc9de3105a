import { fileURLToPath } from 'node:url';
import { expect } from 'vitest';
import { readIncidents } from '../../connectors/incidents/read-incidents.ts';
import { checkPlan } from '../../railway/check/check.ts';
import { evaluate } from '../../railway/check/evaluate.ts';
import { incidentFrom } from '../../railway/incident-from.ts';
import { incidentReportSchema } from '../../railway/incident-report.ts';
import type { Incident } from '../../railway/incident.ts';
import { OBJECTIVES, type ObjectiveName, type Weights } from '../../railway/objective.ts';
import { situationAt } from '../../railway/plan/booked.ts';
import { journeysOf, movesOf, staysOf } from '../../railway/plan/journeys.ts';
import { measuresUsed } from '../../railway/plan/measures-used.ts';
import type { Plan } from '../../railway/plan/plan.ts';
import { problemOf } from '../../railway/plan/problem.ts';
import { DEFAULT_PLAN_SETTINGS, type PlanSettings } from '../../railway/plan/settings.ts';
import type { Problem } from '../../railway/plan/situation.ts';
import type { Railway } from '../../railway/railway.ts';
import { parseInstant } from '../../railway/time.ts';
import { Solver } from '../../rescheduler/milp/solver.ts';
import { Solving } from '../../rescheduler/solve.ts';

const solver = await Solver.load();

export interface Asked extends Partial<PlanSettings> {
  readonly objective?: ObjectiveName;
  readonly weights?: Partial<Weights>;
}

export function examplePath(path: string): string {
  return fileURLToPath(new URL(`../../examples/${path}`, import.meta.url));
}

export function exampleIncidents(railway: Railway, example: string, file: string): Promise<Incident[]> {
  return readIncidents(examplePath(`${example}/incidents/${file}.yaml`), railway);
}

/** As an entry of the incidents file. */
export function incident(railway: Railway, report: object): Incident {
  const parsed = incidentReportSchema.parse(report);
  return incidentFrom(railway, parsed, parsed.kind);
}

export function problemFor(railway: Railway, at: string, incidents: Incident[], asked: Asked = {}): Problem {
  const { objective = 'punctuality', weights: changed, ...given } = asked;
  const { weights, ...counting } = OBJECTIVES[objective];
  const settings = { ...DEFAULT_PLAN_SETTINGS, ...counting, ...given };
  const now = parseInstant(at, railway.timeZone);
  return problemOf(railway, situationAt(railway, now, incidents, { weights: { ...weights, ...changed }, settings }));
}

/** Every policy's plan, each of which must pass the checker. */
export function solved(problem: Problem, work: number, seed = 1) {
  const solving = new Solving(problem);
  const [hold, contingency] = [solving.hold(), solving.contingency()];
  if (work > 0) solving.optimise(solver, { work }, seed, () => undefined);
  const optimise = laidOut(problem, solving.best());
  expect(solving.cost).toBeCloseTo(optimise.objective, 1);
  return { hold: laidOut(problem, hold), contingency: laidOut(problem, contingency), optimise };
}

export type Solved = ReturnType<typeof laidOut>;

function laidOut(problem: Problem, plan: Plan) {
  expect(checkPlan(problem, plan).violations).toEqual([]);
  const journeys = journeysOf(problem, plan);
  const { places, tracks } = problem.network;
  const moves = movesOf(journeys).map((move) => ({
    ...move,
    from: places[move.run.from]!.id,
    to: places[move.run.to]!.id,
    track: tracks[move.run.track]!.id,
    isAgainst: tracks[move.run.track]!.from !== move.run.from,
  }));
  const turns = moves.filter((move, at) => moves[at + 1]?.vehicle === move.vehicle && moves[at + 1]!.to === move.from);
  const measures = new Set(measuresUsed(problem, journeys).map(({ measure }) => measure));
  return { ...evaluate(problem, plan), plan, journeys, moves, stays: staysOf(journeys), turns, measures };
}

/** The least time from one vehicle leaving something to another reaching it. Negative if two ever share it. */
export function leastGap(uses: { vehicle: unknown; from: number; until: number }[]): number {
  const sorted = uses.toSorted((a, b) => a.from - b.from || a.until - b.until);
  const gaps = sorted.flatMap((use, at) =>
    sorted.slice(at + 1).flatMap((later) => (later.vehicle === use.vehicle ? [] : later.from - use.until)),
  );
  return gaps.reduce((least, gap) => Math.min(least, gap), Infinity);
}

/** The same, between the stays on any one platform. */
export function leastPlatformGap({ stays }: Solved): number {
  const berths = stays.filter(({ platform, arrival }) => platform !== null && arrival !== null);
  return Math.min(
    ...[...new Set(berths.map(({ platform }) => platform))].map((platform) =>
      leastGap(
        berths
          .filter((stay) => stay.platform === platform)
          .map(({ vehicle, arrival, stabledAt, next }) => ({
            vehicle,
            from: arrival!,
            until: stabledAt ?? next!.run.departure,
          })),
      ),
    ),
  );
}

/** And between trains in opposite directions on any one track. */
export function leastOpposingGap({ moves }: Solved): number {
  const gaps = moves
    .filter(({ isAgainst }) => isAgainst)
    .flatMap(({ run, track, vehicle }) =>
      moves
        .filter((other) => other.track === track && !other.isAgainst && other.vehicle !== vehicle)
        .map((other) => Math.max(other.run.departure - run.arrival, run.departure - other.run.arrival)),
    );
  return gaps.reduce((least, gap) => Math.min(least, gap), Infinity);
}
