import type { Command } from 'commander';
import type { Decoded, Payload } from '../../connectors/feeds/decoder.ts';
import { decoderFor } from '../../connectors/feeds/formats.ts';
import type { Rejection, TwinOutput } from '../../railway/events.ts';
import { InputError } from '../../railway/input-error.ts';
import type { Railway } from '../../railway/railway.ts';
import type { Seconds } from '../../railway/time.ts';
import { readFeed, type Feed } from '../config/feeds.ts';
import { Diagnosis, type Finding } from '../feeds/diagnosis.ts';
import { filesFrom, withFeedOptions, type FeedOptions } from '../feeds/feed-options.ts';
import { count, figure } from '../format.ts';
import { loadRailway, type RailwayOptions } from '../load-railway.ts';
import { Loop } from '../loop.ts';
import { openStream } from '../open-stream.ts';
import { duration } from '../option-values.ts';
import { printJson, printLines, progress } from '../output.ts';
import { withRailwayOptions } from '../railway-options.ts';

const LISTEN: Seconds = 20;

interface CheckOptions extends RailwayOptions, FeedOptions {
  readonly for?: Seconds;
  readonly json?: boolean;
}

export function addFeed(program: Command): void {
  const command = program
    .command('feed')
    .description('work with the feeds that the service reads')
    .command('check')
    .description('try a feed against a railway, and say what is wrong with it')
    .argument('<railway>', "a railway folder, an example's name, or a GTFS zip or folder")
    .argument('[files...]', "recordings, or the URL of a GTFS-Realtime feed; with none, --config's feed is heard live")
    .option('--for <duration>', `how long to listen (default: one answer of a URL, or else ${LISTEN}s)`, duration(3600))
    .option('--json', 'print the findings as JSON')
    .addHelpText(
      'after',
      '\nExamples:\n  turnback feed check gtfs.zip positions.pb\n  turnback feed check my-metro --config turnback.yaml --feed gates',
    );
  withFeedOptions(withRailwayOptions(command)).action(check);
}

async function check(name: string, files: string[], options: CheckOptions): Promise<void> {
  const railway = await loadRailway(name, options);
  const live = await liveFeed(files, options);
  const recording = live ? undefined : await filesFrom(files, railway, options);
  const diagnosis = new Diagnosis(railway);
  const onOutput = ({ topic, event }: TwinOutput): void =>
    topic === 'rejected' ? diagnosis.hearRefusal(event.data as Rejection) : undefined;
  const loop = await Loop.open(railway, await openStream(undefined), { clock: 'events', replan: null, onOutput });
  const offer = (item: Decoded): Promise<void> => (diagnosis.hear(item), loop.offer(item));
  try {
    for await (const item of recording ?? []) await offer(item);
    const faults = live ? await listen(live, railway, options.for, offer) : [];
    const run = await loop.finish();
    const { accepted, rejected, repeated, refusals, feeds } = run;
    const isSilent = faults.length > 0 && accepted + rejected === 0;
    const findings = [
      ...faults,
      ...(isSilent ? [] : diagnosis.findings(run, loop.forecast(), live && Date.now() / 1000)),
    ];
    const ok = !findings.some(({ isProblem }) => isProblem);
    process.exitCode = ok ? 0 : 1;
    if (options.json) return printJson({ ok, accepted, rejected, repeated, refusals, feeds, findings });
    printLines([
      `${count(accepted, 'event')} accepted, ${figure(rejected)} refused, ${figure(repeated)} repeated.`,
      ...findings.map(({ isProblem, text }) => `${isProblem ? 'Problem' : 'Note'}: ${text}`),
      ok
        ? 'Nothing is wrong that would keep the twin from using this feed.'
        : 'The twin would miss much of what this feed says.',
    ]);
  } finally {
    await loop.close();
  }
}

async function liveFeed([first, ...more]: readonly string[], options: CheckOptions): Promise<Feed | undefined> {
  if (first !== undefined && /^https?:\/\//i.test(first) && more.length === 0 && URL.canParse(first)) {
    return {
      name: 'gtfs-realtime',
      format: 'gtfs-realtime',
      url: first,
      every: 15,
      timeout: 10,
      kafka: null,
      secrets: [],
    };
  }
  if (first !== undefined) return undefined;
  const feed = await readFeed(options.config, options.feed, process.env);
  if (!feed) throw new InputError('give files, a URL, or a --config that lists feeds');
  return feed;
}

/** Gives the fault that ended it, if one did. */
async function listen(
  feed: Feed,
  railway: Railway,
  period: Seconds | undefined,
  offer: (item: Decoded) => Promise<void>,
): Promise<Finding[]> {
  const { transportOf } = await import('../feeds/transport-of.ts');
  const [decoder, stop, faults] = [await decoderFor(feed), new AbortController(), new Set<string>()];
  const isOnce = period === undefined && feed.url !== undefined;
  if (!isOnce) progress(`Listening for ${period ?? LISTEN} s.`);
  const timer = setTimeout(() => stop.abort(), 1000 * (period ?? Math.max(LISTEN, 2 * feed.timeout)));
  const take = async (payload: Payload): Promise<null> => {
    try {
      for await (const item of decoder(payload, railway)) await offer(item);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      faults.add(error.message);
    }
    return null;
  };
  const receiver = { take, working: (): void => (isOnce ? stop.abort() : undefined) };
  await transportOf(feed, null)(receiver, stop.signal).catch((error: Error) => faults.add(error.message));
  clearTimeout(timer);
  const hidden = (text: string): string =>
    feed.secrets.reduce((left, secret) => left.replaceAll(secret, '[secret]'), text);
  return [...faults].map((cause) => ({ isProblem: true, text: `The feed cannot be read: ${hidden(cause)}.` }));
}
