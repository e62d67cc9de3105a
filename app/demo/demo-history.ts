import { fork, type ChildProcess } from 'node:child_process';
import { constants, setPriority } from 'node:os';
import { basename, join } from 'node:path';
import { Lack, type History, type Records, type Served } from '../../dashboards/desk/history.ts';
import type { Database } from '../../infra/history/database.ts';
import { HistoryWriter } from '../../infra/history/history-writer.ts';
import { incidentKey, type Origin } from '../../infra/history/rows.ts';
import type { StreamView } from '../../infra/stream/stream.ts';
import type { TwinOutput } from '../../railway/events.ts';
import type { IncidentSummary } from '../../railway/incident-summary.ts';
import type { Railway } from '../../railway/railway.ts';
import type { Instant } from '../../railway/time.ts';
import { recordsIn } from '../desk/records.ts';
import { openStream } from '../open-stream.ts';
import { progress } from '../output.ts';
import { packagePath } from '../package-path.ts';
import { backdated } from './backdated.ts';
import type { PastNews } from './past-runs.ts';

const COPY_EVERY_MS = 5000;

/**
 * The demo's history: its own run, and earlier days that a child process simulates. ClickHouse is opened and written
 * only while somebody is at the desk, so the control room never waits for it.
 */
export class DemoHistory implements History {
  private readonly railway: Railway;
  private readonly name: string;
  private readonly live: StreamView;
  private readonly folder: string;
  /** The key of the twin's latest incident of each id. */
  private readonly keys = new Map<string, string>();
  /** Simulated, but not yet copied. */
  private readonly runs: Extract<PastNews, { folder: string }>[] = [];
  private child: { process: ChildProcess; ended: Promise<unknown> } | undefined;
  private opened: Promise<Database> | undefined;
  private writer: HistoryWriter | undefined;
  private copying: Promise<void> | undefined;
  private copiedAt = 0;
  private days = 0;
  private isClosed = false;

  constructor(railway: Railway, live: StreamView, folder: string) {
    this.railway = railway;
    this.name = `${railway.name} (simulated)`;
    this.live = live;
    this.folder = folder;
  }

  /** The child reads the railway for itself, from the same command line. */
  simulatePast(start: Instant, commandLine: readonly string[]): void {
    const script = packagePath('dist/app/demo/past-process.js');
    const child = fork(script, [this.folder, String(start), ...commandLine], { stdio: 'ignore', execArgv: [] });
    const fail = (fault: string): void => progress(`An earlier day could not be simulated: ${fault}`);
    child.on('message', (news: PastNews) => ('fault' in news ? fail(news.fault) : this.runs.push(news)));
    const ended = new Promise((end) => child.once('close', end).once('error', end)).then((how) => {
      if (how) fail(how instanceof Error ? how.message : 'its process failed');
      this.child = undefined;
    });
    this.child = { process: child, ended };
    if (child.pid !== undefined) setPriority(child.pid, constants.priority.PRIORITY_LOW);
  }

  hear({ topic, event }: TwinOutput): void {
    if (topic !== 'incidents' || !event.type.startsWith('incident.')) return;
    const { id, confirmedAt } = event.data as IncidentSummary;
    if (confirmedAt) this.keys.set(id, incidentKey(id, confirmedAt));
  }

  async reach(): Promise<Records> {
    if (this.isClosed) throw new Lack('The demo has ended.');
    this.opened ??= import('../../infra/history/open-history.ts').then(({ openHistory }) =>
      openHistory({ folder: join(this.folder, 'history') }),
    );
    const database = await this.opened.catch((error: Error) => Promise.reject(new Lack(error.message)));
    if (this.runs.length > 0 || Date.now() - this.copiedAt >= COPY_EVERY_MS) {
      this.copying ??= this.copy(database)
        .catch((error: Error) => progress(`History could not be written: ${error.message}`))
        .finally(() => (this.copying = undefined));
    }
    return recordsIn(database);
  }

  loading(): string | null {
    const isWhole = !this.child && this.runs.length === 0 && this.copiedAt > 0;
    return isWhole
      ? null
      : `Loading simulated history: ${this.days} earlier ${this.days === 1 ? 'day' : 'days'} so far.`;
  }

  served(name: string): Served | undefined {
    if (name !== this.name) return undefined;
    return { railway: this.railway, knows: (id, key) => Promise.resolve(this.keys.get(id) === key) };
  }

  async close(): Promise<void> {
    this.isClosed = true;
    this.child?.process.kill('SIGKILL');
    await this.child?.ended;
    const database = await this.opened?.catch(() => undefined);
    await this.copying;
    await database?.close();
  }

  /** The demo's own run goes first, and again between the earlier days. */
  private async copy(database: Database): Promise<void> {
    const { timeZone } = this.railway;
    const origin = (log: string): Origin => ({ railway: this.name, mode: 'simulated', log, timeZone });
    while (!this.isClosed) {
      if (Date.now() - this.copiedAt >= COPY_EVERY_MS) {
        await (this.writer ??= await HistoryWriter.open(database, this.live, origin('demo'))).catchUp();
        this.copiedAt = Date.now();
      }
      const [run] = this.runs;
      if (!run) return;
      try {
        const stream = await openStream(run.folder);
        await HistoryWriter.open(database, backdated(stream, run.daysBack, timeZone), origin(basename(run.folder)))
          .then((writer) => writer.catchUp())
          .finally(() => stream.close());
        this.days++;
      } finally {
        this.runs.shift();
      }
    }
  }
}
