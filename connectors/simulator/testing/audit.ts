import { groupBy } from '../../../railway/collections.ts';
import { closedBy, isDuring, type Incident } from '../../../railway/incident.ts';
import type { PlaceIndex, Stopping } from '../../../railway/network.ts';
import type { Railway } from '../../../railway/railway.ts';
import { exceptionsAmong } from '../../../railway/timetable/exceptions.ts';
import { headwayBetween, stoppingOf } from '../../../railway/timetable/stopping.ts';
import type { Move } from '../train.ts';

interface Use {
  train: string;
  resource: number;
  from: number;
  until: number;
  origin?: number;
  stopping?: Stopping;
  calls: string[];
}

const name = (trip: string, call: number) => `${trip}#${call}`;
const callsOf = ({ step: { serves } }: Move, back = 0) => (serves ? [name(serves.trip.key, serves.call - back)] : []);

/** Reads a log of moves as an inspector would, with none of the signals' own code. Returns what is wrong with it. */
export function audit(railway: Railway, moves: readonly Move[], incidents: readonly Incident[]): string[] {
  const { network, rules } = railway;
  const { passages, stays, faults } = uses(moves);
  const trips = railway.timetable.daysDuring(moves[0]!.time - 7200, moves.at(-1)!.time).flatMap((day) => day.trips);
  const excused = new Set(
    exceptionsAmong(network, rules, trips).flatMap((exception) => {
      if (!('calls' in exception)) return [];
      const [a, b] = exception.calls.map(({ trip, call }) => name(trip, call));
      return [`${exception.rule} ${a} ${b}`, `${exception.rule} ${b} ${a}`];
    }),
  );
  const coupled = new Set(
    moves.flatMap(({ train, pusher }) => (pusher ? [`${train} ${pusher}`, `${pusher} ${train}`] : [])),
  );
  const inspect = (rule: string, all: Use[], apart: (first: Use, second: Use) => boolean) => {
    for (const list of groupBy(all, (use) => use.resource).values()) {
      list.sort((a, b) => a.from - b.from);
      list.forEach((second, index) => {
        for (const first of list.slice(0, index)) {
          if (first.train === second.train || coupled.has(`${first.train} ${second.train}`) || apart(first, second))
            continue;
          if (first.calls.some((a) => second.calls.some((b) => excused.has(`${rule} ${a} ${b}`)))) continue;
          faults.push(`${rule}: ${first.train} and ${second.train} on ${first.resource} at ${second.from}`);
        }
      });
    }
  };
  inspect('platform', stays, (first, second) => second.from >= first.until + rules.platformMargin);
  inspect('headway', passages, (first, second) => {
    const track = network.tracks[first.resource]!;
    if (track.oneAtATime || first.origin !== second.origin) return second.from >= first.until + rules.opposingHeadway;
    const headway = headwayBetween(track, first.origin as PlaceIndex, first.stopping!, second.stopping!);
    return second.from >= first.from + headway && second.until >= first.until + (rules.headwayOnExit ? headway : 0);
  });
  for (const { train, resource, from } of passages) {
    const closed = incidents.some(
      (incident) => closedBy(incident).some((track) => track === resource) && isDuring(incident, from),
    );
    if (closed) faults.push(`${train} enters closed track ${resource} at ${from}`);
  }
  for (const [call, times] of groupBy(
    passages.flatMap((passage) => passage.calls),
    (each) => each,
  )) {
    if (times.length > 1) faults.push(`${call} is run twice`);
  }
  return faults;
}

function uses(moves: readonly Move[]) {
  const passages: Use[] = [];
  const stays: Use[] = [];
  const faults: string[] = [];
  for (const [train, own] of groupBy(moves, (move) => move.train)) {
    own.forEach((move, index) => {
      const { kind, step, time, platform } = move;
      const [before, after] = [own[index - 1], own[index + 1]];
      const until = after?.time ?? Infinity;
      if (kind === 'departed') {
        if (before && before.step.to !== step.from) faults.push(`${train} jumps at ${time}`);
        const stopping = stoppingOf(move.atStop, step.stops);
        passages.push({
          train,
          resource: step.track,
          from: time,
          until,
          origin: step.from,
          stopping,
          calls: callsOf(move),
        });
      }
      if (platform === null) return;
      if (kind === 'arrived') {
        const calls = [...callsOf(move), ...(after?.kind === 'departed' ? callsOf(after, 1) : [])];
        stays.push({ train, resource: platform, from: time, until, calls });
      } else if (kind === 'departed' && step.fromPlatform !== null) {
        stays.push({ train, resource: platform, from: time, until: time, calls: callsOf(move, 1) });
      }
    });
  }
  return { passages, stays, faults };
}
