import type { Network } from '../network.ts';
import { label } from '../places.ts';
import type { VehicleType } from '../railway.ts';
import type { Rules } from '../rules.ts';
import { formatDuration } from '../time.ts';
import type { Path, Step } from '../timetable/paths.ts';
import { type Pattern, travels } from '../timetable/patterns.ts';
import type { Outline, Room } from './assemble.ts';
import type { Assumption, Layout } from './layout.ts';
import type { Station } from './stations.ts';

interface Inference {
  readonly layout: Layout;
  readonly outline: Outline;
  readonly room: Room;
  readonly patterns: readonly Pattern[];
  readonly paths: readonly Path[];
}

/** Says in words all that was inferred and not read, the most general first. */
export function assumptionsOf({ layout, outline, room, patterns, paths }: Inference): Assumption[] {
  const { network, rules, vehicleTypes } = layout;
  const texts: [Assumption['kind'], string[]][] = [
    ['rules', [limits(rules)]],
    ['vehicles', vehicleTypes.map(vehicles)],
    ['tracks', ['Sections have one track each way, signalled in its normal direction only.', ...extraTracks(network)]],
    ['platforms', ['Stops have one platform for each direction of travel.', ...extraPlatforms(outline, room)]],
    ['turning', turning(network, outline)],
    ['stabling', stabling(network)],
    ['express', expresses(paths)],
    ['trips', patterns.filter((pattern) => !travels(pattern)).flatMap(tripsLeftOut)],
  ];
  return texts.flatMap(([kind, ofKind]) => ofKind.map((text) => ({ kind, text })));
}

function limits({ headway, turnTime, waitBetweenStations }: Rules): string {
  const waiting = `${waitBetweenStations ? 'may' : 'may not'} be planned to wait between stations`;
  return `Trains follow ${formatDuration(headway)} apart, need ${formatDuration(turnTime)} to turn, and ${waiting}.`;
}

function vehicles({ id, capacity, routes }: VehicleType): string {
  const served = `${routes.length > 1 ? 'routes' : 'route'} ${routes.join(', ')}`;
  return `Vehicles of type ${id} carry ${capacity} passengers and serve ${served}.`;
}

function extraTracks({ sections, places }: Network): string[] {
  return sections
    .filter(({ tracks }) => tracks.length > 2)
    .map(({ between: [a, b], tracks }) => {
      const stretch = `${label(places[a]!)} to ${label(places[b]!)}`;
      return `${stretch} has ${tracks.length} tracks, since trains often overtake or run side by side there.`;
    });
}

function extraPlatforms({ directions }: Outline, room: Room): string[] {
  const extra = new Map<Station, number>();
  directions.forEach(({ station }, index) =>
    extra.set(station, (extra.get(station) ?? 0) + room.platforms[index]! - 1),
  );
  return [...extra]
    .filter(([, count]) => count > 0)
    .map(([station, count]) => {
      const added = `${count} more ${count > 1 ? 'platforms' : 'platform'}`;
      return `${label(station)} has ${added}, since trains going the same way often meet there.`;
    });
}

function turning({ places }: Network, { turnsEverywhere }: Outline): string[] {
  if (turnsEverywhere) return ['Trains can turn and change track at every station.'];
  return places
    .filter((place) => place.turning)
    .map((place) => `Trains can turn and change track at ${label(place)}, since trips start, end or reverse there.`);
}

function stabling({ places }: Network): string[] {
  return places
    .filter((place) => place.stabling > 0)
    .map((place) => `${label(place)} can stable ${place.stabling} ${place.stabling > 1 ? 'trains' : 'train'}.`);
}

function expresses(paths: readonly Path[]): string[] {
  const texts = new Set<string>();
  for (const { steps } of paths) {
    let run: Step[] = [];
    for (const step of steps) {
      run.push(step);
      if (!step.visit) continue;
      if (run.length > 2) texts.add(express(run));
      run = [step];
    }
  }
  return [...texts];
}

/** Worded alike for both directions, so that it is listed once. */
function express(run: readonly Step[]): string {
  const places = run.map(({ place }) => place);
  if (places[0]!.index > places.at(-1)!.index) places.reverse();
  const passed = places.slice(1, -1).map(({ name }) => name);
  return `Trains that run non-stop between ${label(places[0]!)} and ${label(places.at(-1)!)} pass ${passed.join(', ')}.`;
}

function tripsLeftOut({ trips }: Pattern): string[] {
  return trips.map(({ id }) => `Trip ${id} is left out, since all its stops are at one station.`);
}
