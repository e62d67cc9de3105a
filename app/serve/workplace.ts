import type { Database, NoHistory } from '../../infra/history/database.ts';
import type { Offsets } from '../../infra/history/history-writer.ts';
import type { Hub } from '../../infra/stream/hub.ts';
import type { Instruments } from '../../infra/telemetry/instruments.ts';
import type { Log } from '../../infra/telemetry/log.ts';
import type { Config } from '../config/config.ts';
import type { Editions } from './editions.ts';

/** What the roles of one process share. A railway is known by its place in the configuration. */
export interface Workplace {
  /** Replaced on a reload. */
  config: Config;
  readonly hub: Hub;
  readonly railways: readonly Editions[];
  readonly log: Log;
  readonly instruments: Instruments;
  /** How far history has got with each railway, while this process is writing it. */
  readonly history: Map<number, { readonly saved: Offsets; readonly behind: number }>;
  /** While the history role has it open; or why it never will. */
  database?: Database | NoHistory;
}
