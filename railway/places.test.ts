import { describe, expect, test } from 'vitest';
import type { Network } from './network.ts';
import { findEnds, findPlace, stretchBetween } from './places.ts';
import { railwayFromGrid } from './testing/lines.ts';

const NAMES = new Map(
  Object.entries({ A: 'Gran Vía', B: 'Sol', C: 'Tirso de Molina', D: 'Atocha', X: 'Sol', Y: 'Ópera' }),
);

// A line that forks at B, and another on its own.
const { network: unnamed } = railwayFromGrid(
  `trip  route  A      B:1    C      D
   c1    main   08:00  08:02  08:04  -
   c2    main   08:14  08:12  08:10  -
   d1    main   08:20  08:22  -      08:24
   d2    main   08:34  08:32  -      08:30
   trip  route  X      Y
   x1    other  08:00  08:02`,
  { positions: { C: [2, 1], D: [2, -1] } },
);
const network: Network = {
  ...unnamed,
  places: unnamed.places.map((place) => ({ ...place, name: NAMES.get(place.id)! })),
};

describe('finding a place', () => {
  test.each([
    ['a', 'A'],
    ['b:1', 'B'],
    ['GRAN VÍA', 'A'],
    ['  gran   via ', 'A'],
    ['opera', 'Y'],
  ])('"%s" is %s', (text, id) => {
    expect(findPlace(network, text).id).toBe(id);
  });

  test.each([
    ['Atocah', 'Atocha (D)'],
    ['molina', 'Tirso de Molina (C)'],
  ])('"%s" is refused, with %s as the nearest match', (text, nearest) => {
    expect(() => findPlace(network, text)).toThrow(`no station "${text}"; the nearest matches are ${nearest}`);
  });

  test('a shared name gets the candidates', () => {
    expect(() => findPlace(network, 'sol')).toThrow('"sol" could be Sol (B) or Sol (X); give its id');
  });

  test("a shared name at a stretch's end means the place on the other end's line", () => {
    expect(findEnds(network, 'Sol', 'Atocha').map(({ id }) => id)).toEqual(['B', 'D']);
    expect(findEnds(network, 'Sol', 'Opera').map(({ id }) => id)).toEqual(['X', 'Y']);
  });
});

describe('a stretch', () => {
  const stretch = (a: string, b: string) =>
    stretchBetween(network, findPlace(network, a).index, findPlace(network, b).index);

  test('has its places in order, all its tracks, and those normally used that way', () => {
    const { places, tracks, forward } = stretch('D', 'A');
    expect(places.map((place) => network.places[place]!.id)).toEqual(['D', 'B', 'A']);
    expect(tracks.map((track) => network.tracks[track]!.id)).toEqual(['B-D/1', 'B-D/2', 'A-B/1', 'A-B/2']);
    expect(forward.map((track) => network.tracks[track]!.id)).toEqual(['B-D/2', 'A-B/2']);
  });

  test('does not lead from one branch to the other, to another line, or nowhere', () => {
    expect(() => stretch('C', 'D')).toThrow('no line leads from Tirso de Molina (C) to Atocha (D) without reversing');
    expect(() => stretch('A', 'Y')).toThrow('no line leads');
    expect(() => stretch('A', 'A')).toThrow('two different places');
  });
});
