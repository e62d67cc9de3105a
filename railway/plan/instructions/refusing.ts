import { ensure } from '../../collections.ts';
import type { Pin } from '../../pin.ts';
import type { CallRef } from '../../timetable/timetable.ts';
import { endsShort, movesOf, originOf, type Journey, type Move, type Stay, type TripCall } from '../journeys.ts';
import { runsOf } from '../legs.ts';
import { orderChanges } from '../order.ts';
import type { Problem } from '../situation.ts';
import { LEAST_HOLD } from './holds.ts';
import type { Issued } from './revision.ts';

/** A plan may give hundreds of instructions about order, and finding its changes takes all of its runs. */
const changesOfOrder = new WeakMap<readonly Journey[], Map<Move, Move>>();

/** The pin that keeps later plans from giving an instruction again. Null for one that nothing could replace. */
export function pinAgainst(problem: Problem, journeys: readonly Journey[], issued: Issued, id: string): Pin | null {
  const { kind, trip, place } = issued;
  const demand = { id, must: true, ifRun: true };
  const ban = { id, must: false, ifRun: true };
  if (kind === 'withdraw') return null;
  if (kind === 'cancel') {
    const { calls } = problem.trips.get(trip!)!;
    const runs = runsOf([{ trip: trip!, from: calls.findIndex((call) => call.place === place), to: calls.length - 1 }]);
    return { ...demand, ifRun: false, decision: 'run', runs };
  }
  const journey = journeys.find(({ vehicle }) => vehicle.id === issued.vehicle);
  const stay = journey && stayMeant(journey, issued);
  if (!journey || !stay) return null;
  const { arrivedAs, previous, next } = stay;
  const ofTrip = journey.moves.filter(({ serves }) => serves?.trip.key === trip);
  switch (kind) {
    case 'hold':
      return next?.serves
        ? { ...ban, decision: 'hold', runs: refs([next]), until: issued.takesEffect + LEAST_HOLD }
        : null;
    case 'run-early':
      return { ...demand, decision: 'hold', runs: refs([next!]), until: originOf(next!.serves!).departure };
    case 'reorder': {
      const changes = ensure(changesOfOrder, journeys, () => orderChanges(movesOf(journeys), () => true));
      const passed = next && changes.get(next);
      return passed ? { ...demand, decision: 'ahead', runs: refs([passed]), of: ref(next.serves!) } : null;
    }
    case 'single-line':
      return ofTrip.length > 0 ? { ...ban, decision: 'single-line', runs: refs(ofTrip) } : null;
    case 'skip-stop':
      return {
        ...demand,
        decision: 'stop',
        runs: refs(ofTrip.filter(({ run, booked }) => booked!.stops && !run.stops)),
      };
    case 'add-stop':
      return { ...ban, decision: 'stop', runs: refs(ofTrip.filter(({ run, booked }) => !booked!.stops && run.stops)) };
    case 'reroute': {
      const move = [previous, next].find((each) => each?.booked && each.run.platform !== each.booked.platform);
      const platform = move?.booked!.platform ?? null;
      return platform === null ? null : { ...demand, decision: 'platform', runs: refs([move!]), platform };
    }
    case 'continue':
      return { ...demand, decision: 'turn', runs: [ref(arrivedAs!)] };
    default: {
      if (!endsShort(stay) || kind === 'empty-run') return againstNewWork(journey, stay, id);
      if (previous) return { ...ban, decision: 'turn', runs: [ref(arrivedAs!)] };
      // No pin bears on a run that is over, so a train that is there already is pinned to the next.
      const onward = { trip: arrivedAs!.trip.key, call: arrivedAs!.index + 1 };
      return { ...demand, ifRun: false, decision: 'vehicle', vehicle: journey.vehicle.id, runs: [onward] };
    }
  }
}

function stayMeant({ stays }: Journey, { place, trip }: Issued): Stay | undefined {
  const there = stays.filter((stay) => stay.place === place);
  if (trip === null) return there.find(({ next }) => next && !next.serves) ?? there.at(-1);
  return there.find(({ arrivedAs, next }) => arrivedAs?.trip.key === trip || next?.serves?.trip.key === trip);
}

/** The vehicle may not take up the trip that it is sent to; or, if it is sent to none, it keeps the one that it had. */
function againstNewWork({ vehicle, moves }: Journey, { next, place, arrivedAs }: Stay, id: string): Pin | null {
  const pin = { id, ifRun: true, decision: 'vehicle', vehicle: vehicle.id } as const;
  const served = next && moves.slice(moves.indexOf(next)).find(({ serves }) => serves);
  if (served) return { ...pin, must: false, runs: refs([served]) };
  const isThere = vehicle.start.kind !== 'running' && vehicle.start.place === place;
  const done = vehicle.booked.findIndex(({ trip }) => trip === arrivedAs?.trip.key);
  const booked = done >= 0 || isThere ? vehicle.booked[done + 1] : undefined;
  return booked ? { ...pin, must: true, ifRun: false, runs: runsOf([booked]) } : null;
}

function refs(moves: readonly Move[]): CallRef[] {
  return moves.map(({ serves }) => ref(serves!));
}

function ref({ trip, index }: TripCall): CallRef {
  return { trip: trip.key, call: index };
}
