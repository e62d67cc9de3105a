import type { Blockage } from '../railway/incident.ts';
import type { Railway } from '../railway/railway.ts';
import type { Random } from '../railway/random.ts';
import { formatClock, type ServiceDate } from '../railway/time.ts';

type Minutes = readonly [least: number, most: number];

/**
 * Closes all tracks of one to three sections, shortly before a train drawn from the whole day would
 * enter them. Busy places and hours are thus likelier, and every blockage is in some train's way.
 */
export function randomBlockage(railway: Railway, date: ServiceDate, random: Random, [least, most]: Minutes): Blockage {
  const { network } = railway;
  const { calls } = random.pick(railway.timetable.day(date).trips)!;
  const from = random.below(calls.length - 1);
  const stretch = calls.slice(from, from + 2 + random.below(3));
  const start = stretch[0]!.departure - random.below(240);
  return {
    kind: 'blockage',
    id: 'random',
    between: [stretch[0]!.place, stretch.at(-1)!.place],
    tracks: [
      ...new Set(stretch.slice(1).flatMap(({ track }) => network.sections[network.tracks[track!]!.section]!.tracks)),
    ],
    start,
    end: start + 60 * (least + random.below(most - least + 1)),
    stalled: [],
    cause: 'unattributed',
  };
}

/** The same, drawn again until it begins within some hours of the day. */
export function blockageBetween(
  hours: { readonly from: number; readonly until: number },
  ...where: Parameters<typeof randomBlockage>
): Blockage {
  for (;;) {
    const blockage = randomBlockage(...where);
    const hour = parseInt(formatClock(blockage.start, where[0].timeZone));
    if (hour >= hours.from && hour < hours.until) return blockage;
  }
}
