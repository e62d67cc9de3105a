import { rm } from 'node:fs/promises';
import { Dialect, type DialectName } from '../connectors/simulator/dialects.ts';
import type { Score } from '../connectors/simulator/score.ts';
import { Simulator, type Scenario } from '../connectors/simulator/simulator.ts';
import type { Stream } from '../infra/stream/stream.ts';
import type { RailwayEvent, TwinOutput } from '../railway/events.ts';
import type { PlanDocument } from '../railway/plan/document.ts';
import { isHold } from '../railway/plan/instructions/pace.ts';
import type { Policy } from '../railway/plan/plan.ts';
import type { Railway } from '../railway/railway.ts';
import type { Instant, Seconds } from '../railway/time.ts';
import type { Brief } from '../twin/settings.ts';
import { Loop, type RunReport } from './loop.ts';
import type { Solver } from './loop/draft.ts';
import { openStream } from './open-stream.ts';

const TICK: Seconds = 10;
const POSITIONS_EVERY: Seconds = 15;
/** From a request for a plan to that plan taking force. */
const LATENCY: Seconds = 10;
/** The trains start this much earlier, so that the twin has met them all, as it would have in a control room. */
const WARM_UP: Seconds = 600;

export interface Trial extends Scenario {
  readonly until: Instant;
  readonly policy: Policy;
  /** The limit of each search. */
  readonly work: number;
  readonly brief?: Brief;
  /** What the trains' reports are written in. */
  readonly feed?: DialectName;
  /** How long each plan waits to be approved. */
  readonly approval?: Seconds;
  /** Takes the place of the `Rescheduler`. */
  readonly solver?: Solver;
  /** A folder of its own for the stream, which replaces any there. */
  readonly data?: string;
}

export interface TrialReport extends Omit<RunReport, 'kpis'> {
  readonly simulated: true;
  readonly policy: Policy;
  readonly seed: number;
  readonly kpis: Score;
  /** The twin's own figures, from what the feed told it. */
  readonly measured: RunReport['kpis'];
  /** How often a plan gave a vehicle work that it could no longer follow. */
  readonly misses: number;
  /** Those that were added or withdrawn by any plan but the first. A plan's holds count as one. */
  readonly changedInstructions: number;
}

/** What one tick brought from the simulator, and from the twin. */
export interface Tick {
  readonly simulator: Simulator;
  readonly events: readonly RailwayEvent[];
  readonly outputs: readonly TwinOutput[];
}

/** The simulator feeds the twin, and drives the plans that the twin adopts. Nothing else passes between them. */
export async function runClosedLoop(
  railway: Railway,
  trial: Trial,
  onTick?: (tick: Tick) => void | Promise<void>,
): Promise<TrialReport> {
  const { start, until, policy, work, seed, brief, solver, approval = 0 } = trial;
  const { feed = 'events' } = trial;
  const positions = trial.positions ?? (feed === 'gtfs-realtime' ? POSITIONS_EVERY : undefined);
  const simulator = new Simulator(railway, { ...trial, positions, start: start - WARM_UP });
  const dialect = feed === 'events' ? undefined : new Dialect(railway, feed);
  const heard: TwinOutput[] = [];
  const loop = await Loop.open(railway, await emptyStream(trial.data), {
    clock: 'caller',
    tick: TICK,
    replan: { policy, work, seed, brief, latency: LATENCY + approval, obeyed: true },
    twin: { approvalTime: approval },
    solver,
    onOutput: (output) => heard.push(output),
  });
  let changedInstructions = 0;
  try {
    await loop.advance(simulator.now);
    while (simulator.now < until) {
      const events = simulator.advance(Math.min(until, simulator.now - (simulator.now % TICK) + TICK));
      if (dialect) for await (const input of dialect.hear(events, simulator.now)) await loop.offer(input);
      else for (const event of events) await loop.receive(event);
      await loop.advance(simulator.now);
      const outputs = heard.splice(0);
      for (const plan of adoptedPlans(outputs)) {
        simulator.follow(dialect?.forDrivers(plan) ?? plan);
        changedInstructions += changedInstructionsIn(plan);
      }
      await onTick?.({ simulator, events, outputs });
    }
    const { kpis: measured, ...report } = await loop.finish();
    const { misses } = simulator;
    return {
      simulated: true,
      policy,
      seed,
      ...report,
      kpis: simulator.score(start),
      measured,
      misses,
      changedInstructions,
    };
  } finally {
    await loop.close();
  }
}

export function adoptedPlans(outputs: readonly TwinOutput[]): PlanDocument[] {
  return outputs.flatMap(({ event }) => (event.type === 'plan.adopted' ? (event.data as PlanDocument) : []));
}

function changedInstructionsIn({ revision }: PlanDocument): number {
  const changed = revision && revision.reason !== 'first' ? [...revision.added, ...revision.withdrawn] : [];
  const others = changed.filter((each) => !isHold(each));
  return others.length + Number(others.length < changed.length);
}

/** The folder is this trial's own, so whatever it holds is of an earlier run of the same. */
async function emptyStream(folder: string | undefined): Promise<Stream> {
  const stream = await openStream(folder);
  if (folder === undefined || (await stream.end('journal')) === 0) return stream;
  await stream.close();
  await rm(folder, { recursive: true });
  return openStream(folder);
}
