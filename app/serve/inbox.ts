import type { Decision } from '../../connectors/intake/intake.ts';
import { ownEvent, type JournalEntry, type RawInput } from '../../railway/events.ts';
import { canonical } from '../../twin/snapshot.ts';
import type { Journal } from '../loop/journal.ts';

/**
 * Hands letters to a journal. If the twin throws at one, it must start again from the stream, and will be sent the same
 * letter. That is then rejected, so that one event cannot stop a railway.
 */
export class Inbox {
  /** Why, by where each letter came from. */
  private readonly fatal = new Map<string, string>();

  /** Pauses after each decision. */
  *offer(journal: Journal, letter: RawInput): Generator<void> {
    const message = this.fatal.get(keyOf(letter));
    const decisions = journal.intake.offer(
      message === undefined ? letter : { ...letter, fault: { reason: 'twin-failed', message } },
    );
    yield* this.carryOut(journal, {
      [Symbol.iterator]: () => ({ next: () => this.blaming(letter, () => decisions.next()) }),
    });
  }

  *carryOut(journal: Journal, decisions: Iterable<Decision>): Generator<void> {
    for (const decision of decisions) {
      yield decision.kind === 'accepted'
        ? this.blaming(decision.input, () => journal.act(decision))
        : journal.act(decision);
    }
  }

  /** Takes an answer to the request that is out, or an action or durations that are new, and says whether it did. */
  takeAnswer(journal: Journal, letter: RawInput): boolean {
    const { type, id, data } = parsed(letter.text);
    const { time, twin } = journal;
    const [reason, request] = [this.fatal.get(keyOf(letter)), twin.pendingRequest];
    const isAnswer =
      (type === 'plan.solved' || type === 'plan.failed') && request !== undefined && data?.request === request;
    const isLesson = type === 'durations.learned' && data !== undefined && canonical(data) !== canonical(twin.spreads);
    const isAction = type === 'action.taken' && data !== undefined && !twin.outcomeOf(String(id));
    if (!isAnswer && (!(isLesson || isAction) || reason !== undefined)) return false;
    const entry =
      reason === undefined
        ? ownEvent(type, String(id), time, data)
        : ownEvent('plan.failed', String(id), time, { request, reason });
    this.blaming(letter, () => journal.enter({ ...entry, traceparent: letter.traceparent } as JournalEntry));
    return true;
  }

  private blaming<Result>(letter: RawInput, act: () => Result): Result {
    try {
      return act();
    } catch (error) {
      this.fatal.set(keyOf(letter), `the twin failed at this: ${(error as Error).message}`);
      // Not as it is: an InputError would pass for a mistake in the configuration.
      throw new Error(`the twin failed at ${keyOf(letter)}: ${(error as Error).message}`, { cause: error });
    }
  }
}

function keyOf({ origin }: RawInput): string {
  return `${origin?.file}:${origin?.line}`;
}

function parsed(text: string): { type?: string; id?: unknown; data?: { request?: unknown } } {
  try {
    return (JSON.parse(text) as object | null) ?? {};
  } catch {
    return {};
  }
}
