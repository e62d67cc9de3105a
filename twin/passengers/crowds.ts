import { whenOpen } from '../../railway/incident.ts';
import type { PlaceIndex } from '../../railway/network.ts';
import { type Assignment, NormalDay } from '../../railway/passengers/assignment.ts';
import { USUAL_BEHAVIOUR } from '../../railway/passengers/behaviour.ts';
import type { Crowd } from '../../railway/passengers/crowd.ts';
import type { Drive } from '../../railway/passengers/drive.ts';
import { pastRunning } from '../../railway/passengers/forecast.ts';
import type { Guide } from '../../railway/passengers/guide.ts';
import { LOOK_BACK, offerDuring } from '../../railway/passengers/riders.ts';
import { type Running, serviceOf } from '../../railway/passengers/service.ts';
import { runsOf } from '../../railway/plan/legs.ts';
import type { Instant, Seconds } from '../../railway/time.ts';
import type { TripKey } from '../../railway/timetable/timetable.ts';
import type { Crowds, TrainLoad } from '../state/passengers.ts';
import { isUnderWay } from '../state/train.ts';
import { runKey, type World } from '../world.ts';
import { ridersOf } from './estimate.ts';

/** How far ahead overflow is predicted, and in what steps. */
const AHEAD: Seconds = 900;
const STEP: Seconds = 60;

interface Queue {
  readonly place: PlaceIndex;
  readonly towards: PlaceIndex;
  waiting: number;
  room: number;
  overflowsAt: Instant | null;
}

/** Null if there is nothing to go by but a synthetic demand. */
export function crowdsOf(world: World): Crowds | null {
  const { railway, state, settings, now } = world;
  if (!railway.demand && state.gateCounts.size + state.headCounts.size === 0) return null;
  const behaviour = settings.brief.behaviour ?? USUAL_BEHAVIOUR;
  const { demand, past, readings } = ridersOf(world, now + AHEAD, behaviour);
  const offer = offerDuring(railway, now - LOOK_BACK, now + AHEAD);
  const day = new NormalDay(offer, { behaviour, now, leastDwell: railway.rules.leastDwell }, demand);
  const queues = new Map<string, Queue>();
  let loads: [hop: number, load: number][] = [];
  const looks = Array.from({ length: AHEAD / STEP + 1 }, (_, step) => ({
    time: now + step * STEP,
    look(crowd: Crowd, drive: Drive, guide: Guide): void {
      if (step === 0) loads = [...drive.cabins].map(([hop, { load }]) => [hop, load]);
      noteQueues(queues, crowd, guide, day.guide, now + step * STEP, step === 0);
    },
  }));
  const assignment = day.assign(serviceOf(offer, expectedRunning(world, pastRunning(past))), { readings, looks });
  const idOf = (place: PlaceIndex): string => railway.network.places[place]!.id;
  return {
    at: world.format(now),
    demand: demand.source,
    trains: loads.map(([hop, load]) => trainLoad(world, assignment, hop, load)),
    platforms: [...queues.values()].map(({ place, towards, waiting, room, overflowsAt }) => ({
      place: idOf(place),
      towards: idOf(towards),
      waiting: Math.round(waiting),
      room,
      overflowsAt: overflowsAt === null ? null : world.format(overflowsAt),
    })),
  };
}

function noteQueues(
  queues: Map<string, Queue>,
  crowd: Crowd,
  guide: Guide,
  timetable: Guide,
  time: Instant,
  isNow: boolean,
): void {
  for (const [place, parties] of crowd.waiting(time)) {
    const waiting = new Map<PlaceIndex, number>();
    for (const { traveller, size } of parties) {
      const [hop] = [guide, timetable].flatMap(
        (each) => each.service[each.choice(place, time, traveller.column)] ?? [],
      );
      if (hop) waiting.set(hop.towards, (waiting.get(hop.towards) ?? 0) + size);
    }
    for (const [towards, count] of waiting) {
      const key = `${place} ${towards}`;
      if (!queues.has(key)) {
        const hops = [guide, timetable].flatMap((each) => each.departuresFrom(place).map((row) => each.service[row]!));
        const room = Math.max(...hops.filter((hop) => hop.towards === towards).map(({ capacity }) => capacity));
        queues.set(key, { place, towards, waiting: 0, room, overflowsAt: null });
      }
      const queue = queues.get(key)!;
      if (isNow) queue.waiting = count;
      if (count > queue.room) queue.overflowsAt ??= time;
    }
  }
}

function trainLoad(world: World, { service, denied, departures }: Assignment, first: number, load: number): TrainLoad {
  const { trip, capacity } = service[first]!;
  const train = [...world.state.trains.values()].find((each) => isUnderWay(each) && each.fix?.trip === trip);
  let hop = first;
  while (hop >= 0 && (denied[hop]! < 1 || departures[hop]! < world.now)) hop = service[hop]!.next;
  const overflows = hop >= 0 && departures[hop]! <= world.now + AHEAD;
  return {
    train: train?.name ?? null,
    trip: world.trip(trip).id,
    load: Math.round(load),
    capacity,
    overflows: overflows
      ? { place: world.railway.network.places[service[hop]!.from]!.id, time: world.format(departures[hop]!) }
      : null,
  };
}

/** Trains keep to the plan in force or the timetable, as late as they are now, and wait wherever a track is closed. */
function expectedRunning(world: World, past: Running): Running {
  const { state, now } = world;
  const cancelled = new Set(runsOf(state.cancelled).map(runKey));
  const closures = state.incidents.filter(({ life }) => life === 'confirmed').map(({ fault }) => fault);
  const fixes = new Map(
    [...state.trains.values()].filter(isUnderWay).flatMap(({ fix }) => (fix ? [[fix.trip, fix]] : [])),
  );
  const awaited = new Set([...state.roster.values()].flatMap(({ legs }) => legs.map(({ trip }) => trip)));
  const behind = new Map<TripKey, Seconds>();
  return (trip, call) => {
    const [run, fix] = [{ trip: trip.key, call }, fixes.get(trip.key)];
    if (cancelled.has(runKey(run))) return null;
    const { departure, arrival, track, stops, stabledAt } = world.timing(run);
    const isOver = fix
      ? call < fix.call || (call === fix.call && fix.arrived !== null)
      : departure < now && !awaited.has(trip.key);
    if (isOver || state.outcomes.has(runKey(run))) return past(trip, call);
    const isUnderWay = call === fix?.call;
    const ready = Math.max(now, departure + (behind.get(trip.key) ?? 0));
    const leaves = isUnderWay ? fix.entered : whenOpen(closures, track, ready);
    const arrives = Math.max(now, leaves + arrival - departure);
    behind.set(trip.key, Math.max(0, arrives - arrival));
    return { departure: leaves, arrival: arrives, stops, stables: stabledAt !== null, vehicle: null };
  };
}
