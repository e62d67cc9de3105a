import { createHash } from 'node:crypto';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { ownEvent, type CloudEvent, type Topic } from '../../../railway/events.ts';
import type { StoredEvent, Stream, StreamView } from '../stream.ts';

/** Makes an empty store, and gives the way to open it, again and again. */
export type NewStore = () => (prefix?: string) => Promise<Stream>;

export function numbered(from: number, count: number): CloudEvent[] {
  return Array.from({ length: count }, (_, n) => ownEvent('test', `e${from + n}`, '2026-03-02T08:00:00Z', from + n));
}

async function readAll(stream: StreamView, topic: Topic, from?: number): Promise<StoredEvent[]> {
  const stored = [];
  for await (const item of stream.read(topic, from)) stored.push(item);
  return stored;
}

export async function eventsOn(stream: StreamView, topic: Topic): Promise<CloudEvent[]> {
  return (await readAll(stream, topic)).map(({ event }) => event);
}

/** Text that no compression makes much smaller. */
export function noise(bytes: number): string {
  return createHash('shake256', { outputLength: bytes }).digest('base64');
}

/** What every back end must do. */
export function streamContract(newStore: NewStore): void {
  it('starts empty', async () => {
    const stream = await newStore()();
    await stream.append({ journal: [] });
    expect([await stream.end('journal'), await readAll(stream, 'journal')]).toEqual([0, []]);
    expect(await stream.latestSnapshot()).toBeNull();
    await stream.close();
  });

  it('reads from any offset, also after reopening', async () => {
    const open = newStore();
    let stream = await open();
    await stream.append({ journal: numbered(0, 1500) });
    await stream.close();
    stream = await open();
    await stream.append({ journal: numbered(1500, 1000) });
    expect(await stream.end('journal')).toBe(2500);
    for (const from of [0, 1023, 1024, 2049, 2499, 2500]) {
      const expected = numbered(from, 2500 - from).map((event, n) => ({ offset: from + n, event }));
      expect(await readAll(stream, 'journal', from)).toEqual(expected);
    }
    await stream.close();
  });

  it('keeps batches in the order given, even if they are not awaited in turn', async () => {
    const stream = await newStore()();
    await Promise.all([0, 50, 100].map((from) => stream.append({ plans: numbered(from, 50) })));
    expect(await eventsOn(stream, 'plans')).toEqual(numbered(0, 150));
    await stream.close();
  });

  it('keeps topics and prefixes apart', async () => {
    const open = newStore();
    const first = await open('north');
    await first.append({ plans: numbered(0, 1) });
    await first.saveSnapshot(numbered(0, 1)[0]!);
    expect(await first.end('kpis')).toBe(0);
    await first.close();
    const second = await open('south');
    expect([await second.end('plans'), await second.latestSnapshot()]).toEqual([0, null]);
    await second.close();
  });

  it('keeps the latest snapshot', async () => {
    const open = newStore();
    let stream = await open();
    for (const snapshot of numbered(0, 2)) await stream.saveSnapshot(snapshot);
    await stream.close();
    stream = await open();
    expect(await stream.latestSnapshot()).toEqual(numbered(1, 1)[0]);
    await stream.close();
  });

  it('keeps a snapshot of several megabytes', async () => {
    const stream = await newStore()();
    const snapshot = ownEvent('test', 'large', '2026-03-02T08:00:00Z', noise(3e6));
    await stream.saveSnapshot(snapshot);
    expect(await stream.latestSnapshot()).toEqual(snapshot);
    await stream.close();
  });

  it('lets go of old events, but never of the last or of its count', async () => {
    const open = newStore();
    let stream = await open();
    const large = numbered(0, 3).map((event) => ({ ...event, data: 'x'.repeat(9e6) }));
    for (const event of large) await stream.append({ plans: [event] });
    const offsets = async () => (await readAll(stream, 'plans')).map(({ offset }) => offset);
    await stream.trim('plans', 1);
    expect(await offsets()).toEqual([1, 2]);
    await stream.trim('plans', 99);
    await stream.close();
    stream = await open();
    await stream.append({ plans: numbered(3, 1) });
    expect(await offsets()).toEqual([2, 3]);
    await stream.close();
  });

  it('trims one topic after another, each at the first try', async () => {
    const stream = await newStore()();
    for (const topic of ['plans', 'kpis', 'forecasts'] as const) {
      for (const event of numbered(0, 3)) await stream.append({ [topic]: [event] });
      await stream.trim(topic, 2);
      expect((await eventsOn(stream, topic)).at(-1)).toEqual(numbered(2, 1)[0]);
    }
    await stream.close();
  });

  it('gives back any text unchanged, and events of several megabytes', async () => {
    const texts = fc.sample(fc.string({ unit: 'binary' }), { seed: 1, numRuns: 200 });
    const events = [...texts, 'a\nb\r\u2028', '\ud800', 'é'.repeat(2 ** 21), noise(2e6)].map((text, n) =>
      ownEvent('test', `e${n}`, '2026-03-02T08:00:00Z', text),
    );
    const stream = await newStore()();
    await stream.append({ rejected: events });
    expect(await eventsOn(stream, 'rejected')).toEqual(events);
    await stream.close();
  });
}
