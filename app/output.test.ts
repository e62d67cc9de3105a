import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { writeOutput } from './output.ts';
import { scratch } from './testing/cli.ts';

test('a write that fails part of the way leaves the old file, and nothing else', async () => {
  const folder = scratch();
  const path = join(folder, 'plan.json');
  await writeOutput(path, 'old');
  async function* failing() {
    yield Buffer.from('new');
    throw new Error('the source went away');
  }
  await expect(writeOutput(path, failing())).rejects.toThrow('plan.json: cannot write it: the source went away');
  expect([readdirSync(folder), readFileSync(path, 'utf8')]).toEqual([['plan.json'], 'old']);
});

test('a folder in the way is named', async () => {
  await expect(writeOutput(scratch(), 'text')).rejects.toThrow('this is a folder, not a file');
});
