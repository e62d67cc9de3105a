import { InvalidArgumentError, Option } from 'commander';
import { InputError } from '../railway/input-error.ts';
import { POLICIES } from '../railway/plan/plan.ts';
import { formatDuration, parseDuration, type Seconds } from '../railway/time.ts';

export function wholeNumber(least: number, most: number): (text: string) => number {
  return (text) => {
    const value = /^\d+$/.test(text.trim()) ? Number(text) : NaN;
    if (value >= least && value <= most) return value;
    throw new InvalidArgumentError(`Give a whole number from ${least} to ${most}.`);
  };
}

export function duration(most: Seconds): (text: string) => Seconds {
  return (text) => {
    try {
      const seconds = parseDuration(text);
      if (seconds >= 1 && seconds <= most) return seconds;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
    }
    throw new InvalidArgumentError(`Give a duration from 1s to ${formatDuration(most)}, like 90s, 30m or 1h30m.`);
  };
}

export function policyOption(): Option {
  return new Option('--policy <name>', 'how to plan').choices(POLICIES).default('optimise');
}
