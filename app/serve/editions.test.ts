import { expect, test } from 'vitest';
import { openStream } from '../open-stream.ts';
import { publicData } from '../testing/cli.ts';
import { buildEdition, loadEdition } from './edition.ts';
import { Editions } from './editions.ts';

const ON_KAFKA = { clock: 'wall', kafka: { brokers: [], sessionSeconds: 1, keepSeconds: 1 } } as const;

test.for([
  ['vienna-u6', '2026-03-02'],
  ['dutch-network', '2026-03-02'],
  ['bart-2019/gtfs.zip', '2019-08-07'],
])('%s is the same railway when it is built from its edition', async ([name, date], context) => {
  const { railway, pack } = await loadEdition({ path: name!.includes('/') ? publicData(context, name!) : name! });
  const built = await buildEdition(JSON.parse(JSON.stringify(await pack())));
  expect({ ...built, timetable: built.timetable.day(date!) }).toEqual({
    ...railway,
    timetable: railway.timetable.day(date!),
  });
});

test("a standby's older files do not replace the railway on the stream", async () => {
  const stream = await openStream(undefined);
  const standby = new Editions(await loadEdition({ path: 'vienna-u6' }));
  const active = new Editions(await loadEdition({ path: 'vienna-u6/ten-minutes' }));
  const published = await active.publish(stream, ON_KAFKA);
  expect(await standby.publish(stream, ON_KAFKA)).toEqual(published);
  expect((await standby.railwayOf(stream, published)).timetable.day('2026-03-02')).toEqual(
    active.own.railway.timetable.day('2026-03-02'),
  );
  standby.own = await loadEdition({ path: 'vienna-u6' });
  expect(await standby.publish(stream, ON_KAFKA)).toMatchObject({ edition: 1 });
  const restarted = new Editions(await loadEdition({ path: 'vienna-u6/ten-minutes' }));
  expect(await restarted.publish(stream, ON_KAFKA)).toMatchObject({ edition: 1 });
  restarted.isReloaded = true;
  expect(await restarted.publish(stream, ON_KAFKA)).toEqual({ ...published, edition: 2 });
  await stream.close();
});
