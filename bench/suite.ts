import { packagePath } from '../app/package-path.ts';
import type { Limit } from '../rescheduler/request.ts';

export const RESULTS = packagePath('bench/results');

export interface SuiteOptions {
  readonly limit: Limit;
  readonly seed: number;
  readonly cases?: number;
  /** For the closed loop: parts of the names of the only railways to run, in lower case. */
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

export function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[sorted.length >> 1]! + sorted[(sorted.length - 1) >> 1]!) / 2;
}

export function rounded(value: number): number {
  return Math.round(value * 100) / 100;
}
