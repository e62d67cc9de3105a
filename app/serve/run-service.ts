import { Turns } from '../../infra/stream/turns.ts';
import { openLog } from '../../infra/telemetry/log.ts';
import { startTelemetry } from '../../infra/telemetry/telemetry.ts';
import type { Config } from '../config/config.ts';
import { sendProgressTo } from '../output.ts';
import { Service } from './service.ts';

/** Less than the 30 s that Kubernetes allows. Whatever was acknowledged is stored already. */
const LONGEST_STOP_MS = 20_000;

/** The service as a process: its log, its signals and its end. */
export async function runService(readConfig: () => Promise<Config>): Promise<void> {
  const stop = new AbortController();
  const warnings: string[] = [];
  sendProgressTo((line) => warnings.push(line));
  const config = await readConfig();
  const log = openLog(config.logLevel, config.secrets);
  sendProgressTo((line) => log.warn(line));
  for (const line of warnings) log.warn(line);

  for (const signal of ['SIGTERM', 'SIGINT'] as const) {
    process.on(signal, () => {
      if (stop.signal.aborted) return;
      log.info({ signal }, 'Stopping');
      stop.abort();
      setTimeout(() => {
        log.error('Gave up waiting for a clean stop');
        process.exit(1);
      }, LONGEST_STOP_MS).unref();
    });
  }
  const telemetry = await startTelemetry(config.telemetry, (cause) => log.warn({ part: 'telemetry' }, cause));
  const reloads = new Turns();
  const loading = reloads.take(() => Service.load(config, log));
  process.on('SIGHUP', () => {
    reloads
      .take(async () => (await loading).reload(await readConfig()))
      .then(
        () => log.info('Reloaded the railways and the planning settings'),
        (error: Error) => log.error(`Nothing was reloaded: ${error.message}`),
      );
  });
  try {
    await (await loading).run(telemetry, stop.signal);
    log.info('Stopped');
  } finally {
    await telemetry.close();
    // kafkajs can leave a timer or a socket behind after an outage.
    setTimeout(() => process.exit(), 100).unref();
  }
}
