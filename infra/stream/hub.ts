import type { RawInput } from '../../railway/events.ts';
import type { Stream, StreamView } from './stream.ts';

/** Topics that anyone may write to: outside events, and the rescheduler's answers. */
export const MAILBOXES = ['events', 'answers'] as const;
export type Mailbox = (typeof MAILBOXES)[number];

export type Letter = Pick<RawInput, 'text' | 'traceparent' | 'fault' | 'source'>;

/** How far a mailbox has been read: an offset for each of its partitions. */
export type Position = Readonly<Record<number, number>>;

export interface Delivery {
  /** Each with its `origin`, which is the same however often it is read. */
  readonly letters: readonly RawInput[];
  readonly position: Position;
  /** About how many more are waiting. */
  readonly behind: number;
}

/** One process's place among those that share a role. */
export interface Membership {
  /** Why it cannot be sure of its railways, or null. */
  fault(): string | null;
  leave(): Promise<void>;
}

/** The streams and mailboxes of all the railways, which go by their place in the configuration. */
export interface Hub {
  /** Makes the caller the railway's one writer. Any earlier one can write no more. */
  open(railway: number): Promise<Stream>;
  view(railway: number): StreamView;
  /** Durable once this resolves. */
  post(mailbox: Mailbox, railway: number, letters: readonly Letter[]): Promise<void>;
  /** The next few megabytes at most, without waiting for more. */
  collect(mailbox: Mailbox, railway: number, from: Position): Promise<Delivery>;
  /** What comes before this will not be collected again. */
  discard(mailbox: Mailbox, railway: number, before: Position): Promise<void>;
  /** Deals the railways out among the processes with this role, and says which are this one's whenever that changes. */
  join(role: string, onShare: (railways: readonly number[]) => void): Promise<Membership>;
  /** Rejects if the stream cannot be reached. */
  ping(): Promise<void>;
  close(): Promise<void>;
}

/** The twin is too far behind for more events to be taken. */
export class Backlog extends Error {
  override readonly name = 'Backlog';
}
