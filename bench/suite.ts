import { packagePath } from '../app/package-path.ts';
import { InputError } from '../railway/input-error.ts';
import type { Limit } from '../rescheduler/request.ts';

export const RESULTS = packagePath('bench/results');

export interface SuiteOptions {
  readonly limit: Limit;
  readonly seed: number;
  readonly threads: number;
  readonly cases?: number;
  /** Few and small cases, to see that a suite works. */
  readonly quick?: boolean;
  /** For the sample: a plan that beats the best known takes its place. */
  readonly store?: boolean;
  /** For the closed loop, the sample and growth: parts of the names of the only railways or cases to run, in lower case. */
  readonly railways?: readonly string[];
  /** For the closed loop: trials that earlier runs finished are not run again. */
  readonly resume?: boolean;
}

export interface SuiteResult {
  /** One for each case, for the JSON file. */
  readonly cases: readonly object[];
  readonly table: readonly object[];
  /** Each promise that a case broke. */
  readonly failures: readonly string[];
}

export function isAskedFor(name: string, railways: SuiteOptions['railways']): boolean {
  return railways?.some((part) => name.toLowerCase().includes(part)) ?? true;
}

export function secondsOf(limit: Limit): number {
  if ('seconds' in limit) return limit.seconds;
  throw new InputError('this suite measures time, so it takes --time-limit and not --work');
}

export function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[sorted.length >> 1]! + sorted[(sorted.length - 1) >> 1]!) / 2;
}

export function rounded(value: number): number {
  return Math.round(value * 100) / 100;
}
