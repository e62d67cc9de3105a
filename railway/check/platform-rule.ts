import { groupBy } from '../collections.ts';
import type { PlatformIndex } from '../network.ts';
import { type Journey, originOf, type Stay } from '../plan/journeys.ts';
import type { Handover, Problem, Vehicle } from '../plan/situation.ts';
import type { Instant } from '../time.ts';
import type { Call } from '../timetable/timetable.ts';
import { conflicts } from './conflicts.ts';
import { inOrderOfEntry, type Occupation } from './occupation.ts';
import type { Fault, Subject } from './rule.ts';

interface Berthing extends Occupation {
  readonly platform: PlatformIndex;
  readonly stay: Stay;
  readonly fromStabling: boolean;
}

/** A platform holds one train, and is empty for the margin before the next. */
export function* platform({ problem, journeys, stays, excuses, names }: Subject): Iterable<Fault> {
  const { platformMargin } = problem.rules;
  const name = ({ stay, fromStabling }: Berthing): string =>
    fromStabling ? names.moving(stay.next!) : names.staying(stay);

  for (const [platform, berthings] of groupBy(
    berthingsOf(stays, handedOver(problem, journeys)),
    (berthing) => berthing.platform,
  )) {
    yield* conflicts(inOrderOfEntry(berthings), platformMargin, (first, second) => {
      const least = excuses.gap('platform', callsOf(first), callsOf(second), platformMargin);
      if (least === null || second.enters >= first.leaves + least || excuses.areTogether(first.stay, second.stay))
        return null;
      const until = first.leaves === Infinity ? 'and never leaves' : `until ${names.clock(first.leaves + least)}`;
      const takes = `takes ${names.platform(platform)} at ${names.clock(second.enters)}`;
      const message = `${name(second)} ${takes}, but ${name(first)} holds it ${until}.`;
      return { message, inherited: first.present && second.present };
    });
  }
}

/** When each vehicle that is handed over on its platform stops being this plan's concern. */
function handedOver({ situation }: Problem, journeys: readonly Journey[]): Map<Vehicle, Instant> {
  const handovers = new Map<string | null, Handover>(situation.handovers.map((each) => [each.duty, each]));
  return new Map(
    journeys.flatMap(({ vehicle, working }) => {
      const { onPlatform, readyBy = null } = handovers.get(working.resumes) ?? {};
      return onPlatform && readyBy !== null ? [[vehicle, readyBy] as const] : [];
    }),
  );
}

function berthingsOf(stays: readonly Stay[], handed: ReadonlyMap<Vehicle, Instant>): Berthing[] {
  const berthings: Berthing[] = [];
  for (const stay of stays) {
    const { vehicle, platform, arrival, previous, next, stabled, stabledAt } = stay;
    if (platform !== null && arrival !== null) {
      const leaves = Math.max(arrival, stabledAt ?? next?.run.departure ?? handed.get(vehicle) ?? Infinity);
      berthings.push({ vehicle, enters: arrival, leaves, present: !previous, platform, stay, fromStabling: false });
    }
    if (stabled && next && next.run.fromPlatform !== null) {
      const { departure: time, fromPlatform: platform } = next.run;
      berthings.push({ vehicle, enters: time, leaves: time, present: false, platform, stay, fromStabling: true });
    }
  }
  return berthings;
}

/** Exceptions know a stay by the calls that it arrives and departs as, for as long as it keeps their platform. */
function callsOf({ platform, stay: { arrivedAs, next, stabled }, fromStabling }: Berthing): Call[] {
  const arrives = fromStabling ? undefined : arrivedAs?.call;
  const departs = next?.serves && (fromStabling || !stabled) ? originOf(next.serves) : undefined;
  return [arrives, departs].filter((call): call is Call => call?.platform === platform);
}
