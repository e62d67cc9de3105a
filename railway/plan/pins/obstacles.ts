import type { Coverage } from '../../check/coverage.ts';
import type { Instant } from '../../time.ts';
import { closedBy, isDuring } from '../../incident.ts';
import type { Measure } from '../../measures.ts';
import type { PlatformIndex } from '../../network.ts';
import type { Pin } from '../../pin.ts';
import { formatDuration } from '../../time.ts';
import type { Call } from '../../timetable/timetable.ts';
import { isWrongLine, joins } from '../geometry.ts';
import { isLastCall, originOf, type TripCall } from '../journeys.ts';
import { sameCall } from '../legs.ts';
import type { Names } from '../names.ts';
import type { Problem } from '../situation.ts';
import { closuresOf } from '../stops.ts';

/** A run that breaks a pin. */
interface Breach {
  readonly problem: Problem;
  readonly coverage: Coverage;
  readonly names: Names;
  readonly pin: Pin;
  readonly run: TripCall;
}

/** What plainly stands in the way of keeping a pin, the most lasting cause first; null if nothing does. */
export function obstacleTo(breach: Breach): string | null {
  return impossibility(breach) ?? measureOff(breach) ?? contradiction(breach) ?? tooSoon(breach);
}

function impossibility(breach: Breach): string | null {
  const { pin } = breach;
  if (pin.decision === 'stop') return pin.must ? cannotStop(breach) : cannotSkip(breach);
  if (pin.decision === 'hold' && !pin.must) return blockedUntil(breach, pin.until);
  if (!pin.must) return null;
  switch (pin.decision) {
    case 'turn':
      return cannotTurn(breach);
    case 'single-line':
      return noSingleLine(breach);
    case 'platform':
      return outOfReach(breach, pin.platform);
    case 'vehicle':
      return unfit(breach, pin.vehicle);
    default:
      return null;
  }
}

function blockedUntil({ problem: { situation }, names, run }: Breach, time: Instant): string | null {
  const due = Math.max(situation.now, originOf(run).departure);
  const blockage = situation.incidents.find(
    (each) => closedBy(each).includes(run.call.track!) && isDuring(each, due) && each.end >= time,
  );
  return blockage ? `${names.track(run.call.track!)} is blocked until ${names.clock(blockage.end)}` : null;
}

function cannotStop({ problem: { network, situation }, coverage, names, run: { call } }: Breach): string | null {
  const { name, kind } = network.places[call.place]!;
  if (!call.stops && kind !== 'station') return `${name} is not a station`;
  const arrival = coverage.served.get(call)?.run.arrival ?? call.arrival;
  const closure = closuresOf(situation, call.place).find((each) => isDuring(each, arrival));
  return closure ? `${name} is closed until ${names.clock(closure.end)}` : null;
}

function cannotSkip({ problem: { situation }, names, run }: Breach): string | null {
  const { trip, index, call } = run;
  if (isLastCall(run)) return 'a train stops at the end of its trip';
  for (const each of closuresOf(situation, call.place).length > 0 ? [] : situation.incidents) {
    if (each.kind === 'crowding' && each.place === call.place && isDuring(each, call.arrival)) {
      return `${names.place(call.place)} is crowded, and may not be skipped`;
    }
    if (each.kind === 'train-dwell' && each.trip === trip.key && each.call === index) {
      return `incident "${each.id}" keeps that train at ${names.place(call.place)}`;
    }
  }
  return null;
}

function cannotTurn({ problem: { network }, names, run }: Breach): string | null {
  if (isLastCall(run)) return 'the trip ends there anyway';
  const { name, turning } = network.places[run.call.place]!;
  if (!turning) return `trains cannot turn at ${name}`;
  if (turning.from.includes(network.tracks[run.call.track!]!.section)) return null;
  return `trains from ${names.place(originOf(run).place)} cannot turn at ${name}`;
}

function noSingleLine({ problem: { network }, names, run }: Breach): string | null {
  const { trip, index, call } = run;
  const from = originOf(run).place;
  const { tracks } = network.sections[network.tracks[call.track!]!.section]!;
  if (!tracks.some((track) => network.tracks[track]!.bothWays && isWrongLine(network, { track, from }))) {
    return `no opposite track from ${names.place(from)} to ${names.place(call.place)} is signalled for that direction`;
  }
  const canCross = ({ place }: Call): boolean =>
    network.places[place]!.crossover || network.places[place]!.platforms.length === 0;
  if (!trip.calls.slice(0, index).some(canCross)) return `the trip has no crossover at or before ${names.place(from)}`;
  if (!trip.calls.slice(index).some(canCross))
    return `the trip has no crossover at or after ${names.place(call.place)}`;
  return null;
}

function outOfReach({ problem: { network }, names, run }: Breach, platform: PlatformIndex): string | null {
  const isJoined = (from: Call, to: Call): boolean =>
    network.sections[network.tracks[to.track!]!.section]!.tracks.some((track) => {
      const signalled = network.tracks[track]!.bothWays || network.tracks[track]!.from === from.place;
      return signalled && joins(network, platform, track);
    });
  const [origin, onward] = [originOf(run), run.trip.calls[run.index + 1]];
  if (!isJoined(origin, run.call))
    return `${names.platform(platform)} cannot be reached from ${names.place(origin.place)}`;
  if (onward && !isJoined(run.call, onward))
    return `${names.platform(platform)} does not lead on to ${names.place(onward.place)}`;
  return null;
}

function unfit({ problem: { situation }, run: { trip } }: Breach, id: string): string | null {
  const vehicle = situation.vehicles.find((each) => each.id === id);
  if (!vehicle) return `vehicle ${id} is not on the railway in this window`;
  if (vehicle.type !== trip.vehicleType)
    return `the trip needs type ${trip.vehicleType}, and vehicle ${id} is ${vehicle.type}`;
  const failed = situation.incidents.some(
    (each) => each.kind === 'failed-train' && each.vehicle === id && each.withdrawal,
  );
  return failed ? `vehicle ${id} has failed, and is withdrawn` : null;
}

function measureOff(breach: Breach): string | null {
  const needed = measuresFor(breach);
  const off = needed.length > 0 && needed.every((each) => breach.problem.situation.settings.measuresOff.includes(each));
  return off ? `it needs the measure ${needed.join(' or ')}, which is switched off` : null;
}

/** Any one of them might do. */
function measuresFor({ problem: { situation }, pin, run: { call } }: Breach): Measure[] {
  switch (pin.decision) {
    case 'run':
      return pin.must ? [] : ['cancel'];
    case 'stop':
      return pin.must === call.stops ? [] : [pin.must ? 'add-stop' : 'skip-stop'];
    case 'turn':
      return pin.must ? ['turn-short', 'depot-return'] : [];
    case 'single-line':
      return pin.must ? ['single-line'] : [];
    case 'platform':
      return pin.must === (pin.platform === call.platform) ? [] : ['change-platform'];
    case 'vehicle':
      return [
        pin.must && situation.vehicles.some(({ id, reserve }) => id === pin.vehicle && reserve)
          ? 'reserve'
          : 'swap-duties',
      ];
    case 'hold':
      return [];
    case 'ahead':
      return ['reorder'];
  }
}

function contradiction({ problem, pin, run: { trip, index } }: Breach): string | null {
  const ref = { trip: trip.key, call: index };
  const rival = problem.situation.settings.pins.find((other) => {
    if (other === pin) return false;
    const covers = (wanted: typeof ref): boolean => other.runs.some((each) => sameCall(each, wanted));
    if (pin.decision === 'ahead' && other.decision === 'ahead' && sameCall(other.of, ref)) {
      return pin.must === other.must && covers(pin.of);
    }
    return (excludes(pin, other) || excludes(other, pin)) && covers(ref);
  });
  return rival ? `it contradicts pin "${rival.id}"` : null;
}

/** No run can keep both. */
function excludes(one: Pin, other: Pin): boolean {
  if (one.decision === 'run' && !one.must) return !other.ifRun;
  if (!one.must || one.decision !== other.decision) return false;
  if (one.decision === 'hold' && other.decision === 'hold') return !other.must && other.until <= one.until;
  if (one.decision === 'ahead' && other.decision === 'ahead') return !other.must && sameCall(one.of, other.of);
  const choice = (pin: Pin): unknown => ('platform' in pin ? pin.platform : 'vehicle' in pin ? pin.vehicle : null);
  return other.must !== (choice(one) === choice(other));
}

function tooSoon({ problem: { situation, rules }, coverage, names, pin, run }: Breach): string | null {
  const move = coverage.served.get(run.call);
  if (!move) return null;
  const atFarEnd = ['stop', 'turn', 'platform'].includes(pin.decision);
  if (move.underWay && !atFarEnd) return `${names.trip(run.trip)} has already left ${names.place(move.run.from)}`;
  // A train can be held at any notice.
  if (pin.decision === 'hold' || (atFarEnd ? move.run.arrival : move.run.departure) >= situation.now + rules.leadTime)
    return null;
  return `it comes too soon: an instruction takes ${formatDuration(rules.leadTime)} to reach a driver`;
}
