import { existsSync, realpathSync } from 'node:fs';
import { dirname, isAbsolute, join } from 'node:path';
import { readYamlFile, type YamlFile } from '../text/yaml-file.ts';
import { railwayOrExtensionSchema, type ExtensionEntries, type RailwayEntries } from './schema.ts';

/**
 * What a railway file says, laid over any file that it extends. `timetable` is no longer relative to either, and a
 * fault names whichever of them gave the entry.
 */
export async function readEntries(path: string, extending: readonly string[] = []): Promise<YamlFile<RailwayEntries>> {
  const file = await readYamlFile(path, railwayOrExtensionSchema, { scalarsAsText: true });
  const written = file.value;
  const beside = (name: string): string => (isAbsolute(name) ? name : join(dirname(path), name));
  if (!isExtension(written)) return { ...file, value: { ...written, timetable: beside(written.timetable) } };

  const basePath = beside(written.extends);
  if (!existsSync(basePath)) throw file.fault(['extends'], `there is no file at ${basePath}`);
  const chain = [...extending, realpathSync(path)];
  if (chain.includes(realpathSync(basePath))) {
    throw file.fault(['extends'], `"${written.extends}" leads back to this file; a file cannot extend itself`);
  }
  const base = await readEntries(basePath, chain);
  return {
    value: {
      ...base.value,
      ...written,
      timetable: written.timetable === undefined ? base.value.timetable : beside(written.timetable),
      rules: { ...base.value.rules, ...written.rules },
    },
    fault: (at, cause) => (at[0]! in written ? file : base).fault(at, cause),
  };
}

function isExtension(entries: RailwayEntries | ExtensionEntries): entries is ExtensionEntries {
  return entries.extends !== undefined;
}
