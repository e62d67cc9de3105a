import { randomUUID } from 'node:crypto';
import { setTimeout } from 'node:timers/promises';
import type { Room, TwinView } from '../../dashboards/api/backend.ts';
import { HttpError } from '../../dashboards/api/http-error.ts';
import { ownEvent } from '../../railway/events.ts';
import type { SignedAction } from '../../railway/room/actions.ts';
import type { TakenAction } from '../../railway/room/picture.ts';
import type { Config } from '../config/config.ts';
import { viewOf, type Followed } from '../room/twin-view.ts';
import type { WhatIfs } from '../room/what-if.ts';
import { Follower } from './follower.ts';
import type { Workplace } from './workplace.ts';

const POLL_MS = 50;
const OUTCOME_WITHIN_MS = 10_000;

interface Watched extends Followed {
  /** How far its journal is on the stream. A copy has none, since it knows only what is there. */
  readonly stored?: number;
}

interface Surroundings {
  readonly reached: () => Workplace;
  /** The railway's twin, while it runs in this process. */
  readonly local: () => Watched | undefined;
  readonly whatIfs: WhatIfs;
}

/** The control room of one railway of `serve`, wherever its twin runs. */
export class LiveRoom implements Room {
  readonly name: string;
  readonly clock: Config['clock'];
  private readonly number: number;
  private readonly around: Surroundings;
  private follower: Follower | undefined;

  constructor(name: string, number: number, clock: Config['clock'], around: Surroundings) {
    this.name = name;
    this.number = number;
    this.clock = clock;
    this.around = around;
  }

  async twin(): Promise<TwinView> {
    return viewOf(await this.followed());
  }

  /** By the mailbox for answers, which no feed can write to and which has no backlog. */
  async act(action: SignedAction): Promise<TakenAction | null> {
    const event = ownEvent('action.taken', randomUUID(), new Date().toISOString(), action);
    const { hub } = this.around.reached();
    await hub.post('answers', this.number, [{ text: JSON.stringify(event) }]).catch((error: Error) => {
      throw new HttpError(503, `the action may not be stored; look before you try it again: ${error.message}`);
    });
    return this.storedOutcomeOf(event.id);
  }

  async whatIf(report: Parameters<Room['whatIf']>[0]): ReturnType<Room['whatIf']> {
    const { whatIfs, reached } = this.around;
    return whatIfs.plan((await this.followed()).twin, report, reached().config.planning.search);
  }

  /** Whoever hears that a plan is approved may fetch it at once, and plans are read from the stream. */
  private async storedOutcomeOf(action: string): Promise<TakenAction | null> {
    let takenBy = Infinity;
    for (const until = Date.now() + OUTCOME_WITHIN_MS; Date.now() < until; await setTimeout(POLL_MS)) {
      const watched = await this.followed().catch(() => undefined);
      const taken = watched?.twin.outcomeOf(action);
      if (!watched || !taken) continue;
      takenBy = Math.min(takenBy, watched.offset);
      const { stored } = watched;
      if (stored === undefined || (stored >= takenBy && (await this.readableEnd()) >= takenBy)) return taken;
    }
    return null;
  }

  /** On Kafka, readers see a write a little after it is stored. */
  private readableEnd(): Promise<number> {
    const { hub } = this.around.reached();
    return hub
      .view(this.number)
      .end('journal')
      .catch(() => 0);
  }

  private async followed(): Promise<Watched> {
    const { local, reached } = this.around;
    const [own, { hub, railways, config }] = [local(), reached()];
    if (own) this.follower = undefined;
    if (own) return own;
    if (!config.kafka) throw new HttpError(503, 'the twin is starting');
    this.follower ??= new Follower(hub.view(this.number), railways[this.number]!);
    return this.follower.catchUp().catch((error: Error) => {
      throw error instanceof HttpError ? error : new HttpError(503, `the journal cannot be read: ${error.message}`);
    });
  }
}
