import type { PlaceIndex } from '../network.ts';
import type { Instant } from '../time.ts';
import type { CallRef } from '../timetable/timetable.ts';
import type { Crowd } from './crowd.ts';
import type { Drive } from './drive.ts';
import type { Guide } from './guide.ts';
import { headcount, type Party, partyOf } from './party.ts';
import type { Traveller } from './travellers.ts';

/** A count of those who wait at a station, or of those aboard the train that is on the run to a call or has just made it. */
export type Reading = { readonly time: Instant; readonly count: number } & (
  { readonly place: PlaceIndex } | { readonly run: CallRef }
);

/** Where the estimate has nobody, those counted are taken to be like this many who come later. */
const SAMPLE = 12;

/** Scales the estimate to a count. Those who are added or taken away count as having entered, or not. */
export function correct(
  reading: Reading,
  crowd: Crowd,
  drive: Drive,
  guide: Guide,
  travellers: readonly Traveller[],
): void {
  const { time, count } = reading;
  const like = (place: PlaceIndex, fits: (traveller: Traveller) => boolean): Party[] =>
    travellers
      .filter((each) => each.origin === place && each.appears >= time && fits(each))
      .slice(0, SAMPLE)
      .map((each) => partyOf({ ...each, due: each.due - (each.appears - time) }, time));
  const scale = (parties: Party[], sample: () => Party[]): void => {
    const before = headcount(parties);
    if (before === 0) parties.push(...sample());
    const factor = count / headcount(parties);
    for (const party of parties) party.size *= factor;
    if (count === 0) parties.length = 0;
    crowd.entered += headcount(parties) - before;
  };
  if ('place' in reading) return scale(crowd.queueAt(reading.place, time), () => like(reading.place, () => true));

  const { trip, call } = reading.run;
  const distance = (hop: number): number => Math.abs(guide.service[hop]!.call + 0.5 - call);
  const [hop] = [...drive.cabins.keys()]
    .filter((at) => guide.service[at]!.trip === trip)
    .sort((a, b) => distance(a) - distance(b));
  if (hop === undefined) return;
  const cabin = drive.cabins.get(hop)!;
  const { from, towards } = guide.service[hop]!;
  const goesThisWay = ({ column }: Traveller): boolean =>
    guide.service[guide.choice(from, time, column)]?.towards === towards;
  scale(cabin.parties, () => like(from, goesThisWay));
  cabin.load = headcount(cabin.parties);
}
