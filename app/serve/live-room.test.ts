import { setTimeout } from 'node:timers/promises';
import { expect, onTestFinished, test } from 'vitest';
import { until } from '../../bench/rig/waiting.ts';
import { EmbeddedHub } from '../../infra/stream/embedded-hub.ts';
import { at, shuttleLine } from '../../railway/testing/lines.ts';
import { servedSubject } from '../loop/checkpoint.ts';
import { Journal } from '../loop/journal.ts';
import { blockedMorning } from '../loop/testing/recording.ts';
import { scratch } from '../testing/cli.ts';
import { Inbox } from './inbox.ts';
import { LiveRoom } from './live-room.ts';

test.each([
  ['at once', 0],
  ['late, as on Kafka', 300],
])('an action is answered only when what it brought out can be read, if writes show %s', async (_, lag) => {
  const [railway, inbox] = [shuttleLine({ stations: 'ABC' }), new Inbox()];
  const hub = await EmbeddedHub.open(scratch(), 'turnback', 1);
  onTestFinished(() => hub.close());
  const [journal] = await Journal.open(railway, await hub.open(0), {
    subject: servedSubject('test', 'events'),
    clock: 'events',
    twin: {},
  });
  const [first, ...later] = blockedMorning(railway, at('08:00'), ['A', 'B'])
    .slice(0, 4)
    .map((event, line) => ({ text: JSON.stringify(event), origin: { file: 'events', line } }));
  const take = (letter) => {
    Array.from(inbox.offer(journal, letter));
    Array.from(inbox.carryOut(journal, journal.intake.settle()));
  };
  take(first);
  await journal.flush();

  let isShown = lag === 0;
  const view = { end: async (topic) => (isShown ? hub.view(0).end(topic) : 0) };
  const reached = () => ({ hub: { post: hub.post.bind(hub), view: () => view } });
  const room = new LiveRoom('test', 0, 'events', { reached, local: () => journal });
  const answered = room
    .act({ action: 'declare', report: { kind: 'blockage', between: ['B', 'C'] }, author: 'desk' })
    .then(async (taken) => ({ taken, incidents: await view.end('incidents') }));
  const letter = await until(async () => (await hub.collect('answers', 0, {})).letters[0]);
  expect(inbox.takeAnswer(journal, letter)).toBe(true);
  // Long enough for the room to see the outcome in memory.
  await setTimeout(300);
  const flushed = journal.flush();
  // A busy twin always has newer entries that are not yet stored.
  later.forEach(take);
  await flushed;
  await setTimeout(lag);
  isShown = true;

  const { taken, incidents } = await answered;
  expect(journal.unflushed).toBeGreaterThan(0);
  expect(taken).toMatchObject({ author: 'desk' });
  expect(taken.refusal).toBeFalsy();
  expect(incidents).toBe(1);
});
