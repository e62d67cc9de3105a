import type { Instant, Seconds } from '../../railway/time.ts';
import type { Recorded, Recording } from './recorded.ts';

const LATE: Seconds = 60;
const LATE_SHARE = 0.05;
const SORT_WINDOW = 400_000;
const LOOK_AHEAD = 5;

/** Tells a log kept as reports came in, with its few late or misdated ones, from one listed by train or newest first. */
export async function isInTimeOrder(batches: AsyncIterable<readonly Instant[]>): Promise<boolean> {
  let [reached, previous, late, count] = [-Infinity, -Infinity, 0, 0];
  for await (const times of batches) {
    for (const time of times) {
      if (time < reached - LATE) late++;
      reached = Math.max(reached, Math.min(previous, time));
      previous = time;
    }
    count += times.length;
  }
  return late <= count * LATE_SHARE;
}

/** Sorts as much at a time as is safe to hold: all of most logs. */
export async function* sortedByTime(recording: Recording): AsyncGenerator<Recorded> {
  const byTime = (a: Recorded, b: Recorded): number => a.time! - b.time!;
  const held: Recorded[] = [];
  for await (const item of recording) {
    if (item.time === null) yield item;
    else if (held.push(item) > SORT_WINDOW) yield* held.sort(byTime).splice(0, SORT_WINDOW / 4);
  }
  yield* held.sort(byTime);
}

/** Interleaves recordings by time. Each keeps its own order, and on a tie the earlier in the list goes first. */
export async function* merged(recordings: readonly Recording[]): AsyncGenerator<Recorded> {
  const cursors = recordings.map((recording) => new Cursor(recording));
  try {
    for (const cursor of cursors) await cursor.fill();
    for (;;) {
      const first = cursors.reduce((a, b) => (b.due < a.due ? b : a));
      const item = first.ahead.shift();
      if (!item) return;
      yield item;
      await first.fill();
    }
  } finally {
    for (const cursor of cursors) await cursor.items.return?.();
  }
}

class Cursor {
  readonly items: AsyncIterator<Recorded>;
  readonly ahead: Recorded[] = [];
  /** When the first of `ahead` takes its turn. */
  due = Infinity;

  constructor(recording: Recording) {
    this.items = recording[Symbol.asyncIterator]();
  }

  async fill(): Promise<void> {
    while (this.ahead.length <= LOOK_AHEAD) {
      const next = await this.items.next();
      if (next.done) break;
      this.ahead.push(next.value);
    }
    this.due = dueOf(this.ahead);
  }
}

/** An item with no time, or one dated well ahead of those after it, goes at once: it would hold back its whole file. */
function dueOf([first, ...rest]: readonly Recorded[]): number {
  if (!first) return Infinity;
  const following = rest.flatMap(({ time }) => time ?? []).sort((a, b) => a - b);
  const median = following.length < 2 ? Infinity : following[following.length >> 1]!;
  return first.time === null || first.time > median + LATE ? -Infinity : first.time;
}
