import { createHash } from 'node:crypto';
import { isDeepStrictEqual } from 'node:util';
import type { IntakeSnapshot } from '../../connectors/intake/intake.ts';
import { endsOf, type Ends, type Stream } from '../../infra/stream/stream.ts';
import { ownEvent, OUTPUT_TOPICS, TOPICS, type PlanRequested } from '../../railway/events.ts';
import { InputError } from '../../railway/input-error.ts';
import type { Railway } from '../../railway/railway.ts';
import { METRO_RULES, type Rules } from '../../railway/rules.ts';
import type { Instant } from '../../railway/time.ts';
import { USUAL_BRIEF, type TwinSettings } from '../../twin/settings.ts';
import type { TwinSnapshot } from '../../twin/snapshot.ts';
import type { ReplanSettings } from './answer.ts';

const FORMAT = 2;

/** Some stored journals were written before these rules existed, and must still open. */
const LATER_RULES: readonly (keyof Rules)[] = ['runExtensionShare', 'waitAtPasses', 'headwayOnExit', 'splitTrips'];

/** What a journal was written for. Under anything else it would replay to another state. */
export interface Subject {
  readonly railway: string;
  readonly layout: string;
  readonly replan: boolean;
  readonly obeyed: boolean;
  /** Left out for the usual weights and settings. */
  readonly brief?: string;
  /** Of a service, whose journal names its own layouts and settings as they change. */
  readonly clock?: string;
}

/** The data of `twin.configured`. */
export interface Setup
  extends Pick<TwinSettings, 'replan' | 'obeyed' | 'brief'>, Partial<Pick<TwinSettings, 'approval' | 'approvalTime'>> {
  /** The railway, by its offset on `editions` and its hash. */
  readonly edition: number;
  readonly hash: string;
}

export function twinSettingsOf(setup: Setup | undefined): Partial<TwinSettings> {
  if (!setup) return {};
  const { replan, obeyed, brief, approval = false, approvalTime = 0 } = setup;
  return { replan, obeyed, brief, approval, approvalTime };
}

export interface Unanswered {
  readonly data: PlanRequested['data'];
  readonly askedAt: Instant;
}

export interface LoopState {
  readonly subject: Subject;
  readonly twin: TwinSnapshot;
  readonly intake: IntakeSnapshot;
  readonly unanswered: readonly Unanswered[];
  readonly setup?: Setup;
  /** What else the journal's writer needs in order to carry on. */
  readonly place?: object;
}

export interface Checkpoint extends LoopState {
  readonly format: number;
  readonly ends: Ends;
}

export function subjectOf({ name, network, rules, timetable }: Railway, replan: ReplanSettings | null): Subject {
  const layout = hashOf([network, hashedRules(rules), timetable.dates]);
  const brief = replan?.brief && !isDeepStrictEqual(replan.brief, USUAL_BRIEF) && { brief: hashOf(replan.brief) };
  return { railway: name, layout, replan: replan !== null, obeyed: replan?.obeyed ?? true, ...brief };
}

export function servedSubject(railway: string, clock: string): Subject {
  return { railway, layout: 'editions', replan: true, obeyed: true, clock };
}

function hashOf(value: unknown): string {
  return createHash('sha256').update(JSON.stringify(value)).digest('hex');
}

function hashedRules(rules: Rules): Partial<Rules> {
  const unused = new Set<string>(LATER_RULES.filter((rule) => rules[rule] === METRO_RULES[rule]));
  return Object.fromEntries(Object.entries(rules).filter(([rule]) => !unused.has(rule)));
}

/** All that led to the state must be on the stream already. */
export async function saveCheckpoint(stream: Stream, state: LoopState, time: string): Promise<void> {
  const ends = await endsOf(stream);
  const checkpoint: Checkpoint = { format: FORMAT, ends, ...state };
  await stream.saveSnapshot(ownEvent('snapshot.taken', `snapshot-${ends.journal}`, time, checkpoint));
}

export async function loadCheckpoint(stream: Stream, subject: Subject): Promise<Checkpoint | undefined> {
  const checkpoint = (await stream.latestSnapshot())?.data as Checkpoint | undefined;
  if (!checkpoint) return undefined;
  if (checkpoint.format > FORMAT) {
    throw new InputError(
      `a newer Turnback wrote this snapshot in format ${checkpoint.format}; this one reads ${FORMAT}`,
    );
  }
  const difference = differenceOf(checkpoint.subject, subject);
  if (difference) throw new InputError(`the stored journal was written ${difference}; use another data folder`);
  const ends = { ...checkpoint.ends };
  for (const topic of TOPICS) {
    // Format 1 had fewer topics.
    ends[topic] ??= 0;
    if ((await stream.end(topic)) < ends[topic]) {
      throw new InputError(
        `the ${topic} topic has lost records since the snapshot; delete the snapshot to rebuild from what is left`,
      );
    }
  }
  return { ...checkpoint, ends };
}

function differenceOf(stored: Subject, wanted: Subject): string | null {
  if (stored.railway !== wanted.railway) return `for ${stored.railway}, not ${wanted.railway}`;
  if (stored.clock !== wanted.clock)
    return stored.clock ? `by serve with --clock ${stored.clock}` : 'by replay or simulate';
  if (stored.layout !== wanted.layout) return `for another layout or timetable of ${stored.railway}`;
  if (stored.replan !== wanted.replan) return stored.replan ? 'with replanning' : 'without replanning';
  if (stored.obeyed !== wanted.obeyed)
    return `for trains that ${stored.obeyed ? 'followed' : 'did not follow'} its plans`;
  if (stored.brief !== wanted.brief) return 'for plans with other weights, measures, pins or limits';
  return null;
}

/** The outputs stored since the checkpoint, as `topic id`. Replaying the journal makes them again. */
export async function publishedSince(stream: Stream, checkpoint: Checkpoint | undefined): Promise<Set<string>> {
  const published = new Set<string>();
  for (const topic of OUTPUT_TOPICS) {
    for await (const { event } of stream.read(topic, checkpoint?.ends[topic])) published.add(`${topic} ${event.id}`);
  }
  return published;
}
