import FlatQueue from 'flatqueue';
import type { Forecast } from '../../railway/forecast.ts';
import { closedBy, type Incident, whenOpen } from '../../railway/incident.ts';
import type { PlatformIndex, TrackIndex } from '../../railway/network.ts';
import type { Instant, Seconds } from '../../railway/time.ts';
import type { CallRef } from '../../railway/timetable/timetable.ts';
import { failedBooking } from '../roster/failures.ts';
import { bookingOf, runsAhead } from '../roster/roster.ts';
import type { Habits } from '../state/habits.ts';
import { isUnderWay, type Train } from '../state/train.ts';
import type { World } from '../world.ts';
import { Pace } from './pace.ts';

const AHEAD: Seconds = 3600;
/** A train that has stood so long with nothing in its way is expected to stand for this share as long again. */
const STANDING = { after: 110, share: 0.25, most: 600 };

interface Runner {
  readonly train: Train;
  readonly pace: Pace;
  readonly runs: CallRef[];
  readonly calls: Forecast['trains'][number]['calls'];
  /** An incident keeps it standing until then. */
  readonly stuckUntil: Instant;
  platform: PlatformIndex | null;
  isMoving: boolean;
}

/** Runs every train on along its booked work, first come first served, each at its usual pace. */
export function forecast(world: World, habits: Habits): Forecast {
  const running = new Running(world);
  const runners = [...world.state.trains.values()].flatMap((train) => running.enrol(train, habits) ?? []);
  running.run(runners);
  const trains = runners.map(({ train, calls }) => ({
    train: train.name,
    state: stateOf(train),
    delaySeconds: train.delay,
    calls,
  }));
  return { at: world.format(world.now), trains: trains.filter(({ calls }) => calls.length > 0) };
}

function stateOf(train: Train): Forecast['trains'][number]['state'] {
  if (!train.fix || !isUnderWay(train)) return 'waiting';
  return train.fix.arrived === null ? 'running' : 'standing';
}

function standsUntil({ life, overdueSince, heardAt, movedAt }: Train): Instant {
  const stood =
    overdueSince === null || life === 'held' ? 0 : heardAt - Math.max(movedAt, overdueSince - STANDING.after);
  return stood < STANDING.after ? 0 : heardAt + Math.min(STANDING.most, STANDING.share * stood);
}

class Running {
  private readonly world: World;
  private readonly faults: readonly Incident[];
  private readonly standing = new Map<PlatformIndex, Runner>();
  private readonly platformFree = new Map<PlatformIndex, Instant>();
  private readonly lastArrival = new Map<TrackIndex, Instant>();

  constructor(world: World) {
    this.world = world;
    this.faults = world.state.incidents.filter(({ life }) => life === 'confirmed').map(({ fault }) => fault);
  }

  enrol(train: Train, habits: Habits): Runner | undefined {
    const { world } = this;
    const booking = bookingOf(world, train);
    if (!booking || train.life === 'lost') return undefined;
    const { fix } = train;
    const isStuck = (fault: Incident): boolean =>
      fault.kind === 'failed-train'
        ? failedBooking(world, fault) === booking
        : train.life === 'stalled' && fix?.arrived === null && closedBy(fault).includes(fix.track);
    const stuckUntil = Math.max(
      standsUntil(train),
      ...this.faults.filter((fault) => fault.start <= world.now && isStuck(fault)).map(({ end }) => end),
    );
    const runs = [...runsAhead(booking.legs)].filter(
      (run, n) => n === 0 || world.timing(run).departure < world.now + AHEAD,
    );
    const runner = {
      train,
      pace: new Pace(world, habits, train),
      runs,
      calls: [],
      stuckUntil,
      platform: null,
      isMoving: false,
    };
    if (fix?.arrived && isUnderWay(train)) this.occupy(runner, fix.platform);
    return runner;
  }

  run(runners: readonly Runner[]): void {
    const underWay = runners.filter(({ train: { fix }, runs }) => fix?.arrived === null && runs.length > 0);
    underWay.sort(
      (a, b) => b.train.fix!.fraction - a.train.fix!.fraction || a.train.fix!.entered - b.train.fix!.entered,
    );
    for (const runner of underWay) runner.isMoving = true;
    for (const runner of underWay) {
      const { track, platform } = runner.train.fix!;
      const own = runner.pace.arrivalUnderWay() + Math.max(0, runner.stuckUntil - this.world.now);
      this.arrive(runner, Math.max(own, this.roomAt(track, platform)), track, platform);
      runner.isMoving = false;
    }
    const queue = new FlatQueue<[Runner, CallRef]>();
    const wait = (runner: Runner): void => {
      const [run] = runner.runs;
      if (run) queue.push([runner, run], runner.pace.readyFor(run));
    };
    runners.forEach(wait);
    for (let next = queue.pop(); next; next = queue.pop()) {
      // It may have been moved on already, to make room for another.
      if (next[0].runs[0] === next[1]) this.step(next[0]);
      wait(next[0]);
    }
  }

  private step(runner: Runner): void {
    const { world } = this;
    const [run] = runner.runs;
    if (!run || runner.isMoving) return;
    runner.isMoving = true;
    const { track, platform } = world.timing(run);
    let departure = whenOpen(this.faults, track, Math.max(runner.pace.readyFor(run), runner.stuckUntil));
    const [own, room] = [runner.pace.arrivalOf(run, departure), this.roomAt(track, platform)];
    if (room > own && !world.railway.rules.waitBetweenStations) departure += room - own;
    this.leave(runner, departure);
    this.arrive(runner, Math.max(own, room), track, platform);
    runner.isMoving = false;
  }

  /** When a train can next reach a platform by a track. */
  private roomAt(track: TrackIndex, platform: PlatformIndex | null): Instant {
    const ahead = platform === null ? undefined : this.standing.get(platform);
    if (ahead) this.step(ahead);
    const behindLast = (this.lastArrival.get(track) ?? 0) + this.world.railway.network.tracks[track]!.headway;
    return Math.max(behindLast, (platform !== null && this.platformFree.get(platform)) || 0);
  }

  private leave(runner: Runner, time: Instant): void {
    if (runner.platform === null) return;
    if (this.standing.get(runner.platform) === runner) this.standing.delete(runner.platform);
    this.platformFree.set(runner.platform, time + this.world.railway.rules.platformMargin);
  }

  private arrive(runner: Runner, time: Instant, track: TrackIndex, platform: PlatformIndex | null): void {
    const { world } = this;
    const run = runner.runs.shift()!;
    const { stops, stabledAt } = world.timing(run);
    runner.pace.arrive(run, time);
    this.lastArrival.set(track, time);
    this.occupy(runner, stabledAt === null ? platform : null);
    const { id: trip, serviceDate, startTime, empty } = world.trip(run.trip);
    if (!stops || empty) return;
    const { place, arrival } = world.call(run);
    const station = world.railway.network.places[place]!.id;
    const times = { timetabled: world.format(arrival), expected: world.format(Math.round(time)) };
    runner.calls.push({ trip, serviceDate, startTime, call: run.call, station, ...times });
  }

  private occupy(runner: Runner, platform: PlatformIndex | null): void {
    runner.platform = platform;
    if (platform !== null) this.standing.set(platform, runner);
  }
}
