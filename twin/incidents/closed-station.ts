import type { PlaceIndex } from '../../railway/network.ts';
import { formatClock, type Instant } from '../../railway/time.ts';
import type { Evidence, Sign } from '../state/incidents.ts';
import type { World } from '../world.ts';

/** So many trains must be quicker than any that stops. */
const TRAINS_THROUGH = 3;
/** Of those who came in. The rest may have given up. */
const STILL_WAITING = 0.8;

/** A station that has stopped reporting looks just like a closed one, until the trains' times or the counts tell them apart. */
export function proofOfClosure(world: World, signs: readonly Sign[], since: Instant): Evidence | null {
  const [{ place, run }] = signs as [Sign];
  const { id: station, name } = world.railway.network.places[place]!;
  const { leastDwell } = world.call({ ...run, call: run.call - 1 });
  const quick = signs.filter(({ lost }) => lost < -leastDwell / 2).length;
  const clock = formatClock(since, world.railway.timeZone);
  const text =
    (quick >= TRAINS_THROUGH && `${quick} trains have gone by ${name} too quickly to have stopped.`) ||
    (isShut(world, place, since) && `Nobody has entered ${name} since ${clock}.`) ||
    (isNobodyBoarding(world, signs, since) &&
      `The crowd at ${name} has grown by all who came in, though trains have gone by.`);
  return text ? { train: null, station, time: signs.at(-1)!.time, text } : null;
}

function isShut({ state }: World, place: PlaceIndex, since: Instant): boolean {
  const counts = [...state.gateCounts.values()].filter((count) => count.place === place);
  const used = counts.filter(({ entered }) => entered > 0);
  return used.length > 0 && used.every(({ from }) => from < since) && counts.some(({ from }) => from >= since);
}

function isNobodyBoarding({ state }: World, signs: readonly Sign[], since: Instant): boolean {
  const [{ place }] = signs as [Sign];
  const heads = [...state.headCounts.values()].filter(
    (count) => 'place' in count && count.place === place && count.time >= since,
  );
  const [first] = heads.sort((a, b) => a.time - b.time);
  const last = heads.findLast(({ device }) => device === first?.device);
  if (!first || !last) return false;
  const isBetween = (from: Instant, until: Instant): boolean => first.time <= from && until <= last.time;
  const gates = [...state.gateCounts.values()].filter(
    (count) => count.place === place && isBetween(count.from, count.until),
  );
  const entered = gates.reduce((sum, count) => sum + count.entered, 0);
  const passed = signs.filter(({ time, took }) => isBetween(time - took, time)).length;
  return entered > 0 && passed >= 2 && last.count - first.count >= STILL_WAITING * entered;
}
