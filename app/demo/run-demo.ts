import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import open from 'open';
import type { Backend } from '../../dashboards/api/backend.ts';
import { listen } from '../../dashboards/api/server.ts';
import { InputError } from '../../railway/input-error.ts';
import type { Railway } from '../../railway/railway.ts';
import { storyLine } from '../news.ts';
import { openStream } from '../open-stream.ts';
import { printLines, progress } from '../output.ts';
import { PAGES } from '../package-path.ts';
import { DemoHistory } from './demo-history.ts';
import { LiveDemo, type DemoSettings } from './live-demo.ts';
import { chooseScene } from './scene.ts';

const USUAL_PORT = 8080;
/** Short enough for the service to have recovered within a minute of watching. */
const BLOCKAGE = '15m';

export interface DemoOptions extends DemoSettings {
  readonly port?: number;
  readonly open: boolean;
}

/** The demo as a process: it serves the control room on loopback until it is interrupted, and leaves nothing behind. */
export async function runDemo(railway: Railway, options: DemoOptions): Promise<void> {
  const stop = new AbortController();
  for (const signal of ['SIGINT', 'SIGTERM'] as const) process.once(signal, () => stop.abort());
  const folder = mkdtempSync(join(tmpdir(), 'turnback-demo-'));
  process.once('exit', () => rmSync(folder, { recursive: true, force: true }));
  const stream = await openStream(join(folder, 'live'));
  const history = new DemoHistory(railway, stream, folder);
  let isOpen = false;
  try {
    const scene = chooseScene(railway, BLOCKAGE);
    const demo = await LiveDemo.open(railway, scene, stream, {
      ...options,
      onOutput(output) {
        history.hear(output);
        if (isOpen) printLines([storyLine(output, railway) ?? []].flat());
      },
    });
    const backend: Backend = {
      readiness: () => ({ ready: true, faults: {} }),
      rooms: [demo],
      demo,
      history,
      onFault: ({ message }) => progress(message),
    };
    const serve = (port: number): ReturnType<typeof listen> =>
      listen(backend, { host: '127.0.0.1', port, accounts: [] }, PAGES);
    const server = await serve(options.port ?? USUAL_PORT).catch((error: unknown) => {
      if (options.port === undefined && error instanceof InputError) return serve(0);
      throw error;
    });
    history.simulatePast(scene.start, process.argv.slice(2));
    const { note } = demo.state();
    isOpen = true;
    printLines([
      `The control room of a simulated ${railway.name} is at ${server.url}`,
      'The trains start when you open it. Ctrl-C ends the demo.',
      ...(note ? [note] : []),
    ]);
    if (options.open && process.stdout.isTTY) await open(server.url).catch(() => undefined);
    await demo.run(stop.signal).finally(() => server.close());
  } finally {
    await history.close();
    await stream.close();
  }
}
