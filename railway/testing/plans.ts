import type { Blockage, Incident } from '../incident.ts';
import { incidentFrom } from '../incident-from.ts';
import { incidentReportSchema } from '../incident-report.ts';
import type { Network } from '../network.ts';
import { onlyWeights } from '../objective.ts';
import { situationAt } from '../plan/booked.ts';
import { runsOf } from '../plan/legs.ts';
import type { Plan, Run, Working } from '../plan/plan.ts';
import { problemOf } from '../plan/problem.ts';
import type { PlanSettings } from '../plan/settings.ts';
import type { Problem, Situation, Start, Vehicle } from '../plan/situation.ts';
import type { Railway } from '../railway.ts';
import type { Rules } from '../rules.ts';
import type { Call, CallRef, Trip } from '../timetable/timetable.ts';
import { at, type GridOptions, railwayFromGrid, TEST_DATE } from './lines.ts';

/** Every vehicle works its booked legs at their due times, on their timetabled tracks and platforms. */
export function timetablePlan(problem: Problem): Plan {
  return {
    vehicles: problem.situation.vehicles.map(({ id, start, booked, resumes }) => ({
      id,
      stabledAt: null,
      runs: timetabledRuns(problem, start, runsOf(booked)),
      resumes,
    })),
  };
}

function timetabledRuns(problem: Problem, start: Start, calls: readonly CallRef[]): Run[] {
  let stabled = start.kind === 'stabled';
  return calls.map((serves) => {
    const run = timetabledRun(problem, serves);
    const waits = problem.trips.get(serves.trip)!.keepsPlatform;
    const made = { ...run, fromPlatform: stabled ? run.fromPlatform : null, stabledAt: waits ? null : run.stabledAt };
    stabled = made.stabledAt !== null;
    return made;
  });
}

function timetabledRun(problem: Problem, serves: CallRef): Run {
  const { calls } = problem.trips.get(serves.trip)!;
  const [origin, call] = [calls[serves.call - 1]!, calls[serves.call]!];
  return {
    from: origin.place,
    to: call.place,
    track: call.track!,
    departure: origin.departure,
    arrival: call.arrival,
    fromPlatform: serves.call === 1 ? origin.platform : null,
    platform: call.platform,
    stops: call.stops,
    stabledAt: serves.call === calls.length - 1 ? call.arrival : null,
    serves,
  };
}

/** Two vehicles cross and come back, a third follows the first, and both have more to do after 08:30. */
export function fourStations(options: GridOptions = {}): Railway {
  return railwayFromGrid(
    `trip  block  A      B            C            D
     east1 one    08:00  08:02/08:03  08:05/08:06  08:08
     west1 two    08:08  08:05/08:06  08:02/08:03  08:00
     west2 one    08:22  08:19/08:20  08:16/08:17  08:14
     east2 two    08:14  08:16/08:17  08:19/08:20  08:22
     east3 three  08:07  08:09/08:10  08:12/08:13  08:15
     east4 one    08:35  08:37/08:38  08:40/08:41  08:43
     west4 two    08:43  08:40/08:41  08:37/08:38  08:35`,
    { turnAt: ['B', 'C'], ...options },
  );
}

/** Fixed here, so that tuning an objective does not disturb the sums in tests. */
const WEIGHTS = {
  ...onlyWeights({}),
  delay: 1,
  destinationDelay: 0,
  cancelledRuns: 20,
  shortTurns: 10,
  changes: 2,
  lateAtEnd: 30,
  misplacedVehicles: 1500,
};

/** The problem of a test railway that has run to time, with the trips that start before 08:30. */
export function problemAt(railway: Railway, clock: string, incidents: Incident[] = []): Problem {
  return problemOf(railway, situationAt(railway, at(clock), incidents, { until: at('08:30'), weights: WEIGHTS }));
}

/** `between` is written like `B..C`. */
export function blockage(railway: Railway, between: string, clock: string, duration: string): Blockage {
  const [from = '', to = ''] = between.split('..');
  const start = `${TEST_DATE} ${clock}`;
  return incidentFrom(railway, { kind: 'blockage', between: [from, to], tracks: 'all', start, duration }, 'blockage');
}

/** An incident of any kind, as the incidents file has it, but with only a time of day for its start. */
export function reported(railway: Railway, clock: string, duration: string, fields: object): Incident {
  const report = incidentReportSchema.parse({ ...fields, start: `${TEST_DATE} ${clock}`, duration });
  return incidentFrom(railway, report, report.kind);
}

/** The timetable's plan, to be altered by hand. Trips are named by id, and a run by the place that it leads to. */
export class Draft {
  problem: Problem;
  plan: Plan;

  constructor(problem: Problem) {
    this.problem = problem;
    this.plan = timetablePlan(problem);
  }

  /** The index of a place, track or platform, by its id. */
  index<Kind extends keyof Network>(kind: Kind, id: string): Network[Kind][number]['index'] {
    return this.problem.network[kind].find((each) => each.id === id)!.index;
  }

  /** Alters the layout after the timetable was laid on it, so that no exception excuses the change. */
  editLayout<Kind extends keyof Network>(kind: Kind, id: string, changes: Partial<Network[Kind][number]>): this {
    const items = this.problem.network[kind].map((each) => (each.id === id ? { ...each, ...changes } : each));
    this.problem = { ...this.problem, network: { ...this.problem.network, [kind]: items } };
    return this;
  }

  editSituation(changes: Partial<Situation>): this {
    this.problem = { ...this.problem, situation: { ...this.problem.situation, ...changes } };
    return this;
  }

  editSettings(changes: Partial<PlanSettings>): this {
    return this.editSituation({ settings: { ...this.problem.situation.settings, ...changes } });
  }

  /** Like `editLayout`, it leaves the exceptions as they were. */
  editRules(changes: Partial<Rules>): this {
    this.problem = { ...this.problem, rules: { ...this.problem.rules, ...changes } };
    return this;
  }

  editTrip(id: string, changes: Partial<Trip>): this {
    const trip = { ...this.trip(id), ...changes };
    this.problem = { ...this.problem, trips: new Map(this.problem.trips).set(trip.key, trip) };
    return this;
  }

  /** Alters the timetable, and not the plan. */
  editCall(trip: string, place: string, changes: Partial<Call>): this {
    const index = this.index('places', place);
    return this.editTrip(trip, {
      calls: this.trip(trip).calls.map((call) => (call.place === index ? { ...call, ...changes } : call)),
    });
  }

  /** Books a run just as the plan now has it. */
  amend(trip: string, to: string): this {
    const { serves, track, platform, stops } = this.run(trip, to);
    return this.editSituation({
      amendments: [...this.problem.situation.amendments, { ...serves!, track, platform, stops }],
    });
  }

  /** An empty run between neighbouring places, on the usual track and into the platform that it leads to. */
  emptyRun(from: string, to: string, departure: string, arrival: string, changes: Partial<Run> = {}): Run {
    const [origin, place] = [this.index('places', from), this.index('places', to)];
    const { tracks, platforms } = this.problem.network;
    const track = tracks.find((each) => each.from === origin && each.to === place)!.index;
    const platform = platforms.find((each) => each.place === place && each.ends[0].includes(track))!.index;
    const times = { departure: at(departure), arrival: at(arrival), stabledAt: null };
    return {
      from: origin,
      to: place,
      track,
      ...times,
      fromPlatform: null,
      platform,
      stops: true,
      serves: null,
      ...changes,
    };
  }

  /** The vehicle of a trip runs as planned as far as a place, makes these runs, and resumes no duty. */
  continueWith(trip: string, place: string, ...runs: Run[]): this {
    return this.editWorking(trip, { runs: [...this.endAt(trip, place, null).working(trip).runs, ...runs] });
  }

  /** Alters the vehicle that serves a trip. */
  editVehicle(trip: string, changes: Partial<Vehicle>): this {
    const { id } = this.working(trip);
    const vehicles = this.problem.situation.vehicles.map((each) => (each.id === id ? { ...each, ...changes } : each));
    return this.editSituation({ vehicles });
  }

  trip(id: string): Trip {
    return [...this.problem.trips.values()].find((trip) => trip.id === id)!;
  }

  working(trip: string): Working {
    const { key } = this.trip(trip);
    return this.plan.vehicles.find(({ runs }) => runs.some((run) => run.serves?.trip === key))!;
  }

  run(trip: string, to: string): Run {
    return this.working(trip).runs.find((run) => this.matches(run, trip, to))!;
  }

  editRun(trip: string, to: string, changes: Partial<Run>): this {
    return this.mapRuns((run) => (this.matches(run, trip, to) ? { ...run, ...changes } : run));
  }

  /** Alters the working of the vehicle that serves a trip. */
  editWorking(trip: string, changes: Partial<Working>): this {
    const edited = this.working(trip);
    this.plan = { vehicles: this.plan.vehicles.map((each) => (each === edited ? { ...each, ...changes } : each)) };
    return this;
  }

  /** Moves a trip in time, from its departure at a place to its end. */
  shift(trip: string, from: string, seconds: number): this {
    const { key, calls } = this.trip(trip);
    const first = calls.findIndex((call) => this.problem.network.places[call.place]!.id === from);
    return this.mapRuns((run) => {
      if (run.serves?.trip !== key || run.serves.call <= first) return run;
      const stabledAt = run.stabledAt && run.stabledAt + seconds;
      return { ...run, departure: run.departure + seconds, arrival: run.arrival + seconds, stabledAt };
    });
  }

  /** The vehicle of a trip goes no further than a place, and resumes no duty. */
  endAt(trip: string, place: string, stabledAt: number | null): this {
    const { runs } = this.editRun(trip, place, { stabledAt }).working(trip);
    return this.editWorking(trip, { runs: runs.slice(0, runs.indexOf(this.run(trip, place)) + 1), resumes: null });
  }

  /** On `fourStations`: the first two trains turn back at B and C, and each takes on the other's trip and duty. */
  turnShort(): this {
    const [one, two] = [this.working('east1'), this.working('west1')];
    const swap = (own: Working, other: Working): Working => {
      return { ...own, runs: [own.runs[0]!, ...other.runs.slice(2)], resumes: other.resumes };
    };
    const others = this.plan.vehicles.filter((each) => each !== one && each !== two);
    this.plan = { vehicles: [swap(one, two), swap(two, one), ...others] };
    return this;
  }

  private matches(run: Run, trip: string, to: string): boolean {
    return run.serves?.trip === this.trip(trip).key && this.problem.network.places[run.to]!.id === to;
  }

  private mapRuns(change: (run: Run) => Run): this {
    this.plan = { vehicles: this.plan.vehicles.map((working) => ({ ...working, runs: working.runs.map(change) })) };
    return this;
  }
}

/** On `fourStations`, B to C is blocked from 08:01 until 08:09, and the two trains that meet it turn back. */
export function turnedShort(railway = fourStations()): Draft {
  return new Draft(problemAt(railway, '08:01', [blockage(railway, 'B..C', '08:01', '8m')])).turnShort();
}
