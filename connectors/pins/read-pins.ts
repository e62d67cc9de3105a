import { z } from 'zod';
import { FieldError } from '../../railway/field-error.ts';
import { pinFrom } from '../../railway/pin-from.ts';
import { pinReportSchema } from '../../railway/pin-report.ts';
import type { Pin } from '../../railway/pin.ts';
import type { Railway } from '../../railway/railway.ts';
import type { Instant } from '../../railway/time.ts';
import { readYamlFile } from '../text/yaml-file.ts';

const MOST_PINS = 1000;
/** A plan file lists every pinned run, and must stay small enough to be read back. */
const MOST_RUNS = 500_000;

const fileSchema = z
  .array(pinReportSchema, 'this file is a list of pins, each beginning like "- pin: stop" or "- forbid: turn"')
  .max(MOST_PINS, `it lists more than the limit of ${MOST_PINS} pins`);

/** Reads a pins file, in YAML or JSON. One with no `id` is named by its position: `pin-1` and so on. */
export async function readPins(path: string, railway: Railway, now: Instant): Promise<Pin[]> {
  const file = await readYamlFile(path, fileSchema, { scalarsAsText: true });
  const ids = new Set<string>();
  let runs = 0;
  return file.value.map((report, index) => {
    try {
      const pin = pinFrom(railway, report, `pin-${index + 1}`, now);
      if (ids.has(pin.id)) throw new FieldError(['id'], `an earlier pin is also called "${pin.id}"`);
      ids.add(pin.id);
      runs += pin.runs.length;
      if (runs > MOST_RUNS) throw new FieldError([], `the pins so far cover more than the limit of ${MOST_RUNS} runs`);
      return pin;
    } catch (error) {
      throw error instanceof FieldError ? file.fault([index, ...error.path], error.message) : error;
    }
  });
}
