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

export function amount(least: number, most: number): (text: string) => number {
  return (text) => {
    const value = /^\d*\.?\d+$/.test(text.trim()) ? Number(text) : NaN;
    if (value >= least && value <= most) return value;
    throw new InvalidArgumentError(`Give a number from ${least} to ${most}.`);
  };
}

/** `5%` or `0.05`. */
export function share(most = 1): (text: string) => number {
  return (text) => {
    const match = /^(\d*\.?\d+)\s*(%?)$/.exec(text.trim());
    const value = match ? Number(match[1]) / (match[2] ? 100 : 1) : NaN;
    if (value <= most) return value;
    throw new InvalidArgumentError(`Give a share from 0% to ${100 * most}%, like 5%.`);
  };
}

export function duration(most: Seconds, least: Seconds = 1): (text: string) => Seconds {
  return (text) => {
    try {
      const seconds = parseDuration(text);
      if (seconds >= least && seconds <= most) return seconds;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
    }
    throw new InvalidArgumentError(
      `Give a duration from ${formatDuration(least)} to ${formatDuration(most)}, like 90s, 30m or 1h30m.`,
    );
  };
}

/** Refuses a second use of an option, which would silently replace the first. */
export function onlyOnce(instead: string): (text: string, earlier: string | undefined) => string {
  return (text, earlier) => {
    if (earlier === undefined) return text;
    throw new InvalidArgumentError(`Give it once, and ${instead}.`);
  };
}

export function policyOption(): Option {
  return new Option('--policy <name>', 'how to plan').choices(POLICIES).default('optimise');
}

/** Of a search that must give the same plan on any machine. */
export const USUAL_WORK = 300;

export function seedOption(purpose: string): Option {
  return new Option('--seed <n>', purpose).argParser(wholeNumber(0, 2 ** 32 - 1)).default(1);
}
