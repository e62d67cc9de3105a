import { existsSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { dirname, join, relative, resolve } from 'node:path';
import { configDefaults, defineConfig, type Plugin } from 'vitest/config';
import { BaseSequencer, type TestSpecification } from 'vitest/node';

const IS_NPM_TEST = process.env.npm_lifecycle_event === 'test';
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

/** Whole runs of the product, on real data, in a browser or under faults. `npm test -- --mode full` adds them. */
const LONG = [
  'app/{closed-loop,control-room,manual,random-incidents,washington}.test.ts',
  'app/commands/{demo,feed,plan,query,replay,simulate}.test.ts',
  'app/serve/serve.test.ts',
  'app/studies/elizabeth-line.test.ts',
  'bench/service/drill.test.ts',
  '**/public-{data,feeds}.test.ts',
];

/** These spend much of their time waiting, so they begin first, while there are others to fill the cores. */
const WAITING = /\/(control-room|drill|on-kafka|serve|kafka)\.test\.ts$/;

class WaitingFirst extends BaseSequencer {
  override async sort(files: TestSpecification[]): Promise<TestSpecification[]> {
    const rank = ({ moduleId }: TestSpecification): number => Number(!WAITING.test(moduleId));
    return (await super.sort(files)).sort((a, b) => rank(a) - rank(b));
  }
}

export default defineConfig(({ mode }) => ({
  // Only `npm test` builds first. A bare `vitest` reads the source, so it never tests a stale build.
  plugins: IS_NPM_TEST ? [builtCode] : [],
  // Tests are limited by work, never by the clock; the time-out only catches a hang.
  test: {
    include: ['**/*.test.ts'],
    exclude: [...configDefaults.exclude, ...(IS_NPM_TEST && mode !== 'full' ? LONG : [])],
    pool: 'forks',
    sequence: { sequencer: WaitingFirst },
    maxWorkers: Math.max(3, availableParallelism() - 1),
    server: { deps: { external: [/\/dist\//] } },
    testTimeout: 180_000,
    hookTimeout: 180_000,
  },
}));
