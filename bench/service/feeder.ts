import { setTimeout as sleep } from 'node:timers/promises';
import { Simulator } from '../../connectors/simulator/simulator.ts';
import type { RailwayEvent } from '../../railway/events.ts';
import { incidentFrom } from '../../railway/incident-from.ts';
import type { Railway } from '../../railway/railway.ts';
import { formatInstant, type Instant, type Seconds } from '../../railway/time.ts';
import type { Served } from '../rig/served.ts';

/** A blockage of ten minutes at each of these times, a stretch further along the network each time. */
export function simulatorFor(railway: Railway, start: Instant, seed: number, blockedAt: readonly Instant[]): Simulator {
  const { places, sections } = railway.network;
  const incidents = blockedAt.map((time, n) => {
    const [from, to] = sections[(seed + 7 * n + 3) % sections.length]!.between;
    const between: [string, string] = [places[from]!.id, places[to]!.id];
    const start = formatInstant(time, railway.timeZone);
    return incidentFrom(railway, { kind: 'blockage', between, tracks: 'all', start, duration: '10m' }, `blockage-${n}`);
  });
  return new Simulator(railway, { start, seed, incidents });
}

/** Sends as a careful feed does: each batch again and again, until it is acknowledged. */
export class Feeder {
  readonly acknowledged = new Set<string>();
  /** Answers that were not a success, by their status. */
  readonly refusals = new Map<number, number>();
  /** That of the last event to be acknowledged. */
  lastTime = '';
  private readonly simulator: Simulator;
  private readonly step: Seconds;
  private batch: readonly RailwayEvent[] = [];

  constructor(simulator: Simulator, step: Seconds) {
    this.simulator = simulator;
    this.step = step;
  }

  get now(): Instant {
    return this.simulator.now;
  }

  /** Says whether it was acknowledged. */
  async send(served: Served): Promise<boolean> {
    if (this.batch.length === 0) this.batch = this.simulator.advance(this.now + this.step);
    const response = await served.post(this.batch).catch(() => undefined);
    await response?.body?.cancel().catch(() => undefined);
    if (response && !response.ok) this.refusals.set(response.status, (this.refusals.get(response.status) ?? 0) + 1);
    if (!response?.ok) return false;
    for (const { id } of this.batch) this.acknowledged.add(id);
    this.lastTime = this.batch.at(-1)?.time ?? this.lastTime;
    this.batch = [];
    return true;
  }

  async during(served: Served, period: Promise<unknown>, everyMs: number): Promise<void> {
    const state = { isOver: false };
    const sending = async (): Promise<void> => {
      for (; !state.isOver; await sleep(everyMs)) await this.send(served);
    };
    await Promise.all([sending(), period.finally(() => (state.isOver = true))]);
  }
}
