import type { FailedTrain, Incident, Withdrawal } from '../incident.ts';
import { isPush } from '../timetable/extra-trips.ts';
import type { CallRef } from '../timetable/timetable.ts';
import type { Journey, Move, Stay } from './journeys.ts';
import { runsOf } from './legs.ts';
import type { Run } from './plan.ts';
import type { Problem, Vehicle } from './situation.ts';

/** How a plan takes a failed train out of service. */
export interface Removal {
  readonly incident: FailedTrain;
  readonly withdrawal: Withdrawal;
  readonly failed: Journey;
  /** Where its own work ends. */
  readonly stay: Stay;
  /** It fails on the run that leads to `stay`, and not once it is there. */
  readonly onTrack: boolean;
  /** Its runs from there on. */
  readonly away: readonly Move[];
  readonly pusher: Pusher | null;
}

/** What is left of a push that has begun. The two trains are one by then, which the situation lists as the pusher. */
export function pushUnderWay({ booked }: Vehicle): CallRef[] {
  const ends = booked.findIndex(({ trip }) => !isPush(trip));
  return runsOf(ends < 0 ? booked : booked.slice(0, ends));
}

/** The vehicle that seems meant to push. Whether it does so properly is for the checker. */
export interface Pusher {
  readonly journey: Journey;
  readonly approach: Move;
  /** Its runs after the approach, up to as many as the failed train makes. */
  readonly pushing: readonly Move[];
}

export function removalsIn({ situation }: Problem, journeys: readonly Journey[]): Removal[] {
  return situation.incidents.flatMap((incident): Removal[] => {
    if (incident.kind !== 'failed-train' || !incident.withdrawal) return [];
    const { withdrawal, start } = incident;
    if (firstWithdrawalOf(situation.incidents, incident.vehicle) !== incident) return [];
    const failed = journeys.find(({ vehicle }) => vehicle.id === incident.vehicle);
    if (!failed?.stays[0]) return [];
    const own = failed.moves.findLastIndex(({ run, underWay }) => underWay || run.serves);
    const [last, away] = [failed.moves[own], failed.moves.slice(own + 1)];
    const dueLater = !!last?.serves && last.serves.call.arrival > start;
    const isReached = (other: Journey): boolean =>
      other !== failed && other.moves.some(({ run }) => arriveTogether(run, last!.run));
    const heldUp = !!last && last.run.arrival > start && journeys.some(isReached);
    const onTrack = dueLater || heldUp || (!!last?.underWay && start <= situation.now);
    const removal = { incident, withdrawal, failed, stay: last?.after ?? failed.stays[0], onTrack, away };
    return [{ ...removal, pusher: withdrawal.ending === 'pushed' ? pusherOf(removal, journeys) : null }];
  });
}

function firstWithdrawalOf(incidents: readonly Incident[], vehicle: string): Incident | undefined {
  const own = incidents.filter((each) => each.kind === 'failed-train' && each.vehicle === vehicle && each.withdrawal);
  return own.sort((a, b) => b.start - a.start).at(-1);
}

export function runTogether(one: Run, other: Run): boolean {
  return arriveTogether(one, other) && one.departure === other.departure;
}

function arriveTogether(one: Run, other: Run): boolean {
  return (
    one.track === other.track && one.to === other.to && one.arrival === other.arrival && one.platform === other.platform
  );
}

function pusherOf(
  { failed, stay, onTrack, away }: Omit<Removal, 'pusher'>,
  journeys: readonly Journey[],
): Pusher | null {
  const approaches = ({ run, after: { next } }: Move): boolean =>
    onTrack ? arriveTogether(run, stay.previous!.run) : !!next && !!away[0] && runTogether(next.run, away[0].run);
  for (const journey of journeys) {
    const index = journey === failed ? -1 : journey.moves.findIndex(approaches);
    if (index < 0) continue;
    return {
      journey,
      approach: journey.moves[index]!,
      pushing: journey.moves.slice(index + 1, index + 1 + away.length),
    };
  }
  return null;
}
