import { z } from 'zod';
import { MEASURES, type Measure } from '../measures.ts';
import { OBJECTIVES, TERMS, type Weights } from '../objective.ts';
import type { Railway } from '../railway.ts';
import type { Seconds } from '../time.ts';
import type { FieldReaders, FieldWriters } from './fields.ts';
import { pinDocument, pinSchema, type PinDocument } from './pin-document.ts';
import { DEFAULT_PLAN_SETTINGS, type GaugeReading, MOST_SCENARIOS, type PlanSettings } from './settings.ts';

/** `PlanSettings` as JSON. */
export interface SettingsDocument {
  readonly measuresOff: readonly Measure[];
  readonly pins: readonly PinDocument[];
  readonly delayLimitSeconds: Seconds | null;
  readonly recoveryDeadline: string | null;
  readonly runExtension: PlanSettings['runExtension'];
  readonly delayThresholdSeconds: Seconds;
  readonly destinationThresholdSeconds: Seconds;
  readonly lostStopFactors: readonly number[];
  readonly gauges: readonly GaugeDocument[];
  readonly instructionRate: number | null;
  readonly allowance: number;
  readonly scenarios: number;
  readonly leadTimeSeconds: Seconds | null;
}

interface GaugeDocument {
  readonly place: string;
  readonly from: readonly string[];
  readonly standards: readonly { readonly start: string; readonly end: string; readonly intervalSeconds: Seconds }[];
  readonly last: string | null;
}

const amount = z.number().nonnegative();
const seconds = z.int().nonnegative();

/** A file from before a term existed has no weight for it. */
export const weightsSchema: z.ZodType<Weights> = z
  .partialRecord(z.enum(TERMS), amount)
  .transform((given) => ({ ...OBJECTIVES.punctuality.weights, ...given }));

export function settingsDocument(settings: PlanSettings, write: FieldWriters): SettingsDocument {
  return {
    measuresOff: settings.measuresOff,
    pins: settings.pins.map((pin) => pinDocument(pin, write)),
    delayLimitSeconds: settings.delayLimit,
    recoveryDeadline: write.timeOrNull(settings.recoveryDeadline),
    runExtension: settings.runExtension,
    delayThresholdSeconds: settings.delayThreshold,
    destinationThresholdSeconds: settings.destinationThreshold,
    lostStopFactors: settings.lostStopFactors,
    gauges: settings.gauges.map((gauge) => gaugeDocument(gauge, write)),
    instructionRate: settings.instructionRate,
    allowance: settings.allowance,
    scenarios: settings.scenarios,
    leadTimeSeconds: settings.leadTime,
  };
}

export function settingsSchema(railway: Railway, read: FieldReaders): z.ZodType<PlanSettings> {
  return z
    .strictObject({
      measuresOff: z.array(z.enum(MEASURES)).default([]),
      pins: z.array(pinSchema(railway, read)).default([]),
      delayLimitSeconds: seconds.nullable().default(null),
      recoveryDeadline: read.time.nullable().default(null),
      runExtension: z.strictObject({ seconds, share: amount }).nullable().default(null),
      delayThresholdSeconds: seconds.default(0),
      destinationThresholdSeconds: seconds.default(0),
      lostStopFactors: z.array(amount).default([]),
      gauges: z.array(gaugeSchema(read)).default([]),
      instructionRate: z.int().min(1).nullable().default(null),
      allowance: amount.default(DEFAULT_PLAN_SETTINGS.allowance),
      scenarios: z.int().min(1).max(MOST_SCENARIOS).default(DEFAULT_PLAN_SETTINGS.scenarios),
      leadTimeSeconds: seconds.nullable().default(null),
    })
    .prefault({})
    .transform(
      ({ delayLimitSeconds, delayThresholdSeconds, destinationThresholdSeconds, leadTimeSeconds, ...rest }) => ({
        ...rest,
        leadTime: leadTimeSeconds,
        delayLimit: delayLimitSeconds,
        delayThreshold: delayThresholdSeconds,
        destinationThreshold: destinationThresholdSeconds,
      }),
    );
}

function gaugeDocument({ place, from, standards, last }: GaugeReading, write: FieldWriters): GaugeDocument {
  return {
    place: write.place(place),
    from: from.map(write.place),
    standards: standards.map(({ start, end, interval }) => ({
      start: write.time(start),
      end: write.time(end),
      intervalSeconds: interval,
    })),
    last: write.timeOrNull(last),
  };
}

function gaugeSchema({ place, time }: FieldReaders): z.ZodType<GaugeReading> {
  const standard = z
    .strictObject({ start: time, end: time, intervalSeconds: seconds })
    .transform(({ start, end, intervalSeconds }) => ({ start, end, interval: intervalSeconds }));
  return z.strictObject({ place, from: z.array(place), standards: z.array(standard), last: time.nullable() });
}
