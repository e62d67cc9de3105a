import { expect, test } from 'vitest';
import { Instruments, type Reading } from './instruments.ts';
import { startTelemetry } from './telemetry.ts';

test('a gauge goes when its railway does, and a name stays text', async () => {
  const telemetry = await startTelemetry({ every: 15 }, () => {});
  let readings: Reading[] = [['open.incidents', 2, { railway: 'a"b\nc' }]];
  new Instruments(() => readings);
  expect(await telemetry.metricsText()).toMatch(/^turnback_open_incidents\{railway="a\\"b\\nc".*\} 2$/m);
  readings = [];
  expect(await telemetry.metricsText()).not.toContain('turnback_open_incidents{');
  await telemetry.close();
});
