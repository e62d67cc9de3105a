import { spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { onTestFinished, type TestContext } from 'vitest';

const root = fileURLToPath(new URL('../..', import.meta.url));

/** Runs the built command, as a user would. */
export function turnback(...args: string[]) {
  const { status, stdout, stderr } = spawnSync(process.execPath, [join(root, 'dist/app/main.js'), ...args], {
    encoding: 'utf8',
    maxBuffer: 2 ** 29,
  });
  return { status, stdout, stderr, json: () => JSON.parse(stdout) };
}

/** A folder that is removed when the test ends. */
export function scratch(): string {
  const folder = mkdtempSync(join(tmpdir(), 'turnback-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** Each with an ordinary weekday. */
export const PUBLIC_FEEDS = [
  ['bart-2019', '2019-08-07'],
  ['caltrain-2023', '2023-11-07'],
  ['caltrain-2024-07', '2024-07-12'],
  ['hyderabad-2026', '2026-01-14'],
  ['madrid-metro-2021', '2021-03-10'],
  ['nyc-subway-2018', '2018-07-11'],
  ['wmata-2026', '2026-05-06'],
];

/** A path in the public data sets, which are not part of the project. Skips the test where they are absent. */
export function publicData(context: Pick<TestContext, 'skip'>, path: string): string {
  const file = join(process.env.TURNBACK_DATA ?? join(root, '../shared/data'), path);
  if (!existsSync(file)) context.skip(`${path} is not in the public data folder; set TURNBACK_DATA`);
  return file;
}
