import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import kafkajs, { type Kafka } from 'kafkajs';
import { loadRailway } from '../../app/load-railway.ts';
import { Simulator } from '../../connectors/simulator/simulator.ts';
import { clusterOf, kafkaOf } from '../../infra/stream/kafka/client.ts';
import { Partition } from '../../infra/stream/kafka/partition.ts';
import { DEFAULT_PREFIX } from '../../infra/stream/stream.ts';
import type { CloudEvent } from '../../railway/events.ts';
import type { Railway } from '../../railway/railway.ts';
import { formatInstant, type Instant } from '../../railway/time.ts';
import { dataPath } from '../data.ts';
import { Broker, brokerLack } from '../rig/broker.ts';
import { Served } from '../rig/served.ts';
import { until } from '../rig/waiting.ts';
import { median, rounded, type SuiteOptions, type SuiteResult } from '../suite.ts';
import { writeTodaysFeed } from './todays-feed.ts';

const FEED = 'nyc-subway-2018';
const BLOCKED = ['A27', 'A28'];
const EVENTS_A_SECOND = 5000;
const BATCHES_A_SECOND = 20;
/** In seconds. The first is not counted, since every train must be matched and the code compiled. */
const PHASES = { warming: 20, calm: 20, solving: 12, after: 18 };
/** Lag grows if the last seconds wait this much longer than the first, in milliseconds. */
const AIMS = { milliseconds: 250, growth: 100, megabytes: 1536 };

/** New York's morning peak into `serve` on Kafka, by the wall clock, with a blockage to plan for half way through. */
export async function live({ seed, threads, cases: rate = EVENTS_A_SECOND }: SuiteOptions): Promise<SuiteResult> {
  const lack = await brokerLack();
  if (lack) return { cases: [], table: [], failures: [`Kafka was not tried: ${lack}`] };
  const [folder, broker] = [await mkdtemp(join(tmpdir(), 'turnback-')), await Broker.start()];
  let served: Served | undefined;
  try {
    await writeTodaysFeed(dataPath(FEED, 'gtfs.zip'), folder);
    served = new Served([folder, '--data', join(folder, 'data')], {
      TURNBACK_KAFKA_BROKERS: broker.addresses.plain,
      TURNBACK_PLANNING_THREADS: String(threads),
    });
    const railway = await loadRailway(folder);
    await served.ready();
    const kafka = kafkaOf({ brokers: [broker.addresses.plain], sessionSeconds: 6, keepSeconds: 3600 });
    const { began, megabytes } = await feed(kafka, served, railway, { seed, rate });
    await until(async () => (await served!.status()).railways[0]!.twin!.behind === 0, 1000);
    // Only a clean stop is sure to have sent the last entries to the journal.
    await served.stop();
    const { waits, planSeconds } = await journalled(kafka, began);
    return judged(waits, { rate, planSeconds, megabytes });
  } finally {
    await served?.stop('SIGKILL');
    await broker.remove();
    await rm(folder, { recursive: true, force: true });
  }
}

/** Each train's position of every second is sent as often as makes up the rate. An id tells when its event was due to be sent. */
async function feed(
  kafka: Kafka,
  served: Served,
  railway: Railway,
  { seed, rate }: { seed: number; rate: number },
): Promise<{ began: Instant; megabytes: number }> {
  const seconds = Object.values(PHASES).reduce((sum, length) => sum + length);
  const producer = kafka.producer({ createPartitioner: kafkajs.Partitioners.DefaultPartitioner });
  await producer.connect();
  const began = Math.ceil(Date.now() / 1000) + 10;
  const simulator = new Simulator(railway, { start: began, seed, incidents: [], positions: 1 });
  const reports = Array.from({ length: seconds }, (_, second) => simulator.advance(began + second + 1));
  const sizes: Promise<number>[] = [];
  let sent = Promise.resolve();
  for (const [second, own] of reports.entries()) {
    const events: CloudEvent[] = Array.from({ length: rate }, (_, n) => own[n % own.length]!);
    if (second === PHASES.warming + PHASES.calm) events[0] = declaration(railway, began + second);
    for (let batch = 0; batch < BATCHES_A_SECOND; batch++) {
      const due = 1000 * (began + second + batch / BATCHES_A_SECOND);
      const messages = events
        .slice((batch * rate) / BATCHES_A_SECOND, ((batch + 1) * rate) / BATCHES_A_SECOND)
        .map((event, n) => ({ value: JSON.stringify({ ...event, id: `${due}-${n}` }) }));
      await Promise.all([sent, sleep(Math.max(0, due - Date.now()))]);
      sent = producer.send({ topic: `${DEFAULT_PREFIX}.events`, messages }).then(() => undefined);
    }
    sizes.push(until(() => served.residentMegabytes()));
  }
  await sent;
  await producer.disconnect();
  return { began, megabytes: Math.max(...(await Promise.all(sizes))) };
}

function declaration({ timeZone }: Railway, now: Instant): CloudEvent {
  const time = formatInstant(now, timeZone);
  const data = { incident: 'bench', kind: 'blockage', between: BLOCKED, tracks: 'all', start: time, duration: '30m' };
  return { specversion: '1.0', id: '', source: 'control', type: 'incident.declared', time, data };
}

/** By second, each event's milliseconds until the twin, having applied it, sent it to the journal. */
async function journalled(kafka: Kafka, began: Instant): Promise<{ waits: number[][]; planSeconds: number | null }> {
  const cluster = clusterOf(kafka);
  const topic = `${DEFAULT_PREFIX}.journal`;
  await cluster.connect();
  await cluster.addTargetTopic(topic);
  const partition = new Partition(cluster, topic, 0);
  const waits: number[][] = [];
  let planSeconds: number | null = null;
  for (let [next, end] = [0, await partition.end()]; next < end;) {
    const page = await partition.fetch(next);
    for (const { value, sentAt } of page.messages) {
      const opening = value.toString('utf8', 0, 200);
      const due = Number(/"id":"(\d{13})-/.exec(opening)?.[1]);
      if (due) (waits[Math.floor(due / 1000) - began] ??= []).push(sentAt - due);
      if (opening.includes('"plan.solved"')) planSeconds ??= sentAt / 1000 - began - PHASES.warming - PHASES.calm;
    }
    ({ next } = page);
  }
  await cluster.disconnect();
  return { waits, planSeconds };
}

function judged(waits: number[][], run: { rate: number; planSeconds: number | null; megabytes: number }): SuiteResult {
  const left = waits.slice();
  const table = Object.entries(PHASES).map(([phase, seconds]) => {
    const sorted = left
      .splice(0, seconds)
      .flat()
      .sort((a, b) => a - b);
    const [p99, lost] = [sorted[Math.floor(0.99 * sorted.length)]!, seconds * run.rate - sorted.length];
    return { phase, events: sorted.length, lost, 'median ms': median(sorted), '99th percentile ms': p99 };
  });
  const growth = median(waits.slice(-5).flat()) - table[1]!['median ms'];
  const failures = [
    ...table.slice(1).map(({ phase, '99th percentile ms': p99 }) => p99 >= AIMS.milliseconds && `${phase}: ${p99} ms`),
    ...table.map(({ phase, lost }) => lost !== 0 && `${phase}: ${lost} events are not in the journal`),
    growth > AIMS.growth && `the lag grew by ${growth} ms`,
    run.planSeconds === null && 'no plan was made',
    run.megabytes >= AIMS.megabytes && `serve took ${Math.round(run.megabytes)} MB`,
  ];
  const whole = {
    growth,
    planSeconds: run.planSeconds && rounded(run.planSeconds),
    megabytes: Math.round(run.megabytes),
  };
  return {
    cases: waits.map((own) => ({ median: median(own) })),
    table: [...table, whole],
    failures: failures.filter((failure) => failure !== false),
  };
}
