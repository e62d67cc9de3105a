import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { InputError } from '../../railway/input-error.ts';
import { at, shuttleLine } from '../../railway/testing/lines.ts';
import { splitTripKey } from '../../railway/timetable/timetable.ts';
import { readPins } from './read-pins.ts';

const line = shuttleLine({ stations: 'ABCD', last: '08:00' });
const folder = mkdtempSync(join(tmpdir(), 'turnback-'));
afterAll(() => rmSync(folder, { recursive: true }));

function read(content: string | Buffer) {
  writeFileSync(join(folder, 'pins.yaml'), content);
  return readPins(join(folder, 'pins.yaml'), line, at('07:30'));
}

const entry = (fields: string) => `- ${fields.replaceAll('; ', '\n  ')}\n`;

test.each([
  ['pin: run; trip: A0730', { decision: 'run', must: true, ifRun: false }, 'A0730/1 A0730/2 A0730/3'],
  ['pin: cancel; trip: A0730; between: [B, D]', { decision: 'run', must: false, ifRun: true }, 'A0730/2 A0730/3'],
  ['forbid: cancel; from: 07:30; until: 07:31; between: [A, B]', { must: true, ifRun: false }, 'A0730/1'],
  ['forbid: cancel; from: 07:56; until: 23:00; between: [A, B]; towards: D', { must: true }, 'A0800/1'],
  ['pin: Skip; trip: a0730', { decision: 'stop', must: false }, 'A0730/1 A0730/2'],
  ['forbid: skip; trip: A0730; station: B', { decision: 'stop', must: true, ifRun: true }, 'A0730/1'],
  ['pin: turn; from: 2026-03-02 07:30; until: 07:40; station: C; towards: D', { ifRun: true }, 'A0730/2 A0735/2'],
  ['pin: platform; trip: A0730; station: C; platform: 2', { decision: 'platform' }, 'A0730/2'],
  ['pin: vehicle; trip: A0730; between: [A, B]; train: A0735', { vehicle: expect.any(String) }, 'A0730/1'],
  ['pin: hold; trip: A0730; station: B; until: 07:40', { until: at('07:40') }, 'A0730/2'],
  ['pin: hold; from: 07:30; until: 07:33; station: B; time: 07:40', { until: at('07:40') }, 'A0730/2'],
  ['pin: ahead; trip: A0735; station: B; of: A0730', { of: { call: 2 } }, 'A0735/2'],
])('reads %s', async (fields, expected, runs) => {
  const [pin] = await read(entry(fields));
  expect(pin).toMatchObject({ id: 'pin-1', ...expected });
  expect(pin!.runs.map(({ trip, call }) => `${splitTripKey(trip).id}/${call}`).join(' ')).toBe(runs);
});

test('JSON, in UTF-16, gives the same pins', async () => {
  const json = Buffer.from(
    `\uFEFF${JSON.stringify([{ pin: 'platform', trip: 'A0730', station: 'C', platform: 2 }])}`,
    'utf16le',
  );
  expect(await read(json)).toEqual(await read(entry('pin: platform; trip: A0730; station: C; platform: C/2')));
});

test.each([
  ['trip: A0730', /line 1: give either "pin" or "forbid"/],
  ['pin: run; forbid: stop; trip: A0730', /line 1: give either "pin" or "forbid"/],
  ['pin: platfrom', /line 1: pin: "platfrom" is not a decision; did you mean "platform"/],
  ['pin: run', /line 1: say which trains/],
  ['pin: run; trip: A073', /line 2: no trip "A073" .* did you mean "A0730"/],
  ['pin: run; trip: A0730; from: 07:30', /line 3: give either a "trip", or a period/],
  ['pin: run; from: 07:30', /line 1: "until" is missing/],
  ['pin: run; from: 07:30; until: 07:00', /line 3: a period ends after "from"/],
  ['pin: run; from: 12:00; until: 13:00', /line 2: no train due in that period/],
  ['pin: run; from: 7.30; until: 08:00', /line 2: "7.30" is not a date and time/],
  ['pin: run; trip: A0730; station: B', /line 3: .*give "between: \[A, B\]"/],
  ['pin: run; trip: A0730; between: [C, B]', /line 3: A0730 has no run over that stretch/],
  ['pin: run; trip: A0730; towards: A', /line 3: A0730 has no such run/],
  ['pin: turn; trip: A0730', /line 1: "station" is missing/],
  ['pin: turn; trip: A0730; station: D', /line 3: A0730 has no call there that this decision can apply to/],
  ['pin: stop; trip: A0730; staton: B', /line 3: unknown key "staton"; did you mean "station"/],
  ['pin: stop; trip: A0730; platform: 1', /line 3: "platform" goes with the decision platform, not stop/],
  ['pin: platform; trip: A0730; station: B; platform: 9', /line 4: B has no platform "9"; it has B\/1, B\/2/],
  ['pin: hold; trip: A0730; station: B', /line 1: "until" is missing/],
  ['pin: hold; from: 07:30; until: 07:40; station: B', /line 1: "time" is missing/],
  ['pin: ahead; trip: A0730; station: A; of: D0730', /line 4: D0730 does not leave A/],
])('refuses %s', async (fields, message) => {
  await expect(read(entry(fields))).rejects.toThrow(InputError);
  await expect(read(entry(fields))).rejects.toThrow(message);
});

test('refuses what is no list, a repeated id, and too many pins', async () => {
  const pin = entry('pin: run; trip: A0730');
  await expect(read('pin: run')).rejects.toThrow(/line 1: this file is a list of pins/);
  await expect(read(`${pin}${pin}  id: pin-1`)).rejects.toThrow(/line 5: an earlier pin is also called "pin-1"/);
  await expect(read(pin.repeat(1001))).rejects.toThrow(/limit of 1000 pins/);
});
