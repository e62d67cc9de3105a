import type { RailwayEvent } from '../../railway/events.ts';
import type { Incident } from '../../railway/incident.ts';
import { type Behaviour, USUAL_BEHAVIOUR } from '../../railway/passengers/behaviour.ts';
import type { PlanDocument } from '../../railway/plan/document.ts';
import { readPlanDocument } from '../../railway/plan/read-document.ts';
import type { Railway } from '../../railway/railway.ts';
import { formatInstant, type Instant, type Seconds } from '../../railway/time.ts';
import type { Hold } from './closures.ts';
import { Feed, type FeedFaults } from './feed.ts';
import { randomFor } from './noise.ts';
import { declarations } from './operator.ts';
import { Passengers } from './passengers.ts';
import { RunningLog } from './running-log.ts';
import { score, type Score } from './score.ts';
import { Traffic } from './traffic.ts';
import type { Train } from './train.ts';

const COUNTED_EVERY: Seconds = 300;
/** An instruction that is due later than this is given again with the next plan. */
const GIVEN_WITHIN: Seconds = 600;

export interface Scenario {
  /** Every train is on time until then. */
  readonly start: Instant;
  /** With their true starts and ends, which nobody is told beforehand. */
  readonly incidents: readonly Incident[];
  readonly seed: number;
  /** How often each train reports its position; never, if left out. */
  readonly positions?: Seconds;
  readonly faults?: FeedFaults;
  readonly behaviour?: Behaviour;
  /** The control room declares each incident soon after it begins, with no end, and says when it is over. */
  readonly declare?: boolean;
  /** Stations and trains, or trains alone, report their passengers. */
  readonly counts?: boolean | 'trains';
  /** The share of instructions that never reach their driver, who then carries on as before until the next plan. */
  readonly missed?: number;
}

/** A railway to try the twin on: plans go in, and a live feed comes out. One scenario and one set of plans, one result. */
export class Simulator {
  /** How often a plan gave a vehicle work that it could no longer follow. */
  misses = 0;
  private readonly log = new RunningLog();
  private readonly railway: Railway;
  private readonly scenario: Scenario;
  private readonly traffic: Traffic;
  private readonly passengers: Passengers;
  private readonly feed: Feed;
  /** The driver of a failed train says where it is, whenever the control room speaks of it. */
  private readonly radioCalls: { readonly time: Instant; readonly train: string }[];

  constructor(railway: Railway, scenario: Scenario) {
    this.railway = railway;
    this.scenario = scenario;
    this.traffic = new Traffic(railway, scenario.start, scenario.incidents, scenario.seed);
    const { start, behaviour = USUAL_BEHAVIOUR, seed } = scenario;
    this.passengers = this.traffic.passengers = new Passengers(railway, start, this.traffic.trains, behaviour, seed);
    this.feed = new Feed(railway, scenario.faults ?? {}, scenario.seed);
    const declared = declarations(railway, scenario.incidents, start, scenario.declare ?? false);
    this.feed.declare(declared);
    this.radioCalls = declared.flatMap(({ due, train }) => (train === null ? [] : { time: due, train }));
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
    const { positions, counts } = this.scenario;
    const next = (period: Seconds | undefined): Instant => (period ? this.now - (this.now % period) + period : until);
    while (this.now < until) {
      if (counts && this.now % COUNTED_EVERY === 0) this.reportCounts();
      if (positions && this.now % positions === 0) {
        for (const train of this.traffic.trains) this.feed.reportPosition(train, this.now);
      }
      while (this.radioCalls[0] && this.radioCalls[0].time <= this.now) {
        const { train } = this.radioCalls.shift()!;
        const failed = this.traffic.trains.find(({ id }) => id === train);
        if (failed && !positions) this.feed.reportPosition(failed, this.now, 'by section');
      }
      const pause = Math.min(
        until,
        next(positions),
        next(counts ? COUNTED_EVERY : undefined),
        this.radioCalls[0]?.time ?? until,
      );
      for (const move of this.traffic.advance(pause)) {
        this.log.record(move);
        this.feed.reportMove(move);
      }
    }
    return this.feed.deliver(until);
  }

  /** Puts a plan in force from now, each train picking it up wherever it has got to. */
  follow(document: PlanDocument): void {
    const { problem, plan } = readPlanDocument(this.railway, document);
    this.misses += this.traffic.follow(problem, plan, this.unaware(document));
    this.passengers.announce(problem, plan, this.now);
  }

  /** Adds an incident, which nobody declares. */
  strike(incident: Incident): void {
    this.traffic.strike(incident);
  }

  /** Replaces the holds that controllers have ordered themselves. */
  hold(holds: readonly Hold[]): void {
    this.traffic.hold(holds);
  }

  /** What has really happened between `from` and now. */
  score(from: Instant): Score {
    return score(
      this.railway,
      { log: this.log, trains: this.traffic.trains, passengers: this.passengers },
      from,
      this.now,
    );
  }

  private unaware({ instructions }: PlanDocument): Set<string> {
    const { missed = 0, seed } = this.scenario;
    const isMissed = ({ text, deadline, given }: PlanDocument['instructions'][number]): boolean =>
      !given &&
      Date.parse(deadline) / 1000 < this.now + GIVEN_WITHIN &&
      randomFor(seed, `${this.now} ${text}`).next() < missed;
    return new Set(instructions.filter(isMissed).flatMap(({ vehicle }) => vehicle ?? []));
  }

  private reportCounts(): void {
    const { passengers, now, railway } = this;
    const from = formatInstant(now - COUNTED_EVERY, railway.timeZone);
    for (const place of this.scenario.counts === 'trains' ? [] : passengers.daily.origins) {
      const entered = Math.round(passengers.log.entered(place, now - COUNTED_EVERY, now));
      const waiting = Math.round(passengers.waitingAt(place, now));
      this.feed.reportCount(now, { station: railway.network.places[place]!.id, from, entered, waiting });
    }
    for (const train of this.traffic.trains.filter(({ state }) => state !== 'stabled')) {
      this.feed.reportCount(now, { train: train.id, onBoard: Math.round(passengers.loadOf(train)) });
    }
  }
}
