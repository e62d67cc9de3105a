import { z } from 'zod';
import type { Pin } from '../pin.ts';
import type { Railway } from '../railway.ts';
import type { CallRef } from '../timetable/timetable.ts';
import { orIssue, tripFields, type FieldReaders, type FieldWriters, type TripFields } from './fields.ts';
import { callNumber, tripShape, tripWith } from './trip-schema.ts';

type RunDocument = TripFields & { readonly call: number };

/** A `Pin` as JSON. Each of the last four fields belongs to one decision. */
export interface PinDocument extends Pick<Pin, 'id' | 'decision' | 'must' | 'ifRun'> {
  readonly runs: readonly RunDocument[];
  readonly platform?: string | null;
  readonly vehicle?: string;
  readonly until?: string;
  readonly of?: RunDocument;
}

export function pinDocument(pin: Pin, write: FieldWriters): PinDocument {
  const { id, decision, must, ifRun, runs } = pin;
  return {
    id,
    decision,
    must,
    ifRun,
    runs: runs.map(runDocument),
    ...(pin.decision === 'platform' && { platform: write.platform(pin.platform) }),
    ...(pin.decision === 'vehicle' && { vehicle: pin.vehicle }),
    ...(pin.decision === 'hold' && { until: write.time(pin.until) }),
    ...(pin.decision === 'ahead' && { of: runDocument(pin.of) }),
  };
}

export function pinSchema(railway: Railway, read: FieldReaders): z.ZodType<Pin> {
  const run = z
    .strictObject({ ...tripShape, call: callNumber.min(1) })
    .transform(orIssue(({ call, ...trip }) => ({ trip: tripWith(railway, trip, call), call })));
  const pinned = z.strictObject({ id: z.string(), must: z.boolean(), ifRun: z.boolean(), runs: z.array(run) });
  return z.discriminatedUnion('decision', [
    pinned.extend({ decision: z.literal('run') }),
    pinned.extend({ decision: z.literal('stop') }),
    pinned.extend({ decision: z.literal('turn') }),
    pinned.extend({ decision: z.literal('single-line') }),
    pinned.extend({ decision: z.literal('platform'), platform: read.platform }),
    pinned.extend({ decision: z.literal('vehicle'), vehicle: z.string() }),
    pinned.extend({ decision: z.literal('hold'), until: read.time }),
    pinned.extend({ decision: z.literal('ahead'), of: run }),
  ]);
}

function runDocument({ trip, call }: CallRef): RunDocument {
  return { ...tripFields(trip), call };
}
