import type { Railway } from '../railway/railway.ts';
import { type Instant, parseInstant } from '../railway/time.ts';

/** Reads `--at` or `--until`. A railway whose timetable has no dates of its own also takes a bare time of day. */
export function instantOn({ usualDate, timeZone }: Railway, text: string): Instant {
  const isBare = usualDate !== undefined && /^\s*\d\d?:\d\d/.test(text);
  return parseInstant(isBare ? `${usualDate} ${text}` : text, timeZone);
}
