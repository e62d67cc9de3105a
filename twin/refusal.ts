import { InputError } from '../railway/input-error.ts';

type Reason =
  | 'unknown-station'
  | 'unknown-train'
  | 'unknown-trip'
  | 'unmapped-circuit'
  | 'unknown-incident'
  | 'invalid-incident'
  | 'invalid-count'
  | 'invalid-action'
  | 'incident-closed'
  | 'incident-open';

/** Why an event cannot be used. It is thrown before the state is touched. */
export class Refusal extends Error {
  readonly reason: Reason;

  constructor(reason: Reason, message: string) {
    super(message);
    this.reason = reason;
  }
}

/** Gives a name to whatever fault `read` finds in an event. */
export function refusing<Result>(reason: Reason, read: () => Result): Result {
  try {
    return read();
  } catch (error) {
    throw error instanceof InputError ? new Refusal(reason, error.message) : error;
  }
}
