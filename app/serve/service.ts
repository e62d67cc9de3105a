import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { pause } from '../../connectors/transports/pause.ts';
import type { Backend } from '../../dashboards/api/backend.ts';
import { HttpError } from '../../dashboards/api/http-error.ts';
import { listen, type HttpServer } from '../../dashboards/api/server.ts';
import { EmbeddedHub } from '../../infra/stream/embedded-hub.ts';
import type { Hub } from '../../infra/stream/hub.ts';
import { Instruments } from '../../infra/telemetry/instruments.ts';
import type { Log } from '../../infra/telemetry/log.ts';
import type { Telemetry } from '../../infra/telemetry/telemetry.ts';
import { InputError } from '../../railway/input-error.ts';
import { isSameRailway } from '../../railway/railway-name.ts';
import type { Config } from '../config/config.ts';
import { ServedHistory } from '../desk/served-history.ts';
import { PAGES } from '../package-path.ts';
import { WhatIfs } from '../room/what-if.ts';
import { answerRequests } from './answer-requests.ts';
import { loadEdition, type Edition } from './edition.ts';
import { Editions } from './editions.ts';
import { Inbox } from './inbox.ts';
import { keepHistory } from './keep-history.ts';
import { LiveRoom } from './live-room.ts';
import { LiveTwin } from './live-twin.ts';
import { Outlets } from './outlets.ts';
import { Parts, STARTING, type Task } from './parts.ts';
import { postEvents } from './post-events.ts';
import { connectFeeds, readFeed, type ConnectedFeed } from './read-feeds.ts';
import { readings, twinStatus } from './readings.ts';
import { shareOut } from './share-out.ts';
import { readingThrough } from './timetable-cache.ts';
import type { Workplace } from './workplace.ts';

const PING_EVERY_MS = 1000;
/** How long a stop waits for the twins to take what has been posted. The rest waits in the mailbox. */
const DRAIN_MS = 3000;

/** One process of `turnback serve`. */
export class Service {
  private config: Config;
  private readonly railways: readonly Editions[];
  private readonly feeds: readonly ConnectedFeed[];
  private readonly log: Log;
  private readonly parts: Parts;
  private readonly twins = new Map<number, LiveTwin>();
  private readonly instruments: Instruments;
  private readonly whatIfs = new WhatIfs();
  private readonly history = new ServedHistory({
    workplace: () => this.workplace,
    local: (number) => this.twins.get(number)?.journal.twin,
    fault: () => this.parts.readiness().faults.history,
  });
  /** Once the stream has been reached. */
  private workplace: Workplace | undefined;

  private constructor(config: Config, railways: readonly Editions[], feeds: readonly ConnectedFeed[], log: Log) {
    this.feeds = feeds;
    this.config = config;
    this.railways = railways;
    this.log = log;
    this.parts = new Parts(log);
    this.instruments = new Instruments(() => readings(this.parts, this.twins, this.workplace));
  }

  static async load(config: Config, log: Log): Promise<Service> {
    const railways = (await loadEditions(config)).map((edition) => new Editions(edition));
    return new Service(
      config,
      railways,
      await connectFeeds(
        config,
        railways.map(({ name }) => name),
      ),
      log,
    );
  }

  /** Until it is stopped, or finds at the start that it cannot run. */
  async run(telemetry: Telemetry, stop: AbortSignal): Promise<void> {
    const { config, log } = this;
    // A folder that cannot be used is a mistake. A broker that is away may come back, and the probes say so meanwhile.
    let hub: Hub | undefined = config.kafka
      ? undefined
      : await EmbeddedHub.open(join(config.dataDir, 'live'), config.stream.prefix, this.railways.length);
    let server: HttpServer | undefined;
    try {
      server = await listen(this.backend(telemetry), config.http, PAGES);
      log.info(
        { url: server.url, roles: config.roles, railways: this.railways.map(({ name }) => name) },
        `Listening on ${server.url}`,
      );
      if (!hub) await this.parts.keepRunning('stream', async () => void (hub = await this.openKafka()), stop);
      if (hub) await this.work(hub, server, stop);
    } finally {
      await server?.close();
      await this.history.close();
      await hub?.close();
    }
  }

  /** Takes new railway files and planning settings, all or none. */
  async reload(config: Config): Promise<void> {
    const { railways } = this;
    if (config.railways.length !== railways.length) throw new InputError('to add or remove a railway, restart');
    const editions = await loadEditions({ ...this.config, railways: config.railways });
    const renamed = editions.find(({ railway }, number) => railway.name !== railways[number]!.name);
    if (renamed) {
      const cause = `"${renamed.railway.name}" has taken the place of another; keep the order of the railways, and their names`;
      throw new InputError(cause);
    }
    for (const [number, own] of editions.entries()) Object.assign(railways[number]!, { own, isReloaded: true });
    this.config = { ...this.config, railways: config.railways, planning: config.planning };
    if (this.workplace) this.workplace.config = this.config;
  }

  private async openKafka(): Promise<Hub> {
    const { KafkaHub } = await import('../../infra/stream/kafka/kafka-hub.ts');
    return KafkaHub.open(
      this.config.kafka!,
      this.config.stream.prefix,
      this.railways.map(({ name }) => name),
    );
  }

  /** Each thing stops only after what feeds it. */
  private async work(hub: Hub, server: HttpServer, stop: AbortSignal): Promise<void> {
    const { config, railways, log, instruments, parts } = this;
    const workplace: Workplace = (this.workplace = { config, hub, railways, log, instruments, history: new Map() });
    const [failed, inputs, first, last] = [
      new AbortController(),
      new AbortController(),
      new AbortController(),
      new AbortController(),
    ];
    const start = (name: string, task: Task, { signal }: AbortController, isEssential?: boolean): Promise<void> =>
      parts.keepRunning(name, task, signal, isEssential).catch((error: unknown) => failed.abort(error));
    const running = [
      start('stream', watchHub(hub), first),
      config.roles.includes('twin') &&
        start(
          'twin',
          this.role(hub, 'twin', (number) => this.twinTask(workplace, number)),
          first,
        ),
      config.roles.includes('rescheduler') &&
        start(
          'rescheduler',
          this.role(hub, 'rescheduler', (number) => answerRequests(workplace, number)),
          first,
        ),
    ];
    const feeds = this.feeds.length > 0 && start('feeds', this.feedsRole(workplace), inputs);
    const history =
      config.roles.includes('history') &&
      start('history', this.afterTheRest(keepHistory(workplace)), last, config.roles.length === 1);

    const ended = AbortSignal.any([stop, failed.signal]);
    while (!ended.aborted) await pause(2 ** 30, ended);
    inputs.abort();
    await Promise.all([server.close(), this.whatIfs.close(), feeds]);
    await Promise.race([Promise.all([...this.twins.values()].map((twin) => twin.drain())), setTimeout(DRAIN_MS)]);
    first.abort();
    await Promise.all(running.filter((each) => each !== false));
    last.abort();
    await history;
    failed.signal.throwIfAborted();
  }

  /** Loading the embedded ClickHouse would hold up the twin's start. */
  private afterTheRest(task: Task): Task {
    const isWaiting = (): boolean =>
      [...this.parts.all].some(
        ({ name, fault, isEssential }) => isEssential && name !== 'history' && fault === STARTING,
      );
    return async (stop, working, failing) => {
      while (isWaiting() && !stop.aborted) await pause(100, stop);
      await task(stop, working, failing);
    };
  }

  private role(hub: Hub, role: string, taskFor: (railway: number) => Task): Task {
    const work = (number: number, own: AbortSignal): Promise<void> =>
      this.parts.keepRunning(`${role} of ${this.railways[number]!.name}`, taskFor(number), own);
    return (stop, working) => shareOut(hub, role, work, { stop, working });
  }

  /** A feed that fails is listed, but the process is still ready: starting it again would not help. */
  private feedsRole(workplace: Workplace): Task {
    const work = async (number: number, own: AbortSignal): Promise<void> => {
      const feeds = this.feeds.filter(({ railway }) => railway === number);
      await Promise.all(
        feeds.map((each) => this.parts.keepRunning(`feed ${each.feed.name}`, readFeed(workplace, each), own, false)),
      );
    };
    return (stop, working) => shareOut(workplace.hub, 'feeds', work, { stop, working });
  }

  private twinTask(workplace: Workplace, number: number): Task {
    const inbox = new Inbox();
    return async (stop, working) => {
      const twin = new LiveTwin(workplace, number, inbox, stop);
      try {
        await twin.run(() => {
          this.twins.set(number, twin);
          working();
        });
      } finally {
        this.twins.delete(number);
      }
    };
  }

  private backend(telemetry: Telemetry): Backend {
    const { config, parts, railways, twins, log, whatIfs } = this;
    const reached = (): Workplace => {
      if (!this.workplace) throw new HttpError(503, 'the stream has not been reached yet');
      return this.workplace;
    };
    const outlets = new Outlets(reached);
    const stream: Backend['stream'] = {
      post: (events, traceparent) => postEvents(reached(), events, traceparent),
      forecast: (railway) => outlets.forecast(railway),
      plan: (railway) => outlets.plan(railway),
      realtime: (feed, railway) => outlets.realtime(feed, railway),
    };
    const rooms = railways.map(
      ({ name }, number) =>
        new LiveRoom(name, number, config.clock, { reached, whatIfs, local: () => twins.get(number)?.journal }),
    );
    const status = (): object => ({
      ...parts.readiness(),
      roles: config.roles,
      railways: railways.map(({ name }, number) => ({
        name,
        twin: twinStatus(twins.get(number)),
        historyBehind: this.workplace?.history.get(number)?.behind ?? null,
      })),
    });
    return {
      readiness: () => parts.readiness(),
      service: { status, metricsText: () => telemetry.metricsText() },
      ...(config.roles.includes('dashboard') && { stream, rooms, history: this.history }),
      onFault: ({ message, stack }) => log.error({ stack }, message),
    };
  }
}

async function loadEditions({ railways, dataDir }: Pick<Config, 'railways' | 'dataDir'>): Promise<Edition[]> {
  const editions: Edition[] = [];
  for (const [number, source] of railways.entries()) {
    const edition = await loadEdition(source, readingThrough(join(dataDir, 'cache', `timetable-${number}`)));
    const { name } = edition.railway;
    if (editions.some(({ railway }) => isSameRailway(railway.name, name))) {
      throw new InputError(`two railways are called "${name}"; give one another name`, { file: source.path });
    }
    editions.push(edition);
  }
  return editions;
}

function watchHub(hub: Hub): Task {
  return async (stop, working) => {
    for (; !stop.aborted; await pause(PING_EVERY_MS, stop)) {
      await hub.ping();
      working();
    }
  };
}
