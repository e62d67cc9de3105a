import { appendFile, readdir, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { loadRailway } from '../../app/load-railway.ts';
import { doorKey } from '../../infra/history/door.ts';
import { openHistory } from '../../infra/history/open-history.ts';
import { EmbeddedHub } from '../../infra/stream/embedded-hub.ts';
import { KafkaHub } from '../../infra/stream/kafka/kafka-hub.ts';
import { DEFAULT_PREFIX } from '../../infra/stream/stream.ts';
import { Random } from '../../railway/random.ts';
import { parseInstant } from '../../railway/time.ts';
import { Broker } from '../rig/broker.ts';
import { Gate } from '../rig/gate.ts';
import { Served } from '../rig/served.ts';
import { SmallDisk } from '../rig/small-disk.ts';
import { until } from '../rig/waiting.ts';
import { audit, type Audit } from './audit.ts';
import { Feeder, simulatorFor } from './feeder.ts';

const RAILWAY = 'vienna-u6';
const [STEP, SEND_EVERY_MS] = [30, 100];
const TICK_MS = 10_000;
const BLOCKED_EVERY = 3 * 3600;

export interface DrillSettings {
  readonly stream: 'embedded' | 'kafka';
  readonly kills: number;
  readonly awaySeconds: number;
  readonly seed: number;
}

export interface DrillResult extends Audit {
  readonly stream: string;
  readonly faults: readonly string[];
}

/** Feeds a service while one thing after another is done to it, and then audits it. */
export async function runDrill({ stream, kills, awaySeconds, seed }: DrillSettings): Promise<DrillResult> {
  const railway = await loadRailway(RAILWAY);
  const start = parseInstant('2026-03-02 07:00', railway.timeZone);
  const blockedAt = Array.from({ length: 30 }, (_, n) => start + 600 + n * BLOCKED_EVERY);
  const feeder = new Feeder(simulatorFor(railway, start, seed, blockedAt), STEP);
  const disk = await SmallDisk.make();
  const broker = stream === 'kafka' ? await Broker.start({ within: disk.folder }) : undefined;
  const drill = new Drill(feeder, disk, broker);
  try {
    const faults = [
      await drill.kill(kills, new Random(seed)),
      await drill.takeHistoryAway(awaySeconds),
      await drill.tear(),
    ];
    if (disk.canFill) faults.push(await drill.fillDisk());
    return { stream, faults, ...(await drill.finish(railway.name)) };
  } finally {
    await drill.served?.stop('SIGKILL');
    await broker?.remove();
    await disk.remove();
  }
}

class Drill {
  served: Served | undefined;
  private readonly feeder: Feeder;
  private readonly disk: SmallDisk;
  private readonly broker: Broker | undefined;
  private readonly data: string;

  constructor(feeder: Feeder, disk: SmallDisk, broker: Broker | undefined) {
    this.feeder = feeder;
    this.disk = disk;
    this.broker = broker;
    this.data = join(disk.folder, 'data');
  }

  /** One in four falls at some moment of the start, and the rest in the three seconds after it is ready. */
  async kill(times: number, random: Random): Promise<string> {
    for (let round = 0, startMs = 0; round < times; round++) {
      const [served, began, share] = [this.start(), Date.now(), random.next()];
      const life =
        round % 4 === 3
          ? sleep(share * startMs)
          : served.ready().then(() => ((startMs = Date.now() - began), sleep(share * 3000)));
      await this.feed(life.then(() => served.stop('SIGKILL')));
    }
    return `${times} kills`;
  }

  /** For this, history is a server: the same engine and folder, run here, behind a gate. */
  async takeHistoryAway(seconds: number): Promise<string> {
    const folder = join(this.data, 'history');
    const history = await openHistory({ folder });
    const { url, username, password } = await doorKey(folder);
    const gate = await Gate.before(url);
    try {
      const served = await this.start({
        TURNBACK_HISTORY_URL: gate.url,
        TURNBACK_HISTORY_USERNAME: username,
        TURNBACK_HISTORY_PASSWORD: password,
      }).ready();
      const hasHistory = async (): Promise<boolean> => !('history' in (await served.status()).faults);
      await this.feed(until(hasHistory));
      gate.set('shut');
      await this.feed(Promise.all([sleep(1000 * seconds), until(async () => !(await hasHistory()), 500)]));
      if (!(await served.status()).ready) throw new Error('without history, the service was not ready');
      gate.set('open');
      await this.feed(until(hasHistory, 200));
      await served.stop('SIGKILL');
    } finally {
      await gate.close();
      await history.close();
    }
    return `history away for ${seconds} s`;
  }

  /** A write that was cut short leaves the first part of a record. */
  async tear(): Promise<string> {
    const { broker } = this;
    if (!broker) {
      for (const topic of ['journal', 'events', 'calls'])
        await tearLast(join(this.data, 'live/0'), new RegExp(`\\.${topic}\\.log[.\\d]*$`));
      await this.start().ready();
      return 'torn records';
    }
    const served = await this.start().ready();
    const restart = async (): Promise<void> => {
      await sleep(500);
      await broker.kill();
      for (const topic of ['journal', 'events'])
        await tearLast(broker.file(`data/${DEFAULT_PREFIX}.${topic}-0`), /\.log$/);
      await until(async () => !(await served.status()).ready, 200);
      await broker.resume();
      await served.ready();
    };
    await this.feed(restart());
    return 'broker killed, with torn records';
  }

  async fillDisk(): Promise<string> {
    const { feeder, disk, broker, served } = this;
    feeder.refusals.clear();
    const refusal = async (): Promise<boolean> => feeder.refusals.has(503) || (await disk.fill(), false);
    await this.feed(until(refusal, 500).then(() => sleep(3000)));
    await disk.free();
    // A broker halts when its disk is full.
    await broker?.kill();
    await broker?.resume();
    await this.feed(served!.ready().then(() => sleep(1000)));
    return 'disk full';
  }

  async finish(name: string): Promise<Audit> {
    const { feeder, broker, data } = this;
    const served = await this.served!.ready();
    await until(() => feeder.send(served));
    await until(async () => Object.keys((await served.status()).faults).length === 0, 200);
    // `behind` is as of the twin's last look at its mailbox. Only its clock shows that it has come to the last events.
    await served.twin(({ clock }) => Date.parse(clock ?? '') > Date.parse(feeder.lastTime) - TICK_MS);
    let stateHash = '';
    // Learned durations come from history, some time after the last event. So the end is a restart that changes nothing.
    for (let before = '-'; stateHash !== before;) {
      before = stateHash;
      await sleep(2500);
      ({ stateHash } = await this.served!.twin(({ behind, isPlanning }) => behind === 0 && !isPlanning));
      if ((await this.served!.stop()) !== 0)
        throw new Error(`it did not stop cleanly:\n${this.served!.lines.join('\n')}`);
      if (stateHash !== before) await this.start().ready();
    }
    const kafka = broker && { brokers: [broker.addresses.plain], sessionSeconds: 1, keepSeconds: 1 };
    const hub = await (kafka
      ? KafkaHub.open(kafka, DEFAULT_PREFIX, [name])
      : EmbeddedHub.open(join(data, 'live'), DEFAULT_PREFIX, 1));
    const history = await openHistory({ folder: join(data, 'history') });
    try {
      return await audit(hub.view(0), history, feeder.acknowledged, stateHash);
    } finally {
      await Promise.all([hub.close(), history.close()]);
    }
  }

  private start(variables: Record<string, string> = {}): Served {
    const kafka = this.broker && { TURNBACK_KAFKA_BROKERS: this.broker.addresses.plain, TURNBACK_KAFKA_SESSION: '2s' };
    const all = { TURNBACK_PLANNING_POLICY: 'hold', ...kafka, ...variables };
    return (this.served = new Served([RAILWAY, '--clock', 'events', '--data', this.data], all));
  }

  private feed(period: Promise<unknown>): Promise<void> {
    return this.feeder.during(this.served!, period, SEND_EVERY_MS);
  }
}

async function tearLast(folder: string, pattern: RegExp): Promise<void> {
  const file = join(
    folder,
    (await readdir(folder))
      .filter((name) => pattern.test(name))
      .sort()
      .at(-1)!,
  );
  const bytes = await readFile(file);
  const last = bytes[0] === '{'.charCodeAt(0) ? bytes.lastIndexOf('\n', -2) + 1 : 0;
  await appendFile(file, bytes.subarray(last, last + 50));
}
