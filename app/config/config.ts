import { join } from 'node:path';
import { unescape } from 'node:querystring';
import type { HttpSettings } from '../../dashboards/api/server.ts';
import { DEFAULT_DATABASE } from '../../infra/history/database.ts';
import type { HistoryPlace } from '../../infra/history/open-history.ts';
import type { KafkaSettings } from '../../infra/stream/kafka/client.ts';
import { DEFAULT_PREFIX } from '../../infra/stream/stream.ts';
import type { Log } from '../../infra/telemetry/log.ts';
import type { TelemetrySettings } from '../../infra/telemetry/telemetry.ts';
import { InputError } from '../../railway/input-error.ts';
import type { Seconds } from '../../railway/time.ts';
import type { SearchOptions } from '../../rescheduler/request.ts';
import type { BriefOptions } from '../loop/brief.ts';
import { USUAL_WORK } from '../option-values.ts';
import { feedsOf, type Feed } from './feeds.ts';
import { contentsOf, readSettings, refuseStrays, type Environment, type Settings } from './given.ts';
import { httpOf } from './http.ts';
import { kafkaOf } from './kafka.ts';
import { ROLES, type CLOCKS, type RailwaySource, type Role } from './schema.ts';

export const DEFAULT_DATA = 'turnback-data';
const DAY: Seconds = 24 * 3600;
export const APPROVAL_TIME: Seconds = 120;

/** The command line's own, which override the environment and the file. */
export interface Flags {
  readonly config?: string;
  readonly data?: string;
  readonly railway?: RailwaySource;
  readonly host?: string;
  readonly port?: number;
  readonly clock?: Config['clock'];
  readonly role?: readonly Role[];
}

export interface Config {
  readonly railways: readonly RailwaySource[];
  readonly feeds: readonly Feed[];
  readonly dataDir: string;
  readonly clock: (typeof CLOCKS)[number];
  readonly roles: readonly Role[];
  readonly http: HttpSettings;
  readonly stream: { readonly prefix: string; readonly keep: Seconds };
  readonly kafka: KafkaSettings | null;
  readonly history: HistoryPlace & { readonly keepDays: number | null };
  readonly planning: {
    readonly replan: boolean;
    readonly obeyed: boolean;
    readonly approval: boolean;
    readonly approvalTime: Seconds;
    readonly search: SearchOptions;
    readonly brief: BriefOptions;
  };
  readonly telemetry: TelemetrySettings;
  readonly logLevel: keyof Log;
  readonly secrets: readonly string[];
}

export async function readConfig(flags: Flags, environment: Environment = process.env): Promise<Config> {
  const settings = await readSettings(flags.config, environment);
  const { given, fault } = settings;
  const railways = flags.railway ? [flags.railway] : (given.railways ?? []);
  if (railways.length === 0) throw new InputError('name a railway, or list railways in the --config file');
  if (flags.railway && given.railways)
    throw fault(['railways'], 'a railway is named on the command line too; leave one out');

  const [clock, roles] = [flags.clock ?? given.clock ?? 'wall', flags.role ?? given.roles ?? ROLES];
  const stream = {
    prefix: given.stream.prefix ?? DEFAULT_PREFIX,
    keep: Math.round((given.stream.keepDays ?? 7) * DAY),
  };
  const kafka = kafkaOf(settings, stream.keep);
  if (!kafka && !(roles.includes('twin') && roles.includes('dashboard'))) {
    throw new InputError(
      'without kafka.brokers no other process can reach the log, so the roles must include twin and dashboard',
    );
  }
  const http = httpOf(settings, flags, environment);
  const history = { ...historyOf(settings, flags), keepDays: given.history.keepDays ?? null };
  const feeds = roles.includes('feeds') ? feedsOf(settings, environment) : [];
  const secrets = [
    ...feeds.flatMap((feed) => feed.secrets),
    ...http.accounts.map(({ token }) => token),
    given.kafka.password,
    history.server?.password,
    // To hide a tenant's number, such as 1, would garble the log.
    ...Object.values(given.telemetry.otlpHeaders ?? {}).filter((value) => value.length >= 8),
  ];
  return {
    ...{ railways, feeds, clock, roles, http, stream, kafka, history },
    dataDir: dataDirOf(settings, flags),
    planning: planningOf(settings, clock, Boolean(kafka) || roles.includes('rescheduler')),
    telemetry: { every: 15, ...given.telemetry },
    logLevel: given.log.level ?? 'info',
    secrets: secrets.flatMap((secret) => secret || []),
  };
}

/** For the commands that need only history. */
export async function readHistoryPlace(flags: Flags, environment: Environment = process.env): Promise<HistoryPlace> {
  return historyOf(await readSettings(flags.config, environment), flags);
}

function dataDirOf({ given }: Settings, flags: Flags): string {
  return flags.data ?? given.dataDir ?? DEFAULT_DATA;
}

function historyOf(settings: Settings, flags: Flags): HistoryPlace {
  const { url: written, username, password, database, timeout, caFile } = settings.given.history;
  const folder = join(dataDirOf(settings, flags), 'history');
  if (written === undefined) {
    refuseStrays(settings, 'history', ['username', 'password', 'database', 'timeout', 'caFile'], 'history.url');
    return { folder };
  }
  const url = new URL(written);
  const part = (encoded: string): string | undefined => unescape(encoded) || undefined;
  const server = {
    url: url.origin,
    username: username ?? part(url.username),
    password: password ?? part(url.password),
    database: database ?? part(url.pathname.replaceAll('/', '')) ?? DEFAULT_DATABASE,
    timeoutSeconds: timeout ?? 70,
    ca: contentsOf(settings, 'history', 'caFile', caFile),
  };
  return { folder, server };
}

function planningOf({ given, fault }: Settings, clock: Config['clock'], hasRescheduler: boolean): Config['planning'] {
  const {
    plans = clock === 'wall' ? 'approval' : 'shadow',
    approvalTime = APPROVAL_TIME,
    policy = 'optimise',
    timeLimit,
    work,
    threads = 1,
    ...brief
  } = given.planning;
  if (timeLimit !== undefined && work !== undefined)
    throw fault(['planning', 'work'], 'give this or timeLimit, not both');
  const isByWork = work !== undefined || (clock === 'events' && timeLimit === undefined);
  return {
    replan: plans !== 'off' && hasRescheduler,
    obeyed: plans !== 'shadow',
    approval: plans === 'approval',
    approvalTime: plans === 'approval' ? approvalTime : 0,
    search: { policy, threads, limit: isByWork ? { work: work ?? USUAL_WORK } : { seconds: timeLimit ?? 10 } },
    brief: { objective: 'passengers', ...brief },
  };
}
