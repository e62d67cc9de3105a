import { expect, it, onTestFinished, vi } from 'vitest';
import type { Hub, Mailbox, Position } from '../hub.ts';
import { eventsOn, noise, numbered } from './stream-contract.ts';

export const RAILWAYS = ['North', 'South'];

/** Makes an empty store for `RAILWAYS`, and gives the way to open it, again and again. */
export type NewHub = () => () => Promise<Hub>;

export async function collectAll(hub: Hub, mailbox: Mailbox, railway: number, position: Position = {}) {
  const letters = [];
  for (let behind = 1; behind > 0;) {
    const delivery = await hub.collect(mailbox, railway, position);
    letters.push(...delivery.letters);
    ({ position, behind } = delivery);
  }
  return { letters, texts: letters.map(({ text }) => text), position };
}

const addressed = (railway: number, n: number) => ({
  text: JSON.stringify({ n, data: { railway: RAILWAYS[railway] } }),
});

/** What every back end must do. */
export function hubContract(newHub: NewHub): void {
  const opened = async (open = newHub()) => {
    const hub = await open();
    onTestFinished(() => hub.close());
    return hub;
  };

  it('gives each railway its own letters, in order, and from where it left off', async () => {
    const open = newHub();
    const first = await open();
    const north = Array.from({ length: 2500 }, (_, n) => addressed(0, n));
    await first.post('events', 0, north);
    await first.post('events', 1, [addressed(1, 0)]);
    const before = await collectAll(first, 'events', 0);
    await first.close();

    const hub = await opened(open);
    await hub.post('events', 0, [addressed(0, -1)]);
    expect(before.texts).toEqual(north.map(({ text }) => text));
    expect((await collectAll(hub, 'events', 0, before.position)).texts).toEqual([addressed(0, -1).text]);
    expect((await collectAll(hub, 'events', 0)).letters.slice(0, -1)).toEqual(before.letters);
    expect((await collectAll(hub, 'events', 1)).texts).toEqual([addressed(1, 0).text]);
  });

  it('carries an answer of several megabytes, with its trace', async () => {
    const hub = await opened();
    const letter = { text: noise(3e6), traceparent: `00-${'a'.repeat(32)}-${'b'.repeat(16)}-01` };
    await hub.post('answers', 1, [letter]);
    expect((await collectAll(hub, 'answers', 1)).letters).toMatchObject([letter]);
    expect((await collectAll(hub, 'answers', 0)).letters).toEqual([]);
  });

  it("carries a connector's refusal to its railway", async () => {
    const hub = await opened();
    const letter = { text: 'rubbish', source: 'gates', fault: { reason: 'bad-record', message: 'é\n' } };
    await hub.post('events', 1, [letter]);
    expect((await collectAll(hub, 'events', 1)).letters).toMatchObject([letter]);
  });

  it('lets a deposed writer write no more', async () => {
    const hub = await opened();
    const [old, other] = [await hub.open(0), await hub.open(1)];
    await old.append({ journal: numbered(0, 2) });
    const next = await hub.open(0);
    await expect(old.append({ journal: numbered(90, 1) })).rejects.toThrow();
    await expect(old.saveSnapshot(numbered(90, 1)[0]!)).rejects.toThrow();
    await next.append({ journal: numbered(2, 1) });
    await other.append({ journal: numbered(50, 1) });
    await vi.waitFor(async () => expect(await eventsOn(hub.view(0), 'journal')).toEqual(numbered(0, 3)), 60_000);
    expect([await next.latestSnapshot(), await eventsOn(other, 'journal')]).toEqual([null, numbered(50, 1)]);
    await Promise.all([old, other, next].map((stream) => stream.close()));
  });

  it('deals every railway to the only member of a role', async () => {
    const hub = await opened();
    let share: readonly number[] = [];
    const membership = await hub.join('twin', (railways) => (share = railways));
    expect([share.toSorted(), membership.fault()]).toEqual([[0, 1], null]);
    await membership.leave();
  });
}
