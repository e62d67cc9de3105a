import type { Command } from 'commander';
import { count } from '../format.ts';
import { inferRailway, type RailwayOptions } from '../load-railway.ts';
import { printJson, printLines } from '../output.ts';
import { writeRailwayFolder } from '../railway-folder.ts';
import { withRailwayOptions } from '../railway-options.ts';

interface ImportOptions extends RailwayOptions {
  readonly out: string;
  readonly force?: boolean;
  readonly json?: boolean;
}

export function addImport(program: Command): void {
  const command = program
    .command('import')
    .description('make a railway folder from a GTFS feed, and say what had to be assumed')
    .argument('<feed>', 'a GTFS zip or folder')
    .requiredOption('--out <dir>', 'the folder to write railway.yaml and a copy of the feed to');
  withRailwayOptions(command)
    .option('--force', 'replace a railway.yaml that has been edited, keeping it as railway.yaml.bak')
    .option('--json', 'print the result as JSON')
    .addHelpText('after', '\nExample:\n  turnback import gtfs.zip --routes Red,Blue --out my-metro')
    .action(runImport);
}

async function runImport(feed: string, options: ImportOptions): Promise<void> {
  const { railway, layout, assumptions, warnings } = await inferRailway(feed, options);
  const { name, network, timetable } = railway;
  const routes = railway.routes.map(({ id }) => id);
  const sentences = assumptions.map(({ text }) => text);
  const contents = { name, layout, routes: options.routes ? routes : [], assumptions: [...sentences, ...warnings] };
  const file = await writeRailwayFolder(options.out, feed, contents, options.force ?? false);

  const dates = { first: timetable.dates[0], last: timetable.dates.at(-1) };
  const [stations, sections] = [network.places.length, network.sections.length];
  if (options.json) return printJson({ file, name, routes, stations, sections, dates, assumptions, warnings });
  const sizes = [count(routes.length, 'route'), count(stations, 'station'), count(sections, 'section')];
  printLines([
    `${name}: ${sizes.join(', ')}, from ${dates.first} to ${dates.last}.`,
    ...listed('Warnings', warnings),
    ...listed('GTFS says nothing of tracks, so this is assumed', sentences),
    '',
    `Wrote ${file}. Correct it where you know better, then check it with: turnback describe ${options.out}`,
  ]);
}

function listed(heading: string, items: readonly string[]): string[] {
  return items.length > 0 ? ['', `${heading}:`, ...items.map((item) => `  - ${item}`)] : [];
}
