import { TOPICS, type CloudEvent, type Topic } from '../../railway/events.ts';
import { InputError } from '../../railway/input-error.ts';

export const DEFAULT_PREFIX = 'turnback';

export interface StoredEvent {
  /** Its position among the railway's events on its topic, counting from 0. */
  readonly offset: number;
  readonly event: CloudEvent;
}

export type Batches = Partial<Record<Topic, readonly CloudEvent[]>>;

/** One railway's ordered topics, for any number of readers. */
export interface StreamView {
  /** The offset that the next event will have. */
  end(topic: Topic): Promise<number>;
  /** From an offset, or the oldest event that is left if that is later, to the topic's present end. */
  read(topic: Topic, from?: number): AsyncIterable<StoredEvent>;
  latestSnapshot(): Promise<CloudEvent | null>;
}

/** The same, for their one writer. `testing/stream-contract.ts` says what a back end must do. */
export interface Stream extends StreamView {
  /** Durable once this resolves, in the order of the calls. No other topic's batch is stored without the journal's. */
  append(batches: Batches): Promise<void>;
  /** Replaces the last snapshot, whole or not at all. */
  saveSnapshot(snapshot: CloudEvent): Promise<void>;
  /** Lets go of the events before an offset. Some may stay, and the last always does. */
  trim(topic: Topic, before: number): Promise<void>;
  close(): Promise<void>;
}

export type Ends = Readonly<Record<Topic, number>>;

export async function endsOf(view: StreamView): Promise<Ends> {
  return Object.fromEntries(await Promise.all(TOPICS.map(async (topic) => [topic, await view.end(topic)]))) as Ends;
}

export async function lastOn(view: StreamView, topic: Topic): Promise<StoredEvent | null> {
  const end = await view.end(topic);
  if (end > 0) for await (const stored of view.read(topic, end - 1)) return stored;
  return null;
}

export function checkPrefix(prefix: string): string {
  if (/^\w[\w.-]{0,199}$/.test(prefix)) return prefix;
  throw new InputError(`"${prefix}" cannot be a topic prefix; use letters, digits, dots, dashes and underscores`);
}
