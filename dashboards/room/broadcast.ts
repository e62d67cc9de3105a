import type { Writable } from 'node:stream';
import { isSameRailway } from '../../railway/railway-name.ts';
import type { Backend, TwinView } from '../api/backend.ts';
import { HttpError } from '../api/http-error.ts';
import type { Graph } from './frame.ts';
import { Screen } from './screen.ts';

const MOST_VIEWERS = 200;
const EVERY_MS = { live: 1000, demo: 200 };
/** A browser that has not taken its last frame by then is cut off. */
const SLOWEST_MS = 30_000;

interface Viewer {
  readonly screen: Screen;
  readonly corridor: string | undefined;
  readonly out: Writable;
  readonly isStillAllowed: () => boolean;
  graph?: Graph;
  sentAt: number;
}

/**
 * Pushes frames as server-sent events. Each frame is whole, so a browser that is behind is sent nothing until it has
 * caught up, and then the latest: no more than one frame is ever held for it.
 */
export class Broadcast {
  private readonly backend: Backend;
  private readonly screens: readonly Screen[];
  private readonly viewers = new Set<Viewer>();
  private readonly encoded = new WeakMap<object, Buffer>();
  private readonly timer: NodeJS.Timeout;
  private isSending = false;

  constructor(backend: Backend) {
    const { rooms = [], demo } = backend;
    this.backend = backend;
    this.screens = rooms.map((room) => new Screen(room, demo));
    this.timer = setInterval(() => void this.send(), demo ? EVERY_MS.demo : EVERY_MS.live).unref();
  }

  screenOf(railway: string | undefined): Screen {
    const { screens } = this;
    const found = screens.find(({ room }) =>
      railway === undefined ? screens.length === 1 : isSameRailway(room.name, railway),
    );
    if (!found)
      throw new HttpError(404, `add ?railway= and one of: ${screens.map(({ room }) => room.name).join(', ')}`);
    return found;
  }

  checkRoom(): void {
    if (this.viewers.size >= MOST_VIEWERS)
      throw new HttpError(503, `at most ${MOST_VIEWERS} screens may watch one process`);
  }

  add(watching: Omit<Viewer, 'sentAt'>): void {
    const viewer = { ...watching, sentAt: Date.now() };
    this.viewers.add(viewer);
    viewer.out.on('close', () => this.viewers.delete(viewer)).on('error', () => undefined);
    viewer.out.write('retry: 1000\n\n');
    void this.sendTo(viewer.screen, [viewer]);
  }

  async send(): Promise<void> {
    if (this.isSending) return;
    this.isSending = true;
    for (const screen of this.screens) {
      const watching = [...this.viewers].filter((viewer) => viewer.screen === screen);
      const isGone = ({ out, sentAt, isStillAllowed }: Viewer): boolean =>
        !isStillAllowed() || (out.writableNeedDrain && Date.now() - sentAt > SLOWEST_MS);
      for (const { out } of watching.filter(isGone)) out.destroy();
      await this.sendTo(
        screen,
        watching.filter(({ out }) => !out.writableNeedDrain && !out.destroyed),
      );
    }
    this.isSending = false;
  }

  close(): void {
    clearInterval(this.timer);
    for (const { out } of this.viewers) {
      if (out.writableNeedDrain) out.destroy();
      else out.end();
    }
    this.viewers.clear();
  }

  private async sendTo(screen: Screen, viewers: readonly Viewer[]): Promise<void> {
    if (viewers.length === 0) return;
    const open = (): Viewer[] => viewers.filter((viewer) => this.viewers.has(viewer));
    try {
      const twin = await screen.room.twin();
      const frame = this.event('frame', screen.frame(twin));
      for (const viewer of open()) {
        this.sendGraph(viewer, twin);
        viewer.out.write(frame);
        viewer.sentAt = Date.now();
      }
    } catch (error) {
      if (!(error instanceof HttpError)) this.backend.onFault(error as Error);
      const fault = this.event('fault', {
        error: error instanceof HttpError ? error.message : 'the screen cannot be drawn',
      });
      for (const { out } of open()) out.write(fault);
    }
  }

  private sendGraph(viewer: Viewer, twin: TwinView): void {
    const { screen, corridor, out } = viewer;
    if (twin.now === 0 || !screen.map(twin).corridors.some(({ id }) => id === corridor)) return;
    const graph = screen.graph(twin, corridor);
    if (graph !== viewer.graph) out.write(this.event('graph', graph));
    viewer.graph = graph;
  }

  private event(name: string, data: object): Buffer {
    if (!this.encoded.has(data))
      this.encoded.set(data, Buffer.from(`event: ${name}\ndata: ${JSON.stringify(data)}\n\n`));
    return this.encoded.get(data)!;
  }
}
