import { z } from 'zod';

// What the reports of incidents and of pins have in common.

const TWO_STATIONS = 'name two stations, like [Alpha, Bravo]';

/** An id or a reference may be written as a number, and a bare number for a duration earns its own message later. */
export const text = z.preprocess((value) => (typeof value === 'number' ? String(value) : value), z.string().trim());
export const lowerCase = (value: unknown): unknown => (typeof value === 'string' ? value.trim().toLowerCase() : value);

/** A reader that keeps every value as written hands over a null as its spelling. */
export const optionalText = z
  .preprocess((value) => (value === null || value === 'null' || value === '~' ? '' : value), text)
  .optional();

export const twoStations = z
  .array(text, { error: ({ input }) => (input === undefined ? undefined : TWO_STATIONS) })
  .length(2, TWO_STATIONS)
  .pipe(z.tuple([z.string(), z.string()]));
