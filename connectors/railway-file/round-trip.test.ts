import fc from 'fast-check';
import { expect, test } from 'vitest';
import type { Layout } from '../../railway/layout/layout.ts';
import { METRO_RULES } from '../../railway/rules.ts';
import { parseYaml } from '../text/yaml-file.ts';
import { byStoppingOf } from './behind-stop.ts';
import { layoutOf } from './read-railway-file.ts';
import { railwaySchema } from './schema.ts';
import { railwayFileText } from './write-railway-file.ts';

const awkward = fc.constantFrom(
  '007',
  '1e3',
  'no',
  'null',
  '~',
  '__proto__',
  'a: b',
  '#1',
  '[x]',
  ' a ',
  'a\nb',
  '*a',
  '"',
);
const text = fc.oneof(awkward, fc.string({ minLength: 1 }), fc.string({ minLength: 1, unit: 'binary' }));
const seconds = fc.oneof(fc.constantFrom(90, 120), fc.nat(7200));
const degrees = fc.double({ min: -90, max: 90, noNaN: true }).map((value) => value + 0);

/** Any well-formed layout: a chain of places, with every other choice left to chance. */
function anyLayout(draw: fc.GeneratorValue): Layout {
  const any = <Value>(arbitrary: fc.Arbitrary<Value>): Value => draw(identity<Value>, arbitrary);
  const coin = () => draw(fc.boolean);
  const some = <Item>(items: Item[]) => items.filter(coin);
  const perhaps = <Value>(arbitrary: fc.Arbitrary<Value>) => (coin() ? any(arbitrary) : undefined);
  const ids = any(placeIds);
  const [platforms, tracks]: [object[], { index: number; from: number; to: number; [key: string]: unknown }[]] = [
    [],
    [],
  ];
  const sections = ids.slice(1).map((to, index) => {
    const id = coin() ? `${ids[index]}-${to}` : `section ${index}`;
    const own = Array.from({ length: 1 + draw(fc.nat, 2) }, (_, nth) => {
      const [from, to] = coin() ? [index, index + 1] : [index + 1, index];
      const headway = any(seconds);
      const byStopping = coin() ? byStoppingOf(headway, headway + 30) : undefined;
      const signalling = { bothWays: coin(), oneAtATime: coin(), headway, byStopping };
      const trackId = coin() ? `${id}/${nth + 1}` : `track ${tracks.length}`;
      return tracks.push({ index: tracks.length, id: trackId, section: index, from, to, ...signalling }) - 1;
    });
    return { index, id, between: [index, index + 1], tracks: own, metres: draw(fc.nat, 2), runTime: any(seconds) };
  });
  const places = ids.map((id, index) => {
    const near = tracks.filter(({ from, to }) => from === index || to === index).map((track) => track.index);
    const from = some(sections.filter(({ between }) => between.includes(index)).map((section) => section.index));
    const turning = coin() ? { time: any(seconds), from } : null;
    const stops = some([any(text)]);
    const own = some([1, 2]).map(() => {
      const platform = {
        id: `${platforms.length}`,
        place: index,
        stop: stops[0] ?? null,
        ends: [some(near), some(near)],
        turnsFrom: turning && coin() ? [] : undefined,
      };
      return platforms.push({ index: platforms.length, ...platform }) - 1;
    });
    return {
      ...{ index, id, name: any(text), kind: coin() ? 'station' : 'depot', stops, platforms: own },
      changeTime: perhaps(seconds),
      position: coin() ? { lat: any(degrees), lon: any(degrees) } : null,
      ...{ crossover: coin(), turning, stabling: turning ? draw(fc.nat, 3) : 0, assumed: coin() },
    };
  });
  const rules = {
    ...{ ...METRO_RULES, headway: any(seconds), runSupplement: draw(fc.nat, 900) / 1000 },
    ...{ runExtensionShare: draw(fc.nat, 2) * 0.335, waitAtPasses: coin(), headwayOnExit: coin(), splitTrips: coin() },
  };
  const vehicleTypes = any(typeIds).map((id) => {
    return { id, capacity: 500, routes: some([any(text)]), acceleration: perhaps(seconds), braking: perhaps(seconds) };
  });
  const spare = places.flatMap(({ id, index, stabling }) => {
    const vehicleType = vehicleTypes[draw(fc.nat, vehicleTypes.length - 1)]!.id;
    return Array.from({ length: draw(fc.nat, stabling) }, (_, nth) => ({
      id: `reserve-${id}-${nth + 1}`,
      place: index,
      vehicleType,
    }));
  });
  const reserves = spare.length > 0 ? spare : undefined;
  return { network: { places, platforms, sections, tracks }, rules, vehicleTypes, reserves } as unknown as Layout;
}

const placeIds = fc.uniqueArray(text, { minLength: 2, maxLength: 4 });
const typeIds = fc.uniqueArray(text, { minLength: 1, maxLength: 2 });
const identity = <Value>(arbitrary: fc.Arbitrary<Value>) => arbitrary;

test('any layout, with any text in it, is read back exactly as it was written', () => {
  const property = fc.property(fc.gen(), text, (draw, name) => {
    const layout = anyLayout(draw);
    const written = railwayFileText({ name, timetable: 'gtfs', routes: [name], layout, assumptions: [name] });
    const file = parseYaml('railway.yaml', written, railwaySchema, { scalarsAsText: true });
    expect(layoutOf(file)).toEqual(layout);
    expect(file.value).toMatchObject({ name, routes: [name] });
  });
  fc.assert(property, { seed: 1, numRuns: 200 });
});
