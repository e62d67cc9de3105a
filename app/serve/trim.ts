import type { Ends, Stream } from '../../infra/stream/stream.ts';
import { OUTPUT_TOPICS } from '../../railway/events.ts';
import type { Instant, Seconds } from '../../railway/time.ts';

const MARK_EVERY: Seconds = 3600;
const MOST_REFUSALS = 1_000_000;

/** Where the topics ended at some time of the twin's clock. */
export interface Mark {
  readonly at: Instant;
  readonly ends: Ends;
}

export function isMarkDue(marks: readonly Mark[], now: Instant): boolean {
  return now >= (marks.at(-1)?.at ?? 0) + MARK_EVERY;
}

/**
 * Lets go of what is older than `before` and not `wanted` by a reader, and gives the marks that are still of use. A
 * snapshot must have been stored since the last mark.
 */
export async function trimLog(
  stream: Stream,
  marks: readonly Mark[],
  before: Instant,
  wanted: Partial<Ends> = {},
): Promise<Mark[]> {
  const passed = marks.findLastIndex(({ at }) => at <= before);
  if (passed < 0) return [...marks];
  for (const topic of ['journal', ...OUTPUT_TOPICS] as const) {
    await stream.trim(topic, Math.min(marks[passed]!.ends[topic], wanted[topic] ?? Infinity));
  }
  return marks.slice(passed);
}

/** A feed of nothing but rubbish may never move the clock. */
export async function trimRefusals(stream: Stream, wanted: Partial<Ends> = {}): Promise<void> {
  await stream.trim('rejected', Math.min((await stream.end('rejected')) - MOST_REFUSALS, wanted.rejected ?? Infinity));
}
