import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';

/** A path from the package's root, which is the same for source and built code. */
export function packagePath(...parts: string[]): string {
  return join(dirname(createRequire(import.meta.url).resolve('turnback/package.json')), ...parts);
}

/** The built web app. */
export const PAGES = packagePath('dist/web');
