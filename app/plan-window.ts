import { InputError } from '../railway/input-error.ts';
import { type PlanSettings, PAST_DEADLINE } from '../railway/plan/settings.ts';
import type { Railway } from '../railway/railway.ts';
import { formatDuration, formatInstant, type Instant, type Seconds } from '../railway/time.ts';
import { instantOn } from './time-option.ts';

const LONGEST: Seconds = 49 * 3600;

/** The end of a plan's window, where `--until` or a recovery deadline moves it from its usual place. */
export function windowEndFrom(
  written: string | undefined,
  railway: Railway,
  { now, usual, settings }: { now: Instant; usual: Instant; settings: PlanSettings },
): Instant | undefined {
  const deadline = settings.recoveryDeadline ?? -Infinity;
  const until = written === undefined ? deadline + PAST_DEADLINE : instantOn(railway, written);
  if (written === undefined && until <= usual) return undefined;
  if (until <= now) throw new InputError(`--until "${written}" must come after --at`);
  if (until > now + LONGEST) throw new InputError(`a plan's window may be at most ${formatDuration(LONGEST)} long`);
  if (until <= deadline) {
    const time = formatInstant(deadline, railway.timeZone);
    throw new InputError(`--until "${written}" must come after the recovery deadline, which is at ${time}`);
  }
  return until;
}
