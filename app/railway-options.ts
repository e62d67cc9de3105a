import { InvalidArgumentError, Option, type Command } from 'commander';
import { CIRCUITS_FILE } from './load-railway.ts';

export function withRailwayOptions(command: Command): Command {
  const crossovers = new Option(
    '--crossovers <where>',
    'for a GTFS feed: trains can turn and change track where the timetable shows it (the default), or at all stations',
  );
  return command
    .option('--routes <a,b>', 'for a GTFS feed: take only these routes, by id or short name', addRoutes)
    .addOption(crossovers.choices(['timetable', 'all']));
}

function addRoutes(text: string, earlier: readonly string[] = []): string[] {
  const routes = text.split(',').map((route) => route.trim());
  if (!routes.some(Boolean)) throw new InvalidArgumentError('Name at least one route.');
  return [...earlier, ...routes.filter(Boolean)];
}

export function withCircuitsOption(command: Command): Command {
  const add = (file: string, earlier: readonly string[] = []): string[] => [...earlier, file];
  return command.option(
    '--circuits <file>',
    `a map of track circuits or berths, if not the folder's ${CIRCUITS_FILE}; may be repeated`,
    add,
  );
}
