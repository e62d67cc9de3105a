import { ensure } from '../../railway/collections.ts';

const WHOLE = new Intl.NumberFormat('en-GB', { maximumFractionDigits: 0 });
const clocks = new Map<string, Intl.DateTimeFormat>();

export function whole(value: number): string {
  return WHOLE.format(value);
}

export function percent(share: number | null): string {
  return share === null ? '–' : `${Math.round(100 * share)}%`;
}

export function counted(count: number, thing: string): string {
  return `${whole(count)} ${thing}${count === 1 ? '' : 's'}`;
}

export function sentence(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

/** Of seconds since 1970, on the railway's clock and never the browser's. */
export function clock(time: number, timeZone: string, timeStyle: 'short' | 'medium' = 'short'): string {
  const key = `${timeZone} ${timeStyle}`;
  return ensure(clocks, key, () => new Intl.DateTimeFormat('en-GB', { timeZone, timeStyle })).format(time * 1000);
}

/** Like `2:05`. */
export function countdown(seconds: number): string {
  const left = Math.abs(Math.round(seconds));
  return `${Math.floor(left / 60)}:${String(left % 60).padStart(2, '0')}`;
}

/** In whole minutes, with its sign. */
export function lateness(seconds: number): string {
  const minutes = Math.trunc(seconds / 60);
  return minutes < 0 ? `−${-minutes}` : `+${minutes}`;
}
