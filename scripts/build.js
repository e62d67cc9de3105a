import { execFile } from 'node:child_process';
import { chmodSync } from 'node:fs';
import { createRequire } from 'node:module';
import { promisify } from 'node:util';
import { build } from 'vite';

const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
await Promise.all([
  promisify(execFile)(process.execPath, [tsc, '--project', 'tsconfig.build.json']),
  build({
    root: 'dashboards/web',
    configFile: false,
    logLevel: 'error',
    // The pages' security policy allows no data: URLs.
    build: { outDir: '../../dist/web', emptyOutDir: true, assetsInlineLimit: 0, license: { fileName: 'licences.md' } },
  }),
]);
chmodSync('dist/app/main.js', 0o755);
