import { Option, type Command } from 'commander';
import { readFiles } from '../../connectors/feeds/read-files.ts';
import { DATE_ORDERS, type DateOrder } from '../../connectors/recordings/log-time.ts';
import type { Recording } from '../../connectors/recordings/recorded.ts';
import type { Railway } from '../../railway/railway.ts';
import { readFeed } from '../config/feeds.ts';
import { withCircuitsOption } from '../railway-options.ts';

export interface FeedOptions {
  readonly config?: string;
  readonly feed?: string;
  readonly smart?: string;
  readonly corpus?: string;
  readonly dates?: DateOrder;
}

export function withFeedOptions(command: Command): Command {
  return withCircuitsOption(command)
    .addOption(new Option('--dates <order>', 'how a CSV log means 03/04/2026').choices(DATE_ORDERS))
    .option('--smart <file>', "Network Rail's berth steps, for train describer files")
    .option('--corpus <file>', "Network Rail's location codes, for those and for TRUST files")
    .option('--config <file>', "serve's settings, to read the files as one of its feeds")
    .option('--feed <name>', 'which feed of --config, if it has several');
}

export async function filesFrom(files: readonly string[], railway: Railway, options: FeedOptions): Promise<Recording> {
  const feed = await readFeed(options.config, options.feed, null);
  return readFiles(files, railway, {
    ...options,
    feed: feed && { dates: options.dates, smart: options.smart, corpus: options.corpus, ...feed },
  });
}
