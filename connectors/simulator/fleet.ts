import { situationAt } from '../../railway/plan/booked.ts';
import type { Vehicle } from '../../railway/plan/situation.ts';
import type { Railway } from '../../railway/railway.ts';
import type { Instant, ServiceDate } from '../../railway/time.ts';
import { timetabledStopping } from '../../railway/timetable/stopping.ts';
import type { Duty } from '../../railway/timetable/timetable.ts';
import { leaving, SOUND, timetabledStep, timetabledSteps, type Train } from './train.ts';

/** Every vehicle, each named after the duty that it starts on, or the reserve that it is. Service days and trips are taken on as they near. */
export class Fleet {
  readonly trains = new Map<string, Train>();
  private readonly days = new Set<ServiceDate>();
  private readonly railway: Railway;
  private readonly start: Instant;
  private readonly atStart: ReadonlyMap<string, Vehicle>;

  constructor(railway: Railway, start: Instant) {
    this.railway = railway;
    this.start = start;
    this.atStart = new Map(situationAt(railway, start, []).vehicles.map((vehicle) => [vehicle.id, vehicle]));
    for (const { id, place } of railway.reserves) {
      const idle = { last: null, since: -Infinity, arriving: -Infinity, work: [], later: null };
      this.trains.set(id, { id, state: 'stabled', place, ...idle, ...SOUND });
    }
  }

  /** Gives each train the trips of its duty that start before `horizon`. Says whether a new service day came in. */
  bookUntil(now: Instant, horizon: Instant): boolean {
    const { timetable } = this.railway;
    const newDays = timetable.daysDuring(now, horizon).filter(({ date }) => !this.days.has(date));
    for (const day of newDays) {
      this.days.add(day.date);
      for (const duty of day.duties) this.trains.set(duty.id, this.onTheLine(duty) ?? this.betweenTrips(duty));
    }
    for (const train of this.trains.values()) {
      while (train.later !== null) {
        const trip = timetable.trip(train.later)!;
        if (trip.calls[0]!.departure >= horizon) break;
        const [first, ...rest] = timetabledSteps(trip, 0);
        train.work.push(leaving(train.work.at(-1) ?? train.last, first!), ...rest);
        train.later = trip.next;
      }
    }
    return newDays.length > 0;
  }

  private onTheLine(duty: Duty): Train | null {
    const vehicle = this.atStart.get(duty.id);
    const leg = vehicle?.booked[0];
    if (!leg || leg.from + Number(vehicle.start.kind === 'running') === 0) return null;
    const { start } = vehicle;
    const trip = this.railway.timetable.trip(leg.trip)!;
    const running = start.kind === 'running';
    const call = running ? leg.from + 1 : leg.from;
    const last = timetabledStep(trip, call);
    return {
      id: duty.id,
      state: running ? 'running' : 'standing',
      place: last.to,
      last,
      since: running ? start.entered : last.arrival,
      arriving: last.arrival,
      work: timetabledSteps(trip, call),
      later: trip.next,
      ...SOUND,
      stopping: timetabledStopping(trip, call),
    };
  }

  private betweenTrips(duty: Duty): Train {
    const done = duty.trips.findLast((trip) => trip.calls[0]!.departure < this.start);
    const last = done ? timetabledStep(done, done.calls.length - 1) : null;
    const since = last?.arrival ?? -Infinity;
    return {
      id: duty.id,
      state: done?.keepsPlatform ? 'standing' : 'stabled',
      place: last?.to ?? duty.trips[0]!.calls[0]!.place,
      last,
      since,
      arriving: since,
      work: [],
      later: done ? done.next : duty.trips[0]!.key,
      ...SOUND,
    };
  }
}
