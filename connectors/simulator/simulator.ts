import type { RailwayEvent } from '../../railway/events.ts';
import type { Incident } from '../../railway/incident.ts';
import type { PlanDocument } from '../../railway/plan/document.ts';
import { readPlanDocument } from '../../railway/plan/read-document.ts';
import type { Railway } from '../../railway/railway.ts';
import type { Instant, Seconds } from '../../railway/time.ts';
import { Feed, type FeedFaults } from './feed.ts';
import { declarations } from './operator.ts';
import { RunningLog } from './running-log.ts';
import { score, type Score } from './score.ts';
import { Traffic } from './traffic.ts';
import type { Train } from './train.ts';

export interface Scenario {
  /** Every train is on time until then. */
  readonly start: Instant;
  /** With their true starts and ends, which nobody is told beforehand. */
  readonly incidents: readonly Incident[];
  readonly seed: number;
  /** How often each train reports its position; never, if left out. */
  readonly positions?: Seconds;
  readonly faults?: FeedFaults;
}

/** A railway to try the twin on: plans go in, and a live feed comes out. One scenario and one set of plans, one result. */
export class Simulator {
  /** How often a plan gave a vehicle work that it could no longer follow. */
  misses = 0;
  private readonly log = new RunningLog();
  private readonly railway: Railway;
  private readonly scenario: Scenario;
  private readonly traffic: Traffic;
  private readonly feed: Feed;
  /** The driver of a failed train says where it is, whenever the control room speaks of it. */
  private readonly radioCalls: { readonly time: Instant; readonly train: string }[];

  constructor(railway: Railway, scenario: Scenario) {
    this.railway = railway;
    this.scenario = scenario;
    this.traffic = new Traffic(railway, scenario.start, scenario.incidents, scenario.seed);
    this.feed = new Feed(railway, scenario.faults ?? {}, scenario.seed);
    const declared = declarations(railway, scenario.incidents, scenario.start);
    this.feed.declare(declared);
    this.radioCalls = declared.map(({ due, train }) => ({ time: due, train }));
  }

  get now(): Instant {
    return this.traffic.now;
  }

  /** Where the trains really are: for displays, never for the twin. */
  get trains(): readonly Readonly<Train>[] {
    return this.traffic.trains;
  }

  /** Runs the railway up to `until`, and returns the events that its feed delivers before then. */
  advance(until: Instant): RailwayEvent[] {
    const { positions } = this.scenario;
    while (this.now < until) {
      if (positions && this.now % positions === 0) {
        for (const train of this.traffic.trains) this.feed.reportPosition(train, this.now);
      }
      while (this.radioCalls[0] && this.radioCalls[0].time <= this.now) {
        const { train } = this.radioCalls.shift()!;
        const failed = this.traffic.trains.find(({ id }) => id === train);
        if (failed && !positions) this.feed.reportPosition(failed, this.now, 'by section');
      }
      const nextPositions = positions ? this.now - (this.now % positions) + positions : until;
      for (const move of this.traffic.advance(Math.min(until, nextPositions, this.radioCalls[0]?.time ?? until))) {
        this.log.record(move);
        this.feed.reportMove(move);
      }
    }
    return this.feed.deliver(until);
  }

  /** Puts a plan in force from now, each train picking it up wherever it has got to. */
  follow(document: PlanDocument): void {
    const { problem, plan } = readPlanDocument(this.railway, document);
    this.misses += this.traffic.follow(problem, plan);
  }

  /** What has really happened between `from` and now. */
  score(from: Instant): Score {
    return score(this.railway, this.log, this.traffic.trains, from, this.now);
  }
}
