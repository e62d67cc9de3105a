import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { scratch, turnback } from './testing/cli.ts';
import { chdbLack, need } from './testing/services.ts';
import { serve } from './testing/serving.ts';

/**
 * Version 0.1.0 wrote all of this for a made-up line of three stations: the railway folder, a plan, and the log, snapshot
 * and history of a replay that ends with a blockage open; and a service's log and edition, with its settings.
 * Never write it again: add a sample for each new format.
 */
function unpacked(): (name: string) => string {
  const folder = scratch();
  for (const sample of ['first-release', 'first-release-served'])
    execFileSync('tar', ['-xzf', join(import.meta.dirname, `testing/${sample}.tar.gz`), '-C', folder]);
  return (name) => join(folder, name);
}

test('its railway folder and its plan open', () => {
  const path = unpacked();
  expect(turnback('check', path('railway'), path('plan.json'), '--json').json()).toMatchObject({ ok: true });
});

test('its service carries on, with the same proposal waiting', async () => {
  const served = await serve(['--config', unpacked()('turnback.yaml')]).ready();
  expect(await served.twin()).toMatchObject({ clock: '2026-03-02T08:04:00+01:00', openIncidents: 1 });
  const { picture } = await (await served.fetch('/api/state')).json();
  expect(picture.proposal).toMatchObject({ request: expect.any(String) });
});

test('its history opens, and its twin carries on into it', async (context) => {
  need(context, await chdbLack());
  const path = unpacked();
  const sql = 'SELECT (SELECT count() FROM calls) AS calls, (SELECT count() FROM incidents) AS incidents';
  const held = () => turnback('query', sql, '--data', path('data'), '--json').json()[0];
  expect(held()).toEqual({ calls: 11, incidents: 1 });

  const more = turnback(
    'replay',
    path('railway'),
    path('later.jsonl'),
    '--policy',
    'hold',
    '--data',
    path('data'),
    '--json',
  );
  expect(more.json()).toMatchObject({
    accepted: 7,
    incidents: [{ id: 'detected-1', confirmedAt: '2026-03-02T07:55:20+01:00' }],
  });
  expect(held().incidents).toBe(1);
});
