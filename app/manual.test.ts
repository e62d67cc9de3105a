import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { EIGHT } from '../bench/inputs/files.ts';
import { table } from '../bench/inputs/samples.ts';
import { until } from '../bench/rig/waiting.ts';
import { FEED } from '../connectors/gtfs-realtime/messages.ts';
import { encode } from '../connectors/gtfs-realtime/protobuf.ts';
import { calls, feedFiles, FREQUENCIES, STOP_TIMES, zipOf } from '../connectors/gtfs/testing/feeds.ts';
import { packagePath } from './package-path.ts';
import { publicData, scratch } from './testing/cli.ts';

const PAGES = [
  'README.md',
  ...readdirSync(packagePath('docs')).flatMap((file) => (file.endsWith('.md') ? `docs/${file}` : [])),
  ...readdirSync(packagePath('examples')).map((example) => `examples/${example}/README.md`),
];
const PUBLIC = {
  'bart.zip': 'bart-2019/gtfs.zip',
  'od-2019-08-weekday.csv': 'bart-2019/demand/od-2019-08-weekday.csv',
  base: 'ras2022-elizabeth-line/base',
  instances: 'ras2022-elizabeth-line/instances',
};

/** Added to each such command, to keep its search short. */
const SHORT_CUTS = { plan: ['--work', '1'], playbook: ['--work', '1'], simulate: ['--policy', 'hold'] };

const textOf = (page: string) => readFileSync(packagePath(page), 'utf8');
const blocksOf = (page: string, language: string) =>
  [...textOf(page).matchAll(new RegExp(`^\`\`\`${language}\\n(.*?)^\`\`\``, 'gms'))].map(([, text]) => text);
const commandsOf = (page: string) =>
  blocksOf(page, 'sh')
    .flatMap((text) => text.replaceAll('\\\n', ' ').split('\n'))
    .filter((line) => line.startsWith('turnback '))
    .map((line) =>
      [...line.replace(/ #.*/, '').matchAll(/"([^"]*)"|\S+/g)].map(([word, quoted]) => quoted ?? word).slice(1),
    );

/** The files that the manual supposes its reader to have, for a made-up line. */
function readersFolder(): string {
  const folder = scratch();
  const feed = feedFiles({
    'routes.txt': 'route_id,route_short_name,route_type\nr,Red,1\nb,Blue,1\n',
    'stops.txt': 'stop_id,stop_name,stop_lat,stop_lon\nA,Alpha,48,16\nB,Bravo,48.01,16\nC,Charlie,48.02,16\n',
    'trips.txt': 'route_id,service_id,trip_id\nr,daily,out\nb,daily,back\n',
    'stop_times.txt':
      STOP_TIMES + calls('out', 'A 08:00, B 08:02, C 08:04') + calls('back', 'C 08:00, B 08:02, A 08:04'),
    'frequencies.txt': `${FREQUENCIES}out,07:00:00,11:00:00,600\nback,07:07:00,11:00:00,600\n`,
  });
  cpSync(zipOf(feed), join(folder, 'gtfs.zip'));
  const stuck = Array.from({ length: 15 }, (_, minute) => `2026-03-02 08:${10 + minute},7,out,48.005,16`);
  const vehicle = {
    vehicle: { id: '7' },
    trip: { tripId: 'out' },
    position: { latitude: 48, longitude: 16 },
    timestamp: EIGHT,
  };
  mkdirSync(join(folder, 'recorded'));
  const files = {
    'positions.csv': table('timestamp,train,trip,lat,lon', ['2026-03-02 08:09,7,out,48,16', ...stuck]),
    'od.csv': 'origin,destination,trips\nAlpha,Charlie,900\n',
    'pins.yaml': blocksOf('docs/measures.md', 'yaml')[0],
    'positions.pb': encode(FEED, {
      header: { gtfsRealtimeVersion: '2.0', timestamp: EIGHT },
      entity: [{ id: '1', vehicle }],
    }),
  };
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
  cpSync(join(folder, 'positions.pb'), join(folder, 'recorded/positions.pb'));
  for (const own of ['docs', 'examples']) symlinkSync(packagePath(own), join(folder, own));
  return folder;
}

async function run(cwd: string, args: string[]) {
  const [command] = args;
  const listens = command === 'serve' || command === 'demo';
  const more = [...(listens ? ['--port', '0'] : []), ...(SHORT_CUTS[command] ?? [])];
  const child = spawn(process.execPath, [packagePath('dist/app/main.js'), ...args, ...more], { cwd });
  onTestFinished(() => void child.kill('SIGKILL'));
  let said = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (said += text));
  const closed = once(child, 'close');
  if (listens) {
    await until(() => /http:\/\/127/.test(said) || child.exitCode !== null);
    child.kill();
  }
  expect((await closed)[0], `turnback ${args.join(' ')}\n${said.slice(-2000)}`).toBe(0);
}

/** The demo's story, and the commands that listen to an operator's server, have tests of their own. */
const isRunHere = (args: string[]) => !args.some((word) => /^https?:|^turnback.yaml$|^--text$/.test(word));

test.for(PAGES.filter((page) => commandsOf(page).length > 0))(
  'the commands of %s work',
  { timeout: 600_000 },
  async (page, context) => {
    const [folder, commands] = [readersFolder(), commandsOf(page).filter(isRunHere)];
    const words = new Set(commands.flat().map((word) => word.split('/')[0]));
    for (const [name, path] of Object.entries(PUBLIC))
      if (words.has(name)) symlinkSync(publicData(context, path), join(folder, name));
    if (words.has('my-metro') && !words.has('import')) await run(folder, ['import', 'gtfs.zip', '--out', 'my-metro']);
    if (words.has('DIR')) await run(folder, ['replay', 'gtfs.zip', 'positions.csv', '--data', 'DIR']);
    for (const args of commands) await run(folder, args);
  },
);

test.each(PAGES)('the links of %s lead somewhere', (page) => {
  const anchorOf = (heading: string) =>
    heading
      .toLowerCase()
      .replace(/[^\w\s-]/g, '')
      .replaceAll(' ', '-');
  const broken = [...textOf(page).matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g)].filter(([, path, anchor]) => {
    const target = path ? join(dirname(page), path) : page;
    if (!existsSync(packagePath(target))) return true;
    return anchor && ![...textOf(target).matchAll(/^#+ (.*)/gm)].some(([, heading]) => anchorOf(heading) === anchor);
  });
  expect(broken.map(([link]) => link)).toEqual([]);
});
