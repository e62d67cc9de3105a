import type { PlaceIndex, PlatformIndex, TrackIndex } from '../../railway/network.ts';
import type { Plan, Run, Working } from '../../railway/plan/plan.ts';
import type { Instant } from '../../railway/time.ts';
import type { Trip } from '../../railway/timetable/timetable.ts';
import { furtherDuty, undatedDuty } from './names.ts';
import type { Snapshot } from './read-snapshot.ts';
import { hasStopped, type Passage } from './realised.ts';

/** A duty for the whole day, as the competition wants it: what was realised, and then what a plan has it do. */
export interface AmendedDuty {
  readonly id: string;
  readonly courses: readonly AmendedCourse[];
}

export interface AmendedCourse {
  readonly id: string;
  readonly visits: AmendedVisit[];
}

export interface AmendedVisit {
  readonly place: PlaceIndex;
  readonly platform: PlatformIndex | null;
  /** Null at the origin, as is `arrival`. */
  readonly track: TrackIndex | null;
  readonly arrival: Instant | null;
  /** Null at the destination. */
  departure: Instant | null;
  readonly stops: boolean;
}

/** A cancelled course is left out, as is a unit that does nothing all day. */
export function amendedDuties(snapshot: Snapshot, plan: Plan): AmendedDuty[] {
  const { day, realised } = snapshot;
  const past = new Map(
    day.duties.map(({ id, trips }) => [
      id,
      trips.filter(({ key }) => realised.has(key)).map((trip) => pastCourse(snapshot, trip, realised.get(trip.key)!)),
    ]),
  );
  const workings = new Map(plan.vehicles.map((working) => [working.id, working]));
  const nameOf = courseNamer(snapshot);
  return [...new Set([...past.keys(), ...workings.keys()])].flatMap((id) =>
    spellsOf(snapshot, past.get(id) ?? [], workings.get(id), nameOf)
      .filter((courses) => courses.length > 0)
      .map((courses, number) => ({ id: furtherDuty(undatedDuty(day.date, id), number), courses })),
  );
}

function pastCourse({ origin }: Snapshot, { id, calls }: Trip, passages: readonly Passage[]): AmendedCourse {
  const visits = passages.map(({ arrival, departure, platform }, call) => ({
    place: calls[call]!.place,
    platform,
    track: calls[call]!.track,
    arrival: call === 0 ? null : origin + arrival,
    departure: departure === null ? null : origin + departure,
    stops: hasStopped(passages, call),
  }));
  return { id, visits };
}

/** The name of the course that a run begins. Empty runs get British train numbers that the timetable does not use. */
function courseNamer({ day, trips }: Snapshot): (run: Run) => string {
  const ids = new Map(day.trips.map(({ key, id }) => [key, id]));
  let count = 0;
  const fresh = (): string => {
    const id = `5Z${String(++count).padStart(2, '0')}`;
    return trips.has(id) ? fresh() : id;
  };
  return ({ serves }) => (serves && ids.get(serves.trip)) ?? fresh();
}

/** A unit holds its track throughout a duty, so a visit to the stabling ends one duty and begins another. */
function spellsOf(
  { trips }: Snapshot,
  past: AmendedCourse[],
  working: Working | undefined,
  nameOf: (run: Run) => string,
): AmendedCourse[][] {
  const spells = [past];
  let stabled = typeof working?.stabledAt === 'number';
  for (const run of working?.runs ?? []) {
    if (stabled) spells.push([]);
    const courses = spells.at(-1)!;
    const course = courses.at(-1);
    const [before, here] = [course?.visits.at(-2), course?.visits.at(-1)];
    const trip = course && trips.get(course.id);
    const goesOn = trip ? trip.key === run.serves?.trip : course && !run.serves && before?.place !== run.to;
    if (!goesOn) {
      const platform = run.fromPlatform ?? here?.platform ?? null;
      const origin = { place: run.from, platform, track: null, arrival: null, departure: null, stops: true };
      courses.push({ id: nameOf(run), visits: [origin] });
    }
    const { visits } = courses.at(-1)!;
    const { to: place, platform, track, arrival, stops } = run;
    visits.at(-1)!.departure = run.departure;
    visits.push({ place, platform, track, arrival, departure: null, stops });
    stabled = run.stabledAt !== null;
  }
  return spells;
}
