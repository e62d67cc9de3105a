import type { PlaceIndex } from '../network.ts';
import type { Instant } from '../time.ts';
import { Crowd, type Ending, type Fate, type News } from './crowd.ts';
import type { Demand } from './demand.ts';
import { Drive, type Driving, type Loading } from './drive.ts';
import { Guide } from './guide.ts';
import type { RiddenLeg } from './party.ts';
import { correct, type Reading } from './readings.ts';
import { type Offer, onTime, type Service, serviceOf } from './service.ts';
import { type Traveller, travellersOf } from './travellers.ts';

/** Of the journeys that end from `now` on. Everyone has one of the three fates. */
export interface Totals extends Record<Fate, number> {
  /** Passenger minutes against a normal day: at the destination, and in generalised time. */
  delay: number;
  generalisedDelay: number;
  /** Each time that someone is left behind, from `now` on. */
  denied: number;
}

export interface Assignment extends Loading {
  readonly service: Service;
  readonly guide: Guide;
  readonly totals: Totals;
  /** Everyone who came, whenever their journey ended, and everyone whose journey ended. The two are equal. */
  readonly entered: number;
  readonly ended: number;
  readonly legs: readonly RiddenLeg[];
}

export interface AssignOptions {
  readonly readings?: readonly Reading[];
  /** Nobody hears of anything or gives up, so all keep to their usual way. */
  readonly stubborn?: boolean;
  readonly recordsLegs?: boolean;
  /** Times at which to look at the crowd, in order, none before the last reading. */
  readonly looks?: readonly {
    readonly time: Instant;
    readonly look: (crowd: Crowd, drive: Drive, guide: Guide) => void;
  }[];
  readonly ending?: Ending;
}

/** Who travels, and how they fare when the timetable is kept. Every other service is measured against it. */
export class NormalDay {
  readonly guide: Guide;
  readonly travellers: readonly Traveller[];
  readonly destinations: readonly PlaceIndex[];
  readonly driving: Driving;
  readonly assignment: Assignment;
  private residue = { delay: 0, generalisedDelay: 0 };

  constructor(offer: Offer, driving: Driving, demand: Demand, choose?: (timetable: Guide) => Traveller[]) {
    const { behaviour } = driving;
    this.driving = driving;
    this.destinations = demand.destinations;
    this.guide = new Guide(serviceOf(offer, onTime), demand.destinations, behaviour);
    this.travellers = choose?.(this.guide) ?? travellersOf(demand, this.guide, behaviour.waitWeight);
    const usual: [Traveller, number, number][] = [];
    const ahead = new Map<Traveller, number>();
    const assignment = this.assign(this.guide.service, {
      ending: ({ traveller, size }, _fate, time, delay, excess) => {
        usual.push([traveller, (delay * size) / traveller.size, (excess * size) / traveller.size]);
        if (time >= driving.now) ahead.set(traveller, (ahead.get(traveller) ?? 0) + size);
      },
    });
    for (const [traveller, delay, excess] of usual) {
      traveller.usualDelay += delay;
      traveller.usualExcess += excess;
    }
    // Some of a party may have arrived already, having lost less than the rest.
    let { delay, generalisedDelay } = assignment.totals;
    for (const [{ usualDelay, usualExcess }, size] of ahead) {
      delay -= (size * usualDelay) / 60;
      generalisedDelay -= (size * usualExcess) / 60;
    }
    this.residue = { delay, generalisedDelay };
    this.assignment = { ...assignment, totals: { ...assignment.totals, delay: 0, generalisedDelay: 0 } };
  }

  /** Capacity-constrained and first come, first served, along the paths of least generalised time. */
  assign(service: Service, options: AssignOptions = {}): Assignment {
    const { behaviour, now } = this.driving;
    const guide = service === this.guide.service ? this.guide : new Guide(service, this.destinations, behaviour);
    const news = { guide, crowding: null, from: options.stubborn ? Infinity : now };
    if (behaviour.information !== 'crowding' || options.stubborn) return this.once(news, options);
    const crowded = this.crowdedIn(this.once(news, { readings: options.readings }));
    return this.once({ ...news, crowding: new Guide(service, this.destinations, behaviour, crowded) }, options);
  }

  /** The hops that would be announced as crowded. */
  crowdedIn({ service, loads }: Assignment): number[] {
    return [...service.keys()].filter(
      (hop) => loads[hop]! >= this.driving.behaviour.crowdedAt * service[hop]!.capacity,
    );
  }

  private once(news: News, { readings = [], looks = [], stubborn, recordsLegs, ending }: AssignOptions): Assignment {
    const { now } = this.driving;
    const { guide } = news;
    const behaviour = stubborn
      ? { ...this.driving.behaviour, patience: Number.MAX_SAFE_INTEGER }
      : this.driving.behaviour;
    const totals: Totals = { arrived: 0, gaveUp: 0, stranded: 0, delay: 0, generalisedDelay: 0, denied: 0 };
    totals.delay -= this.residue.delay;
    totals.generalisedDelay -= this.residue.generalisedDelay;
    let ended = 0;
    const crowd = new Crowd(behaviour, this.guide, (party, fate, time, delay, excess) => {
      const { size, traveller } = party;
      ended += size;
      if (time >= now) {
        totals[fate] += size;
        totals.delay += (size * (delay - traveller.usualDelay)) / 60;
        totals.generalisedDelay += (size * (excess - traveller.usualExcess)) / 60;
      }
      ending?.(party, fate, time, delay, excess);
    });
    crowd.expect(this.travellers);
    crowd.announce(news);
    if (recordsLegs) crowd.legs = [];
    const drive = new Drive(guide.service, crowd, this.driving);
    for (const reading of readings.toSorted((a, b) => a.time - b.time)) {
      correct(reading, crowd, drive.advance(reading.time), guide, this.travellers);
    }
    for (const { time, look } of looks) look(crowd, drive.advance(time), guide);
    const { loads, boarded, denied, departures } = drive.finish();
    departures.forEach((time, hop) => (totals.denied += time >= now ? denied[hop]! : 0));
    const { service } = guide;
    return {
      service,
      guide,
      totals,
      loads,
      boarded,
      denied,
      departures,
      entered: crowd.entered,
      ended,
      legs: crowd.legs ?? [],
    };
  }
}
