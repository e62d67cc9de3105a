import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { totalOf } from '../collections.ts';
import type { Railway } from '../railway.ts';
import { Random } from '../random.ts';
import { at, railwayFromGrid, shuttleLine } from '../testing/lines.ts';
import { NormalDay } from './assignment.ts';
import { type Behaviour, INFORMATION, USUAL_BEHAVIOUR } from './behaviour.ts';
import { callWeights } from './call-weights.ts';
import type { Demand } from './demand.ts';
import { fitted } from './fit.ts';
import { offerDuring, ridersAt } from './riders.ts';
import { onTime, type Running, type Service, serviceOf } from './service.ts';
import { travellerOf } from './travellers.ts';

interface Setting extends Partial<Behaviour> {
  capacity?: number;
}

function offerOf(railway: Railway, capacity = 1000) {
  return {
    ...offerDuring(railway, at('07:00'), at('09:00')),
    capacities: new Map(railway.vehicleTypes.map(({ id }) => [id, capacity])),
  };
}

/** Each party is written `A>C 07:59 30`. */
function dayOf(railway: Railway, parties: string[], { capacity, ...given }: Setting = {}) {
  const behaviour = { ...USUAL_BEHAVIOUR, ...given };
  const destinations = railway.network.places.map(({ index }) => index);
  const demand: Demand = { source: 'table', origins: [], destinations, patterns: [], periods: [] };
  const offer = offerOf(railway, capacity);
  const day = new NormalDay(offer, { behaviour, now: at('07:50'), leastDwell: 30 }, demand, (guide) =>
    parties.map((party) => {
      const [from, to, clock, size] = party.split(/[> ]/);
      const [origin, destination] = [from, to].map(
        (id) => railway.network.places.find((place) => place.id === id)!.index,
      );
      return travellerOf(
        guide,
        behaviour.waitWeight,
        { origin: origin!, destination: destination!, column: destination!, size: Number(size) },
        at(clock!),
      )!;
    }),
  );
  return { day, under: (running: Running) => day.assign(serviceOf(offer, running), { recordsLegs: true }) };
}

const without =
  (...ids: string[]): Running =>
  (trip, call) =>
    ids.includes(trip.id) ? null : onTime(trip, call);

const line = railwayFromGrid(`
  trip   A     B           C
  first  08:00 08:05/08:10 08:15
  second 08:20 08:25/08:30 08:35
  third  08:40 08:45/08:50 08:55`);

describe('paths', () => {
  const changing = railwayFromGrid(`
    trip route A     B     C
    one  red   08:00 08:10 -
    soon blue  -     08:10 08:20
    two  blue  -     08:15 08:25`);

  test('Dutch (a): riding 20, waiting 5 and one change cost 40; (e): nobody changes in less than the least time', () => {
    expect(dayOf(changing, ['A>C 08:00 1']).day.travellers).toMatchObject([{ cost: 40 * 60, due: at('08:25') }]);
  });

  test('the weights are settings', () => {
    expect(dayOf(changing, ['A>C 08:00 1'], { waitWeight: 2.5, changePenalty: 0 }).day.travellers[0]!.cost).toBe(
      32.5 * 60,
    );
  });

  test('Dutch (e): each cost is that of an independent search, and nobody uses a train where it passes', () => {
    const railway = railwayFromGrid(`
      trip route A     B     C     D
      s1   slow  08:00 08:06 08:12 08:18
      f1   fast  08:09 -     08:15 08:19
      s2   slow  08:12 08:18 08:24 08:30
      f2   fast  08:21 -     -     08:31
      b1   slow  08:33 08:27 08:21 08:15
      b2   slow  08:45 08:39 08:33 08:27`);
    const pairs = [...'ABCD'].flatMap((from) =>
      [...'ABCD'].flatMap((to) => (from === to ? [] : `${from}>${to} 08:05 1`)),
    );
    const { day, under } = dayOf(railway, pairs);
    const { service } = day.guide;
    const search = (hops: Service, place: number, time: number, to: number, from: number): number =>
      Math.min(
        ...hops.map((hop, row) => {
          const stays = from >= 0 && hops[from]!.next === row;
          if (hop.from !== place || hop.departure < time + (from < 0 || stays ? 0 : 60)) return Infinity;
          const boarding = stays ? hop.departure - time : 2 * (hop.departure - time) + (from < 0 ? 0 : 600);
          return (
            boarding + hop.arrival - hop.departure + (hop.to === to ? 0 : search(hops, hop.to, hop.arrival, to, row))
          );
        }),
      );
    for (const { origin, destination, appears, cost } of day.travellers)
      expect(cost).toBe(search(service, origin, appears, destination, -1));
    const b = railway.network.places.find(({ id }) => id === 'B')!.index;
    const atB = under(onTime).legs.filter((leg) => leg.from === b || leg.to === b);
    const slow = ['08:06', '08:18', '08:27', '08:39'].map(at);
    expect(atB.map((leg) => slow.includes(leg.from === b ? leg.boarded : leg.alighted))).toEqual(Array(6).fill(true));
  });
});

describe('boarding', () => {
  test('Dutch (a): is first come, first served, and whoever is left behind is counted each time', () => {
    const { legs, totals } = dayOf(line, ['A>C 07:58 150', 'A>B 07:55 80'], { capacity: 100 }).under(onTime);
    const rides = legs.map(({ ready, boarded, size }) => [
      (ready - at('07:55')) / 60,
      (boarded - at('08:00')) / 60,
      size,
    ]);
    expect(rides).toEqual([
      [0, 0, 80],
      [3, 0, 20],
      [3, 20, 100],
      [3, 40, 30],
    ]);
    expect(totals.denied).toBe(130 + 30);
  });

  test.each([
    [100, 100],
    [350, 300],
  ])('Beijing 6: at one a second for 300 s, room for %i boards %i', (capacity, boards) => {
    const { boarded } = dayOf(line, ['B>C 08:01 1000'], { capacity, boardingRate: 1, longestOverrun: 0 }).under(onTime);
    expect(boarded[1]).toBe(boards);
  });

  test('lengthens the dwell, up to a limit', () => {
    const leaves = (size: number) =>
      dayOf(line, [`B>C 08:01 ${size}`], { boardingRate: 1 }).under(onTime).departures[1]! - at('08:10');
    expect([300, 340, 900].map(leaves)).toEqual([0, 40, 60]);
  });
});

describe('a cancellation', () => {
  test('costs the wait for the next train, which weighs double in generalised time', () => {
    expect(dayOf(line, ['A>C 07:59 10']).under(without('first')).totals).toMatchObject({
      arrived: 10,
      delay: 200,
      generalisedDelay: 400,
    });
  });

  test('is never free: whoever gives up or cannot arrive is charged their patience', () => {
    const { under } = dayOf(line, ['A>C 07:59 10'], { patience: 1800 });
    expect(under(without('first', 'second')).totals).toMatchObject({ arrived: 0, gaveUp: 10, delay: 300 });
    expect(under(without('first', 'second', 'third')).totals).toMatchObject({ stranded: 10, delay: 300 });
  });
});

describe('information', () => {
  const twoWays = railwayFromGrid(`
    trip  route A     B     C     D
    main  red   08:00 08:10 -     08:20
    later red   08:50 09:00 -     09:10
    round blue  07:58 -     08:15 08:30
    link  green -     08:12 08:22 08:35`);
  const stuck: Running = (trip, call) => {
    const made = onTime(trip, call);
    return trip.id === 'main' && trip.calls[call - 1]!.departure >= at('08:10')
      ? { ...made, departure: made.departure + 2700, arrival: made.arrival + 2700 }
      : made;
  };
  const delayWith = (information: Behaviour['information'], party: string) =>
    dayOf(twoWays, [party], { information }).under(stuck).totals.delay;

  test('at stations sends people another way before they board', () => {
    expect([delayWith('none', 'A>D 07:55 1'), delayWith('stations', 'A>D 07:55 1')]).toEqual([45, 10]);
  });

  test('on trains reaches those who are aboard', () => {
    const aboard = (information: Behaviour['information']) => {
      const { day } = dayOf(twoWays, ['A>D 07:59 1'], { information });
      const later = new NormalDay(
        offerOf(twoWays),
        { ...day.driving, now: at('08:02') },
        { destinations: day.destinations } as Demand,
        () => [...day.travellers],
      );
      return later.assign(serviceOf(offerOf(twoWays), stuck)).totals.delay;
    };
    expect([aboard('stations'), aboard('trains')]).toEqual([45, 15]);
  });
});

describe('on a whole line', () => {
  const railway = shuttleLine({ stations: 'ABCDE', last: '09:30' });
  const { demand } = ridersAt(railway, at('08:00'), at('08:30'));
  function upset(seed: number, capacity: number, given: Partial<Behaviour>) {
    const offer = offerOf(railway, capacity);
    const random = new Random(seed);
    const fates = new Map(offer.trips.map((trip) => [trip, { late: random.below(600), cut: 1 + random.below(12) }]));
    const day = new NormalDay(
      offer,
      { behaviour: { ...USUAL_BEHAVIOUR, ...given }, now: at('08:00'), leastDwell: 20 },
      demand,
    );
    const running: Running = (trip, call) => {
      const [made, { late, cut }] = [onTime(trip, call), fates.get(trip)!];
      return call >= cut ? null : { ...made, departure: made.departure + late, arrival: made.arrival + late };
    };
    return { day, offer, assignment: day.assign(serviceOf(offer, running), { recordsLegs: true }) };
  }

  test('Dutch (a, e), Beijing 6: everyone is accounted for, no train is over full, and nobody boards before coming', () => {
    const property = fc.property(
      fc.nat(),
      fc.integer({ min: 50, max: 1500 }),
      fc.constantFrom(...INFORMATION),
      (seed, capacity, information) => {
        const { day, assignment } = upset(seed, capacity, { information, patience: 1200 });
        const everyone = totalOf(day.travellers.map(({ size }) => size));
        expect([assignment.entered, assignment.ended]).toEqual([
          expect.closeTo(everyone, 3),
          expect.closeTo(everyone, 3),
        ]);
        expect(assignment.loads.every((load) => load >= 0 && load <= capacity + 1e-6)).toBe(true);
        expect(assignment.legs.every(({ ready, boarded }) => ready <= boarded)).toBe(true);
      },
    );
    fc.assert(property, { seed: 1, numRuns: 25 });
  });

  test.each([1e6, 300])('Dutch (a): the timetable itself costs nothing, with room for %i', (capacity) => {
    const { day, offer } = upset(1, capacity, {});
    const { delay, generalisedDelay, denied, gaveUp } = day.assign(serviceOf(offer, onTime)).totals;
    expect([delay, generalisedDelay]).toEqual([expect.closeTo(0, 6), expect.closeTo(0, 6)]);
    expect(denied + gaveUp > 0).toBe(capacity === 300);
  });

  test('Dutch (a): news of crowding changes nothing until a train is crowded', () => {
    const totals = (capacity: number, information: Behaviour['information']) =>
      upset(3, capacity, { information }).assignment.totals;
    expect(totals(1e6, 'crowding')).toEqual(totals(1e6, 'trains'));
    expect(totals(700, 'crowding')).not.toEqual(totals(700, 'trains'));
  });

  test('Beijing 5: at one a second and then two, 200 s of the first and 150 s of the second bring 500', () => {
    const [a, e] = [demand.origins[0]!, demand.origins.at(-1)!];
    const periods = [900, 1800].map((entries, nth) => ({
      from: at('08:00') + 900 * nth,
      entries: [entries],
      pattern: 0,
    }));
    const rising: Demand = { source: 'table', origins: [a], destinations: [e], patterns: [[[1]]], periods };
    const { travellers } = new NormalDay(
      offerOf(railway),
      { behaviour: USUAL_BEHAVIOUR, now: 0, leastDwell: 20 },
      rising,
    );
    const between = travellers.filter(({ appears }) => appears >= at('08:15') - 200 && appears < at('08:15') + 150);
    // They come in parties, every 20 s.
    expect(Math.abs(totalOf(between.map(({ size }) => size)) - 500)).toBeLessThanOrEqual(20);
  });
});

test('Dutch (b): 30 alighting, 70 staying and 20 boarding, over 180 minutes, weigh 100, 18,000 and 9,000', () => {
  expect(callWeights({ alighting: 30, staying: 70, boarding: 20 }, { cancel: 180, skip: 180 })).toEqual({
    delay: 100,
    cancel: 18_000,
    skip: 9000,
  });
});

test('a fitted matrix has the entries and the exits of any real one', () => {
  const matrix = fc.array(fc.array(fc.integer({ min: 1, max: 500 }), { minLength: 4, maxLength: 4 }), {
    minLength: 4,
    maxLength: 4,
  });
  const margins = (rows: number[][]) =>
    [rows.map(totalOf), rows.map((_, column) => totalOf(rows.map((row) => row[column]!)))] as const;
  const property = fc.property(matrix, matrix, (seed, real) => {
    const [entries, exits] = margins(real);
    expect(margins(fitted(seed, entries, exits)).flat()).toEqual(
      [...entries, ...exits].map((count) => expect.closeTo(count, 0)),
    );
  });
  fc.assert(property, { seed: 1, numRuns: 50 });
});
