import { randomUUID } from 'node:crypto';
import type { Stream, StreamView } from '../../infra/stream/stream.ts';
import { ownEvent, type CloudEvent } from '../../railway/events.ts';
import type { Railway } from '../../railway/railway.ts';
import type { Config } from '../config/config.ts';
import type { Setup } from '../loop/checkpoint.ts';
import { buildEdition, type Edition, type EditionDocument } from './edition.ts';

type EditionRef = Pick<Setup, 'edition' | 'hash'>;
export type EditionPublished = CloudEvent<'edition.published', EditionDocument & Pick<Config, 'clock'> & Lineage>;

interface Lineage {
  /** The hashes of the editions before it, latest last. */
  readonly earlier: readonly string[];
}

const EARLIER_KEPT = 100;

/** One railway as this process read it from its files, and as the stream has held it. The stream's latest rules. */
export class Editions {
  own: Edition;
  /** Its files were read again because an operator asked. */
  isReloaded = false;
  private built: { hash: string; railway: Promise<Railway> } | undefined;
  private latestSeen: (EditionRef & Lineage & { loadedAt: number }) | undefined;

  constructor(own: Edition) {
    this.own = own;
  }

  get name(): string {
    return this.own.railway.name;
  }

  /**
   * A standby's files may have been read before the stream's latest, or be left from an earlier edition. So where
   * there can be standbys, only a reload goes back to one.
   */
  async publish(stream: Stream, { clock, kafka }: Pick<Config, 'clock' | 'kafka'>): Promise<EditionRef> {
    const { own } = this;
    const latest = await this.latest(stream);
    const isStale =
      latest && (latest.loadedAt >= own.loadedAt || (kafka && !this.isReloaded && latest.earlier.includes(own.hash)));
    if (latest && (latest.hash === own.hash || isStale)) return { edition: latest.edition, hash: latest.hash };
    const earlier = latest ? [...latest.earlier, latest.hash].slice(-EARLIER_KEPT) : [];
    const data = { ...(await own.pack()), clock, earlier };
    await stream.append({
      editions: [ownEvent('edition.published', randomUUID(), new Date(own.loadedAt).toISOString(), data)],
    });
    return { edition: (latest?.edition ?? -1) + 1, hash: own.hash };
  }

  async current(view: StreamView): Promise<Railway> {
    const latest = await this.latest(view);
    return latest ? this.railwayOf(view, latest) : this.own.railway;
  }

  async latest(view: StreamView): Promise<Editions['latestSeen']> {
    const edition = (await view.end('editions')) - 1;
    if (edition < 0) return undefined;
    if (edition !== this.latestSeen?.edition) {
      const { hash, loadedAt, earlier } = (await editionAt(view, edition)).data;
      this.latestSeen = { edition, hash, loadedAt, earlier };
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
