import { z } from 'zod';
import { didYouMean } from './nearest.ts';
import { lowerCase, optionalText, text, twoStations } from './report-fields.ts';

/** `cancel` and `skip` are the opposites of `run` and `stop`. */
const DECISIONS = [
  'run',
  'cancel',
  'stop',
  'skip',
  'turn',
  'single-line',
  'platform',
  'vehicle',
  'hold',
  'ahead',
] as const;

const decision = z.preprocess(
  lowerCase,
  z.enum(DECISIONS, {
    error: ({ input }) =>
      typeof input === 'string' && input !== ''
        ? `"${input}" is not a decision${didYouMean(input, DECISIONS) || `; the decisions are ${DECISIONS.join(', ')}`}`
        : `give one of ${DECISIONS.join(', ')}`,
  }),
);

/** One entry of the pins file. Its output is valid input. */
export const pinReportSchema = z.strictObject({
  pin: decision.optional(),
  forbid: decision.optional(),
  id: optionalText,
  trip: text.optional(),
  from: text.optional(),
  until: text.optional(),
  station: text.optional(),
  between: twoStations.optional(),
  towards: text.optional(),
  platform: text.optional(),
  train: text.optional(),
  time: text.optional(),
  of: text.optional(),
});

export type PinReport = z.output<typeof pinReportSchema>;
