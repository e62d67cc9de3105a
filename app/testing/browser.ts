import { createRequire } from 'node:module';
import type { Page } from 'playwright-core';
import { onTestFinished } from 'vitest';
import { chromiumPath, openChromium } from '../../bench/rig/chromium.ts';

export const chromiumLack = () => (chromiumPath() ? null : 'Chromium is not on the path, and CHROMIUM names none');

/** A page that is closed when the test ends. `errors` gathers what its console says is wrong, and any request that leaves. */
export async function openPage() {
  const browser = await openChromium();
  onTestFinished(() => browser.close());
  const page = await browser.newPage({ viewport: { width: 1366, height: 768 } });
  page.setDefaultTimeout(120_000);
  const errors: string[] = [];
  page.on('console', (message) => message.type() === 'error' && errors.push(message.text()));
  page.on('pageerror', (error) => errors.push(String(error)));
  page.on('request', (request) => new URL(request.url()).hostname !== '127.0.0.1' && errors.push(request.url()));
  return { page, errors };
}

/** What axe finds serious or critical. */
export async function barriers(page: Page): Promise<string[]> {
  await page.evaluate(createRequire(import.meta.url)('axe-core').source);
  const { violations } = await page.evaluate('axe.run({ resultTypes: ["violations"] })');
  return violations
    .filter(({ impact }) => impact === 'serious' || impact === 'critical')
    .map(({ id, nodes }) => `${id}: ${nodes.map(({ html }) => html).join(' ')}`);
}
