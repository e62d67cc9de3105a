/** A restart replays no more than `most` entries, and as a rule no more than `usual`. */
const ENTRIES = { usual: 5000, most: 25_000 };
const LONGEST_MS = 60_000;
/** Of a busy twin's time. Any more, and one that has fallen behind is slow to catch up. */
const SHARE = 0.05;

/** The last snapshot, in milliseconds. */
interface Last {
  readonly ago: number;
  readonly took: number;
}

export function isSnapshotDue(entries: number, { ago, took }: Last): boolean {
  if (entries >= ENTRIES.most) return true;
  return (entries >= ENTRIES.usual && SHARE * ago >= took) || (entries > 0 && ago >= LONGEST_MS);
}
