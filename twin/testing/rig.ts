import { Simulator, type Scenario } from '../../connectors/simulator/simulator.ts';
import { clockTicked, ownEvent, type JournalEntry, type PlanRequested, type TwinOutput } from '../../railway/events.ts';
import { planDocument, type PlanDocument } from '../../railway/plan/document.ts';
import { problemOf } from '../../railway/plan/problem.ts';
import { readSituationDocument } from '../../railway/plan/situation-document.ts';
import type { Situation } from '../../railway/plan/situation.ts';
import type { Railway } from '../../railway/railway.ts';
import type { Action } from '../../railway/room/actions.ts';
import { at } from '../../railway/testing/lines.ts';
import { formatInstant, type Instant } from '../../railway/time.ts';
import { tripOf } from '../../railway/timetable/extra-trips.ts';
import { Solving } from '../../rescheduler/solve.ts';
import type { TwinSettings } from '../settings.ts';
import { Twin } from '../twin.ts';

const TICK = 10;

/** A twin with a journal and a clock, to be fed by hand or by the simulator. Times are on the test day: `08:00`. */
export class Rig {
  readonly railway: Railway;
  readonly twin: Twin;
  readonly journal: JournalEntry[] = [];
  readonly outputs: TwinOutput[] = [];
  now: Instant;
  simulator: Simulator | undefined;
  private answered = 0;

  constructor(railway: Railway, start: string, settings: Partial<TwinSettings> = {}) {
    this.railway = railway;
    this.twin = new Twin(railway, settings);
    this.now = at(start);
    this.apply(clockTicked(this.format(this.now)));
  }

  apply(entry: JournalEntry): TwinOutput[] {
    const outputs = this.twin.apply(entry, this.journal.length);
    this.journal.push(entry);
    this.outputs.push(...outputs);
    for (const { event } of outputs)
      if (event.type === 'plan.adopted') this.simulator?.follow(event.data as PlanDocument);
    return outputs;
  }

  /** Moves the clock on, with nothing reported. */
  wait(until: string | Instant): void {
    const time = typeof until === 'string' ? at(until) : until;
    while (this.now + TICK <= time) this.apply(clockTicked(this.format((this.now += TICK))));
  }

  send(clock: string | Instant, type: string, data: object, source = 'test'): TwinOutput[] {
    this.wait(clock);
    const time = this.format(typeof clock === 'string' ? at(clock) : clock);
    return this.apply({ ...ownEvent(type, `e${this.journal.length}`, time, data), source } as JournalEntry);
  }

  /** Gives the refusal, or null. */
  act(action: Action, author = 'controller'): string | null {
    const id = `action-${this.journal.length}`;
    this.apply(ownEvent('action.taken', id, this.format(this.now), { ...action, author }));
    this.simulator?.hold(this.twin.holds);
    return this.twin.outcomeOf(id)!.refusal;
  }

  simulate(scenario: Partial<Scenario> = {}): this {
    this.simulator = new Simulator(this.railway, { start: this.now, incidents: [], seed: 1, ...scenario });
    return this;
  }

  /** Runs the simulator. Requests are answered `latency` seconds after they are made, or never. */
  run(until: string | Instant, options: { latency?: number; heard?: (entry: JournalEntry) => boolean } = {}): this {
    const { latency = Infinity, heard = () => true } = options;
    while (this.now < (typeof until === 'string' ? at(until) : until)) {
      for (const event of this.simulator!.advance(this.now + TICK)) if (heard(event)) this.apply(event);
      this.wait(this.now + TICK);
      const request = this.requests[this.answered];
      if (request && Date.parse(request.time) / 1000 + latency <= this.now) this.answer(this.solve(this.answered++));
    }
    return this;
  }

  get requests(): PlanRequested[] {
    return this.outputs.filter(({ topic }) => topic === 'requests').map(({ event }) => event as PlanRequested);
  }

  situation(request = -1): Situation {
    return readSituationDocument(this.railway, this.requests.at(request)!.data.situation);
  }

  /** By the dispatcher's rules, which need no thread. */
  solve(request = -1, policy: 'contingency' | 'hold' = 'contingency'): { request: string; plan: PlanDocument } {
    const problem = problemOf(this.railway, this.situation(request));
    const solving = new Solving(problem);
    const provenance = {
      policy,
      hold: solving.hold(),
      bound: null,
      firstPlanSeconds: 0,
      seconds: 0,
    } as const;
    return {
      request: this.requests.at(request)!.data.request,
      plan: planDocument(problem, solving[policy](), provenance),
    };
  }

  answer(solved = this.solve()): TwinOutput[] {
    return this.apply(ownEvent('plan.solved', `answer-${solved.request}`, this.format(this.now), solved));
  }

  data<Data>(type: string): Data[] {
    return this.outputs.filter(({ event }) => event.type === type).map(({ event }) => event.data as Data);
  }

  /** Like `08:03:10 suspected`, for each output whose type starts with `incident.` or `plan.`. */
  story(subject: 'incident' | 'plan'): string[] {
    const events = this.outputs.map(({ event }) => event).filter(({ type }) => type.startsWith(`${subject}.`));
    return events.map(({ time, type }) => `${time.slice(11, 19)} ${type.slice(subject.length + 1)}`);
  }

  /** Like `A0800 to D` or `A0800 at D`. */
  whereIs(name: string): string | null {
    const fix = new Map(this.twin.snapshot().state.trains).get(name)?.fix;
    if (!fix) return null;
    const trip = tripOf(this.railway, fix.trip)!;
    const place = this.railway.network.places[trip.calls[fix.call]!.place]!;
    return `${trip.id} ${fix.arrived === null ? 'to' : 'at'} ${place.id}`;
  }

  private format(time: Instant): string {
    return formatInstant(time, this.railway.timeZone);
  }
}

/** A point so many kilometres east and north of the first station of a test line. */
export function km(east: number, north = 0): { lat: number; lon: number } {
  return { lat: 48 + north / 111.195, lon: 16 + east / 74.404 };
}
