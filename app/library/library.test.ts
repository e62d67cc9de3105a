import { expect, test } from 'vitest';
import type { TwinOutput } from '../../railway/events.ts';
import { loadRailway as loadModel } from '../load-railway.ts';
import { scratch, turnback } from '../testing/cli.ts';
import { blockedFeed } from '../testing/serving.ts';
import * as library from './index.ts';

const { check, InputError, loadRailway, openTwin, plan } = library;
const railway = await loadRailway('vienna-u6');
const at = '2026-03-02 08:00';
const blockage = { kind: 'blockage', between: ['Michelbeuern', 'Westbahnhof'], start: at, duration: '10m' };

test('the exports are these', () => {
  expect(Object.keys(library).sort()).toEqual(['InputError', 'check', 'loadRailway', 'openTwin', 'plan']);
  expect(Object.keys(railway)).toEqual(['name', 'timeZone', 'dates']);
});

test('it plans as the command does, and checks what it is given', async () => {
  const made = await plan(railway, { at, incidents: [blockage], work: 20 });
  const args = ['--at', at, '--block', blockage.between.join('..'), '--for', '10m', '--work', '20', '--json'];
  const printed = turnback('plan', 'vienna-u6', ...args).json();
  const copy = JSON.parse(JSON.stringify(made));
  expect(copy.vehicles).toEqual(printed.vehicles);
  expect(check(railway, made)).toMatchObject({ ok: true, score: { objective: printed.score.objective } });

  const [run] = copy.vehicles.find(({ runs }) => runs.length > 1).runs.slice(1);
  run.arrival = run.departure;
  expect(check(railway, copy).ok).toBe(false);
  expect(() => check(railway, { ...copy, format: 99 })).toThrow(InputError);
});

test('a signal ends the search with the best plan so far', async () => {
  const stop = new AbortController();
  const asked = { at, incidents: [blockage], work: 1e9, signal: stop.signal, onImproved: () => stop.abort() };
  expect(check(railway, await plan(railway, asked)).ok).toBe(true);
});

test.each([
  [{ at, secnds: 1 }, /options: unknown key "secnds".*seconds/],
  [{ at, work: 1, seconds: 1 }, /not both/],
  [{ incidents: [] }, /options.at: this is missing/],
  [
    { at, incidents: [{ ...blockage, between: ['Michelbeuern', 'Nowhere'] }] },
    /options.incidents\[0\].between.*Nowhere/,
  ],
  [{ at, incidents: [{ ...blockage, kind: 'flood' }] }, /options.incidents\[0\].kind.*flood/],
])('a mistake in the options is named: %j', async (options, message) => {
  await expect(plan(railway, options)).rejects.toMatchObject({
    name: 'InputError',
    message: expect.stringMatching(message),
  });
});

test('only a railway that it loaded is taken', () => {
  expect(() => check({ ...railway }, {})).toThrow('loadRailway');
});

test('connectors feed a twin, which plans, and carries on from its folder', async () => {
  const reports = blockedFeed(await loadModel('vienna-u6'), 16).map(({ type, time, data }) => ({ type, time, data }));
  const signals = { name: 'signals', reports: () => reports };
  const gates = { name: 'gates', reports: () => [null, { type: 'passengers.counted', time: at, data: {} }] };
  const outputs: TwinOutput[] = [];
  const options = { data: scratch(), replan: { policy: 'hold' }, onOutput: (output) => outputs.push(output) };

  const twin = await openTwin(railway, options);
  await Promise.all([twin.read(signals), twin.read(gates)]);
  expect(twin.forecast().trains.length).toBeGreaterThan(10);
  const first = await twin.close();
  expect(first).toMatchObject({ accepted: reports.length, rejected: 2, incidents: [{ kind: 'blockage' }] });
  expect(outputs.map(({ event }) => event.type)).toContain('plan.adopted');
  await expect(twin.read(signals)).rejects.toThrow('closed');

  const again = await openTwin(railway, options);
  await again.read(signals);
  expect(await again.close()).toMatchObject({ accepted: 0, repeated: reports.length, stateHash: first.stateHash });
});
