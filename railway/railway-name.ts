/** Letter case, spaces, dashes and underscores make no difference. */
export function isSameRailway(a: string, b: string): boolean {
  const plain = (text: string): string => text.toLowerCase().replace(/[\s_-]+/g, '-');
  return plain(a) === plain(b);
}

/** Which of several railways an event names. One that names none of them is the first's, to refuse. */
export function addressee(railways: readonly string[], text: string): number {
  const name = railwayNamedIn(text) ?? '';
  return Math.max(
    0,
    railways.findIndex((each) => isSameRailway(each, name)),
  );
}

function railwayNamedIn(text: string): string | undefined {
  try {
    const name = (JSON.parse(text) as { data?: { railway?: unknown } }).data?.railway;
    return typeof name === 'string' || typeof name === 'number' ? String(name).trim() : undefined;
  } catch {
    return undefined;
  }
}
