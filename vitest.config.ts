import { existsSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { dirname, join, relative, resolve } from 'node:path';
import { defineConfig, type Plugin } from 'vitest/config';

const BUILT = join(import.meta.dirname, 'dist');

/** Tests import the code as it is shipped, which loads much sooner than through Vite's module runner. */
const builtCode: Plugin = {
  name: 'built-code',
  enforce: 'pre',
  resolveId(source, importer) {
    if (!importer || !source.startsWith('.') || !source.endsWith('.ts')) return undefined;
    const built = join(BUILT, relative(import.meta.dirname, resolve(dirname(importer), source))).replace(/ts$/, 'js');
    return existsSync(built) ? built : undefined;
  },
};

export default defineConfig({
  // Only `npm test` builds first. A bare `vitest` reads the source, so it never tests a stale build.
  plugins: process.env.npm_lifecycle_event === 'test' ? [builtCode] : [],
  // Tests are limited by work, never by the clock; the time-out only catches a hang.
  test: {
    include: ['**/*.test.ts'],
    pool: 'forks',
    maxWorkers: Math.max(3, availableParallelism() - 1),
    server: { deps: { external: [/\/dist\//] } },
    testTimeout: 180_000,
    hookTimeout: 180_000,
  },
});
