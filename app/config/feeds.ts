import type { FormatSettings } from '../../connectors/feeds/formats.ts';
import type { KafkaSettings } from '../../infra/stream/kafka/client.ts';
import { InputError } from '../../railway/input-error.ts';
import { didYouMean } from '../../railway/nearest.ts';
import type { Seconds } from '../../railway/time.ts';
import { OWN_KEYS, type GivenFeed } from './feed-schema.ts';
import { readSettings, type Environment, type Settings } from './given.ts';
import { kafkaOf } from './kafka.ts';

const WAYS = ['url', 'folder', 'stomp', 'topic'] as const;

export interface Feed
  extends
    FormatSettings,
    Pick<GivenFeed, (typeof WAYS)[number] | 'railway' | 'headers' | 'destination' | 'username' | 'password'> {
  readonly every: Seconds;
  readonly timeout: Seconds;
  readonly kafka: KafkaSettings | null;
  readonly secrets: readonly string[];
}

export function feedsOf(settings: Settings, environment: Environment): Feed[] {
  return (settings.given.feeds ?? []).map((_, at) => feedAt(settings, at, environment));
}

/** With no environment, it is only to be read from files, and needs no way in and no key. */
export async function readFeed(
  config: string | undefined,
  name: string | undefined,
  environment: Environment | null,
): Promise<Feed | undefined> {
  if (config === undefined) {
    if (name === undefined) return undefined;
    throw new InputError('--feed names a feed of the --config file');
  }
  const settings = await readSettings(config, environment ?? {});
  const names = (settings.given.feeds ?? []).map((feed) => feed.name);
  const at = name === undefined && names.length === 1 ? 0 : names.indexOf(name ?? '');
  if (at >= 0) return feedAt(settings, at, environment);
  const hint =
    names.length === 0
      ? 'it lists no feeds'
      : `choose one of its feeds with --feed${didYouMean(name ?? '', names) || `: ${names.join(', ')}`}`;
  throw new InputError(hint, { file: config });
}

function feedAt(settings: Settings, at: number, environment: Environment | null): Feed {
  const feeds = settings.given.feeds!;
  const feed = feeds[at]!;
  const fault = (key: string, cause: string): InputError => settings.fault(['feeds', at, key], cause);
  if (feeds.findIndex(({ name }) => name === feed.name) < at) throw fault('name', 'another feed has this name');
  checkKeys(feed, environment !== null, fault);
  const defaults = { every: feed.folder === undefined ? 15 : 2, timeout: 10 };
  if (!environment) return { ...defaults, ...feed, kafka: null, secrets: [] };

  const secrets: string[] = [];
  const filled = (key: string, written: string): string =>
    written.replace(/\$\{(\w+)\}/g, (_, variable: string) => {
      const value = environment[variable]?.trim();
      if (!value) throw fault(key, `the variable ${variable} is not set`);
      secrets.push(value);
      return value;
    });
  const fill = <Values extends object>(values: Values, keys: readonly string[], within?: string): Values => ({
    ...values,
    ...Object.fromEntries(
      Object.entries(values).flatMap(([key, value]) =>
        keys.includes(key) ? [[key, filled(within ?? key, value as string)]] : [],
      ),
    ),
  });
  const own = fill(feed, ['url', 'username', 'password']);
  const headers = feed.headers && fill(feed.headers, Object.keys(feed.headers), 'headers');
  if (own.url !== undefined && !(/^https?:\/\/[^@/]+(\/|\?|$)/i.test(own.url) && URL.canParse(own.url))) {
    throw fault('url', 'give a URL that begins with http:// or https://, and put any password in headers');
  }
  if (Object.values(headers ?? {}).some((value) => /[^ -~]/.test(value)))
    throw fault('headers', 'a value has a character that HTTP cannot carry');
  const brokers = feed.kafka && fill(feed.kafka, ['username', 'password'], 'kafka');
  const kafka = kafkaOf(
    brokers
      ? {
          given: { ...settings.given, kafka: brokers },
          fault: (path, cause) => settings.fault(['feeds', at, ...path], cause),
        }
      : settings,
    0,
  );
  if (feed.topic !== undefined && !kafka)
    throw fault('topic', 'this needs kafka.brokers, here or for the whole service');
  secrets.push(
    ...[own.password, brokers?.password].flatMap((each) => each ?? []),
    ...Object.values(headers ?? {}).filter((value) => value.length >= 16),
  );
  return { ...defaults, ...own, headers, kafka, secrets };
}

function checkKeys(feed: GivenFeed, isLive: boolean, fault: (key: string, cause: string) => InputError): void {
  const ways = WAYS.filter((way) => way in feed);
  if (ways.length > 1 || (isLive && ways.length === 0))
    throw fault(ways[1] ?? 'name', `a feed comes by just one of ${WAYS.join(', ')}`);
  const usable: readonly string[] = [feed.format, ...ways].flatMap((each) => OWN_KEYS[each]);
  const stray = Object.values(OWN_KEYS)
    .flat()
    .find((key) => key in feed && !usable.includes(key));
  if (stray) throw fault(stray, `a ${feed.format} feed${ways[0] ? ` by ${ways[0]}` : ''} has no use for this`);
  if (feed.stomp !== undefined && feed.destination === undefined)
    throw fault('stomp', 'this needs a destination, like /topic/TD_ALL_SIG_AREA');
  const { train, trip, station } = feed.fields ?? {};
  if (feed.format === 'mapped' && !(train ?? trip ?? station))
    throw fault('fields', 'name the field that gives the train, the trip or the station');
}
