import { describe, expect, it } from 'vitest';
import { scratch } from '../../app/testing/cli.ts';
import { EmbeddedHub } from './embedded-hub.ts';
import { Backlog } from './hub.ts';
import { collectAll, hubContract, RAILWAYS } from './testing/hub-contract.ts';

describe('the embedded hub keeps the contract', () => {
  hubContract(() => {
    const folder = scratch();
    return () => EmbeddedHub.open(folder, 'turnback', RAILWAYS.length);
  });
});

it('takes no more events while the twin is far behind', async () => {
  const hub = await EmbeddedHub.open(scratch(), 'turnback', 1);
  await hub.collect('events', 0, {});
  await hub.post('events', 0, Array(100_000).fill({ text: '' }));
  await expect(hub.post('events', 0, [{ text: 'more' }])).rejects.toThrow(Backlog);
  const { position } = await hub.collect('events', 0, {});
  await hub.post('events', 0, [{ text: 'more' }]);
  expect((await collectAll(hub, 'events', 0, position)).texts.at(-1)).toBe('more');
  await hub.close();
});
