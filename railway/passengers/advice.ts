import { groupBy } from '../collections.ts';
import type { PlaceIndex } from '../network.ts';
import { LIST } from '../plan/instructions/spells.ts';
import { Names } from '../plan/names.ts';
import type { Problem } from '../plan/situation.ts';
import type { Instant, Seconds } from '../time.ts';
import type { Assignment, NormalDay } from './assignment.ts';
import type { Guide } from './guide.ts';
import type { Hop } from './service.ts';

/** A wait or a journey that is this much longer than usual is worth telling of. */
const NOTABLE: Seconds = 300;
/** And so many people left behind by one train. */
const MANY = 10;
const MOST_NAMED = 4;

/** What to tell those who want to leave one station in one direction. */
export interface Advice {
  readonly place: PlaceIndex;
  /** The next place that way. */
  readonly towards: PlaceIndex;
  /** Its longest interval, if that is much longer than timetabled. `until` is null if no train ends it. */
  readonly gap: { readonly from: Instant; readonly until: Instant | null } | null;
  /** Where trains from here end short. */
  readonly endsAt: readonly PlaceIndex[];
  /** The first and last departure that leave people behind. */
  readonly full: { readonly from: Instant; readonly until: Instant } | null;
  /** Destinations that are usually reached this way, and for now are reached sooner by another. */
  readonly otherWays: readonly { readonly towards: PlaceIndex; readonly destinations: readonly PlaceIndex[] }[];
  /** The most that someone who sets out now will lose. Null if some cannot get there at all. */
  readonly delay: Seconds | null;
  readonly text: string;
}

type Facts = Omit<Advice, 'text'>;

/** For each station and direction whose service is not the usual one. */
export function adviceFor(problem: Problem, day: NormalDay, assignment: Assignment): Advice[] {
  const { now, until } = problem.situation;
  const names = new Names(problem);
  const isUnusuallyFull = (row: number): boolean => {
    const { trip, call } = assignment.service[row]!;
    return assignment.denied[row]! >= MANY + (day.assignment.denied[day.guide.rowOf(trip, call)] ?? 0);
  };
  return problem.network.places.flatMap(({ index: place }) => {
    const leaving = ({ service }: Guide, rows: readonly number[]): Map<PlaceIndex, number[]> =>
      groupBy(
        rows.filter((row) => service[row]!.departure >= now),
        (row) => service[row]!.towards,
      );
    const planned = leaving(assignment.guide, assignment.guide.departuresFrom(place));
    return [...leaving(day.guide, day.guide.departuresFrom(place))].flatMap(([towards, usual]): Advice[] => {
      const rows = planned.get(towards) ?? [];
      const hops = rows.map((row) => assignment.service[row]!);
      const full = rows.filter(isUnusuallyFull).map((row) => assignment.departures[row]!);
      const facts: Facts = {
        place,
        towards,
        gap: gapIn(
          hops,
          usual.map((row) => day.guide.service[row]!),
          now,
          until,
        ),
        endsAt: [...new Set(hops.flatMap((hop) => shortEndOf(assignment, hop) ?? []))],
        full: full.length > 0 ? { from: Math.min(...full), until: Math.max(...full) } : null,
        ...journeysFrom(place, towards, now, day, assignment.guide, rows),
      };
      const sentences = sentencesOf(facts, now, names);
      const heading = `${names.place(place)}, towards ${names.place(towards)}:`;
      return sentences.length > 0 ? [{ ...facts, text: [heading, ...sentences].join(' ').replaceAll('..', '.') }] : [];
    });
  });
}

function gapIn(hops: readonly Hop[], usual: readonly Hop[], now: Instant, until: Instant): Advice['gap'] {
  const times = [now, ...hops.map(({ departure }) => departure)];
  let [gap, longest]: [Advice['gap'], Seconds] = [null, NOTABLE];
  for (const [at, from] of times.entries()) {
    const due = usual.find(({ departure }) => departure > from)?.departure ?? Infinity;
    const beyondDue = (times[at + 1] ?? Infinity) - due;
    if (due < until && beyondDue >= longest) [gap, longest] = [{ from, until: times[at + 1] ?? null }, beyondDue];
  }
  return gap;
}

function shortEndOf({ service }: Assignment, first: Hop): PlaceIndex | null {
  let hop = first;
  while (hop.beyond !== null && hop.next >= 0) hop = service[hop.next]!;
  return hop.beyond === null ? null : hop.to;
}

function journeysFrom(
  place: PlaceIndex,
  towards: PlaceIndex,
  now: Instant,
  { guide: timetable, destinations }: NormalDay,
  guide: Guide,
  thisWay: readonly number[],
): Pick<Advice, 'otherWays' | 'delay'> {
  const journeys = destinations.flatMap((destination, column) => {
    const [usual, best] = [timetable.choice(place, now, column), guide.choice(place, now, column)];
    if (destination === place || timetable.service[usual]?.towards !== towards) return [];
    const [chosen, direct] = [
      guide.arrivalBy(best, column),
      Math.min(...thisWay.map((row) => guide.arrivalBy(row, column))),
    ];
    // Some would rather ride than wait, but nobody is sent the other way unless that gets them there sooner.
    const way = chosen < direct ? guide.service[best]!.towards : towards;
    return { destination, way, delay: Math.min(chosen, direct) - timetable.arrivalBy(usual, column) };
  });
  const delay = Math.max(0, ...journeys.map((journey) => journey.delay));
  const ways = groupBy(
    journeys.filter(({ way }) => way !== towards),
    ({ way }) => way,
  );
  return {
    otherWays: [...ways].map(([way, some]) => ({ towards: way, destinations: some.map((each) => each.destination) })),
    delay: delay === Infinity ? null : delay,
  };
}

function sentencesOf({ gap, endsAt, full, otherWays, delay }: Facts, now: Instant, names: Names): string[] {
  const clock = (time: Instant): string => names.clock(time).slice(0, 5);
  const listed = (places: readonly PlaceIndex[]): string => {
    const named = places
      .slice(0, places.length > MOST_NAMED ? MOST_NAMED - 1 : undefined)
      .map((each) => names.place(each));
    return LIST.format(places.length > named.length ? [...named, `${places.length - named.length} more`] : named);
  };
  const since = gap && gap.from > now ? ` after ${clock(gap.from)}` : '';
  return [
    gap && `No train${since}${gap.until === null ? '' : ` until ${clock(gap.until)}`}.`,
    endsAt.length > 0 && `Some trains end at ${listed(endsAt)}.`,
    ...otherWays.map(({ towards, destinations }) => `For ${listed(destinations)}, go towards ${names.place(towards)}.`),
    delay === null && 'Some stations cannot be reached by train.',
    delay !== null && delay >= NOTABLE && `Allow up to ${Math.ceil(delay / 60)} minutes more.`,
    full &&
      `Expect full trains ${full.until > full.from + 60 ? `from ${clock(full.from)} to` : 'at'} ${clock(full.until)}.`,
  ].filter((sentence) => typeof sentence === 'string');
}
