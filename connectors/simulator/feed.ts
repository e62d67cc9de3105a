import type { EventOf, RailwayEvent } from '../../railway/events.ts';
import type { Railway } from '../../railway/railway.ts';
import { formatInstant, type Instant, type Seconds } from '../../railway/time.ts';
import { randomFor } from './noise.ts';
import type { Declaration } from './operator.ts';
import { progressOf, type Move, type Train } from './train.ts';

/** What goes wrong between a train and the twin. */
export interface FeedFaults {
  /** The share of reports that are lost. */
  readonly drop?: number;
  /** The share that come twice. */
  readonly repeat?: number;
  /** Each report is held up by as much as this, so they also come out of order. */
  readonly delay?: Seconds;
}

type Report = Omit<
  EventOf<'train.arrived' | 'train.departed' | 'train.positioned' | 'passengers.counted'>,
  'specversion' | 'id' | 'source' | 'time'
>;

/** Turns the truth into what a real feed would say of it, and no more. */
export class Feed {
  private pending: { readonly event: RailwayEvent; readonly due: Instant }[] = [];
  private lastTime: Instant = -Infinity;
  private readonly sentThisSecond = new Map<string, number>();
  private readonly railway: Railway;
  private readonly faults: FeedFaults;
  private readonly seed: number;

  constructor(railway: Railway, faults: FeedFaults, seed: number) {
    this.railway = railway;
    this.faults = faults;
    this.seed = seed;
  }

  reportMove({ kind, time, train, step, platform, atStop }: Move): void {
    if ((kind !== 'arrived' && kind !== 'departed') || !atStop) return;
    const { places, platforms, tracks } = this.railway.network;
    this.send(time, {
      type: `train.${kind}`,
      data: {
        train,
        station: places[kind === 'arrived' ? step.to : step.from]!.id,
        ...(step.serves && { trip: step.serves.trip.id }),
        ...(platform !== null && { platform: platforms[platform]!.id }),
        track: tracks[step.track]!.id,
      },
    });
  }

  /** By coordinates where the railway has them. A stabled train is switched off. */
  reportPosition(train: Train, now: Instant, form?: 'by section'): void {
    const { last } = train;
    if (!last || train.state === 'stabled') return;
    const { places, tracks } = this.railway.network;
    const [from, to] = [places[last.from]!, places[last.to]!];
    const fraction = progressOf(train, now);
    const between = (start: number, end: number): number => Number((start + (end - start) * fraction).toFixed(6));
    const where =
      from.position && to.position && !form
        ? { lat: between(from.position.lat, to.position.lat), lon: between(from.position.lon, to.position.lon) }
        : { from: from.id, to: to.id, fraction: between(0, 1) };
    const trip = last.serves && { trip: last.serves.trip.id };
    this.send(now, {
      type: 'train.positioned',
      data: { train: train.id, ...where, ...trip, track: tracks[last.track]!.id },
    });
  }

  reportCount(now: Instant, data: EventOf<'passengers.counted'>['data']): void {
    this.send(now, { type: 'passengers.counted', data });
  }

  /** The control room's own word is never lost or held up. */
  declare(declarations: readonly Declaration[]): void {
    this.pending.push(...declarations);
  }

  /** The reports that reach the twin before `until`, in the order in which they do. */
  deliver(until: Instant): RailwayEvent[] {
    const delivered = this.pending.filter(({ due }) => due < until).sort((a, b) => a.due - b.due);
    this.pending = this.pending.filter(({ due }) => due >= until);
    return delivered.map(({ event }) => event);
  }

  private send(time: Instant, report: Report): void {
    const { drop = 0, repeat = 0, delay = 0 } = this.faults;
    const id = this.nextId(report.data.train ?? `at-${String(report.data.station)}`, time);
    const envelope = { specversion: '1.0', id, source: 'simulator', time: formatInstant(time, this.railway.timeZone) };
    const event = { ...envelope, ...report } as RailwayEvent;
    const random = randomFor(this.seed, `report ${id}`);
    if (random.next() < drop) return;
    const copies = random.next() < repeat ? 2 : 1;
    for (let copy = 0; copy < copies; copy++) this.pending.push({ event, due: time + random.below(delay + 1) });
  }

  private nextId(train: string, time: Instant): string {
    if (time !== this.lastTime) this.sentThisSecond.clear();
    this.lastTime = time;
    const count = (this.sentThisSecond.get(train) ?? 0) + 1;
    this.sentThisSecond.set(train, count);
    return `${time}-${train}-${count}`;
  }
}
