import type { CallRef, Exception, PairException } from '../timetable/timetable.ts';
import type { Excuse } from './step.ts';

export type ExcuseFinder = (rule: PairException['rule'], call: CallRef) => Excuse | null;

/** Indexes the timetable's exceptions by call. */
export function excuseFinder(exceptions: readonly Exception[]): ExcuseFinder {
  const byTrip = new Map<string, Map<number, Excuse>>();
  const slot = (rule: PairException['rule'], call: number): number => 2 * call + (rule === 'headway' ? 0 : 1);
  const excuseOf = (rule: PairException['rule'], { trip, call }: CallRef): Excuse => {
    const excuses = byTrip.get(trip) ?? new Map<number, Excuse>();
    const excuse = excuses.get(slot(rule, call)) ?? { gaps: new Map(), overlaps: false };
    byTrip.set(trip, excuses.set(slot(rule, call), excuse));
    return excuse;
  };

  for (const exception of exceptions) {
    if (exception.rule !== 'headway' && exception.rule !== 'platform') continue;
    const one = excuseOf(exception.rule, exception.calls[0]);
    const other = excuseOf(exception.rule, exception.calls[1]);
    one.gaps.set(other, exception.gap);
    other.gaps.set(one, exception.gap);
    if (exception.gap === null) one.overlaps = other.overlaps = true;
  }
  return (rule, { trip, call }) => byTrip.get(trip)?.get(slot(rule, call)) ?? null;
}
