import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { packagePath } from '../app/package-path.ts';
import { InputError } from '../railway/input-error.ts';
import type { ServiceDate } from '../railway/time.ts';

/** The public GTFS feeds, each with an ordinary weekday. */
export const FEEDS: Readonly<Record<string, ServiceDate>> = {
  'bart-2019': '2019-08-07',
  'caltrain-2023': '2023-11-07',
  'caltrain-2024-07': '2024-07-12',
  'hyderabad-2026': '2026-01-14',
  'madrid-metro-2021': '2021-03-10',
  'nyc-subway-2018': '2018-07-11',
  'wmata-2026': '2026-05-06',
};

/** The public data sets are not part of the project. */
export function dataPath(...parts: string[]): string {
  const path = join(process.env.TURNBACK_DATA ?? packagePath('../shared/data'), ...parts);
  if (!existsSync(path))
    throw new InputError(`${path} is missing; set TURNBACK_DATA to the folder of public data sets`);
  return path;
}
