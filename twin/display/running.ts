import { groupBy } from '../../railway/collections.ts';
import type { Forecast } from '../../railway/forecast.ts';
import { plannedRunning, type Layer, type Running, type Stroke } from '../../railway/room/running.ts';
import type { Instant } from '../../railway/time.ts';
import { tripOf } from '../../railway/timetable/extra-trips.ts';
import { tripKey, type CallRef, type Trip } from '../../railway/timetable/timetable.ts';
import { forecast } from '../forecast/forecast.ts';
import type { Option } from '../state/planning.ts';
import { isUnderWay, type Train } from '../state/train.ts';
import { runKey, type World } from '../world.ts';
import { shareRun } from './trains.ts';

/** What a train graph draws of a period. It changes nothing in the state. */
export function runningOf(world: World, from: Instant, until: Instant): Record<Layer, Running[]> {
  const { railway, state } = world;
  // A trip that was due to be over may have run late.
  const recent = railway.timetable
    .daysDuring(from - 3600, until)
    .flatMap((day) => day.trips)
    .filter(({ calls }) => calls[0]!.departure < until && calls.at(-1)!.arrival > from - 3600);
  const trains = groupBy([...state.trains.values()].filter(isUnderWay), ({ fix }) => fix?.trip);
  const planned = (option: Option | null | undefined): Running[] =>
    option ? plannedRunning(railway.network, option.document) : [];
  const { proposal } = state.planning;
  return {
    timetable: recent.map((trip) => ({
      label: trip.name,
      strokes: runsIn(trip).map((run) => timetabled(trip, run.call)),
    })),
    actual: recent.flatMap((trip) => actual(world, trip, trains.get(trip.key) ?? [])),
    forecast: forecast(world, state.habits).trains.map((train) => expected(world, train)),
    proposal: planned(proposal?.plan),
    alternative: planned(proposal?.alternative),
  };
}

function runsIn({ key, calls }: Trip): CallRef[] {
  return calls.slice(1).map((_, index) => ({ trip: key, call: index + 1 }));
}

function timetabled({ calls }: Trip, call: number): Stroke {
  const { place: from, departure } = calls[call - 1]!;
  return { from, departure, track: calls[call]!.track!, arrival: calls[call]!.arrival };
}

/** A trip that is cut in two by a blockage has two trains. */
function actual(world: World, trip: Trip, trains: readonly Train[]): Running[] {
  const runnings: Running[] = [];
  let strokes: Stroke[] = [];
  const end = (label: string): void => {
    if (strokes.length > 0) runnings.push({ label, strokes });
    strokes = [];
  };
  for (const run of runsIn(trip)) {
    const due = timetabled(trip, run.call);
    const { arrival = null, departure } = world.state.outcomes.get(runKey(run)) ?? {};
    const train = trains.find(({ fix }) => fix!.call === run.call);
    const left = Math.max(strokes.at(-1)?.arrival ?? 0, departure ?? (arrival ?? 0) - (due.arrival - due.departure));
    if (arrival !== null) strokes.push({ ...due, departure: Math.min(left, arrival), arrival });
    if (train) strokes.push(...upToNow(world, train, due));
    if (train || arrival === null) end(train?.name ?? trip.name);
  }
  end(trip.name);
  return runnings;
}

function upToNow(world: World, train: Train, run: Stroke): Stroke[] {
  const { now } = world;
  const fix = train.fix!;
  const share = shareRun(world, train, fix);
  const reached = fix.arrived ?? Math.min(now, Math.round(fix.entered + share * (run.arrival - run.departure)));
  const standing: Stroke = { ...run, departure: reached, arrival: Math.max(reached, now), shares: [share, share] };
  return fix.arrived === null
    ? [{ ...run, departure: fix.entered, arrival: reached, shares: [0, share] }, standing]
    : [standing];
}

/** The forecast gives arrivals at stops. Between two of them a train is drawn at the timetable's pace, after its wait. */
function expected(world: World, { train: name, calls }: Forecast['trains'][number]): Running {
  const train = world.state.trains.get(name)!;
  const fix = isUnderWay(train) ? train.fix : null;
  const strokes: Stroke[] = [];
  let last: CallRef | null = fix && { trip: fix.trip, call: fix.call - Number(fix.arrived === null) };
  for (const { trip: id, serviceDate, startTime, call, expected: time } of calls) {
    const trip = tripOf(world.railway, tripKey(serviceDate, startTime, id));
    if (!trip) continue;
    const delay = Date.parse(time) / 1000 - trip.calls[call]!.arrival;
    const since =
      last?.trip === trip.key
        ? last.call
        : Math.max(
            0,
            trip.calls.findLastIndex(({ stops }, index) => stops && index < call),
          );
    for (let next = since + 1; next <= call; next++) {
      const due = timetabled(trip, next);
      const departure = Math.max(strokes.at(-1)?.arrival ?? world.now, due.departure + delay);
      strokes.push({ ...due, departure, arrival: Math.max(departure, due.arrival + delay) });
    }
    last = { trip: trip.key, call };
  }
  const [first] = strokes;
  if (!first || !fix) return { label: name, strokes };
  const share = fix.arrived === null ? shareRun(world, train, fix) : 0;
  const setsOff = Math.max(world.now, Math.round(first.departure + share * (first.arrival - first.departure)));
  const waiting: Stroke = { ...first, departure: world.now, arrival: setsOff, shares: [share, share] };
  return { label: name, strokes: [waiting, { ...first, departure: setsOff, shares: [share, 1] }, ...strokes.slice(1)] };
}
