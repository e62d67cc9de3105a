import { mkdtemp, rm, truncate, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { recordingSource } from '../recordings/source.ts';
import { readText } from './read-text.ts';

test('a file that is too large is refused by its size, before its content is looked at', async () => {
  const folder = await mkdtemp(join(tmpdir(), 'turnback-'));
  onTestFinished(() => rm(folder, { recursive: true }));
  const file = join(folder, 'zeros');
  await writeFile(file, 'text');
  await truncate(file, 2 ** 20);
  await expect(readText(file, 2 ** 20)).rejects.toThrow('this is not a text file');
  await expect(readText(file, 2 ** 20 - 1)).rejects.toThrow('it is larger than the limit');
  await truncate(file, 2 ** 36 + 1);
  await expect(recordingSource(file)).rejects.toThrow('it is larger than the limit of 65536 MB');
});
