import { execFileSync } from 'node:child_process';
import { createReadStream, createWriteStream } from 'node:fs';
import { join } from 'node:path';
import { pipeline } from 'node:stream';
import { Command } from 'commander';
import { addCheck } from '../../app/commands/check.ts';
import { readConfig } from '../../app/config/config.ts';
import { loadRailway } from '../../app/load-railway.ts';
import { readCircuits } from '../../connectors/circuits/read-circuits.ts';
import { readDemand } from '../../connectors/demand/read-demand.ts';
import type { Decoded } from '../../connectors/feeds/decoder.ts';
import type { FormatSettings } from '../../connectors/feeds/formats.ts';
import { readFiles } from '../../connectors/feeds/read-files.ts';
import { readIncidents } from '../../connectors/incidents/read-incidents.ts';
import { Intake } from '../../connectors/intake/intake.ts';
import { readPins } from '../../connectors/pins/read-pins.ts';
import { InputError } from '../../railway/input-error.ts';
import type { Railway } from '../../railway/railway.ts';
import { EIGHT } from './files.ts';

/** Reads the files in a folder, of which the one that matters is called `input`. */
type Reader = (folder: string, vienna: Railway) => Promise<unknown>;

const GATES = { time: 'read_at', station: 'stop', entered: 'entries', device: 'gate' };

export const READERS = {
  gtfs: (folder) => loadRailway(folder),
  railway: (folder) => loadRailway(join(folder, 'input')),
  incidents: (folder, vienna) => readIncidents(join(folder, 'input'), vienna),
  pins: (folder, vienna) => readPins(join(folder, 'input'), vienna, EIGHT),
  demand: (folder, vienna) => readDemand(vienna, { demand: join(folder, 'input') }),
  entries: (folder, vienna) => readDemand(vienna, { entries: join(folder, 'input') }),
  circuits: (folder, { network }) => readCircuits(network, [join(folder, 'input')]),
  settings: (folder) => readConfig({ config: join(folder, 'input') }, {}),
  plan: checked,
  recording: takenIn(),
  pipe: piped,
  realtime: takenIn({ name: 'feed', format: 'gtfs-realtime' }),
  signalling: takenIn({ name: 'feed', format: 'network-rail' }),
  gates: takenIn({ name: 'feed', format: 'mapped', fields: GATES, counters: 'cumulative' }),
} satisfies Record<string, Reader>;

export type ReaderName = keyof typeof READERS;

function checked(folder: string): Promise<unknown> {
  const program = new Command();
  addCheck(program);
  return program.parseAsync(['check', 'vienna-u6', join(folder, 'input')], { from: 'user' });
}

/** The file called `source`, through a named pipe. */
function piped(folder: string, vienna: Railway): Promise<unknown> {
  execFileSync('mkfifo', [join(folder, 'input')]);
  pipeline(createReadStream(join(folder, 'source')), createWriteStream(join(folder, 'input')), () => undefined);
  return takenIn()(folder, vienna);
}

/** As far as the journal. A feed goes on past a bad record, so the first that was refused is thrown at the end. */
function takenIn(feed?: FormatSettings): Reader {
  return async (folder, vienna) => {
    const intake = new Intake(vienna, { clock: 'events' });
    let refusal: string | undefined;
    for await (const input of await readFiles([join(folder, 'input')], vienna, { feed })) {
      for (const decision of intake.offer(input)) {
        if ('entry' in decision) intake.remember(decision.entry);
        if (decision.kind === 'refused' && !(input as Decoded).isRoutine) refusal ??= decision.event.data.message;
      }
    }
    if (refusal !== undefined) throw new InputError(refusal);
  };
}
