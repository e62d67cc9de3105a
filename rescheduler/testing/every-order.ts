import { type Course, type Decisions, pathOf } from '../../railway/traffic/decisions.ts';
import { arrivalOf, departureOf, stablingOf, type Step } from '../../railway/traffic/step.ts';
import type { Traffic } from '../../railway/traffic/traffic.ts';

/** A vehicle's move from one track, platform or stabling to another. */
interface Move {
  readonly event: number;
  readonly step: Step;
  readonly to: string | null;
  /** That, what it leaves, and any platform that it crosses. */
  readonly touches: readonly string[];
}

/**
 * Every order of trains on every track, platform and stabling, once each. It interleaves the vehicles' moves in all the
 * ways in which no train runs into another; the `sleeping` vehicles' moves would only repeat an order already given.
 */
export function* everyOrder(traffic: Traffic, course: Course, stabled: Uint8Array): Iterable<Decisions> {
  const moves = Array.from({ length: traffic.vehicles }, (_, vehicle) => movesOf(course, stabled, vehicle));
  const done = moves.map((own) => own.filter(({ event }) => traffic.isPast[event]).length);
  const sequence = [...traffic.history];
  const length = moves.flat().length;
  const vehicles = [...moves.keys()];
  const coming = (vehicle: number): Move | undefined => moves[vehicle]![done[vehicle]!];

  function isClear(vehicle: number, move: Move): boolean {
    const own = moves[vehicle]![done[vehicle]! - 1]!;
    return vehicles.every((other) => {
      const last = moves[other]![done[other]! - 1]!;
      if (other === vehicle || last.to === null || !move.touches.includes(last.to)) return true;
      if (!last.to.startsWith('track')) return last.to.startsWith('stabling');
      if (last.to === move.to) return last.step.from === move.step.from;
      return sequence.indexOf(own.event) < sequence.indexOf(last.event);
    });
  }

  function* extend(sleeping: readonly number[]): Iterable<Decisions> {
    if (sequence.length === length) {
      const times = new Int32Array(3 * traffic.capacity);
      sequence.forEach((event, rank) => (times[event] = rank));
      yield { ...course, stabled, times, sequence: Int32Array.from(sequence) };
    }
    const tried = [...sleeping];
    for (const vehicle of vehicles) {
      const move = coming(vehicle);
      if (!move || sleeping.includes(vehicle) || !isClear(vehicle, move)) continue;
      const unaffected = tried.filter((other) => !coming(other)!.touches.some((each) => move.touches.includes(each)));
      sequence.push(move.event);
      done[vehicle]!++;
      yield* extend(unaffected);
      done[vehicle]!--;
      sequence.pop();
      tried.push(vehicle);
    }
  }
  yield* extend([]);
}

function movesOf(course: Course, stabled: Uint8Array, vehicle: number): Move[] {
  const moves: Move[] = [];
  const platformAt = (platform: number | null): string | null => (platform === null ? null : `platform ${platform}`);
  const add = (event: number, step: Step, to: string | null, crosses: string | null = null): void => {
    const from = moves.at(-1)?.to ?? null;
    moves.push({ event, step, to, touches: [from, to, crosses].filter((each) => each !== null) });
  };
  for (const id of pathOf(course, vehicle)) {
    const step = course.steps[id]!;
    const comesOut = moves.at(-1)?.to?.startsWith('stabling');
    if (step.kind === 'run' || step.kind === 'running') {
      add(departureOf(id), step, `track ${step.track!.index}`, comesOut ? platformAt(step.fromPlatform) : null);
    }
    add(arrivalOf(id), step, platformAt(step.platform));
    if (stabled[id]) add(stablingOf(id), step, `stabling ${step.to}`);
  }
  return moves;
}
