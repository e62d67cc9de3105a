import { HttpError } from '../../dashboards/api/http-error.ts';
import type { StreamView } from '../../infra/stream/stream.ts';
import { Turns } from '../../infra/stream/turns.ts';
import type { JournalEntry } from '../../railway/events.ts';
import { Twin } from '../../twin/twin.ts';
import { twinSettingsOf, type Checkpoint, type Setup } from '../loop/checkpoint.ts';
import type { Followed } from '../room/twin-view.ts';
import type { Editions } from './editions.ts';

/** When it is further behind, the snapshot is the quicker way. */
const MOST_BEHIND = 20_000;

/** A copy of a twin that runs in another process. The twin is a function of its journal, so it need only read that. */
export class Follower {
  private readonly view: StreamView;
  private readonly editions: Editions;
  private readonly turns = new Turns();
  private copy: { twin: Twin; offset: number } | undefined;

  constructor(view: StreamView, editions: Editions) {
    this.view = view;
    this.editions = editions;
  }

  /** It moves only when it is asked to, so it costs nothing while nobody watches. */
  catchUp(): Promise<Followed> {
    return this.turns.take(async () => {
      const { view, editions } = this;
      const isNear = this.copy && (await view.end('journal')) - this.copy.offset <= MOST_BEHIND;
      const copy = isNear ? this.copy! : await this.fromSnapshot();
      this.copy = undefined;
      for await (const { offset, event } of view.read('journal', copy.offset)) {
        if (offset !== copy.offset)
          throw new HttpError(503, 'the journal has been trimmed; starting again from the snapshot');
        if (event.type === 'twin.configured') {
          copy.twin.reconfigure(
            await editions.railwayOf(view, event.data as Setup),
            twinSettingsOf(event.data as Setup),
          );
        }
        copy.twin.apply(event as JournalEntry, copy.offset++);
      }
      return (this.copy = copy);
    });
  }

  private async fromSnapshot(): Promise<{ twin: Twin; offset: number }> {
    const { view, editions } = this;
    const checkpoint = (await view.latestSnapshot())?.data as Checkpoint | undefined;
    if (!checkpoint) throw new HttpError(503, 'the twin has not started');
    const { setup, twin, ends } = checkpoint;
    const railway = setup ? await editions.railwayOf(view, setup) : editions.own.railway;
    return { twin: new Twin(railway, twinSettingsOf(setup), twin), offset: ends.journal };
  }
}
