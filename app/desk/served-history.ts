import { existsSync } from 'node:fs';
import { HttpError } from '../../dashboards/api/http-error.ts';
import { Lack, type History, type Records, type Served } from '../../dashboards/desk/history.ts';
import { NoHistory, refusalIn, type Database } from '../../infra/history/database.ts';
import { openHistory } from '../../infra/history/open-history.ts';
import { incidentKey } from '../../infra/history/rows.ts';
import type { Twin } from '../../twin/twin.ts';
import { Follower } from '../serve/follower.ts';
import type { Workplace } from '../serve/workplace.ts';
import { recordsIn } from './records.ts';

const NOT_KEPT =
  'There is no history, since this process does not have the history role. Add history to its roles, or give the URL of ' +
  'the ClickHouse server that another process writes as history.url or TURNBACK_HISTORY_URL.';

interface Surroundings {
  /** Once the stream has been reached. */
  readonly workplace: () => Workplace | undefined;
  /** A railway's twin, while it runs in this process. */
  readonly local: (railway: number) => Twin | undefined;
  /** Why the history role is not working. */
  readonly fault: () => string | undefined;
}

/** History for the desk of `serve`: the history role's own, or else opened when the desk is first asked. */
export class ServedHistory implements History {
  private readonly around: Surroundings;
  private visited: Promise<Database> | undefined;

  constructor(around: Surroundings) {
    this.around = around;
  }

  async reach(): Promise<Records> {
    const workplace = this.around.workplace();
    if (!workplace) throw new Lack('History is not open yet, since the stream has not been reached.');
    const { config, database } = workplace;
    if (database instanceof NoHistory) throw new Lack(database.message);
    if (database) return recordsIn(this.watched(database));
    if (config.roles.includes('history'))
      throw new Lack(`History is not open yet: ${this.around.fault() ?? 'starting'}.`);
    if (!config.history.server && !existsSync(config.history.folder)) throw new Lack(NOT_KEPT);
    try {
      return recordsIn(this.watched(await (this.visited ??= openHistory(config.history))));
    } catch (error) {
      this.visited = undefined;
      throw lackFrom(error);
    }
  }

  loading(): string | null {
    const behind = [...(this.around.workplace()?.history.values() ?? [])].reduce((sum, each) => sum + each.behind, 0);
    return behind > 0 ? `History is ${behind} events behind the twin.` : null;
  }

  /** A simulation of a served railway has its layout, but nothing of its twin. */
  served(name: string): Served | undefined {
    const workplace = this.around.workplace();
    const number = workplace?.railways.findIndex(
      (each) => name === each.name || name.startsWith(`${each.name} (simulation `),
    );
    if (!workplace || number === undefined || number < 0) return undefined;
    const editions = workplace.railways[number]!;
    return {
      railway: this.around.local(number)?.railway ?? editions.own.railway,
      knows: async (id, key) => {
        if (name !== editions.name) return false;
        const latest = (await this.twinOf(workplace, number)).report().incidents.findLast((each) => each.id === id);
        return latest !== undefined && incidentKey(id, latest.confirmedAt!) === key;
      },
    };
  }

  async close(): Promise<void> {
    const { visited } = this;
    this.visited = undefined;
    await visited?.then((database) => database.close()).catch(() => undefined);
  }

  private async twinOf({ config, hub, railways }: Workplace, number: number): Promise<Twin> {
    const local = this.around.local(number);
    if (local) return local;
    if (!config.kafka) throw new HttpError(503, 'the twin is starting');
    return (await new Follower(hub.view(number), railways[number]!).catchUp()).twin;
  }

  /** The process that has the embedded engine may have started again, behind another door. */
  private watched(database: Database): Database {
    const lost = (error: unknown): never => {
      if (refusalIn(error) !== null) throw error;
      void this.close();
      throw lackFrom(error);
    };
    return {
      send: (...given) => database.send(...given).catch(lost),
      ask: (...given) => database.ask(...given).catch(lost),
      insert: (...given) => database.insert(...given).catch(lost),
      close: () => database.close(),
    };
  }
}

function lackFrom(error: unknown): Lack {
  const { message } = error as Error;
  return new Lack(error instanceof NoHistory ? message : `History cannot be reached: ${message}`);
}
