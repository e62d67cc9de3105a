import { formatDuration } from '../railway/time.ts';
import { count } from './format.ts';
import type { Description, StationDescription } from './railway-description.ts';

/** The description as text. The day's figures come last, where they stay in view below a long list of places. */
export function railwaySummary(description: Description): string[] {
  const { name, timeZone, dates, routes, reserves, stations, sections } = description;
  const names = new Map(stations.map((station) => [station.id, station.name]));
  const sizes = [count(routes.length, 'route'), count(stations.length, 'place'), count(sections.length, 'section')];
  return [
    ...columns([['Place', 'Id', 'Platforms', 'Turning', 'Crossover', 'Stabling', ''], ...stations.map(stationRow)]),
    '',
    ...columns([
      ['From', 'To', 'Tracks', 'Length', 'Least run'],
      ...sections.map(({ between, tracks, metres, runTime }) => [
        ...between.map((id) => names.get(id)!),
        String(tracks.length),
        metres > 0 ? `${(metres / 1000).toFixed(1)} km` : '',
        formatDuration(runTime),
      ]),
    ]),
    '',
    ...(description.exceptions.list?.map(({ rule, text }) => `${rule.padEnd(8)}  ${text}`).concat('') ?? []),
    `${name} (${timeZone}): ${sizes.join(', ')}.`,
    `Routes: ${routes.map(({ id, name }) => (id === name ? id : `${name} [${id}]`)).join(', ')}.`,
    ...(reserves.length > 0
      ? [`Reserves: ${reserves.map(({ id, vehicleType }) => `${id} (${vehicleType})`).join(', ')}.`]
      : []),
    rulesLine(description),
    `The timetable runs from ${dates.first} to ${dates.last}.`,
    ...dayLines(description),
  ];
}

function stationRow({
  id,
  name,
  kind,
  platforms,
  turning,
  crossover,
  stabling,
  assumed,
}: StationDescription): string[] {
  return [
    kind === 'station' ? name : `${name} (${kind})`,
    id,
    platforms.length > 0 ? String(platforms.length) : 'unlimited',
    turning ? formatDuration(turning.time) : '',
    crossover ? 'yes' : '',
    stabling > 0 ? String(stabling) : '',
    assumed ? 'assumed' : '',
  ];
}

function rulesLine({ rules }: Description): string {
  const limits = [
    `headway ${formatDuration(rules.headway)}`,
    `platform margin ${formatDuration(rules.platformMargin)}`,
    `least dwell ${formatDuration(rules.leastDwell)}`,
    `turning ${formatDuration(rules.turnTime)}`,
  ];
  return `Rules: ${limits.join(', ')}; trains ${rules.waitBetweenStations ? 'may' : 'may not'} wait between stations.`;
}

function dayLines(description: Description): string[] {
  const { date, trips = 0, calls = 0, duties = 0 } = description.busiestDay ?? description;
  if (trips === 0) return [`No train runs on ${date}.`];
  const { total, byRule, list } = description.exceptions;
  const day = description.busiestDay ? `its busiest day, ${date},` : date;
  const rules = Object.entries(byRule).flatMap(([rule, times]) => (times > 0 ? [count(times, rule, rule)] : []));
  return [
    `On ${day} it has ${count(trips, 'trip')}, ${count(calls, 'call')} and ${count(duties, 'duty', 'duties')}.`,
    ...headOnLines(description),
    total === 0
      ? `That day keeps every ${description.headOn.length > 0 ? 'other ' : ''}rule: 0 exceptions.`
      : `That day needs ${count(total, 'exception')} to the rules (${rules.join(', ')}).` +
        (list ? '' : ' List them with --exceptions.'),
  ];
}

function headOnLines({ headOn }: Description): string[] {
  if (headOn.length === 0) return [];
  return [
    `Warning: opposing trains meet on one track ${count(headOn.length, 'time')}, such as at ${headOn[0]!.text}.`,
    'Plans hold one of the two. If they really pass there, the layout lacks a track.',
  ];
}

function columns(rows: readonly (readonly string[])[]): string[] {
  const widths = rows[0]!.map((_, column) => rows.reduce((most, row) => Math.max(most, row[column]!.length), 0));
  return rows.map((row) =>
    row
      .map((cell, column) => cell.padEnd(widths[column]!))
      .join('  ')
      .trimEnd(),
  );
}
