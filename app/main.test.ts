import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { packagePath } from './package-path.ts';
import { turnback } from './testing/cli.ts';

test("--version gives the package's", () => {
  const { version } = JSON.parse(readFileSync(packagePath('package.json'), 'utf8'));
  expect(turnback('--version')).toMatchObject({ status: 0, stdout: `${version}\n` });
});
