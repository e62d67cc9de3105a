import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { beforeEach, expect, onTestFinished, test } from 'vitest';
import { freePort, until } from '../bench/rig/waiting.ts';
import { Simulator } from '../connectors/simulator/simulator.ts';
import { incidentFrom } from '../railway/incident-from.ts';
import { parseInstant } from '../railway/time.ts';
import { loadRailway } from './load-railway.ts';
import { packagePath } from './package-path.ts';
import { barriers, chromiumLack, openPage } from './testing/browser.ts';
import { scratch } from './testing/cli.ts';
import { chdbLack, need } from './testing/services.ts';
import { serve } from './testing/serving.ts';

beforeEach(async (context) => need(context, chromiumLack() ?? (await chdbLack())));

const MARKUP = '<img src=x onerror=alert(1)>';

test(
  'a controller takes an incident from its alarm to recovery, through a restart, and reads its report',
  { timeout: 400_000 },
  async () => {
    const [folder, port, vienna] = [scratch(), String(await freePort()), await loadRailway('vienna-u6')];
    const users = [
      { name: 'desk 1', roles: 'controller', token: 'the-token-of-desk-one' },
      { name: 'signalling', roles: 'feeder,viewer', token: '${FEED_TOKEN}' },
    ];
    const planning = { plans: 'approval', policy: 'contingency', scenarios: 1 };
    writeFileSync(join(folder, 'turnback.json'), JSON.stringify({ users, planning, clock: 'events', dataDir: 'data' }));
    const start = () =>
      serve(['vienna-u6', '--port', port, '--config', join(folder, 'turnback.json')], {
        FEED_TOKEN: 'the-token-of-the-feed',
      }).ready();
    let served = await start();

    const headers = { authorization: 'Bearer the-token-of-the-feed' };
    const read = async (path: string) => (await served.fetch(path, { headers })).json();
    const report = {
      kind: 'blockage',
      between: ['MIC', 'WES'],
      tracks: 'all',
      start: '2026-03-02 08:00',
      duration: '7m',
    } as const;
    const scenario = { seed: 1, positions: 30, incidents: [incidentFrom(vienna, report, 'hidden')] };
    const simulator = new Simulator(vienna, { ...scenario, start: parseInstant('2026-03-02 07:55', vienna.timeZone) });
    let followed: string | undefined;
    /** Runs the trains on, by whatever plan is in force, and gives the picture once the twin has caught up and planned. */
    const drive = async (seconds: number) => {
      const plan = await read('/api/plan');
      if (plan && plan.window.from !== followed) simulator.follow(plan);
      followed = plan?.window.from;
      await served.post(
        simulator.advance(simulator.now + seconds).map((event) => ({ ...event, source: MARKUP })),
        headers,
      );
      return until(async () => {
        const { behind, clock, isPlanning } = (await read('/api/status')).railways[0].twin;
        const { picture } = await read('/api/state');
        const isShown = picture.now === Date.parse(clock) / 1000 && !picture.isPlanning;
        return picture.now >= simulator.now - 40 && behind === 0 && !isPlanning && isShown && picture;
      }, 200);
    };

    const { page, errors } = await openPage();
    const button = (name: string | RegExp) => page.getByRole('button', { name, exact: true });
    const press = (name: string | RegExp) => button(name).first().press('Enter');
    await page.addInitScript(
      'window.notes = 0; OscillatorNode.prototype.start = OscillatorNode.prototype.stop = () => window.notes++',
    );
    await drive(300);
    await page.goto(await served.address());
    await page.getByLabel('Your token').fill('the-token-of-desk-one');
    await press('Sign in');
    await page.getByRole('region', { name: 'Feeds' }).getByText(MARKUP).waitFor();

    await press('Declare, or what if…');
    await page.getByLabel(/^From/).selectOption('SPI');
    await page.getByLabel(/^To/).selectOption('JAE');
    const before = (await read('/api/status')).railways[0].twin;
    await press('What if');
    await page
      .getByRole('dialog')
      .getByRole('row', { name: /Passenger min lost/ })
      .waitFor();
    expect([await barriers(page), await read('/api/plan'), (await read('/api/state')).picture.incidents]).toEqual([
      [],
      null,
      [],
    ]);
    expect((await read('/api/status')).railways[0].twin.openIncidents).toBe(before.openIncidents);
    await page.keyboard.press('Escape');

    for (let seconds = 120; (await drive(seconds)).incidents.length === 0; seconds = 30);
    await page
      .getByText(/^Train .* has stood/)
      .first()
      .waitFor();
    await page.waitForFunction('window.notes > 0');
    await press('Acknowledge');
    await page.getByText('Acknowledged by desk 1').first().waitFor();
    await press('Confirm');
    await page.getByRole('region', { name: 'Proposal' }).getByRole('columnheader', { name: 'Holding' }).waitFor();
    for (const colorScheme of ['dark', 'light'] as const) {
      await page.emulateMedia({ colorScheme });
      expect(await barriers(page)).toEqual([]);
    }

    expect(errors).toEqual([]);
    await served.stop('SIGKILL');
    await page.getByText(/^NOT LIVE/).waitFor();
    expect(await button('Approve').isDisabled()).toBe(true);
    served = await start();
    await page.getByText(/^NOT LIVE/).waitFor({ state: 'detached' });
    // The browser itself tells its console of each connection that is refused.
    expect(errors.splice(0).filter((error) => !error.includes('net::ERR_'))).toEqual([]);

    await press('Approve');
    const inForce = page.getByRole('region', { name: 'Plan in force' });
    await inForce.getByRole('checkbox').first().press('Space');
    await inForce.getByText('Given by desk 1').waitFor();
    let picture = await drive(60);
    for (let minutes = 0; picture.incidents.length > 0 && minutes < 120; minutes += 3) {
      if (picture.proposal) {
        if (await button('Show the new one').isVisible()) await press('Show the new one');
        await page
          .getByRole('heading', {
            name: `Proposal of ${new Date(1000 * (picture.proposal.at + 3600)).toISOString().slice(11, 16)}`,
          })
          .waitFor();
        await press('Approve');
        await until(async () => (await read('/api/state')).picture.proposal?.request !== picture.proposal.request);
      }
      picture = await drive(180);
    }
    await page.getByText(/Timetable regained at/).waitFor();
    expect(picture.actions.filter(({ author, refusal }) => author !== 'desk 1' || refusal !== null)).toEqual([]);

    await page.getByRole('link', { name: 'Overview' }).press('Enter');
    await page.getByRole('heading', { name: 'Every line' }).waitFor();
    expect(await barriers(page)).toEqual([]);

    await page.getByRole('link', { name: /desk$/i }).press('Enter');
    const blockage = page.getByRole('row').filter({ hasText: 'Blockage' }).last();
    await blockage.getByLabel(/^Cause of/).fill(MARKUP);
    await page.keyboard.press('Enter');
    await blockage.getByText('Saved').waitFor();
    expect(await barriers(page)).toEqual([]);
    await blockage.getByRole('link').press('Enter');
    await page.getByRole('slider', { name: 'Time' }).press('End');
    // The report has an address of its own.
    await page.reload();
    await page.getByRole('cell', { name: MARKUP }).first().waitFor();
    await page
      .getByRole('cell', { name: /^Approve/i })
      .first()
      .waitFor();
    expect(await barriers(page)).toEqual([]);
    expect(errors).toEqual([]);
  },
);

test('the demo starts when it is opened, and a click on a section causes a blockage that the twin finds and plans for', async () => {
  const args = ['demo', '--port', '0', '--no-open', '--work', '0', '--speed', '0'];
  const demo = spawn(process.execPath, [packagePath('dist/app/main.js'), ...args], {
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  onTestFinished(() => void demo.kill('SIGKILL'));
  const [first] = await once(createInterface(demo.stdout), 'line');
  const { page, errors } = await openPage();
  await page.goto(/http:\S+/.exec(first)![0]);
  await page.getByText('Simulated', { exact: true }).waitFor();
  await page.locator('.section[data-row="4"]').click();
  await page.getByRole('button', { name: 'Cause it in the simulator' }).click();
  await page.getByRole('button', { name: '120×' }).click();
  await page.getByRole('region', { name: 'Blockage, Am Schöpfwerk – Tscherttegasse' }).waitFor();
  await page.getByRole('heading', { name: 'Plan in force', exact: true }).waitFor();
  expect(errors).toEqual([]);
  demo.kill('SIGINT');
  expect(await once(demo, 'exit')).toEqual([0, null]);
});
