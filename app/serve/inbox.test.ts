import { expect, test, vi } from 'vitest';
import { at, shuttleLine } from '../../railway/testing/lines.ts';
import { Twin } from '../../twin/twin.ts';
import { servedSubject } from '../loop/checkpoint.ts';
import { Journal } from '../loop/journal.ts';
import { blockedMorning } from '../loop/testing/recording.ts';
import { openStream } from '../open-stream.ts';
import { Inbox } from './inbox.ts';

test('an event that makes the twin throw is rejected when it comes again, and the rest go on', async () => {
  const [railway, stream, inbox] = [shuttleLine({ stations: 'ABC' }), await openStream(undefined), new Inbox()];
  const letters = blockedMorning(railway, at('08:00'), ['A', 'B']).map((event, line) => ({
    text: JSON.stringify(event),
    origin: { file: 'events', line },
  }));
  const { apply } = Twin.prototype;
  vi.spyOn(Twin.prototype, 'apply').mockImplementation(function (this: Twin, entry, offset) {
    if (entry.id === 'e5') throw new TypeError('a bug');
    return apply.call(this, entry, offset);
  });
  const run = async () => {
    const [journal] = await Journal.open(railway, stream, {
      subject: servedSubject('test', 'events'),
      clock: 'events',
      twin: {},
    });
    for (const letter of letters) Array.from(inbox.offer(journal, letter));
    Array.from(inbox.carryOut(journal, journal.intake.settle()));
    return journal;
  };
  await expect(run()).rejects.toThrow('the twin failed at events:5: a bug');
  const { counts, refusals } = await run();
  expect([counts.accepted, [...refusals]]).toEqual([letters.length - 1, [['twin-failed', 1]]]);
  await stream.close();
});
