import { execFile } from 'node:child_process';
import { chmodSync, readdirSync, rmSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { promisify } from 'node:util';

const FOLDERS = ['railway', 'twin', 'rescheduler', 'connectors', 'infra', 'dashboards', 'app', 'scripts'];
const SETTINGS = ['package.json', 'package-lock.json', 'tsconfig.json', 'tsconfig.build.json', 'tsconfig.types.json'];
/** Its time is that at which the last whole build began. */
const STAMP = 'dist/.built';

const changedAt = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
const sources = FOLDERS.flatMap((folder) => [
  folder,
  ...readdirSync(folder, { recursive: true }).map((path) => join(folder, path)),
]).filter((path) => !path.endsWith('.test.ts'));

if ([...sources, ...SETTINGS].some((path) => changedAt(path) >= changedAt(STAMP))) {
  const began = new Date();
  const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
  const compile = (project) => promisify(execFile)(process.execPath, [tsc, '--project', project]);
  const { build } = await import('vite');
  rmSync('dist', { recursive: true, force: true });
  await Promise.all([
    compile('tsconfig.build.json'),
    compile('tsconfig.types.json'),
    build({
      root: 'dashboards/web',
      configFile: false,
      logLevel: 'error',
      // The pages' security policy allows no data: URLs.
      build: {
        outDir: '../../dist/web',
        emptyOutDir: true,
        assetsInlineLimit: 0,
        license: { fileName: 'licences.md' },
      },
    }),
  ]);
  chmodSync('dist/app/main.js', 0o755);
  writeFileSync(STAMP, '');
  utimesSync(STAMP, began, began);
}
