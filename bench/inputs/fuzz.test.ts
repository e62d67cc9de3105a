import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { loadRailway } from '../../app/load-railway.ts';
import { sendProgressTo } from '../../app/output.ts';
import { scratch, turnback } from '../../app/testing/cli.ts';
import { feedFiles, zipOf } from '../../connectors/gtfs/testing/feeds.ts';
import { writeFiles } from './files.ts';
import { READERS } from './readers.ts';
import { SAMPLES, timetable } from './samples.ts';

const RUNS = Number(process.env.FUZZ_RUNS ?? 100);
const AWKWARD = [
  '',
  '-1',
  '0',
  '1e999',
  '99999999999999',
  '__proto__',
  'constructor',
  'null',
  '25:61',
  '2026-02-30',
  '*a',
];
const MARKS = [...'",;:\t\r\n\0[]{}#-\\ \uFEFF'];

const vienna = await loadRailway('vienna-u6');
sendProgressTo(() => undefined);

const edit = fc.oneof(
  fc.record({ at: fc.nat(), word: fc.constantFrom(...AWKWARD) }),
  fc.record({ at: fc.nat(), lost: fc.nat(12), put: fc.constantFrom(...MARKS) }),
  fc.record({ at: fc.nat(), lost: fc.nat(2), put: fc.uint8Array({ maxLength: 3 }) }),
  fc.record({ at: fc.nat(), lost: fc.constantFrom(40, Infinity), put: fc.constant('') }),
);

function edited(bytes: Buffer, { at, word, lost, put }): Buffer {
  const words = [...bytes.toString('latin1').matchAll(/[\w.:-]+/g)];
  const found = word !== undefined && words[at % words.length];
  const from = found ? found.index : at % (bytes.length + 1);
  const until = from + (found ? found[0].length : (lost ?? 0));
  return Buffer.concat([bytes.subarray(0, from), Buffer.from(word ?? put), bytes.subarray(until)]);
}

async function fuzz(read, files, names = Object.keys(files)) {
  const folder = scratch();
  await writeFiles(folder, files);
  await read(folder, vienna);
  let refused = 0;
  await fc.assert(
    fc.asyncProperty(fc.constantFrom(...names), fc.array(edit, { minLength: 1, maxLength: 3 }), async (name, edits) => {
      await writeFiles(folder, { [name]: edits.reduce(edited, Buffer.from(files[name])) });
      await read(folder, vienna)
        .catch((error) => (error.name === 'InputError' ? refused++ : Promise.reject(error)))
        .finally(() => writeFiles(folder, { [name]: files[name] }));
    }),
    { seed: 1, numRuns: RUNS, unbiased: true },
  );
  expect(refused).toBeGreaterThan(0);
}

test.each(Object.entries(SAMPLES))('damaged %s are read or refused, and crash nothing', (_, { reader, files }) =>
  fuzz(READERS[reader], files(8)),
);

test('so is a matrix', () =>
  fuzz(READERS.demand, { input: 'Exits,SIE,PER,ERL\nSIE,-,12,3\nPER,4,-,"1,200"\nERL,5,6,-\n' }));

test('so is a zip', () => fuzz(READERS.railway, { input: readFileSync(zipOf(feedFiles())) }));

test('so is a railway file', async () => {
  const folder = scratch();
  await writeFiles(join(folder, 'gtfs'), timetable(8));
  expect(turnback('import', join(folder, 'gtfs'), '--out', join(folder, 'out')).status).toBe(0);
  const text = readFileSync(join(folder, 'out/railway.yaml'), 'utf8')
    .replace(/^\s*#.*\n/gm, '')
    .replace(/^timetable:.*/m, `timetable: ${join(folder, 'gtfs')}`);
  await fuzz(READERS.gtfs, { 'railway.yaml': text });
});
