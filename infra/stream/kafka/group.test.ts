import { EventEmitter } from 'node:events';
import { expect, it } from 'vitest';
import { joinGroup } from './group.ts';

/** A real broker is caught loading only by chance, so this one refuses on cue, as kafkajs reports it. */
function refusing(...types: string[]) {
  const consumer = () => {
    const emitter = new EventEmitter();
    return {
      events: { GROUP_JOIN: 'join', HEARTBEAT: 'heartbeat', REBALANCING: 'rebalancing', CRASH: 'crash' },
      on: emitter.on.bind(emitter),
      connect() {},
      subscribe() {},
      disconnect() {},
      run() {
        const type = types.shift();
        if (type) emitter.emit('crash', { payload: { error: Object.assign(new Error(type), { type }) } });
        else emitter.emit('join', { payload: { memberAssignment: { editions: [0, 1] } } });
      },
    };
  };
  return { consumer };
}
const GROUP = { id: 'twin', topic: 'editions', sessionSeconds: 6 };

it('waits for a coordinator that is still loading, or has moved', async () => {
  const shares = [];
  const kafka = refusing('GROUP_LOAD_IN_PROGRESS', 'NOT_COORDINATOR_FOR_GROUP');
  const membership = await joinGroup(kafka, GROUP, (share) => shares.push(share));
  expect([shares, membership.fault()]).toEqual([[[0, 1]], null]);
});

it('tells of any other refusal at once', async () => {
  await expect(joinGroup(refusing('GROUP_AUTHORIZATION_FAILED'), GROUP, () => {})).rejects.toThrow(
    'its consumer has stopped: GROUP_AUTHORIZATION_FAILED',
  );
});
