import { endsShort, type Move, type Stay } from '../journeys.ts';
import type { Names } from '../names.ts';
import type { Removal } from '../removals.ts';
import type { Problem } from '../situation.ts';
import type { Step } from './instruction.ts';

/** Emptying a failed train, bringing up its pusher, and taking it away. */
export function withdrawalSteps({ network }: Problem, removal: Removal, names: Names): Step[] {
  const { incident, failed, stay, onTrack, away, pusher } = removal;
  const [train, place] = [names.vehicle(failed.vehicle), names.place(stay.place)];
  const end = failed.stays.at(-1)!;
  const station = [stay, ...away.map(({ after }) => after)].find(
    (each) => network.places[each.place]!.kind === 'station',
  );
  const takeOut = endsShort(stay)
    ? `Detrain ${names.staying(stay)} at ${names.place((station ?? stay).place)} and take it`
    : `Take ${train} at ${place}`;
  const steps: Step[] = [
    {
      kind: 'withdraw',
      takesEffect: Math.max(incident.start, stay.arrival ?? 0),
      vehicle: failed.vehicle,
      trip: stay.arrivedAs?.trip ?? null,
      place: stay.place,
      text: `${takeOut} out of service${away.length === 0 && end.stabled ? ', in the stabling there' : ''}; it has failed.`,
    },
  ];
  const onward = (first: Move): string =>
    `from ${place} at ${names.clock(first.run.departure)} to ${stabling(end, names)}`;
  if (pusher) {
    const { approach, pushing } = pusher;
    const other = names.vehicle(approach.vehicle);
    const comes = approach.underWay
      ? `Bring ${other} up`
      : `Send ${other} empty from ${names.place(approach.run.from)} at ${names.clock(approach.run.departure)}`;
    const couples = onTrack ? `and push it into ${place} by ${names.clock(approach.run.arrival)}` : `at ${place}`;
    steps.push(stepAt(approach, `${comes} to couple to ${train} ${couples}.`));
    if (pushing[0]) steps.push(stepAt(pushing[0], `Push ${train} with ${other}, both empty, ${onward(pushing[0])}.`));
  } else if (away[0]) {
    const unpushed =
      removal.withdrawal.ending === 'pushed' ? '; no train can get to it to push, so other help is needed' : '';
    steps.push(stepAt(away[0], `Run ${train} empty and slowly ${onward(away[0])}${unpushed}.`));
  }
  return steps;
}

/** The runs that those instructions cover. */
export function movesIn({ away, pusher }: Removal): Move[] {
  return [...away, ...(pusher ? [pusher.approach, ...pusher.pushing] : [])];
}

function stabling({ stabled, place }: Stay, names: Names): string {
  return `${stabled ? 'the stabling at ' : ''}${names.place(place)}`;
}

function stepAt({ vehicle, run, serves }: Move, text: string): Step {
  return { kind: 'withdraw', takesEffect: run.departure, vehicle, trip: serves?.trip ?? null, place: run.from, text };
}
