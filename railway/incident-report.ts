import { z } from 'zod';
import type { Incident } from './incident.ts';
import { InputError } from './input-error.ts';
import { findEnds, stretchBetween } from './places.ts';
import type { Railway } from './railway.ts';
import { formatDuration, parseDuration, parseInstant, type Seconds } from './time.ts';

const LONGEST: Seconds = 24 * 3600;
/** Enough for three outcomes of 0.33 each. */
const ROUNDING = 0.0101;
const TWO_STATIONS = 'name two stations, like [Alpha, Bravo]';

/** An id or a reference may be written as a number, and a bare number for a duration earns its own message later. */
const text = z.preprocess((value) => (typeof value === 'number' ? String(value) : value), z.string().trim());
const lowerCase = (value: unknown): unknown => (typeof value === 'string' ? value.trim().toLowerCase() : value);

/** A reader that keeps every value as written hands over a null as its spelling. */
const optionalText = z
  .preprocess((value) => (value === null || value === 'null' || value === '~' ? '' : value), text)
  .optional();
const outcomes = z.array(z.strictObject({ duration: text, probability: z.union([z.number(), z.string()]) }));

/** One entry of the incidents file, or the fields of an `incident.declared` event. Its output is valid input. */
export const incidentReportSchema = z.strictObject({
  kind: z.preprocess(
    lowerCase,
    z.literal('blockage', {
      error: ({ input }) =>
        typeof input === 'string'
          ? `"${input}" is not a kind that Turnback plans for; the only one is blockage`
          : undefined,
    }),
  ),
  id: optionalText,
  between: z
    .array(text, { error: ({ input }) => (input === undefined ? undefined : TWO_STATIONS) })
    .length(2, TWO_STATIONS)
    .pipe(z.tuple([z.string(), z.string()])),
  tracks: z.preprocess(lowerCase, z.enum(['one', 'all'])).default('all'),
  start: text,
  duration: z.union([text, outcomes], {
    error: ({ input }) =>
      input === undefined ? undefined : 'write it like 30m, or as a list like [{duration: 20m, probability: 0.5}, ...]',
  }),
  cause: optionalText,
  note: optionalText,
  reference: optionalText,
});

export type IncidentReport = z.output<typeof incidentReportSchema>;

/** A fault in one field of a report, which a reader can trace to its line. */
export class FieldError extends InputError {
  readonly path: readonly (string | number)[];

  constructor(path: readonly (string | number)[], cause: string) {
    super(cause);
    this.path = path;
  }
}

/** Lays a report onto the railway. `id` names the incident unless the report does. */
export function incidentFrom(railway: Railway, report: IncidentReport, id: string): Incident {
  const { network, timeZone } = railway;
  const [from, to] = inField(['between'], () => findEnds(network, ...report.between));
  const stretch = inField(['between'], () => stretchBetween(network, from.index, to.index));
  const start = inField(['start'], () => parseInstant(report.start, timeZone));
  return {
    kind: report.kind,
    id: report.id || id,
    between: [from.index, to.index],
    tracks: report.tracks === 'one' ? stretch.forward : stretch.tracks,
    start,
    end: start + expectedDuration(report.duration),
    stalled: [],
    cause: report.cause || 'unattributed',
    ...(report.note ? { note: report.note } : {}),
    ...(report.reference ? { reference: report.reference } : {}),
  };
}

function expectedDuration(duration: IncidentReport['duration']): Seconds {
  if (typeof duration === 'string') return inField(['duration'], () => lengthOf(duration));
  const chances = duration.map((outcome, index) => ({
    seconds: inField(['duration', index, 'duration'], () => lengthOf(outcome.duration)),
    probability: inField(['duration', index, 'probability'], () => probabilityOf(String(outcome.probability))),
  }));
  const total = chances.reduce((sum, { probability }) => sum + probability, 0);
  if (Math.abs(total - 1) > ROUNDING) {
    throw new FieldError(['duration'], `the probabilities must add up to 1, but come to ${Number(total.toFixed(4))}`);
  }
  return Math.round(chances.reduce((sum, { seconds, probability }) => sum + seconds * probability, 0) / total);
}

function probabilityOf(written: string): number {
  const probability = written.trim() === '' ? NaN : Number(written);
  if (probability >= 0 && probability <= 1) return probability;
  throw new InputError(`"${written}" is not a probability; write a number from 0 to 1, like 0.25`);
}

function lengthOf(duration: string): Seconds {
  const seconds = parseDuration(duration);
  if (seconds >= 1 && seconds <= LONGEST) return seconds;
  throw new InputError(`an incident lasts from 1s to ${formatDuration(LONGEST)}, not "${duration}"`);
}

function inField<Value>(path: FieldError['path'], read: () => Value): Value {
  try {
    return read();
  } catch (error) {
    throw error instanceof InputError ? new FieldError(path, error.message) : error;
  }
}
