import type { Network, PlaceIndex, PlatformIndex, TrackIndex } from '../network.ts';
import { formatClock, formatInstant, type Instant } from '../time.ts';
import type { Trip } from '../timetable/timetable.ts';
import type { Move, Stay, TripCall } from './journeys.ts';
import type { Problem, Situation, Vehicle } from './situation.ts';

/** With its destination, since trips leave both ends of a line at once. On a ring that needs the way round too. */
export function tripLabel({ places }: Network, { name, calls }: Trip): string {
  const destination = calls.at(-1)!.place;
  const next = calls.find(({ stops }, call) => call > 0 && stops) ?? calls[1]!;
  const way = destination === calls[0]!.place ? ` via ${places[next.place]!.name}` : '';
  return `${name} for ${places[destination]!.name}${way}`;
}

export type Named = Pick<Problem, 'network' | 'timeZone'> & { readonly situation: Pick<Situation, 'now'> };

/** What a controller calls the things in a problem. */
export class Names {
  private readonly problem: Named;

  constructor(problem: Named) {
    this.problem = problem;
  }

  clock(time: Instant): string {
    return formatClock(time, this.problem.timeZone);
  }

  /** With its date, unless that is the present one. */
  datedClock(time: Instant): string {
    const dateOf = (instant: Instant): string => formatInstant(instant, this.problem.timeZone).slice(0, 10);
    return dateOf(time) === dateOf(this.problem.situation.now)
      ? this.clock(time)
      : `${dateOf(time)} ${this.clock(time)}`;
  }

  place(place: PlaceIndex): string {
    return this.problem.network.places[place]!.name;
  }

  platform(platform: PlatformIndex): string {
    const { id, place } = this.problem.network.platforms[platform]!;
    return `platform ${id} at ${this.place(place)}`;
  }

  track(track: TrackIndex): string {
    return `track ${this.problem.network.tracks[track]!.id}`;
  }

  vehicle(vehicle: Vehicle): string {
    return `vehicle ${vehicle.train ?? vehicle.id}`;
  }

  trip(trip: Trip): string {
    return tripLabel(this.problem.network, trip);
  }

  /** By the trip that it is working, if any, and always by its vehicle, which is how a plan lists it. */
  train(vehicle: Vehicle, working: TripCall | null | undefined): string {
    return working ? `${this.trip(working.trip)} (${this.vehicle(vehicle)})` : this.vehicle(vehicle);
  }

  moving(move: Move): string {
    return this.train(move.vehicle, move.serves);
  }

  staying(stay: Stay): string {
    return this.train(stay.vehicle, stay.arrivedAs ?? stay.next?.serves);
  }

  /** `from Alpha at 08:00:00 to Bravo` */
  run({ run }: Move): string {
    return `from ${this.place(run.from)} at ${this.clock(run.departure)} to ${this.place(run.to)}`;
  }
}
