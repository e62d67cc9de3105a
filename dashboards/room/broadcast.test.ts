import { Writable } from 'node:stream';
import { expect, onTestFinished, test, vi } from 'vitest';
import { Broadcast } from './broadcast.ts';
import { smallBackend } from './testing/rooms.ts';

test('a browser that stops reading is owed one frame at most, holds up no other, and is cut off', async () => {
  vi.useFakeTimers({ toFake: ['Date', 'setInterval'] });
  onTestFinished(() => void vi.useRealTimers());
  const { rig, backend } = smallBackend();
  const broadcast = new Broadcast(backend);
  let frames = 0;
  const quick = new Writable({
    write: (chunk, _, done) => ((frames += Number(String(chunk).startsWith('event: frame'))), done()),
  });
  const slow = new Writable({ highWaterMark: 100, write: () => {} });
  for (const out of [quick, slow])
    broadcast.add({ screen: broadcast.screenOf(undefined), corridor: undefined, out, isStillAllowed: () => true });
  await new Promise(setImmediate);
  const owed = slow.writableLength;
  for (let round = 0; round < 20; round++) {
    rig.run(rig.now + 10);
    await broadcast.send();
    await new Promise(setImmediate);
  }
  expect([frames, slow.writableLength, slow.destroyed]).toEqual([21, owed, false]);
  vi.setSystemTime(Date.now() + 31_000);
  await broadcast.send();
  expect([quick.destroyed, slow.destroyed]).toEqual([false, true]);
  broadcast.close();
});
