import type { Seconds } from '../../railway/time.ts';
import { type Course, runAfter } from '../../railway/traffic/decisions.ts';
import { NONE, type Step } from '../../railway/traffic/step.ts';
import type { Traffic } from '../../railway/traffic/traffic.ts';
import type { Train } from './train.ts';

/** In runs. Only trains that chase each other round a single-track ring would go on for ever. */
const LONGEST_STRETCH = 60;
const SEVERAL = -2;

/** A train that is kept out of a single line. */
interface Kept {
  readonly stretch: readonly Step[];
  readonly since: Seconds;
  /** Opposing trains that have had the line meanwhile. */
  passedBy: number;
}

/**
 * Keeps trains from meeting head on. A train claims every two-way track from where it is to its next refuge, a platform
 * where it is in no opposing train's way, and only when no opposing train has a claim on any of them.
 */
export class SingleLines {
  /** On the present course, some track is used in both directions. */
  exist = false;
  private readonly traffic: Traffic;
  private readonly possible: boolean;
  private course!: Course;
  private batch = 1;
  /** By track: 1 if it is used in its normal direction, plus 2 if against it. */
  private readonly directions: Uint8Array;
  /** By platform and track, the vehicle that comes in that way, or `SEVERAL`. */
  private readonly entrants = new Map<number, number>();
  /** By vehicle, the runs that it has claimed and not yet ended. */
  private readonly claims = new Map<number, Step[]>();
  private readonly kept = new Map<number, Kept>();

  constructor(traffic: Traffic) {
    const { tracks } = traffic.problem.network;
    this.traffic = traffic;
    this.possible = tracks.some(({ bothWays }) => bothWays);
    this.directions = new Uint8Array(tracks.length);
  }

  begin(course: Course, batch: number, trains: readonly Train[]): void {
    if (!this.possible) return;
    this.course = course;
    this.batch = batch;
    for (const map of [this.entrants, this.claims, this.kept]) map.clear();
    this.directions.fill(0);
    this.eachRun(trains, ({ track, from }) => (this.directions[track!.index]! |= track!.from === from ? 1 : 2));
    this.exist = this.directions.includes(3);
    if (!this.exist) return;
    this.eachRun(trains, (run, vehicle) => {
      if (run.platform === null || !this.isTwoWay(run)) return;
      const key = this.keyOf(run.platform, run);
      this.entrants.set(key, (this.entrants.get(key) ?? vehicle) === vehicle ? vehicle : SEVERAL);
    });
    for (const { vehicle, state, step, run, link } of trains) {
      // One that is to pass a crossover can wait short of it, and claims its way from there.
      if (state === 'running' && (this.isTwoWay(step) || !link.flowing))
        this.claim(vehicle, this.stretchFrom(step, vehicle));
      else if (state === 'standing' && run && this.isTrapped(step, run, vehicle))
        this.claim(vehicle, this.stretchFrom(run, vehicle));
    }
  }

  /** The vehicle that a train must wait for before it sets off, or `NONE`. */
  opponent({ vehicle }: Train, run: Step, now: Seconds): number {
    if (!this.exist || this.claims.has(vehicle)) return NONE;
    const stretch = this.stretchFrom(run, vehicle);
    if (stretch.length === 0) return NONE;
    const since = this.kept.get(vehicle)?.since ?? now;
    const keep = (other: number, passedBy: number): number => {
      if (!this.kept.has(vehicle)) this.kept.set(vehicle, { stretch, since, passedBy });
      return other;
    };
    for (const [other, claimed] of this.claims) if (areOpposed(stretch, claimed)) return keep(other, 1);
    for (const [other, waiting] of this.kept) {
      const hasPriority = waiting.since < since || (waiting.since === since && other < vehicle);
      // Where the line is always single, the timetable and the search say who goes first.
      const takesTurns = [stretch, waiting.stretch].some((runs) => runs.some(({ singleLine }) => singleLine));
      if (takesTurns && hasPriority && waiting.passedBy >= this.batch && areOpposed(stretch, waiting.stretch))
        return keep(other, 0);
    }
    return NONE;
  }

  /** Whether any train was giving way. It is the way out when the one that it gave way to cannot move. */
  forgetTurns(): boolean {
    const any = [...this.kept.values()].some(({ passedBy }) => passedBy >= this.batch);
    for (const kept of this.kept.values()) kept.passedBy = Math.min(kept.passedBy, this.batch - 1);
    return any;
  }

  departed(vehicle: number, run: Step): void {
    if (!this.exist || this.claims.has(vehicle)) return;
    const stretch = this.stretchFrom(run, vehicle);
    this.claim(vehicle, stretch);
    this.kept.delete(vehicle);
    for (const waiting of this.kept.values()) if (areOpposed(stretch, waiting.stretch)) waiting.passedBy++;
  }

  arrived(vehicle: number, run: Step): void {
    const claimed = this.exist ? this.claims.get(vehicle) : undefined;
    if (claimed?.[0] === run) claimed.shift();
    if (claimed?.length === 0) this.claims.delete(vehicle);
  }

  /** For a cautious dispatcher: a train that is at, or bound for, a platform between this run and its refuge. */
  trainInTheWay(self: Train, run: Step, trains: readonly Train[]): number {
    const stretch = this.claims.has(self.vehicle) ? [] : this.stretchFrom(run, self.vehicle);
    const other = trains.find(
      (train) =>
        train !== self &&
        train.step.platform !== null &&
        (train.state === 'running' || train.state === 'standing') &&
        stretch.some(({ platform }) => platform === train.step.platform),
    );
    return other?.vehicle ?? NONE;
  }

  private claim(vehicle: number, stretch: Step[]): void {
    if (stretch.length > 0) this.claims.set(vehicle, stretch);
  }

  private stretchFrom(first: Step, vehicle: number): Step[] {
    const stretch: Step[] = [];
    for (let step = first; stretch.length < LONGEST_STRETCH;) {
      if (this.isTwoWay(step)) stretch.push(step);
      const after = runAfter(this.course, step.id);
      if (!after || !this.isTrapped(step, after, vehicle)) break;
      step = after;
    }
    return stretch;
  }

  /** Between these two steps a train cannot wait for an opposing one. */
  private isTrapped(step: Step, after: Step, vehicle: number): boolean {
    if (!this.isTwoWay(after)) return false;
    const link = this.traffic.links.between(step, after)!;
    if (link.flowing) return true;
    if (step.platform === null || link.viaStabling !== null) return false;
    return (this.entrants.get(this.keyOf(step.platform, after)) ?? vehicle) !== vehicle;
  }

  private isTwoWay({ track }: Step): boolean {
    return this.directions[track!.index] === 3;
  }

  private keyOf(platform: number, { track }: Step): number {
    return platform * this.directions.length + track!.index;
  }

  private eachRun(trains: readonly Train[], visit: (run: Step, vehicle: number) => void): void {
    for (const { vehicle, state, step, run: first } of trains) {
      if (state === 'running') visit(step, vehicle);
      for (let run = first; run; run = runAfter(this.course, run.id)) visit(run, vehicle);
    }
  }
}

function areOpposed(one: readonly Step[], other: readonly Step[]): boolean {
  return one.some(({ track, from }) => other.some((run) => run.track === track && run.from !== from));
}
