import { z } from 'zod';
import { firstToMend, plainCause, type YamlPath } from '../../connectors/text/yaml-file.ts';
import { InputError } from '../../railway/input-error.ts';
import { MEASURES, type Measure } from '../../railway/measures.ts';
import { POLICIES, type Policy } from '../../railway/plan/plan.ts';

const OBJECTIVES = ['passengers', 'punctuality', 'regularity', 'service'] as const;

/** As the command line's options of the same names. */
export interface Search {
  readonly policy?: Policy;
  readonly objective?: (typeof OBJECTIVES)[number];
  readonly without?: readonly Measure[];
  /** Limits a search by moves and solver nodes, so that one seed gives one result. */
  readonly work?: number;
  readonly seed?: number;
}

export const searchSchema = z.strictObject({
  policy: z.enum(POLICIES).default('optimise'),
  objective: z.enum(OBJECTIVES).default('passengers'),
  without: z.array(z.enum(MEASURES)).optional(),
  work: z.int().min(0).max(1e9).optional(),
  seed: z.int32().min(0).optional(),
});

export function callback<Callback>(): z.ZodOptional<z.ZodCustom<Callback>> {
  return z.custom<Callback>((value) => typeof value === 'function', 'expected a function').optional();
}

export function faultAt(path: YamlPath, cause: string): InputError {
  return new InputError(`${z.core.toDotPath(['options', ...path])}: ${cause}`);
}

/** A caller in plain JavaScript has no types to catch a misspelt option. */
export function checked<Options>(schema: z.ZodType<Options>, options: unknown): Options {
  const result = schema.safeParse(options, { error: plainCause });
  if (result.success) return result.data;
  const { path, message } = firstToMend(result.error.issues);
  throw faultAt(path, message);
}
