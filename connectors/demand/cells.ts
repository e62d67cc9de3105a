import { InputError } from '../../railway/input-error.ts';

export const LIMIT_BYTES = 256 * 2 ** 20;
/** More than the busiest station sees in a year. */
const MOST = 1e10;
const LONGEST_QUOTED = 40;

/** Null for a blank cell. A dash is zero, as accountants write it. */
export function countIn(cell: string, delimiter: string): number | null {
  const text = cell.trim().replace(/^"\s*(.*?)\s*"$/, '$1');
  if (text === '') return null;
  if (/^[-–—]$/.test(text)) return 0;
  // Semicolons are the sign of a decimal comma, but not a sure one.
  if (delimiter === ';' && /^[1-9]\d{0,2}[.,]\d{3}$/.test(text)) {
    throw new InputError(
      `"${text}" could be thousands or a fraction; write it like ${text.replace(/\D/, '')} or ${text}0`,
    );
  }
  const isGrouped = /^[1-9]\d{0,2}(?:(?:,\d{2,3})*,\d{3}|(?:[\s'’]\d{3})+)(?:\.\d+)?$/.test(text);
  const plain = isGrouped ? text.replace(/[,\s'’]/g, '') : text.replace(',', '.');
  if (/^\d*\.?\d+(?:e[+-]?\d+)?$/i.test(plain) && Number(plain) <= MOST) return Number(plain);
  throw new InputError(`"${text.slice(0, LONGEST_QUOTED)}" is not a number of passengers`);
}

const CLOCK = String.raw`(\d{1,2})(?:[.:h]\d{1,2}(?::\d\d)?|h)?\s*(?:([ap])m|hrs?|hours|uhr)?`;
const HOURS = new RegExp(String.raw`^${CLOCK}(?:\s*(?:[-–]|to)\s*${CLOCK})?$`, 'i');

/** From `8`, `08:00`, `8 pm`, `08:00-09:00` or `5-6 pm`. Hours past 23 are those after midnight. */
export function hourIn(cell: string): number {
  const [, written, half, end, endsIn] = HOURS.exec(cell.toLowerCase()) ?? [];
  const hour = Number(written);
  const isOnDial = hour >= 1 && hour <= 12;
  if (half && isOnDial) return (hour % 12) + (half === 'p' ? 12 : 0);
  // 11-12 pm begins in the other half of the day.
  if (endsIn && isOnDial) return (hour % 12) + ((endsIn === 'p') !== hour % 12 > Number(end) % 12 ? 12 : 0);
  if (!half && hour < 48) return hour % 24;
  throw new InputError(`"${cell.slice(0, LONGEST_QUOTED)}" is not an hour; write it like 8 or 08:00`);
}

export function isTotal(label: string): boolean {
  return /^(?:(?:grand )?totals?|sum|(?:total )?(?:entries|exits)):?$/i.test(label);
}

/** Gives the place to a fault that `read` finds. */
export function atLine<Value>(file: string, line: number, read: () => Value): Value {
  try {
    return read();
  } catch (error) {
    throw error instanceof InputError && !error.message.startsWith(file)
      ? new InputError(error.message, { file, line })
      : error;
  }
}
