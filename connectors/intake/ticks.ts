import type { Instant, Seconds } from '../../railway/time.ts';

/**
 * The ticks that bring a clock up to `until`, all on whole multiples of `period`. Each step is a tenth of the way
 * already come, so the start of a silence is followed closely, yet a night takes some seventy ticks.
 */
export function ticksUntil(until: Instant, clock: Instant | null, period: Seconds): Instant[] {
  const onGrid = (time: number): number => Math.floor(time / period) * period;
  const last = onGrid(until);
  if (clock === null) return [last];
  const ticks: Instant[] = [];
  for (let tick = clock; tick < last;) {
    tick = Math.min(last, onGrid(tick + Math.max(period, (tick - clock) / 10)));
    ticks.push(tick);
  }
  return ticks;
}
