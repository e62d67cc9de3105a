import type { Measure } from '../../railway/measures.ts';
import type { Random } from '../../railway/random.ts';
import type { Seconds } from '../../railway/time.ts';
import { stepAfter } from '../../railway/traffic/decisions.ts';
import { soonestLeaving } from '../../railway/traffic/restrictions.ts';
import type { Wish } from '../../railway/traffic/router.ts';
import { arrivalOf, departureOf, NONE, type Step, stepOf, trackUse } from '../../railway/traffic/step.ts';
import { type Orders, wishing } from '../orders.ts';
import type { Solution, Workbench } from '../workbench.ts';
import type { Obstructions } from './obstructions.ts';
import type { Wait } from './waits.ts';

const LARGEST_BATCH = 8;
const NOTHING: Wish = {
  track: undefined,
  platform: undefined,
  stops: undefined,
  shift: undefined,
  turnsOnPlatform: undefined,
};

export type AmendmentKind =
  'takeBack' | 'goRound' | 'reroute' | 'turnElsewhere' | 'skip' | 'runThrough' | 'regulate' | 'hasten';

type Changes = (readonly [run: number, wish: Wish])[];

/** Orders with other wishes, and a name by which the same change is known again. */
export interface Amendment {
  readonly orders: () => Orders;
  readonly key: string;
}

/** Draws changes to how runs are made: their tracks, platforms, stops and times of leaving. */
export class Amender {
  /** Those that there is something to try on. */
  readonly kinds: readonly AmendmentKind[];
  private readonly bench: Workbench;
  private readonly obstructions: Obstructions;
  private readonly random: Random;
  private readonly solution: Solution;
  private readonly waits: readonly Wait[];
  private readonly wished: Step[] = [];
  private readonly shut: Step[] = [];
  private readonly late: Step[] = [];
  private readonly turning: Step[] = [];
  private readonly detained: Step[] = [];

  constructor(
    bench: Workbench,
    obstructions: Obstructions,
    random: Random,
    solution: Solution,
    waits: readonly Wait[],
  ) {
    this.bench = bench;
    this.obstructions = obstructions;
    this.random = random;
    this.solution = solution;
    this.waits = waits;
    this.survey();

    const { traffic, router, costing } = bench;
    const allows = (measure: Measure): boolean => router.permissions.allows(measure);
    const isLate = this.late.length > 0;
    const useful: Record<AmendmentKind, boolean> = {
      takeBack: this.wished.length > 0,
      goRound: this.shut.length > 0,
      reroute: waits.length > 0 && (allows('change-platform') || allows('single-line')),
      turnElsewhere: this.turning.length > 0,
      skip: isLate && allows('skip-stop'),
      runThrough: this.detained.length > 0 && allows('skip-stop'),
      regulate: isLate && (costing.intervals.matter || (!!costing.flows && allows('retime'))),
      hasten: isLate && allows('retime') && traffic.problem.rules.earlyAllowance > 0,
    };
    this.kinds = (Object.keys(useful) as AmendmentKind[]).filter((kind) => useful[kind]);
  }

  /** Null when the change drawn does not apply. */
  draw(kind: AmendmentKind): Amendment | null {
    const { orders } = this.solution;
    if (kind === 'goRound' && this.random.next() < 0.15) {
      const batch = 1 + this.random.below(LARGEST_BATCH);
      return batch === orders.batch ? null : { orders: () => ({ ...orders, batch }), key: `batch ${batch}` };
    }
    const changes = this[kind]().filter(([run]) => run < orders.wishes.length);
    return changes.length > 0 ? { orders: () => wishing(orders, changes), key: JSON.stringify(changes) } : null;
  }

  private survey(): void {
    const { traffic } = this.bench;
    const { steps, next, orders, vehicleOf, times } = this.solution;
    for (const booked of traffic.steps) {
      const { id, kind, call, fixed, dueArrival, onward } = booked;
      if (vehicleOf[id] === NONE || !call || fixed || (kind !== 'run' && kind !== 'running')) continue;
      const isLate = times[arrivalOf(id)]! > dueArrival;
      if (orders.wishes[id]) this.wished.push(booked);
      if (isLate) this.late.push(steps[id]!);
      if ((isLate || steps[id]!.rerouted) && this.obstructions.isShutSometime(booked)) this.shut.push(booked);
      const arrival = times[arrivalOf(id)]!;
      if (soonestLeaving(steps[id]!, arrival) > arrival + booked.dwellAfter) this.detained.push(steps[id]!);
      const goesBack = next[id] !== onward && stepAfter(this.solution, id)?.kind === 'run';
      if (goesBack && (isLate || next[id] !== booked.booked)) this.turning.push(steps[id]!);
    }
  }

  /** One run's wishes, or its whole trip's. */
  private takeBack(): Changes {
    const run = this.random.pick(this.wished)!;
    const runs = this.random.next() < 0.5 ? [run] : this.wished.filter(({ call }) => call!.trip === run.call!.trip);
    return runs.map(({ id }) => [id, NOTHING]);
  }

  /** A trip goes round an obstruction by the other track, or no longer does. */
  private goRound(): Changes {
    const { call, id } = this.random.pick(this.shut)!;
    const runs = this.shut.filter((run) => run.call!.trip === call!.trip);
    if (this.solution.orders.wishes[id]?.track !== undefined)
      return runs.map((run) => [run.id, { track: undefined, platform: undefined }]);
    return runs.flatMap((run) => {
      const detour = this.obstructions.detour(run);
      return detour ? [[run.id, detour] as const] : [];
    });
  }

  /** A train that waits, or the one in its way, takes another track or platform. Or the leader stands aside for it. */
  private reroute(): Changes {
    const { random, solution } = this;
    const { run, leaders } = random.pick(this.waits)!;
    const leader = random.pick(leaders);
    const chosen = leader && random.next() < 0.5 ? leader : run;
    const booked = this.bench.traffic.steps[chosen.id];
    if (!booked) return [];
    const ways = this.bench.router
      .waysOf(booked)
      .filter(({ track, platform }) => track !== chosen.track || platform !== chosen.platform);
    const way = random.pick(ways.filter(({ singleLine }) => !singleLine || random.next() < 0.1));
    if (!way) return [];
    const changes: Changes = [
      [
        chosen.id,
        { track: way.track === booked.track ? undefined : way.track!.index, platform: way.platform ?? undefined },
      ],
    ];
    const [onward, overtaking] = [stepAfter(solution, chosen.id), stepAfter(solution, run.id)];
    if (chosen === leader && onward?.kind === 'run' && overtaking?.track === onward.track && random.next() < 0.5) {
      changes.push([
        onward.id,
        { shift: Math.max(1, solution.times[departureOf(overtaking.id)]! - onward.dueDeparture) },
      ]);
    }
    return changes;
  }

  /** Behind the platform, on it, or before it: by crossing over into another. */
  private turnElsewhere(): Changes {
    const { random, solution } = this;
    const run = random.pick(this.turning)!;
    if (solution.stabled[run.id] && random.next() < 0.5) return [[run.id, { turnsOnPlatform: true }]];
    const way = random.pick(
      this.bench.router.waysOf(run).filter(({ track, platform }) => track === run.track && platform !== run.platform),
    );
    return way
      ? [[run.id, { platform: way.platform ?? undefined, turnsOnPlatform: random.next() < 0.7 || undefined }]]
      : [];
  }

  /** A late train runs through one stop, or through a few in a row. */
  private skip(): Changes {
    const { random } = this;
    const changes: Changes = [];
    let run: Step | undefined = random.pick(this.late);
    for (; run && this.solution.next[run.id] === run.onward; run = stepAfter(this.solution, run.id)) {
      if (!run.stops || !this.bench.router.permissions.allowsStop(run, false)) continue;
      changes.push([run.id, { stops: false }]);
      if (random.next() < 0.6) break;
    }
    return changes;
  }

  /** Where a long dwell has trains queue, little is gained unless several in a row run through. */
  private runThrough(): Changes {
    const { random, solution } = this;
    const first = random.pick(this.detained)!;
    const arrival = ({ id }: Step): Seconds => solution.times[arrivalOf(id)]!;
    const queue = this.detained.filter((run) => run.track === first.track).sort((a, b) => arrival(a) - arrival(b));
    const from = random.next() < 0.5 ? 0 : queue.indexOf(first);
    const every = 1 + random.below(3);
    return queue
      .slice(from, from + 1 + random.below(2 * queue.length))
      .filter((_, at) => every === 1 || at % every !== every - 1)
      .map(({ id }) => [id, { stops: false }]);
  }

  /** The train ahead of a late one is held, to share the gap between them. */
  private regulate(): Changes {
    const { random, solution } = this;
    const run = random.pick(this.late)!;
    const leader = run.kind === 'run' ? solution.steps[this.leaderOf(run)] : undefined;
    if (leader?.kind !== 'run' || !leader.call) return [];
    const behind = this.lateness(run) - this.lateness(leader);
    const shift = Math.round(this.lateness(leader) + behind * (0.1 + 0.6 * random.next()));
    return behind > 0 ? this.along(leader, random.below(8), Infinity, shift) : [];
  }

  /** A train that will be late, or the one ahead of it, gains time beforehand. */
  private hasten(): Changes {
    const { random, solution } = this;
    const late = random.pick(this.late)!;
    const leader = late.kind === 'run' ? solution.steps[this.leaderOf(late)] : undefined;
    const run = leader?.kind === 'run' && leader.call && random.next() < 0.5 ? leader : late;
    const { earlyAllowance } = this.bench.traffic.problem.rules;
    return this.along(
      run,
      Infinity,
      random.next() < 0.5 ? 0 : Infinity,
      -Math.ceil(earlyAllowance * Math.min(1, 1.5 * random.next())),
    );
  }

  /** Shifts a run, and as many of its trip's runs before and after it. */
  private along(run: Step, before: number, after: number, shift: Seconds): Changes {
    const { steps, previous, next } = this.solution;
    const runs = [run];
    for (let count = 0; count < before; count++) {
      const earlier = steps[previous[runs[0]!.id]!];
      if (earlier?.kind !== 'run' || earlier.onward !== runs[0]!.id) break;
      runs.unshift(earlier);
    }
    for (let count = 0, last = run; count < after && last.onward !== NONE && next[last.id] === last.onward; count++) {
      runs.push((last = steps[last.onward]!));
    }
    return runs.filter(({ kind }) => kind === 'run').map(({ id }) => [id, { shift: shift || undefined }]);
  }

  private leaderOf(run: Step): number {
    const use = this.solution.ahead[trackUse(run.id)]!;
    return use === NONE ? NONE : stepOf(use);
  }

  private lateness(run: Step): Seconds {
    return this.solution.times[departureOf(run.id)]! - run.dueDeparture;
  }
}
