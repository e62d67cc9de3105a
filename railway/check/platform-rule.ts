import type { PlatformIndex } from '../network.ts';
import { groupBy } from '../plan/group-by.ts';
import { originOf, type Stay } from '../plan/journeys.ts';
import type { Call } from '../timetable/timetable.ts';
import { conflicts, inOrderOfEntry, type Occupation } from './conflicts.ts';
import type { Fault, Subject } from './rule.ts';

interface Berthing extends Occupation {
  readonly platform: PlatformIndex;
  readonly stay: Stay;
  readonly fromStabling: boolean;
}

/** A platform holds one train, and is empty for the margin before the next. */
export function* platform({ problem, stays, excuses, names }: Subject): Iterable<Fault> {
  const { platformMargin } = problem.rules;
  const name = ({ stay, fromStabling }: Berthing): string =>
    fromStabling ? names.moving(stay.next!) : names.staying(stay);

  for (const [platform, berthings] of groupBy(berthingsOf(stays), (berthing) => berthing.platform)) {
    yield* conflicts(inOrderOfEntry(berthings), platformMargin, (first, second) => {
      const least = excuses.gap('platform', first.calls, second.calls, platformMargin);
      if (least === null || second.enters >= first.leaves + least) return null;
      const until = first.leaves === Infinity ? 'and never leaves' : `until ${names.clock(first.leaves + least)}`;
      const takes = `takes ${names.platform(platform)} at ${names.clock(second.enters)}`;
      const message = `${name(second)} ${takes}, but ${name(first)} holds it ${until}.`;
      return { message, inherited: first.present && second.present };
    });
  }
}

function berthingsOf(stays: readonly Stay[]): Berthing[] {
  const berthings: Berthing[] = [];
  for (const stay of stays) {
    const { vehicle, platform, arrival, arrivedAs, previous, next, stabled, stabledAt } = stay;
    const departsAs = next?.serves ? originOf(next.serves) : undefined;
    if (platform !== null && arrival !== null) {
      const leaves = Math.max(arrival, stabledAt ?? next?.run.departure ?? Infinity);
      const calls = timetabledAt(platform, [arrivedAs?.call, stabled ? undefined : departsAs]);
      berthings.push({
        vehicle,
        enters: arrival,
        leaves,
        present: !previous,
        calls,
        platform,
        stay,
        fromStabling: false,
      });
    }
    if (stabled && next && next.run.fromPlatform !== null) {
      const { departure: time, fromPlatform: platform } = next.run;
      const calls = timetabledAt(platform, [departsAs]);
      berthings.push({
        vehicle,
        enters: time,
        leaves: time,
        present: false,
        calls,
        platform,
        stay,
        fromStabling: true,
      });
    }
  }
  return berthings;
}

function timetabledAt(platform: PlatformIndex, calls: readonly (Call | undefined)[]): Call[] {
  return calls.filter((call): call is Call => call?.platform === platform);
}
