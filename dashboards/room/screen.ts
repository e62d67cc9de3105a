import type { Railway } from '../../railway/railway.ts';
import type { Picture } from '../../railway/room/picture.ts';
import type { Layer, Running } from '../../railway/room/running.ts';
import { localDate, type Instant, type Seconds } from '../../railway/time.ts';
import type { Demo, Room, TwinView } from '../api/backend.ts';
import { HttpError } from '../api/http-error.ts';
import type { Frame, Graph, RailwayMap, ShownCorridor } from './frame.ts';
import { graphOf } from './graph.ts';
import { mapOf } from './map.ts';

export const GRAPH_REACH: Seconds = 5400;
/** Drawing is done on the twin's thread. The picture and the graph may each take this share of its time. */
const MOST_LOAD = { live: 0.05, demo: 0.2 };

/** A value that is worked out again only when its key has changed, and then only as often as its cost allows. */
class Kept<Value> {
  private held: { key: string; urgent: string; value: Value; notBefore: number } | undefined;

  private readonly load: number;

  constructor(load: number) {
    this.load = load;
  }

  get(key: string, urgent: string, make: () => Value): Value {
    const { held } = this;
    if (held?.urgent === urgent && (held.key === key || performance.now() < held.notBefore)) return held.value;
    const began = performance.now();
    const value = make();
    this.held = { key, urgent, value, notBefore: began + (performance.now() - began) / this.load };
    return value;
  }
}

interface Drawing {
  readonly now: Instant;
  readonly running: Record<Layer, Running[]>;
  readonly graphs: Map<string, Graph>;
}

/** What one railway's screens show. However many watch, each thing is worked out once. */
export class Screen {
  readonly room: Room;
  private readonly demo: Demo | undefined;
  private drawn: { railway: Railway; date: string; map: RailwayMap; edition: number } | undefined;
  private readonly pictures: Kept<Picture>;
  private readonly drawings: Kept<Drawing>;
  /** What a controller has done is shown at once. */
  private actions = 0;

  constructor(room: Room, demo: Demo | undefined) {
    this.room = room;
    this.demo = demo;
    const load = MOST_LOAD[demo ? 'demo' : 'live'];
    [this.pictures, this.drawings] = [new Kept(load), new Kept(load)];
  }

  acted(): void {
    this.actions++;
  }

  map({ railway, now }: TwinView): RailwayMap {
    const date = localDate(now, railway.timeZone);
    if (this.drawn?.railway !== railway || this.drawn.date !== date) {
      this.drawn = { railway, date, map: mapOf(railway, now), edition: Date.now() };
    }
    return this.drawn.map;
  }

  /** The first, if none is named. */
  corridor(twin: TwinView, id: string | undefined): ShownCorridor {
    const corridor = this.map(twin).corridors.find((each) => id === undefined || each.id === id);
    if (!corridor) throw new HttpError(404, `there is no corridor "${id}"; /api/map lists them`);
    return corridor;
  }

  frame(twin: TwinView): Frame {
    this.map(twin);
    const { clock } = this.room;
    const { edition } = this.drawn!;
    const picture = this.pictures.get(String(twin.version), `${edition} ${this.actions}`, () => twin.picture());
    const behindSeconds =
      clock === 'wall' && picture.now > 0 ? Math.max(0, Math.floor(Date.now() / 1000) - picture.now) : 0;
    return { picture, edition, clock, behindSeconds, demo: this.demo?.state() ?? null };
  }

  graph(twin: TwinView, id: string | undefined): Graph {
    const corridor = this.corridor(twin, id);
    const { picture, edition } = this.frame(twin);
    const plans = [edition, picture.proposal?.request, picture.inForce?.request].join();
    const { now, running, graphs } = this.drawings.get(String(twin.now), plans, () => ({
      now: twin.now,
      running: twin.running(twin.now - GRAPH_REACH, twin.now + GRAPH_REACH),
      graphs: new Map(),
    }));
    if (!graphs.has(corridor.id)) {
      graphs.set(corridor.id, graphOf(twin.railway.network, corridor, running, now - GRAPH_REACH, now + GRAPH_REACH));
    }
    return graphs.get(corridor.id)!;
  }
}
