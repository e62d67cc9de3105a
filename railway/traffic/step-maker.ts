import { ensure } from '../collections.ts';
import type { PlaceIndex, PlatformIndex, Stopping, TrackIndex } from '../network.ts';
import type { Amendment, Problem, Running, Vehicle } from '../plan/situation.ts';
import type { Seconds } from '../time.ts';
import { leastEmptyRun, leastRunWith, stoppingOf } from '../timetable/stopping.ts';
import type { CallRef, TripKey } from '../timetable/timetable.ts';
import { excuseFinder, type ExcuseFinder } from './excuses.ts';
import { isWrongLine, joins, platformsOn } from './pointwork.ts';
import { dwellBandsAt, slowBandsOn } from './restrictions.ts';
import { FAR, makeStep, type Step, type StepFields } from './step.ts';

/** How a run is made. */
export interface Way {
  readonly track: TrackIndex;
  readonly platform: PlatformIndex | null;
  readonly stopping: Stopping;
}

type Booking = Pick<Amendment, 'track' | 'platform' | 'stops'>;

/** Works out a step's times and limits, for any way of making it. */
export class StepMaker {
  private readonly problem: Problem;
  private readonly excuse: ExcuseFinder;
  private readonly amendments = new Map<TripKey, Booking[]>();
  private readonly variants = new Map<number, Step[]>();
  private serials = 0;

  constructor(problem: Problem) {
    this.problem = problem;
    this.excuse = excuseFinder(problem.exceptions);
    for (const amendment of problem.situation.amendments) {
      ensure(this.amendments, amendment.trip, () => [])[amendment.call] = amendment;
    }
  }

  /** A step that links in its own way. */
  make(fields: StepFields): Step {
    return makeStep(fields, this.serials++);
  }

  /** By the plan in force, or else by the timetable. */
  booking({ trip, call }: CallRef): Booking {
    return this.amendments.get(trip)?.[call] ?? (this.problem.trips.get(trip)!.calls[call] as Booking);
  }

  /** An owed run as it is booked. */
  run(id: number, call: CallRef): Step {
    const { track, platform, stops } = this.booking(call);
    const fromStop = this.booking({ trip: call.trip, call: call.call - 1 }).stops;
    return this.make(this.runFields(id, call, { track, platform, stopping: stoppingOf(fromStop, stops) }));
  }

  start(id: number, { start, type: vehicleType, booked }: Vehicle): Step {
    if (start.kind === 'running') {
      const call = { trip: booked[0]!.trip, call: booked[0]!.from + 1 };
      const { track, platform, stops } = this.booking(call);
      const { calls } = this.problem.trips.get(call.trip)!;
      const { network } = this.problem;
      const reached = track === start.track || platform === null || joins(network, platform, start.track);
      const instead = reached
        ? platform
        : platformsOn(network, calls[call.call]!.place, network.tracks[start.track]!)[0];
      const stopping = stoppingOf(calls[call.call - 1]!.stops, stops);
      return this.make(this.underWay(id, call, start, { track: start.track, platform: instead ?? platform, stopping }));
    }
    if (!start.arrival) return this.make({ id, kind: start.kind, vehicleType, to: start.place });

    const { call, time, track } = start.arrival;
    const platform = start.kind === 'standing' ? start.platform : null;
    const booking = this.booking(call);
    return this.make({
      ...this.arrivalFields(call, { track, platform, stopping: stoppingOf(true, booking.stops) }),
      id,
      kind: start.kind,
      vehicleType,
      to: start.place,
      rerouted: start.kind === 'standing' && platform !== booking.platform,
      earliestArrival: time - this.problem.situation.now,
    });
  }

  /** The same owed run, or run under way, made another way. */
  varied(step: Step, way: Way): Step {
    const isIt = ({ track, platform, stopping }: Step): boolean =>
      track!.index === way.track && platform === way.platform && stopping === way.stopping;
    if (isIt(step)) return step;
    const known = ensure(this.variants, step.id, () => []);
    const found = known.find(isIt);
    if (found) return found;

    const { id, call, onward, booked } = step;
    const start = this.problem.situation.vehicles[id]?.start;
    const fields = start?.kind === 'running' ? this.underWay(id, call!, start, way) : this.runFields(id, call!, way);
    known.push(this.make({ ...fields, onward, booked }));
    return known.at(-1)!;
  }

  /** The same run, let go later than it is due, or sooner as far as the rules allow. */
  shifted(run: Step, by: Seconds): Step {
    if (by >= 0) return makeStep({ ...run, earliestDeparture: Math.max(run.earliestDeparture, run.dueDeparture + by) });
    const way = { track: run.track!.index, platform: run.platform, stopping: run.stopping };
    const early = Math.min(-by, this.problem.rules.earlyAllowance);
    return makeStep({ ...run, ...this.runFields(run.id, run.call!, way, early) });
  }

  /** A run that serves no trip. It is given its id when it is put on a path. */
  emptyRun(vehicleType: string, from: PlaceIndex, { track: index, platform, stopping }: Way): Step {
    const { network, rules } = this.problem;
    const track = network.tracks[index]!;
    const leastRun = leastEmptyRun(track, from, stopping, network.sections[track.section]!.runTime);
    return this.make({
      id: FAR,
      kind: 'run',
      vehicleType,
      from,
      to: track.from === from ? track.to : track.from,
      track,
      platform,
      fromPlatform: platformsOn(network, from, track)[0],
      boards: false,
      dueToStop: false,
      stops: (stopping & 1) === 1,
      stopping,
      singleLine: isWrongLine(network, track, from),
      dueDeparture: FAR,
      dueArrival: FAR,
      earliestDeparture: rules.leadTime,
      earliestArrival: 0,
      leastRun,
      longestRun: this.longestRun(leastRun, leastRun),
      slowBands: slowBandsOn(this.problem, track),
    });
  }

  private underWay(id: number, call: CallRef, start: Running, way: Way): StepFields {
    const { now } = this.problem.situation;
    const fields = this.runFields(id, call, way);
    const booking = this.booking(call);
    const astray = way.track !== booking.track;
    const braked = fields.stops && !booking.stops ? start.entered - now + fields.leastRun! : 0;
    return {
      ...fields,
      kind: 'running',
      singleLine: false,
      earliestDeparture: start.entered - now,
      earliestArrival: Math.max(astray ? 0 : this.soonestChange(call, way), start.earliestArrival - now, braked),
      leastRun: 0,
      longestRun: FAR,
      slowBands: null,
    };
  }

  private runFields(id: number, call: CallRef, way: Way, early = 0): StepFields {
    const { network, rules, situation, trips } = this.problem;
    const { now, incidents } = situation;
    const trip = trips.get(call.trip)!;
    const [left, reached] = [trip.calls[call.call - 1]!, trip.calls[call.call]!];
    const [track, booking] = [network.tracks[way.track]!, this.booking(call)];
    const otherTrack = way.track !== booking.track;
    let soonest = Math.max(left.earliestDeparture - early, now + (otherTrack ? rules.leadTime : 0));
    for (const incident of call.call === 1 ? incidents : []) {
      if (incident.kind === 'late-start' && incident.trip === call.trip) soonest = Math.max(soonest, incident.end);
    }
    const canLeaveBy =
      left.platform === null || way.track === reached.track || joins(network, left.platform, way.track);
    // Spreading would take several times longer, over every run of a large railway.
    return Object.assign(this.arrivalFields(call, way), {
      id,
      kind: 'run' as const,
      vehicleType: trip.vehicleType,
      from: left.place,
      to: reached.place,
      fromPlatform: canLeaveBy ? left.platform : (platformsOn(network, left.place, track)[0] ?? left.platform),
      boards: left.stops,
      rerouted: otherTrack || way.platform !== booking.platform,
      singleLine: otherTrack && isWrongLine(network, track, left.place),
      dueDeparture: left.departure - now,
      earliestDeparture: soonest - now,
      earliestArrival: Math.max(this.soonestChange(call, way), reached.earliestArrival - early - now),
      dwellBefore: left.leastDwell,
      leastRun: leastRunWith(trip, call.call, track, way.stopping),
      longestRun: this.longestRun(reached.leastRun, reached.arrival - left.departure),
      slowBands: slowBandsOn(this.problem, track),
      trackExcuse: way.track === reached.track ? this.excuse('headway', call) : null,
      fromPlatformExcuse: canLeaveBy ? this.excuse('platform', { trip: call.trip, call: call.call - 1 }) : null,
    });
  }

  private arrivalFields(call: CallRef, { track, platform, stopping }: Way): Partial<Step> {
    const { network, rules, situation, trips } = this.problem;
    const trip = trips.get(call.trip)!;
    const reached = trip.calls[call.call]!;
    const [stops, endsTrip] = [(stopping & 1) === 1, call.call === trip.calls.length - 1];
    return {
      track: network.tracks[track],
      call,
      platform,
      carriesPassengers: !trip.empty,
      dueToStop: reached.stops,
      stops,
      stopping,
      endsTrip,
      onTimetabledTrack: track === reached.track,
      atTimetabledPlatform: platform === reached.platform,
      dueArrival: reached.arrival - situation.now,
      dwellAfter: stops === reached.stops ? reached.leastDwell : stops ? rules.leastDwell : 0,
      emptying: endsTrip ? 0 : rules.emptyingTime,
      dwellBands: stops && !endsTrip ? dwellBandsAt(this.problem, call) : null,
      platformExcuse: platform === reached.platform ? this.excuse('platform', call) : null,
    };
  }

  /** A train goes to another platform, or changes a stop, only once its driver can have been told. */
  private soonestChange(call: CallRef, { platform, stopping }: Way): Seconds {
    const { rules, situation, trips } = this.problem;
    const booking = this.booking(call);
    const stops = (stopping & 1) === 1;
    if (platform === booking.platform && stops === booking.stops) return 0;
    const { place } = trips.get(call.trip)!.calls[call.call]!;
    const closed = situation.incidents.some((each) => each.kind === 'closed-station' && each.place === place);
    return platform === booking.platform && !stops && closed ? 0 : rules.leadTime;
  }

  private longestRun(least: Seconds, timetabled: Seconds): Seconds {
    const { waitBetweenStations, waitAtPasses, runExtension, runExtensionShare } = this.problem.rules;
    // Even where a train may wait between stations it is better held at a platform, unless it may not wait at most of those.
    if (waitBetweenStations && !waitAtPasses && runExtensionShare === 0) return FAR;
    return Math.max(least, timetabled) + runExtension + Math.floor(runExtensionShare * timetabled);
  }
}

export function wayOf({ track, platform, stopping }: Step): Way {
  return { track: track!.index, platform, stopping };
}
