import type { CloudEvent, Topic } from '../../railway/events.ts';

export const DEFAULT_PREFIX = 'turnback';

export interface StoredEvent {
  /** Its position on its topic, counting from 0. */
  readonly offset: number;
  readonly event: CloudEvent;
}

/** One railway's ordered topics, with one writer. `testing/stream-contract.ts` says what a back end must do. */
export interface Stream {
  /** The events are durable once this resolves. Batches keep the order in which they were given. */
  append(topic: Topic, events: readonly CloudEvent[]): Promise<void>;
  /** The offset that the next event will have. */
  end(topic: Topic): Promise<number>;
  /** From an offset to the topic's present end. */
  read(topic: Topic, from?: number): AsyncIterable<StoredEvent>;
  /** Replaces the last snapshot, whole or not at all. */
  saveSnapshot(snapshot: CloudEvent): Promise<void>;
  latestSnapshot(): Promise<CloudEvent | null>;
  close(): Promise<void>;
}
