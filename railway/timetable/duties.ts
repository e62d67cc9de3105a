import { ensure } from '../collections.ts';
import type { Place } from '../network.ts';
import type { Departure } from './departures.ts';

type Chain = Departure[];

/** Chains a day's departures, given in order, into vehicles' duties, in the order that those begin. */
export function chainDuties(departures: readonly Departure[]): Chain[] {
  const duties: Chain[] = [];
  const blocks = new Map<string, Chain>();
  const queues = new Queues();
  for (const departure of departures) {
    // A trip that repeats at a frequency needs many vehicles, whatever block it names.
    const block = departure.trip.starts.length === 1 ? departure.trip.block : null;
    const before = block === null ? queues.take(departure) : blocks.get(block);
    const duty = before && meets(before.at(-1)!, departure) ? before : [];
    if (duty.length === 0) duties.push(duty);
    duty.push(departure);
    if (block === null) queues.add(duty);
    else blocks.set(block, duty);
  }
  return duties;
}

export function destinationOf({ path }: Departure): Place {
  return path.steps.at(-1)!.place;
}

function meets(before: Departure, next: Departure): boolean {
  const samePlace = destinationOf(before) === next.path.steps[0]!.place;
  return samePlace && before.vehicleType === next.vehicleType && before.arrives <= next.leaves;
}

/** The vehicles at or bound for each place, by type, in order of arrival. */
class Queues {
  private readonly queues = new Map<string, Chain[]>();

  add(duty: Chain): void {
    const last = duty.at(-1)!;
    const queue = this.queueAt(destinationOf(last), last.vehicleType);
    queue.splice(queue.findLastIndex((other) => other.at(-1)!.arrives <= last.arrives) + 1, 0, duty);
  }

  /** The first in, if it has had time to turn. */
  take({ path, vehicleType, leaves }: Departure): Chain | undefined {
    const { place } = path.steps[0]!;
    const queue = this.queueAt(place, vehicleType);
    const first = queue[0]?.at(-1);
    return first && first.arrives + place.turning!.time <= leaves ? queue.shift() : undefined;
  }

  private queueAt(place: Place, vehicleType: string): Chain[] {
    return ensure(this.queues, `${place.index} ${vehicleType}`, () => []);
  }
}
