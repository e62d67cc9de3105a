import { ensure } from '../../../railway/collections.ts';
import { clock, sentence, whole } from '../format.ts';

const TENTHS = new Intl.NumberFormat('en-GB', {
  minimumFractionDigits: 1,
  maximumFractionDigits: 1,
  signDisplay: 'negative',
});
const calendars = new Map<string, Intl.DateTimeFormat>();

export function kindName(kind: string): string {
  return sentence(kind.replaceAll('-', ' '));
}

export function figure(value: number | null, digits: 0 | 1 = 0): string {
  return value === null ? '–' : digits === 0 ? whole(value) : TENTHS.format(value);
}

/** `2026-03-02 08:00`, on the railway's clock. */
export function dated(time: number, timeZone: string): string {
  return `${ensure(calendars, timeZone, () => new Intl.DateTimeFormat('sv', { timeZone })).format(time * 1000)} ${clock(time, timeZone)}`;
}
