import { createRequire } from 'node:module';
import { Ajv } from 'ajv';
import { expect, test } from 'vitest';
import { ownEvent } from '../railway/events.ts';
import { shuttleLine } from '../railway/testing/lines.ts';
import { blockage } from '../railway/testing/plans.ts';
import { Rig } from '../twin/testing/rig.ts';
import { asyncApi, jsonSchemas } from './event-documents.ts';

const newAjv = () =>
  new Ajv({ strict: false, validateFormats: false, validateSchema: false, meta: false, logger: false });

test('what goes into the twin and comes out of it fits the schemas, and a wrong event does not', () => {
  const line = shuttleLine({ turnAt: ['C', 'F'] });
  const scenario = { incidents: [blockage(line, 'D..E', '08:00', '6m')], declare: true, positions: 60, counts: true };
  const rig = new Rig(line, '07:55', { replan: true }).simulate(scenario).run('08:15', { latency: 10 });
  rig.send('08:15', 'train.renamed', { train: 'nobody', to: 'x' });
  const forecast = ownEvent('forecast.made', '1', '2026-03-02T08:15:00+01:00', rig.twin.forecast());
  const ajv = newAjv();
  const checks = new Map([...jsonSchemas()].map(([type, schema]) => [type, ajv.compile(schema)]));
  const outputs = rig.outputs
    .filter(({ topic }) => topic !== 'calls' && topic !== 'requests')
    .map(({ event }) => event);
  const events = JSON.parse(
    JSON.stringify([...rig.journal.filter(({ type }) => !/^(clock|plan)\./.test(type)), ...outputs, forecast]),
  );
  for (const event of events)
    expect(checks.get(event.type)!(event) || checks.get(event.type)!.errors, event.type).toBe(true);
  expect(new Set(events.map(({ type }) => type)).size).toBeGreaterThan(11);
  expect(checks.get('train.arrived')!({ ...forecast, type: 'train.arrived', data: { train: 'a' } })).toBe(false);
});

test("the AsyncAPI document fits that standard's own schema", () => {
  const check = newAjv().compile(createRequire(import.meta.url)('@asyncapi/specs/schemas/3.0.0.json'));
  const document = asyncApi('north', '1.0.0');
  expect(check(document) || check.errors).toBe(true);
  expect(document).toMatchObject({ channels: { plans: { address: 'north.plans' } } });
});
