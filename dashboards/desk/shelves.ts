import { HttpError } from '../api/http-error.ts';
import type { Holding, Holdings } from './answers.ts';
import { Lack, type History, type Records, type Shelf } from './history.ts';

/** A page asks for several things at once. */
const KEPT_MS = 1000;

/** The railways that history holds. */
export class Shelves {
  private readonly history: History;
  private known: { holdings: Holding[]; at: number } | undefined;

  constructor(history: History) {
    this.history = history;
  }

  async list(): Promise<Holdings> {
    const { history } = this;
    try {
      const records = await history.reach();
      // Taken first, so that nothing is called complete before it is listed.
      const loading = history.loading();
      const railways = (await this.read(records)).map((holding) => ({
        ...holding,
        served: history.served(holding.name)?.railway.name ?? null,
      }));
      return { railways, loading, lack: null };
    } catch (error) {
      if (!(error instanceof Lack)) throw error;
      return { railways: [], loading: null, lack: error.message };
    }
  }

  async named(name: string | undefined): Promise<Shelf> {
    const records = await this.history.reach();
    const { known } = this;
    const isKnown = known && Date.now() - known.at < KEPT_MS && known.holdings.some((each) => each.name === name);
    const holdings = isKnown ? known.holdings : await this.read(records);
    const holding = holdings.find((each) => (name === undefined ? holdings.length === 1 : each.name === name));
    if (holding) return { records, holding, served: this.history.served(holding.name) };
    const names = holdings.map((each) => `"${each.name}"`).join(', ') || 'nothing yet';
    throw name === undefined && holdings.length > 1
      ? new HttpError(400, `name a railway; history holds ${names}`)
      : new HttpError(404, `history has no such railway; it holds ${names}`);
  }

  private async read(records: Records): Promise<Holding[]> {
    const holdings = (await records.holdings()).map((holding) => ({
      ...holding,
      timeZone: holding.timeZone || (this.history.served(holding.name)?.railway.timeZone ?? 'UTC'),
    }));
    this.known = { holdings, at: Date.now() };
    return holdings;
  }
}
