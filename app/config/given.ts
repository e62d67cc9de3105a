import { existsSync, readFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import type { z } from 'zod';
import { plainCause, readYamlFile, type YamlFile } from '../../connectors/text/yaml-file.ts';
import { InputError } from '../../railway/input-error.ts';
import { didYouMean } from '../../railway/nearest.ts';
import { progress } from '../output.ts';
import { configSchema, GENERAL, SECTIONS, type Given } from './schema.ts';

type Path = readonly [string] | readonly [string, string];
export type Environment = Readonly<Record<string, string | undefined>>;

export interface Settings {
  readonly given: Given;
  /** An error that names the line or the variable that a setting came from. */
  readonly fault: (path: readonly (string | number)[], cause: string) => InputError;
}

const VARIABLES = new Map<string, { path: Path; schema: z.ZodType }>(
  [
    ...Object.entries(GENERAL).map(([key, schema]) => ({ path: [key] as const, schema })),
    ...Object.entries(SECTIONS).flatMap(([name, keys]) =>
      Object.entries(keys).map(([key, schema]) => ({ path: [name, key] as const, schema: schema as z.ZodType })),
    ),
  ].map((setting) => [variableFor(setting.path), setting]),
);
/** OpenTelemetry's own names, which give way to Turnback's. */
const ALIASES: Environment = {
  TURNBACK_TELEMETRY_OTLP_URL: 'OTEL_EXPORTER_OTLP_ENDPOINT',
};
const FILES = /^(dataDir|demand|entries|exits|stationCodes|folder|smart|corpus|.*File)$/;

/** The configuration file, if there is one, under the environment's overrides. */
export async function readSettings(path: string | undefined, environment: Environment): Promise<Settings> {
  const file = path === undefined ? undefined : await readFile(path);
  const given = file?.value ?? configSchema.parse({});
  const from = new Map<string, string>();
  for (const [own, { path, schema }] of VARIABLES) {
    const name = environment[own] ? own : (ALIASES[own] ?? own);
    if (!environment[name]) continue;
    const result = schema.safeParse(environment[name], { error: plainCause });
    if (!result.success) throw new InputError(`${name}: ${result.error.issues[0]!.message}`);
    Object.assign(path.length === 1 ? given : given[path[0] as keyof typeof SECTIONS], { [path.at(-1)!]: result.data });
    from.set(path.join('.'), name);
  }
  warnOfStrays(environment);
  return {
    given,
    fault(path, cause) {
      const variable = from.get(path.join('.'));
      if (variable === undefined && file)
        return file.fault(path, `${path.slice(typeof path[1] === 'number' ? 2 : 0).join('.')}: ${cause}`);
      return new InputError(`${variable ?? path.join('.')}: ${cause}`);
    },
  };
}

/** Its paths are from its own folder. */
async function readFile(path: string): Promise<YamlFile<Given>> {
  const file = await readYamlFile(path, configSchema, { scalarsAsText: true });
  const { value } = file;
  const beside = (name: string): string => resolve(dirname(path), name);
  const feeds = (value.feeds ?? []).flatMap((feed) => [feed, feed.kafka ?? {}]);
  for (const railway of value.railways ?? []) if (railway.circuits) railway.circuits = railway.circuits.map(beside);
  for (const part of [value, value.kafka, value.history, ...(value.railways ?? []), ...feeds]) {
    for (const [key, name] of Object.entries(part))
      if (FILES.test(key)) Object.assign(part, { [key]: beside(name as string) });
  }
  // Anything else may be an example's name.
  for (const railway of value.railways ?? []) if (existsSync(beside(railway.path))) railway.path = beside(railway.path);
  return file;
}

/** Only a warning, since Kubernetes makes up such names for a service that is called turnback. */
function warnOfStrays(environment: Environment): void {
  const sections = Object.keys(SECTIONS).map((name) => `${variableFor([name])}_`);
  for (const name of Object.keys(environment)) {
    if (VARIABLES.has(name) || !sections.some((prefix) => name.startsWith(prefix))) continue;
    progress(`${name} is not a setting${didYouMean(name, [...VARIABLES.keys()])}`);
  }
}

function variableFor(path: Path): string {
  return ['turnback', ...path].join('_').replace(/[A-Z]/g, '_$&').toUpperCase();
}

/** A setting that would be ignored is more likely a mistake than not. */
export function refuseStrays(
  { given, fault }: Settings,
  section: 'kafka' | 'history',
  keys: readonly string[],
  needed: string,
): null {
  const stray = keys.find((key) => key in given[section]);
  if (stray !== undefined) throw fault([section, stray], `this needs ${needed} too`);
  return null;
}

export function contentsOf(
  { fault }: Settings,
  section: string,
  key: string,
  file: string | undefined,
): Buffer | undefined {
  try {
    return file === undefined ? undefined : readFileSync(file);
  } catch (error) {
    throw fault([section, key], `cannot read ${file} (${(error as NodeJS.ErrnoException).code})`);
  }
}
