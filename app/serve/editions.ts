import { randomUUID } from 'node:crypto';
import type { Stream, StreamView } from '../../infra/stream/stream.ts';
import { ownEvent, type CloudEvent } from '../../railway/events.ts';
import type { Railway } from '../../railway/railway.ts';
import type { Config } from '../config/config.ts';
import type { Setup } from '../loop/checkpoint.ts';
import { buildEdition, type Edition, type EditionDocument } from './edition.ts';

type EditionRef = Pick<Setup, 'edition' | 'hash'>;
export type EditionPublished = CloudEvent<'edition.published', EditionDocument & Pick<Config, 'clock'>>;

/** One railway as this process read it from its files, and as the stream has held it. The stream's latest rules. */
export class Editions {
  own: Edition;
  private built: { hash: string; railway: Promise<Railway> } | undefined;
  private latestSeen: (EditionRef & { loadedAt: number }) | undefined;

  constructor(own: Edition) {
    this.own = own;
  }

  get name(): string {
    return this.own.railway.name;
  }

  /** Files that were read before the stream's latest, as a standby's may have been, do not replace it. */
  async publish(stream: Stream, clock: Config['clock']): Promise<EditionRef> {
    const { own } = this;
    const latest = await this.latest(stream);
    if (latest && (latest.hash === own.hash || latest.loadedAt >= own.loadedAt)) {
      return { edition: latest.edition, hash: latest.hash };
    }
    const time = new Date(own.loadedAt).toISOString();
    await stream.append({
      editions: [ownEvent('edition.published', randomUUID(), time, { ...(await own.pack()), clock })],
    });
    return { edition: (latest?.edition ?? -1) + 1, hash: own.hash };
  }

  async latest(view: StreamView): Promise<Editions['latestSeen']> {
    const edition = (await view.end('editions')) - 1;
    if (edition < 0) return undefined;
    if (edition !== this.latestSeen?.edition) {
      const { hash, loadedAt } = (await editionAt(view, edition)).data;
      this.latestSeen = { edition, hash, loadedAt };
    }
    return this.latestSeen;
  }

  async railwayOf(view: StreamView, { edition, hash }: EditionRef): Promise<Railway> {
    if (hash === this.own.hash) return this.own.railway;
    if (hash !== this.built?.hash) {
      this.built = { hash, railway: editionAt(view, edition).then(({ data }) => buildEdition(data)) };
    }
    try {
      return await this.built.railway;
    } catch (error) {
      this.built = undefined;
      throw error;
    }
  }
}

export async function editionAt(view: StreamView, wanted: number): Promise<EditionPublished> {
  for await (const { offset, event } of view.read('editions', wanted))
    if (offset === wanted) return event as EditionPublished;
  throw new Error(`edition ${wanted} of the railway is no longer on the stream`);
}
