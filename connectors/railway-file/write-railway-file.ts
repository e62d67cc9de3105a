import type { Layout } from '../../railway/layout/layout.ts';
import type { Network, Place, Platform, Section, SectionIndex, Track } from '../../railway/network.ts';
import { METRO_RULES, type Rules } from '../../railway/rules.ts';
import { formatDuration } from '../../railway/time.ts';
import { headwayBehindStop } from './behind-stop.ts';
import { defaultMetres, defaultSectionId, defaultTrackId, defaultTracks } from './defaults.ts';
import * as guidance from './guidance.ts';
import { FORMAT } from './schema.ts';

export interface RailwayFileContents {
  readonly name: string;
  /** The GTFS feed, relative to the file. */
  readonly timetable: string;
  /** Empty for all. */
  readonly routes: readonly string[];
  readonly layout: Layout;
  /** Sentences, written as comments. */
  readonly assumptions: readonly string[];
}

/** Keys with their values as YAML. A key whose value is false is left out. */
type Fields = Record<string, string | false>;

const SHARES: readonly (keyof Rules)[] = ['runSupplement', 'runExtensionShare'];
const RARE_RULES: readonly (keyof Rules)[] = ['runExtensionShare', 'waitAtPasses', 'headwayOnExit', 'splitTrips'];

/** Laid out line by line, since the file is for reading and correcting. Whatever has its default is left out. */
export function railwayFileText({ name, timetable, routes, layout, assumptions }: RailwayFileContents): string {
  const { network, rules, vehicleTypes } = layout;
  const sectionsAt = network.places.map((): SectionIndex[] => []);
  for (const { index, between } of network.sections) for (const place of between) sectionsAt[place]!.push(index);
  const vehicles = vehicleTypes.map((type) =>
    flow({
      id: text(type.id),
      capacity: String(type.capacity),
      routes: texts(type.routes),
      acceleration: someDuration(type.acceleration),
      braking: someDuration(type.braking),
    }),
  );
  const places = network.places.map((place) => placeLines(layout, place, sectionsAt[place.index]!));
  const sections = network.sections.map((section) => sectionLines(layout, section));
  const paragraphs = [
    guidance.HEAD,
    block({ format: String(FORMAT), name: text(name), timetable: text(timetable), routes: someTexts(routes) }),
    ['rules:', ...ruleLines(rules)],
    [...guidance.VEHICLES, ...listOf('vehicles', vehicles.map(alone))],
    [...guidance.PLACES, ...listOf('places', places)],
    [...guidance.SECTIONS, ...listOf('sections', sections)],
    ...(assumptions.length > 0 ? [['# What import assumed:', ...assumptions.flatMap(bullet)]] : []),
  ];
  return `${paragraphs.map((lines) => lines.join('\n')).join('\n\n')}\n`;
}

function ruleLines(rules: Rules): string[] {
  const keys = Object.keys(guidance.RULES) as (keyof Rules)[];
  return keys
    .filter((key) => !RARE_RULES.includes(key) || rules[key] !== METRO_RULES[key])
    .map((key) => {
      const value = rules[key];
      const written = typeof value === 'boolean' ? value : SHARES.includes(key) ? share(value) : duration(value);
      return `${`  ${key}: ${written}`.padEnd(29)} # ${guidance.RULES[key]}`;
    });
}

function placeLines(layout: Layout, place: Place, sections: readonly SectionIndex[]): string[] {
  const { network } = layout;
  const platforms = place.platforms.map((index) => alone(platformText(network, network.platforms[index]!)));
  const lines = block({
    id: text(place.id),
    name: place.name !== place.id && text(place.name),
    kind: place.kind !== 'station' && place.kind,
    stops: someTexts(place.stops),
    position: place.position !== null && `[${place.position.lat}, ${place.position.lon}]`,
    turning: turningText(layout, place, sections),
    crossover: place.crossover && 'true',
    stabling: place.stabling > 0 && String(place.stabling),
    reserves: reservesText(layout, place),
    changeTime: someDuration(place.changeTime),
    assumed: place.assumed && 'true',
  });
  return platforms.length > 0 ? [...lines, ...listOf('platforms', platforms)] : lines;
}

function turningText({ network, rules }: Layout, place: Place, all: readonly SectionIndex[]): string | false {
  const { turning } = place;
  if (!turning) return false;
  const time = turning.time !== rules.turnTime && duration(turning.time);
  const from =
    turning.from.join() !== all.join() && texts(turning.from.map((section) => network.sections[section]!.id));
  const open = place.platforms
    .map((index) => network.platforms[index]!)
    .filter(({ turnsFrom }) => turnsFrom?.length !== 0);
  const platforms = open.length < place.platforms.length && texts(open.map(({ id }) => id));
  return from || platforms ? flow({ time, from, platforms }) : time || 'true';
}

function reservesText({ reserves = [], vehicleTypes }: Layout, place: Place): string | false {
  const types = reserves.filter((reserve) => reserve.place === place.index).map(({ vehicleType }) => vehicleType);
  if (types.length === 0) return false;
  if (vehicleTypes.length === 1) return String(types.length);
  const counts = [...new Set(types)].map((type) => `${text(type)}: ${types.filter((each) => each === type).length}`);
  return `{ ${counts.join(', ')} }`;
}

function platformText({ tracks }: Network, { id, stop, through, ends }: Platform): string {
  const end = (side: 0 | 1): string | false => someTexts(ends[side].map((track) => tracks[track]!.id));
  return flow({
    id: text(id),
    stop: stop !== null && text(stop),
    through: !!through && 'true',
    in: end(0),
    out: end(1),
  });
}

function sectionLines({ network, rules }: Layout, section: Section): string[] {
  const [from, to] = [network.places[section.between[0]]!, network.places[section.between[1]]!];
  const between = [from.id, to.id] as const;
  const fields = {
    id: section.id !== defaultSectionId(between) && text(section.id),
    between: texts(between),
    metres: section.metres !== defaultMetres(from.position, to.position) && String(section.metres),
    runTime: duration(section.runTime),
  };
  const tracks = section.tracks.map((index) => network.tracks[index]!);
  const usual = defaultTracks(between, tracks.length);
  const ownId = (track: Track, position: number): boolean => track.id !== defaultTrackId(section.id, position);
  const leadsTo = (track: Track): string => network.places[track.to]!.id;
  const plain = tracks.every(
    (track, position) =>
      !ownId(track, position) &&
      leadsTo(track) === usual[position]!.to &&
      flow(signalling(track, rules, false)) === flow(signalling(tracks[0]!, rules, false)),
  );
  if (plain) {
    const count = tracks.length;
    return [flow({ ...fields, tracks: count !== 2 && String(count), ...signalling(tracks[0]!, rules, count === 1) })];
  }
  const listed = tracks.map((track) =>
    flow({ id: text(track.id), to: text(leadsTo(track)), ...signalling(track, rules, false) }),
  );
  return [...block(fields), ...listOf('tracks', listed.map(alone))];
}

function signalling(track: Track, rules: Rules, singleLine: boolean): Fields {
  return {
    headway: track.headway !== rules.headway && duration(track.headway),
    headwayBehindStop: headwayBehindStop(track) !== track.headway && duration(headwayBehindStop(track)),
    bothWays: track.bothWays !== singleLine && String(track.bothWays),
    oneAtATime: track.oneAtATime !== singleLine && String(track.oneAtATime),
  };
}

function duration(seconds: number): string {
  return seconds < 120 ? `${seconds}s` : formatDuration(seconds);
}

function someDuration(seconds: number | undefined): string | false {
  return seconds !== undefined && duration(seconds);
}

function share(value: number): string {
  const percent = Number((value * 100).toFixed(3));
  return percent / 100 === value ? `${percent}%` : String(value);
}

const ORDINARY = /^\p{L}(?:[\p{L}\p{N} _./()'+-]*[\p{L}\p{N}_.)])?$/u;
const KEYWORD = /^(?:true|false|null|yes|no|on|off|y|n)$/i;

/** Quoted unless every YAML reader would take it for the same text. */
function text(value: string): string {
  if (ORDINARY.test(value) && !KEYWORD.test(value)) return value;
  const quoted = JSON.stringify(value);
  return quoted.replace(/[\x7f-\x9f\u2028\u2029\uFEFF]/g, (hidden) => {
    return `\\u${hidden.charCodeAt(0).toString(16).padStart(4, '0')}`;
  });
}

function texts(values: readonly string[]): string {
  return `[${values.map(text).join(', ')}]`;
}

function someTexts(values: readonly string[]): string | false {
  return values.length > 0 && texts(values);
}

function block(fields: Fields): string[] {
  return Object.entries(fields).flatMap(([key, value]) => (value === false ? [] : [`${key}: ${value}`]));
}

function flow(fields: Fields): string {
  return `{ ${block(fields).join(', ')} }`;
}

function alone(line: string): string[] {
  return [line];
}

function listOf(key: string, items: readonly (readonly string[])[]): string[] {
  if (items.length === 0) return [`${key}: []`];
  return [`${key}:`, ...items.flatMap((lines) => lines.map((line, nth) => (nth === 0 ? '  - ' : '    ') + line))];
}

/** A sentence may quote the feed, so it loses anything that could end the comment. */
function bullet(sentence: string): string[] {
  const lines = sentence.replace(/[\s\p{Cc}]+/gu, ' ').match(/\S.{0,112}(?= |$)|\S+/gu) ?? [];
  return lines.map((line, nth) => `#   ${nth === 0 ? '-' : ' '} ${line}`);
}
