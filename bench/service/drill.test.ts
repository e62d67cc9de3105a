import { expect, test } from 'vitest';
import { chdbLack, need } from '../../app/testing/services.ts';
import { brokerLack } from '../rig/broker.ts';
import { runDrill } from './drill.ts';

test.for(['embedded', 'kafka'] as const)(
  'faults on the %s stream lose nothing, and count nothing twice',
  { timeout: 400_000 },
  async (stream, context) => {
    need(context, (await chdbLack()) ?? (stream === 'kafka' && (await brokerLack())));
    const result = await runDrill({ stream, kills: 4, awaySeconds: 1, seed: 1 });
    expect(result).toMatchObject({ lost: 0, countedTwice: 0, sameState: true, sameOutputs: true, sameHistory: true });
    expect(result.acknowledged).toBeGreaterThan(300);
    expect(result.plans).toBeGreaterThan(0);
  },
);
