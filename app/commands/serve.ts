import { InvalidArgumentError, Option, type Command } from 'commander';
import type { DemandFiles } from '../../connectors/demand/read-demand.ts';
import { InputError } from '../../railway/input-error.ts';
import { DEFAULT_DATA, readConfig, type Flags } from '../config/config.ts';
import { CLOCKS, ROLES, type Role } from '../config/schema.ts';
import type { RailwayOptions } from '../load-railway.ts';
import { wholeNumber } from '../option-values.ts';
import { withDemandOptions } from '../passenger-options.ts';
import { withCircuitsOption, withRailwayOptions } from '../railway-options.ts';

type ServeOptions = Omit<Flags, 'railway'> & RailwayOptions & DemandFiles;

export function addServe(program: Command): void {
  const command = program
    .command('serve')
    .description('run the live service, until it is stopped')
    .argument('[railway]', "a railway folder, an example's name, or a GTFS zip or folder; or list them in --config")
    .option('--config <file>', 'settings, as YAML or JSON')
    .option('--port <n>', 'for the API, the probes and the metrics (default: 8080)', wholeNumber(0, 65535))
    .option('--host <address>', 'to listen on (default: 127.0.0.1); any other needs users or http.token')
    .option('--data <dir>', `keep the log and history here (default: ${DEFAULT_DATA})`)
    .addOption(
      new Option('--clock <source>', 'time follows the wall clock (the default), or the events').choices(CLOCKS),
    )
    .option('--role <a,b>', `run only some of: ${ROLES.join(', ')}`, roles)
    .addHelpText(
      'after',
      '\nSIGHUP reloads the timetable and the planning settings.\n\nExample:\n  turnback serve vienna-u6 --data data',
    );
  withCircuitsOption(withRailwayOptions(withDemandOptions(command))).action(serve);
}

async function serve(
  path: string | undefined,
  { config, port, host, data, clock, role, ...source }: ServeOptions,
): Promise<void> {
  if (path === undefined && Object.keys(source).length > 0) {
    throw new InputError("with no railway on the command line, give each one's options in the --config file");
  }
  const railway =
    path === undefined
      ? undefined
      : { ...source, routes: source.routes?.slice(), circuits: source.circuits?.slice(), path };
  // Only this command pays for loading the service's libraries.
  const { runService } = await import('../serve/run-service.ts');
  await runService(() => readConfig({ config, port, host, data, clock, role, railway }));
}

function roles(text: string, earlier: readonly Role[] = []): Role[] {
  const named = text.split(',').map((name) => ROLES.find((role) => role === name.trim().toLowerCase()));
  if (named.includes(undefined)) throw new InvalidArgumentError(`The roles are ${ROLES.join(', ')}.`);
  return ROLES.filter((role) => named.includes(role) || earlier.includes(role));
}
