import type { Incident } from '../incident.ts';
import { bookedWays } from '../plan/bookings.ts';
import { originOf, tripCall, type Move } from '../plan/journeys.ts';
import { runsOf, sameCall } from '../plan/legs.ts';
import { pushUnderWay, runTogether, type Pusher, type Removal } from '../plan/removals.ts';
import type { Problem, Vehicle } from '../plan/situation.ts';
import { leastRunOf } from '../plan/stops.ts';
import { formatDuration } from '../time.ts';
import type { Fault, Subject } from './rule.ts';

/** A train that is withdrawn serves nothing more, and limps or is pushed to a stabling. */
export function* withdrawal(subject: Subject): Iterable<Fault> {
  for (const removal of subject.removals) {
    const { failed, pusher } = removal;
    const vehicles = [failed.vehicle.id, ...(pusher ? [pusher.journey.vehicle.id] : [])];
    for (const wrong of [...inService(subject, removal), ...onItsWay(subject, removal)]) {
      yield { message: `${subject.names.vehicle(failed.vehicle)} has failed, but ${wrong}.`, vehicles };
    }
    if (pusher || isStabledAlready(removal) || !needsPusher(subject.problem, removal)) continue;
    const message = `${subject.names.vehicle(failed.vehicle)} has failed, but no other train comes up to push it.`;
    yield { message, vehicles, inherited: mayBeOutOfReach(subject.problem, removal) };
  }
  for (const { vehicle, moves } of subject.journeys) {
    if (pushUnderWay(vehicle).every((call, index) => sameCall(moves[index]?.run.serves, call))) continue;
    const message = `${subject.names.vehicle(vehicle)} is pushing a failed train, but does not take it to its stabling.`;
    yield { message, vehicles: [vehicle.id] };
  }
}

function* inService({ problem, names }: Subject, { incident, failed }: Removal): Iterable<string> {
  const { vehicle, working, moves } = failed;
  const beforeFailure = ({ serves }: Move): boolean =>
    !!serves &&
    incident.start > problem.situation.now &&
    originOf(serves).departure < incident.start &&
    vehicle.booked.some(({ trip, from, to }) => trip === serves.trip.key && from < serves.index && serves.index <= to);
  const serving = moves.find((move) => move.serves && !move.underWay && !beforeFailure(move));
  if (serving) yield `works ${names.trip(serving.serves!.trip)} ${names.run(serving)}`;
  if (working.resumes !== null) yield `resumes duty ${working.resumes}`;
}

function* onItsWay(subject: Subject, removal: Removal): Iterable<string> {
  const { problem, names } = subject;
  const { incident, withdrawal, failed, stay, away, pusher } = removal;
  if (isStabledAlready(removal)) {
    if (away[0]) yield `leaves the stabling at ${names.place(stay.place)}`;
    return;
  }
  for (const move of failed.moves.filter(({ run, underWay }) => !run.serves && !underWay)) {
    const { departure, arrival } = move.run;
    const least = Math.ceil(withdrawal.slowness * leastRunOf(problem.network, move));
    if (departure < incident.end) yield `runs ${names.run(move)}, before it can move at ${names.clock(incident.end)}`;
    else if (arrival - departure < least) yield `runs ${names.run(move)} in under ${formatDuration(least)}`;
  }
  const { place, stabled } = failed.stays.at(-1)!;
  if (!stabled) yield `is left on the line at ${names.place(place)}`;
  else if (place !== (withdrawal.to ?? place)) {
    yield `is stabled at ${names.place(place)} and not at ${names.place(withdrawal.to!)}`;
  }
  if (pusher) yield* pushing(subject, removal, pusher);
}

function* pushing({ names }: Subject, removal: Removal, { journey, approach, pushing }: Pusher): Iterable<string> {
  const { incident, withdrawal, stay, onTrack, away } = removal;
  const pusher = names.vehicle(journey.vehicle);
  if (approach.run.serves && !approach.underWay) yield `${pusher} comes up to it in service`;
  const alone = away.find(({ run }, index) => {
    const other = pushing[index]?.run;
    return !other || other.serves !== null || !runTogether(run, other);
  });
  if (alone) yield `runs ${names.run(alone)} without ${pusher} pushing it, empty`;

  const { departure, arrival, platform } = approach.run;
  if (onTrack && departure <= stay.previous!.run.departure) yield `${pusher} is not behind it`;
  if (!onTrack && platform !== stay.platform) yield `${pusher} does not come to its platform`;
  const coupled = Math.max(incident.end, onTrack ? departure : arrival) + withdrawal.couplingTime;
  const moves = onTrack ? arrival : away[0]!.run.departure;
  if (moves < coupled)
    yield `moves at ${names.clock(moves)}, before it is coupled to ${pusher} at ${names.clock(coupled)}`;
}

/** Not if it can go straight into a stabling, nor if no train is coming. */
function needsPusher(problem: Problem, { withdrawal, failed, stay, onTrack, away }: Removal): boolean {
  if (withdrawal.ending !== 'pushed' || (!onTrack && away.length === 0)) return false;
  const wayOf = bookedWays(problem);
  const entered = stay.previous?.run.departure ?? -Infinity;
  const comesBehind = ({ start, booked }: Vehicle): boolean => {
    const isAhead = start.kind === 'running' && start.entered < entered;
    const runs = runsOf(booked).slice(isAhead ? 1 : 0);
    return runs.some((run) => wayOf(tripCall(problem, run)!.call).track === stay.track);
  };
  return problem.situation.vehicles.some((vehicle) => vehicle !== failed.vehicle && comesBehind(vehicle));
}

function isStabledAlready({ incident, stay }: Removal): boolean {
  return stay.stabled && (stay.stabledAt ?? -Infinity) < incident.start;
}

/** Another failed train, or trains that wait for a single line, may stand between it and any that could push. */
function mayBeOutOfReach({ network, situation }: Problem, { incident, failed }: Removal): boolean {
  const isSingle = ({ run }: Move): boolean =>
    network.sections[network.tracks[run.track]!.section]!.tracks.length === 1;
  const isAnother = (other: Incident): boolean => other.kind === 'failed-train' && other.vehicle !== incident.vehicle;
  return failed.moves.some(isSingle) || situation.incidents.some(isAnother);
}
