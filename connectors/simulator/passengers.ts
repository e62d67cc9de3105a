import type { PlaceIndex } from '../../railway/network.ts';
import { groupBy } from '../../railway/plan/group-by.ts';
import type { Instant, Seconds } from '../../railway/time.ts';
import type { Trip } from '../../railway/timetable/timetable.ts';
import type { MadeRun, RunningLog } from './running-log.ts';
import { callBefore, callOf, type TripCall } from './train.ts';

/*
 * A synthetic demand, the same on every railway: each minute a party comes to every stop for each route and direction,
 * and rides from one to eight stops. Nobody comes more than a quarter of an hour before a timetabled train, nobody
 * changes route or gives up, and no train is ever full.
 */
const PARTY = 4;
const LONGEST_RIDE = 8;
const LONGEST_WAIT: Seconds = 900;
const WAIT_TO_GO_BACK: Seconds = 180;

interface Journey {
  /** The call at which the timetable would have picked them up. */
  readonly boards: TripCall;
  readonly to: PlaceIndex;
  readonly start: Instant;
  readonly due: Instant;
}

/** Minutes lost against the timetable up to `until`, waiting and riding, by everyone who set out after `from`. */
export function passengerDelayMinutes(trips: readonly Trip[], log: RunningLog, from: Instant, until: Instant): number {
  const departures = groupBy(log.runs(), (run) => queueAt(callBefore(run)));
  let lost = 0;
  for (const journey of journeys(trips, from, until)) {
    lost += Math.min(until, journeyEnd(journey, departures, log)) - Math.min(until, journey.due);
  }
  return Math.max(0, Math.round((lost * PARTY) / 60));
}

function* journeys(trips: readonly Trip[], from: Instant, until: Instant): Generator<Journey> {
  const stops = trips.flatMap((trip) =>
    trip.calls.slice(0, -1).flatMap(({ stops }, call): TripCall[] => (stops ? [{ trip, call }] : [])),
  );
  for (const calls of groupBy(stops, queueAt).values()) {
    let earliest = from;
    for (const boards of calls.sort((a, b) => callOf(a).departure - callOf(b).departure)) {
      const { departure } = callOf(boards);
      const onward = boards.trip.calls.slice(boards.call + 1).filter(({ stops }) => stops);
      for (const start of comings(Math.max(earliest, departure - LONGEST_WAIT), Math.min(until, departure + 1))) {
        const end = onward[Math.floor(start / 60) % Math.min(LONGEST_RIDE, onward.length)]!;
        yield { boards, to: end.place, start, due: end.arrival };
      }
      earliest = Math.max(earliest, departure + 1);
    }
  }
}

/** The second changes from minute to minute, or a timetable in whole minutes would never be just missed. */
function* comings(from: Instant, until: Instant): Generator<Instant> {
  for (let minute = Math.floor(from / 60); minute * 60 < until; minute++) {
    const time = minute * 60 + ((minute * 37) % 60);
    if (time >= from && time < until) yield time;
  }
}

/**
 * They take the first train that stops for them and is advertised to their stop, and if they are put off it, the next.
 * If it runs through their stop, they get off at its next, and ride back from there.
 */
function journeyEnd(journey: Journey, departures: ReadonlyMap<string, MadeRun[]>, log: RunningLog): Instant {
  const goesThere = ({ trip, call }: TripCall): boolean =>
    (log.run({ trip, call: call - 1 }) ?? trip.calls[call - 1]!).stops &&
    trip.calls.some((end, index) => index >= call && end.stops && end.place === journey.to);
  let { boards: reached, start: time } = journey;
  for (;;) {
    let run = departures.get(queueAt(reached))?.find((each) => each.departure >= time && goesThere(each));
    if (!run) return Infinity;
    while (run && run.departure >= time) {
      if (run.arrival === null) return Infinity;
      if (callOf(run).place === journey.to) return run.stops ? run.arrival : backFromNextStop(run, log);
      [reached, time] = [run, run.arrival];
      run = log.run({ trip: run.trip, call: run.call + 1 });
    }
  }
}

function backFromNextStop(missed: MadeRun, log: RunningLog): Instant {
  let run: MadeRun | undefined = missed;
  while (run && !run.stops) run = log.run({ trip: run.trip, call: run.call + 1 });
  return 2 * (run?.arrival ?? Infinity) - missed.arrival! + WAIT_TO_GO_BACK;
}

/** Passengers queue by stop, direction and route. */
function queueAt({ trip, call }: TripCall): string {
  return `${trip.calls[call]!.place} ${trip.calls[call + 1]!.place} ${trip.route}`;
}
