import { randomUUID } from 'node:crypto';
import { setTimeout } from 'node:timers/promises';
import { Simulator } from '../../connectors/simulator/simulator.ts';
import type { Demo, Room, TwinView } from '../../dashboards/api/backend.ts';
import type { DemoChange, DemoState } from '../../dashboards/room/frame.ts';
import type { Stream } from '../../infra/stream/stream.ts';
import { ownEvent, type TwinOutput } from '../../railway/events.ts';
import { incidentFrom } from '../../railway/incident-from.ts';
import type { IncidentReport } from '../../railway/incident-report.ts';
import type { Blockage } from '../../railway/incident.ts';
import type { PlanDocument } from '../../railway/plan/document.ts';
import type { Railway } from '../../railway/railway.ts';
import type { SignedAction } from '../../railway/room/actions.ts';
import type { TakenAction } from '../../railway/room/picture.ts';
import type { Instant, Seconds } from '../../railway/time.ts';
import type { SearchOptions } from '../../rescheduler/request.ts';
import { USUAL_BRIEF } from '../../twin/settings.ts';
import { APPROVAL_TIME } from '../config/config.ts';
import { answer } from '../loop/answer.ts';
import { DraftingOffice } from '../loop/drafting-office.ts';
import { servedSubject } from '../loop/checkpoint.ts';
import { Journal } from '../loop/journal.ts';
import { viewOf } from '../room/twin-view.ts';
import { WhatIfs } from '../room/what-if.ts';
import { limitOf, type Scene } from './scene.ts';

const STEP_MS = 50;
const FLUSH_EVERY_MS = 1000;
const TICK: Seconds = 10;
const POSITIONS_EVERY: Seconds = 20;
/** The trains start this much earlier, so that the twin has met them all and the graph has a past. */
const WARM_UP: Seconds = 1200;
/** A plan takes no longer than this to come, by the simulated clock, however slow the machine is. */
const LATENCY: Seconds = 10;
/** Once the first incident is over there is no hurry, unless somebody has chosen a speed. */
const AFTERWARDS = 10;

export interface DemoSettings {
  readonly seed: number;
  readonly speed: number;
  readonly plans: NonNullable<DemoChange['plans']>;
  readonly search: SearchOptions;
  readonly onOutput?: (output: TwinOutput) => void;
}

/** The closed loop in step with the wall clock, for people to watch and to work. It starts when the first one looks. */
export class LiveDemo implements Room, Demo {
  readonly name: string;
  readonly clock = 'simulated';
  private readonly railway: Railway;
  private readonly scene: Scene;
  private readonly settings: DemoSettings;
  private readonly simulator: Simulator;
  private readonly office = new DraftingOffice();
  private readonly whatIfs = new WhatIfs();
  private readonly note: string | null;
  private journal!: Journal;
  private hidden: Blockage[];
  private speed: number;
  private isSpeedChosen = false;
  private isWatched = false;
  private solving: Promise<void> | undefined;

  private constructor(railway: Railway, scene: Scene, settings: DemoSettings) {
    this.name = railway.name;
    this.railway = railway;
    this.scene = scene;
    this.settings = settings;
    this.speed = settings.speed;
    this.hidden = [scene.blockage];
    this.note = limitOf(railway, scene);
    const scenario = {
      incidents: this.hidden,
      seed: settings.seed,
      positions: POSITIONS_EVERY,
      counts: 'trains' as const,
    };
    this.simulator = new Simulator(railway, { ...scenario, start: scene.start - WARM_UP });
  }

  static async open(railway: Railway, scene: Scene, stream: Stream, settings: DemoSettings): Promise<LiveDemo> {
    const demo = new LiveDemo(railway, scene, settings);
    [demo.journal] = await Journal.open(railway, stream, {
      subject: servedSubject(railway.name, 'simulated'),
      clock: 'caller',
      tick: TICK,
      twin: {},
      railwayOf: () => Promise.resolve(railway),
      onOutput: (output) => demo.hear(output),
    });
    await demo.change({ plans: settings.plans });
    demo.tickUntil(demo.simulator.now);
    while (demo.simulator.now < scene.start) demo.step(scene.start);
    return demo;
  }

  async run(stop: AbortSignal): Promise<void> {
    const { simulator, journal } = this;
    let [due, last, flushedAt] = [simulator.now, performance.now(), 0];
    try {
      for (; !stop.aborted; await setTimeout(STEP_MS)) {
        const began = performance.now();
        // A machine that cannot keep up runs slower, and does not race afterwards.
        due = Math.min(due, simulator.now + 1) + (this.pace() * (began - last)) / 1000;
        last = began;
        while (simulator.now + 1 <= due && this.pace() > 0 && performance.now() - began < 2 * STEP_MS) {
          const pace = this.pace();
          this.step(Math.floor(due));
          if (this.pace() < pace) break;
        }
        if (journal.unanswered.length > 0) this.solving ??= this.solve(stop).finally(() => (this.solving = undefined));
        if (began - flushedAt < FLUSH_EVERY_MS || journal.unflushed === 0) continue;
        flushedAt = began;
        await journal.flush();
      }
    } finally {
      await Promise.all([this.solving, this.whatIfs.close()]);
      await Promise.all([this.office.close(), journal.flush()]);
    }
  }

  twin(): Promise<TwinView> {
    this.isWatched = true;
    return Promise.resolve(viewOf(this.journal));
  }

  act(action: SignedAction): Promise<TakenAction | null> {
    const { journal, simulator } = this;
    const id = randomUUID();
    journal.enter(ownEvent('action.taken', id, journal.time, action));
    simulator.hold(journal.twin.holds);
    return Promise.resolve(journal.twin.outcomeOf(id) ?? null);
  }

  whatIf(report: Partial<IncidentReport>): ReturnType<Room['whatIf']> {
    return this.whatIfs.plan(this.journal.twin, report, this.settings.search);
  }

  state(): DemoState {
    const { places, tracks } = this.railway.network;
    const hidden = this.hidden
      .filter(({ start, end }) => start <= this.simulator.now && this.simulator.now < end)
      .map(({ between, start, end }) => ({
        place: between.map((place) => places[place]!.name).join(' – '),
        start,
        end,
      }));
    const { speed, note } = this;
    return { speed, pace: this.pace(), note, track: tracks[this.scene.blockage.tracks[0]!]!.id, hidden };
  }

  async change({ speed, plans }: DemoChange): Promise<void> {
    if (speed !== undefined) [this.speed, this.isSpeedChosen] = [speed, true];
    if (plans === undefined) return;
    const approval = plans === 'approval';
    const following = { replan: true, obeyed: true, approval, approvalTime: approval ? APPROVAL_TIME : 0 };
    await this.journal.configure({ ...following, edition: 0, hash: '', brief: USUAL_BRIEF });
  }

  strike({ duration = '20m', ...where }: Partial<IncidentReport>): void {
    const { railway, simulator, journal } = this;
    const blockage = incidentFrom(railway, { ...where, kind: 'blockage', start: journal.time, duration }, randomUUID());
    this.hidden = [...this.hidden.filter(({ end }) => end > simulator.now), blockage];
    simulator.strike(blockage);
  }

  /** It keeps to real time while a proposal waits to be read. */
  private pace(): number {
    const { journal, speed } = this;
    const [request] = journal.unanswered;
    if (!this.isWatched || (request && journal.now >= request.askedAt + LATENCY)) return 0;
    if (request) return Math.min(speed, LATENCY / 2);
    return journal.twin.isProposing ? Math.min(speed, 1) : speed;
  }

  private step(until: Instant): void {
    const { simulator, journal } = this;
    for (const event of simulator.advance(Math.min(until, simulator.now - (simulator.now % TICK) + TICK))) {
      for (const decision of journal.intake.offer({ text: JSON.stringify(event), event })) journal.act(decision);
    }
    this.tickUntil(simulator.now);
  }

  private tickUntil(time: Instant): void {
    for (const decision of this.journal.intake.advance(time)) this.journal.act(decision);
  }

  private async solve(signal: AbortSignal): Promise<void> {
    const { journal, railway, settings } = this;
    const { draft } = this.office;
    const search = { ...settings.search, signal };
    const withAlternative = journal.setup?.approval;
    const entry = await answer(journal.unanswered[0]!.data, journal.time, { railway, draft, search, withAlternative });
    if (!signal.aborted) journal.enter({ ...entry, time: journal.time });
  }

  private hear(output: TwinOutput): void {
    const { type, data } = output.event;
    if (type === 'plan.adopted') this.simulator.follow(data as PlanDocument);
    const isOver = type === 'incident.closed' && this.journal.twin.picture().incidents.length === 0;
    if (isOver && !this.isSpeedChosen) this.speed = Math.min(this.speed, AFTERWARDS);
    this.settings.onOutput?.(output);
  }
}
